"""Tabu search inside a small population with path relinking (after Ding et al., 2019).

Where machines are full, the makespan alone is a poor guide: a move to a slow machine can shorten today's critical path
and use up room that tomorrow needs. So a reassignment also pays for the machine time that it takes, at the load bound's
prices. How much, its thrift, suits each instance differently; a child inherits its parents' thrift, with noise.
"""

import math
import threading
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from pydantic import Field

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.problems.shop.bounds import longest_paths
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.search.context import Context, begin
from gsched.problems.shop.search.heft import heft, list_schedule
from gsched.problems.shop.search.tabu_walk import UNLIMITED, Layout, Walker

MOVES_PER_ITERATION = 100
PRICE_SHARE = 0.8  # of an option's cost; the rest is its plain time
USUAL_THRIFT, LEAST_THRIFT, MOST_THRIFT = 0.3, 0.01, 30
CONSTRUCTION_THRIFTS = (0.5, 2, 8, 32)
FOUNDING_SHARE = 0.3  # of the budget; on a large shop the population stays at what was founded by then
FIRST_RADIUS = 0.8  # of the founders' mean distance; it shrinks to nothing as the budget runs out


class TabuParameters(ShopParameters):
    population: int = Field(8, ge=2, le=1000, description="number of solutions kept")
    patience: int = Field(2000, ge=1, le=10**9, description="moves without a gain after which a walk ends")
    noise: float = Field(0, ge=0, le=5, description="random spread of each option's cost from walk to walk")


class Member(NamedTuple):
    layout: Layout
    thrift: float
    fitness: tuple[int, float]  # the value, and on a tie the cost of its machine time
    links: Array  # by node: its option and the next node on its machine


def search(instance: Shop, parameters: TabuParameters, run: Run) -> None:
    population = Population(begin(instance, parameters, run), parameters)
    run.on_every_core(lambda core: Breeder(population, core).evolve())


class Population:
    """Shared by all cores. Members keep their distance, which keeps the search broad while there is time."""

    def __init__(self, context: Context, parameters: TabuParameters) -> None:
        self.context, self.parameters = context, parameters
        self.members: list[Member] = []
        self.spread = 0.0
        self.walks_since_gain = 0
        self._lock = threading.Lock()
        shop = context.arrays
        self.costs = shop.times * (PRICE_SHARE * context.bounds.prices[shop.machines] + 1 - PRICE_SHARE)
        context.offer(heft(context))
        for thrift in CONSTRUCTION_THRIFTS:
            if not context.run.halt[0]:
                self.construct(context.instance.shortest_times.astype(float), thrift)

    @property
    def founding(self) -> bool:
        count = len(self.members)
        return count < 2 or (count < self.parameters.population and self.context.run.progress < FOUNDING_SHARE)

    def construct(self, times: Array, thrift: float) -> Array:
        """A list schedule by the work that remains, given these times for the operations."""
        ranks = times + longest_paths.tails(self.context.instance, self.context.arrays, times, with_delays=True)
        self.context.offer(solution := list_schedule(self.context, ranks, thrift * self.costs))
        return solution

    def admit(self, layout: Layout, thrift: float) -> None:
        by_machine = layout.order[np.argsort(self.context.arrays.machines[layout.options][layout.order], kind="stable")]
        links = layout.options.astype(np.int64) << 32
        links[by_machine[:-1]] += by_machine[1:]
        child = Member(layout, thrift, (layout.value, float(self.costs[layout.options].sum())), links)
        with self._lock:
            members = self.members
            self.walks_since_gain = (
                0 if all(layout.value < m.layout.value for m in members) else self.walks_since_gain + 1
            )
            distances = [int(np.count_nonzero(links != member.links)) for member in members]
            if self.founding:
                self.spread = float(np.mean(distances or [0]))
                members.append(child)
                return
            radius = max(1.0, FIRST_RADIUS * self.spread * (1 - self.context.run.progress))
            if near := [index for index, distance in enumerate(distances) if distance < radius]:
                rivals, replaced = near, min(near, key=lambda index: distances[index])
            else:
                rivals = [replaced := max(range(len(members)), key=lambda index: members[index].fitness)]
            if all(child.fitness <= members[index].fitness for index in rivals):
                members[replaced] = child


class Breeder:
    """One core's share of the search. An iteration is a hundred moves."""

    def __init__(self, population: Population, core: int) -> None:
        self.population, self.run = population, population.context.run
        stream = self.run.stream(core)
        self.random = np.random.RandomState(stream.view(np.uint32))
        self.walker = Walker(population.context, stream)
        self.leads = core == 0

    def evolve(self, until: float = 1.0, enough: Callable[[], bool] = lambda: False) -> None:
        population, weight = self.population, self.population.context.arrays.weights.makespan
        while self.run.going(until) and not enough():
            start, thrift = self._founder() if population.founding else self._child()
            most = MOVES_PER_ITERATION * self.run.allowance(UNLIMITED // MOVES_PER_ITERATION)
            surcharges = weight * thrift * population.costs
            if noise := population.parameters.noise:
                surcharges *= np.exp(noise * self.random.standard_normal(len(surcharges)))
            layout, moves = self.walker.walk(start, population.parameters.patience, most, surcharges)
            self.run.count(1 + max(moves - 1, 0) // MOVES_PER_ITERATION)
            population.admit(layout, thrift)

    def _noise(self, deviation: float) -> float:
        return math.exp(deviation * self.random.standard_normal())

    def _founder(self) -> tuple[Layout, float]:
        if self.leads or self.run.progress >= FOUNDING_SHARE:
            self.leads = False
            return self.walker.layout_of(self.run.solution), USUAL_THRIFT * self._noise(1)
        shortest = self.population.context.instance.shortest_times
        solution = self.population.construct(
            shortest * self.random.uniform(0.5, 1.5, len(shortest)), 6 * self._noise(1)
        )
        return self.walker.layout_of(solution), USUAL_THRIFT * self._noise(2)

    def _child(self) -> tuple[Layout, float]:
        """A point on the path between two members.

        A blend of their topological ranks is itself a topological order, and keeps each order on which the two agree.
        """
        members = self.population.members
        first, second = (members[index] for index in self.random.choice(len(members), 2, replace=False))
        share = self.random.uniform(0.3, 0.7)
        ranks = share * np.argsort(first.layout.order) + (1 - share) * np.argsort(second.layout.order)
        options = np.where(self.random.random_sample(len(ranks)) < share, first.layout.options, second.layout.options)
        thrift = min(max(math.sqrt(first.thrift * second.thrift) * self._noise(1), LEAST_THRIFT), MOST_THRIFT)
        return Layout(options, np.argsort(ranks, kind="stable").astype(np.uint32)), thrift
