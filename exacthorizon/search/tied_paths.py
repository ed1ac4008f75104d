"""Count and list the cheapest paths that a search has kept, however many they are."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from exacthorizon.search.labels import Label

Ways = list[tuple[Label, int]]


class TiedPaths:
    """Every cheapest path to the labels in `ends`, each of which is entered by the given ways."""

    def __init__(self, ends: Mapping[Label, Ways]) -> None:
        self._onward: dict[Label, list[tuple[int, Label]]] = {end: [] for end in ends}
        self._ways = dict(ends)
        waiting = list(ends)
        while waiting:
            label = waiting.pop()
            if not self._ways[label]:
                self._root = label
            for parent, index in self._ways[label]:
                if parent not in self._onward:
                    self._onward[parent], self._ways[parent] = [], parent.ways
                    waiting.append(parent)
                self._onward[parent].append((index, label))
        for onward in self._onward.values():
            if len(onward) > 1:
                onward.sort(key=lambda arc: -arc[0])

    def count(self) -> int:
        unseen = {label: len(ways) for label, ways in self._ways.items()}
        counts, ready, total = {self._root: 1}, [self._root], 0
        while ready:
            label = ready.pop()
            count = counts.pop(label)
            total += 0 if self._onward[label] else count
            for _, head in self._onward[label]:
                counts[head] = counts.get(head, 0) + count
                unseen[head] -= 1
                if not unseen[head]:
                    ready.append(head)
        return total

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        """The indices of each path, in lexico order."""
        path: list[int] = []
        stack = [(0, -1, self._root)]
        while stack:
            depth, index, label = stack.pop()
            path[depth:] = [index]
            if onward := self._onward[label]:
                stack += [(depth + 1, index, head) for index, head in onward]
            else:
                yield tuple(path[1:])
