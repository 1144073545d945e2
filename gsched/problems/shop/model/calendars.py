"""When each machine is open, and each worker present: weekly shifts and overtime, less closed times."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cache
from typing import Any

import numpy as np

from gsched.core import limits
from gsched.core.dates import WallClock, time_at
from gsched.core.errors import InputError
from gsched.core.instance import Array
from gsched.core.spans import outside, union
from gsched.core.units import AnyTime, Scale
from gsched.problems.shop.model.shifts import WEEK, shift_spans
from gsched.problems.shop.model.tables import ClosedRow, OvertimeRow, PlantTables, Shift, WorkerRow

FOREVER = 2**60  # beyond every horizon, with room to add to it
MOST_WEEKS_TO_OVERTIME = 1000  # the solvers list every shift until then
Span = tuple[int, int]  # from, and up to but not including


@dataclass(frozen=True)
class Calendar:
    """Spans are in order, and neither touch nor overlap. Equal calendars are equal as keys."""

    week: int = 0  # in ticks; 0 where there are no shifts, and the machine is open unless closed
    shifts: tuple[Span, ...] = ()  # those that begin in the first week; the last may end in the second
    closed: tuple[Span, ...] = ()
    wording: tuple[str, ...] = field(default=(), compare=False, repr=False)  # the shifts as they were written
    closed_before: tuple[Span, ...] = field(default=(), repr=False)  # time 0; only an old plan's rows reach there
    opened: tuple[Span, ...] = field(default=(), repr=False)  # overtime, less the closed times; before time 0 too

    @property
    def always_open(self) -> bool:
        return not self.week and not self.closed

    @property
    def regular_from(self) -> int:
        """After this time only the shifts count."""
        return max([0, *(end for _, end in self.closed[-1:] + self.opened[-1:])])

    @property
    def last_open(self) -> int:
        """After this time it never opens again. With no shifts in its week, that is the end of its overtime."""
        return FOREVER if self.shifts or not self.week else max([0, *(end for _, end in self.opened)])

    @property
    def weekly(self) -> "Calendar":
        return Calendar(self.week, self.shifts)

    @property
    def unending(self) -> "Calendar":
        """Open for good after `last_open`, so that any work ends some time. Whoever uses it keeps to that limit."""
        return self if self.last_open == FOREVER else Calendar(closed=tuple(outside(self.opened, 0, self.last_open)))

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
        overtime = np.array(self.opened, np.int64).reshape(-1, 2)
        edges = np.union1d(np.append(opened, overtime), closed)
        is_open = (inside(opened, edges) | inside(overtime, edges)) & ~inside(closed, edges)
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
        closed, opened = union([(0, time), *self.closed]), _less(self.opened, [(-FOREVER, time)])
        return replace(self, closed=tuple(closed), closed_before=(), opened=opened)


ALWAYS_OPEN = Calendar()


def grouped(calendars: Sequence[Calendar], machines: Array) -> dict[Calendar, Array]:
    """For each distinct calendar: where the machines that have it stand in that array."""
    keys: dict[Calendar, int] = {}
    kinds = np.array([keys.setdefault(calendar, len(keys)) for calendar in calendars])[machines]
    order = np.argsort(kinds, kind="stable")
    return dict(zip(keys, np.split(order, np.searchsorted(kinds[order], np.arange(1, len(keys)))), strict=True))


def weekly_union(shifts: Iterable[Span], week: int) -> tuple[Span, ...] | None:
    """As `Calendar.shifts` has them, merged across the week's end too. None if they leave no gap."""
    around = union((begin + shift, end + shift) for begin, end in shifts for shift in (-week, 0, week))
    if any(end - begin >= week for begin, end in around):
        return None
    return tuple(span for span in around if 0 <= span[0] < week)


def _less(spans: Iterable[Span], others: Sequence[Span]) -> tuple[Span, ...]:
    return tuple(piece for span in spans for piece in outside(others, *span))


def inside(spans: Array, times: Array) -> Array:
    return np.searchsorted(spans[:, 0], times, "right") > np.searchsorted(spans[:, 1], times, "right")


