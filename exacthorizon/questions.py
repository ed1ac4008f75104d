"""The questions that the package answers. Each command is a thin shell over one of these functions."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

from exacthorizon.certificates.checker import DEFAULT_SECONDS, Verdict, verdict
from exacthorizon.certificates.shape import FORMAT
from exacthorizon.errors import InputError
from exacthorizon.files.problems import load, read_keys, save
from exacthorizon.files.text import read_bytes, write_text
from exacthorizon.infinite import certifying
from exacthorizon.infinite.building import BuiltTie, find_tie
from exacthorizon.infinite.diagnosis import diagnosis
from exacthorizon.infinite.effort import Effort
from exacthorizon.infinite.near import NearSolution, find_near_solution
from exacthorizon.infinite.ranging import CostRange, find_range
from exacthorizon.infinite.ties import Ties, find_ties
from exacthorizon.models.inputs import inside, number
from exacthorizon.models.model import Model
from exacthorizon.networks.network import Network, Node, Plan
from exacthorizon.networks.strategy import Strategy
from exacthorizon.numbers import Number
from exacthorizon.search import solving
from exacthorizon.search.finite import Plans, optimal_plans
from exacthorizon.search.forward import Cutoff, Search
from exacthorizon.search.horizon_sets import HorizonSet, Kind, cheapest_path, horizon_set
from exacthorizon.search.limits import DEFAULT_LOOKAHEAD, Limits, Watcher
from exacthorizon.search.rounding import Comparison, rounded_run
from exacthorizon.search.rules import RuleName
from exacthorizon.search.solving import Solution

File: TypeAlias = str | os.PathLike[str]
Problem: TypeAlias = Network | File | Mapping[str, Any]


def network_of(problem: Problem) -> Network:
    return problem if isinstance(problem, Network) else load(problem)


def solve(
    problem: Problem | Search,
    L: int = 1,
    *,
    rule: RuleName = "lexico",
    prune: bool | None = None,
    max_horizon: Number | None = None,
    max_nodes: int | None = None,
    max_seconds: float | None = None,
    progress: Watcher | None = None,
    diagnose: bool = True,
    certificate: File | None = None,
) -> Solution:
    """Settle the first `L` decisions, and find how far ahead the data mattered.

    `problem` is a network, a problem file, the name of an example, or a `Search` to take up again. Without a limit
    of your own, the search ends after 10 seconds, or 2,000 decisions past the settled ones. At a limit, the provers of
    `ties` get 3 more seconds to fill in `diagnosis`, unless `diagnose` is false. `certificate` names a file to write
    for `check`, if any decision is settled.

    >>> solution = solve("flat-demand")
    >>> solution.status, solution.decisions, solution.forecast_horizon
    ('stopped', ('small',), 3)

    Raises `InputError` for a bad problem, or a rule or pruning that would be unsound for it.
    """
    if isinstance(problem, Search) and prune is not None:
        raise InputError("a Search has its pruning already; give prune to Search(...)")
    search = problem if isinstance(problem, Search) else Search(network_of(problem), prune=prune)
    target = None if certificate is None else _certificate_file(search.network, certificate)
    limits, pruned = Limits(max_horizon, max_nodes, max_seconds, progress), search._staircase or search._asks_model
    solution = solving.run(search, L, rule, limits)
    if diagnose and solution.status == "limit" and not limits.interrupted:
        solution = dataclasses.replace(solution, diagnosis=diagnosis(solution, pruned))
    if target and solution.decisions:
        _write(target[1], certifying.of_solution(target[0], solution, pruned))
    elif target:
        note = "No certificate was written, because no decision is settled. For a tie, ask ties for one."
        solution = dataclasses.replace(solution, notes=(*solution.notes, note))
    return solution


def sets(
    problem: Problem,
    at: Number,
    kind: Kind = "frontier",
    *,
    inclusive: bool = False,
    prune: bool | None = None,
    most: int = 10_000,
    max_seconds: float | None = None,
    progress: Watcher | None = None,
) -> HorizonSet:
    """The frontier, tie-broken, efficient or optimal set of strategies at the horizon `at`.

    With `inclusive`, nodes at exactly that epoch are expanded too. At most `most` members are listed.

    >>> sets("report-tie", at=1, inclusive=True).strategies
    (('1',), ('2', '1'), ('2', '2'))

    Raises `InputError` if the data end, or 10 seconds (or `max_seconds`) pass, before the set is known.
    """
    limits = Limits(seconds=max_seconds, progress=progress, lookahead=None)
    return horizon_set(network_of(problem), number("at", at, "not negative"), kind, inclusive, prune, most, limits)


def plans(
    problem: Problem,
    horizon: Number | None = None,
    *,
    most: int = 20,
    max_seconds: float | None = None,
    progress: Watcher | None = None,
) -> Plans:
    """The least cost up to a finite horizon, the number of plans that attain it, and the first `most` of them.

    The horizon is by default the end of the data. Decisions taken strictly before it count.

    >>> best = plans("lots-tied")
    >>> best.cost, best.count
    (4.8, 2)

    Raises `InputError` if an endless problem has no horizon, or if 10 seconds (or `max_seconds`) pass.
    """
    limits = Limits(seconds=max_seconds, progress=progress, lookahead=None)
    return optimal_plans(network_of(problem), horizon, most, limits)


def cheapest(problem: Problem, node: Node, *, max_seconds: float | None = None) -> Plan:
    """The lexico-minimum cheapest path to `node`. Its `cost` is the report's g(node).

    >>> from exacthorizon import Network
    >>> cheapest(Network.of(lambda n: [("step", n + 1, 2), ("leap", n + 2, 3)]), 3).cost
    5

    Raises `InputError` if no path leads there.
    """
    return cheapest_path(network_of(problem), node, Limits(seconds=max_seconds, lookahead=None))


def compare(
    problem: Problem,
    L: int = 1,
    *,
    digits: Iterable[int] = (10,),
    prune: bool | None = None,
    max_horizon: Number | None = None,
    max_seconds: float | None = None,
    progress: Watcher | None = None,
) -> Comparison:
    """Solve in float64, in mpmath at each number of `digits`, and exactly. Show where the rounded runs first go wrong.

    The limits apply to each run.

    >>> found = compare("report-tie", digits=[5], max_horizon=40)
    >>> [(run.status, found.is_misled(run)) for run in found.rounded]
    [('limit', False), ('stopped', True)]
    """
    network = network_of(problem)

    def limits() -> Limits:
        return Limits(max_horizon, None, max_seconds, progress, lookahead=2 * DEFAULT_LOOKAHEAD)

    rounded = tuple(rounded_run(network, count, L, prune, limits()) for count in (None, *digits))
    return Comparison(rounded, solving.run(Search(network, prune=prune), L, "lexico", limits()))


def _cutoff(max_horizon: Number | None) -> Cutoff | None:
    return None if max_horizon is None else Cutoff(number("the limit on the horizon", max_horizon), inclusive=True)


def _certificate_file(network: Network, given: File) -> tuple[Model, Path]:
    """Refuse, before any work, a certificate that cannot be made or that would replace some other file."""
    model, path = certifying.shipped(network, "a certificate"), Path(given)
    with inside(str(path)):
        if os.path.isdir(path):
            raise InputError("this is a folder; give the certificate a file's name")
        if os.path.isfile(path) and (held := read_bytes(path)) and FORMAT.encode() not in held:
            raise InputError("this file exists and is not a certificate; choose another name")
    return model, path


def _write(path: Path, text: str) -> None:
    with inside(str(path)):
        write_text(path, text)


def ties(
    problem: Problem,
    L: int = 1,
    *,
    max_horizon: Number | None = None,
    max_seconds: float | None = None,
    certificate: File | None = None,
) -> Ties:
    """Every optimal choice of the first `L` decisions, the optimal cost and the whole optimal set, with proof.

    Where no exact proof is found in 10 seconds (or `max_seconds`), the answer is "bounded": the starts not ruled out by
    searches up to `max_horizon`, and bounds on each one's regret. `certificate` names a file to write for `check`.

    >>> found = ties("report-tie")
    >>> found.status, found.optimal_first_decisions, found.cost, found.count
    ('proved', ('1', '2'), pi^4/96 ≈ 1.0146780316, 2)

    Raises `InputError` if no strategy has a finite cost, or if nothing is known of the problem's far future.
    """
    network = network_of(problem)
    target = None if certificate is None else _certificate_file(network, certificate)
    found = find_ties(network, L, _cutoff(max_horizon), Effort(max_seconds))
    if target:
        _write(target[1], certifying.of_ties(target[0], found))
    return found


def near_solution(
    problem: Problem,
    epsilon: Number,
    L: int = 1,
    *,
    max_horizon: Number | None = None,
    max_seconds: float | None = None,
) -> NearSolution:
    """A horizon, and `L` first decisions that a search up to it proves to lose at most `epsilon`.

    Such a horizon exists even where the stopping rule never stops. The search ends after 10 seconds, or `max_seconds`.

    >>> found = near_solution("report-tie", "1/1000")
    >>> found.status, found.decisions, found.regret_bound <= found.epsilon
    ('proved', ('2',), True)

    Raises `InputError` unless the problem has a bound on its later costs.
    """
    wanted = number("epsilon", epsilon, "positive")
    return find_near_solution(network_of(problem), wanted, L, _cutoff(max_horizon), Effort(max_seconds))


def build_tie(
    problem: Problem,
    first: Strategy | str,
    second: Strategy | str,
    *,
    free: str,
    output: File | None = None,
    max_seconds: float | None = None,
) -> BuiltTie:
    """Solve for the value of the cost `free` at which two strategies tie, and find whether they are then optimal.

    A strategy is a `Strategy`, or its decisions with the part that repeats in square brackets. `free` is
    "facility.NAME.cost", "item.NAME.cost", "arc.N.cost", "arc.N.reward", a series such as "price", or its Nth entry,
    "price.N". `output` names a new file for the tied problem.

    >>> built = build_tie("flat-demand", "small, [large]", "[large]", free="facility.small.cost")
    >>> built.value, built.optimal
    (11/3 ≈ 3.66666666667, True)

    Raises `InputError` if a strategy cannot be followed, or if no value, or every value, ties the two.
    """
    model = certifying.shipped(network_of(problem), "building a tie")
    built = find_tie(model, first, second, free, Effort(max_seconds))
    if output is not None:
        save(built.problem, output)
    return built


def cost_range(problem: Problem, free: str, *, max_seconds: float | None = None) -> CostRange:
    """The exact range of the cost `free`, named as for `build_tie`, over which the first decision stays optimal.

    Of tied first decisions, it follows the lexico minimum.

    >>> found = cost_range("flat-demand", "facility.small.cost")
    >>> found.decision, found.low, found.high, found.above
    ('small', 0, 11/3 ≈ 3.66666666667, 'large')

    Raises `InputError` unless `ties` can prove the problem, at each value tried, in 30 seconds (or `max_seconds`).
    """
    effort = Effort(30 if max_seconds is None else max_seconds)
    return find_range(certifying.shipped(network_of(problem), "the range of a cost"), free, effort)


def check(certificate: File | Mapping[str, Any], *, max_seconds: float | None = None) -> Verdict:
    """Check a certificate, given as a file or as its parsed JSON. A false one gives a `Verdict` that is not `valid`.

    Raises `InputError` if it is malformed, or cannot be checked in 60 seconds (or `max_seconds`).
    """
    seconds = DEFAULT_SECONDS if max_seconds is None else Effort(max_seconds).seconds
    if not isinstance(certificate, str | os.PathLike):
        return verdict(certificate, seconds)
    with inside(os.fspath(certificate)):
        return verdict(read_keys(Path(certificate)), seconds)
