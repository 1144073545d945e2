"""One core's share of the search on a plant, in three steps.

It tunes the weights of the dispatching rule on this shop. It anneals from the best schedules that those gave. At last
it anneals, more coolly, the best schedule of all cores, or the user's start if that is it.

Where moves have a price, the rule follows the old plan, and the annealing is cool and takes the whole list however long
it is. That mends a small upset best, and windows a large one, so on a large plant every second core rolls instead.
"""

import math
from bisect import insort
from itertools import cycle, islice

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.valuation import value_of
from gsched.problems.shop.search.construction.atc import LOYAL, AtcDispatcher, AtcWeights
from gsched.problems.shop.search.context import Context, SearchMethod
from gsched.problems.shop.search.cooling import AdaptiveTemperature, AnnealingStep, CoolingSchedule
from gsched.problems.shop.search.cost_function import mean_slope
from gsched.problems.shop.search.list_annealing.annealer import ListAnnealer
from gsched.problems.shop.search.list_annealing.rolling_horizon import RollingHorizon
from gsched.problems.shop.search.list_annealing.tuned import EACH_WINDOW, WINDOW
from gsched.problems.shop.search.operation_list import OperationList, list_in_start_order, offer_list
from gsched.problems.shop.search.sequence_annealing.annealer import SequenceAnnealer

TUNING_SHARE, MOST_TRIALS = 0.04, 600  # of the budget, and weights tried: better starts, but less time to anneal them
LOYAL_TUNING_SHARE = 0.1  # likewise, for weights that follow an old plan, which the annealing then changes little
MOST_LOYALTY = 1.5  # times the value of a fresh start, up to which following the old plan pays after annealing
MOST_RACING = 16  # lists: more are less likely to miss the best one, and each gets fewer moves
DECIDED_BY = 0.8  # the share of the cooling after which one list is left: more judges surely, but leaves less time
POLISHING_SHARE, POLISHING_HEAT = 0.15, 0.3  # of the budget and of the first worsening share, for the last step

PlantAnnealer = ListAnnealer | SequenceAnnealer


