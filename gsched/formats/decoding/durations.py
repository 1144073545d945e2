"""Lengths of time that state their unit: `1:30`, `90 min`, `1h 30m`."""

import re
from decimal import Decimal
from functools import lru_cache

from gsched.core.dates import UNIT_SECONDS
from gsched.core.units import Time
from gsched.formats.decoding.numbers import int_if_whole, to_time
from gsched.formats.decoding.vocabulary import unit_of_word

CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:[.,]\d{1,6})?))?", re.ASCII)
_ELAPSED = re.compile(r"[\d.,]+ ?e(d|day|h|hr|w|wk|min|mon)s?\??")  # as a project plan writes it
_PART = r"(\d[\d.,]{0,20}) ?([^\W\d_]{1,9})[.?]? *"


@lru_cache(maxsize=2**12)
def unit_parts(text: str) -> tuple[tuple[str, str], ...]:
    """Splits a length such as `1h 30m` into numbers with units; empty for other text. `1:30` is hours and minutes."""
    if clock := CLOCK.fullmatch(text):
        return (clock[1], "hours"), (clock[2], "minutes"), (clock[3] or "0", "seconds")
    if clock := re.fullmatch(r"(\d{1,9}) ?h ?([0-5]\d)", text, re.ASCII):
        return (clock[1], "hours"), (clock[2], "minutes")
    if not re.fullmatch(f"(?:{_PART}){{1,4}}", text):
        return ()
    parts = [(number, "minutes" if word == "m" else unit_of_word(word)) for number, word in re.findall(_PART, text)]
    return tuple((number, unit) for number, unit in parts if unit) if all(unit for _, unit in parts) else ()


def converted(time: Time, given: str | None, wanted: str | None) -> Time:
    if given is None or wanted is None or given == wanted:
        return time
    return int_if_whole(Decimal(time) * UNIT_SECONDS[given] / UNIT_SECONDS[wanted])


def to_duration(text: str, mark: str | None, given: str | None, wanted: str | None, day: Time | None = None) -> Time:
    """Returns a length in the `wanted` unit; a bare number is in the `given` one. Raises ValueError.

    `day` has the hours that a day in the text stands for, if not 24.
    """
    if text.isdigit() or not (parts := unit_parts(text)):
        if _ELAPSED.fullmatch(text):
            raise ValueError(
                f"'{text}' runs on the clock; give it in hours, with yes in a column 'clock', or as a wait"
            )
        time = to_time(text, mark)
        return converted(time * day, "hours", wanted) if day and given == "days" else converted(time, given, wanted)
    if wanted is None:
        raise ValueError(f"'{text}' is not a number; add --unit minutes, or --unit hours, to have it converted")
    lengths: dict[str, Time] = {**UNIT_SECONDS, "days": 3600 * (day or 24)}
    seconds = sum(to_time(number, None if ":" in text else mark) * lengths[unit] for number, unit in parts)
    return int_if_whole(Decimal(seconds) / UNIT_SECONDS[wanted])
