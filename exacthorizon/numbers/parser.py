"""Read a number or an expression from text. The text is never executed."""

from __future__ import annotations

import re
from collections.abc import Callable

from flint import arb, fmpq, fmpz

from exacthorizon.errors import InputError, Undecided, quoted, suggestion
from exacthorizon.numbers import operations
from exacthorizon.numbers.terms import ZERO, Term, Value, enclose

MOST_CHARACTERS = 10_000
MOST_TOKENS = 1_000
MOST_DEPTH = 50
MOST_ZETAS = 20
MOST_EXPONENT = 10_000
_MOST_RATIONAL_BITS = 1 << 17

_NUMBER = re.compile(r"(?=\.?[0-9])([0-9]*)\.?([0-9]*)(?:[eE]([-+]?[0-9]+))?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|[A-Za-z_][A-Za-z_0-9]*|\*\*|\S")
_TYPOGRAPHY = str.maketrans({"−": "-", "×": "*", "·": "*", "÷": "/", "π": "pi"})
_BINARY = {"+": operations.add, "-": operations.subtract, "*": operations.multiply, "/": operations.divide}
_LARGEST, _SMALLEST = arb(10) ** (MOST_EXPONENT + 1), arb(10) ** -(MOST_EXPONENT + 1)
_OUT_OF_RANGE = f"its magnitude, or that of a part, is outside the limits 1e-{MOST_EXPONENT} to 1e{MOST_EXPONENT}"


def parse(text: str) -> Value:
    """The value of `text`. Raises `InputError`, which names the cause."""
    try:
        if len(text) > MOST_CHARACTERS:
            raise ValueError(f"it is longer than the limit of {MOST_CHARACTERS} characters")
        if plain := _NUMBER.fullmatch(text):
            return _literal(plain)
        return _Reader(text).whole()
    except (ValueError, ZeroDivisionError, Undecided) as error:
        raise InputError(f"cannot read {quoted(text)} as a number: {error}") from None


def _literal(match: re.Match[str]) -> fmpq:
    whole, fraction, exponent = match.groups("0")
    if len(exponent) > 9 or abs(int(exponent)) > MOST_EXPONENT:
        raise ValueError(_OUT_OF_RANGE)
    return fmpq(fmpz(whole + fraction)) * fmpq(10) ** (int(exponent) - len(fraction))


def _within_limits(value: Value) -> Value:
    if type(value) is not Term and value.height_bits() > _MOST_RATIONAL_BITS:
        raise ValueError(f"a fraction in it is longer than the limit of {_MOST_RATIONAL_BITS} bits")
    for bits in (64, 2048, 1 << 16):
        size = abs(enclose(value, bits))
        if size < _LARGEST and not (size > 0 and size < _SMALLEST):
            return value
        if size >= _LARGEST or size < _SMALLEST or (bits > 64 and _has_zeta(value)):
            break
    raise ValueError(_OUT_OF_RANGE)


def _has_zeta(value: Value) -> bool:
    """Zeta is too slow to enclose at the highest precision."""
    return type(value) is Term and (value.op == "zeta" or any(map(_has_zeta, value.args)))


class _Reader:
    """Recursive descent, with the usual precedence: -2^2 is -4, and 2^3^2 is 2^9."""

    def __init__(self, text: str) -> None:
        tokens = [match.group() for match in _TOKEN.finditer(text.translate(_TYPOGRAPHY))]
        if len(tokens) > MOST_TOKENS:
            raise ValueError(f"it is longer than the limit of {MOST_TOKENS} numbers, names and signs")
        if tokens.count("zeta") > MOST_ZETAS:
            raise ValueError(f"it calls zeta more often than the limit of {MOST_ZETAS}")
        self.tokens = ["", *reversed(tokens)]
        self.depth = 0

    def _take(self, *wanted: str) -> str | None:
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def _unexpected(self, wanted: str) -> ValueError:
        found = self.tokens[-1]
        hint = "; write decimals with a point, and no thousands marks" if found == "," else ""
        return ValueError(f"expected {wanted} but found {quoted(found) if found else 'the end'}{hint}")

    def whole(self) -> Value:
        value = self._sum()
        if self.tokens[-1]:
            raise self._unexpected("one of + - * / ^")
        return value

    def _chain(self, operand: Callable[[], Value], *signs: str) -> Value:
        value = operand()
        while sign := self._take(*signs):
            value = _within_limits(_BINARY[sign](value, operand()))
        return value

    def _sum(self) -> Value:
        return self._chain(lambda: self._chain(self._signed, "*", "/"), "+", "-")

    def _signed(self) -> Value:
        self.depth += 1
        if self.depth > MOST_DEPTH:
            raise ValueError(f"it is nested deeper than the limit of {MOST_DEPTH}")
        if sign := self._take("+", "-"):
            value = _BINARY[sign](ZERO, self._signed())
        else:
            value = self._operand()
            if self._take("%"):
                value = operations.divide(value, fmpq(100))
            if self._take("^", "**"):
                value = operations.power(value, self._signed())
        self.depth -= 1
        return _within_limits(value)

    def _arguments(self) -> list[Value]:
        values = [self._sum()]
        while self._take(","):
            values.append(self._sum())
        self._close()
        return values

    def _close(self) -> None:
        if not self._take(")"):
            raise self._unexpected("a closing bracket")

    def _operand(self) -> Value:
        token = self.tokens[-1]
        if self._take("("):
            value = self._sum()
            self._close()
            return value
        if number := _NUMBER.fullmatch(token):
            self.tokens.pop()
            return _literal(number)
        if not token.isidentifier():
            raise self._unexpected("a number")
        self.tokens.pop()
        if token in operations.CONSTANTS:
            return operations.CONSTANTS[token]
        if token not in operations.FUNCTIONS:
            known = [*operations.CONSTANTS, *operations.FUNCTIONS]
            raise ValueError(f"unknown name {quoted(token)}; {suggestion('log' if token == 'ln' else token, known)}")
        if not self._take("("):
            raise self._unexpected(f"a bracket after {token}")
        function, counts = operations.FUNCTIONS[token]
        values = self._arguments()
        if len(values) not in counts:
            raise ValueError(f"{token} takes {' or '.join(map(str, counts))} argument(s), not {len(values)}")
        return function(*values)
