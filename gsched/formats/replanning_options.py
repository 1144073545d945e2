"""The options of planning again, as the command line and Python give them: now, freeze and change_cost."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from fractions import Fraction
from typing import Any

from gsched.core.dates import UNIT_SECONDS, time_at
from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.objective import exact_weight
from gsched.core.system.notices import notice
from gsched.formats.decoding.durations import to_duration, unit_parts
from gsched.formats.decoding.moments import to_moment
from gsched.formats.decoding.numbers import to_time
from gsched.problems.shop.model.instance import Shop


def to_now(value: Any, instance: Instance, date_order: str | None = None, name: str = "now") -> Fraction | None:
    """Converts the option `now` to the instance's units. `date_order` is --dates."""
    if value is None:
        return None
    if (word := str(value).strip().casefold()) in ("now", "today"):
        if not instance.start:
            raise InputError(f"'{word}' needs the date of time 0; give the plant `start` and `unit`", name)
        value = datetime.now().replace(second=0)
        if word == "today":  # a plant that starts this morning has no midnight
            value = instance.start if value.date() == instance.start.date() else value.date()
    if isinstance(value, datetime):
        value = value.replace(microsecond=0)
    try:
        moment = value if isinstance(value, date) else to_moment(str(value).strip(), True, date_order)
    except ValueError as error:
        or_date = f", or a date such as {instance.moment(0)}" if instance.wall_clock and "number" in str(error) else ""
        raise InputError(f"{error}{or_date}{', or a length such as 4h' * (name == 'freeze')}", name) from None
    if (time := time_at(moment, instance.wall_clock, name)) < 0:
        raise InputError(f"{value} is before the instance begins, at {instance.moment(0)}; give a later time", name)
    scale = instance.scale
    return scale.exact_units(scale.exact_ticks(value)) if isinstance(value, float) else Fraction(time)


def to_freeze(value: Any, instance: Instance, now: Fraction | None, date_order: str | None = None) -> Fraction | None:
    """Likewise. A length that states its unit, such as 1d, counts on the clock from `now`."""
    if isinstance(value, timedelta):
        seconds = Fraction(round(value.total_seconds()))
    elif isinstance(value, str) and ":" not in value and unit_parts(value.strip()):
        try:
            seconds = Fraction(to_duration(value.strip(), None if "," in value else ".", None, "seconds"))
        except ValueError as error:
            raise InputError(str(error), "freeze") from None
    else:
        time = to_now(value, instance, date_order, "freeze")
        if time is not None and now and time <= now:
            notice(
                f"freeze: {value} is not after now, and so freezes nothing; give a later time, or a length such as 1d"
            )
        return time
    if not instance.unit:
        raise InputError(
            f"{value} needs the unit of the plant's times; give the plant a `unit`, or a time here", "freeze"
        )
    return (now or 0) + seconds / UNIT_SECONDS[instance.unit]


def with_change_cost(instance: Instance, value: Any) -> Instance:
    """The option outranks the plant's setting."""
    if value is None:
        return instance
    try:
        cost = to_time(text := str(value).strip(), None if "," in text else ".")
    except ValueError:
        raise InputError(f"expected a number from 0, found '{value!s:.40}'", "change_cost") from None
    if not isinstance(instance, Shop):
        raise InputError(f"planning again is for job shops and task graphs, not '{instance.problem}'", "change_cost")
    return replace(instance, change_cost=exact_weight(cost))
