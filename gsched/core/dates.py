"""Between dates and times. Dates are the plant's wall clock: no time zones, and every day has 24 hours."""

from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from gsched.core.errors import InputError, suggestion
from gsched.core.units import AnyTime, Exact, Number

UNIT_SECONDS = {"seconds": 1, "minutes": 60, "hours": 3600, "days": 86_400}
YEARS = range(1900, 9000)  # of the dates that are read and written
MICROSECOND = timedelta(microseconds=1)

Moment = AnyTime | datetime | date  # a point in time as a file gives it; a `date` has no time of day


class WallClock(NamedTuple):
    start: datetime  # time 0
    unit: str

    def length(self, span: timedelta) -> Fraction:
        return Fraction(span // MICROSECOND, UNIT_SECONDS[self.unit] * 10**6)

    def time_of(self, moment: date, end_of_day: bool = False) -> Fraction:
        """A date with no time of day stands for the beginning of that day, or with `end_of_day` for its end."""
        whole_day = end_of_day and not isinstance(moment, datetime)
        return self.length(as_datetime(moment) - self.start + timedelta(days=whole_day))

    def date_of(self, time: Number | Exact) -> datetime:
        """To the microsecond. Raises OverflowError outside the years 1 to 9999."""
        return self.start + MICROSECOND * round(Fraction(time) * UNIT_SECONDS[self.unit] * 10**6)


def clock_from(start: date | None, unit: str | None, where: str) -> WallClock | None:
    if start is None:
        return None
    if unit is None:
        raise InputError("`start` needs the `unit` of the times; give seconds, minutes, hours or days", where)
    if (moment := as_datetime(start)).tzinfo:
        raise InputError(f"the start {moment} has a time zone; give the plant's wall clock, without one", where)
    return WallClock(moment, unit)


def as_datetime(moment: date) -> datetime:
    return moment if isinstance(moment, datetime) else datetime(moment.year, moment.month, moment.day)


def iso_text(moment: datetime) -> str:
    """With seconds only where there are any."""
    return moment.isoformat(" ", "auto" if moment.second or moment.microsecond else "minutes")


def time_at(moment: Moment, clock: WallClock | None, where: object = "", end_of_day: bool = False) -> AnyTime:
    """A number stays as it is; a date needs the clock."""
    if isinstance(moment, int | Decimal | Fraction):
        return moment
    if clock is None:
        raise InputError(f"the date {moment} needs the date of time 0; give `start` and `unit`", str(where))
    if isinstance(moment, datetime) and moment.tzinfo:
        raise InputError(f"the date {moment} has a time zone; give the plant's wall clock, without one", str(where))
    return clock.time_of(moment, end_of_day)


def unit_named(text: str, where: object = "") -> str:
    word = text.strip().lower()
    unit = {"s": "seconds", "sec": "seconds", "min": "minutes", "h": "hours", "d": "days"}.get(word)
    if (unit := unit or f"{word.removesuffix('s')}s") not in UNIT_SECONDS:
        raise InputError(f"unknown unit '{text:.40}'; {suggestion(word, UNIT_SECONDS)}", str(where))
    return unit
