"""Equipment replacement, with or without technological change. A node is (year, age), both counted from 0."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from exacthorizon.display import Table, listed
from exacthorizon.errors import DataExhausted, InputError, quoted, suggestion
from exacthorizon.models import inputs
from exacthorizon.models.inputs import Series
from exacthorizon.models.model import Model, needs_a_horizon
from exacthorizon.models.tails import Bounds, geometric_bounds
from exacthorizon.networks.discount import Discount
from exacthorizon.networks.network import Arc, Node, Plan
from exacthorizon.numbers import Exact

_BY_AGE = ("revenue", "operating_cost", "salvage")
_MOST_AGE = 10_000


class Replacement(Model):
    """At the start of each year, `keep` the machine or `replace` it: sell it, and run a new one that year.

    `revenue`, `operating_cost` and `salvage` go by age from 0. At `max_age` the machine must be replaced. `price` is
    one number, or a list by year. `by_year` and `by_vintage` map any of the three names to a list of multipliers, by
    calendar year and by year of purchase. `beyond` says what follows such lists: "stop" (nothing is known), "hold"
    (the last year goes on) or "repeat". With `salvage_at_end`, the machine is sold when a finite horizon ends.

    >>> from exacthorizon import plans
    >>> van = Replacement(price=10, operating_cost=[1, 3, 8], salvage=[0, 6, 4, 1], max_age=3, start_age=1)
    >>> plans(van, horizon=3).plans
    (Plan(keep, replace, keep), Plan(replace, replace, keep))
    """

    def __init__(
        self,
        price: Series,
        *,
        max_age: int,
        operating_cost: Series = 0,
        revenue: Series = 0,
        salvage: Series = 0,
        start_age: int = 0,
        salvage_at_end: bool = False,
        by_year: Mapping[str, Series] | None = None,
        by_vintage: Mapping[str, Series] | None = None,
        beyond: str = "stop",
        discount: Discount | None = None,
    ) -> None:
        super().__init__(discount)
        self.max_age, age = inputs.whole("max_age", max_age, 1), inputs.whole("start_age", start_age, 0)
        if not age <= self.max_age <= _MOST_AGE:
            raise InputError(f"max_age must lie between start_age, {age}, and {_MOST_AGE}, but is {self.max_age}")
        self.start = (0, age)
        self.salvage_at_end = inputs.switch("salvage_at_end", salvage_at_end)
        self.beyond = inputs.choice("beyond", beyond, ("stop", "hold", "repeat"))
        given = zip(_BY_AGE, (revenue, operating_cost, salvage), strict=True)
        self._by_age = {key: inputs.series(key, values) for key, values in given}
        for key, values in self._by_age.items():
            oldest = self.max_age - (key != "salvage")
            if isinstance(values, list) and len(values) <= oldest:
                raise InputError(f"{key} needs a value for each age from 0 to {oldest}, but has only {len(values)}")
        dated = _dated(price, by_year, by_vintage)
        self._dated = {key: inputs.series(key, values) for key, values in dated.items()}
        self._years = inputs.common_length(self._dated)

    def extend(
        self,
        price: Series | None = None,
        *,
        by_year: Mapping[str, Series] | None = None,
        by_vintage: Mapping[str, Series] | None = None,
    ) -> None:
        """Add later years to the lists that go by year. A `Search` that ran out of data can then go on."""
        if self._years is None or self.beyond != "stop":
            raise InputError('only a forecast with lists by year and beyond = "stop" can take more years')
        more = _dated(price, by_year, by_vintage)
        self._dated = inputs.extended(dict.fromkeys(more, Exact(1)) | self._dated, more, None)
        self._years = inputs.common_length(self._dated)

    def _in_year(self, key: str, year: int) -> Exact:
        values = self._dated.get(key, Exact(1))
        if year < 0:
            return Exact(1)
        if isinstance(values, Exact):
            return values
        return values[year % len(values) if self.beyond == "repeat" else min(year, len(values) - 1)]

    def _amount(self, key: str, year: int, age: int) -> Exact:
        values = self._by_age[key]
        amount = values if isinstance(values, Exact) else values[age]
        return amount * self._in_year(f"by_year.{key}", year) * self._in_year(f"by_vintage.{key}", year - age)

    def _running(self, year: int, age: int) -> Exact:
        return self._amount("operating_cost", year, age) - self._amount("revenue", year, age)

    def arcs(self, node: Node) -> list[Arc]:
        year, age = node
        if self.beyond == "stop" and self._years is not None and year >= self._years:
            raise DataExhausted(self._years)
        trade = self._in_year("price", year) - self._amount("salvage", year, age)
        keep = [Arc("keep", (year + 1, age + 1), self._running(year, age))] if age < self.max_age else []
        return [*keep, Arc("replace", (year + 1, 1), trade + self._running(year, 0))]

    def epoch(self, node: Node) -> int:
        return int(node[0])

    def closing(self, node: Node) -> Arc | None:
        return Arc(None, node, -self._amount("salvage", *node)) if self.salvage_at_end else None

    def phase(self, node: Node) -> Hashable | None:
        year, age = node
        if self._years is not None and self.beyond == "stop":
            return None
        # The machine in hand must have been bought after the one-off years.
        settled_from = self._years - 1 if self._years and self.beyond == "hold" else 0
        if year - age * (len(self._dated) > 1) < settled_from:
            return ("early", year, age)
        return (year % self._years if self._years and self.beyond == "repeat" else 0, age)

    def tail_bound(self, node: Node) -> Bounds | None:
        if self._years is not None and self.beyond == "stop":
            return None

        def largest(values: Exact | list[Exact]) -> Exact:
            return abs(values) if isinstance(values, Exact) else max(map(abs, values))

        most = largest(self._dated["price"])
        for key, values in self._by_age.items():
            year, vintage = (largest(self._dated.get(f"{by}.{key}", Exact(1))) for by in ("by_year", "by_vintage"))
            most += largest(values) * year * max(vintage, Exact(1))
        return geometric_bounds([-most, most], Exact(1), self.discount)

    def default_horizon(self) -> int:
        if self._years is None or self.beyond != "stop":
            raise needs_a_horizon("replacement goes on for ever")
        return self._years

    def describe(self, plan: Plan) -> Table:
        rows = [(year + 1, age, arc.name) for (year, age), arc in plan.steps() if arc.name]
        return Table(("year", "age", "decision"), rows)

    def summary(self, plan: Plan) -> str:
        years = [str(year) for year in self.details(plan)["replacement_years"]]
        return f"replace at the start of year{'s' * (len(years) > 1)} {listed(years, 60)}" if years else "never replace"

    def details(self, plan: Plan) -> dict[str, list[Exact]]:
        return {"replacement_years": [Exact(n) for n, name in enumerate(plan.decisions, 1) if name == "replace"]}

    def _meaning_of(self, forecast_horizon: Exact) -> str:
        return f"prices and costs from year {forecast_horizon + 2} on do not matter"

    def _keys(self) -> dict[str, Any]:
        keys: dict[str, Any] = {"model": "replacement", "start_age": self.start[1], "max_age": self.max_age}
        keys |= {"salvage_at_end": self.salvage_at_end, "beyond": self.beyond}
        for path, values in (self._by_age | self._dated).items():
            table, _, key = path.rpartition(".")
            (keys.setdefault(table, {}) if table else keys)[key] = inputs.written(values)
        return keys


def _dated(price: Any, by_year: Any, by_vintage: Any) -> dict[str, Any]:
    dated = {"price": price}
    for table, multipliers in (("by_year", by_year), ("by_vintage", by_vintage)):
        if not isinstance(multipliers, Mapping | None):
            raise InputError(f"{table} must be a table of lists, such as operating_cost = [1, 0.95, 0.9]")
        for key, values in (multipliers or {}).items():
            if key not in _BY_AGE:
                raise InputError(f"{table}: unknown key {quoted(key)}; {suggestion(key, _BY_AGE)}")
            dated[f"{table}.{key}"] = values
    return dated
