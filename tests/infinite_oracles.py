"""Random problems, and their infinite-horizon optima worked out without the package."""

import itertools
import random
from fractions import Fraction

import mpmath

from exacthorizon import Capacity, Discount, ExponentialDemand, Graph, LotSizing


def best_values(out, factor):
    """The least cost from each state, by pricing every stationary policy. `out[state]` lists (head, duration, cost)."""
    best = {}
    for choices in itertools.product(*out.values()):
        policy = dict(zip(out, choices, strict=True))
        for start in out:
            state, time, cost, seen = start, 0, Fraction(0), {}
            while state in policy and state not in seen:
                seen[state] = time, cost
                state, duration, price = policy[state]
                time, cost = time + duration, cost + price * factor**time
            if state in seen:
                began, before = seen[state]
                cost = before + (cost - before) / (1 - factor ** (time - began))
            best[start] = min(cost, best.get(start, cost))
    return best


class Periodic:
    """A discounted network rich in ties, with dead ends and parts that cannot be left. Arc i is named str(i)."""

    def __init__(self, seed):
        rng = random.Random(seed)
        self.factor = rng.choice([Fraction(1, 2), Fraction(2, 3)])
        states = list(range(rng.randint(1, 4)))
        heads = states + ["end"] * (seed % 4 == 0)
        worth = {state: rng.randint(-2, 3) for state in states} | {"end": 0}
        self.out = {}
        for state in states:
            ways = [(rng.choice(heads[state * (seed % 3 == 0) :]), rng.randint(1, 4)) for _ in range(rng.randint(1, 3))]
            self.out[state] = [
                (head, d, worth[state] - self.factor**d * worth[head] + rng.choice([0, 0, 0, 1, -1]))
                for head, d in ways
            ]
        self.solve()

    def solve(self):
        arcs = [(s, head, cost, d, i) for s, out in self.out.items() for i, (head, d, cost) in enumerate(out)]
        ends = {head for _, head, *_ in arcs} & {"end"}
        self.network = Graph(arcs, start=0, end=ends, discount=Discount(factor=self.factor))
        self.values = best_values(self.out, self.factor) | {"end": 0}

    def regrets(self, L):
        """The regret of every way to start, in lexico order."""

        def grow(names, state, time, cost):
            if len(names) == L or state == "end":
                yield names, cost + self.factor**time * self.values[state] - self.values[0]
                return
            for i, (head, duration, price) in enumerate(self.out[state]):
                yield from grow((*names, str(i)), head, time + duration, cost + price * self.factor**time)

        return dict(grow((), 0, 0, 0))

    def optimal(self, L):
        return tuple(names for names, regret in self.regrets(L).items() if not regret)

    def count_of_optimal_paths(self, length):
        ways = {0: 1}
        for _ in range(length):
            later = {"end": ways.pop("end", 0)}
            for state, count in ways.items():
                for head, duration, cost in self.out[state]:
                    if cost + self.factor**duration * self.values[head] == self.values[state]:
                        later[head] = later.get(head, 0) + count
            ways = later
        return sum(ways.values())

    def worst_far_excess(self, far):
        """Of the nodes around epoch `far`, the most by which the best strategy through one exceeds the optimum."""
        g, ended = [{} for _ in range(far + 30)], []
        g[0][0] = 0
        for time in range(far + 24):
            for state, cost in g[time].items():
                for head, duration, price in self.out[state]:
                    offer = cost + price * self.factor**time
                    if head == "end":
                        ended.append(offer)
                    else:
                        g[time + duration][head] = min(offer, g[time + duration].get(head, offer))
        through = [cost + self.factor**t * self.values[s] for t in range(far, far + 24) for s, cost in g[t].items()]
        return max(through + ([min(ended)] if ended else [])) - self.values[0]


class Seasons:
    """Repeating lot sizing with demand in every period, as a choice of how many periods each order covers."""

    def __init__(self, seed):
        rng = random.Random(seed)
        length, self.factor = rng.randint(1, 3), rng.choice([Fraction(1, 2), Fraction(9, 10)])
        self.demand, self.setup, self.holding, self.price = (
            [rng.randint(low, high) for _ in range(length)] for low, high in ((1, 3), (1, 6), (1, 2), (0, 2))
        )
        self.cover = rng.choice([None, None, 2, 3])
        self.solve()

    def solve(self):
        self.network = LotSizing(
            self.demand,
            self.setup,
            self.holding,
            self.price,
            max_cover=self.cover,
            repeat=True,
            discount=Discount(factor=self.factor),
        )
        n, covers = len(self.demand), range(1, (self.cover or 9) + 1)
        self.out = {s: [((s + k) % n, k, self.order_cost(s, k)) for k in covers] for s in range(n)}
        self.values = best_values(self.out, self.factor)

    def order_cost(self, start, cover):
        needs = [self.demand[(start + k) % len(self.demand)] for k in range(cover)]
        held = sum(
            self.factor**k * self.holding[(start + k) % len(self.demand)] * sum(needs[k + 1 :]) for k in range(cover)
        )
        return self.setup[start] + self.price[start] * sum(needs) + held

    def optimal_first_orders(self):
        return tuple(
            f"order {sum(self.demand[t % len(self.demand)] for t in range(cover))}"
            for head, cover, cost in self.out[0]
            if cost + self.factor**cover * self.values[head] == self.values[0]
        )


class Growing:
    """Exponential demand with whole sizes, solved backwards in 60 digits from far beyond where the prover stops."""

    def __init__(self, seed, far=1500):
        rng = random.Random(seed)
        sizes = rng.sample(range(1, 13), rng.randint(2, 5))
        self.costs = [Fraction(round(10 * size**0.6 * rng.uniform(0.8, 1.2)), 10) for size in sizes]
        self.sizes, scale = sizes, rng.choice([Fraction(1, 2), 2, 5, 20])
        growth, rate = Fraction(rng.randint(1, 4), 40), Fraction(rng.randint(5, 12), 40)
        facilities = [(f"f{size}", size, cost) for size, cost in zip(sizes, self.costs, strict=True)]
        self.network = Capacity(facilities, ExponentialDemand(scale, growth), Discount(rate=rate))
        with mpmath.workdps(60):
            s, scale, *costs = (mpmath.mpf(x.numerator) / x.denominator for x in (rate / growth, scale, *self.costs))
            cost, size = min(zip(costs, sizes, strict=True), key=lambda pair: (pair[0] / pair[1], pair[1]))
            values = {k: cost * (scale / size) ** s * mpmath.zeta(s, (scale + k) / size) for k in range(far, far + 13)}
            self.policy = {}
            for k in reversed(range(far)):
                weight = (1 + k / scale) ** -s
                self.first_costs = [cost * weight + values[k + size] for cost, size in zip(costs, sizes, strict=True)]
                values[k] = min(self.first_costs)
                self.policy[k] = self.first_costs.index(values[k])
        self.cost = values[0]

    def optimal_indices(self, count):
        indices = []
        for _ in range(count):
            indices.append(self.policy[sum(self.sizes[index] for index in indices)])
        return tuple(indices)
