"""Check the values that a model is given, naming the key in every refusal."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, TypeAlias

from exacthorizon.errors import InputError, quoted, suggestion
from exacthorizon.numbers import Exact, Number
from exacthorizon.numbers.exact import native, to_text

Series: TypeAlias = Number | Iterable[Number]
Sign = Literal["positive", "not negative"] | None


@contextlib.contextmanager
def inside(place: str) -> Iterator[None]:
    """Put `place` in front of any refusal."""
    try:
        yield
    except InputError as error:
        raise error.within(place) from None


def keep_shipped(subclass: type, methods: Iterable[str], instead: str) -> None:
    """Refuse a user's subclass of a shipped class that changes what the shortcuts and proofs for that class assume."""
    for method in methods:
        if not getattr(subclass, method).__module__.startswith("exacthorizon."):
            raise InputError(
                f"{subclass.__name__} changes {method}, so what is proved of the shipped class may not hold for it; "
                f"derive it from {instead} instead"
            )


def number(key: str, given: Any, must_be: Sign = None) -> Exact:
    try:
        value = Exact(given)
    except InputError as error:
        raise error.within(key) from None
    if must_be and value.sign() < (must_be == "positive"):
        raise InputError(f"{key} must be {'positive' if must_be == 'positive' else 'zero or more'}, not {value!r}")
    return value


def whole(key: str, given: Any, least: int) -> int:
    value = number(key, given).simplified()
    if type(count := native(value)) is not int or count < least:
        raise InputError(f"{key} must be a whole number from {least} up, not {value!r}")
    return count


def switch(key: str, given: Any) -> bool:
    if not isinstance(given, bool):
        raise InputError(f"{key} must be true or false, without quotes, not {quoted(given)}")
    return given


def choice(key: str, given: Any, known: Iterable[str]) -> str:
    word = str(given).strip().lower().replace("_", "-").replace(" ", "-")
    if word not in known:
        raise InputError(f"{key} cannot be {quoted(given)}; {suggestion(word, known)}")
    return word


def is_list(given: Any) -> bool:
    return isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)


def numbers(key: str, given: Any, must_be: Sign = None) -> list[Exact]:
    if not is_list(given):
        raise InputError(f"{key} must be a list of numbers, not {quoted(given)}")
    values = [number(f"{key}, entry {place}", entry, must_be) for place, entry in enumerate(given, 1)]
    if not values:
        raise InputError(f"{key} is empty; give at least one number")
    return values


def series(key: str, given: Any, must_be: Sign = None) -> Exact | list[Exact]:
    """One number for all periods, or a list with one for each."""
    return numbers(key, given, must_be) if is_list(given) else number(key, given, must_be)


def written(values: Exact | Sequence[Exact]) -> Any:
    return to_text(values) if isinstance(values, Exact) else [to_text(value) for value in values]


def common_length(named: Mapping[str, Any]) -> int | None:
    """The length that all the lists among the values share, or None if there is no list."""
    lengths = {key: len(values) for key, values in named.items() if isinstance(values, list)}
    if len(set(lengths.values())) > 1:
        found = ", ".join(f"{key} has {length}" for key, length in lengths.items())
        raise InputError(f"the lists must be equally long, but {found}; give one number where nothing changes")
    return next(iter(lengths.values()), None)


def extended(named: Mapping[str, Any], more: Mapping[str, Any], must_be: Sign) -> dict[str, Exact | list[Exact]]:
    """Each series with its new values added. A single number carries on unless new values are given for it."""
    added = {key: series(key, values, must_be) for key, values in more.items() if values is not None}
    before, count = common_length(named) or 0, common_length(added) or 1
    result = dict(named)
    for key, old in named.items():
        if key in added:
            new = added[key]
            result[key] = (old if isinstance(old, list) else [old] * before) + (
                new if isinstance(new, list) else [new] * count
            )
        elif isinstance(old, list):
            raise InputError(f"{key} changes over time, so it needs new values too")
    return result
