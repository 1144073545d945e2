"""Reads a weekly shift such as `Mon-Fri 06:00-14:00`."""

import re
from datetime import datetime, timedelta

WEEK = timedelta(weeks=1)
DAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_HOUR = r"(\d{1,2})(?::(\d\d)(?::(\d\d))?)?"
_SHIFT = re.compile(rf"([a-z ,-]*?) *{_HOUR} *- *{_HOUR}", re.ASCII)


def shift_spans(shift: str, start: datetime) -> list[tuple[timedelta, timedelta]]:
    """For each of its days, how long after `start` it first begins, and its length. Raises ValueError."""
    days, begin, end = shift_parts(shift)
    length = end - begin if end > begin else end - begin + timedelta(days=1)
    into_week = start - datetime(start.year, start.month, start.day) + timedelta(days=start.weekday())
    return [((timedelta(days=day) + begin - into_week) % WEEK, length) for day in days]


def shift_parts(shift: str) -> tuple[list[int], timedelta, timedelta]:
    """Its days, and the times of day at which it begins and ends. Raises ValueError."""
    if not (match := _SHIFT.fullmatch(shift.strip().lower().replace("\u2013", "-"))):
        raise ValueError(f"'{shift:.60}' is not a shift; write days and hours, such as Mon-Fri 06:00-14:00")
    return _days(shift, match[1]), _time_of_day(shift, match.groups()[1:4]), _time_of_day(shift, match.groups()[4:])


def _time_of_day(shift: str, fields: tuple[str | None, ...]) -> timedelta:
    hours, minutes, seconds = (int(field or 0) for field in fields)
    time = timedelta(hours=hours, minutes=minutes, seconds=seconds)
    if max(minutes, seconds) > 59 or time > timedelta(days=1):
        raise ValueError(f"the shift '{shift}' has an hour that no day has; use 00:00 to 24:00")
    return time


def _days(shift: str, text: str) -> list[int]:
    """Names and ranges, which may wrap around the week's end. None means every day."""
    if text.strip() in ("", "daily"):
        return list(range(len(DAYS)))
    days = []
    for part in re.sub(" *- *", "-", text).replace(",", " ").split():
        first, dash, last = part.partition("-")
        begin, end = _day(shift, first), _day(shift, last if dash else first)
        days += [(begin + step) % len(DAYS) for step in range((end - begin) % len(DAYS) + 1)]
    return days


def _day(shift: str, word: str) -> int:
    for index, day in enumerate(DAYS):
        if len(word) > 1 and day.startswith(word):
            return index
    raise ValueError(f"the shift '{shift:.60}' has the unknown day '{word:.20}'; use Mon, Tue, Wed, Thu, Fri, Sat, Sun")
