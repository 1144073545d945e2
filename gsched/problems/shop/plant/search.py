"""One core's share of the plant search: tunes the dispatching, and anneals from its best schedules."""

import math

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.plant.annealing import Annealer
from gsched.problems.shop.plant.cooling import Thermostat
from gsched.problems.shop.plant.dispatching import Dispatcher, Policy
from gsched.problems.shop.plant.line_search import LineAnnealer
from gsched.problems.shop.plant.lines import suits_lines
from gsched.problems.shop.plant.plan import Listing, listing_of
from gsched.problems.shop.plant.stakes import mean_time, new_stakes, urgencies
from gsched.problems.shop.plant.windows import Sweep
from gsched.problems.shop.search.context import Context

TUNING_SHARE = 0.04  # of the budget, for the dispatching policy
MOST_POLICIES = 600
WINDOW = 200  # places
WHOLE_UP_TO = 400  # nodes; a larger shop is annealed by windows
SWEEP_SHARE = 0.92
HOT, DROP, STEP = 0.04, 8, 20
LINE_HOT, LINE_DROP, LINE_STEP = 0.01, 4, 50
SINGLE_HOT, SINGLE_DROP, SINGLE_STEP = 0.2, 5, 20
WINDOW_HOT, WINDOW_DROP = 0.02, 10
COLD = 0.003
RIVALS = 8
DECIDED_BY = 0.7  # of the cooling; then one rival is left


class PlantSearch:
    def __init__(self, context: Context, stream: Array) -> None:
        self.context, self.run, self.stream = context, context.run, stream
        self.random = np.random.RandomState(stream.view(np.uint32))
        self.dispatcher, self.stakes, self.policy = Dispatcher(context), new_stakes(context), Policy()
        prices = self.stakes.prices
        slope = max(float(urgencies(self.stakes)[1][self.stakes.pays].mean()), prices.setup, prices.work)
        self.scale = mean_time(context) * (slope or prices.max_workload or 1)
        self.dispatcher.follow(self.policy, self.stakes)
        self.starts = [self.dispatcher.dispatch()]  # the best first, each with its value

    def search(self, until: float = 1.0, most: float = math.inf) -> None:
        """Up to that share of the budget, or about `most` iterations."""
        context, run, began = self.context, self.run, self.run.progress
        self._tune_policy(began + TUNING_SHARE * (until - began), min(MOST_POLICIES, most / 20))
        if not run.going(until):
            return
        starts = [self.starts[index % len(self.starts)][0] for index in range(RIVALS)]
        if suits_lines(context):
            if len(context.instance.machines) == 1:
                thermostat = Thermostat(run, self.scale / 2, SINGLE_HOT, SINGLE_DROP, SINGLE_STEP)
            else:
                thermostat, starts = Thermostat(run, self.scale / 2, LINE_HOT, LINE_DROP, LINE_STEP), starts[:1]
            self._race(LineAnnealer(context, self.stream), starts, thermostat, until, most)
            return
        annealer = Annealer(context, self.stream)
        if len(starts[0].order) <= WHOLE_UP_TO:
            self._race(annealer, starts, Thermostat(run, self.scale, HOT, DROP, STEP), until, most)
            return
        annealer.take_up(starts[0])
        sweep = Sweep(annealer, self.dispatcher, Thermostat(run, self.scale / 3, WINDOW_HOT, WINDOW_DROP, STEP), WINDOW)
        sweep.run(starts[0], began + SWEEP_SHARE * (until - began))
        if run.going(until):
            thermostat = Thermostat(run, self.scale / 30, COLD, DROP, STEP)
            self._race(annealer, [listing_of(context, run.solution)], thermostat, until, most)

    def _tune_policy(self, until: float, tries: float) -> None:
        """A (1+1) evolution strategy on the dispatching policy."""
        run, count = self.run, len(Policy._fields)
        while tries >= 1 and run.going(until):
            factors = np.exp(0.7 * self.random.standard_normal(count) * self.random.randint(2, size=count))
            policy = Policy(*(factors * self.policy).tolist())
            self.dispatcher.follow(policy, self.stakes)
            listing, value = self.dispatcher.dispatch()
            if value <= self.starts[0][1]:
                self.policy = policy
            if all(value != other for _, other in self.starts):
                self.starts = sorted([*self.starts, (listing, value)], key=lambda start: start[1])[:RIVALS]
            run.count(1)
            tries -= 1
        self.dispatcher.follow(self.policy, self.stakes)

    def _race(
        self,
        annealer: Annealer | LineAnnealer,
        rivals: list[Listing],
        thermostat: Thermostat,
        until: float,
        most: float,
    ) -> None:
        """Anneals the rivals in turns, and drops the costliest from time to time."""
        field, founders = [(0.0, listing) for listing in rivals], len(rivals)

        def turn(iterations: int, temperature: float, share: float) -> float:
            while len(field) > max(1, math.ceil(founders ** (1 - share / DECIDED_BY))):
                field.pop(max(range(len(field)), key=lambda index: field[index][0]))
            cost, listing = field.pop(0)
            annealer.take_up(listing)
            worsening = annealer.anneal(iterations, temperature)
            field.append((0.7 * cost + 0.3 * annealer.mean_cost if cost else annealer.mean_cost, annealer.current))
            if annealer.best_value < self.run.value:
                self.dispatcher.offer(best := annealer.best)
                annealer.take_up(best)
            return worsening

        thermostat.cool(turn, until, most)
