"""The evolutionary algorithm of Józefczyk (2004) and its three hybrids with annealing, for one executor."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from pydantic import Field

from gsched.core.instance import Array
from gsched.core.search.algorithm import Parameters
from gsched.core.search.run import Run
from gsched.core.system.clock import Abandoned
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import copy, halted, inline, kernel, routine
from gsched.kernels.random import below, uniform
from gsched.problems.routing.model.instance import Routing
from gsched.problems.routing.papers.annealing import (
    AnnealingParameters,
    anneal,
    first_routes,
    new_annealer,
    route_costs,
)


class EvolutionParameters(Parameters):
    population: int = Field(100, ge=2, le=10_000, description="I: solutions in a generation")
    crossover: float = Field(0.9, ge=0, le=1, description="p1: chance that a pair is crossed")
    mutation: float = Field(0.1, ge=0, le=1, description="p2: chance that a child has two tasks swapped")
    tournament: int = Field(2, ge=1, le=10_000, description="l: solutions in a tournament")
    epsilon: float = Field(1, ge=0, description="stop once the generations' best changes by no more than this in all")
    eta: int = Field(2, ge=0, description="eta0: the stop rule sums eta0 + 1 changes")
    # The paper does not say. Its runs end within 12 generations; without this, ea-sa-crt needs hundreds.
    elitism: bool = Field(True, description="the best solution always survives into the next generation")
    generations: int = Field(1000, ge=1, description="most generations, should the stop rule never hold")


class HybridParameters(EvolutionParameters, AnnealingParameters):
    pass


class PeriodicParameters(HybridParameters):
    period: int = Field(3, ge=1, description="k: anneal the whole population in every k-th generation")


@bundle
class GeneticOperators(NamedTuple):
    crossover: float
    mutation: float
    tournament: int
    stream: Array
    successors: Array  # [parent, place]
    waiting: Array  # the places that the child lacks
    slots: Array  # by place: its index in `waiting`


class Evolution:
    def __init__(self, instance: Routing, parameters: EvolutionParameters, run: Run) -> None:
        self.parameters, self.run, self.unit = parameters, run, instance.scale.ticks_per_unit
        self.annealing = parameters if isinstance(parameters, AnnealingParameters) else AnnealingParameters()
        self.annealer = new_annealer(instance, self.annealing, run)
        self.routes = first_routes(self.annealer, parameters.population, run)
        self.evaluate(self.routes)

    def evaluate(self, routes: Array) -> Array:
        costs = route_costs(self.annealer, routes, self.run.halt)
        self.run.offer(costs.min(), routes[costs.argmin()])
        if len(costs) < len(routes):
            raise Abandoned
        return costs

    def anneal_all(self, routes: Array) -> None:
        for route in routes:
            anneal(self.annealer, route, self.annealing.steps, self.run.halt)
            self.evaluate(route[None])
            if self.run.halt[0]:
                raise Abandoned

    def evolve(self, period: int = 0) -> None:
        """An iteration is one generation."""
        parameters, run, count = self.parameters, self.run, len(self.annealer.steps)
        operators = GeneticOperators(
            parameters.crossover,
            parameters.mutation,
            parameters.tournament,
            self.annealer.stream,
            successors=np.zeros((2, count), np.uint32),
            waiting=np.zeros(count, np.uint32),
            slots=np.zeros(count, np.int64),
        )
        costs = self.evaluate(self.routes)
        bests = [int(costs.min())]
        while run.going() and len(bests) <= parameters.generations and not self._has_converged(bests):
            parents, self.routes = self.routes, self.routes.copy()
            _next_generation(self.annealer.steps, operators, parents, costs, self.routes, run.halt)
            if parameters.elitism:
                self.routes[0] = parents[costs.argmin()]
            if period and len(bests) % period == 0:
                self.anneal_all(self.routes)
            costs = self.evaluate(self.routes)
            bests.append(int(costs.min()))
            run.count(1)

    def _has_converged(self, bests: list[int]) -> bool:
        """The stop rule of the paper's equation 14: the best value has hardly changed in the last generations."""
        recent = bests[-self.parameters.eta - 2 :]
        changes = sum(abs(later - earlier) for earlier, later in pairwise(recent))
        return len(recent) == self.parameters.eta + 2 and changes <= self.parameters.epsilon * self.unit


def plain(instance: Routing, parameters: EvolutionParameters, run: Run) -> None:
    Evolution(instance, parameters, run).evolve()


def anneal_first(instance: Routing, parameters: HybridParameters, run: Run) -> None:
    evolution = Evolution(instance, parameters, run)
    evolution.anneal_all(evolution.routes)
    evolution.evolve()


def anneal_periodically(instance: Routing, parameters: PeriodicParameters, run: Run) -> None:
    Evolution(instance, parameters, run).evolve(parameters.period)


def anneal_last(instance: Routing, parameters: HybridParameters, run: Run) -> None:
    evolution = Evolution(instance, parameters, run)
    evolution.evolve()
    evolution.anneal_all(run.solution[None].copy())


@kernel
def _next_generation(
    steps: Array, operators: GeneticOperators, parents: Array, costs: Array, children: Array, halt: Array
) -> None:
    stream, tasks = operators.stream, len(steps) - 1
    for first in range(0, len(children), 2):
        if halted(halt):
            return
        pair = (parents[_tournament(operators, costs)], parents[_tournament(operators, costs)])
        crossed = first + 1 < len(children) and uniform(stream) < operators.crossover
        for side in range(2):
            for position in range(tasks + 1):
                operators.successors[side, pair[side][position]] = pair[side][position + 1]
        for side in range(min(2, len(children) - first)):
            child = children[first + side]
            copy(pair[side], child)
            if crossed:
                _cross(steps, operators, child)
            if uniform(stream) < operators.mutation:
                one, other = 1 + below(stream, tasks), 1 + below(stream, tasks)
                child[one], child[other] = child[other], child[one]


@inline
def _tournament(operators: GeneticOperators, costs: Array) -> int:
    winner = below(operators.stream, len(costs))
    for _ in range(operators.tournament - 1):
        rival = below(operators.stream, len(costs))
        winner = rival if costs[rival] < costs[winner] else winner
    return winner


@routine
def _cross(steps: Array, operators: GeneticOperators, child: Array) -> None:
    """The heuristic crossover of Grefenstette et al. (1985), from the child's first task.

    It follows the shorter of the parents' steps out of each place, or else the other, or else a random one.
    """
    waiting, slots, left = operators.waiting, operators.slots, len(steps) - 1
    slots[0] = len(steps)
    for place in range(1, len(steps)):
        waiting[place - 1], slots[place] = place, place - 1
    for position in range(1, len(steps) - 1):
        here, left = child[position], left - 1
        moved = waiting[left]
        waiting[slots[here]], slots[moved] = moved, slots[here]
        slots[here] = len(steps)
        near, far = operators.successors[0, here], operators.successors[1, here]
        if steps[here, far] < steps[here, near]:
            near, far = far, near
        if slots[near] >= left:
            near = far if slots[far] < left else waiting[below(operators.stream, left)]
        child[position + 1] = near
