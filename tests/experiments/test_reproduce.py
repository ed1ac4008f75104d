import csv
import io
import itertools
import math
import multiprocessing
from bisect import bisect_right
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from fractions import Fraction

import mpmath
import pytest
from flint import ctx

from exacthorizon import Exact, InputError, plots
from exacthorizon.experiments import figures, report_problems, reproduce
from exacthorizon.experiments.families import SEED, Draws, report_problem
from exacthorizon.experiments.parts import as_csv
from exacthorizon.experiments.stopping import RULES, Outcome, RuleSweep, Trial, gain
from exacthorizon.experiments.sweeping import sweep


@pytest.fixture(scope="module")
def result():
    return reproduce(problems=4, workers=1)


def test_the_problems_follow_the_recipe():
    problems = report_problems(seed=7)
    assert len(problems) == 20
    for name, problem in problems.items():
        cyclic = name.startswith("cyclic")
        sizes = [one.capacity for one in problem.facilities]
        assert sizes == [one.capacity for one in problems[f"linear-{name[-2]}a"].facilities]
        assert len(sizes) == 9
        assert all(0 < size <= 100_000 for size in sizes)
        assert all(one.cost**10 == one.capacity ** (7 if cyclic else 5) for one in problem.facilities)
        assert problem.discount.rate == Exact("0.105")
        wave = (round(50_000 * math.sin(math.pi * year / 10)) * cyclic for year in itertools.count())
        trend = [level.to_fraction() - next(wave) for level in problem.demand.values]
        low, high = (0, 25_000) if cyclic else (10_000, 50_000)
        steps = [after - before for before, after in itertools.pairwise(trend)]
        assert trend[0] == 0
        assert low <= min(steps) < low + 2_000 < high - 2_000 < max(steps) <= high
    assert len({tuple(problem.demand.values[:9]) for problem in problems.values()}) == 20


def test_draws_are_fixed_by_the_seed():
    assert max(Draws(SEED, "facilities", 1).several(9, 1, 100_000)) == 97_837
    assert Draws(1, "x").several(9, 0, 99) != Draws(2, "x").several(9, 0, 99)
    assert set(Draws(1, "x").several(200, 2, 4)) == {2, 3, 4}


def textbook_run(problem, decisions):
    """Whole paths and 50-digit costs. Each step gives its epoch and the paths on the pruned frontier after it."""
    levels = [level.to_fraction() for level in problem.demand.values]
    records = list(itertools.accumulate(levels, max))
    sizes = [int(one.capacity.to_fraction()) for one in problem.facilities]
    prices = [one.cost.to_mpmath() for one in problem.facilities]
    frontier, history = {0: (0, ())}, []
    while True:
        installed = min(frontier)
        cost, path = frontier.pop(installed)
        year = bisect_right(records, installed)
        time = year - Fraction(levels[year] - installed, levels[year] - levels[year - 1])
        weight = mpmath.exp(mpmath.mpf(-105 * time.numerator) / (1000 * time.denominator))
        for index, (size, price) in enumerate(zip(sizes, prices, strict=True)):
            offer = cost + weight * price, (*path, index)
            frontier[installed + size] = min(offer, frontier.get(installed + size, offer))
        least = math.inf
        for node in sorted(frontier, reverse=True):
            least = min(least, frontier[node][0])
            if frontier[node][0] > least:
                del frontier[node]
        paths = sorted(path for _, path in frontier.values())
        history.append((time, paths))
        if min(map(len, paths)) >= decisions and len({path[:decisions] for path in paths}) == 1:
            return history


@pytest.mark.parametrize("name", ["linear-2a", "cyclic-1a", "cyclic-4b"])
def test_horizons_agree_with_a_textbook_search(name, result):
    (run,) = [one for part in ("figure-1", "figure-2") for one in result[part].runs if one.name == name]
    for L in (1, 4):
        with mpmath.workdps(50):
            history = textbook_run(report_problem(name, SEED), L)
        answer = history[-1][1][0][:L]
        wrong = [step for step, (_, paths) in enumerate(history) if paths[0][:L] != answer]
        moments = history[-1], history[max(wrong, default=-1) + 1]
        assert list(run.years[L - 1]) == [time for time, _ in moments]
        assert list(run.installations[L - 1]) == [Fraction(sum(map(len, paths)), len(paths)) for _, paths in moments]


def test_a_figure_summarises_only_complete_runs_and_names_the_rest():
    def run(name, times):
        lengths = tuple(figures.Lengths(Exact(time), Exact(0)) for time in times)
        return figures.Run(name, (Exact(2), Exact(1)), (Exact(2),) * len(lengths), lengths, lengths)

    part = figures.HorizonFigure("linear", (run("a", range(1, 11)), run("b", range(4, 14)), run("cut", [99])))
    assert part.summary("years")[0] == (1, Exact("5/2"), 4, 0)
    assert "did not settle 10 decisions: cut" in repr(part)


