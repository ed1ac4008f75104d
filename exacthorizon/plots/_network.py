"""The network, as the search leaves it at a horizon."""

from __future__ import annotations

import itertools
from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from matplotlib.path import Path

from exacthorizon.errors import DataExhausted, InputError
from exacthorizon.models.capacity import Capacity
from exacthorizon.models.graph import Graph
from exacthorizon.models.lot_sizing import LotSizing
from exacthorizon.models.replacement import Replacement
from exacthorizon.networks.network import END, Arc, Network, Node, Plan
from exacthorizon.numbers import Exact, Number
from exacthorizon.plots._canvas import (
    BACKED,
    BLUE,
    GREY,
    INK,
    RED,
    Style,
    canvas,
    key,
    panel,
    plain,
    short,
    without_y_axis,
)
from exacthorizon.plots._stages import before, one_horizon
from exacthorizon.questions import Problem, network_of
from exacthorizon.search.forward import Search

_MOST_NODES, _MOST_COLUMNS, _MOST_ROWS, _MOST_ARCS = 60, 24, 14, 150
_ARCS: dict[str, Style] = {
    "settled": {"color": BLUE, "linewidth": 3.4},
    "cheapest way in": {"color": BLUE, "linewidth": 1.3},
    "exact tie, lost on lexico order": {"color": RED, "linewidth": 2, "linestyle": (0, (3.5, 1.5))},
    "dearer": {"color": GREY, "linewidth": 0.9, "linestyle": ":"},
}
_NODES: dict[str, Style] = {
    "expanded": {"marker": "o", "color": INK, "markersize": 7},
    "frontier": {"marker": "s", "color": INK, "markerfacecolor": "white", "markersize": 10, "markeredgewidth": 1.8},
    "pruned": {"marker": "X", "color": GREY, "markersize": 8, "markeredgewidth": 0},
}


class Link(NamedTuple):
    tail: Node
    arc: Arc
    role: str


@dataclass(frozen=True)
class Snapshot:
    """Each node that the search has met and each arc that it has tried, with its role."""

    nodes: dict[Node, str]
    links: list[Link]
    cut_at: Exact | None
    """The first epoch left out for want of room, if any was."""


def _columns(network: Network, nodes: set[Node]) -> list[list[Node]]:
    ordered = sorted(nodes, key=lambda node: (network._rank(node), _place_in_column(node)))
    return [list(column) for _, column in itertools.groupby(ordered, network._rank)]


def _place_in_column(node: Node) -> tuple[int, str]:
    # Shorter texts first puts 9 before 10.
    return len(str(node)), str(node)


def _fits(network: Network, nodes: set[Node], arcs: int, scale: float) -> bool:
    if len(nodes) > _MOST_NODES * scale or arcs > _MOST_ARCS * scale:
        return False
    columns = _columns(network, nodes)
    return len(columns) <= _MOST_COLUMNS * scale and max(map(len, columns)) <= _MOST_ROWS


def snapshot(network: Network, at: Exact, inclusive: bool, prune: bool | None, room: float = 1) -> Snapshot:
    search, met, cut_at = Search(network, prune=prune), {network.start}, None
    best: dict[Node, Plan] = {}
    expanded: dict[Node, list[Arc]] = {}
    while True:
        frontier = {plan.nodes[-1]: plan for plan in search.frontier()}
        best |= frontier
        due = _columns(network, set(frontier))[0]
        try:
            epoch = None if due[0] is END else Exact(network.epoch(due[0]))
            if epoch is None or not (epoch <= at if inclusive else epoch < at):
                break
            moves = {node: network.moves(node) for node in due}
        except DataExhausted:
            break
        heads = {arc.to for arcs in moves.values() for arc in arcs}
        if not _fits(network, met | heads, sum(map(len, (expanded | moves).values())), room if expanded else 1):
            if not expanded:
                raise InputError("the start alone has too many arcs to draw the network; try the tree picture")
            cut_at = epoch
            break
        next(search)
        met |= heads
        expanded |= moves
    roles = {node: "frontier" if node in frontier else "expanded" if node in expanded else "pruned" for node in met}

    def role(tail: Node, index: int, arc: Arc) -> str:
        way = Plan(network, (*best[tail].indices, index))
        if roles[arc.to] == "pruned" or way.cost != best[arc.to].cost:
            return "dearer"
        if way != best[arc.to]:
            return "exact tie, lost on lexico order"
        shared = all(plan.indices[: len(way.indices)] == way.indices for plan in frontier.values())
        return "settled" if shared else "cheapest way in"

    links = [Link(tail, arc, role(tail, i, arc)) for tail, arcs in expanded.items() for i, arc in enumerate(arcs)]
    return Snapshot(roles, links, cut_at)


def _caption(network: Network, node: Node) -> str:
    """What tells a node from the others of its epoch."""
    if node is END:
        return ""
    if isinstance(network, Graph):
        return plain(node[0], 12)
    if isinstance(network, Replacement):
        return f"age {node[1]}"
    if isinstance(network, LotSizing):
        return f"lot of t={node[1]}" if node[1] >= 0 else ""
    if isinstance(network, Capacity) or node == network._rank(node):
        return ""
    return plain(node, 12)


