"""The benchmarks' problems, each drawn from a fixed seed."""

from __future__ import annotations

import math
import random
from typing import Any


def nine_facilities(seed: int) -> dict[str, Any]:
    """The report's cyclic recipe made hard: almost no economy of scale, a low rate, and 2,500 years of demand."""
    draw = random.Random(seed)
    sizes = [draw.randint(1, 100_000) for _ in range(9)]
    trend, values = 0, [0]
    for year in range(1, 2501):
        trend += draw.randint(0, 25_000)
        values.append(trend + round(50_000 * math.sin(2 * math.pi * year / 20)))
    return {
        "model": "capacity",
        "facility": [{"name": f"f{place}", "capacity": size} for place, size in enumerate(sizes)],
        "dixon_clapp": {"gamma": 0.02},
        "discount": {"rate": 0.01},
        "demand": {"kind": "table", "times": list(range(2501)), "values": values},
    }


def knapsack() -> dict[str, Any]:
    """Its discount factor underflows float64 after about 1,500 decisions."""
    items = [{"size": 3, "cost": 5}, {"size": 5, "cost": "7.4"}, {"size": 7, "cost": "9.9"}]
    return {"model": "knapsack", "item": items, "discount": {"rate": "0.1"}}


def demands(periods: int) -> list[int]:
    draw = random.Random(0)
    return [draw.randint(1, 200) for _ in range(periods)]
