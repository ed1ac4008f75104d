"""What the shipped models know about their far future. docs/ties.md argues each formula.

The provers and the certificate checker both rest on this file.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable
from typing import TYPE_CHECKING

from exacthorizon.models.demand import CyclicDemand, Demand, ExponentialDemand, LinearDemand, TableDemand
from exacthorizon.networks.discount import Discount
from exacthorizon.numbers import Exact, zeta

if TYPE_CHECKING:
    from exacthorizon.models.capacity import Capacity, Facility

Bounds = tuple[Exact, Exact]


def geometric_bounds(costs: Iterable[Exact], shortest: Exact, discount: Discount) -> Bounds | None:
    """Bounds on any strategy whose arcs cost between the extremes of `costs`, and last at least `shortest`."""
    if not discount:
        return None
    amounts, repeats = [Exact(0), *costs], 1 / (1 - discount.at(shortest))
    return min(amounts) * repeats, max(amounts) * repeats


def decay_exponent(model: Capacity) -> Exact | None:
    """Under exponential growth, the s for which a purchase at capacity K weighs (1 + K/scale)^-s."""
    demand = model.demand
    if type(demand) is not ExponentialDemand or demand.ceiling is not None:
        return None
    return (model.discount.rate / demand.growth).simplified()


def _envelope(demand: Demand) -> tuple[Exact, Exact] | None:
    """A slope and a surge: t after any capacity runs out, demand exceeds it by at most surge + slope * t."""
    if type(demand) is LinearDemand:
        return demand.slope, Exact(0)
    if type(demand) is CyclicDemand:
        return demand.slope, 2 * abs(demand.amplitude)
    if type(demand) is TableDemand:
        pieces = itertools.pairwise(zip(demand.times, demand.values, strict=True))
        return max((v1 - v0) / (t1 - t0) for (t0, v0), (t1, v1) in pieces), max(demand.values[0], Exact(0))
    return None


def steady_bounds(model: Capacity) -> Bounds | None:
    """Bounds that hold at every node, where money is discounted and demand has an envelope."""
    slope, surge = _envelope(model.demand) or (Exact(0), Exact(0))
    if not (model.discount and slope > 0):
        return None
    sizes = [one.capacity for one in model.facilities]
    return _from_counts(model, [math.ceil(surge / x) + 1 / (1 - model.discount.at(x / slope)) for x in sizes])


def _from_counts(model: Capacity, counts: list[Exact]) -> Bounds:
    """Each count bounds the discounted number of purchases still to come, if none is smaller than that facility."""
    costs = [one.cost for one in model.facilities]
    high = min(cost * count if cost > 0 else cost for cost, count in zip(costs, counts, strict=True))
    return min(costs) * (1 if min(costs) >= 0 else max(counts)), high


def capacity_bounds(model: Capacity, installed: Exact, ceiling: Exact | None) -> Bounds | None:
    """Bounds that depend on what is `installed`: under exponential growth, or if only `ceiling` is ever needed."""
    demand, facilities = model.demand, model.facilities
    if ceiling is not None:
        return _from_counts(
            model, [Exact(max(1, math.ceil((ceiling - installed) / one.capacity))) for one in facilities]
        )
    if not isinstance(demand, ExponentialDemand) or (s := decay_exponent(model)) is None or s <= 1:
        return None
    area = (demand.scale + installed) / (s - 1)
    low, high = _from_counts(model, [1 + area / one.capacity for one in facilities])
    return low if low < 0 else min(one.cost / one.capacity for one in facilities) * area, high


class ExponentialTail:
    """Closed forms for a capacity problem whose demand grows exponentially, more slowly than money is discounted."""

    def __init__(self, model: Capacity, exponent: Exact) -> None:
        assert isinstance(model.demand, ExponentialDemand)
        self.exponent, self.scale = exponent, model.demand.scale
        # Of the facilities with the least cost a unit, the smallest.
        self.best = best = min(model.facilities, key=lambda one: (one.cost / one.capacity, one.capacity))
        self.twins = [
            index
            for index, one in enumerate(model.facilities)
            if one.cost == best.cost and (one.capacity == best.capacity or not best.cost)
        ]
        """The facilities that are as good as the best wherever they are bought."""
        self.rivals = [one for one in model.facilities if one.cost < best.cost]
        """Those that may beat it early on, all of them smaller. The rest never do."""

    @classmethod
    def of(cls, model: Capacity) -> ExponentialTail | None:
        s = decay_exponent(model)
        fits = s is not None and 1 < s <= 1000 and all(one.cost >= 0 for one in model.facilities)
        return cls(model, s) if s is not None and fits else None

    def weight(self, installed: Exact) -> Exact:
        """The present value of one unit paid when `installed` runs out."""
        return (1 + installed / self.scale) ** -self.exponent

    def weights(self, installed: Exact, step: Exact) -> Exact:
        """The sum of the weights at `installed`, `installed + step`, and so on for ever."""
        return (self.scale / step) ** self.exponent * zeta(self.exponent, (self.scale + installed) / step)

    def value(self, installed: Exact) -> Exact:
        """The present cost of buying the best facility for ever, from `installed` on."""
        return self.best.cost * self.weights(installed, self.best.capacity)

    def headroom(self, rival: Facility, low: Exact, high: Exact) -> Exact:
        """If this is above 1, the rival loses at every capacity from `low` to `high`."""
        best, value = self.best, self.value
        # The first test is the sharper for a much smaller rival, and the second for one nearly as large.
        return max(
            rival.cost * self.weight(high) / (value(low) - value(low + rival.capacity)),
            (value(high + rival.capacity) - value(high + best.capacity)) / (best.cost - rival.cost) / self.weight(low),
        )

    def threshold(self, rival: Facility) -> Exact:
        """The rival loses at every capacity above this one, by the analytic form of either test."""
        best, s = self.best, self.exponent
        dearer = rival.cost / (rival.capacity * best.cost) - 1 / best.capacity
        shortfall = (1 - rival.capacity / best.capacity) / (1 - rival.cost / best.cost)
        return min(s / dearer, best.capacity / (shortfall ** (1 / s) - 1)) - self.scale
