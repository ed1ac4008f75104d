"""Every network on a few nodes at once, as formulas for z3.

Node i has epoch i. Whether each arc i < j exists, its real cost and its place in the numbering are all unknowns.
The last node goes on for ever at no cost. A path is written as its nodes.
"""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from functools import cache
from typing import Any, TypeAlias

import z3

from exacthorizon.claims.checking import Refuted
from exacthorizon.models.graph import Graph

Nodes: TypeAlias = tuple[int, ...]
Formula: TypeAlias = Any


def example_of(*conditions: Formula) -> Any:
    """A model of the conditions, or None if z3 proves that there is none."""
    solver = z3.Solver()
    solver.add(*conditions)
    outcome = solver.check()
    if outcome == z3.unknown:
        if "cancel" in solver.reason_unknown() or "interrupt" in solver.reason_unknown():
            raise KeyboardInterrupt
        raise RuntimeError(f"z3 could not decide: {solver.reason_unknown()}")
    return solver.model() if outcome == z3.sat else None


def prove(conclusion: Formula, *hypotheses: Formula) -> None:
    """Raises `Refuted` unless the hypotheses can be met, and imply the conclusion."""
    if example_of(*hypotheses) is None:
        raise Refuted("z3 finds the hypotheses contradictory.")
    if (model := example_of(*hypotheses, z3.Not(conclusion))) is not None:
        raise Refuted(f"z3 found a counterexample: {' '.join(str(model).split())}")


class AllNetworks:
    def __init__(self, size: int) -> None:
        self.last = size - 1
        pairs = list(itertools.combinations(range(size), 2))
        self.exists = {(i, j): z3.Bool(f"exists_{i}_{j}") for i, j in pairs}
        self.price = {(i, j): z3.Real(f"cost_{i}_{j}") for i, j in pairs}
        self.index = {(i, j): z3.Real(f"index_{i}_{j}") for i, j in pairs}
        # Formulas are slow to build, and shared by many others.
        for method in ("cost", "is_path", "precedes", "held", "_offered", "is_best"):
            setattr(self, method, cache(getattr(self, method)))

    def well_formed(self) -> Formula:
        """An arc leaves every node, and no two of them share an index."""
        out = [[(i, j) for j in range(i + 1, self.last + 1)] for i in range(self.last)]
        return z3.And(
            *(z3.Or([self.exists[arc] for arc in arcs]) for arcs in out),
            *(z3.Distinct([self.index[arc] for arc in arcs]) for arcs in out),
        )

    def paths_to(self, head: int, T: int | None = None) -> list[Nodes]:
        """The conceivable paths to `head`: all, or those whose arcs leave before T."""
        between = range(1, head if T is None else min(head, T))
        ways = (way for length in range(len(between) + 1) for way in itertools.combinations(between, length))
        return [(0, *way, head) for way in ways] if head else [(0,)]

    def t_paths(self, T: int) -> list[Nodes]:
        return [path for head in range(T, self.last + 1) for path in self.paths_to(head, T)]

    def cost(self, path: Nodes) -> Formula:
        return z3.Sum([z3.RealVal(0), *(self.price[arc] for arc in itertools.pairwise(path))])

    def is_path(self, path: Nodes) -> Formula:
        return z3.And([self.exists[arc] for arc in itertools.pairwise(path)])

    def precedes(self, first: Nodes, second: Nodes) -> Formula:
        fork = next(place for place in range(len(first)) if first[place] != second[place])
        return self.index[first[fork - 1], first[fork]] < self.index[first[fork - 1], second[fork]]

    def _beats(self, first: Nodes, second: Nodes) -> Formula:
        gap = self.cost(first) - self.cost(second)
        return z3.Or(gap < 0, z3.And(gap == 0, self.precedes(first, second)))

    def _offered(self, path: Nodes) -> Formula:
        """Whether the search makes this offer: the node before the last is expanded with the rest as its label."""
        return z3.And(self.held(path[:-1], path[-2]), self.exists[path[-2], path[-1]])

    def held(self, path: Nodes, T: int) -> Formula:
        """Whether the forward search holds this label once the epochs before T are expanded."""
        if len(path) == 1:
            return z3.BoolVal(True)
        rivals = [rival for rival in self.paths_to(path[-1], T) if rival[-2] != path[-2]]
        return z3.And(self._offered(path), *(z3.Implies(self._offered(one), self._beats(path, one)) for one in rivals))

    def is_best(self, path: Nodes) -> Formula:
        """Whether it is the lexico-minimum cheapest of all paths to its head: the definition, with no search."""
        rivals = [rival for rival in self.paths_to(path[-1]) if rival != path]
        return z3.And(self.is_path(path), *(z3.Implies(self.is_path(one), self._beats(path, one)) for one in rivals))

    def is_least(self, path: Nodes, among: Iterable[Nodes]) -> Formula:
        """Whether it exists, and none of the others costs less."""
        cheapest = (z3.Implies(self.is_path(one), self.cost(path) <= self.cost(one)) for one in among)
        return z3.And(self.is_path(path), *cheapest)

    def stops_with(self, start: Nodes, T: int) -> Formula:
        """Whether the rule holds at T with these decisions: every label has them all."""
        return z3.And([z3.Not(self.held(path, T)) for path in self.t_paths(T) if path[: len(start)] != start])

    def stops(self) -> list[tuple[Nodes, int]]:
        """Every start of at least one decision, with every horizon at which a label could have it."""
        return [
            (start, T)
            for T in range(1, self.last + 1)
            for head in range(1, self.last + 1)
            for start in self.paths_to(head, T)
        ]

    def describing(self, network: Graph) -> Any:
        """The model in which the unknowns are those of one network on nodes 0 to `last`."""
        model, places = z3.Model(), dict[tuple[int, int], int]()
        for place, edge in enumerate(network.edges):
            if edge.tail != edge.head:
                places[int(edge.tail), int(edge.head)] = place
        for spare, arc in enumerate(self.exists, len(network.edges)):
            model.update_value(self.exists[arc], z3.BoolVal(arc in places))
            model.update_value(self.index[arc], z3.RealVal(places.get(arc, spare)))
            model.update_value(
                self.price[arc], z3.RealVal(str(network.edges[places[arc]].cost) if arc in places else 0)
            )
        return model
