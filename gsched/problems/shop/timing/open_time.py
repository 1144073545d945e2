"""Calendars as look-ups between clock time and working time, the open time since time 0.

Tables list the open stretches of the first weeks, where a look-up costs O(1). A later time is worked out from the week
and the closed times, as `WorkingTime` does it, so no date is too far and no plan too long.
"""

from itertools import chain
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.system.clock import checkpoint
from gsched.kernels.bundle import bundle
from gsched.kernels.candidates import count_up_to
from gsched.kernels.jit import inline, routine, subroutine, unsigned
from gsched.problems.shop.model.calendars import FOREVER, Calendar
from gsched.problems.shop.model.working_time import WorkingTime

MOST_WEEKS, MOST_CALENDARS, MOST_SHIFTS = 260, 500, 200_000  # to list; the shifts are those of all calendars
BUCKETS_PER_STRETCH = 16  # so that few buckets hold a stretch's edge
FAR = 8  # times the median edge: a stretch beyond gets no buckets, or one mistyped year would make them all coarse

# Before `listed`, `buckets[first + min(time >> shift, last)]` is the stretch in which to start looking.
_AXIS = [(field, np.int64) for field in ("first", "shift", "last", "listed")]
# The week's gaps are those from `off_shift` up to `closed`, and the closed times' from there up to `end`.
_PATTERN = [(field, np.int64) for field in ("week", "weekly", "head_start", "off_shift", "closed", "end")]


@bundle
class CalendarTables(NamedTuple):
    clock: Array  # by machine, of _AXIS
    work: Array
    buckets: Array
    begins: Array  # by stretch, of all calendars; each starts with an empty one and ends with one at FOREVER
    worked: Array  # by stretch: the working time at its begin
    patterns: Array  # by machine, of _PATTERN
    points: Array  # by gap, as in `Gaps`: where it begins. Each list starts with an empty one, and ends with a limit
    places: Array
    skipped: Array  # by its end


