"""Tabu search inside a small population with path relinking (after Peng, Lü and Cheng, 2015, and Ding et al., 2019).

Where machines are full, the makespan alone is a poor guide: a move to a slow machine can shorten today's critical path
and use up room that tomorrow needs. So a reassignment also pays for the machine time that it takes, at the load bound's
prices. How much, its thrift, suits each instance differently; a child inherits its parents' thrift, with noise.
"""

import math
from collections.abc import Callable

import numpy as np
from pydantic import Field

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.search.construction.initial_schedules import (
    by_johnsons_rule,
    by_remaining_work,
    jobs_are_separate,
    offer_first_schedules,
    stages_of,
)
from gsched.problems.shop.search.context import Context, begin
from gsched.problems.shop.search.operation_list import OperationList, list_by_time
from gsched.problems.shop.search.tabu.population import FOUNDING_SHARE, PopulationMember, TabuPopulation
from gsched.problems.shop.search.tabu.walk import UNLIMITED, TabuWalker

MOVES_PER_ITERATION = 100
USUAL_THRIFT, LEAST_THRIFT, MOST_THRIFT = 0.3, 0.01, 30
LEAST_PATIENCE, PATIENCE_PER_ITERATION = 1500, 0.04
SWAY, SWAY_OF_A_WHOLE = 0.5, 0.2  # how far from halfway between its parents a child's job, or else all of it, may lie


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
    tabu = TabuSearch(context, parameters)
    run.on_every_core(lambda core: Breeder(tabu, core).evolve())


class TabuSearch:
    """What the cores share. The run must have a solution."""

    def __init__(self, context: Context, parameters: TabuParameters) -> None:
        self.context, self.parameters = context, parameters
        self.population = TabuPopulation(context.run, parameters.population)
        instance, shop = context.instance, context.arrays
        self.costs = context.option_costs
        self.stages = stages_of(instance)
        self.parts = np.zeros(len(shop.releases), np.int64)  # by node: its job, or 0 for all if arcs join jobs
        if jobs_are_separate(instance):
            self.parts[: shop.operations] = instance.operation_jobs


class Breeder:
    """One core's share of the search. An iteration is a hundred moves."""

    def __init__(self, tabu: TabuSearch, core: int, ripen: Callable[[Array], OperationList] | None = None) -> None:
        self.tabu, self.run = tabu, tabu.context.run
        stream = self.run.stream(core)
        self.random = np.random.RandomState(stream.view(np.uint32))
        self.walker = TabuWalker(tabu.context, stream)
        self.ripen = ripen or (
            lambda solution: list_by_time(tabu.context, solution)
        )  # turns a construction into a founder's start
        self.leads = core == 0

    def evolve(self, until: float = 1.0, most_fruitless: float = math.inf) -> None:
        """Until that share of the budget is spent, or so many walks in a row have not beaten the best member."""
        tabu, run = self.tabu, self.run
        while run.going(until) and tabu.population.walks_since_gain < most_fruitless:
            start, cost_weight = self._founder() if tabu.population.founding else self._child()
            most = MOVES_PER_ITERATION * run.allowance(UNLIMITED // MOVES_PER_ITERATION)
            patience = tabu.parameters.patience or LEAST_PATIENCE + int(PATIENCE_PER_ITERATION * run.iterations)
            layout, moves = self.walker.walk(start, patience, most, self._surcharges(cost_weight))
            run.count(1 + max(moves - 1, 0) // MOVES_PER_ITERATION)
            tabu.population.admit(
                PopulationMember(layout, cost_weight, (layout.value, float(tabu.costs[layout.options].sum())))
            )

    def _surcharges(self, cost_weight: float) -> Array:
        surcharges = self.tabu.context.arrays.weights.makespan * cost_weight * self.tabu.costs
        if noise := self.tabu.parameters.noise:
            surcharges *= np.exp(noise * self.random.standard_normal(len(surcharges)))
        return surcharges

    def _noise(self, deviation: float) -> float:
        return math.exp(deviation * self.random.standard_normal())

    def _founder(self) -> tuple[OperationList, float]:
        if self.leads or self.run.progress >= FOUNDING_SHARE:
            self.leads = False
            return list_by_time(self.tabu.context, self.run.solution), USUAL_THRIFT * self._noise(1)
        context, surcharges = self.tabu.context, 6 * self._noise(1) * self.tabu.costs
        if self.tabu.stages is None:
            shortest = context.instance.shortest_times
            solution = by_remaining_work(context, shortest * self.random.uniform(0.5, 1.5, len(shortest)), surcharges)
        else:
            solution = by_johnsons_rule(context, self.tabu.stages, self.random, surcharges)
        context.offer(solution)
        return self.ripen(solution), USUAL_THRIFT * self._noise(2)

    def _child(self) -> tuple[OperationList, float]:
        """A point between two members, at which each job has gone its own share of the way from one to the other.

        To sort by such blended times keeps all arcs, and mostly the orders on which the two agree.
        """
        members, parts = self.tabu.population.members, self.tabu.parts
        first, second = (members[index] for index in self.random.choice(len(members), 2, replace=False))
        sway = SWAY if parts.any() else SWAY_OF_A_WHOLE
        shares = self.random.uniform(0.5 - sway, 0.5 + sway, parts.max() + 1)[parts]
        times, order = shares * first.layout.middles + (1 - shares) * second.layout.middles, first.layout.order
        options = np.where(self.random.random_sample(len(times)) < shares, first.layout.options, second.layout.options)
        cost_weight = min(
            max(math.sqrt(first.cost_weight * second.cost_weight) * self._noise(1), LEAST_THRIFT), MOST_THRIFT
        )
        return OperationList(order[np.argsort(times[order], kind="stable")], options), cost_weight
