"""Calendars as look-ups between clock time and working time, the open time since time 0. Each costs O(1).

The tables list a calendar's open stretches up to its last irregular week, and for some weeks more. A later time is
folded back by whole weeks, so shifts that repeat for years take no room.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, unsigned
from gsched.problems.shop.model.calendars import ALWAYS_OPEN, FOREVER, Calendar

LISTED_WEEKS = 26  # past the last closed time; folding costs a division
BUCKETS_PER_STRETCH = 16  # so that few buckets hold a stretch's edge

# `buckets[first + min(time >> shift, last)]` is the stretch in which to start looking. From `fold` on, `week` repeats.
_AXIS = [("first", np.int64), ("shift", np.int64), ("last", np.int64), ("fold", np.int64), ("week", np.int64)]


@bundle
class OpenTime(NamedTuple):
    clock: Array  # by machine, of _AXIS
    work: Array
    buckets: Array
    begins: Array  # by stretch, of all calendars; each starts with an empty one and ends with one at FOREVER
    worked: Array  # by stretch: the working time at its begin


def open_time_of(calendars: tuple[Calendar, ...]) -> OpenTime:
    axes: dict[Calendar, list[tuple[int, ...]]] = {}
    buckets, begins, worked, bucket_count, stretch_count = [], [], [], 0, 0
    for key in dict.fromkeys(calendars):
        calendar = key if key.longest_shift else ALWAYS_OPEN  # no operation runs on a machine that never opens
        fold = calendar.regular_from + LISTED_WEEKS * calendar.week
        opens, closes = calendar.stretches(fold + calendar.week)
        begins.append(np.concatenate([[0], opens, [FOREVER]]))
        worked.append(np.cumsum(np.concatenate([[0, 0], closes - opens])))
        worked_by_fold = int((np.minimum(closes, fold) - np.minimum(opens, fold)).sum())
        week_of_work = sum(end - begin for begin, end in calendar.shifts)
        axes[key] = []
        for edges, edge, week in ((begins[-1], fold, calendar.week), (worked[-1], worked_by_fold, week_of_work)):
            shift = (edge // (BUCKETS_PER_STRETCH * len(edges))).bit_length()
            buckets.append(stretch_count + np.searchsorted(edges, np.arange((edge >> shift) + 1) << shift, "right") - 1)
            axes[key].append((bucket_count, shift, edge >> shift, edge if week else FOREVER, week))
            bucket_count += len(buckets[-1])
        stretch_count += len(begins[-1])
    clock, work = (np.array([axes[calendar][axis] for calendar in calendars], _AXIS) for axis in range(2))
    return OpenTime(clock, work, np.concatenate(buckets).astype(np.uint32), *map(np.concatenate, (begins, worked)))


@inline
def _locate(buckets: Array, axis: np.record, edges: Array, time: int) -> tuple[int, int, int]:
    """The last stretch whose edge is not after the time, how far the time lies past it, and the weeks folded away."""
    weeks = 0
    if time >= axis.fold:
        weeks = (time - axis.fold) // axis.week + 1
        time -= weeks * axis.week
    stretch = unsigned(buckets[unsigned(axis.first + min(time >> axis.shift, axis.last))])
    while edges[stretch + unsigned(1)] <= time:
        stretch += unsigned(1)
    return stretch, time - edges[stretch], weeks


@inline
def working_time(table: OpenTime, machine: int, time: int) -> int:
    """How long the machine has been open by that time on the clock."""
    stretch, offset, weeks = _locate(table.buckets, table.clock[machine], table.begins, time)
    return min(table.worked[stretch] + offset, table.worked[stretch + unsigned(1)]) + weeks * table.work[machine].week


@inline
def clock_time(table: OpenTime, machine: int, work: int) -> tuple[int, int]:
    """When the machine goes on after that much working time, and how long it then stays open."""
    stretch, offset, weeks = _locate(table.buckets, table.work[machine], table.worked, work)
    room = table.worked[stretch + unsigned(1)] - table.worked[stretch] - offset
    return table.begins[stretch] + offset + weeks * table.clock[machine].week, room
