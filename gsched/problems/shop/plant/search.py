"""One core's share of the plant search."""

import math

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.plant.annealing import Annealer
from gsched.problems.shop.plant.cooling import Thermostat
from gsched.problems.shop.plant.dispatching import Dispatcher, Policy
from gsched.problems.shop.plant.plan import Listing, listing_of
from gsched.problems.shop.plant.stakes import aim, mean_time, urgencies
from gsched.problems.shop.plant.windows import Sweep
from gsched.problems.shop.search.context import Context

TUNING_SHARE = 0.05  # of the budget, for the dispatching policy
MOST_POLICIES = 100
WINDOW = 200  # places
WHOLE_UP_TO = 400  # nodes; a larger shop is annealed by windows
SWEEP_SHARE = 0.92
HOT, DROP, STEP = 0.04, 12, 20
WINDOW_HOT, WINDOW_DROP = 0.02, 10
COLD = 0.003


class PlantSearch:
    def __init__(self, context: Context, stream: Array) -> None:
        self.context, self.run = context, context.run
        self.random = np.random.RandomState(stream.view(np.uint32))
        self.dispatcher, self.annealer = Dispatcher(context), Annealer(context, stream)
        stakes = self.annealer.stakes
        slope = max(float(urgencies(stakes)[1][stakes.pays].mean()), stakes.prices.setup, stakes.prices.work)
        self.scale = mean_time(context) * (slope or stakes.prices.max_workload or 1)
        self.policy = Policy()
        self.dispatcher.follow(self.policy, stakes)
        self.listing, self.value = self.dispatcher.dispatch()

    def search(self, until: float = 1.0, most: float = math.inf) -> None:
        """Up to that share of the budget, or about `most` iterations."""
        run, began = self.run, self.run.progress
        self._tune_policy(began + TUNING_SHARE * (until - began), min(MOST_POLICIES, most / 20))
        if len(self.listing.order) <= WHOLE_UP_TO:
            self._anneal(self.listing, Thermostat(run, self.scale, HOT, DROP, STEP), until, most)
            return
        self._take_up(self.listing)
        thermostat = Thermostat(run, self.scale / 3, WINDOW_HOT, WINDOW_DROP, STEP)
        sweep = Sweep(self.annealer, self.dispatcher, thermostat, WINDOW)
        sweep.run(self.listing, began + SWEEP_SHARE * (until - began))
        self.polish(run.solution, until)

    def polish(self, solution: Array, until: float = 1.0, most: float = math.inf) -> None:
        """Anneals so coolly that little but gains is accepted."""
        if self.run.going(until):
            listing = listing_of(self.context, solution)
            self._anneal(listing, Thermostat(self.run, self.scale / 30, COLD, DROP, STEP), until, most)

    def _tune_policy(self, until: float, tries: float) -> None:
        """A (1+1) evolution strategy on the dispatching policy."""
        run, count = self.run, len(Policy._fields)
        self._take_up(self.listing)
        while tries >= 1 and run.going(until):
            factors = np.exp(0.5 * self.random.standard_normal(count) * self.random.randint(2, size=count))
            policy = Policy(*(factors * self.policy).tolist())
            self.dispatcher.follow(policy, self.annealer.stakes)
            listing, value = self.dispatcher.dispatch()
            if value <= self.value:
                self.policy, self.listing, self.value = policy, listing, value
            run.count(1)
            tries -= 1
        self.dispatcher.follow(self.policy, self.annealer.stakes)

    def _take_up(self, listing: Listing) -> None:
        """Makes it the annealer's plan, with its peaks as the ones to beat."""
        annealer, jobs, weights = self.annealer, self.context.arrays.jobs, self.context.arrays.weights
        annealer.adopt(listing)
        if weights.makespan or weights.max_tardiness:
            ends = annealer.plan.ends[jobs["last"]]
            aim(annealer.stakes, self.context, ends.max(), max(0, (ends - jobs["due"]).max()))
            annealer.adopt(listing)

    def _anneal(self, listing: Listing, thermostat: Thermostat, until: float, most: float) -> None:
        annealer, weights = self.annealer, self.context.arrays.weights
        self._take_up(listing)

        def step(iterations: int, temperature: float, _: float) -> float:
            worsening = annealer.anneal(iterations, temperature)
            if annealer.best_value < self.run.value:
                self.dispatcher.offer(annealer.best)
            if weights.makespan or weights.max_tardiness:
                self._take_up(annealer.current)
            return worsening

        thermostat.cool(step, until, most)
