"""A single point in time, written as a number or as a date, where no other cells show how dates are meant."""

from datetime import date

from gsched.core.dates import Moment
from gsched.formats.decoding.dates import day_order, looks_like_date, to_date
from gsched.formats.decoding.numbers import looks_numeric, to_number, to_time


def to_single_date(text: str, date_order: str | None = None) -> date:
    """Reads a date that has no others beside it to show the order of day and month. Raises ValueError."""
    if date_order:
        return to_date(text, date_order)
    if "/" in text or "-" in text[:3]:
        try:
            readings = {to_date(text, order) for order in ("dmy", "mdy")}
        except ValueError:
            readings = set()
        if len(readings) > 1:
            raise ValueError(f"'{text}' has two readings; write it with the year first, like 2026-03-02")
    return to_date(text, day_order([text]))


def to_moment(text: str, signed: bool = False, date_order: str | None = None) -> Moment:
    """Reads a date, or a number of units from the start. Raises ValueError."""
    if looks_like_date(text) or (len(text) > 7 and text[:4].isdigit() and not looks_numeric(text)):
        return to_single_date(text, date_order)
    return (to_number if signed else to_time)(text, None if "," in text else ".")
