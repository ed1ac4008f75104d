import math

import mpmath
import pytest
from infinite_oracles import Growing

from exacthorizon import Capacity, Discount, Exact, ExponentialDemand, Strategy, build_tie, load, pi, solve, ties


def report(shift=0, more=()):
    exact = load("report-tie")
    first, (name, size, cost) = exact.facilities
    return Capacity([first, (name, size, cost + Exact(shift)), *more], exact.demand, exact.discount)


def test_the_reports_example_has_exactly_two_optimal_strategies():
    found = ties(report(), 4)
    assert (found.status, found.cost, found.count, found.weakly_reachable) == ("proved", pi**4 / 96, 2, False)
    assert found.optimal_prefixes == (("1", "1", "1", "1"), ("2", "1", "1", "1"))
    assert found.lexico_minimum == Strategy(cycle=[0])


@pytest.mark.parametrize(("shift", "winner"), [("1e-50", "1"), ("-1e-50", "2"), ("1e-300", "1")])
def test_the_least_change_breaks_the_tie(shift, winner):
    found = ties(report(shift))
    assert (found.status, found.optimal_first_decisions, found.count) == ("proved", (winner,), 1)
    assert max(one.low for one in found.regrets) == abs(Exact(shift))


@pytest.mark.parametrize("seed", range(1, 11))
def test_the_family_against_a_long_backward_recursion(seed):
    case = Growing(seed)
    found = ties(case.network)
    assert found.status == "proved"
    assert found.lexico_minimum.first(60) == case.optimal_indices(60)
    with mpmath.workdps(60):
        assert mpmath.almosteq(found.cost.to_mpmath(), case.cost, 1e-45)
        for regret, cost in zip(found.regrets, case.first_costs, strict=True):
            assert mpmath.almosteq(regret.low.to_mpmath(), cost - case.cost, 1e-45)
    assert solve(case.network, 3).decisions == ties(case.network, 3).optimal_prefixes[0]


@pytest.mark.parametrize("discount", [Discount(rate="1/4"), Discount(rate="0.35"), Discount(interest="30%")])
def test_a_tie_after_a_longer_prefix(discount):
    facilities = [("big", 6, 4), ("middle", "sqrt(5)", "2.5"), ("small", 1, 1)]
    network = Capacity(facilities, ExponentialDemand("3/2", "1/20"), discount)
    best = ties(network).lexico_minimum
    assert len(best.prefix) >= 3
    built = build_tie(network, best, Strategy(best.prefix[1:], best.cycle), free="facility.small.cost")
    assert (built.optimal, built.ties.count) == (True, 2)


def test_facilities_with_the_same_cost_a_unit():
    assert ties(report(more=[("double", 4, 2)])).count == 2
    twins = ties(report(more=[("twin", 2, 1)]))
    assert (twins.optimal_first_decisions, twins.count) == (("1", "2", "twin"), math.inf)
    free = ties(report(more=[("gift", 1, 0)]))
    assert (free.optimal_first_decisions, free.cost, free.count) == (("gift",), 0, 1)


@pytest.mark.parametrize("second", [("b", 1, "1/2 + 1e-12"), ("b", 1, -1)])
def test_beyond_the_provers_reach_it_falls_back_on_bounds(second):
    network = Capacity([("a", 2, 1), second], ExponentialDemand(1, "1/10"), Discount(rate="2/5"))
    found = ties(network, max_horizon=30)
    assert (found.status, found.optimal_first_decisions, found.cost, found.count) == ("bounded", ("b",), None, None)
