"""What every part of the checker shares: how a step fails, how a node is named, and the limit on work."""

from __future__ import annotations

import time
from collections.abc import Hashable, Sequence
from typing import Any, TypeAlias

from exacthorizon.errors import InputError
from exacthorizon.networks.network import END, Arc, Network, Node
from exacthorizon.numbers import Exact
from exacthorizon.numbers.terms import enclose

# The precision of first enclosures. It affects only speed.
BITS = 512

# The optimal strategies: for each state, its optimal arcs as (index, name, next state), in index order.
Automaton: TypeAlias = dict[Any, list[tuple[int, str | None, Hashable]]]


class Rejected(Exception):
    """A step of the proof is false. The arguments are the step's name and the reason."""


def require(holds: object, step: str, reason: str) -> None:
    if not holds:
        raise Rejected(step, reason)


def sharp(number: Exact) -> Exact:
    """The same number, enclosed to `BITS` bits. Sums of such numbers seldom need algebra to be told apart."""
    enclose(number._value, BITS)
    return number


class Problem:
    """The embedded problem. All arcs come from here, and none from the certificate."""

    def __init__(self, network: Network, seconds: float) -> None:
        self.network, self._seconds, self._deadline = network, seconds, time.monotonic() + seconds

    def tick(self) -> None:
        if time.monotonic() > self._deadline:
            raise InputError(f"it is too large to check in {self._seconds:g} seconds; allow more with --max-seconds")

    def arcs(self, node: Node) -> list[Arc]:
        self.tick()
        return self.network.moves(node)

    def weight(self, node: Node) -> Exact:
        """The present value of one unit paid at `node`."""
        return self.network.discount.at(self.network.epoch(node)) if self.network.discount else Exact(1)

    def listed(self, start: Node, links: Sequence[Sequence[int] | None]) -> dict[Node, list[Arc]]:
        """The nodes of a list, each with its arcs. The first is the start; each other is [earlier place, arc index]."""
        found: dict[Node, list[Arc]] = {}
        outs: list[list[Arc]] = []
        for place, link in enumerate(links):
            node = start
            if link is not None:
                is_arc = len(link) == 2 and 0 <= link[0] < place and 0 <= link[1] < len(outs[link[0]])
                require(is_arc, "nodes", f"node {place} is not at the end of an arc from an earlier node")
                node = outs[link[0]][link[1]].to
            require(node is not END and node not in found, "nodes", f"node {place} is the end, or is listed twice")
            outs.append(found.setdefault(node, self.arcs(node)))
        return found