class CalendarBuilder:
    """Turns shifts and dates into times first, since the scale must fit those before anything becomes ticks."""

    def __init__(self, plant: PlantTables, clock: WallClock | None) -> None:
        self.plant, self.clock = plant, clock
        self.shifts: dict[str, list[tuple[AnyTime, AnyTime]]] = {}  # by their text
        owners: list[Any] = [plant, *plant.machines.values(), *plant.workers]
        for owner in owners:
            self.shifts |= {each.text: self._shift(each) for each in owner.shifts or () if each.text not in self.shifts}
        self.rows = [*plant.closed, *plant.overtime]
        self.spans = [self._span(row) for row in self.rows]
        self.everywhere = [index for index, row in enumerate(self.rows) if not (row.machines or row.workers)]

    def times(self) -> Iterator[AnyTime]:
        every = (time for spans in (*self.shifts.values(), self.spans) for span in spans for time in span)
        return (-time if time < 0 else time for time in every)

    def build(self, machines: int, scale: Scale) -> tuple[Calendar, ...]:
        """Overtime for all machines does not open one whose own shifts say that it never does."""
        plant, rows = self.plant, [list[int]() for _ in range(machines)]
        for index, row in enumerate(self.rows):
            for machine in row.machines:
                rows[machine].append(index)
        own = {index: machine.shifts for index, machine in plant.machines.items() if machine.shifts is not None}
        closed = [index for index in self.everywhere if index < len(plant.closed)]
        calendar = cache(
            lambda texts, rows, never: self._calendar(texts, [*rows, *(closed if never else self.everywhere)], scale)
        )
        return tuple(
            calendar(_texts(own.get(machine, plant.shifts)), tuple(rows[machine]), own.get(machine) == [])
            for machine in range(machines)
        )

    def common(self, scale: Scale) -> Calendar:
        """The open time that is given for all machines."""
        return self._calendar(_texts(self.plant.shifts), self.everywhere, scale)

    def of_worker(self, row: WorkerRow, name: str, scale: Scale) -> Calendar:
        """For one of the workers that the row makes. Times that are given for the row hold for them all."""
        own = [index for index, each in enumerate(self.rows) if row.name in each.workers or name in each.workers]
        return self._calendar(_texts(row.shifts), own, scale)

    def _calendar(self, shifts: tuple[str, ...] | None, rows: list[int], scale: Scale) -> Calendar:
        def in_ticks(spans: Iterable[tuple[AnyTime, AnyTime]]) -> list[Span]:
            return [(scale.ticks(begin), scale.ticks(end)) for begin, end in spans]

        spans = union(in_ticks(self.spans[row] for row in rows if row < len(self.plant.closed)))
        closed = tuple((max(begin, 0), end) for begin, end in spans if end > 0)
        before = tuple((begin, min(end, 0)) for begin, end in spans if begin < 0)
        if shifts is None:
            return Calendar(closed=closed, closed_before=before)
        wording = tuple(dict.fromkeys(map(str.strip, shifts)))
        week = scale.ticks(self.clock.length(WEEK)) if self.clock else limits.HORIZON
        if (merged := weekly_union(in_ticks(span for text in shifts for span in self.shifts[text]), week)) is None:
            return Calendar(closed=closed, wording=wording, closed_before=before)
        opened = _less(union(in_ticks(self.spans[row] for row in rows if row >= len(self.plant.closed))), spans)
        return Calendar(week, merged, closed, wording, before, opened)

    def _shift(self, shift: Shift) -> list[tuple[AnyTime, AnyTime]]:
        if not (clock := self.clock):
            raise InputError("shifts need the date of time 0; give `start` and `unit`", str(shift.where))
        try:
            spans = shift_spans(shift.text, clock.start)
        except ValueError as error:
            raise InputError(str(error), str(shift.where)) from None
        return [(clock.length(begin), clock.length(begin + length)) for begin, length in spans]

    def _span(self, row: ClosedRow) -> tuple[AnyTime, AnyTime]:
        first, last, where = row.begin, row.begin if row.end is None else row.end, row.where
        state, thing = ("open", "overtime") if isinstance(row, OvertimeRow) else ("closed", "a closed time")
        if row.end is None and isinstance(first, datetime):
            raise InputError(f"{state} at {first}, but until when? Give a pair [from, to], or a whole date", str(where))
        begin, end = time_at(first, self.clock, where), time_at(last, self.clock, where, end_of_day=row.end is None)
        if end < begin:
            raise InputError(f"{thing} ends at {last}, before it begins at {first}; swap the two", str(where))
        if state == "open" and self.clock and end > MOST_WEEKS_TO_OVERTIME * self.clock.length(WEEK):
            cause = f"overtime until {last} is more than {MOST_WEEKS_TO_OVERTIME:,} weeks after the start"
            raise InputError(f"{cause}; correct it", str(where))
        return begin, end


def _texts(shifts: list[Shift] | None) -> tuple[str, ...] | None:
    return None if shifts is None else tuple(shift.text for shift in shifts)
