"""Sums of a few given sizes, held so that they add, hash and compare quickly and exactly."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

from flint import arb, fmpq

from exacthorizon.numbers.exact import Exact, wrap
from exacthorizon.numbers.polynomials import UNIT, Atom, Monomial, Polynomial, to_value
from exacthorizon.numbers.proving import as_rational, normal_form
from exacthorizon.numbers.terms import ONE, enclose

_GUARD_BITS = 96
# No run can add up this many sizes.
_MOST_STEPS = 1 << 64


class Lattice:
    """All sums of `sizes`. A sum is an int when the sizes are rational, and a `Point` otherwise."""

    def __init__(self, sizes: Sequence[Exact]) -> None:
        forms = [_form(size, place) for place, size in enumerate(sizes)]
        axes: dict[Monomial, Exact] = {UNIT: Exact(1)}
        for size, form in zip(sizes, forms, strict=True):
            for axis in form.keys() - axes.keys():
                axes[axis] = size if _is_opaque(axis) else wrap(to_value({axis: ONE}))
        self.denominator = math.lcm(*(int(share.q) for form in forms for share in form.values()))
        self.is_rational = len(axes) == 1
        self.axes = list(axes.values())
        rows = [tuple(int((form.get(axis, ONE - 1) * self.denominator).p) for axis in axes) for form in forms]
        self.zero: Any = 0
        self.steps: list[Any] = [row[0] for row in rows]
        if not self.is_rational:
            scale = 2**_GUARD_BITS / min(sizes)
            self._unit = 1 / scale
            # A power of two would make the hashes of packed coordinates collide.
            self._radix = 3 ** (_MOST_STEPS * max(abs(count) for row in rows for count in row)).bit_length()
            self.zero = Point(self, 0, 0, 0)
            self.steps = [
                Point(self, sum(count * self._radix**n for n, count in enumerate(row)), math.floor(size * scale), 1)
                for row, size in zip(rows, sizes, strict=True)
            ]

    def value(self, point: Any) -> Exact:
        if self.is_rational:
            return wrap(fmpq(point, self.denominator))
        total, rest, half = Exact(0), point.coordinates, self._radix // 2
        for axis in self.axes:
            rest, digit = divmod(rest + half, self._radix)
            if count := digit - half:
                total += fmpq(count, self.denominator) * axis
        return total

    def ball(self, point: Any) -> arb:
        """A quick enclosure of `value(point)`."""
        if self.is_rational:
            return arb(point) / self.denominator
        return arb(point.floor, point.count) * enclose(self._unit._value, _GUARD_BITS)


def _form(size: Exact, place: int) -> Polynomial:
    if (rational := as_rational(size._value)) is not None:
        return {UNIT: rational}
    return normal_form(size._value) or {frozenset([(Atom("size", place), ONE)]): ONE}


def _is_opaque(axis: Monomial) -> bool:
    return any(atom.kind == "size" for atom, _ in axis)


class Point:
    """A sum of sizes that are not all rational.

    Its value, suitably scaled, lies between `floor` and `floor + count`: each size added was rounded down by under 1.
    `coordinates` packs the multiple of each axis into one integer, as signed digits, to save memory.
    """

    __slots__ = ("coordinates", "count", "floor", "lattice")

    def __init__(self, lattice: Lattice, coordinates: int, floor: int, count: int) -> None:
        self.lattice, self.coordinates, self.floor, self.count = lattice, coordinates, floor, count

    def __add__(self, other: Point) -> Point:
        coordinates = self.coordinates + other.coordinates
        return Point(self.lattice, coordinates, self.floor + other.floor, self.count + other.count)

    def __hash__(self) -> int:
        return hash(self.coordinates)

    def _close_call(self, other: Point) -> int:
        if self.coordinates == other.coordinates:
            return 0
        return (self.lattice.value(self) - self.lattice.value(other)).sign()

    def __eq__(self, other: object) -> bool:
        if type(other) is not Point:
            return NotImplemented
        return abs(self.floor - other.floor) <= self.count + other.count and self._close_call(other) == 0

    def __lt__(self, other: object) -> bool:
        if type(other) is not Point:
            return NotImplemented
        if self.floor + self.count < other.floor:
            return True
        return self.floor <= other.floor + other.count and self._close_call(other) < 0

    def __repr__(self) -> str:
        return str(self.lattice.value(self))
