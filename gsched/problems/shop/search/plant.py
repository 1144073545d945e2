"""One core's share of the plant search: tunes the dispatching, and anneals from its best schedules."""

import math

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.measures import CALENDARS
from gsched.problems.shop.search.construction.atc import AtcDispatcher, AtcWeights
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cooling import AdaptiveTemperature, CoolingSchedule
from gsched.problems.shop.search.cost_function import urgencies
from gsched.problems.shop.search.list_annealing.annealer import MOVES_PER_ITERATION, ListAnnealer
from gsched.problems.shop.search.list_annealing.rolling_horizon import RollingHorizon
from gsched.problems.shop.search.operation_list import OperationList, list_as_run, offer_list
from gsched.problems.shop.search.sequence_annealing.annealer import SequenceAnnealer
from gsched.problems.shop.search.sequence_annealing.sequences import suits_lines

TUNING_SHARE = 0.04  # of the budget, for the dispatching policy
MOST_POLICIES = 600
WINDOW = 200  # places
WHOLE_UP_TO = 400  # nodes; a larger shop is annealed by windows
GAPS_UP_TO = 250  # nodes; beyond, filling gaps costs more time than it saves moves
POLISHING_SHARE, POLISHING_HEAT = 0.15, 0.3
MOVES_PER_SECOND = 300_000  # roughly; it only decides how hot and how broad the search begins
AMPLE_MOVES = 400  # for each pair of nodes; with fewer, a hot start cannot settle in time
MOST_RIVALS = 16
DECIDED_BY = 0.8  # of the cooling; then one rival is left

WHOLE, WINDOWS, SINGLE_LINE, LINES = (
    CoolingSchedule(0.08, 10),
    CoolingSchedule(0.035, 10),
    CoolingSchedule(0.07, 5),
    CoolingSchedule(0.005, 2.5, 50),
)
SINGLE_LINE_RIVALS = 6


class PlantSearch:
    def __init__(self, context: Context, stream: Array) -> None:
        self.context, self.run, self.stream = context, context.run, stream
        self.random = np.random.RandomState(stream.view(np.uint32))
        self.dispatcher, self.policy = AtcDispatcher(context), AtcWeights()
        costs, prices = self.dispatcher.costs, self.dispatcher.costs.prices
        slope = max(float(urgencies(costs)[1][costs.has_cost].mean()), prices.setup, prices.work)
        self.scale = context.mean_time * (slope or prices.max_workload or 1)
        self.starts = [self.dispatcher.dispatch()]  # the best first, each with its value

    def search(self, until: float = 1.0, most: float = math.inf) -> None:
        """Up to that share of the budget, or about `most` iterations.

        The last part goes, more coolly, to the best schedule of all cores, or to the user's start if that is it.
        """
        context, run, began = self.context, self.run, self.run.progress
        self._tune_policy(began + TUNING_SHARE * (until - began), min(MOST_POLICIES, most / 20))
        if not run.going(until):
            return
        explored, nodes = until - POLISHING_SHARE * (until - began), len(context.arrays.releases)
        annealer: ListAnnealer | SequenceAnnealer
        if suits_lines(context):
            annealer = SequenceAnnealer(context, self.stream)
            cooling, rivals = (SINGLE_LINE, SINGLE_LINE_RIVALS) if len(context.instance.machines) == 1 else (LINES, 1)
            self._race(annealer, self._rivals(rivals), cooling, explored, most)
        elif nodes <= WHOLE_UP_TO:
            annealer, (cooling, rivals) = ListAnnealer(context, self.stream), self._fit_to_budget(nodes, most)
            annealer.timed.state.fills_gaps = not (context.rules or context.instance.maintenance or nodes > GAPS_UP_TO)
            self._race(annealer, self._rivals(rivals), cooling, explored, most)
        else:
            annealer, cooling = ListAnnealer(context, self.stream), WINDOWS.scaled(WINDOW / nodes)
            annealer.take_up(self.starts[0][0])
            horizon = RollingHorizon(
                annealer, self.dispatcher, AdaptiveTemperature(run, WINDOWS, self.scale / 3), WINDOW
            )
            horizon.run(self.starts[0][0], explored)
        if run.going(until):
            best = list_as_run(context, run.best()[0])
            self._race(annealer, [best], cooling.scaled(POLISHING_HEAT), until, POLISHING_SHARE * most)

    def _fit_to_budget(self, nodes: int, most: float) -> tuple[CoolingSchedule, int]:
        """How hot a whole list starts, and with how many rivals."""
        budget = self.run.budget
        iterations = budget.iterations or (budget.seconds or 0) * MOVES_PER_SECOND / MOVES_PER_ITERATION
        ample = min(most, iterations) * MOVES_PER_ITERATION / (AMPLE_MOVES * nodes**2)
        rivals = min(int(5 * ample), MOST_RIVALS)
        if CALENDARS in self.context.instance.rules:  # a night's delay is a cliff: it takes heat, and moves, to cross
            return WHOLE, max(rivals, 1)
        return WHOLE.scaled(min(max(ample, 0.02), 2) ** 0.35), max(rivals, 2)

    def _rivals(self, count: int) -> list[OperationList]:
        return [self.starts[index % len(self.starts)][0] for index in range(count)]

    def _tune_policy(self, until: float, tries: float) -> None:
        """A (1+1) evolution strategy on the dispatching policy."""
        run, count = self.run, len(AtcWeights._fields)
        while tries >= 1 and run.going(until):
            factors = np.exp(0.7 * self.random.standard_normal(count) * self.random.randint(2, size=count))
            policy = AtcWeights(*(factors * self.policy).tolist())
            self.dispatcher.set_weights(policy)
            listing, value = self.dispatcher.dispatch()
            if value <= self.starts[0][1]:
                self.policy = policy
            if all(value != other for _, other in self.starts):
                self.starts = sorted([*self.starts, (listing, value)], key=lambda start: start[1])[:MOST_RIVALS]
            run.count(1)
            tries -= 1
        self.dispatcher.set_weights(self.policy)

    def _race(
        self,
        annealer: ListAnnealer | SequenceAnnealer,
        rivals: list[OperationList],
        cooling: CoolingSchedule,
        until: float,
        most: float,
    ) -> None:
        """Anneals the rivals in turns, and drops the costliest from time to time."""
        field, founders = [(0.0, listing) for listing in rivals], len(rivals)

        def turn(iterations: int, temperature: float, share: float) -> float:
            while len(field) > max(1, math.ceil(founders * (1 - (share / DECIDED_BY) ** 2))):
                field.pop(max(range(len(field)), key=lambda index: field[index][0]))
            cost, listing = field.pop(0)
            annealer.take_up(listing)
            worsening = annealer.anneal(iterations, temperature)
            field.append((0.7 * cost + 0.3 * annealer.mean_cost if cost else annealer.mean_cost, annealer.current))
            if annealer.best_value < self.run.value:
                offer_list(self.context, *(best := annealer.best))
                annealer.take_up(best)
            return worsening

        guess = self.scale * min(1, max(0.05, 10 * cooling.worsening_share))
        AdaptiveTemperature(self.run, cooling, guess).cool(turn, until, most)
