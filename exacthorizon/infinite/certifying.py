"""Write answers as certificates. Each is put to the checker before anyone else sees it."""

from __future__ import annotations

import json
import math
from typing import Any

from exacthorizon.certificates.checker import verdict
from exacthorizon.certificates.shape import FORMAT, VERSION
from exacthorizon.errors import InputError, Undecided
from exacthorizon.infinite.runs import Run, links
from exacthorizon.infinite.ties import Ties
from exacthorizon.models.capacity import Capacity, Knapsack
from exacthorizon.models.demand import CyclicDemand, ExponentialDemand, LinearDemand, TableDemand
from exacthorizon.models.graph import Graph
from exacthorizon.models.lot_sizing import LotSizing
from exacthorizon.models.model import Model
from exacthorizon.models.replacement import Replacement
from exacthorizon.networks.network import Network
from exacthorizon.numbers import Exact
from exacthorizon.search.solving import Solution

_CURVES = (LinearDemand, ExponentialDemand, CyclicDemand, TableDemand)


def shipped(network: Network, purpose: str) -> Model:
    """The network, if a problem file holds all there is to it. A subclass may have changed the arcs."""
    is_plain = not isinstance(network, Capacity) or type(network.demand) in _CURVES
    if isinstance(network, Model) and type(network) in (Capacity, Knapsack, LotSizing, Replacement, Graph) and is_plain:
        return network
    raise InputError(
        f"{purpose} needs a problem that a file can hold, and a network or demand curve written in Python is not one; "
        "list its arcs in a Graph, or use a shipped model"
    )


def _number(value: Exact) -> dict[str, str | None]:
    written = value.to_json()
    try:
        reads_back = written["exact"] is not None and Exact(written["exact"]) == value
    except (InputError, Undecided):
        reads_back = False
    return written if reads_back else written | {"exact": None}


def _text(model: Model, claim: dict[str, Any], proof: dict[str, Any]) -> str:
    parts = {"format": FORMAT, "version": VERSION, "problem": model.to_dict(), "claim": claim, "proof": proof}
    try:
        checked = verdict(parts, math.inf)
    except InputError as error:
        raise error.within("no certificate was written") from None
    if not checked:
        raise AssertionError(f"the checker rejects this answer, so do not trust it; please report the bug. {checked}")
    lines = []
    for key, part in parts.items():
        # One line a key keeps the claim readable, and long lists short.
        inner = [f"    {json.dumps(k)}: {json.dumps(v)}" for k, v in part.items()] if isinstance(part, dict) else None
        lines.append(f'  "{key}": ' + ("{\n" + ",\n".join(inner) + "\n  }" if inner else json.dumps(part)))
    return "{\n" + ",\n".join(lines) + "\n}\n"


def of_solution(model: Model, solution: Solution, pruned: bool) -> str:
    """For the settled decisions. The search is run again, so that one without a certificate need record nothing."""
    run = Run(model, model.start, prune=pruned)
    for _ in range(solution._settled[-1].forecast[0]):
        run.step()
    horizon = _number(solution.horizons[-1].forecast_horizon)
    claim = {"decisions": list(solution.decisions), "rule": solution.rule, "forecast_horizon": horizon}
    return _text(model, claim, {"method": "search", "pruned": pruned, "nodes": links(model, run.expanded)})


def of_ties(model: Model, found: Ties) -> str:
    claim: dict[str, Any] = {
        "status": found.status,
        "optimal_first_decisions": list(found.optimal_first_decisions),
        "L": found.L,
        "optimal_prefixes": [list(prefix) for prefix in found.optimal_prefixes],
        "horizon": None if found.horizon is None else _number(found.horizon),
    }
    if found.cost is not None and (least := found.lexico_minimum):
        claim["cost"] = _number(found.cost)
        claim["lexico_minimum"] = {"prefix": list(least.prefix), "cycle": list(least.cycle)}
    else:
        claim["cost_bounds"] = {"low": found.cost_bounds[0].decimal(), "high": found.cost_bounds[1].decimal()}
        claim["regrets"] = [
            {"decisions": list(one.decisions), "low": one.low.decimal(), "high": one.high.decimal()}
            for one in found.regrets
        ]
    return _text(model, claim, found._evidence.proof())
