"""What the shipped models know about their far future. docs/ties.md argues each formula.

The provers and the certificate checker both rest on this file.
"""

from __future__ import annotations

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
    if type(demand) is TableDemand and demand.steady_from is not None:
        times, values = demand.times, demand.values
        return (values[-1] - values[-2]) / (times[-1] - times[-2]), demand.steady_from
    return None


def capacity_bounds(model: Capacity, installed: Exact, ceiling: Exact | None) -> Bounds | None:
    """Bounds on the least cost from `installed` on, where no more than `ceiling` is ever needed."""
    demand, facilities, least = model.demand, model.facilities, min(one.cost for one in model.facilities)
    low, s = least, decay_exponent(model)
    # Each count bounds the discounted number of purchases, if none is smaller than that facility.
    if ceiling is not None:
        counts = [Exact(max(1, math.ceil((ceiling - installed) / one.capacity))) for one in facilities]
    elif isinstance(demand, ExponentialDemand) and s is not None and s > 1:
        area = (demand.scale + installed) / (s - 1)
        counts = [1 + area / one.capacity for one in facilities]
        low = min(one.cost / one.capacity for one in facilities) * area
    elif model.discount and (envelope := _envelope(demand)):
        slope, surge = envelope
        if demand.steady_from is not None and installed >= demand.steady_from:
            surge = Exact(0)
        sizes = [one.capacity for one in facilities]
        counts = [math.ceil(surge / size) + 1 / (1 - model.discount.at(size / slope)) for size in sizes]
    else:
        return None
    high = min(one.cost * (count if one.cost > 0 else 1) for one, count in zip(facilities, counts, strict=True))
    return low if least >= 0 else least * max(counts), high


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
