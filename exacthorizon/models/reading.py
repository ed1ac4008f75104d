"""Build a model from the keys of a problem file."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

from exacthorizon.errors import InputError, quoted, suggestion
from exacthorizon.models import inputs
from exacthorizon.models.capacity import Capacity, Knapsack, dixon_clapp
from exacthorizon.models.demand import CyclicDemand, Demand, ExponentialDemand, LinearDemand, TableDemand
from exacthorizon.models.graph import Graph
from exacthorizon.models.lot_sizing import LotSizing
from exacthorizon.models.model import Model
from exacthorizon.models.replacement import Replacement
from exacthorizon.networks.discount import Discount

FORMAT = 1
Keys = dict[str, Any]


def _table(given: Any, required: str, optional: str = "") -> Keys:
    """The keys of a table, once none is unknown or missing. Both lists of names are separated by spaces."""
    if not isinstance(given, Mapping):
        raise InputError(f"expected a table with the keys {', '.join((required or optional).split())}")
    known = [*required.split(), *optional.split()]
    for key in given:
        if key not in known:
            misplaced = "; a key after a [heading] belongs to it, so move this one to the top" * (key in _TOP_KEYS)
            raise InputError(f"unknown key {quoted(key)}; {suggestion(str(key), known)}{misplaced}")
    for key in required.split():
        if key not in given:
            raise InputError(f"the key {key!r} is missing")
    return dict(given)


def _entries(keys: Keys, noun: str, read: Callable[[Any, int], Any]) -> list[Any]:
    if not inputs.is_list(keys[noun]):
        raise InputError(f"{noun} must be a list: head each entry with [[{noun}]], in double brackets")
    entries = []
    for place, entry in enumerate(keys[noun], 1):
        with inputs.inside(f"{noun} {place}"):
            entries.append(read(entry, place))
    return entries


def _text(key: str, given: Any) -> str:
    if given is None or isinstance(given, Mapping | list | bool):
        raise InputError(f"{key} must be text in quotes, not {quoted(given)}")
    return str(given)


_DEMANDS: dict[str, tuple[Callable[..., Demand], str, str]] = {
    "linear": (LinearDemand, "slope", ""),
    "exponential": (ExponentialDemand, "scale growth", ""),
    "cyclic": (CyclicDemand, "slope amplitude period", ""),
    "table": (TableDemand, "values", "times beyond"),
}


def _variant(given: Any, key: str, known: Mapping[str, Any]) -> str:
    """Which of `known` a table says that it is."""
    if not isinstance(given, Mapping):
        raise InputError(f"expected a table with the key {key!r}")
    if key not in given:
        near = suggestion(key, map(str, given))
        hint = f"{near.replace('did you mean', 'is it misspelled as')} " if near.endswith("?") else ""
        raise InputError(f"the key {key!r} is missing; {hint}it must be one of {', '.join(known)}")
    return inputs.choice(key, given[key], known)


def _demand(given: Any) -> Demand:
    with inputs.inside("demand"):
        build, required, optional = _DEMANDS[_variant(given, "kind", _DEMANDS)]
        keys = _table(given, f"kind {required}", optional)
        del keys["kind"]
        return build(**keys)


def _facilities(keys: Keys, noun: str, size: str) -> list[Any]:
    with inputs.inside("dixon_clapp"):
        relation = _table(keys["dixon_clapp"], "gamma", "scale") if "dixon_clapp" in keys else None

    def read(given: Any, place: int) -> tuple[str, Any, Any]:
        entry = _table(given, size, "name cost") if relation else _table(given, f"{size} cost", "name")
        if relation and "cost" not in entry:
            entry["cost"] = dixon_clapp(inputs.number(size, entry[size], "positive"), **relation)
        return _text("name", entry.get("name", place)), entry[size], entry["cost"]

    return _entries(keys, noun, read)


def _capacity(discount: Discount, **keys: Any) -> Model:
    return Capacity(_facilities(keys, "facility", "capacity"), _demand(keys["demand"]), discount)


def _knapsack(discount: Discount, **keys: Any) -> Model:
    return Knapsack(_facilities(keys, "item", "size"), discount)


def _arc(given: Any, _: int) -> tuple[Any, ...]:
    entry = _table(given, "from to", "cost reward duration name")
    if ("cost" in entry) == ("reward" in entry):
        raise InputError("give exactly one of cost and reward")
    cost = entry["cost"] if "cost" in entry else -inputs.number("reward", entry["reward"])
    name = _text("name", entry["name"]) if "name" in entry else None
    return _text("from", entry["from"]), _text("to", entry["to"]), cost, entry.get("duration", 1), name


def _network(discount: Discount, **keys: Any) -> Model:
    return Graph(_entries(keys, "arc", _arc), _text("start", keys["start"]), keys.get("end", ()), discount)


_MODELS: dict[str, tuple[Callable[..., Model], str, str]] = {
    "capacity": (_capacity, "facility demand", "dixon_clapp"),
    "knapsack": (_knapsack, "item", "dixon_clapp"),
    "lot-sizing": (LotSizing, "demand setup_cost holding_cost", "unit_cost initial_stock max_cover repeat"),
    "replacement": (
        Replacement,
        "price max_age",
        "start_age revenue operating_cost salvage salvage_at_end by_year by_vintage beyond",
    ),
    "network": (_network, "start arc", "end"),
}
_TOP_KEYS = {"model", "start", "end", "price", "setup_cost", "holding_cost", "max_cover", "repeat", "max_age"}


def from_dict(problem: Mapping[str, Any]) -> Model:
    """The model that the keys of a problem file describe. Raises `InputError`, naming the key and the mend."""
    if isinstance(problem, Mapping) and problem.get("format", FORMAT) != FORMAT:
        raise InputError(
            f"format is {quoted(problem['format'])}, but this release reads {FORMAT}; upgrade exacthorizon"
        )
    build, required, optional = _MODELS[_variant(problem, "model", _MODELS)]
    keys = _table(problem, f"model {required}", f"{optional} discount title format")
    with inputs.inside("discount"):
        rates = _table(keys.pop("discount", {}), "", "rate factor interest")
        discount = Discount(**{key: inputs.number(key, value) for key, value in rates.items()})
    title = _text("title", keys.pop("title", ""))
    model = build(discount=discount, **{key: value for key, value in keys.items() if key not in ("model", "format")})
    model.title = title
    return model
