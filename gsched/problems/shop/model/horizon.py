"""How long a shop's plan may last, and the limit on that."""

from collections import defaultdict
from collections.abc import Iterator
from math import gcd
from typing import TYPE_CHECKING

import numpy as np

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Array
from gsched.core.units import require_in_range
from gsched.problems.shop.model.calendars import Calendar, grouped
from gsched.problems.shop.model.measures import WORKERS
from gsched.problems.shop.model.people import Crew, joined

if TYPE_CHECKING:
    from gsched.problems.shop.model.instance import Shop


def horizon_of(shop: "Shop") -> int:
    """Every schedule without needless waiting is over by this time: all in a row, each at its slowest."""
    setups, pausable = shop.longest_setups, shop.pausable[shop.option_operations]
    weekly, spans = [calendar.weekly for calendar in shop.all_calendars], np.zeros_like(setups)
    if WORKERS in shop.rules:
        spans = _staffed_spans(shop, setups, pausable)
    else:
        for calendar, options in grouped(weekly, shop.option_calendars).items():
            spans[options] = _spans(calendar, shop.option_times[options], setups[options], pausable[options])
    free = [int(shop.releases.max()), *(task.earliest_end for task in shop.maintenance), *shop.transfers[:, 4].tolist()]
    free += [calendar.regular_from for calendar in (*shop.all_calendars, *shop.people.calendars)]
    if past := shop.past:
        free += [int(past.option_releases.max()), *past.held[:, 2].tolist(), *(int(each.end) for each in past.bookings)]
    steps = (np.maximum.reduceat(spans, shop.first_option[:-1]) + shop.waits).tolist() + shop.transfers[:, 3].tolist()
    lags, common = shop.lags[:, 2], weekly[shop.no_machine]
    steps += (common.longest_spans(lags) if common.shifts else lags).tolist()
    return max(free) + sum(steps + shop.arcs[:, 2].tolist() + [task.duration for task in shop.maintenance])


def _spans(calendar: Calendar, times: Array, setups: Array, pausable: Array) -> Array:
    if not calendar.shifts:
        return times + setups
    whole = calendar.longest_spans(setups + 1) + calendar.week + times
    return np.where(pausable, calendar.longest_spans(setups + np.maximum(times, 1)), whole)


def _staffed_spans(shop: "Shop", setups: Array, pausable: Array) -> Array:
    """By option. Its set-up and its work each go by the times at which their crew can be there."""
    spans = np.zeros((2, len(setups)), np.int64)
    setting = [shop.people.crews[crew] for crew in shop.setup_staff[shop.option_operations].tolist()]
    of_work = [(option, mode.time, mode.crew) for option, modes in enumerate(shop.modes) for mode in modes]
    of_setups = [(option, time, setting[option]) for option, time in enumerate(setups.tolist()) if time]
    for is_setup, pieces in enumerate((of_work, of_setups)):
        for calendar, (options, times) in _by_coverage(shop, pieces):
            own = _spans(calendar, times, np.zeros_like(times), pausable[options] | bool(is_setup))
            np.maximum.at(spans[is_setup], options, own)
    return spans.sum(axis=0)


def _by_coverage(shop: "Shop", pieces: list[tuple[int, int, Crew]]) -> Iterator[tuple[Calendar, Array]]:
    """A load may need the crews of all that share its oven. If those never meet, some may, for a moment each week."""
    coverage, calendars = shop.coverage, shop.option_calendars.tolist()
    groups: dict[tuple[int, Crew], list[tuple[int, int]]] = defaultdict(list)
    for option, time, crew in pieces:
        groups[calendars[option], crew].append((option, time))
    edges = (edge for each in (*shop.all_calendars, *shop.people.calendars) for shift in each.shifts for edge in shift)
    moment = Calendar(coverage.week, ((0, gcd(coverage.week, *edges)),))
    members: dict[Calendar, list[tuple[int, int]]] = defaultdict(list)
    for (machine, crew), own in groups.items():
        shared = joined([other for on, other in groups if on == machine]) if machine in shop.batches else crew
        cover = coverage.weekly(shop.all_calendars[machine], shared)
        members[moment if shared != crew and coverage.week and not cover.longest_shift else cover] += own
    return ((calendar, np.array(own, np.int64).T) for calendar, own in members.items())


def require_short_horizon(shop: "Shop", where: str) -> None:
    """The kernels' numbers must hold the horizon."""
    if shop.horizon <= limits.HORIZON:
        return
    ends = (calendar.regular_from for calendar in (*shop.people.calendars, *shop.all_calendars))
    last, machine = max(zip(ends, (*shop.people.workers, *shop.machines, "the plant"), strict=False))
    if 2 * last > shop.horizon:
        cause = f"{machine} is closed until {shop.moment(last)}, which is beyond the limit for the horizon"
        raise InputError(f"{cause}; end that closed time sooner, or take the machine out", where)
    require_in_range(shop.horizon, shop.scale, where)
