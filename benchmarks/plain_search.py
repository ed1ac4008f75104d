"""The peer: the same pruned forward search, as tight as plain Python allows, on any type of number.

As a script it solves a capacity file in float64: python plain_search.py FILE L
"""

from __future__ import annotations

import gc
import json
import math
import sys
import tomllib
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from typing import Any

# A path is (parent, decision, depth, its own first L decisions as a path, or None while it is shorter).
Path = Any


def _decisions(path: Path) -> list[int]:
    found = []
    while path[2]:
        found.append(path[1])
        path = path[0]
    return found[::-1]


def _precedes(first: Path, second: Path) -> bool:
    mine = theirs = 0
    while first is not second:
        if first[2] >= second[2]:
            first, mine = first[0], first[1]
        else:
            second, theirs = second[0], second[1]
    return mine < theirs


def search(
    sizes: Sequence[int], prices: Sequence[Any], weight: Callable[[int], Any], L: int, rebase_every: int = 0
) -> tuple[list[int], int, int]:
    """The first L decisions, the capacity last expanded, and the number of nodes expanded.

    Rebasing keeps fractions short. It is right only if the weight is exponential in the capacity.
    """
    arcs = list(zip(range(len(sizes)), sizes, prices, strict=True))
    levels, costs, paths = [0], [0 * prices[0]], [(None, None, 0, None)]
    nodes = origin = 0
    while True:
        nodes += 1
        if rebase_every and nodes % rebase_every == 0:
            factor, origin = weight(levels[0] - origin), levels[0]
            costs = [(cost - costs[0]) / factor for cost in costs]
        level, base, path = levels.pop(0), costs.pop(0), paths.pop(0)
        factor, depth, prefix = weight(level - origin), path[2] + 1, path[3]
        for index, size, price in arcs:
            head, cost = level + size, base + factor * price
            place = bisect_left(levels, head)
            held = place < len(levels)
            if held and cost > costs[place]:
                continue
            new = (path, index, depth, (path, index, depth) if depth == L else prefix)
            if held and levels[place] == head:
                if cost == costs[place] and not _precedes(new, paths[place]):
                    continue
                costs[place], paths[place] = cost, new
            else:
                levels.insert(place, head)
                costs.insert(place, cost)
                paths.insert(place, new)
            while place and costs[place - 1] > cost:
                place -= 1
                del levels[place], costs[place], paths[place]
        shared = paths[0][3]
        if shared is not None and shared is paths[-1][3] and all(other[3] is shared for other in paths):
            return _decisions(shared), level, nodes


def table_clock(times: Sequence[Any], values: Sequence[Any]) -> Callable[[int], Any]:
    """When demand, straight between the points, first exceeds a capacity."""
    records, places = [values[0]], [0]
    for place, value in enumerate(values):
        if value > records[-1]:
            records.append(value)
            places.append(place)

    def clock(level: int) -> Any:
        end = places[bisect_right(records, level)]
        return times[end] - (values[end] - level) * (times[end] - times[end - 1]) / (values[end] - values[end - 1])

    return clock


def main(file: str, L: int) -> None:
    gc.set_threshold(100_000)  # as the exacthorizon command does
    with open(file, "rb") as stream:
        keys = tomllib.load(stream)
    clock, rate = table_clock(keys["demand"]["times"], keys["demand"]["values"]), keys["discount"]["rate"]
    sizes = [facility["capacity"] for facility in keys["facility"]]
    prices = [size ** (1 - keys["dixon_clapp"]["gamma"]) for size in sizes]
    indices, level, nodes = search(sizes, prices, lambda level: math.exp(-rate * clock(level)), L)
    decisions = [keys["facility"][index]["name"] for index in indices]
    print(json.dumps({"decisions": decisions, "forecast_horizon": clock(level), "nodes_expanded": nodes}))


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
