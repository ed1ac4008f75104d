"""Values from and to the numbers of other libraries."""

from __future__ import annotations

import functools
import numbers
import operator
from decimal import Decimal
from typing import Any

from flint import fmpq, fmpz

from exacthorizon.errors import InputError, quoted
from exacthorizon.numbers import operations
from exacthorizon.numbers.parser import parse
from exacthorizon.numbers.proving import accurate
from exacthorizon.numbers.terms import Term, Value, bottom_up


def to_value(given: Any) -> Value | None:
    """The value of a number from Python, NumPy, mpmath or sympy, or None for anything else."""
    if type(given) is fmpq:
        return given
    if type(given) is int or type(given) is fmpz:
        return fmpq(given)
    if isinstance(given, bool):
        return None
    if type(given).__module__.startswith("sympy."):
        return _from_sympy(given)
    if isinstance(given, numbers.Rational):
        return fmpq(int(given.numerator), int(given.denominator))
    if hasattr(given, "_mpf_"):
        return _from_mpmath(given)
    if isinstance(given, numbers.Real | Decimal):
        return _from_digits(given)
    return None


def _from_digits(given: object) -> Value:
    text = str(given)
    if text.lower().lstrip("+-").startswith(("inf", "nan", "snan")):
        raise InputError(f"{text} is not a finite number")
    return parse(text)


def _from_mpmath(given: Any) -> Value:
    negative, mantissa, exponent, _ = given._mpf_
    if not mantissa:
        return _from_digits(given)
    size = operations.multiply(fmpq(int(mantissa)), operations.power(fmpq(2), fmpq(int(exponent))))
    return operations.multiply(fmpq(-1 if negative else 1), size)


def _from_sympy(given: Any) -> Value:
    kind = type(given).__name__
    if getattr(given, "is_Rational", False):
        return fmpq(int(given.p), int(given.q))
    if kind == "Float":
        return _from_digits(given)
    if kind in ("Pi", "Exp1"):
        return operations.CONSTANTS["pi" if kind == "Pi" else "e"]
    joins = {"Add": operations.add, "Mul": operations.multiply, "Pow": operations.power}
    if kind in joins:
        return functools.reduce(joins[kind], map(_from_sympy, given.args))
    if kind in operations.FUNCTIONS and len(given.args) in operations.FUNCTIONS[kind][1]:
        return operations.FUNCTIONS[kind][0](*map(_from_sympy, given.args))
    raise InputError(f"the sympy value {quoted(given)} is not a real constant built from the supported functions")


def to_sympy(value: Value) -> Any:
    import sympy

    builders = {
        "+": operator.add,
        "-": operator.sub,
        "*": operator.mul,
        "/": operator.truediv,
        "^": operator.pow,
        "pi": lambda: sympy.pi,
        "kepler": sympy.Function("kepler"),
    }
    built: dict[Term, Any] = {}

    def known(part: Value) -> Any:
        return built[part] if type(part) is Term else sympy.Rational(int(part.p), int(part.q))

    if type(value) is Term:
        for term in bottom_up(value, built.__contains__):
            built[term] = (builders.get(term.op) or getattr(sympy, term.op))(*map(known, term.args))
    return known(value)


def to_mpmath(value: Value, digits: int | None) -> Any:
    import mpmath

    with mpmath.workdps(digits or mpmath.mp.dps):
        mantissa, exponent = accurate(value, mpmath.mp.prec + 20).mid().man_exp()
        return mpmath.mpf((int(mantissa), int(exponent)))
