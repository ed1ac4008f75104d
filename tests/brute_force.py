"""Tie-rich random networks, and the report's definitions worked out by listing every path, in Fractions."""

import random
from fractions import Fraction

from exacthorizon import Discount, Graph


class Case:
    """A random cyclic network. A path is (indices, node, cost), and a node is (state, epoch)."""

    def __init__(self, seed, factors=(Fraction(1), Fraction(1, 2), Fraction(2, 3))):
        rng = random.Random(seed)
        self.factor = rng.choice(factors)
        states = range(rng.randint(1, 3))
        worth = {state: rng.randint(-2, 3) for state in states}
        self.out = {}
        for state in states:
            self.out[state] = []
            for _ in range(rng.randint(1, 3)):
                head, duration = rng.choice(states), rng.randint(1, 3)
                # Costs that telescope make paths tie, whatever the discount.
                cost = worth[state] - self.factor**duration * worth[head] + rng.choice([0, 0, 0, 1, -1])
                self.out[state].append((head, duration, cost))
        arcs = [(s, head, cost, d, i) for s, out in self.out.items() for i, (head, d, cost) in enumerate(out)]
        self.network = Graph(arcs, start=0, discount=Discount(factor=self.factor))

    def paths(self, before):
        """Every path up to its first node at or beyond `before`, in lexico order."""

        def grow(indices, state, time, cost):
            if time >= before:
                yield indices, (state, time), cost
                return
            for i, (head, duration, price) in enumerate(self.out[state]):
                yield from grow((*indices, i), head, time + duration, cost + price * self.factor**time)

        return list(grow((), 0, 0, Fraction(0)))

    def g(self, node):
        return min(cost for _, end, cost in self.paths(node[1]) if end == node)

    def cheapest_by_node(self, before):
        """For each frontier node, all its cheapest paths, in lexico order."""
        paths = self.paths(before)
        least = {}
        for _, node, cost in paths:
            least[node] = min(cost, least.get(node, cost))
        return {node: [i for i, end, cost in paths if end == node and cost == least[node]] for node in least}

    def the_set(self, kind, before):
        paths = self.paths(before)
        if kind == "frontier":
            return sorted(tied[0] for tied in self.cheapest_by_node(before).values())
        if kind == "optimal":
            least = min(cost for _, _, cost in paths)
            return [indices for indices, _, cost in paths if cost == least]
        g = {node: self.g(node) for node in {node for _, node, _ in paths}}
        efficient = [(indices, node) for indices, node, cost in paths if cost == g[node]]
        if kind == "efficient":
            return [indices for indices, _ in efficient]
        return sorted({node: indices for indices, node in reversed(efficient)}.values())

    def epochs(self, last):
        return [t for t in range(last + 1) if any(node[1] == t for _, node, _ in self.paths(t))]

    def prefixes_that_stop(self, rule, L, epoch):
        by_node = self.cheapest_by_node(epoch + 1).values()
        if rule == "any-numbering":
            return set.intersection(*[{path[:L] for path in tied if len(path) >= L} for tied in by_node])
        paths = [path for tied in by_node for path in (tied[:1] if rule == "lexico" else tied)]
        prefixes = {path[:L] for path in paths}
        return prefixes if len(prefixes) == 1 and min(map(len, paths)) >= L else set()
