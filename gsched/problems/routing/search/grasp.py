"""GRASP with iterated local search, after GILS-RVND (Silva, Subramanian, Vidal and Ochi, 2012)."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from gsched.core.algorithm import Parameters
from gsched.core.instance import Array
from gsched.core.run import Run
from gsched.kernels.bundle import bundle
from gsched.kernels.candidates import pick_uniformly
from gsched.kernels.jit import copy, fill, halted, inline, kernel, routine
from gsched.kernels.random import accepts, uniform
from gsched.problems.routing.model.instance import Routing
from gsched.problems.routing.search.descent import Agenda, descend, make, new_agenda, wake
from gsched.problems.routing.search.kicks import draw_kick
from gsched.problems.routing.search.network import Network, begin
from gsched.problems.routing.search.tour import Tour, new_tour, refresh

CURRENT, BEST = 0, 1
COLDEST = 0.2  # of the first temperature
MOST_PLACES_AT_FULL_HEAT = 500  # a longer tour gets too few kicks to cool down again
USUAL_PLACES = 100  # with more, a share of the whole range is too many places, and alpha is scaled down


class GraspParameters(Parameters):
    alpha: float = Field(
        0.05, ge=0, le=1, description="widest candidate list, at 100 places; each construction draws from 0 to this"
    )
    local_search: bool = Field(True, description="improve each construction by iterated local search")
    kicks: float = Field(12, ge=0, le=1e6, description="kicks per workstation before the next construction")
    temperature: float = Field(0.2, ge=0, description="tolerance for worse tours at first, in mean completion times")


@bundle
class Grasp(NamedTuple):
    alpha: float
    local_search: bool
    kicks: int  # in a round, which begins with a construction
    temperature: float
    stream: Array
    tours: Array  # CURRENT and BEST
    values: Array
    kicks_left: Array
    waiting: Array  # this and the following are scratch space for the construction
    costs: Array
    scratch: Array
    next_places: Array
    lasts: Array
    clocks: Array


def search(instance: Routing, parameters: GraspParameters, run: Run) -> None:
    network = begin(instance, run)
    run.on_every_core(lambda core: improve(network, parameters, run, core))


def improve(network: Network, parameters: GraspParameters, run: Run, core: int, until: float = 1.0) -> None:
    """An iteration is one construction or one kick, each with its descent."""
    tour, agenda = new_tour(network), new_agenda(network)
    count, routes = network.steps.shape[1], len(network.kinds)
    state = Grasp(
        alpha=parameters.alpha * min(1, USUAL_PLACES / count) ** 1.5,
        local_search=parameters.local_search,
        kicks=int(parameters.kicks * count) if parameters.local_search else 0,
        temperature=parameters.temperature * min(1, MOST_PLACES_AT_FULL_HEAT / count) ** 2,
        stream=run.stream(core),
        tours=np.zeros((2, len(tour.places)), np.uint32),
        values=np.full(2, 2**62),
        kicks_left=np.zeros(1, np.int64),
        waiting=np.arange(1, count, dtype=np.uint32),
        costs=np.zeros(count, np.int64),
        scratch=np.zeros(count, np.int64),
        next_places=np.zeros(count + routes, np.uint32),
        lasts=np.zeros(routes, np.int64),
        clocks=np.zeros(routes, np.int64),
    )
    if run.start is not None:
        tour.places[:] = state.tours[:] = run.solution
        state.values[:], state.kicks_left[0] = _lay_out(network, tour), state.kicks
    for quota in run.steps(until):
        run.count(_step(network, tour, agenda, state, quota, run.bound, run.halt))
        run.offer(state.values[BEST], state.tours[BEST])


@kernel
def _lay_out(network: Network, tour: Tour) -> int:
    return refresh(network, tour, 0)


@kernel
def _step(network: Network, tour: Tour, agenda: Agenda, state: Grasp, quota: int, bound: int, halt: Array) -> int:
    for done in range(1, quota + 1):
        if state.kicks_left[0]:
            state.kicks_left[0] -= 1
            _restore(network, tour, state.tours[CURRENT])
            value = descend(
                network, tour, agenda, make(network, tour, agenda, draw_kick(network, tour, state.stream)), halt
            )
        else:
            state.kicks_left[0], state.values[CURRENT] = state.kicks, 1 << 62
            _construct(network, tour.places, state, halt)
            value = refresh(network, tour, 0)
            if state.local_search:
                for place in state.waiting:
                    wake(agenda, place)
                value = descend(network, tour, agenda, value, halt)
        heat = state.temperature * value / len(state.waiting) * max(COLDEST, state.kicks_left[0] / max(state.kicks, 1))
        if accepts(state.stream, value - state.values[CURRENT], heat):
            state.values[CURRENT] = value
            copy(tour.places, state.tours[CURRENT])
        if value < state.values[BEST]:
            state.values[BEST] = value
            copy(tour.places, state.tours[BEST])
        if value <= bound or halted(halt):
            return done
    return quota


@inline
def _restore(network: Network, tour: Tour, places: Array) -> None:
    for position in range(len(places)):
        if tour.places[position] != places[position]:
            copy(places[position:], tour.places[position:])
            refresh(network, tour, position)
            return


@routine
def _construct(network: Network, places: Array, state: Grasp, halt: Array) -> None:
    """The executor that is free first goes on to a random one of the nearest places. Once time is up, to any."""
    count, alpha = network.steps.shape[1], state.alpha * uniform(state.stream) ** 2
    fill(state.next_places, 0)
    for route in range(len(state.lasts)):
        state.lasts[route], state.clocks[route] = count + route, 0
    for visited in range(count - 1):
        route = 0
        for other in range(len(state.clocks)):
            route = other if state.clocks[other] < state.clocks[route] else route
        last, waiting = state.lasts[route], state.waiting[visited:]
        steps = network.steps[network.kinds[route], last if last < count else 0]
        if not halted(halt):
            for index in range(len(waiting)):
                state.costs[index] = steps[waiting[index]]
            chosen = pick_uniformly(state.stream, state.costs[: len(waiting)], alpha, state.scratch)
            waiting[0], waiting[chosen] = waiting[chosen], waiting[0]
        state.next_places[last] = state.lasts[route] = waiting[0]
        state.clocks[route] += steps[waiting[0]]
    fill(places, 0)
    position = 1
    for route in range(len(state.lasts)):
        place = state.next_places[count + route]
        while place:
            places[position], place = place, state.next_places[place]
            position += 1
        position += 2
