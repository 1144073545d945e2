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
        self.context, self.run, self.method, self.stream, self.core = context, context.run, method, stream, core
        self.random = np.random.RandomState(stream.view(np.uint32))
        self.dispatcher, self.weights = AtcDispatcher(context), AtcWeights()
        prices = self.dispatcher.costs.prices
        slope = max(mean_slope(self.dispatcher.costs), prices.setup, prices.work) or prices.max_workload or 1
        self.usual_cost = context.mean_time * slope  # of delaying a job by one operation: it scales the temperatures
        self.initial_lists = [self.dispatcher.dispatch()]  # lists with their values, the best first
        self.afresh = self.initial_lists[0][1]  # the value of a list that knows no old plan
        self.dispatched: float = self.afresh  # the value that the weights give
        if context.instance.homes is not None:
            self._admit(list_in_start_order(context, self.run.start), value_of(context.instance, self.run.start))
        if context.instance.prices_moves:
            self.dispatched = math.inf
            self._try_weights(LOYAL)

    @property
    def is_loyal(self) -> bool:
        """Whether it follows an old plan."""
        return self.weights.waiting > 0

    def search(self, until: float = 1.0, max_iterations: float = math.inf) -> None:
        """Searches up to that share of the budget, or for about `max_iterations` iterations."""
        run, began, trials = self.run, self.run.progress, min(MOST_TRIALS, max_iterations / 20)
        self._tune_dispatching(
            began + (LOYAL_TUNING_SHARE if self.is_loyal else TUNING_SHARE) * (until - began), trials
        )
        if self.is_loyal and self._starts()[0][1] > MOST_LOYALTY * self.afresh:  # the old plan is too poor to follow
            self.weights, self.dispatched = AtcWeights(), self.afresh
            self._tune_dispatching(run.progress + TUNING_SHARE * (until - began), trials)
        if not run.going(until):
            return
        explored = until - POLISHING_SHARE * (until - began)
        rolls = self.method is SearchMethod.ROLLING_HORIZON and (not self.is_loyal or self.core % 2)
        annealer, cooling = self._roll(explored) if rolls else self._anneal_whole(explored, max_iterations)
        if run.going(until):
            best = list_in_start_order(self.context, run.best()[0])
            self._race(annealer, [best], cooling.scaled(POLISHING_HEAT), until, POLISHING_SHARE * max_iterations)

    def _starts(self) -> list[tuple[OperationList, int]]:
        """To follow an old plan is of no use from the list that ignores it."""
        return [
            each for each in self.initial_lists if not (self.is_loyal and each[1] == self.afresh)
        ] or self.initial_lists

    def _roll(self, until: float) -> tuple[PlantAnnealer, CoolingSchedule]:
        """Like the next, it returns what the last step is to go on with."""
        annealer = ListAnnealer(self.context, self.stream)
        horizon = RollingHorizon(annealer, self.dispatcher, self.initial_lists[0][0], self.is_loyal)
        horizon.roll(self.usual_cost / (10 if self.is_loyal else 3), until)
        if self.is_loyal:
            return annealer, annealer.steady_cooling(math.inf)[0].scaled(2)
        return annealer, EACH_WINDOW.scaled(WINDOW / len(self.context.arrays.releases))

    def _anneal_whole(self, until: float, max_iterations: float) -> tuple[PlantAnnealer, CoolingSchedule]:
        annealer: PlantAnnealer
        if self.method is SearchMethod.SEQUENCE_ANNEALING:
            annealer = SequenceAnnealer(self.context, self.stream)
            cooling, count = annealer.cooling_for(max_iterations)
        else:
            annealer = ListAnnealer(self.context, self.stream, may_fill_gaps=True)
            cooling, count = (annealer.steady_cooling if self.is_loyal else annealer.cooling_for)(max_iterations)
        lists = [start for start, _ in islice(cycle(self._starts()), min(count, MOST_RACING))]
        self._race(annealer, lists, cooling, until, max_iterations)
        return annealer, cooling

    def _tune_dispatching(self, until: float, tries: float) -> None:
        """A (1+1) evolution strategy on the rule's weights. The best schedules of distinct values become starts."""
        run, count = self.run, len(AtcWeights._fields) if self.is_loyal else AtcWeights._fields.index("waiting")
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
