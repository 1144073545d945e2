"""A calendar as the checker reads it: arithmetic between clock time and the open time that has passed."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from itertools import accumulate

from gsched.core.units import Ticks
from gsched.problems.shop.model.calendars import Calendar


class OpenTime:
    def __init__(self, calendar: Calendar) -> None:
        self.week, self.closed = calendar.week, calendar.closed_before + calendar.closed
        self.ever_open = bool(calendar.shifts or not self.week)
        spill = [(0, end - self.week) for _, end in calendar.shifts if end > self.week]
        self.shifts = spill + [(begin, min(end, self.week)) for begin, end in calendar.shifts]
        self.shift_begins = [begin for begin, _ in self.shifts]
        self.before_shift = [0, *accumulate(end - begin for begin, end in self.shifts)]
        self.closed_begins = [begin for begin, _ in self.closed]
        self.lost = [0, *accumulate(self._in_shifts(end) - self._in_shifts(begin) for begin, end in self.closed)]
        self.before_closed = [self.until(begin) for begin in self.closed_begins]

    def until(self, time: Ticks) -> Ticks:
        """The open time up to `time`, from some fixed moment."""
        passed = bisect_right(self.closed_begins, time)
        if passed and time < self.closed[passed - 1][1]:
            passed, time = passed - 1, self.closed_begins[passed - 1]
        return self._in_shifts(time) - self.lost[passed]

    def lost_until(self, time: Ticks) -> Ticks:
        """What the closed times have taken out of the shifts by then."""
        return self._in_shifts(time) - self.until(time)

    def done(self, work: Ticks) -> Ticks:
        """The first time by which that much open time has passed."""
        return self._time_of(work, bisect_left)

    def resumes(self, work: Ticks) -> Ticks:
        """The last time by which only that much open time has passed."""
        return self._time_of(work, bisect_right)

    def _in_shifts(self, time: Ticks) -> Ticks:
        if not self.week:
            return time
        weeks, rest = divmod(time, self.week)
        begun = bisect_right(self.shift_begins, rest)
        to_come = max(0, self.shifts[begun - 1][1] - rest) if begun else 0
        return weeks * self.before_shift[-1] + self.before_shift[begun] - to_come

    def _time_of(self, work: Ticks, bisect: Callable[..., int]) -> Ticks:
        work += self.lost[bisect(self.before_closed, work)]
        if not self.week:
            return work
        weeks, rest = divmod(work, self.before_shift[-1])
        if (shift := bisect(self.before_shift, rest) - 1) < 0:
            return (weeks - 1) * self.week + self.shifts[-1][1]
        return weeks * self.week + self.shift_begins[shift] + rest - self.before_shift[shift]


def open_times(calendars: tuple[Calendar, ...]) -> list[OpenTime]:
    distinct = {calendar: OpenTime(calendar) for calendar in set(calendars)}
    return [distinct[calendar] for calendar in calendars]
