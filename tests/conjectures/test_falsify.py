import itertools
import json
import tomllib

import numpy as np
import pytest
from hypothesis import strategies as st

from exacthorizon import InputError, Strategy, load, plans, save, sets, solve
from exacthorizon.claims.reference import Reference
from exacthorizon.conjectures import capacity_problems, falsify, networks, periodic_networks, strategies, tied_problems
from exacthorizon.conjectures.sketches import every_network


def frontier_is_tie_broken(network):
    return sets(network, 1).strategies == sets(network, 1, "tie-broken").strategies


def drawn(among, **options):
    cases = []
    falsify(lambda case: cases.append(case) or True, among, **options)
    return cases


def test_the_smallest_counterexample_replays_from_its_file(tmp_path):
    found = falsify(frontier_is_tie_broken)
    assert found.refuted
    assert [(edge.name, edge.cost) for edge in found.counterexample.edges] == [
        ("01", 0),
        ("02", 1),
        ("12", 0),
        ("on", 0),
    ]
    save(found.counterexample, tmp_path / "small.toml")
    assert (tmp_path / "small.toml").read_text() == found.problem_file
    assert not frontier_is_tie_broken(load(tmp_path / "small.toml"))
    assert json.loads(json.dumps(found.to_json()))["counterexample"] == tomllib.loads(found.problem_file)


def test_a_survivor_says_how_far_it_was_tested_and_is_not_called_proved():
    found = falsify(lambda network: None if len(network.edges) == 2 else True, tries=20)
    assert (found.refuted, found.counterexample, found.problem_file, found.tried) == (False, None, None, 822 + 20)
    assert 3 <= found.skipped < 23
    assert "all 822 networks of up to 4 arcs" in found.scope
    assert "not a proof" in repr(found)


def test_sampling_goes_on_beyond_the_listed_networks():
    found = falsify(lambda network: len(network.edges) < 7)
    assert found.tried > 822
    assert len(found.counterexample.edges) == 7
    assert "a smaller one may still exist" in found.scope


def test_a_tuple_keeps_its_problem():
    def stops(case):
        return solve(case[0], case[1], max_horizon=20, diagnose=False).status == "stopped"

    found = falsify(stops, st.tuples(tied_problems(), st.integers(1, 3)))
    assert not stops((load(tomllib.loads(found.problem_file)), 1))
    assert "With it: 1." in repr(found)
    assert found.to_json()["counterexample"][1] == 1


def test_other_cases_shrink_too():
    found = falsify(lambda one: np.bool_(one.first(2) != (0, 2)), strategies())
    assert (found.counterexample.first(2), found.problem_file) == ((0, 2), None)
    assert isinstance(found.counterexample, Strategy)
    assert falsify(lambda case: False, st.none()).refuted


def test_a_predicate_that_forgets_to_return_is_not_taken_to_hold():
    assert repr(falsify(lambda case: None, strategies(), tries=5)).startswith("Nothing was tested")


def test_an_error_in_the_predicate_is_no_counterexample():
    with pytest.raises(ZeroDivisionError) as caught:
        falsify(lambda network: 1 / (len(network.edges) - 3) < 9)
    assert "'model': 'network'" in caught.value.__notes__[0]


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: falsify(True), "must be a function"),
        (lambda: falsify(lambda network: plans(network, 2)), "must return True, False or None"),
        (lambda: falsify(lambda network: 1, networks()), "must return True, False or None"),
        (lambda: falsify(bool, networks), r"call it, as in networks\(\)"),
        (lambda: falsify(bool, 12), "list of cases"),
        (lambda: falsify(bool, tries=0), "tries must be"),
        (lambda: networks(max_nodes=1), "max_nodes must be"),
        (lambda: networks(costs=[]), "costs is empty"),
        (lambda: networks(costs=["x"]), "costs, entry 1"),
        (lambda: periodic_networks(max_states=0), "max_states must be"),
        (lambda: capacity_problems(max_facilities=1), "max_facilities must be"),
        (lambda: strategies(0), "M must be"),
    ],
)
def test_bad_arguments_are_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_the_seed_fixes_the_cases():
    assert drawn(strategies(), tries=30) == drawn(strategies(), tries=30) != drawn(strategies(), tries=30, seed=1)


@pytest.mark.parametrize("among", [networks(), periodic_networks(), capacity_problems()])
def test_ties_are_common_but_not_universal(among):
    references = [Reference(case) for case in drawn(among, tries=100)]
    assert 30 <= sum(one.has_tied_paths(6) or one.optimal_set.count() != 1 for one in references) <= 95


def test_every_tied_problem_is_tied():
    assert all(len(Reference(case).optimal_starts(1)) > 1 for case in drawn(tied_problems(), tries=100))


def test_the_generators_keep_to_their_options():
    edges = [edge for case in drawn(networks(max_nodes=4, costs=("1/3", 5)), tries=40) for edge in case.edges]
    assert {str(edge.cost) for edge in edges if edge.name != "on"} == {"1/3", "5"}
    assert {edge.head for edge in edges} == {"1", "2", "3"}
    margins = [Reference(case).margin(2) for case in drawn(periodic_networks(near_ties=True), tries=60)]
    assert min(margins) * 10**29 < 1


def test_the_listing_misses_no_network():
    # Built the other way round: each node picks an ordered list of later nodes.
    expected = set()
    for last in range(1, 5):
        picks = [
            [heads for count in (1, 2, 3, 4) for heads in itertools.permutations(range(tail + 1, last + 1), count)]
            for tail in range(last)
        ]
        for choice in itertools.product(*picks):
            if sum(map(len, choice)) <= 4 and len(set(itertools.chain(*choice))) == last:
                expected.add(tuple(f"{tail}{head}" for tail, heads in enumerate(choice) for head in heads))
    listed = [tuple(edge.name for edge in network.edges[:-1]) for network in every_network(4, (0,))]
    assert sorted(listed) == sorted(expected)
    assert list(map(len, listed)) == sorted(map(len, listed))


def test_a_list_is_tried_whole_and_a_generator_up_to_the_tries():
    assert falsify(lambda n: n < 300, range(400)).counterexample == 300
    endless = falsify(lambda n: n < 300, itertools.count(), tries=50)
    assert (endless.refuted, endless.tried) == (False, 50)
