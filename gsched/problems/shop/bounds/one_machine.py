"""The makespan of the worst machine if it could interrupt its operations (Jackson 1955; Carlier 1982)."""

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.heap import MinHeaps, new_heaps, pop, push
from gsched.kernels.jit import scalar_kernel
from gsched.problems.shop.bounds.earliest import Earliest
from gsched.problems.shop.model.instance import Shop


def one_machine_bound(shop: Shop, earliest: Earliest, halt: Array) -> int:
    """Only operations with no choice of machines count."""
    fixed = np.flatnonzero(np.diff(shop.first_option) == 1)
    machines = shop.option_machines[shop.first_option[fixed]]
    counts = np.bincount(machines, minlength=1)
    fixed = fixed[np.argsort(machines.astype(np.min_scalar_type(len(counts))), kind="stable")]
    times, heap, bound = shop.shortest_times, new_heaps(counts.max(keepdims=True)), 0
    for own in np.split(fixed, np.cumsum(counts)[:-1]):
        if len(own) > 1 and not halt[0]:
            own = own[np.argsort(earliest.heads[own])]
            bound = max(bound, _longest_tail_first(earliest.heads[own], times[own], earliest.tails[own], heap))
    return bound


@scalar_kernel
def _longest_tail_first(heads: Array, times: Array, tails: Array, heap: MinHeaps) -> int:
    """Jackson's preemptive schedule of operations that are sorted by head. It uses up `times`."""
    now = makespan = released = 0
    while heap.sizes[0] or released < len(heads):
        if released < len(heads) and (not heap.sizes[0] or heads[released] <= now):
            now = max(now, heads[released])
            push(heap, 0, -tails[released], released)
            released += 1
            continue
        running = heap.items[0]
        span = times[running] if released == len(heads) else min(times[running], heads[released] - now)
        now += span
        times[running] -= span
        if not times[running]:
            makespan = max(makespan, now + tails[running])
            pop(heap, 0)
    return makespan