def _epoch_text(network: Network, node: Node) -> str:
    try:
        return "end" if node is END else short(Exact(network.epoch(node)))
    except DataExhausted:
        return "later"


def _draw_arc(axes: Axes, link: Link, ends: tuple[tuple[float, float], ...], bulge: float, label: str) -> None:
    (x0, y0), (x1, y1) = ends
    middle = ((x0 + x1) / 2, (y0 + y1) / 2 + bulge)
    path = Path([ends[0], (middle[0], middle[1] + bulge), ends[1]], [Path.MOVETO, Path.CURVE3, Path.CURVE3])
    style, layer = _ARCS[link.role], 1 if link.role == "dearer" else 2
    axes.add_patch(FancyArrowPatch(path=path, arrowstyle="-", zorder=layer, gid=link.role, fill=False, **style))
    if label:
        colour = "#666666" if link.role == "dearer" else INK
        # Off the middle, where straight arcs between two columns cross.
        spot = middle if bulge else (0.45 * x0 + 0.55 * x1, 0.45 * y0 + 0.55 * y1)
        axes.text(*spot, label, size=8, ha="center", va="center", color=colour, bbox=BACKED, zorder=3)


def _draw_arcs(axes: Axes, network: Network, links: list[Link], places: dict[Node, tuple[float, float]]) -> None:
    in_a_row = len({y for _, y in places.values()}) == 1
    parallel: Counter[tuple[Node, Node]] = Counter()
    for link in links:
        ends = places[link.tail], places[link.arc.to]
        span, twins = ends[1][0] - ends[0][0], parallel[link.tail, link.arc.to]
        parallel[link.tail, link.arc.to] += 1
        # In a row, arcs that the search keeps go above and the rest below. Elsewhere they bend only round nodes.
        side = 1 if link.role in ("settled", "cheapest way in") else -1
        bulge = side * (0.3 * span**0.75 + 0.25 * twins if in_a_row else 0.22 * ((span > 1) + twins))
        words = []
        if link.arc.name is not None and not (isinstance(network, Graph) and link.arc.name == link.arc.to[0]):
            words.append(plain(link.arc.name, 12))
        if len(links) <= 16 and not isinstance(network, Capacity) and (link.arc.to is not END or link.arc.cost):
            words.append(f"({short(link.arc.cost)})")
        crowded = len(links) > 70 or (len(links) > 24 and link.role == "dearer")
        _draw_arc(axes, link, ends, bulge, "" if crowded else " ".join(words))


def network(
    problem: Problem, at: Number | None = None, *, inclusive: bool = False, prune: bool | None = None
) -> Figure:
    """The network as the search leaves it at the horizon `at`, with its frontier and its exact ties marked.

    Where that would be more than 60 nodes or 24 epochs, it is drawn at an earlier horizon, and says so.
    """
    model = network_of(problem)
    horizon = one_horizon(at, model, prune, depth=4)
    seen = snapshot(model, horizon, inclusive, prune, room=0.6 if at is None else 1)
    columns = _columns(model, set(seen.nodes))
    places = {
        node: (float(x), (len(column) - 1) / 2 - row)
        for x, column in enumerate(columns)
        for row, node in enumerate(column)
    }
    note = "Arcs run from left to right. Epochs are in order, not to scale."
    if len(seen.links) <= 16 and not isinstance(model, Capacity):
        note += " Costs, before discounting, are in brackets."
    if seen.cut_at is not None and at is not None:
        note += f" The network {before(horizon, inclusive)} is too large to draw."
    reach = before(horizon, inclusive) if seen.cut_at is None else before(seen.cut_at, False)
    rows = max(map(len, columns))
    width = min(max(8, len(columns) * (0.5 if rows == 1 else 1.1)), 13)
    figure = canvas(f"The network {reach}", note, width=width, height=max(3.8, 1.4 + 0.6 * rows))
    axes = panel(figure, x="epoch")
    _draw_arcs(axes, model, seen.links, places)
    for node, (x, y) in places.items():
        axes.plot(x, y, zorder=4, gid=seen.nodes[node], **_NODES[seen.nodes[node]])
        if caption := _caption(model, node):
            axes.annotate(
                caption, (x, y), (0, -9), textcoords="offset points", ha="center", va="top", size=8, style="italic"
            ).set_bbox(BACKED)
    axes.set_xticks(range(len(columns)), [_epoch_text(model, column[0]) for column in columns], size=8)
    axes.grid(axis="x", color="#F0F0F0")
    axes.set_axisbelow(True)
    axes.margins(0.05, 0.14)
    without_y_axis(axes)
    roles = {*seen.nodes.values(), *(link.role for link in seen.links)}
    entries = {role: style | {"linestyle": "none"} for role, style in _NODES.items()} | _ARCS
    key(figure, {role: style for role, style in entries.items() if role in roles})
    return figure
