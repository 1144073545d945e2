"""A result beside its instance: all that the terminal, the page and the workbook draw on."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby, pairwise
from operator import itemgetter
from typing import NamedTuple

from gsched.core.instance import Instance
from gsched.core.progress import RUNNING
from gsched.core.result import Result
from gsched.core.schedule import MAINTENANCE, OPERATION, SETUP, Entry, Schedule, staffed
from gsched.core.spans import outside, union
from gsched.core.units import Number
from gsched.problems.job_details import (
    JobDetails,
    OperationDetails,
    OperationKey,
    capacities_of,
    job_details,
    operation_details,
)
from gsched.problems.outline import Span, outline_of
from gsched.report.plan import spans
from gsched.report.plan.difference import Difference
from gsched.report.plan.people import Workforce
from gsched.report.plan.timeline import BLOCKED, Timeline


class Load(NamedTuple):
    """The busy and the open time of a machine, a resource or a worker, over the part of the plan that lies ahead."""

    name: str
    used: Number
    offered: Number
    setups: Number = 0  # a part of `used`

    @property
    def share(self) -> float:
        return min(1, self.used / self.offered) if self.offered else 0


class PlanView(Timeline):
    def __init__(self, instance: Instance, result: Result, old: Schedule | None = None) -> None:
        """`old` is the plan that the result takes over from."""
        outline, now = outline_of(instance), result.now
        super().__init__(staffed(result.schedule, result.staffing), outline, now)
        self.instance, self.result = instance, result
        self.capacities = capacities_of(instance)
        self.ahead: Span = now if now is not None and 0 < now < self.makespan else 0, self.makespan
        self.running = {report[:2] for report in result.reported or () if report.status == RUNNING}
        self.difference = None
        if now is not None and (rows := [row for row in old or () if row.kind == OPERATION]):
            self.difference = Difference(Timeline(rows, outline), self, result.reported or ())

    @cached_property
    def jobs(self) -> dict[str, JobDetails]:
        return job_details(self.instance)

    @cached_property
    def steps(self) -> dict[OperationKey, OperationDetails]:
        return operation_details(self.instance)

    @cached_property
    def has_weights(self) -> bool:
        return any(job.weight != 1 for job in self.jobs.values())

    def step(self, bar: Entry) -> OperationDetails | None:
        """The details of the bar's operation; a set-up has those of the operation that it prepares."""
        return self.steps.get(key_of(bar))

    @cached_property
    def operation_at(self) -> dict[OperationKey, Entry]:
        return {key_of(entry): entry for entry in self.operations}

    @cached_property
    def unavailable(self) -> dict[str, list[Span]]:
        """By machine: the times when it is closed or under maintenance."""
        stops = {
            machine: [(bar.start, bar.end) for bar in bars if bar.kind == MAINTENANCE]
            for machine, bars in self.bars_by_machine.items()
        }
        return {machine: union(self.closed[machine] + own) for machine, own in stops.items()}

    @cached_property
    def machine_loads(self) -> list[Load]:
        loads = []
        for machine, bars in self.bars_by_machine.items():
            if machine in self.off_machine:
                continue
            stops = self.unavailable[machine]
            busy = [span for bar in bars if bar.kind not in (MAINTENANCE, BLOCKED) for span in self._worked(bar)]
            setups = [span for bar in bars if bar.kind == SETUP for span in self._worked(bar)]
            used, offered, changing = (self._time_ahead(periods, stops) for periods in (busy, [self.ahead], setups))
            loads.append(Load(machine, used, offered, changing))
        return loads

    def _worked(self, bar: Entry) -> list[Span]:
        """With its closed times, but not those in which it waits for staff."""
        return self.pieces(bar) if self.staffing else [(bar.start, bar.end)]

    @cached_property
    def workforce(self) -> Workforce:
        return Workforce(self.instance, self)

    @cached_property
    def worker_loads(self) -> list[Load]:
        loads, (first, last) = [], self.ahead
        for name, stretches in self.workforce.stretches.items():
            used = sum(each.share * max(0, min(each.end, last) - max(each.start, first)) for each in stretches)
            loads.append(Load(name, spans.tidy(used), self._time_ahead([self.ahead], self.workforce.away[name])))
        return loads

    @cached_property
    def load_numbers(self) -> dict[tuple[str | None, Number, Number], int]:
        """Each oven counts its own, from 1."""
        by_oven = groupby(
            sorted(self.loads, key=lambda key: (self.outline.machines.index(str(key[0])), key)), itemgetter(0)
        )
        return {key: number for _, keys in by_oven for number, key in enumerate(keys, 1)}

    def workers_text(self, bar: Entry) -> str:
        return ", ".join(dict.fromkeys(stretch.worker for stretch in self.staffing_of(bar)))

    def fill_text(self, bar: Entry) -> str:
        """How full its load is."""
        size = spans.tidy(sum(self.steps[key_of(member)].size for member in self.load_of(bar)))
        capacity = self.outline.batches[str(bar.machine)]
        runs = f" in {math.ceil(size / capacity)} runs" * (size > capacity)
        return f"{size}{runs} of {capacity}"

    @cached_property
    def bottleneck(self) -> Load | None:
        """The machine that is busy for the greatest share of its open time."""
        return max(self.machine_loads, key=lambda load: (load.share, load.used), default=None)

    @cached_property
    def resource_levels(self) -> dict[str, list[tuple[Span, int]]]:
        """By resource: the periods in which it is in use, each with the number of units."""
        changes: dict[str, Counter[Number]] = {resource: Counter() for resource in self.capacities}
        for entry in self.operations if changes else ():
            first, *others = self.load_of(entry)
            needs = Counter(self.steps[key_of(first)].needs)
            for other in others:
                needs |= Counter(self.steps[key_of(other)].needs)
            for resource, count in needs.items() if entry is first else ():
                changes[resource][entry.start] += count
                changes[resource][entry.end] -= count
        return {resource: list(_levels(own)) for resource, own in changes.items()}

    @cached_property
    def resource_loads(self) -> list[Load]:
        """The resources' loads, over the time in which any machine is open."""
        loads = []
        for resource, capacity in self.capacities.items():
            used = sum(n * self._time_ahead([period], self.all_closed) for period, n in self.resource_levels[resource])
            loads.append(Load(resource, spans.tidy(used), capacity * self._time_ahead([self.ahead], self.all_closed)))
        return loads

    def _time_ahead(self, periods: list[Span], less: list[Span]) -> Number:
        first, last = self.ahead
        return spans.length(
            piece for start, end in union(periods) for piece in outside(less, max(start, first), min(end, last))
        )


def _levels(changes: Counter[Number]) -> Iterator[tuple[Span, int]]:
    level = 0
    for start, end in pairwise(sorted(time for time, change in changes.items() if change)):
        if level := level + changes[start]:
            yield (start, end), level


def key_of(bar: Entry) -> OperationKey:
    return bar.job or "", bar.operation or 0
