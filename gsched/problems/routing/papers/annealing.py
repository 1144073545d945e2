"""The simulated annealing of Józefczyk (2004), for one executor, with Metropolis acceptance and the true best kept."""

from typing import NamedTuple

import numpy as np
from pydantic import Field, model_validator

from gsched.core.errors import InputError
from gsched.core.instance import Array
from gsched.core.search.algorithm import Parameters
from gsched.core.search.run import Run
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import copy, fill, halted, inline, kernel, unsigned32
from gsched.kernels.random import accepts, below, shuffle
from gsched.problems.routing.model.instance import Routing
from gsched.problems.routing.search.network import CHUNK, begin


class AnnealingParameters(Parameters):
    steps: int = Field(10_000, ge=1, le=10**12, description="N: steps of one annealing")
    hottest: float = Field(15_000, gt=0, le=1e18, description="first temperature")
    coldest: float = Field(10, ge=1e-9, description="last temperature")

    @model_validator(mode="after")
    def _cools(self) -> "AnnealingParameters":
        if self.coldest > self.hottest:
            raise ValueError("coldest is above hottest; swap them")
        return self


@bundle
class SwapAnnealer(NamedTuple):
    steps: Array  # [from, to]
    weights: Array  # by position: how many completions the step into it delays
    hottest: float
    cooling: float  # added to 1 / temperature in each step
    stream: Array
    route: Array
    stuck: Array  # by position: no swap of it improves the current route


def new_annealer(instance: Routing, parameters: AnnealingParameters, run: Run) -> SwapAnnealer:
    if len(instance.machines) > 1:
        cause = f"Józefczyk's algorithms are for one executor, and this has {len(instance.machines)}; use auto or grasp"
        raise InputError(cause, instance.name)
    network, count, unit = begin(instance, run), len(instance.places), instance.scale.ticks_per_unit
    return SwapAnnealer(
        steps=network.steps[0],
        weights=np.arange(count, -1, -1) + network.returns,
        hottest=parameters.hottest * unit,
        cooling=(1 / parameters.coldest - 1 / parameters.hottest) / parameters.steps / unit,
        stream=run.stream(),
        route=np.zeros(count + 1, np.uint32),
        stuck=np.zeros(count + 1, np.bool_),
    )


def first_routes(annealer: SwapAnnealer, count: int, run: Run) -> Array:
    """Random routes, a row each, and fewer if the run stops. The first is the run's start, if it has one."""
    routes = np.zeros((count, len(annealer.route)), np.uint32)
    routes = routes[: _draw_routes(annealer.stream, routes, run.halt)]
    if run.start is not None:
        routes[0] = run.start
    return routes


def search(instance: Routing, parameters: AnnealingParameters, run: Run) -> None:
    """An iteration is one step, and an iteration budget takes the place of `steps`."""
    if run.budget.iterations:
        parameters = parameters.model_copy(update={"steps": run.budget.iterations})
    annealer = new_annealer(instance, parameters, run)
    route = first_routes(annealer, 1, run)[0]
    run.count(anneal(annealer, route, parameters.steps, run.halt))
    run.offer(int(route_costs(annealer, route[None], run.halt)[0]), route)


def route_costs(annealer: SwapAnnealer, routes: Array, halt: Array) -> Array:
    """The objective of each route. After a halt, only the first few are returned."""
    costs, rows = [], max(1, CHUNK // routes.shape[1])
    for first in range(0, len(routes), rows):
        some = routes[first : first + rows]
        costs.append(annealer.steps[some[:, :-1], some[:, 1:]] @ annealer.weights[1:])
        if halt[0]:
            break
    return np.concatenate(costs)


@kernel
def _draw_routes(stream: Array, routes: Array, halt: Array) -> int:
    for index in range(len(routes)):
        for place in range(routes.shape[1] - 1):
            routes[index, place] = place
        shuffle(stream, routes[index, 1:-1])
        if halted(halt):
            return index + 1
    return len(routes)


@inline
def swap_change(steps: Array, weights: Array, route: Array, first: int, second: int) -> int:
    """What swapping the places at two positions, first < second, adds to the objective: O(1)."""
    i, j = unsigned32(first), unsigned32(second)
    before, x, y, after = route[unsigned32(i - 1)], route[i], route[j], route[j + 1]
    outer = weights[i] * (steps[before, y] - steps[before, x]) + weights[j + 1] * (steps[x, after] - steps[y, after])
    if j == i + 1:
        return outer + weights[j] * (steps[y, x] - steps[x, y])
    left, right = route[i + 1], route[unsigned32(j - 1)]
    return outer + weights[i + 1] * (steps[y, left] - steps[x, left]) + weights[j] * (steps[right, x] - steps[right, y])


@kernel
def anneal(state: SwapAnnealer, best: Array, steps: int, halt: Array) -> int:
    """Anneals from `best` and leaves the best route there. Returns the number of steps made.

    A step draws a task and takes its best swap, or a random one where none improves.
    """
    route, tasks = state.route, len(best) - 2
    if tasks < 2:
        return 0
    copy(best, route)
    fill(state.stuck, False)
    above_best = 0
    for step in range(steps):
        if halted(halt):
            return step
        position, partner, least = 1 + below(state.stream, tasks), 0, 0
        if not state.stuck[position]:
            for other in range(1, tasks + 1):
                if other != position:
                    cost = swap_change(state.steps, state.weights, route, min(position, other), max(position, other))
                    if cost < least:
                        partner, least = other, cost
        if not partner:
            state.stuck[position] = True
            partner = 1 + (position + below(state.stream, tasks - 1)) % tasks
            least = swap_change(state.steps, state.weights, route, min(position, partner), max(position, partner))
        if accepts(state.stream, least, 1 / (1 / state.hottest + step * state.cooling)):
            route[position], route[partner] = route[partner], route[position]
            fill(state.stuck, False)
            above_best += least
            if above_best < 0:
                above_best = 0
                copy(route, best)
    return steps
