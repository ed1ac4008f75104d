"""The formulas that z3 reasons about must describe the real search, and must be able to go wrong."""

import pytest
import z3

from exacthorizon import sets, solve
from exacthorizon.claims.checking import Refuted
from exacthorizon.claims.checks.common import last_epoch
from exacthorizon.claims.checks.stopping import encoded_frontier
from exacthorizon.claims.encoding import AllNetworks, example_of, prove
from exacthorizon.claims.reference import Reference
from exacthorizon.conjectures.sketches import every_network, forward_network


def nodes_of(plan):
    return tuple(int(state) for state, _ in plan.nodes)


def test_the_encoding_matches_the_search_on_every_small_network():
    encodings = {last: AllNetworks(last + 1) for last in range(1, 5)}
    for network in every_network(4, (0, 1)):
        last = last_epoch(network)
        every = encodings[last]
        model = every.describing(network)
        assert z3.is_true(model.eval(every.well_formed()))
        best = [path for path in every.paths_to(last) if z3.is_true(model.eval(every.is_best(path)))]
        assert best == [nodes_of(sets(network, last).plans[0])]
        for T in range(1, last + 1):
            assert encoded_frontier(network, T) == set(map(nodes_of, sets(network, T).plans))
            found = solve(network, max_horizon=T - 1, diagnose=False)
            heads = range(1, last + 1)
            stops = [(0, head) for head in heads if z3.is_true(model.eval(every.stops_with((0, head), T)))]
            assert stops == [nodes_of(found.plan)] * (found.status == "stopped")


def network_in(every, model):
    def value(unknown):
        return model.eval(unknown, model_completion=True)

    arcs = [arc for arc, exists in every.exists.items() if z3.is_true(value(exists))]
    arcs.sort(key=lambda arc: value(every.index[arc]).as_fraction())
    return forward_network((*arc, value(every.price[arc]).as_fraction()) for arc in arcs)


def test_z3_refutes_a_greedy_rule_with_a_network_that_the_library_confirms():
    every = AllNetworks(4)
    greedy = every.is_least((0, 1), every.t_paths(1))
    off = z3.Or([every.is_best(path) for path in every.paths_to(3) if path[1] != 1])
    network = network_in(every, example_of(every.well_formed(), greedy, off))
    assert ("01",) in sets(network, 1, "optimal").strategies
    assert network.moves(network.start)[Reference(network).optimal_starts(1)[0][0]].name != "01"


def test_z3_notices_a_search_that_keeps_the_lexico_maximum():
    class Backwards(AllNetworks):
        def precedes(self, first, second):
            return super().precedes(second, first)

    def can_stop_off_the_optimum(search):
        # Both encodings share their unknowns, which z3 knows by name.
        right = AllNetworks(4)
        wrong = [
            z3.And(right.is_best(best), search.stops_with(start, T))
            for best in right.paths_to(3)
            for start, T in right.stops()
            if best[: len(start)] != start
        ]
        return example_of(right.well_formed(), z3.Or(wrong)) is not None

    assert can_stop_off_the_optimum(Backwards(4))
    assert not can_stop_off_the_optimum(AllNetworks(4))


def test_prove_refuses_false_conclusions_and_empty_hypotheses():
    x = z3.Real("x")
    with pytest.raises(Refuted, match="counterexample"):
        prove(x > 0, x >= 0)
    with pytest.raises(Refuted, match="contradictory"):
        prove(x > 0, x > 1, x < 1)