class PlantSearch:
    """Making one already offers the run a first schedule."""

    def __init__(self, context: Context, method: SearchMethod, stream: Array, core: int = 0) -> None:
        self.core = core
        self.context, self.run, self.method, self.stream = context, context.run, method, stream
        self.random = np.random.RandomState(stream.view(np.uint32))
        self.dispatcher, self.weights = AtcDispatcher(context), AtcWeights()
        prices = self.dispatcher.costs.prices
        slope = max(mean_slope(self.dispatcher.costs), prices.setup, prices.work) or prices.max_workload or 1
        self.usual_cost = context.mean_time * slope  # of delaying a job by one operation: it scales the temperatures
        self.initial_lists = [self.dispatcher.dispatch()]  # lists with their values, the best first
        self.afresh = self.initial_lists[0][1]
        self.dispatched: float = self.afresh  # the value that the weights give
        if context.instance.homes is not None:
            self._admit(list_in_start_order(context, self.run.start), value_of(context.instance, self.run.start))
        if context.instance.prices_moves:
            self.dispatched = math.inf
            self._try_weights(LOYAL)

    @property
    def follows_old_plan(self) -> bool:
        """Not if that is so poor that dispatching does far better without it."""
        rivals = (value for _, value in self.initial_lists if value != self.afresh)
        return next(rivals, 0) <= MOST_LOYALTY * self.afresh

    def search(self, until: float = 1.0, max_iterations: float = math.inf) -> None:
        """Searches up to that share of the budget, or for about `max_iterations` iterations."""
        context, run, began = self.context, self.run, self.run.progress
        share = LOYAL_TUNING_SHARE if self.weights.waiting else TUNING_SHARE
        self._tune_dispatching(began + share * (until - began), min(MOST_TRIALS, max_iterations / 20))
        if self.weights.waiting and not self.follows_old_plan:
            self.weights, self.dispatched = AtcWeights(), self.afresh
            self._tune_dispatching(run.progress + TUNING_SHARE * (until - began), min(MOST_TRIALS, max_iterations / 20))
        if not run.going(until):
            return
        explored = until - POLISHING_SHARE * (until - began)
        annealer: PlantAnnealer
        if self.method is SearchMethod.ROLLING_HORIZON and self.weights.waiting and self.core % 2:
            horizon = RollingHorizon(
                ListAnnealer(context, self.stream), self.dispatcher, self.initial_lists[0][0], True
            )
            horizon.roll(self.usual_cost / 10, explored)
            annealer = ListAnnealer(context, self.stream)
            cooling = annealer.steady_cooling(max_iterations)[0].scaled(2)
        elif self.method is SearchMethod.ROLLING_HORIZON and not self.weights.waiting:
            annealer = ListAnnealer(context, self.stream)
            cooling = EACH_WINDOW.scaled(WINDOW / len(context.arrays.releases))
            RollingHorizon(annealer, self.dispatcher, self.initial_lists[0][0]).roll(self.usual_cost / 3, explored)
        else:
            if self.method is SearchMethod.SEQUENCE_ANNEALING:
                annealer = SequenceAnnealer(context, self.stream)
                cooling, count = annealer.cooling_for(max_iterations)
            else:
                annealer = ListAnnealer(context, self.stream, may_fill_gaps=True)
                cooling, count = (annealer.steady_cooling if self.weights.waiting else annealer.cooling_for)(
                    max_iterations
                )
            starts = [each for each in self.initial_lists if not (self.weights.waiting and each[1] == self.afresh)]
            lists = [start for start, _ in islice(cycle(starts or self.initial_lists), min(count, MOST_RACING))]
            self._race(annealer, lists, cooling, explored, max_iterations)
        if run.going(until):
            best = list_in_start_order(context, run.best()[0])
            self._race(annealer, [best], cooling.scaled(POLISHING_HEAT), until, POLISHING_SHARE * max_iterations)

    def _tune_dispatching(self, until: float, tries: float) -> None:
        """A (1+1) evolution strategy on the rule's weights. The best schedules of distinct values become starts."""
        run, count = self.run, len(AtcWeights._fields) if self.weights.waiting else AtcWeights._fields.index("waiting")
        while tries >= 1 and run.going(until):
            factors = np.exp(0.7 * self.random.standard_normal(count) * self.random.randint(2, size=count))
            self._try_weights(AtcWeights(*(factors * self.weights[:count]).tolist()))
            run.count(1)
            tries -= 1
        self.dispatcher.set_weights(self.weights)

    def _try_weights(self, weights: AtcWeights) -> None:
        self.dispatcher.set_weights(weights)
        start, value = self.dispatcher.dispatch()
        if value <= self.dispatched:
            self.weights, self.dispatched = weights, value
        self._admit(start, value)

    def _admit(self, start: OperationList, value: int) -> None:
        if all(value != other for _, other in self.initial_lists):
            insort(self.initial_lists, (start, value), key=lambda each: each[1])
            del self.initial_lists[MOST_RACING:]

    def _race(
        self,
        annealer: PlantAnnealer,
        initial_lists: list[OperationList],
        cooling: CoolingSchedule,
        until: float,
        max_iterations: float,
    ) -> None:
        """Anneals the starts in turns under one cooling, and from time to time drops the costliest."""
        racing = [(0.0, start) for start in initial_lists]  # each with a moving average of its cost
        guess = self.usual_cost * min(1, max(0.05, 10 * cooling.worsening_share))
        adaptive = AdaptiveTemperature(self.run, cooling, guess)

        def take_turn(iterations: int, temperature: float) -> AnnealingStep:
            while len(racing) > max(1, math.ceil(len(initial_lists) * (1 - (adaptive.cooled / DECIDED_BY) ** 2))):
                racing.pop(max(range(len(racing)), key=lambda index: racing[index][0]))
            cost, current = racing.pop(0)
            annealer.load(current)
            step = annealer.anneal(iterations, temperature)
            racing.append((0.7 * cost + 0.3 * step.mean_cost if cost else step.mean_cost, annealer.current()))
            if step.best_value < self.run.value:
                offer_list(self.context, *(best := annealer.best()))
                annealer.load(best)  # which moves the cost function's peaks
            return step

        adaptive.cool(take_turn, until, max_iterations)
