"""Each benchmark. A case times exacthorizon and its peer side by side, checks their answers, and yields rows."""

from __future__ import annotations

import json
import sys
import tempfile
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import plain_search
import problems
import tomli_w
from timing import best_of, in_own_process, run

import exacthorizon as eh

COMMAND = str(Path(sys.executable).with_name("exacthorizon"))
NO_LIMIT = 10**9


class Row(NamedTuple):
    work: str
    ours: str
    peer: str = ""
    remark: str = ""


def _agree(ours: Any, theirs: Any) -> None:
    if ours != theirs:
        raise SystemExit(f"the answers differ: {str(ours)[:200]} against {str(theirs)[:200]}")


def _json_of(*command: str) -> Callable[[], Any]:
    return lambda: json.loads(run(*command))


def nine_facilities() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(5):
            file = Path(folder, "nine.toml")
            file.write_text(tomli_w.dumps(problems.nine_facilities(seed)))
            (ours, found), (theirs, rounded) = best_of(
                5,
                _json_of(COMMAND, "solve", str(file), "-L", "250", "--max-seconds", "600", "--json"),
                _json_of(sys.executable, plain_search.__file__, str(file), "250"),
            )
            _agree(found["decisions"], rounded["decisions"])
            work = f"nine facilities, seed {seed}, {found['nodes_expanded']:,} nodes"
            yield Row(work, f"{ours:.2f} s", f"float64: {theirs:.2f} s", f"{ours / theirs:.2f} times its time")


def _on_sympy(problem: eh.Capacity) -> list[str]:
    import sympy

    def exact(numbers: list[eh.Exact]) -> list[Any]:
        return [number.to_sympy() for number in numbers]

    sympy.core.cache.clear_cache()
    clock = plain_search.table_clock(exact(problem.demand.times), exact(problem.demand.values))
    rate, sizes = problem.discount.rate.to_sympy(), [int(one.capacity.to_fraction()) for one in problem.facilities]
    prices = exact([one.cost for one in problem.facilities])
    indices, _, _ = plain_search.search(sizes, prices, lambda level: sympy.exp(-rate * clock(level)), 1)
    return [problem.facilities[index].name for index in indices]


def report_problems() -> Iterator[Row]:
    twenty = list(eh.experiments.report_problems().values())
    # L = 10 would keep sympy busy for many minutes.
    [(ours, found)] = best_of(3, lambda: [list(eh.solve(problem).decisions) for problem in twenty])
    [(theirs, symbolic)] = best_of(1, lambda: [_on_sympy(problem) for problem in twenty])
    _agree(found, symbolic)
    yield Row("twenty random problems, L = 1", f"{ours:.3f} s", f"sympy: {theirs:.0f} s", _faster(ours, theirs))


def _faster(ours: float, theirs: float) -> str:
    return f"{theirs / ours:,.{0 if theirs > 20 * ours else 1}f} times faster"


def _settle_knapsack(L: int) -> None:
    _agree(len(eh.solve(problems.knapsack(), L, max_nodes=NO_LIMIT).decisions), L)


def knapsack() -> Iterator[Row]:
    for L in (2_000, 20_000, 200_000):
        seconds, megabytes = in_own_process(_settle_knapsack, L)
        remark = f"{1e6 * seconds / L:.0f} µs a decision; {megabytes:.0f} MB"
        yield Row(f"knapsack, L = {L:,}", f"{seconds:.2f} s", remark=remark)


def _search_the_tie(nodes: int) -> None:
    found = eh.solve("report-tie", max_nodes=nodes, diagnose=False)
    _agree((found.status, found.nodes_expanded), ("limit", nodes))


def endless_tie() -> Iterator[Row]:
    for nodes in (10_000, 100_000, 1_000_000):
        seconds, megabytes = in_own_process(_search_the_tie, nodes)
        remark = f"{1e6 * seconds / nodes:.0f} µs a node; {megabytes:.0f} MB"
        yield Row(f"section 4.1, {nodes:,} nodes", f"{seconds:.2f} s", remark=remark)


def tied_knapsack() -> Iterator[Row]:
    sizes = [3, 2]
    # With a factor of 9/10, the plain peer's fractions grow so long that 100,000 nodes would take hours.
    for factor, nodes, rebases in ((Fraction(9, 10), 10_000, False), (Fraction(9, 10), 100_000, True)):
        prices = [1 - factor**size for size in sizes]
        problem = eh.Knapsack(zip("01", sizes, prices, strict=True), eh.Discount(factor=factor))
        L = nodes // 3
        (ours, found), (theirs, (indices, _, _)) = best_of(
            3 if rebases else 1,
            lambda: eh.solve(problem, L, max_nodes=NO_LIMIT),  # noqa: B023
            lambda: plain_search.search(sizes, prices, factor.__pow__, L, rebase_every=16 * rebases),  # noqa: B023
        )
        _agree(list(found.plan.indices), indices)
        peer = f"Fraction{', rebased' * rebases}: {theirs:.2f} s"
        yield Row(f"every path ties, {nodes:,} nodes", f"{ours:.2f} s", peer, _faster(ours, theirs))


def _order_lots(demands: list[int]) -> tuple[eh.Exact, list[eh.Exact]]:
    shop = eh.LotSizing(demands, setup_cost=500, holding_cost=2)
    best = eh.plans(shop, most=1, max_seconds=600)
    return best.cost, shop.orders(best.plans[0])


def lot_sizing() -> Iterator[Row]:
    from stockpyl.wagner_whitin import wagner_whitin

    demands = problems.demands(800)
    (ours, (cost, _)), (theirs, (_, rounded, _, _)) = best_of(
        3, lambda: _order_lots(demands), lambda: wagner_whitin(800, 2, 500, demands)
    )
    _agree(cost, rounded)
    yield Row("lot sizing, 800 periods", f"{ours:.3f} s", f"stockpyl: {theirs:.2f} s", _faster(ours, theirs))
    for periods in (10_000, 100_000):
        seconds, megabytes = in_own_process(_order_lots, problems.demands(periods))
        remark = f"{1e6 * seconds / periods:.0f} µs a period; {megabytes:.0f} MB"
        yield Row(f"lot sizing, {periods:,} periods", f"{seconds:.2f} s", remark=remark)


def commands() -> Iterator[Row]:
    for arguments in ("--help", "solve flat-demand", "ties report-tie"):
        [(seconds, _)] = best_of(5, lambda: run(COMMAND, *arguments.split()))  # noqa: B023
        yield Row(f"`exacthorizon {arguments}`", f"{seconds:.2f} s")


CASES = {
    case.__name__.replace("_", "-"): case
    for case in (commands, nine_facilities, report_problems, knapsack, endless_tie, tied_knapsack, lot_sizing)
}
