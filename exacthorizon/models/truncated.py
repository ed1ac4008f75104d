"""A problem whose data end, as the finite problem that ends with them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

from exacthorizon.errors import DataExhausted, InputError
from exacthorizon.models.capacity import Capacity
from exacthorizon.models.demand import TableDemand
from exacthorizon.models.tails import Bounds, capacity_bounds, steady_bounds
from exacthorizon.networks.network import END, Arc, Network, Node
from exacthorizon.numbers import Exact


class Truncated(Network):
    """`whole` up to `horizon`. Decisions taken strictly before it count, and then the model's closing."""

    def __init__(self, whole: Network, horizon: Exact) -> None:
        self.whole, self.horizon = whole, horizon
        self.start, self.discount = whole.start, whole.discount

    def arcs(self, node: Node) -> list[Arc]:
        if self.epoch(node) < self.horizon:
            return [Arc(name, self._within_data(head), cost) for name, head, cost in self.whole.moves(node)]
        last = self.whole.closing(node)
        return [] if last is None else [Arc(last.name, END, last.cost)]

    def _within_data(self, node: Node) -> Node:
        try:
            if node is not END:
                self.whole.epoch(node)
        except DataExhausted:
            return END
        return node

    def epoch(self, node: Node) -> Exact:
        return Exact(self.whole.epoch(node))

    def phase(self, node: Node) -> Hashable:
        return ("node", node)

    def notes(self, finite: bool = False) -> list[str]:
        return self.whole.notes(True)

    def _rank(self, node: Node) -> Any:
        return END if node is END else self.whole._rank(node)


class _TruncatedCapacity(Truncated):
    """Capacity expansion up to the end of a table. Any capacity below its peak runs out before then."""

    whole: Capacity

    def __init__(self, whole: Capacity, demand: TableDemand) -> None:
        super().__init__(whole, demand.times[-1])
        self.later_is_cheaper = self.prunes_by_default = whole.later_is_cheaper
        self._peak, self._steady_bounds = max(demand.values), steady_bounds(whole)
        lattice = whole._lattice
        self._peak_node = math.ceil(self._peak * lattice.denominator) if lattice.is_rational else None

    def arcs(self, node: Node) -> list[Arc]:
        return [Arc(name, self._within_data(head), cost) for name, head, cost in self.whole.arcs(node)]

    def _within_data(self, node: Node) -> Node:
        is_beyond = self.whole.installed(node) >= self._peak if self._peak_node is None else node >= self._peak_node
        return END if is_beyond else node

    def tail_bound(self, node: Node) -> Bounds | None:
        return self._steady_bounds or capacity_bounds(self.whole, self.whole.installed(node), self._peak)

    def _clock(self, node: Node) -> float:
        return self.whole._clock(node)

    def _float_moves(self, node: Node) -> tuple[Sequence[Node], Sequence[Any], Sequence[float], float]:
        heads, _, costs, size = self.whole._float_moves(node)
        heads = [self._within_data(head) for head in heads]
        return heads, heads, costs, size


def as_posed(network: Network) -> Network:
    """The network itself, or, if its data end, the finite problem that `plans` solves by default."""
    try:
        horizon = network.default_horizon()
    except InputError:
        return network
    if horizon is None:
        return network
    if type(network) is Capacity and type(network.demand) is TableDemand:
        return _TruncatedCapacity(network, network.demand)
    return Truncated(network, Exact(horizon))


def end_of_data(network: Network) -> Exact | None:
    """Where `as_posed` cut the problem off, if it did."""
    return network.horizon if isinstance(network, Truncated) else None


def infinite_notes(network: Network) -> list[str]:
    """The model's notes on its plans. The one about summing up to a horizon applies only where there is a horizon."""
    plain_sums = [] if isinstance(network, Truncated) else Network.notes(network, True)
    return [note for note in network.notes(True) if note not in plain_sums]
