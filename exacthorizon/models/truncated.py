"""A problem whose data end, as the finite problem that ends with them."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

from exacthorizon.errors import DataExhausted, InputError
from exacthorizon.models.capacity import Capacity
from exacthorizon.models.demand import TableDemand
from exacthorizon.models.tails import Bounds, capacity_bounds
from exacthorizon.networks.network import END, Arc, Network, Node
from exacthorizon.numbers import Exact


class Truncated(Network):
    """`whole` up to `horizon`. Decisions taken strictly before it count, and then the model's closing."""

    def __init__(self, whole: Network, horizon: Exact) -> None:
        self.whole, self.horizon = whole, horizon
        self.start, self.discount = whole.start, whole.discount
        self.later_is_cheaper = self.prunes_by_default = whole.later_is_cheaper and isinstance(whole, Capacity)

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

    def tail_bound(self, node: Node) -> Bounds | None:
        whole = self.whole
        if not (isinstance(whole, Capacity) and isinstance(whole.demand, TableDemand)):
            return None
        if self.epoch(node) >= self.horizon:
            return Exact(0), Exact(0)
        return capacity_bounds(whole, whole.installed(node), Exact(whole.demand._records[-1]))

    def notes(self, finite: bool = False) -> list[str]:
        return self.whole.notes(True)

    def _rank(self, node: Node) -> Any:
        return END if node is END else self.whole._rank(node)


def as_posed(network: Network) -> Network:
    """The network itself, or, if its data end, the finite problem that `plans` solves by default."""
    try:
        horizon = network.default_horizon()
    except InputError:
        return network
    return network if horizon is None else Truncated(network, Exact(horizon))


def infinite_notes(network: Network) -> list[str]:
    """The model's notes on its plans. The one about summing up to a horizon applies only where there is a horizon."""
    plain_sums = [] if isinstance(network, Truncated) else Network.notes(network, True)
    return [note for note in network.notes(True) if note not in plain_sums]
