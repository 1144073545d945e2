"""What one machine's operations, each with a release and a deadline, force on each other.

Edge finding (Carlier and Pinson 1989): if an operation and those due by some deadline cannot all end by it, the
operation follows them all. Detectable precedences (Vilím 2004): an operation follows all that must start before it can
end. Both ask how soon a set can end, which is one pass in the order of release; each lane of a vector takes one set.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, routine, signed, unsigned
from gsched.kernels.vector import (
    MOST_LANES,
    Vector,
    aligned_zeros,
    any_lane,
    lane_type,
    lanes,
    load,
    maximum,
    minimum,
    splat,
    store,
    where,
)

OVERLOADED = -1


@bundle
class MachineTasks(NamedTuple):
    """The operations of one machine, by release. None has length zero."""

    releases: Array
    times: Array
    deadlines: Array
    starts: Array  # the answer: none can start earlier
    places: Array  # 0, 1, 2, ...
    spare: Array  # one vector


def new_machine_tasks(most: int, ceiling: int) -> MachineTasks:
    """Room for `most` operations. No deadline plus the sum of all times may pass the ceiling."""
    size, lane = most + MOST_LANES, lane_type(max(ceiling, most + MOST_LANES))
    tasks = MachineTasks(*(aligned_zeros((size,), lane) for _ in MachineTasks._fields))
    tasks.places[:] = np.arange(size)
    return tasks


@routine
def find_earliest_starts(tasks: MachineTasks, count: int) -> int:
    """Fills `starts` for the first `count` operations. Returns the steps that it took, or OVERLOADED."""
    width = lanes(tasks.times)
    nothing = splat(tasks.times, 0)
    store(tasks.releases, count, nothing)
    store(tasks.times, count, nothing)
    store(tasks.deadlines, count, nothing)
    for block in range(0, count, width):
        store(tasks.starts, block, load(tasks.releases, block))
    first = free = steps = 0
    for block in range(0, count, width):
        # Those that are over before this block begins belong to all its sets, and so only delay the machine.
        while tasks.deadlines[unsigned(first)] <= tasks.releases[unsigned(block)]:
            free = max(free, signed(tasks.releases[unsigned(first)])) + signed(tasks.times[unsigned(first)])
            first += 1
        last, latest = min(block + width, count), _largest(tasks, load(tasks.deadlines, block))
        while last < count and signed(tasks.releases[unsigned(last)]) < latest:
            last += 1
        if not _filter_block(tasks, block, first, last, free):
            return OVERLOADED
        steps += last - first
    return steps


@inline
def _filter_block(tasks: MachineTasks, block: int, first: int, last: int, free: int) -> bool:
    """Applies both rules between one vector of operations and those from `first` to `last` - 1. False if overloaded."""
    dues, places, nothing = load(tasks.deadlines, block), load(tasks.places, block), splat(tasks.times, 0)
    own_ends = load(tasks.releases, block) + load(tasks.times, block)
    due_work = nothing
    due_ends = detected_ends = where(nothing < dues, splat(tasks.times, free), 0)
    for place in range(unsigned(first), unsigned(last)):
        release, time = splat(tasks.times, tasks.releases[place]), splat(tasks.times, tasks.times[place])
        deadline = splat(tasks.times, tasks.deadlines[place])
        is_due = deadline <= dues
        due_ends = where(is_due, maximum(due_ends, release) + time, due_ends)
        due_work = where(is_due, due_work + time, due_work)
        precedes = deadline - time < where(places == place, nothing, own_ends)
        detected_ends = where(precedes, maximum(detected_ends, release) + time, detected_ends)
    if any_lane(dues < due_ends):
        return False
    store(tasks.starts, block, maximum(load(tasks.starts, block), detected_ends))
    crowded_ends = due_work + free  # of the due operations, if one more is to join them at this place
    for place in range(unsigned(first), unsigned(last)):
        release, time = splat(tasks.times, tasks.releases[place]), splat(tasks.times, tasks.times[place])
        deadline = splat(tasks.times, tasks.deadlines[place])
        crowded_ends = maximum(crowded_ends, due_work + release)
        due_work = where(deadline <= dues, due_work - time, due_work)
        starts = where(dues < minimum(crowded_ends + time, deadline), due_ends, 0)
        if any_lane(release < starts):
            tasks.starts[place] = max(signed(tasks.starts[place]), _largest(tasks, starts))
    return True


@inline
def _largest(tasks: MachineTasks, values: Vector) -> int:
    store(tasks.spare, 0, values)
    largest = tasks.spare[0]
    for lane in range(lanes(tasks.spare)):
        largest = max(largest, tasks.spare[lane])
    return signed(largest)
