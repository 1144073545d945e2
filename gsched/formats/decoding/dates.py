"""Dates as people and spreadsheets write them. They are a plant's wall clock, so they have no time zone."""

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache

from gsched.core.dates import YEARS

DATE_ORDERS = ("dmy", "mdy")

_TIME = r"(?:(?:T|,? +)(?P<time>\d{1,2}(?::\d\d){1,2}(?:\.\d+)?(?: ?[ap]m)?|\d{1,2} ?[ap]m))?"
_WEEKDAY = r"(?:[^\W\d]{2,10}\.?,? +)??"
_YEAR_FIRST = re.compile(_WEEKDAY + r"(?P<year>\d{4})[-/.年](?P<a>\d\d?)[-/.月](?P<b>\d\d?)日?" + _TIME, re.IGNORECASE)
_YEAR_LAST = re.compile(
    _WEEKDAY + r"(?P<a>\d\d?)(?P<mark>[-/.]) ?(?P<b>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)" + _TIME, re.IGNORECASE
)
_DAY, _MONTH = r"\d\d?(?:st|nd|rd|th)?", r"[^\W\d]{3,10}"
_NAMED_MONTH = re.compile(
    _WEEKDAY + rf"(?P<day>{_DAY}[-. ]+{_MONTH}|{_MONTH}\.? {_DAY})[-., ]+(?P<year>\d{{4}}|\d\d)" + _TIME, re.IGNORECASE
)
_MONTH_NAMES = (
    "jan january januar janvier janv enero ene janeiro gennaio gen",
    "feb february februar février févr febrero fevereiro fev febbraio",
    "mar march märz mär mrz mars marzo março",
    "apr april avril avr abril abr aprile",
    "may mai mayo maio maggio mag",
    "jun june juni juin junio junho giugno giu",
    "jul july juli juillet juil julio julho luglio lug",
    "aug august août agosto ago",
    "sep sept september septembre septiembre setembro settembre set",
    "oct october oktober okt octobre octubre outubro out ottobre ott",
    "nov november novembre noviembre novembro",
    "dec december dezember dez décembre déc diciembre dic dezembro dicembre",
)
_MONTHS = {name: number for number, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}


def looks_like_date(text: str) -> bool:
    return len(text) >= 6 and any(form.fullmatch(text) for form in (_YEAR_FIRST, _YEAR_LAST, _NAMED_MONTH))


def day_order(cells: Iterable[str]) -> str | None:
    """The order of day and month that a file's cells show. With points and no sign to the contrary, the day leads."""
    shown, marks = set(), set()
    for match in filter(None, map(_YEAR_LAST.fullmatch, cells)):
        marks.add(match["mark"])
        if (int(match["a"]) > 12) != (int(match["b"]) > 12):
            shown.add("dmy" if int(match["a"]) > 12 else "mdy")
    if shown:
        return shown.pop() if len(shown) == 1 else "mixed"
    return "dmy" if marks == {"."} else None


@lru_cache(maxsize=2**12)
def to_date(text: str, order: str | None = None) -> date:
    """Returns a `datetime` if there is a time of day. Raises ValueError. `order` is that of day and month."""
    from dateutil import parser

    if match := _YEAR_FIRST.fullmatch(text):
        day = f"{match['year']}-{int(match['a']):02}-{int(match['b']):02}"
    elif match := _YEAR_LAST.fullmatch(text):
        first, second = int(match["a"]), int(match["b"])
        if order == "mixed":
            raise ValueError("some dates put the day first and some the month; write them all one way")
        if order is None and first != second and max(first, second) <= 12:
            raise ValueError(f"'{text}' has two readings: add --dates dmy if the day comes first, or --dates mdy")
        month, number = (first, second) if order == "mdy" or (order is None and second > 12) else (second, first)
        day = f"{_year(match)}-{month:02}-{number:02}"
    elif match := _NAMED_MONTH.fullmatch(text):
        # Looked up here, since dateutil would pass over a weekday and take the month from today.
        word, digits = (re.findall(part, match["day"])[0] for part in (_MONTH, r"\d+"))
        if not (month := _MONTHS.get(word.lower(), 0)):
            raise ValueError(f"there is no such date as '{text}', since '{word}' is no month; write it like 2026-03-02")
        day = f"{_year(match)}-{month:02}-{int(digits):02}"
    else:
        raise ValueError(f"'{text:.40}' is not a date; write it like 2026-03-02 or 2026-03-02 14:30, with no time zone")
    midnight = bool(re.fullmatch("24(:00)+", match["time"] or ""))
    try:
        datetime.fromisoformat(day)  # dateutil would swap a month above 12 with the day
        at = parser.parse(f"{day} {'' if midnight else match['time'] or ''}")
    except (ValueError, OverflowError):
        read_as = f" (read as {order})" if order and match.re is _YEAR_LAST else ""
        raise ValueError(f"there is no such date as '{text}'{read_as}; correct it") from None
    if at.year not in YEARS:
        raise ValueError(f"'{text}' is outside the years {YEARS[0]} to {YEARS[-1]}; if it means no date, leave it out")
    return at + timedelta(days=midnight) if match["time"] else at.date()


def _year(match: re.Match[str]) -> str:
    return match["year"] if len(match["year"]) == 4 else f"20{match['year']}"
