"""The routing problem as the kernels see it, and what every routing search starts from."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.run import Run
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, kernel
from gsched.problems.routing.bounds import latency_bound
from gsched.problems.routing.model.instance import Routing

NEIGHBOURS = 10
CHUNK = 2**16  # matrix entries worked out at a time, which keeps the temporaries in the processor's cache


@bundle
class Network(NamedTuple):
    steps: Array  # [kind, from, to]: travel time plus the service time at the far end
    kinds: Array  # by executor: those with the same times share a kind
    returns: int  # 1 where the arrival back at the depot counts
    neighbours: Array  # [kind, place]: the nearest other places


def begin(instance: Routing, run: Run) -> Network:
    network = prepare(instance)
    run.prove("steps", latency_bound(network.steps, len(network.kinds), instance.return_to_depot))
    if run.start is not None:
        run.offer(value_of(network, run.start), run.start)
    return network


def value_of(network: Network, tour: Array) -> int:
    total = 0
    for kind, (first, last) in zip(network.kinds, np.flatnonzero(tour == 0).reshape(-1, 2), strict=True):
        stops = tour[first : last + network.returns]
        total += int(np.cumsum(network.steps[kind, stops[:-1], stops[1:]], dtype=np.int64).sum())
    return total


def prepare(instance: Routing) -> Network:
    count, own_travel = len(instance.places), instance.travel is not None and len(instance.travel) > 1
    traits = np.arange(len(instance.machines)) if own_travel else instance.service
    _, examples, kinds = np.unique(traits, axis=0, return_index=True, return_inverse=True)
    steps = np.empty((len(examples), count, count), np.int32 if instance.longest_step < 2**31 else np.int64)
    neighbours = np.empty((len(examples), count, min(NEIGHBOURS, count - 1)), np.uint32)
    every, rows = np.arange(count), max(1, CHUNK // count)
    for kind, executor in enumerate(examples):
        for first in range(0, count, rows):
            trips = instance.travel_times(executor, every[first : first + rows, None], every)
            _find_nearest(trips, first, neighbours[kind, first : first + rows])
            steps[kind, first : first + rows] = trips + instance.service[executor]
        np.fill_diagonal(steps[kind], 0)
    return Network(steps, kinds.ravel().astype(np.uint32), int(instance.return_to_depot), neighbours)


@kernel
def _find_nearest(trips: Array, first: int, nearest: Array) -> None:
    """Insertion into a short sorted list. Ties go to the next places by number, so that equal places spread out."""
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
