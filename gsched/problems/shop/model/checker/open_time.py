"""A calendar as the checker reads it: arithmetic between clock time and the open time that has passed."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable
from functools import lru_cache
from itertools import accumulate

from gsched.core.units import Ticks
from gsched.problems.shop.model.calendars import FOREVER, Calendar


class OpenTime:
    """Closed times and overtime are both exceptions: spans in which the shifts do not count."""

    def __init__(self, calendar: Calendar) -> None:
        self.week, self.last_open, self.calendar = calendar.week, calendar.last_open, calendar
        self.ever_open = bool(calendar.shifts or calendar.opened or not self.week)
        spill = [(0, end - self.week) for _, end in calendar.shifts if end > self.week]
        self.shifts = spill + [(begin, min(end, self.week)) for begin, end in calendar.shifts]
        self.shift_begins = [begin for begin, _ in self.shifts]
        self.before_shift = [0, *accumulate(end - begin for begin, end in self.shifts)]
        closed = ((*span, False) for span in calendar.closed_before + calendar.closed)
        self.exceptions = sorted([*closed, *((*span, True) for span in calendar.opened)])
        self.begins = [begin for begin, _, _ in self.exceptions]
        losses = (self._in_shifts(b) - self._in_shifts(a) - (b - a) * is_open for a, b, is_open in self.exceptions)
        self.until = lru_cache(maxsize=2**12)(self._until)  # the edges of shifts and of rows come up again and again
        self.lost = [0, *accumulate(losses)]
        self.before_exception = [
            self._in_shifts(begin) - lost for begin, lost in zip(self.begins, self.lost, strict=False)
        ]

    def _until(self, time: Ticks) -> Ticks:
        """The open time up to `time`, from some fixed moment."""
        passed = bisect_right(self.begins, time)
        if passed and time < self.exceptions[passed - 1][1]:
            begin, _, is_open = self.exceptions[passed - 1]
            return self.before_exception[passed - 1] + (time - begin) * is_open
        return self._in_shifts(time) - self.lost[passed]

    def loses(self, start: Ticks, end: Ticks) -> bool:
        """Whether closed times take anything out of the shifts between the two times."""
        closed = (span for span in self.calendar.closed_before + self.calendar.closed if span[1] > start)
        return any(self._in_shifts(min(b, end)) > self._in_shifts(max(a, start)) for a, b in closed)

    def is_open(self, start: Ticks, end: Ticks) -> bool:
        """Whether it is so all the time between the two."""
        return self.until(end) - self.until(start) == end - start

    def opens(self, time: Ticks) -> Ticks:
        """The first open moment from that time on; FOREVER if there is none."""
        return self.resumes(self.until(time))

    def closes(self, time: Ticks) -> Ticks:
        """The first closed moment from that time on."""
        while self.opens(time) == time < FOREVER:
            time = self.next_edge(time)
        return time

    def next_edge(self, time: Ticks) -> Ticks:
        """The next time at which it may open or close."""
        passed, edges = bisect_right(self.begins, time), [FOREVER]
        edges += [edge for span in self.exceptions[max(passed - 1, 0) : passed + 1] for edge in span[:2]]
        if self.shifts:
            first = time // self.week * self.week
            edges += [first + self.week, *(first + edge for span in self.shifts for edge in span)]
        return min(edge for edge in edges if edge > time)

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
        if passed := bisect(self.before_exception, work):
            (begin, end, is_open), into = self.exceptions[passed - 1], work - self.before_exception[passed - 1]
            if is_open and not bisect([end - begin], into):
                return begin + into
        work += self.lost[passed]
        if not self.shifts:
            return FOREVER if self.week else work
        weeks, rest = divmod(work, self.before_shift[-1])
        if (shift := bisect(self.before_shift, rest) - 1) < 0:
            return (weeks - 1) * self.week + self.shifts[-1][1]
        return weeks * self.week + self.shift_begins[shift] + rest - self.before_shift[shift]


def open_times(calendars: tuple[Calendar, ...]) -> list[OpenTime]:
    distinct = {calendar: OpenTime(calendar) for calendar in set(calendars)}
    return [distinct[calendar] for calendar in calendars]
