"""The routing problem as the kernels see it, and what every routing search starts from."""

from itertools import product
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.core.system.clock import Abandoned
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, kernel
from gsched.problems.routing.bounds.steps import latency_bound
from gsched.problems.routing.model.instance import Routing
from gsched.problems.routing.model.solution import join_routes, value_of

NEIGHBOURS = 10  # longer neighbour lists find more moves, and slow the descent
CHUNK = 2**16  # matrix entries worked out at a time, which keeps the temporaries in the processor's cache


@bundle
class TravelNetwork(NamedTuple):
    steps: Array  # [kind, from, to]: travel time plus the service time at the far end
    kinds: Array  # by executor: those with the same times share a kind
    returns: int  # 1 where the arrival back at the depot counts
    neighbours: Array  # [kind, place]: the nearest other places


def begin(instance: Routing, run: Run) -> TravelNetwork:
    """Takes up the start and proves the bound. If the run stops before that is done, any routes will have to do."""
    if run.start is not None:
        run.offer(value_of(instance, run.start), run.start)
    network = prepare(instance, run.halt)
    bound = None if run.halt[0] else latency_bound(network.steps, len(network.kinds), network.returns, run.halt)
    if bound is None:
        offer_any(instance, run)
        raise Abandoned
    run.prove("steps", bound)
    return network


def offer_any(instance: Routing, run: Run) -> None:
    """Offers routes that take no search: the executors take the workstations in turn."""
    places, executors = range(1, len(instance.places)), len(instance.machines)
    tour = join_routes([list(places[executor::executors]) for executor in range(executors)])
    run.offer(value_of(instance, tour), tour)


def prepare(instance: Routing, halt: Array) -> TravelNetwork:
    """Works out the steps and neighbour lists, in O(places^2) for each kind. A halt leaves them unfinished."""
    count, own_travel = len(instance.places), instance.travel is not None and len(instance.travel) > 1
    traits = np.arange(len(instance.machines)) if own_travel else instance.service
    _, examples, kinds = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    steps = np.empty((len(examples), count, count), np.int32 if instance.longest_step < 2**31 else np.int64)
    neighbours = np.empty((len(examples), count, min(NEIGHBOURS, count - 1)), np.uint32)
    every, rows = np.arange(count), max(1, CHUNK // count)
    for (kind, executor), first in product(enumerate(examples), range(0, count, rows)):
        if halt[0]:
            break
        origins = every[first : first + rows]
        trips = instance.travel_times(executor, origins[:, None], every)
        _find_nearest(trips, first, neighbours[kind, first : first + rows])
        steps[kind, first : first + rows] = trips + instance.service[executor]
        steps[kind, origins, origins] = 0
    return TravelNetwork(steps, kinds.ravel().astype(np.uint32), int(instance.return_to_depot), neighbours)


@kernel
def _find_nearest(trips: Array, first: int, nearest: Array) -> None:
    """Fills the rows' neighbour lists. Ties go to the next places by number, so that equal places spread out."""
    count = trips.shape[1]
    for row in range(len(trips)):
        times, found, listed = trips[row], nearest[row], 0
        for offset in range(1, count):
            place = first + row + offset
            place -= count if place >= count else 0
            if listed < len(found) or times[place] < times[found[listed - 1]]:
                listed = min(listed + 1, len(found))
                _insert(times, found, listed - 1, place)


@inline
def _insert(times: Array, found: Array, index: int, place: int) -> None:
    while index and times[found[index - 1]] > times[place]:
        found[index] = found[index - 1]
        index -= 1
    found[index] = place
