"""Tabu search inside a small population with path relinking (after Peng, Lü and Cheng, 2015, and Ding et al., 2019).

Where machines are full, the makespan alone is a poor guide: a move to a slow machine can shorten today's critical path
and use up room that tomorrow needs. So a reassignment also pays for the machine time that it takes, at the load bound's
prices. The best weight for that cost differs between instances, so a child inherits its parents' weight, with noise.
"""

import math
from collections.abc import Callable

import numpy as np
from pydantic import Field

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.search.construction.list_scheduling import (
    by_johnsons_rule,
    by_remaining_work,
    jobs_are_separate,
    offer_first_schedules,
    stages_of,
)
from gsched.problems.shop.search.context import Context, begin
from gsched.problems.shop.search.operation_list import OperationList, list_by_time
from gsched.problems.shop.search.tabu import tuned
from gsched.problems.shop.search.tabu.population import PopulationMember, TabuPopulation
from gsched.problems.shop.search.tabu.walk import TabuWalker


class TabuParameters(ShopParameters):
    population: int | None = Field(
        None, ge=2, le=1000, description="number of solutions kept (default: 8 to 30, by the budget)"
    )
    patience: int | None = Field(
        None, ge=1, le=10**9, description="moves without a gain after which a walk ends (default: from 1500, growing)"
    )
    noise: float = Field(0, ge=0, le=5, description="random spread of each option's cost from walk to walk")


def search(instance: Shop, parameters: TabuParameters, run: Run) -> None:
    context = begin(instance, parameters, run)
    offer_first_schedules(context)
    population = TabuPopulation(run, parameters.population)
    run.on_every_core(lambda core: TabuSearch(context, parameters, population, core).evolve())


class TabuSearch:
    """One core's share of the search. The run must have a solution."""

    def __init__(self, context: Context, parameters: TabuParameters, population: TabuPopulation, core: int) -> None:
        self.context, self.run, self.parameters, self.population = context, context.run, parameters, population
        stream, instance = self.run.stream(core), context.instance
        self.random, self.walker = np.random.RandomState(stream.view(np.uint32)), TabuWalker(context, stream)
        # Turns a construction into the start of an initial member's walk. `auto` may put an annealing here.
        self.prepare: Callable[[Array], OperationList] = lambda solution: list_by_time(context, solution)
        self.starts_from_best, self.stages = core == 0, stages_of(instance)
        self.parts = np.zeros(len(context.arrays.releases), np.int64)  # by node: its job, or 0 if arcs join jobs
        if jobs_are_separate(instance):
            self.parts[: context.arrays.operations] = instance.operation_jobs

    def evolve(self, until: float = 1.0, most_fruitless: float = math.inf) -> None:
        """Adds members until that share of the budget is spent, or so many in a row have not beaten the best."""
        run, population, costs = self.run, self.population, self.context.option_costs
        while run.going(until) and population.walks_since_gain < most_fruitless:
            start, cost_weight = self._initial_start() if population.is_growing else self._child()
            patience = tuned.LEAST_PATIENCE + int(tuned.PATIENCE_PER_ITERATION * run.iterations)
            surcharges = self.context.arrays.weights.makespan * cost_weight * costs
            if noise := self.parameters.noise:
                surcharges *= np.exp(noise * self.random.standard_normal(len(surcharges)))
            best = self.walker.counted_walk(start, surcharges, self.parameters.patience or patience)
            population.admit(PopulationMember(best, cost_weight, (best.value, float(costs[best.options].sum()))))

    def _noise(self, deviation: float) -> float:
        return math.exp(deviation * self.random.standard_normal())

    def _initial_start(self) -> tuple[OperationList, float]:
        """A randomised list schedule, or once the run's best, and the cost weight for its walk."""
        context = self.context
        if self.starts_from_best or self.run.progress >= tuned.INITIAL_SHARE:
            self.starts_from_best = False
            return list_by_time(context, self.run.solution), tuned.USUAL_COST_WEIGHT * self._noise(1)
        surcharges = 6 * self._noise(1) * context.option_costs
        if self.stages is None:
            shortest = context.instance.shortest_times
            solution = by_remaining_work(context, shortest * self.random.uniform(0.5, 1.5, len(shortest)), surcharges)
        else:
            solution = by_johnsons_rule(context, self.stages, self.random, surcharges)
        context.offer(solution)
        return self.prepare(solution), tuned.USUAL_COST_WEIGHT * self._noise(2)

    def _child(self) -> tuple[OperationList, float]:
        """A point on the path between two members, at which each job has gone its own share of the way.

        To sort by such blended times keeps all arcs, and mostly the orders on which the two agree.
        """
        members, parts = self.population.members, self.parts
        first, second = (members[index] for index in self.random.choice(len(members), 2, replace=False))
        spread = tuned.JOB_SPREAD if parts.any() else tuned.WHOLE_SPREAD
        shares = self.random.uniform(0.5 - spread, 0.5 + spread, parts.max() + 1)[parts]
        times, order = shares * first.best.middles + (1 - shares) * second.best.middles, first.best.order
        options = np.where(self.random.random_sample(len(times)) < shares, first.best.options, second.best.options)
        cost_weight = math.sqrt(first.cost_weight * second.cost_weight) * self._noise(1)
        cost_weight = min(max(cost_weight, tuned.LEAST_COST_WEIGHT), tuned.MOST_COST_WEIGHT)
        return OperationList(order[np.argsort(times[order], kind="stable")], options), cost_weight
