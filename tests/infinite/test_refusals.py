import pytest

from exacthorizon import Capacity, Discount, InputError, LinearDemand, Replacement, near_solution, ties

HALF = Discount(factor="1/2")


def test_a_subclass_with_other_arcs_does_not_inherit_the_proofs():
    def inflating():
        class Inflating(Replacement):
            def arcs(self, node):
                return [arc._replace(cost=arc.cost * (1 + node[0])) for arc in super().arcs(node)]

        return Inflating(3, max_age=1, start_age=1, discount=HALF)

    def slowing():
        class Slowing(LinearDemand):
            def runs_out(self, capacity):
                return super().runs_out(capacity) ** 2

        return Capacity([("a", 1, 1)], Slowing(1), HALF)

    for build, method in ((inflating, "arcs"), (slowing, "runs_out")):
        with pytest.raises(InputError, match=method):
            ties(build())
        with pytest.raises(InputError, match=method):
            near_solution(build(), 1)


def test_a_subclass_that_leaves_the_arcs_alone_is_proved():
    class Van(Replacement):
        title = "A van"

    assert ties(Van(3, max_age=1, start_age=1, discount=HALF)).cost == 6
