"""The report's theorems as plain Hypothesis tests, written as a user would write them with the published strategies."""

from collections import Counter
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exacthorizon import Strategy, StrategySet, hausdorff, rho, sets, solve, ties
from exacthorizon.claims.reference import Reference
from exacthorizon.conjectures import capacity_problems, periodic_networks, strategies, tied_problems

BETA, ZERO = Fraction(1, 4), Strategy(cycle=[0])
repeatable = settings(max_examples=60, derandomize=True, database=None, deadline=None)


@repeatable
@given(strategies(2), strategies(2))
def test_rho_order_is_lexico_order(a, b):
    assert (rho(ZERO, a, BETA) < rho(ZERO, b, BETA)) == (a.first(30) < b.first(30))


@repeatable
@given(strategies(2), strategies(2), strategies(2))
def test_rho_is_the_series_and_a_metric(a, b, c):
    partial = sum(BETA**n * abs(x - y) for n, (x, y) in enumerate(zip(a.first(30), b.first(30), strict=True), 1))
    assert partial <= rho(a, b, BETA) < partial + BETA**30
    assert rho(a, b, BETA) == rho(b, a, BETA)
    assert (rho(a, b, BETA) == 0) == (a == b)
    assert rho(a, c, BETA) <= rho(a, b, BETA) + rho(b, c, BETA)


@repeatable
@given(tied_problems())
def test_the_optimal_set_holds_the_limit_of_its_greatest_prefixes(problem):
    optima, reference = ties(problem).optimal_set, Reference(problem)
    # The greatest optimal prefixes extend each other, and with 3 states they repeat with period 6 from the third on.
    greatest = ()
    for _ in range(9):
        greatest = max(longer for d in range(3) if Strategy(longer := (*greatest, d)) in optima)
    limit = Strategy(greatest[:3], greatest[3:])
    assert limit in optima
    assert reference.cost(limit) == reference.least_cost


@repeatable
@given(st.lists(strategies(2), min_size=1, max_size=3), st.integers(1, 9))
def test_cylinders_converge_to_their_centres(centres, n):
    cylinders = StrategySet.of([Strategy(one.first(n)) for one in centres], M=2)
    assert 0 < hausdorff(cylinders, centres, BETA) <= 2 * BETA ** (n + 1) / (1 - BETA)


@repeatable
@given(capacity_problems())
def test_efficient_sets_converge(problem):
    reference = Reference(problem)
    if T := reference.promised(1, 7):
        efficient = [plan.indices for plan in sets(problem, T, "efficient", prune=False).plans]
        assert hausdorff(reference.starting_with(efficient), reference.optimal_set, BETA) < BETA


@pytest.mark.parametrize("rule", ["lexico", "no-tie-breaking", "any-numbering", "window"])
def test_every_rule_is_sound_and_is_really_tried(rule):
    seen = Counter()

    @repeatable
    @given(capacity_problems() if rule == "window" else periodic_networks(near_ties=True) | capacity_problems())
    def sound(problem):
        starts = Reference(problem).optimal_starts(2)
        found = solve(problem, 2, rule=rule, max_horizon=15, diagnose=False)
        seen.update(tied=len(starts) > 1, fired=found.status == "stopped")
        if found.status == "stopped":
            assert found.plan.indices in (starts if rule == "any-numbering" else starts[:1])
            assert rule != "no-tie-breaking" or len(starts) == 1

    sound()
    assert min(seen["tied"], seen["fired"]) >= 5


@repeatable
@given(capacity_problems())
def test_uniqueness_stops_the_pruned_search(problem):
    if len(Reference(problem).optimal_starts(2)) == 1:
        assert solve(problem, 2, rule="no-tie-breaking", max_horizon=100).status == "stopped"
