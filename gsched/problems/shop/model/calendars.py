"""When each machine is open: weekly shifts, less closed times."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache

import numpy as np

from gsched.core import limits
from gsched.core.dates import WallClock, time_at
from gsched.core.errors import InputError
from gsched.core.instance import Array
from gsched.core.spans import union
from gsched.core.units import AnyTime, Scale
from gsched.problems.shop.model.shifts import WEEK, shift_spans
from gsched.problems.shop.model.tables import ClosedRow, PlantTables, Shift

FOREVER = 2**60  # beyond every horizon, with room to add to it
Span = tuple[int, int]  # from, and up to but not including


@dataclass(frozen=True)
class Calendar:
    """Spans are in order, and neither touch nor overlap. Equal calendars are equal as keys."""

    week: int = 0  # in ticks; 0 where there are no shifts, and the machine is open unless closed
    shifts: tuple[Span, ...] = ()  # those that begin in the first week; the last may end in the second
    closed: tuple[Span, ...] = ()
    wording: tuple[str, ...] = field(default=(), compare=False, repr=False)  # the shifts as they were written
    closed_before: tuple[Span, ...] = field(default=(), repr=False)  # time 0; only an old plan's rows reach there

    @property
    def always_open(self) -> bool:
        return not self.week and not self.closed

    @property
    def regular_from(self) -> int:
        """After this time only the shifts count."""
        return self.closed[-1][1] if self.closed else 0

    @property
    def longest_shift(self) -> int:
        return max((end - begin for begin, end in self.shifts), default=0) if self.week else FOREVER

    def stretches(self, until: int) -> tuple[Array, Array]:
        """The begins and ends of the open stretches that begin by `until`. One without end ends at FOREVER."""
        closed = np.array([(-FOREVER, 0), *self.closed], np.int64)
        if self.week:
            weeks = self.week * self._weeks_between(closed, until)
            opened = (weeks[:, None, None] + np.array(self.shifts, np.int64).reshape(-1, 2)).reshape(-1, 2)
        else:
            opened = np.array([[0, FOREVER]])
        edges = np.union1d(opened, closed)
        is_open = _inside(opened, edges) & ~_inside(closed, edges)
        changes = edges[np.diff(is_open, prepend=False)]
        begins, ends = changes[::2], changes[1::2]
        return begins[begins <= until], ends[begins <= until]

    def _weeks_between(self, closed: Array, until: int) -> Array:
        """Those whose shifts may be open by `until`, so that a long closed time costs no more than a short one."""
        firsts = closed[:, 1] // self.week - 1
        lasts = np.minimum(np.append(closed[1:, 0], until), until) // self.week
        counts = np.maximum(lasts - firsts + 1, 0)
        return np.unique(np.arange(counts.sum()) + np.repeat(firsts + counts - np.cumsum(counts), counts))

    def longest_spans(self, work: Array) -> Array:
        """With shifts: the most clock time that each amount of work, from 1, can take once only they count."""
        begins, ends = np.array(self.shifts * 2, np.int64).T
        ends = ends + np.repeat([0, self.week], len(self.shifts))
        done = np.cumsum(ends - begins - np.repeat([0, self.week], len(self.shifts)))
        weeks, rest = np.divmod(work - 1, done[len(self.shifts) - 1])
        longest = np.zeros_like(work)
        for shift in range(len(self.shifts)):  # the worst time to begin is as a shift ends
            target = done[shift] + rest + 1
            last = np.searchsorted(done, target)
            longest = np.maximum(longest, ends[last] - (done[last] - target) - ends[shift])
        return longest + np.minimum(weeks, limits.HORIZON // self.week + 1) * self.week

    def closed_until(self, time: int) -> "Calendar":
        return Calendar(self.week, self.shifts, tuple(union([(0, time), *self.closed])), self.wording)


ALWAYS_OPEN = Calendar()


def _inside(spans: Array, times: Array) -> Array:
    return np.searchsorted(spans[:, 0], times, "right") > np.searchsorted(spans[:, 1], times, "right")


class CalendarBuilder:
    """Turns shifts and dates into times first, since the scale must fit those before anything becomes ticks."""

    def __init__(self, plant: PlantTables, clock: WallClock | None) -> None:
        self.plant, self.clock = plant, clock
        self.shifts: dict[str, list[tuple[AnyTime, AnyTime]]] = {}  # by their text
        for shifts in (plant.shifts, *(machine.shifts for machine in plant.machines.values())):
            self.shifts |= {shift.text: self._shift(shift) for shift in shifts or () if shift.text not in self.shifts}
        self.closed = [self._closed(row) for row in plant.closed]

    def times(self) -> Iterator[AnyTime]:
        every = (time for spans in (*self.shifts.values(), self.closed) for span in spans for time in span)
        return (-time if time < 0 else time for time in every)

    def build(self, machines: int, scale: Scale) -> tuple[Calendar, ...]:
        plant, closed = self.plant, [list[int]() for _ in range(machines)]
        for index, row in enumerate(plant.closed):
            for machine in row.machines:
                closed[machine].append(index)
        everywhere = [index for index, row in enumerate(plant.closed) if not row.machines]
        own = {index: machine.shifts for index, machine in plant.machines.items() if machine.shifts is not None}
        shifts = (own.get(machine, plant.shifts) for machine in range(machines))
        texts = (None if each is None else tuple(shift.text for shift in each) for each in shifts)
        calendar = cache(lambda texts, rows: self._calendar(texts, [*rows, *everywhere], scale))
        return tuple(map(calendar, texts, map(tuple, closed)))

    def common(self, scale: Scale) -> Calendar:
        """The open time that is given for all machines."""
        shifts = None if self.plant.shifts is None else tuple(shift.text for shift in self.plant.shifts)
        return self._calendar(shifts, [i for i, row in enumerate(self.plant.closed) if not row.machines], scale)

    def _calendar(self, shifts: tuple[str, ...] | None, closed_rows: list[int], scale: Scale) -> Calendar:
        def in_ticks(spans: Iterable[tuple[AnyTime, AnyTime]]) -> list[Span]:
            return [(scale.ticks(begin), scale.ticks(end)) for begin, end in spans]

        spans = union(in_ticks(self.closed[row] for row in closed_rows))
        closed = tuple((max(begin, 0), end) for begin, end in spans if end > 0)
        before = tuple((begin, min(end, 0)) for begin, end in spans if begin < 0)
        if shifts is None:
            return Calendar(closed=closed, closed_before=before)
        wording = tuple(dict.fromkeys(map(str.strip, shifts)))
        week = scale.ticks(self.clock.length(WEEK)) if self.clock else limits.HORIZON
        first = in_ticks(span for text in shifts for span in self.shifts[text])
        around = union((begin + shift, end + shift) for begin, end in first for shift in (-week, 0, week))
        if any(end - begin >= week for begin, end in around):
            return Calendar(closed=closed, wording=wording, closed_before=before)
        return Calendar(week, tuple(span for span in around if 0 <= span[0] < week), closed, wording, before)

    def _shift(self, shift: Shift) -> list[tuple[AnyTime, AnyTime]]:
        if not (clock := self.clock):
            raise InputError("shifts need the date of time 0; give `start` and `unit`", str(shift.where))
        try:
            spans = shift_spans(shift.text, clock.start)
        except ValueError as error:
            raise InputError(str(error), str(shift.where)) from None
        return [(clock.length(begin), clock.length(begin + length)) for begin, length in spans]

    def _closed(self, row: ClosedRow) -> tuple[AnyTime, AnyTime]:
        first, last, where = row.begin, row.begin if row.end is None else row.end, row.where
        if row.end is None and isinstance(first, datetime):
            raise InputError(f"closed at {first}, but until when? Give a pair [from, to], or a whole date", str(where))
        begin, end = time_at(first, self.clock, where), time_at(last, self.clock, where, end_of_day=row.end is None)
        if end < begin:
            raise InputError(f"a closed time ends at {last}, before it begins at {first}; swap the two", str(where))
        return begin, end
