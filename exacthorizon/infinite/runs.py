"""The forward search from any node, with a record of what it expanded."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple, cast

from exacthorizon.infinite.optimum import weight
from exacthorizon.networks.network import Network, Node
from exacthorizon.numbers import Exact
from exacthorizon.search.forward import Cutoff, Search


class _Rooted:
    """A network with another start. A copy would not do, because models keep lazy state."""

    dominated: Any = Network.dominated

    def __init__(self, network: Network, start: Node) -> None:
        self._network, self.start = network, start

    def __getattr__(self, name: str) -> Any:
        return getattr(self._network, name)


class _RootedWithDominance(_Rooted):
    def dominated(self, costs: Mapping[Node, Any]) -> Iterable[Node]:
        return self._network.dominated(costs)


class End(NamedTuple):
    """Where a path ends, its present cost, and as many of its first decisions as were asked for."""

    node: Node
    cost: Exact
    decisions: tuple[str, ...]


class Run:
    def __init__(self, network: Network, start: Node, *, prune: bool | None = None, decisions: int = 0) -> None:
        rooted = _Rooted if type(network).dominated is Network.dominated else _RootedWithDominance
        self.network, self.search = network, Search(cast(Network, rooted(network, start)), prune=prune)
        self.expanded: list[Node] = []
        self._decisions = decisions
        self._weights: dict[Node, Exact] = {}
        # The paths priced so far, as a tree: each entry is an end, and the entries that follow it by arc index.
        self._tree: tuple[End, dict[int, Any]] = (End(start, Exact(0), ()), {})

    def step(self, cutoff: Cutoff | None = None) -> bool:
        """Expand one more epoch, unless none is left before `cutoff`."""
        if not self.search._advance(1, cutoff):
            return False
        self.expanded += [label.node for label in self.search._last_expanded]
        return True

    def weight(self, node: Node) -> Exact:
        if node not in self._weights:
            self._weights[node] = weight(self.network, node)
        return self._weights[node]

    def ends(self) -> list[End]:
        """The frontier, in lexico order."""
        found = []
        for plan in self.search.frontier():
            end, following = self._tree
            for index in plan.indices:
                if index not in following:
                    name, head, cost = self.network._arc(end.node, index)
                    named = name is not None and len(end.decisions) < self._decisions
                    decisions = (*end.decisions, str(name)) if named else end.decisions
                    following[index] = End(head, end.cost + self.weight(end.node) * cost, decisions), {}
                end, following = following[index]
            found.append(end)
        return found


def links(network: Network, nodes: Sequence[Node]) -> list[list[int] | None]:
    """The nodes as a certificate names them: None for the first, and then an earlier place and an arc from there."""
    ways: dict[Node, list[int] | None] = dict.fromkeys(nodes[:1])
    for place, node in enumerate(nodes):
        for index, arc in enumerate(network.moves(node)):
            ways.setdefault(arc.to, [place, index])
    return [ways[node] for node in nodes]
