"""Strategies as sequences of decision indices: lexico order, and the metric rho."""

from __future__ import annotations

import functools
import math
import operator
from collections.abc import Iterable
from dataclasses import dataclass

from exacthorizon.errors import InputError, quoted
from exacthorizon.numbers import Exact, Number


@functools.total_ordering
@dataclass(frozen=True, init=False, repr=False)
class Strategy:
    """`prefix`, then `cycle` for ever. Without a cycle it is a finite prefix, and is never padded.

    `<` is lexico order. It raises `InputError` where a finite prefix ends before the two differ.

    >>> Strategy([1, 0], cycle=[0, 0])
    (1, 0, 0, 0, ...)
    >>> Strategy([0], cycle=[2]) < Strategy([1])
    True
    """

    prefix: tuple[int, ...]
    cycle: tuple[int, ...]

    def __init__(self, prefix: Iterable[int] = (), cycle: Iterable[int] = ()) -> None:
        try:
            head, loop = tuple(map(operator.index, prefix)), tuple(map(operator.index, cycle))
        except TypeError:
            raise InputError("a strategy takes lists of decision indices, as in Strategy([1, 0], cycle=[0])") from None
        if min((*head, *loop), default=0) < 0:
            raise InputError("a decision index cannot be negative")
        # The shortest spelling makes equal sequences equal objects.
        periods = (n for n in range(1, len(loop) + 1) if len(loop) % n == 0 and loop[n:] == loop[: len(loop) - n])
        loop = loop[: next(periods, 0)]
        while loop and head and head[-1] == loop[-1]:
            head, loop = head[:-1], (loop[-1], *loop[:-1])
        object.__setattr__(self, "prefix", head)
        object.__setattr__(self, "cycle", loop)

    def first(self, count: int) -> tuple[int, ...]:
        """The first `count` decisions, or all of a shorter finite prefix."""
        repeats = -((len(self.prefix) - count) // len(self.cycle)) if self.cycle else 0
        return (self.prefix + self.cycle * repeats)[:count]

    def __lt__(self, other: Strategy) -> bool:
        if not isinstance(other, Strategy):
            return NotImplemented
        enough = max(len(self.prefix), len(other.prefix)) + len(self.cycle) + len(other.cycle)
        for mine, theirs in zip(self.first(enough), other.first(enough), strict=False):
            if mine != theirs:
                return mine < theirs
        if self != other:
            raise InputError(f"{self} and {other} agree as far as both go, so their order depends on what follows")
        return False

    def __repr__(self) -> str:
        shown = self.prefix + self.cycle * (3 if len(self.cycle) == 1 else 2)
        return f"({', '.join([*map(str, shown), *['...'] * bool(self.cycle)])})"


def weighted_sum(digits: Strategy, beta: Exact) -> Exact:
    """The sum of beta^n times the nth digit, in closed form."""
    if not 0 < beta < 1:
        raise InputError(f"beta must lie strictly between 0 and 1, not {beta}")

    def finite(part: tuple[int, ...]) -> Exact:
        return functools.reduce(lambda total, digit: beta * (digit + total), reversed(part), Exact(0))

    return finite(digits.prefix) + beta ** len(digits.prefix) * finite(digits.cycle) / (1 - beta ** len(digits.cycle))


def checked_strategy(given: object) -> Strategy:
    if not isinstance(given, Strategy):
        mend = "use its .strategy" if hasattr(given, "strategy") else "write one as Strategy([1, 0], cycle=[0])"
        raise InputError(f"expected a Strategy, not {quoted(given)}; {mend}")
    return given


def require_infinite(strategy: Strategy) -> None:
    if not checked_strategy(strategy).cycle:
        raise InputError(f"{strategy} is only a prefix; give it a cycle, as in Strategy([1], cycle=[0])")


def rho(first: Strategy, second: Strategy, beta: Number) -> Exact:
    """The report's metric: the sum over n >= 1 of beta^n |first_n - second_n|.

    The report takes beta < 1/(M + 1). Any beta in (0, 1) is accepted, to show what goes wrong otherwise.

    >>> rho(Strategy(cycle=[0]), Strategy(cycle=[1]), "1/3")
    0.5

    Raises `InputError` for a finite prefix.
    """
    require_infinite(first)
    require_infinite(second)
    start = max(len(first.prefix), len(second.prefix))
    length = start + math.lcm(len(first.cycle), len(second.cycle))
    gaps = [abs(a - b) for a, b in zip(first.first(length), second.first(length), strict=True)]
    return weighted_sum(Strategy(gaps[:start], gaps[start:]), Exact(beta))
