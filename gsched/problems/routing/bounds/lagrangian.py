"""The Lagrangian bound: a search for the multipliers, here called prices, that make the cheapest `walks` dearest."""

import math
from fractions import Fraction

import numpy as np

from gsched.core.arrays import Array
from gsched.core.search.run import Run
from gsched.problems.routing.bounds.clusters import find_clusters
from gsched.problems.routing.bounds.walks import (
    MOST_PLACES,
    RuleValues,
    WalkLimits,
    cheapest_walks,
    longest_route,
    new_walks,
)

# Work is counted in arcs tried, so that an iteration budget buys the same rounds on every machine.
WORK_PER_SECOND = 2e8
WORK_PER_ITERATION = 100  # of the search, for each place
FEWEST_ROUNDS, MOST_ROUNDS = 40, 4000  # with fewer the quick bound is as good; more take time from the search
MOST_STEPS = 2**21  # over all kinds of executor; larger matrices cost too much for a round

ROUNDS_PER_PROOF = 32  # at least. Only a proof tries all walks and gives a bound, so it is the slow kind of round
SAMPLED_ARCS = 3  # tried at random from each stop in other rounds: more find new arcs sooner, in slower rounds

# The rate is about the most that a price moves in a round, as a share of its usual size.
FIRST_RATE, LAST_RATE = 0.3, 0.003
ROUNDS_FOR_FIRST_RATE = 400  # a shorter ascent starts lower, for it has no time to settle
SETBACK = 0.7  # multiplies the rate when a proof is no better than the one before
MOMENTUM, MEMORY = 0.8, 0.9  # Adam's two decay rates: higher ones are steadier, and slower to turn

# The best value is scaled to below 2^32, and no step is longer. With prices within their limit, a label fits 63 bits.
VALUE_BITS = 32
MOST_PRICES = 2**49  # their sum, times the number of places


def prove_lagrangian_bound(steps: Array, kinds: Array, returns: int, run: Run, share: float) -> None:
    """Proves the bound `walks` within that share of the budget, unless the instance is too large for that.

    The run must have a solution. The rate falls as the share is spent, and sooner where the bound stalls.
    """
    count = steps.shape[1]
    if not (run.going() and 3 < count <= MOST_PLACES and steps.size <= MOST_STEPS):
        return
    kinds = np.repeat(np.arange(len(steps)), np.minimum(np.bincount(kinds), count - 1))  # more would stay at home
    began, (tour, best), period = run.clock.seconds(), run.best(), max(ROUNDS_PER_PROOF, count // 4)
    all_walks = WalkLimits(longest_route(steps, best), count)
    busiest = int(np.diff(np.flatnonzero(tour == 0)).max())
    sampled = WalkLimits(min(all_walks.layers, 2 * busiest), SAMPLED_ARCS)
    per_kind = 12 * sampled.layers + count / period * all_walks.layers
    round_work = count * (len(steps) * per_kind + len(kinds) / 4 * sampled.layers + 8 * all_walks.layers) + 20_000
    rounds = min(MOST_ROUNDS, share * run.budget.work(WORK_PER_SECOND, count * WORK_PER_ITERATION) / round_work)
    if rounds < FEWEST_ROUNDS:
        return
    rate = first_rate = FIRST_RATE * min(1, rounds / ROUNDS_FOR_FIRST_RATE) ** 0.5
    seconds = math.inf
    if run.budget.iterations is None and run.budget.seconds:
        rounds, seconds = MOST_ROUNDS, share * run.budget.seconds
    ascent, done, proved = SubgradientAscent(steps, kinds, returns, all_walks.layers, best), 0, -math.inf
    while rate > LAST_RATE and ascent.is_in_range and run.going():
        done += 1
        spent = max(done / rounds, (run.clock.seconds() - began) / seconds)
        rate = min(rate, LAST_RATE * (first_rate / LAST_RATE) ** (1 - spent))
        if done % period and rate > LAST_RATE:
            ascent.step(rate, sampled, run.halt)
            continue
        if (value := ascent.step(rate, all_walks, run.halt)) > 0:
            run.prove("walks", math.ceil(value))
        rate, proved = rate if value > proved else rate * SETBACK, float(value)


class SubgradientAscent:
    """Subgradient steps, each price at its own pace, as in Adam (Kingma and Ba, 2015).

    One step length for all, as in the volume algorithm, can stall far below the optimum where clusters are tight.
    """

    def __init__(self, steps: Array, kinds: Array, returns: int, layers: int, best: int) -> None:
        shift = VALUE_BITS - best.bit_length()
        self.units_per_tick = Fraction(2) ** shift
        steps = np.minimum(steps.astype(np.int64), best)  # to shorten a step, or round it down, keeps a bound true
        steps = steps << shift if shift > 0 else steps >> -shift
        self.clusters = find_clusters(steps.min(axis=0))
        self.walks = new_walks(steps, kinds, returns, self.clusters, layers)
        self.count, self.layers = steps.shape[1], layers
        self.usual = self._usual_prices(float(best * self.units_per_tick), len(kinds))
        self.prices, self.violations = np.zeros((2, len(self.usual)), np.int64)
        self.mean, self.square = np.zeros((2, len(self.usual)))  # of the excess, over the latest rounds
        self.weight = 0.0  # of all rounds so far in `square`

    @property
    def is_in_range(self) -> bool:
        return int(np.abs(self.prices).sum()) * self.count <= MOST_PRICES

    def step(self, rate: float, limits: WalkLimits, halt: Array) -> Fraction:
        """Makes one subgradient step, and returns in ticks the cost of the cheapest walks at the prices before it."""
        prices, violations = self._by_rule(self.prices), self._by_rule(self.violations)
        cost = cheapest_walks(self.walks, prices, violations, limits, halt)
        gradient = self.violations + 1e-30  # keeps the means from fading into subnormal numbers, which are slow
        self.mean += (1 - MOMENTUM) * (gradient - self.mean)
        self.square += (1 - MEMORY) * (gradient * gradient - self.square)
        self.weight += (1 - MEMORY) * (1 - self.weight)
        self.prices += (rate * self.usual * self.mean / np.sqrt(self.square / self.weight + 0.1)).astype(np.int64)
        np.maximum(prices.stays, 0, out=prices.stays)
        return cost / self.units_per_tick

    def _by_rule(self, numbers: Array) -> RuleValues:
        return RuleValues(numbers[: self.count], numbers[self.count :].reshape(-1, self.layers))

    def _usual_prices(self, best: float, executors: int) -> Array:
        """The scale of each price: for a visit the mean completion time, for a stay a share of the cost of entering."""
        visit, length = best / (self.count - 1), (self.count - 1) / executors
        entry = np.maximum(self.clusters.entry_steps * length, visit / 2) * 0.7
        weights = np.minimum((np.arange(self.layers) + 6) / length, 1)
        stays = np.outer(entry / np.sqrt(np.maximum(self.clusters.sizes, 1)), weights)
        return np.concatenate([np.full(self.count, visit), stays.ravel()])
