import itertools
import math
import random
from fractions import Fraction

import pytest

from exacthorizon import Discount, InputError, Strategy, StrategySet, exp, hausdorff, load, nearest, rho

BETA = Fraction(1, 4)


def random_strategy(rng):
    return Strategy(rng.choices(range(3), k=rng.randint(0, 3)), rng.choices(range(3), k=rng.randint(1, 3)))


def test_rho_and_order_match_long_prefixes():
    rng = random.Random(0)
    for _ in range(300):
        a, b = random_strategy(rng), random_strategy(rng)
        partial = sum(BETA**n * abs(x - y) for n, (x, y) in enumerate(zip(a.first(60), b.first(60), strict=True), 1))
        assert partial <= rho(a, b, BETA) <= partial + BETA**60
        assert (a < b, a == b) == (a.first(60) < b.first(60), a.first(60) == b.first(60))


def test_hausdorff_and_nearest_match_their_definitions_on_finite_sets():
    rng = random.Random(1)
    for _ in range(150):
        one, other = ({random_strategy(rng) for _ in range(rng.randint(1, 4))} for _ in range(2))
        far = [min(rho(a, b, BETA) for b in to) for source, to in [(one, other), (other, one)] for a in source]
        assert hausdorff(one, other, BETA) == max(far)
        point = random_strategy(rng)
        best = {a for a in one if rho(point, a, BETA) == min(rho(point, b, BETA) for b in one)}
        found = nearest(point, one)
        assert (found.count(), found.lexico_minimum()) == (len(best), min(best))
        assert {a for a in one if a in found} == best


def test_distance_between_cylinders_matches_enumeration():
    rng = random.Random(2)
    words = list(itertools.product(range(3), repeat=2))
    for _ in range(40):
        one, other = rng.sample(words, 3), rng.sample(words, 2)
        cylinders = [StrategySet.of(map(Strategy, prefixes), M=2) for prefixes in (one, other)]
        points = [[Strategy(prefix, [0]) for prefix in prefixes] for prefixes in (one, other)]
        assert hausdorff(*cylinders, BETA) == hausdorff(*points, BETA)
        assert list(cylinders[0].prefixes(2)) == sorted(one)
        assert cylinders[0].count() == math.inf


def test_leaving_a_loop_at_any_time_makes_infinitely_many_strategies():
    assert StrategySet(0, {0: {0: 0, 1: 1}, 1: {0: 1}}.get).count() == math.inf
    assert StrategySet(0, {0: {0: 1, 1: 1, 2: "dead"}, 1: {0: 1}}.get).count() == 2


@pytest.mark.parametrize(
    "call",
    [
        lambda: Strategy([0]) < Strategy([0, 1]),
        lambda: rho(Strategy([0]), Strategy(cycle=[0]), BETA),
        lambda: hausdorff([Strategy([0])], [Strategy(cycle=[0])], BETA),
        lambda: hausdorff([Strategy(cycle=[2])], [Strategy(cycle=[0])], "1/2"),
        lambda: StrategySet.of([]),
        lambda: Strategy(["keep"]),
        lambda: Discount(rate=1, factor="1/2"),
        lambda: Discount(factor=2),
        lambda: load("network-tied").follow(["top"]),
    ],
)
def test_what_has_no_answer_is_refused(call):
    with pytest.raises(InputError):
        call()


def test_the_three_discounts_agree():
    assert Discount(rate="log(5/4)").at("3/2") == Discount(factor=0.8).at(1.5) == Discount(interest="25%").at(1.5)
    assert Discount(rate="10.5%").at(2) == exp("-0.21")
    assert not Discount(factor=1)


def test_following_names_passes_through_nameless_arcs():
    shop = load("lots-tied")
    assert shop.orders(shop.follow(["order 5", "order 3"])) == [5, 0, 3]
