import pytest

from exacthorizon import (
    Discount,
    InputError,
    Knapsack,
    Network,
    Search,
    compare,
    load,
    plans,
    sets,
    solve,
)


def fork_then_chain(left, right, discount=None):
    """Two arcs from 0 to 1, then a free chain."""
    return Network.of(
        lambda n: [("left", 1, left), ("right", 1, right)] if n == 0 else [("on", n + 1, 0)], discount=discount
    )


@pytest.mark.parametrize("discount", [None, Discount(rate="0.1")])
@pytest.mark.parametrize(
    ("left", "right", "first"),
    [
        ("pi + 1e-500", "pi", "right"),
        ("zeta(2)", "pi^2/6", "left"),
        ("1e400 + 1", "1e400", "right"),
        ("2e-400", "1e-400", "right"),
    ],
)
def test_close_huge_and_tiny_costs_are_told_apart(left, right, first, discount):
    assert solve(fork_then_chain(left, right, discount)).decisions == (first,)


def test_an_unprovable_tie_is_reported_and_keeps_what_was_settled():
    def arcs(n):
        return [("a", 3, "sin(1)^2 + cos(1)^2"), ("b", 3, 1)] if n == 2 else [("on", n + 1, 1)]

    search = Search(Network.of(arcs))
    found = solve(search, 5)
    assert (found.status, found.decisions) == ("undecided", ("on", "on"))
    assert "sin(1)" in found.reason
    with pytest.raises(InputError, match="start a new one"):
        next(search)


def test_a_search_can_be_left_and_taken_up_again():
    search = Search(load("knapsack-tied"))
    assert [step.epoch for step, _ in zip(search, range(3), strict=False)] == [0, 2, 3, 4][:3]
    assert solve(search, 4, max_horizon=6).status == "limit"
    resumed, fresh = solve(search, 4), solve("knapsack-tied", 4)
    assert (resumed.decisions, resumed.forecast_horizon) == (fresh.decisions, 14)
    assert resumed.horizons == fresh.horizons


def test_decision_three_thousand_is_settled_far_past_underflow():
    found = solve(Knapsack([("a", 3, 10), ("b", 2, 7), ("c", 5, "14.99")], Discount(factor="1/2")), 3000)
    assert found.decisions == ("b",) * 3000


def test_limits_and_interruption_keep_the_status_limit():
    assert solve("report-tie", max_nodes=50).nodes_expanded == 50
    assert solve("report-tie", max_horizon=1).horizon == 1
    assert "2,000 decisions" in solve("report-tie").reason
    interrupted = solve("report-tie", max_nodes=10**9, progress=lambda progress: progress.nodes_expanded > 0)
    assert (interrupted.status, interrupted.reason) == ("limit", "it was interrupted")


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: solve("network-tied", rule="window"), "unsound"),
        (lambda: solve("knapsack-tied", rule="window", prune=False), "unsound"),
        (lambda: solve(Knapsack([("a", 1, -1)]), rule="window"), "unsound"),
        (lambda: solve("network-tied", prune=True), "no dominance"),
        (lambda: solve("network-tied", rule="lexio"), "lexico"),
        (lambda: solve("network-tied", 0), "from 1 up"),
        (lambda: solve(Network.of(lambda n: [("stay", n, 1)])), "later epoch"),
        (lambda: solve(Network.of(lambda n: [("go", "x", 1)], start="s")), "needs an epoch"),
        (lambda: sets("network-tied", 2, "efficent"), "efficient"),
        (lambda: sets("lots-tied", 9), "data end"),
        (lambda: plans("network-tied"), "--horizon"),
    ],
)
def test_unsound_or_impossible_requests_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_a_count_of_plans_needs_no_listing():
    found = plans(Network.of(lambda n: [(digit, n + 1, "0.1") for digit in range(10)]), 100, most=2)
    assert (found.count, found.cost) == (10**100, 10)
    assert [plan.indices[-2:] for plan in found.plans] == [(0, 0), (0, 1)]


def test_a_strategy_that_ends_competes_with_those_that_go_on():
    def network(stop):
        arcs = {0: [("stop", 1, stop), ("go", 2, 1)], 1: []}
        return Network.of(lambda n: arcs.get(n, [("go", n + 1, 1)] * (n < 6)))

    assert solve(network(5), 9).decisions == ("stop",)
    assert solve(network("5.01"), 9).decisions == ("go",) * 5
    assert plans(network(5)).count == 2
    assert solve(network(5), rule="no-tie-breaking").status == "limit"


def test_float64_announces_a_horizon_that_the_exact_problem_lacks():
    found = compare("report-tie", digits=[8], max_horizon=80)
    assert found.exact.status == "limit"
    for run in found.rounded:
        assert run.status == "stopped"
        assert found.is_misled(run)
        assert run.parting.rounded_sign != run.parting.exact_sign == run.parting.exact_gap.sign()
        assert run.parting.exact_gap == run.parting.first.cost - run.parting.second.cost


def test_rounding_that_changes_nothing_is_not_blamed():
    found = compare("flat-demand", 3)
    assert [(run.parting, found.is_misled(run)) for run in found.rounded] == [(None, False)] * 2
