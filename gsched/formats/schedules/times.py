"""The starts and ends in a schedule's table: numbers, dates, or date cells that have lost their format."""

import re
from datetime import date, datetime, timedelta
from fractions import Fraction

from gsched.core.dates import UNIT_SECONDS
from gsched.core.instance import Instance
from gsched.core.units import Number, shown
from gsched.formats.decoding.dates import day_order, looks_like_date, to_date
from gsched.formats.decoding.numbers import to_number
from gsched.formats.decoding.xlsx import DAY_ZERO

DATE_CELL_SECONDS = Fraction(1, 1000)  # how exactly a spreadsheet keeps a date
LONGEST_PLAN = timedelta(days=3660)


class TimeCells:
    """All the cells together show how each is meant."""

    def __init__(self, instance: Instance, cells: list[str], mark: str | None, date_order: str | None) -> None:
        self.scale, self.clock, self.mark = instance.scale, instance.wall_clock, mark
        dates = [cell for cell in cells if looks_like_date(cell)]
        self.order = day_order(dates) or date_order
        self.counts_days = bool(dates) or self._all_count_days(cells)

    def read(self, text: str) -> Number:
        """Raises ValueError."""
        if looks_like_date(text):
            return self._time_of(to_date(text, self.order))
        if self.clock and re.fullmatch(r"\d\d?(:\d\d){1,2}", text):
            raise ValueError(f"{text} has no date; write it like {self.clock.start.date()} {text}")
        if self.counts_days and (day := self._counted_day(text)):
            return self._time_of(day)
        return shown(Fraction(to_number(text, self.mark)))

    def _time_of(self, moment: date) -> Number:
        """The nearest tick if only a cell's rounding stands between them, and otherwise the nearest second."""
        if not self.clock:
            raise ValueError("a date needs the date of time 0; give the plant a `start`, or add --begin")
        time, seconds = self.clock.time_of(moment), UNIT_SECONDS[self.clock.unit]
        nearest = self.scale.exact_units(self.scale.ticks(time))
        on_a_tick = abs(time - nearest) * seconds <= DATE_CELL_SECONDS
        return shown(nearest if on_a_tick else Fraction(round(time * seconds), seconds))

    def _counted_day(self, text: str) -> datetime | None:
        """The date that a spreadsheet would mean by the number, if a plan of this plant could hold it."""
        try:
            day = DAY_ZERO + timedelta(days=float(to_number(text, self.mark)))
        except (ValueError, OverflowError):
            return None
        return day if self.clock and abs(day - self.clock.start) < LONGEST_PLAN else None

    def _all_count_days(self, cells: list[str]) -> bool:
        """They could, and some are finer than the plant's own times."""
        return all(map(self._counted_day, cells)) and any(
            to_number(cell, self.mark) * self.scale.ticks_per_unit % 1 for cell in cells
        )