def test_table_one_differs_only_through_dominated_nodes(result):
    differing = [entry for entry in result["table-1"].entries if entry.printed != entry.ours]
    assert [entry.T for entry in differing] == [15] * 2 + [25] * 7
    with mpmath.workdps(40):
        x = mpmath.expm1(mpmath.mpf(1) / 10)
        bought = {"1": (2, 1), "2": (x, mpmath.pi**4 / 96 - mpmath.zeta(4, (1 + x) / 2) / 16)}

        def capacity_and_cost(path):
            capacity = cost = mpmath.mpf(0)
            for size, price in map(bought.get, path):
                capacity, cost = capacity + size, cost + price / (1 + capacity) ** 4
            return capacity, cost

        for entry in differing:
            (less, dearer), (more, cheaper) = map(capacity_and_cost, (entry.domination.start, entry.domination.rival))
            assert entry.strategy.startswith(entry.domination.start)
            assert less < more
            assert cheaper < dearer
    assert "21222221*" in repr(result["table-1"])


def test_a_more_lenient_rule_never_stops_later(result):
    ends = [[one.outcomes[rule].forecast_horizon for rule in RULES] for one in result["rules"].trials]
    times = [[math.inf if end is None else end for end in row] for row in ends]
    assert all(row == sorted(row, reverse=True) for row in times)
    assert any(strict is None and lexico is not None for strict, lexico, _ in ends)


def test_no_run_stops_without_tie_breaking_on_a_proved_tie(result):
    tied = [one for one in result["rules"].trials if one.tied]
    assert {one.outcomes["no-tie-breaking"].status for one in tied} == {"limit"}
    assert {one.tied for one in result["rules"].families()["lot-sizing"]} == {None}


def test_runs_that_do_not_stop_are_counted_and_never_averaged():
    def trial(*times):
        ends = [Outcome("limit", None, None) if t is None else Outcome("stopped", Exact(t), Exact(0)) for t in times]
        return Trial("linear", 1, dict(zip(RULES, ends, strict=True)))

    trials = (trial(8, 6, 6), trial(4, 4, 4), trial(None, 90, 1), trial(None, None, None))
    assert gain(trials, *RULES[:2]) == (1, 2, 1, Exact("1/4"))
    rows = RuleSweep(trials).tables()["summary"][:3]
    assert [(row["not_stopped"], row["mean_horizon_where_all_stop"]) for row in rows] == [(2, 6), (1, 5), (1, 5)]


def test_every_executor_gives_the_same_result():
    def answer(**how):
        return reproduce("table-1", "rules", problems=2, **how).to_json()

    precision, alone = ctx.prec, answer(workers=1)
    with ThreadPoolExecutor(5) as threads, ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as spawned:
        assert alone == answer(workers=3) == answer(executor=threads) == answer(executor=spawned)
        assert threads.submit(abs, -1).result() == 1
    assert ctx.prec == precision


def test_a_sweep_reports_progress_and_passes_on_a_failure():
    seen = []
    with ThreadPoolExecutor(2) as threads:
        assert sweep([int, list, str], None, threads, lambda *counts: seen.append(counts)) == [0, [], ""]
        with pytest.raises(ZeroDivisionError):
            sweep([lambda: 1 / 0], None, threads, None)
    assert seen == [(1, 3), (2, 3), (3, 3)]


def test_csv_holds_no_formula(result):
    assert as_csv([{"a": "=1+1", "b": Exact(-2), "c": " @x", "d": None}]) == "a,b,c,d\n'=1+1,-2,' @x,\n"
    rows = list(csv.DictReader(io.StringIO(result.to_csv()["figure-2-runs.csv"])))
    assert len(rows) == 100
    assert Exact(rows[0]["forecast_years"]).decimal(9) == result["figure-2"].runs[0].years[0].forecast.decimal(9)


def test_the_pictures_show_the_tables(result):
    (average,) = [line for line in plots.experiment(result, "figure-1").axes[0].lines if line.get_label() == "average"]
    assert list(average.get_ydata()) == [float(one.average) for one in result["figure-1"].summary("years")]
    ends = [line.get_ydata()[-1] for axes in plots.experiment(result, "rules").axes for line in axes.lines]
    assert ends == [1 - row["not_stopped"] / 4 for row in result["rules"].tables()["summary"]]
    with pytest.raises(InputError, match="has no picture"):
        plots.experiment(result, "table-1")


@pytest.mark.parametrize(
    ("parts", "options", "words"),
    [
        (["figure1"], {}, "did you mean 'figure-1'"),
        ([], {"seed": "x"}, "seed must be a whole number"),
        ([], {"problems": 0}, "problems must be"),
        ([], {"workers": 0}, "workers must be"),
        ([], {"workers": 2, "executor": ThreadPoolExecutor(1)}, "not both"),
    ],
)
def test_refusals(parts, options, words):
    with pytest.raises(InputError, match=words):
        reproduce(*parts, **options)
