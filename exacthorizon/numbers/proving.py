"""Decide the sign of a number: enclosures prove that it is not zero, and algebra proves that it is."""

from __future__ import annotations

from flint import arb, fmpq

from exacthorizon.errors import Undecided
from exacthorizon.numbers.forms import Normaliser
from exacthorizon.numbers.notation import spell
from exacthorizon.numbers.polynomials import Polynomial, TooHard, as_constant, to_value
from exacthorizon.numbers.terms import ZERO, Term, Value, ball_sign, enclose, refined_sign

MOST_BITS = 1 << 13
# Where the normal form is known to decide equality, a nonzero form must separate from zero in the end.
_MOST_BITS_WHEN_DECIDABLE = 1 << 20
_PROOF_BUDGET = 60_000
_TIDYING_BUDGET = 5_000
_QUICK_BUDGET = 500


def normal_form(value: Value, budget: int = _PROOF_BUDGET) -> Polynomial | None:
    try:
        return Normaliser(budget).form(value)
    except TooHard:
        return None


def _rational(form: Polynomial, budget: int) -> fmpq | None:
    try:
        return Normaliser(budget).rational(form)
    except TooHard:
        return None


def as_rational(value: Value) -> fmpq | None:
    """The rational that `value` provably equals, if any."""
    if type(value) is not Term:
        return value
    form = normal_form(value, _TIDYING_BUDGET)
    return None if form is None else _rational(form, _TIDYING_BUDGET)


def tidied(value: Value) -> Value:
    """The same number in normal form, where that can be found quickly."""
    if (rational := as_rational(value)) is not None:
        return rational
    form = normal_form(value, _TIDYING_BUDGET)
    return value if form is None or len(form) > 100 else to_value(form)


def _is_decidable(form: Polynomial) -> bool:
    atoms = {atom for monomial in form for atom, _ in monomial}
    return all(atom.kind == "integer" or (atom.kind == "exp" and not atom.of) for atom in atoms) or all(
        atom.kind == "log" and atom.of.kind == "integer" for atom in atoms
    )


def _sign(value: Term) -> int | None:
    form = normal_form(value, _QUICK_BUDGET)
    if form is None:
        # Heavy algebra is slower than more digits, so those come first.
        if (found := refined_sign(value, 256, 1024)) is not None:
            return found
        form = normal_form(value)
    if form is None:
        return refined_sign(value, 2048, MOST_BITS)
    if (rational := as_constant(form)) is not None:
        return int(rational > 0) - int(rational < 0)
    # What cancels in the normal form no longer blurs the enclosure.
    simple = to_value(form)
    if (found := refined_sign(simple, 128, 1024)) is not None:
        return found
    if (rational := _rational(form, _PROOF_BUDGET)) is not None:
        return int(rational > 0) - int(rational < 0)
    return refined_sign(simple, 2048, _MOST_BITS_WHEN_DECIDABLE if _is_decidable(form) else MOST_BITS)


def compare(left: Value, right: Value = ZERO) -> int:
    """-1, 0 or 1 as `left` is proved less than, equal to or greater than `right`. Raises `Undecided` otherwise."""
    if type(left) is not Term and type(right) is not Term:
        return 0 if left == right else -1 if left < right else 1
    if left is right:
        return 0
    gap = Term("-", left, right)
    found = ball_sign(gap.ball)
    if found is None:
        found = _sign(gap)
    if found is None:
        raise Undecided(_name(left), _name(right), MOST_BITS)
    return found


def _name(value: Value) -> str:
    return spell(value, 200) or enclose(value, 128).str(25)


def accurate(value: Value, bits: int) -> arb:
    """An enclosure whose radius is below 2^-bits of the value."""
    if type(value) is Term and value.ball.rel_accuracy_bits() >= bits:
        return value.ball
    working = bits + 32
    ball = enclose(value, working)
    if ball.rel_accuracy_bits() < bits:
        if compare(value) == 0:
            return arb(0)
        value = tidied(value)
    while ball.rel_accuracy_bits() < bits:
        working *= 2
        if working > bits + 4 * _MOST_BITS_WHEN_DECIDABLE:
            raise Undecided(_name(value), "its approximation", working)
        ball = enclose(value, working)
    return ball
