"""Times and things in the words of one instance."""

from datetime import date, datetime, timedelta
from functools import cache

from gsched.core import limits
from gsched.core.dates import UNIT_SECONDS, iso_text
from gsched.core.units import Number
from gsched.problems.outline import InstanceOutline
from gsched.report.plan.spans import tidy

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_NOUNS = {"tasks": ("task", "machine"), "routing": ("stop", "executor")}


def number_text(value: Number) -> str:
    """The number as text. One that does not end, such as a third, is rounded to the decimals that a file may have."""
    return str(value if float(f"{value:.13g}") == value else round(value, limits.DECIMAL_PLACES))


def day_ending(moment: datetime | None) -> date | None:
    """For a due date at midnight, the day that it ends, which is the day that the planner wrote; else None."""
    if moment and moment.time() == datetime.min.time() and moment > datetime.min:
        return moment.date() - timedelta(days=1)
    return None


class Wording:
    def __init__(self, outline: InstanceOutline) -> None:
        self.clock, self.unit = outline.clock, outline.unit
        plain = "order" if outline.dues or self.clock else "job"
        self.order, self.machine = _NOUNS.get(outline.problem, (plain, "machine"))
        self.numbered = outline.problem not in _NOUNS  # whether a job has steps
        self.date = cache(self._date)

    def _date(self, time: Number) -> datetime | None:
        """The date of a time; None if the instance has no start, or the year is out of range."""
        try:
            return self.clock.date_of(time) if self.clock else None
        except OverflowError:
            return None

    def moment(self, time: Number) -> str:
        date = self.date(time)
        return f"{WEEKDAYS[date.weekday()]} {iso_text(date)}" if date else str(time)

    def due(self, time: Number) -> str:
        day = day_ending(self.date(time))
        return f"{WEEKDAYS[day.weekday()]} {day} 24:00" if day else self.moment(time)

    def length(self, length: Number) -> str:
        """As in '2 d 4 h 30 min'."""
        if not self.unit:
            return str(length)
        minutes, seconds = divmod(round(length * UNIT_SECONDS[self.unit], 1 if length >= 1 else 3), 60)
        parts = {"d": minutes // 1440, "h": minutes // 60 % 24, "min": minutes % 60, "s": seconds}
        words = " ".join(f"{tidy(count)} {name}" for name, count in parts.items() if count)
        return words or f"{length} {self.unit}"

    def shift(self, delay: Number) -> str:
        return f"{self.length(abs(delay))} {'later' if delay > 0 else 'sooner'}" if delay else ""
