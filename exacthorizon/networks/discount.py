"""How a later cost is weighed against a present one."""

from __future__ import annotations

from exacthorizon.errors import InputError
from exacthorizon.numbers import Exact, Number, exp, log


class Discount:
    """Give one of `rate` (weight e^(-rate t)), `factor` (factor^t) and `interest` ((1 + interest)^-t).

    With none of them nothing is discounted, and the object is false.

    >>> Discount(interest="25%").at(2)
    0.64
    """

    def __init__(
        self, *, rate: Number | None = None, factor: Number | None = None, interest: Number | None = None
    ) -> None:
        choices = {"rate": rate, "factor": factor, "interest": interest}
        self._given = {key: Exact(value) for key, value in choices.items() if value is not None}
        if len(self._given) > 1:
            raise InputError(f"give only one of rate, factor and interest, not {' and '.join(self._given)}")
        self._factor: Exact | None = None
        self.rate = Exact(0)
        """The continuous rate r, however the discount was given."""
        for key, value in self._given.items():
            if key == "factor" and not 0 < value <= 1:
                raise InputError(f"factor must be above 0 and at most 1, not {value}")
            if value < 0:
                raise InputError(f"{key} must not be negative, but is {value}")
            if key != "rate":
                self._factor = value if key == "factor" else 1 / (1 + value)
            self.rate = value if self._factor is None else -log(self._factor)

    def at(self, time: Number) -> Exact:
        """The present value of one unit paid after `time`."""
        return exp(-self.rate * Exact(time)) if self._factor is None else self._factor ** Exact(time)

    def __bool__(self) -> bool:
        return bool(self.rate)

    def __repr__(self) -> str:
        return f"Discount({', '.join(f'{key}={str(value)!r}' for key, value in self._given.items())})"


def checked_discount(given: object) -> Discount:
    if not isinstance(given, Discount | None):
        raise InputError('discount must be a Discount, such as Discount(rate="10%") or Discount(factor="0.9")')
    return Discount() if given is None else given
