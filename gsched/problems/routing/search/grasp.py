"""GRASP with iterated local search, after GILS-RVND (Silva, Subramanian, Vidal and Ochi, 2012)."""

from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from gsched.core.instance import Array
from gsched.core.search.algorithm import Parameters
from gsched.core.search.run import Run
from gsched.kernels.bundle import bundle, record
from gsched.kernels.candidates import pick_uniformly
from gsched.kernels.jit import copy, fill, halted, inline, kernel, routine
from gsched.kernels.random import accepts, uniform
from gsched.problems.routing.model.instance import Routing
from gsched.problems.routing.search.local_search import activate, descend, draw_kick, make_move
from gsched.problems.routing.search.network import TravelNetwork, begin
from gsched.problems.routing.search.tour import Tour, new_tour, refresh

COLDEST = 0.2  # of the first temperature: lower ends a round nearer to a local optimum, and explores less
MOST_PLACES_AT_FULL_TEMPERATURE = 500  # a longer tour gets too few kicks to cool down again
USUAL_PLACES = 100  # with more, a share of the whole range is too many places, and alpha is scaled down


class RoutingGraspParameters(Parameters):
    alpha: float = Field(
        0.05, ge=0, le=1, description="widest candidate list, at 100 places; each construction draws from 0 to this"
    )
    local_search: bool = Field(True, description="improve each construction by iterated local search")
    kicks: float = Field(12, ge=0, le=1e6, description="kicks per workstation before the next construction")
    temperature: float = Field(0.2, ge=0, description="tolerance for worse tours at first, in mean completion times")


@bundle
class RoutingGraspState(NamedTuple):
    alpha: float
    local_search: bool
    kicks: int  # in a round, which begins with a construction
    temperature: float
    stream: Array
    current: Array
    best: Array
    state: Any  # the values of those two tours, and the kicks left in this round
    waiting: Array  # this and the following are scratch space for the construction
    costs: Array
    scratch: Array
    next_places: Array
    lasts: Array
    clocks: Array


def search(instance: Routing, parameters: RoutingGraspParameters, run: Run) -> None:
    network = begin(instance, run)
    run.on_every_core(lambda core: RoutingGrasp(network, parameters, run, core).improve())


class RoutingGrasp:
    """One core's search, which can be taken up again where it stopped."""

    def __init__(self, network: TravelNetwork, parameters: RoutingGraspParameters, run: Run, core: int) -> None:
        self.tour, self.run = new_tour(network), run
        count, routes = network.steps.shape[1], len(network.kinds)
        self.grasp = grasp = RoutingGraspState(
            alpha=parameters.alpha * min(1, USUAL_PLACES / count) ** 1.5,
            local_search=parameters.local_search,
            kicks=int(parameters.kicks * count) if parameters.local_search else 0,
            temperature=parameters.temperature * min(1, MOST_PLACES_AT_FULL_TEMPERATURE / count) ** 2,
            stream=run.stream(core),
            current=self.tour.places.copy(),
            best=self.tour.places.copy(),
            state=record(current_value=2**62, best_value=2**62, kicks_left=0),
            waiting=np.arange(1, count, dtype=np.uint32),
            costs=np.zeros(count, np.int64),
            scratch=np.zeros(count, np.int64),
            next_places=np.zeros(count + routes, np.uint32),
            lasts=np.zeros(routes, np.int64),
            clocks=np.zeros(routes, np.int64),
        )
        if run.start is not None:
            self.tour.places[:] = grasp.current[:] = grasp.best[:] = run.solution
            grasp.state.current_value = grasp.state.best_value = _refresh_all(self.tour)
            grasp.state.kicks_left = grasp.kicks

    def improve(self, until: float = 1.0) -> None:
        """An iteration is one construction or one kick, each with its descent."""
        run, grasp = self.run, self.grasp
        for quota in run.steps(until):
            run.count(_step(self.tour, grasp, quota, run.bound, run.halt))
            run.offer(grasp.state.best_value, grasp.best)


@kernel
def _refresh_all(tour: Tour) -> int:
    return refresh(tour, 0)


@kernel
def _step(tour: Tour, grasp: RoutingGraspState, quota: int, bound: int, halt: Array) -> int:
    state = grasp.state
    for done in range(1, quota + 1):
        if state.kicks_left:
            state.kicks_left -= 1
            _restore(tour, grasp.current)
            value = make_move(tour, draw_kick(tour, grasp.stream))
        else:
            state.kicks_left, state.current_value = grasp.kicks, 1 << 62
            _construct(tour, grasp, halt)
            value = refresh(tour, 0)
            if grasp.local_search:
                for place in grasp.waiting:
                    activate(tour, place)
        value = descend(tour, value, halt)
        cooling = max(COLDEST, state.kicks_left / max(grasp.kicks, 1))
        if accepts(grasp.stream, value - state.current_value, grasp.temperature * value / len(grasp.waiting) * cooling):
            state.current_value = value
            copy(tour.places, grasp.current)
        if value < state.best_value:
            state.best_value = value
            copy(tour.places, grasp.best)
        if value <= bound or halted(halt):
            return done
    return quota


@inline
def _restore(tour: Tour, places: Array) -> None:
    for position in range(len(places)):
        if tour.places[position] != places[position]:
            copy(places[position:], tour.places[position:])
            refresh(tour, position)
            return


@routine
def _construct(tour: Tour, grasp: RoutingGraspState, halt: Array) -> None:
    """The executor that is free first goes on to a random one of the nearest places. Once time is up, to any."""
    count, alpha = tour.network.steps.shape[1], grasp.alpha * uniform(grasp.stream) ** 2
    fill(grasp.next_places, 0)
    for route in range(len(grasp.lasts)):
        grasp.lasts[route], grasp.clocks[route] = count + route, 0
    for visited in range(count - 1):
        route = 0
        for other in range(len(grasp.clocks)):
            route = other if grasp.clocks[other] < grasp.clocks[route] else route
        last, waiting = grasp.lasts[route], grasp.waiting[visited:]
        steps = tour.network.steps[tour.network.kinds[route], last if last < count else 0]
        if not halted(halt):
            for index in range(len(waiting)):
                grasp.costs[index] = steps[waiting[index]]
            chosen = pick_uniformly(grasp.stream, grasp.costs[: len(waiting)], alpha, grasp.scratch)
            waiting[0], waiting[chosen] = waiting[chosen], waiting[0]
        grasp.next_places[last] = grasp.lasts[route] = waiting[0]
        grasp.clocks[route] += steps[waiting[0]]
    fill(tour.places, 0)
    position = 1
    for route in range(len(grasp.lasts)):
        place = grasp.next_places[count + route]
        while place:
            tour.places[position], place = place, grasp.next_places[place]
            position += 1
        position += 2
