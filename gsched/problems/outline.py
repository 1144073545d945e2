"""What a chart needs to know of an instance, in a form that can be stored without the instance."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import astuple, replace
from datetime import datetime
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from gsched.core.dates import WallClock
from gsched.core.instance import Array, Instance
from gsched.core.schedule import Entry, Stretch
from gsched.core.spans import union
from gsched.core.units import Number, Scale
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.routing.model.instance import Routing
from gsched.problems.shop.model.calendars import Calendar
from gsched.problems.shop.model.expansion import pieces
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.working_time import WorkingTime

Span = tuple[Number, Number]  # from, and up to but not including
COMMON = ""  # among the machines of a calendar: steps on no machine and lags go by it
MOST_WEEKS = 400  # of which all shifts are listed
SLICES = 1000  # of a longer chart: each is too narrow to see


class InstanceOutline(NamedTuple):
    """Only what JSON can hold. The fields with defaults are missing from older stores."""

    problem: str
    machines: list[str]
    windows: list[tuple[str, Number, Number]]  # machine, and the earliest start and latest end of a maintenance task
    points: dict[str, list[float]]  # by place, the depot first: x and y as drawn
    start: str | None = None  # the date of time 0
    unit: str | None = None
    dues: Mapping[str, Number] = {}  # of the jobs that have one
    steps: Mapping[str, Sequence[str]] = {}  # of the jobs whose operations have labels of the planner's own
    calendars: Sequence[tuple[list[str], Any]] = ()  # machines, and the fields of the calendar that they share
    ticks_per_unit: int = 1  # of the calendars
    blocking: bool = False
    on_clock: Sequence[tuple[str, int]] = ()  # the steps on no machine that run round the clock
    batches: Mapping[str, Number] = {}  # by oven: its capacity

    @property
    def clock(self) -> WallClock | None:
        return WallClock(datetime.fromisoformat(self.start), self.unit) if self.start and self.unit else None

    def step_label(self, entry: Entry | Stretch) -> str:
        number = entry.operation or 1
        return labels[number - 1] if (labels := self.steps.get(entry.job or "")) else str(number)

    def closed_times(self, until: Number, moments: Iterable[Number] = ()) -> dict[str, list[Span]]:
        """By machine, from time 0 or the first of the moments. Machines with one calendar share one list.

        Over many years, shifts are listed only near the moments. The closed time between any two is still exact.
        """
        never: list[Span] = []
        scale, closed = Scale(self.ticks_per_unit), dict.fromkeys([*self.machines, COMMON], never)
        last = int(until * self.ticks_per_unit) + 1
        week = max((fields[0] for _, fields in self.calendars), default=0)
        ticks = {round(moment * self.ticks_per_unit) for moment in moments}
        first, lulls = min({0, *ticks}), _lulls((max(tick, 0) for tick in ticks), last, week)
        for machines, fields in self.calendars:
            opens, closes = _stretches(calendar := Calendar(*fields), last, lulls)
            gaps = [*_gaps_before(calendar, first), *zip([0, *closes.tolist()], [*opens.tolist(), last], strict=True)]
            shared = [(scale.units(start), scale.units(end)) for start, end in union(gaps)]
            closed |= dict.fromkeys(machines, shared)
        return closed


def _gaps_before(calendar: Calendar, first: int) -> list[tuple[int, int]]:
    """From `first` up to time 0, for work that was done before the plant's start."""
    closed = [(begin, end) for begin, end in calendar.closed_before if end > first]
    if first >= 0 or not calendar.shifts:
        return closed
    lead = min(-(first // calendar.week), MOST_WEEKS) * calendar.week
    opens, closes = (edges - lead for edges in Calendar(calendar.week, calendar.shifts).stretches(lead - 1))
    return [*closed, *zip([-lead, *closes.tolist()], [*opens.tolist(), 0], strict=True)]


def _lulls(moments: Iterable[int], last: int, week: int) -> list[tuple[int, int]]:
    """The times that are over a week from any moment, in slices."""
    if not 0 < MOST_WEEKS * week < last or not (edges := set(moments)):
        return []
    step, lulls = max(week, last // SLICES), list[tuple[int, int]]()
    for begin, end in pairwise(sorted({0, last, *(edge for edge in edges if edge < last)})):
        lulls += pairwise([*range(begin + week, end - week, step), end - week])
    return lulls


def _stretches(calendar: Calendar, last: int, lulls: list[tuple[int, int]]) -> tuple[Array, Array]:
    """All the open time of a lull is one stretch, at its end."""
    if not lulls or not calendar.week:
        return calendar.stretches(last)
    closed = union([(begin, end) for begin, end in calendar.closed] + lulls)  # a stored calendar has lists
    opens, closes = replace(calendar, closed=tuple(closed)).stretches(last)
    clock, (begins, ends) = WorkingTime(calendar), np.array(lulls).T
    work = clock.work(ends) - clock.work(begins)
    return np.sort(np.append(opens, (ends - work)[work > 0])), np.sort(np.append(closes, ends[work > 0]))


def outline_of(instance: Instance) -> InstanceOutline:
    start = instance.start.isoformat(" ") if instance.start else None
    dated = zip(instance.job_names, instance.due_dates(), strict=True)
    dues = {job: instance.scale.units(due) for job, due in dated if due is not None}
    plain = InstanceOutline(instance.problem, list(instance.machines), [], {}, start, instance.unit, dues)
    if isinstance(instance, FlowShop):
        return plain._replace(blocking=instance.blocking)
    if isinstance(instance, Shop):
        return _with_plant(plain, instance)
    if isinstance(instance, Routing) and instance.coordinates is not None:
        latitude_first = instance.metric in ("geo", "haversine")
        points = instance.coordinates[:, :: -1 if latitude_first else 1].tolist()
        return plain._replace(points=dict(zip(instance.places, points, strict=True)))
    return plain


def step_labels(instance: Instance) -> dict[str, list[str]]:
    if not (isinstance(instance, Shop) and (own := instance.labels.steps)):
        return {}
    labels: dict[str, list[str]] = {instance.operations[index][0]: [] for index in own}
    for index, (job, number) in enumerate(instance.operations):
        if job in labels:
            labels[job].append(own.get(index, str(number)))
    return labels


def _with_plant(plain: InstanceOutline, shop: Shop) -> InstanceOutline:
    units, sharing = shop.scale.units, dict[Calendar, list[str]]()
    for machine, calendar in zip((*shop.machines, COMMON), shop.all_calendars, strict=False):
        if not calendar.always_open:
            sharing.setdefault(calendar, []).append(machine)
    return plain._replace(
        windows=[(shop.machines[t.machine], units(t.earliest_start), units(t.latest_end)) for t in shop.maintenance],
        steps=step_labels(shop),
        calendars=[(machines, astuple(each)) for each, machines in sharing.items()],
        ticks_per_unit=shop.scale.ticks_per_unit,
        on_clock=[shop.operations[index] for index in np.flatnonzero(shop.on_clock)],
        batches={shop.machines[machine]: pieces(capacity) for machine, capacity in shop.batches.items()},
    )
