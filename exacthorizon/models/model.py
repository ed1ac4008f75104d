"""What the shipped models have in common: each can be written to a problem file."""

from __future__ import annotations

from typing import Any

from exacthorizon.errors import InputError
from exacthorizon.models import inputs
from exacthorizon.networks.discount import Discount, checked_discount
from exacthorizon.networks.network import Network
from exacthorizon.numbers.exact import to_text


class Model(Network):
    """A network that a problem file can hold."""

    title: str = ""
    _phase_is_proved = True

    def __init__(self, discount: Discount | None) -> None:
        self.discount = checked_discount(discount)

    def __init_subclass__(cls) -> None:
        inputs.keep_shipped(cls, ("arcs", "epoch"), "Network")

    def to_dict(self) -> dict[str, Any]:
        """The keys of its problem file, with every number exact."""
        keys = self._keys()
        if self.title:
            keys = {"title": self.title, **keys}
        if self.discount._given:
            keys["discount"] = {key: to_text(value) for key, value in self.discount._given.items()}
        return keys

    def _keys(self) -> dict[str, Any]:
        raise NotImplementedError

    def __repr__(self) -> str:
        return f"<{type(self).__name__}{f' {self.title!r}' if self.title else ''}, {self.discount!r}>"


def needs_a_horizon(why: str) -> InputError:
    return InputError(f"{why}, so finite plans need a horizon: give --horizon T (horizon=T in Python)")
