"""A calendar as a map between clock time and work, the number of open ticks before it.

The map is two step functions, one for the week and one for the closed times, so a year costs no more than a day. Until
the last week with overtime is over, all time counts as a shift, and whatever is not worked as closed.
"""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import accumulate
from typing import Any

import numpy as np

from gsched.core.spans import outside, union
from gsched.problems.shop.model.calendars import FOREVER, Calendar, Span


class Gaps:
    """Spans cut out of a line. A place counts only what is left; a point counts all."""

    def __init__(self, spans: Iterable[Span]) -> None:
        spans = [(begin, end) for begin, end in spans if begin < end]
        self.begins, self.ends = [begin for begin, _ in spans], [end for _, end in spans]
        self.skipped = [0, *accumulate(end - begin for begin, end in spans)]  # before each gap, and in all
        self.places = [begin - skipped for begin, skipped in zip(self.begins, self.skipped, strict=False)]
        self._floors = [0, *self.places]

    def repeated(self, period: int, count: int) -> "Gaps":
        spans = list(zip(self.begins, self.ends, strict=True))
        return Gaps((begin + turn * period, end + turn * period) for turn in range(count) for begin, end in spans)

    def point(self, place: Any) -> Any:
        """Of one place or an array of them."""
        if isinstance(place, np.ndarray):
            return place + np.take(self.skipped, np.searchsorted(self.places, place, "right"))
        return place + self.skipped[bisect_right(self.places, place)]

    def place(self, point: Any) -> Any:
        """Of one point or an array of them. A point in a gap gets the place that follows the gap."""
        if isinstance(point, np.ndarray):
            begun = np.searchsorted(self.begins, point, "right")
            return np.maximum(point - np.take(self.skipped, begun), np.take(self._floors, begun))
        passed = bisect_right(self.begins, point)
        return max(point - self.skipped[passed], self._floors[passed])


class WorkingTime:
    def __init__(self, calendar: Calendar) -> None:
        calendar = calendar.unending if calendar.opened else calendar
        self.week = week = calendar.week or FOREVER
        shifts = calendar.shifts if calendar.week else ((0, week),)
        inside = union(span for begin, end in shifts for span in ((begin, min(end, week)), (0, end - week)))
        edges = [0, *(edge for span in inside for edge in span), week]
        self.off_shift = Gaps(zip(edges[::2], edges[1::2], strict=True))  # within one week
        self.weekly = week - self.off_shift.skipped[-1]
        closed, weeks = calendar.closed, max([0, *(-(-end // week) for _, end in calendar.opened)])
        self.weekly_from, self.head_start = weeks * week, weeks * (week - self.weekly)
        if weeks:
            opens, closes = calendar.stretches(self.weekly_from)
            idle = outside(list(zip(opens.tolist(), closes.tolist(), strict=True)), 0, self.weekly_from)
            closed = tuple(union([*idle, *closed]))
        self.closed = Gaps((self._in_shifts(begin), self._in_shifts(end)) for begin, end in closed)

    def work(self, time: Any) -> Any:
        """The open ticks before a time from 0, or before each of an array of them."""
        return self.closed.place(self._in_shifts(time))

    def time(self, work: Any) -> Any:
        """When the open tick begins that has so many before it. It takes an array too."""
        in_shifts = self.closed.point(work)
        weeks, rest = divmod(in_shifts - self.head_start, self.weekly)
        return self._early_or(in_shifts, weeks * self.week + self.off_shift.point(rest))

    def end(self, work: int, length: int) -> int:
        """When an operation ends that starts at that open tick."""
        return self.time(work + length - 1) + 1 if length else self.time(work)

    def _in_shifts(self, time: Any) -> Any:
        weeks, rest = divmod(time, self.week)
        return self._early_or(time, weeks * self.weekly + self.off_shift.place(rest) + self.head_start)

    def _early_or(self, early: Any, late: Any) -> Any:
        return late + (early - late) * (early < self.weekly_from) if self.weekly_from else late


def working_times(calendars: Iterable[Calendar]) -> list[WorkingTime]:
    """One for each calendar; equal calendars share theirs."""
    known: dict[Calendar, WorkingTime] = {}
    return [known.get(each) or known.setdefault(each, WorkingTime(each)) for each in calendars]
