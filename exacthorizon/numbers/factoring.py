"""Split integers into factors, as far as that is quick."""

from __future__ import annotations

import functools
import math
from collections.abc import Iterable

from flint import fmpz

from exacthorizon.numbers.polynomials import TooHard

_FULLY_FACTORED_BITS = 80
_MOST_BITS = 1 << 16


def _root(number: int) -> tuple[int, int]:
    """The least base of which `number` is a power, and that power."""
    base, power, degree = fmpz(number), 1, 2
    while base.is_perfect_power():
        while (root := base.root(degree)) ** degree != base:
            degree += 1
        base, power = root, power * degree
    return int(base), power


@functools.lru_cache(maxsize=4096)
def factors(number: int) -> tuple[tuple[int, int], ...]:
    """Bases and exponents whose product is `number`. A large base may be composite."""
    if number.bit_length() > _MOST_BITS:
        raise TooHard
    if number.bit_length() <= _FULLY_FACTORED_BITS:
        return tuple((int(prime), int(count)) for prime, count in fmpz(number).factor())
    found = []
    for prime in range(2, 1000):
        number, count = divide_out(number, prime)
        if count:
            found.append((prime, count))
    if number.bit_length() <= _FULLY_FACTORED_BITS:
        return (*found, *factors(number))
    return (*found, _root(number))


def divide_out(number: int, base: int) -> tuple[int, int]:
    count = 0
    while number % base == 0:
        number, count = number // base, count + 1
    return number, count


def coprime_bases(numbers: Iterable[int]) -> set[int]:
    """Pairwise coprime integers, none a perfect power, of which each of `numbers` is a product."""
    bases: set[int] = set()
    waiting = list(numbers)
    while waiting:
        number = waiting.pop()
        if number == 1 or number in bases:
            continue
        rival = next((base for base in bases if math.gcd(base, number) > 1), None)
        if rival is None:
            bases.add(_root(number)[0])
        else:
            shared = math.gcd(rival, number)
            bases.remove(rival)
            waiting += [shared, rival // shared, number // shared]
    return bases
