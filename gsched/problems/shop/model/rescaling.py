"""The same shop in finer ticks, for times that fall between its own: a plant in whole hours, planned again at 10:20."""

import math
from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np

from gsched.core import limits
from gsched.core.units import Number, Scale, require_in_range
from gsched.problems.shop.model.calendars import Calendar
from gsched.problems.shop.model.columns import blank, columns_of
from gsched.problems.shop.model.fields import TIME_KINDS
from gsched.problems.shop.model.instance import NO_DUE, Maintenance, Shop
from gsched.problems.shop.model.setups import NO_RULE
from gsched.problems.shop.model.tables import OPERATIONS, ORDERS

FINEST = 27 * 10**limits.DECIMAL_PLACES  # ticks in a unit; it holds every second of a day


def fine_enough(shop: Shop, times: Iterable[Number | Fraction]) -> Shop:
    """Times that not even the finest scale holds stay between ticks."""
    scale, people = shop.scale, shop.people
    factor = math.lcm(*{scale.exact_ticks(time).denominator for time in times})
    if (factor := math.gcd(factor, FINEST // scale.ticks_per_unit)) == 1:
        return shop
    finer = Scale(scale.ticks_per_unit * factor)
    dues = shop.dues[shop.dues != NO_DUE]
    extremes = [shop.horizon, np.abs(dues).max(initial=0), -shop.job_releases.min(), shop.setups.rules.max()]
    require_in_range(factor * int(max(extremes)), finer, shop.name)
    times_by_name: dict[str, Any] = {
        field.array: values * np.where(values == blank(shop, field), 1, factor)
        for field, values in (*columns_of(shop, ORDERS), *columns_of(shop, OPERATIONS))
        if field.kind in TIME_KINDS
    }
    return replace(
        shop,
        scale=finer,
        arcs=shop.arcs * [1, 1, factor],
        lags=shop.lags * [1, 1, factor],
        common_calendar=_finer(shop.common_calendar, factor),
        maintenance=tuple(
            Maintenance(task.machine, *(min(factor * time, NO_DUE) for time in task[1:])) for task in shop.maintenance
        ),
        option_times=shop.option_times * factor,
        setups=replace(shop.setups, rules=np.maximum(shop.setups.rules * factor, NO_RULE)),
        calendars=tuple(_finer(calendar, factor) for calendar in shop.calendars),
        people=replace(
            people,
            calendars=tuple(_finer(calendar, factor) for calendar in people.calendars),
            pair_times=tuple(
                {on: {worker: time * factor for worker, time in times.items()} for on, times in pairs.items()}
                for pairs in people.pair_times
            ),
        ),
        transfers=shop.transfers * [1, 1, 1, factor, factor],
        grain=shop.grain * factor,
        **times_by_name,
    )


def _finer(calendar: Calendar, factor: int) -> Calendar:
    every = calendar.shifts, calendar.closed, calendar.closed_before, calendar.opened
    shifts, closed, *others = (tuple((begin * factor, end * factor) for begin, end in spans) for spans in every)
    return Calendar(min(calendar.week * factor, limits.HORIZON), shifts, closed, calendar.wording, *others)
