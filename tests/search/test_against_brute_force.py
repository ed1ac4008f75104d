from fractions import Fraction

import pytest
from brute_force import Case

from exacthorizon import cheapest, plans, sets, solve

LAST = 6


@pytest.mark.parametrize("kind", ["frontier", "tie-broken", "efficient", "optimal"])
def test_sets_match_their_definitions(kind):
    for seed in range(120):
        case, at = Case(seed), seed % 5
        found = sets(case.network, at, kind)
        assert [plan.indices for plan in found.plans] == case.the_set(kind, at), seed
        assert found.count == len(found.plans)
        assert sets(case.network, at, kind, inclusive=True).plans == sets(case.network, at + 0.5, kind).plans


def test_the_generator_makes_ties_common():
    assert sum(len(Case(seed).the_set("optimal", 4)) > 1 for seed in range(120)) > 30


@pytest.mark.parametrize("rule", ["lexico", "no-tie-breaking", "any-numbering"])
def test_each_rule_stops_exactly_when_its_definition_holds(rule):
    stopped = 0
    for seed in range(200):
        case, L = Case(seed), 1 + seed % 3
        first = next((t for t in case.epochs(LAST) if case.prefixes_that_stop(rule, L, t)), None)
        found = solve(case.network, L, rule=rule, max_horizon=LAST)
        assert found.forecast_horizon == first, seed
        assert found.status == ("limit" if first is None else "stopped")
        if first is not None:
            stopped += 1
            assert found.plan.indices in case.prefixes_that_stop(rule, L, first), seed
    assert 60 < stopped < 200


def test_both_horizons_of_each_decision():
    shorter = 0
    for seed in range(150):
        case = Case(seed)
        found = solve(case.network, 3, max_horizon=LAST)
        least = {t: case.the_set("frontier", t + 1)[0] for t in case.epochs(LAST)}
        for k, horizons in enumerate(found.horizons, 1):
            prefix = found.plan.indices[:k]
            assert horizons.forecast_horizon == next(t for t in least if case.prefixes_that_stop("lexico", k, t))
            right_from = min(t for t in least if all(least[u][:k] == prefix for u in least if u >= t))
            assert horizons.solution_horizon == right_from, seed
            shorter += right_from < horizons.forecast_horizon
    assert shorter > 20


def test_settled_decisions_start_the_lexico_minimum_optimum_of_longer_horizons():
    for seed in range(100):
        case = Case(seed)
        settled = solve(case.network, 3, max_horizon=4).plan.indices
        for horizon in (5, 6, 7):
            assert case.the_set("optimal", horizon)[0][: len(settled)] == settled, seed


def test_plans_and_g_match_enumeration():
    for seed in range(100):
        case = Case(seed)
        found = plans(case.network, 5, most=2)
        assert [plan.indices for plan in found] == case.the_set("optimal", 5)
        assert found.count == len(case.the_set("optimal", 5))
        assert found.cost == min(cost for _, _, cost in case.paths(5))
        state, time = case.paths(4)[-1][1]
        assert cheapest(case.network, (str(state), time)).cost == case.g((state, time))


@pytest.mark.parametrize("factor", [Fraction(1, 1000), Fraction(1, 10**40), Fraction(1, 10**400)])
def test_steep_discounts_force_rebases_and_change_nothing(factor):
    for seed in range(25):
        case = Case(seed, [factor])
        assert [plan.indices for plan in sets(case.network, 6).plans] == case.the_set("frontier", 6), seed
