"""Dynamic lot sizing (Wagner and Whitin, 1958), read one period at a time.

A node is (t, s): period t is about to start, and the latest order was placed in period s, both counted from 0. At a
period with demand, either a new order serves it or the latest one carries on. An order is named by the arc that
closes it, when its size is known. So the search reads no demand beyond the epoch that it has reached.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

from exacthorizon.display import Table, listed
from exacthorizon.errors import DataExhausted, InputError
from exacthorizon.models import inputs
from exacthorizon.models.inputs import Series
from exacthorizon.models.model import Model, needs_a_horizon
from exacthorizon.models.tails import Bounds, geometric_bounds
from exacthorizon.networks.discount import Discount
from exacthorizon.networks.network import Arc, Node, Plan
from exacthorizon.numbers import Exact, Number
from exacthorizon.numbers.exact import native, to_text

_NO_ORDER = -1


class LotSizing(Model):
    """Meet each period's `demand` at least cost. Each series is one number, or a list with one for each period.

    `setup_cost` (K_t) is paid for an order, `unit_cost` (c_t) for each unit in it, and `holding_cost` (h_t) for each
    unit left at the end of a period. An order covers at most `max_cover` periods. With `repeat`, the lists are one
    season that recurs for ever.

    >>> from exacthorizon import plans
    >>> shop = LotSizing(demand=[3, 2, 3, 2], setup_cost=2, holding_cost="0.2")
    >>> [shop.orders(plan) for plan in plans(shop)]
    [[5, 0, 5, 0], [10, 0, 0, 0]]
    """

    start = (0, _NO_ORDER)
    prunes_by_default = True
    # Off only to price a given plan, which need not be a good one.
    _prunes_covers = True

    def __init__(
        self,
        demand: Series,
        setup_cost: Series,
        holding_cost: Series,
        unit_cost: Series = 0,
        *,
        initial_stock: Number = 0,
        max_cover: int | None = None,
        repeat: bool = False,
        discount: Discount | None = None,
    ) -> None:
        super().__init__(discount)
        given = {"demand": demand, "setup_cost": setup_cost, "holding_cost": holding_cost, "unit_cost": unit_cost}
        self.initial_stock = inputs.number("initial_stock", initial_stock, "not negative")
        self.max_cover = None if max_cover is None else inputs.whole("max_cover", max_cover, 1)
        self._take({key: inputs.series(key, values, "not negative") for key, values in given.items()})
        self.repeat = inputs.switch("repeat", repeat) or not any(isinstance(one, list) for one in self._series.values())
        if self.repeat and not any(self._columns[0]):
            raise InputError("demand is 0 for ever, so there is nothing to decide")
        self._growth = native(1 / self.discount.at(1)) if self.discount else None
        # Worked out as periods are reached. `_needed[t]` is the demand before t that the opening stock leaves unmet.
        self._needed: list[Any] = [0]
        self._holding_before: list[Any] = [0]
        self._periods: list[tuple[Any, Any, Any, list[tuple[int, Any]]]] = []
        self._stock, self._idle_since = native(self.initial_stock), 0
        self._first_need: int | None = None
        self._carried: dict[int, list[Any]] = {}

    def _take(self, series: dict[str, Exact | list[Exact]]) -> None:
        self._length = inputs.common_length(series) or 1
        self._series = series
        self._columns = [
            [native(value) for value in values] if isinstance(values, list) else [native(values)] * self._length
            for values in series.values()
        ]

    def extend(
        self,
        demand: Series,
        setup_cost: Series | None = None,
        holding_cost: Series | None = None,
        unit_cost: Series | None = None,
    ) -> None:
        """Add later periods. A cost that was one number carries on. A `Search` that ran out of data can then go on."""
        if self.repeat:
            raise InputError("this problem repeats for ever, so there is no end to add periods to")
        more = {"demand": demand, "setup_cost": setup_cost, "holding_cost": holding_cost, "unit_cost": unit_cost}
        self._take(inputs.extended(self._series, more, "not negative"))

    def _reach(self, period: int) -> None:
        """Work out, for each period up to this one: its unmet demand, the cost of holding the opening stock, its own
        setup cost and price, and the cost of serving it by a new order in each period that could place one."""
        demands, setups, holdings, prices = self._columns
        for t in range(len(self._periods), period + 1):
            if t >= self._length and not self.repeat:
                raise DataExhausted(self._length)
            season = t % self._length
            need, fixed = demands[season], 0
            if self._stock:
                used = min(need, self._stock)
                need, self._stock = need - used, self._stock - used
                fixed = self._stock * holdings[season]
            self._needed.append(self._needed[-1] + need)
            self._holding_before.append(self._holding_before[-1] + holdings[season])
            orders = []
            if need:
                earliest = max(self._idle_since, t - self.max_cover + 1) if self.max_cover else self._idle_since
                for s in range(t, earliest - 1, -1):
                    setup = setups[s % self._length] * (1 if self._growth is None else self._growth ** (t - s))
                    orders.append((s, fixed + setup + need * self._price(t, s)))
                self._idle_since = t + 1
                self._first_need = t if self._first_need is None else self._first_need
            self._periods.append((need, fixed, (setups[season], prices[season]), orders))

    def _price(self, t: int, s: int) -> Any:
        """The cost, in money of period t, of a unit bought in period s and held until t."""
        season = s % self._length
        if self._growth is None:
            return self._columns[3][season] + self._holding_before[t] - self._holding_before[s]
        prices = self._carried.setdefault(season, [self._columns[3][season]])
        for period in range(s + len(prices) - 1, t):
            prices.append((prices[-1] + self._columns[2][period % self._length]) * self._growth)
        return prices[t - s]

    def _exact_moves(self, node: Node) -> tuple[Sequence[Node], Sequence[Any], Sequence[Any]]:
        t, s = node
        if t >= len(self._periods):
            self._reach(t)
        need, fixed, _, orders = self._periods[t]
        if not orders:
            return [(t + 1, s)], [t + 1], [fixed]
        heads, costs = [(t + 1, placed) for placed, _ in orders], [cost for _, cost in orders]
        may_carry_on = s != _NO_ORDER and (self.max_cover is None or t - s < self.max_cover)
        # Trying the halfway period keeps the longest cover near the economic one, and not near its square.
        if may_carry_on and not (self._prunes_covers and (self._pays(t, s, t) or self._pays(t - (t - s) // 2, s, t))):
            heads.append((t + 1, s))
            costs.append(fixed + need * self._price(t, s))
        return heads, [t + 1] * len(heads), costs

    def _pays(self, u: int, s: int, t: int) -> bool:
        """Whether a new order in period u beats order s on the needs of u to t alone. It gains more on later ones."""
        setup, fresh_price = self._periods[u][2]
        return bool((self._needed[t + 1] - self._needed[u]) * (self._price(u, s) - fresh_price) > setup)

    def _name(self, t: int, s: int) -> str | None:
        if s == _NO_ORDER:
            return None
        lead = 0
        while not self._periods[s + lead][3]:
            lead += 1
        return f"order {_spelled(self._needed[t] - self._needed[s])}" + (f" ({lead} early)" if lead else "")

    def arcs(self, node: Node) -> list[Arc]:
        heads, _, costs = self._exact_moves(node)
        return [self._named(node, head, cost) for head, cost in zip(heads, costs, strict=True)]

    def _named(self, node: Node, head: Node, cost: Any) -> Arc:
        return Arc(None if head[1] == node[1] else self._name(*node), head, Exact(cost))

    def _arc(self, node: Node, index: int) -> Arc:
        heads, _, costs = self._exact_moves(node)
        return self._named(node, heads[index], costs[index])

    def epoch(self, node: Node) -> int:
        return int(node[0])

    def _rank(self, node: Node) -> Any:
        return node[0]

    def _clock(self, node: Node) -> float:
        return float(node[0])

    def closing(self, node: Node) -> Arc | None:
        return None if node[1] == _NO_ORDER else Arc(self._name(*node), node, 0)

    def phase(self, node: Node) -> Hashable | None:
        if not self.repeat:
            return None
        t, s = node
        if self._first_need is None or s <= self._first_need:
            return ("early", t, s)
        return (t % self._length, t - s)

    def tail_bound(self, node: Node) -> Bounds | None:
        if not self.repeat:
            return None
        # No cost is negative, and ordering each period's demand in that period is always possible.
        demand, setup, holding, price = (Exact(max(column)) for column in self._columns)
        return geometric_bounds([setup + demand * price + self.initial_stock * holding], Exact(1), self.discount)

    def dominated(self, costs: Mapping[Node, Any]) -> Iterable[Node]:
        """An open order costs `cost + price * x` if it serves x more units. Drop those never cheapest for any x."""
        lines = [(self._price(*node), cost, node) for node, cost in costs.items()]
        if self.max_cover is None:
            return _never_lowest(lines)
        # An older order may expire first, so only a newer one is sure to be able to stand in.
        return [
            node
            for price, cost, node in lines
            if any(rival > node and lower < cost and cheaper <= price for cheaper, lower, rival in lines)
        ]

    def orders(self, plan: Plan) -> list[Exact]:
        """The quantity ordered in each period. An open-ended plan is shown up to its last order, whose size is open."""
        nodes = plan.nodes
        end = nodes[-1][0] if plan.closed else max(nodes[-1][1], 0)
        placed = sorted({s for _, s in nodes if 0 <= s < end})
        orders = [Exact(0)] * end
        for s, following in zip(placed, [*placed[1:], end], strict=False):
            orders[s] = Exact(self._needed[following] - self._needed[s])
        return orders

    def details(self, plan: Plan) -> dict[str, list[Exact]]:
        return {"orders": self.orders(plan)}

    def describe(self, plan: Plan) -> Table:
        return Table(("period", "order"), [(t, order) for t, order in enumerate(self.orders(plan), 1) if order])

    def summary(self, plan: Plan) -> str:
        return "orders " + listed([order.decimal(12) for order in self.orders(plan)], 120)

    def default_horizon(self) -> int:
        if self.repeat:
            raise needs_a_horizon("demand repeats for ever")
        return self._length

    def notes(self, finite: bool = False) -> list[str]:
        notes = super().notes(finite) if finite or self.repeat else []
        if self.max_cover is not None and any(price != self._columns[3][0] for price in self._columns[3]):
            notes.append(
                "With max_cover, only plans that order when earlier orders are used up are considered. "
                "Unit costs vary here, so a plan that tops up its stock while prices are low may cost less."
            )
        elif not all(self._columns[1]):
            notes.append(
                "A setup cost is 0, so an order can sometimes be split at no cost. "
                "Only plans that order when earlier orders are used up are considered; one of them is always optimal."
            )
        if not finite:
            notes.append("Period p starts at epoch p - 1, so a forecast horizon T uses the data of periods 1 to T + 1.")
        if not finite and not self.repeat:
            notes.append(
                "Settled orders are safe whatever demand comes later. Of later costs, all that is assumed is that "
                "they are again a setup cost, a unit cost and a holding cost, none of them negative."
                + " No discount is given, so this holds for every finite horizon beyond the one reached."
                * (not self.discount)
            )
        return notes

    def _meaning_of(self, forecast_horizon: Exact) -> str:
        return f"the data from period {forecast_horizon + 2} on do not matter"

    def _keys(self) -> dict[str, Any]:
        keys = {"model": "lot-sizing", **{key: inputs.written(values) for key, values in self._series.items()}}
        cover = {} if self.max_cover is None else {"max_cover": self.max_cover}
        return {**keys, "initial_stock": to_text(self.initial_stock), **cover, "repeat": self.repeat}


def _spelled(quantity: Any) -> str:
    if type(quantity) is int and quantity < 10**15:
        return str(quantity)
    number = Exact(quantity)
    return number.decimal() if number.is_rational() and Exact(number.decimal()) == number else str(number)


def _never_lowest(lines: list[tuple[Any, Any, Node]]) -> list[Node]:
    """The lines (slope, height, node) that lie strictly above the lower envelope for every x >= 0."""
    doomed: list[Node] = []
    hull: list[tuple[Any, Any, list[Node]]] = []
    for slope, height, node in sorted(lines):
        if hull and height > hull[-1][1]:
            doomed.append(node)
        elif hull and slope == hull[-1][0]:
            hull[-1][2].append(node)
        else:
            while len(hull) > 1:
                (flat, high, _), (middle, between, _) = hull[-2:]
                if (between - height) * (slope - flat) <= (high - height) * (slope - middle):
                    break
                doomed += hull.pop()[2]
            hull.append((slope, height, [node]))
    return doomed