def open_time_of(calendars: tuple[Calendar, ...]) -> CalendarTables:
    numbers: dict[Calendar, int] = {}
    for calendar in sorted((each.unending for each in calendars), key=lambda each: not each.opened):
        numbers.setdefault(calendar, len(numbers))
    kinds, clocks = [numbers[each.unending] for each in calendars], [WorkingTime(calendar) for calendar in numbers]
    tabled = [calendar for calendar, number in numbers.items() if number < MOST_CALENDARS or calendar.opened]
    weeks = min(MOST_WEEKS, MOST_SHIFTS // max(1, sum(len(calendar.shifts) for calendar in tabled)))
    axes, buckets, begins, worked, bucket_count, stretch_count = [], [], [], [], 0, 0
    for calendar, clock in zip(tabled, clocks, strict=False):
        checkpoint()
        until = max(weeks * calendar.week, clock.weekly_from) if calendar.week else FOREVER  # all overtime is listed
        opens, closes = calendar.stretches(until)
        begins.append(np.concatenate([[0], opens, [FOREVER]]))
        worked.append(np.cumsum(np.concatenate([[0, 0], closes - opens])))
        for edges, listed in ((begins[-1], until), (worked[-1], clock.work(until))):
            edge = min(int(edges[-2]), FAR * int(edges[len(edges) // 2]))
            shift = (edge // (BUCKETS_PER_STRETCH * len(edges))).bit_length()
            buckets.append(stretch_count + np.searchsorted(edges, np.arange((edge >> shift) + 1) << shift, "right") - 1)
            axes.append((bucket_count, shift, edge >> shift, listed))
            bucket_count += len(buckets[-1])
        stretch_count += len(begins[-1])
    axes += [(0, 0, 0, 0)] * 2 * (len(clocks) - len(tabled))
    by_clock, by_work = (np.array(axes[axis::2], _AXIS)[kinds] for axis in range(2))
    stretches = np.concatenate(buckets).astype(np.uint32), np.concatenate(begins), np.concatenate(worked)
    patterns, gaps = _patterns(clocks)
    return CalendarTables(by_clock, by_work, *stretches, patterns[kinds], *gaps)


def _patterns(clocks: list[WorkingTime]) -> tuple[Array, Array]:
    """By calendar; and the gaps' points, places and skipped times."""
    patterns, rows = [], list[tuple[int, int, int]]()
    for clock in clocks:
        firsts = []
        next_week = clock.weekly + min(clock.off_shift.places, default=0)  # a shift may run on into it
        for gaps, limit in ((clock.off_shift, next_week), (clock.closed, FOREVER)):
            firsts.append(len(rows))
            rows += chain(zip([0, *gaps.begins], [0, *gaps.places], gaps.skipped, strict=True), [(FOREVER, limit, 0)])
        patterns.append((clock.week, clock.weekly, clock.head_start, *firsts, len(rows)))
    return np.array(patterns, _PATTERN), np.array(rows, np.int64).T.copy()


@inline
def working_time(table: CalendarTables, machine: int, time: int) -> int:
    """How long the machine has been open by that time on the clock."""
    if time >= table.clock[machine].listed:
        return _unlisted_working_time(table, table.patterns[machine], time)
    stretch, offset = _locate(table.buckets, table.clock[machine], table.begins, time)
    return min(table.worked[stretch] + offset, table.worked[stretch + unsigned(1)])


@inline
def clock_time(table: CalendarTables, machine: int, work: int) -> tuple[int, int]:
    """When the machine goes on after that much working time, and how long it then stays open."""
    if work >= table.work[machine].listed:
        return _unlisted_clock_time(table, table.patterns[machine], work)
    stretch, offset = _locate(table.buckets, table.work[machine], table.worked, work)
    return table.begins[stretch] + offset, table.worked[stretch + unsigned(1)] - work


@subroutine
def open_by(table: CalendarTables, machine: int, time: int) -> int:
    """`working_time`, for callers that are many and not hot. Their `machine` is signed, so one copy serves all."""
    return working_time(table, machine, time)


@subroutine
def open_stretch(table: CalendarTables, machine: int, time: int, work: int) -> tuple[int, int]:
    """The first open moment after so much open time has passed since `time`, and when it then closes."""
    begin, room = clock_time(table, machine, working_time(table, machine, time) + work)
    return begin, begin + room


@inline
def _locate(buckets: Array, axis: np.record, edges: Array, time: int) -> tuple[int, int]:
    """The last stretch whose edge is not after the time, and how far the time lies past it."""
    stretch = unsigned(buckets[unsigned(axis.first + min(time >> axis.shift, axis.last))])
    while edges[stretch + unsigned(1)] <= time:
        stretch += unsigned(1)
    return stretch, time - edges[stretch]


@routine
def _unlisted_working_time(table: CalendarTables, pattern: np.record, time: int) -> int:
    weeks = time // pattern.week
    in_week = _place(table, pattern.off_shift, pattern.closed, time - weeks * pattern.week)
    return _place(table, pattern.closed, pattern.end, weeks * pattern.weekly + in_week + pattern.head_start)


@routine
def _unlisted_clock_time(table: CalendarTables, pattern: np.record, work: int) -> tuple[int, int]:
    in_shifts, until_closed = _point(table, pattern.closed, pattern.end, work)
    in_shifts -= pattern.head_start
    weeks = in_shifts // pattern.weekly
    in_week, until_off = _point(table, pattern.off_shift, pattern.closed, in_shifts - weeks * pattern.weekly)
    return weeks * pattern.week + in_week, min(until_closed, until_off)


@routine
def _place(table: CalendarTables, first: int, end: int, point: int) -> int:
    gap = first + count_up_to(table.points[first + 1 : end - 1], point)
    return max(point - table.skipped[gap], table.places[gap])


@routine
def _point(table: CalendarTables, first: int, end: int, place: int) -> tuple[int, int]:
    """And how far off the next gap is."""
    gap = first + count_up_to(table.places[first + 1 : end - 1], place)
    return place + table.skipped[gap], table.places[gap + 1] - place
