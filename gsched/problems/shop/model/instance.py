"""The data of a task graph or a job shop. A job shop is a task graph whose arcs form chains."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gsched.core.errors import counted
from gsched.core.instance import Array, Instance
from gsched.core.progress import Report
from gsched.core.units import Ticks
from gsched.problems.shop.model.calendars import ALWAYS_OPEN, FOREVER, Calendar, grouped
from gsched.problems.shop.model.coverage import Coverage
from gsched.problems.shop.model.expansion import Factory
from gsched.problems.shop.model.horizon import horizon_of
from gsched.problems.shop.model.measures import (
    BATCHES,
    CALENDARS,
    FACTS,
    MEASURES,
    OVERLAP,
    RESOURCES,
    RULES,
    SETUPS,
    WAITS,
    WORKERS,
    Weights,
)
from gsched.problems.shop.model.people import Booking, Mode, People
from gsched.problems.shop.model.setups import NO_RULE, Setups

NO_DUE = FOREVER  # so that a job without a due date is never late
STAND_IN = ""  # the name of a job or a machine that only the solvers see


class Visit(NamedTuple):
    start: Ticks
    end: Ticks
    node: int  # an operation's index; any higher number for maintenance
    machine: int


class Maintenance(NamedTuple):
    machine: int
    duration: int
    earliest_end: int
    latest_end: int

    @property
    def earliest_start(self) -> int:
        return max(0, self.earliest_end - self.duration)

    @property
    def latest_start(self) -> int:
        return self.latest_end - self.duration


class Labels(NamedTuple):
    """The planner's own words, carried along for the outputs. Each map has only the indexes that have any."""

    steps: Mapping[int, str]  # by operation
    operation_details: Mapping[int, Mapping[str, str]]
    job_details: Mapping[int, Mapping[str, str]]
    factory: Factory | None = None


@dataclass(frozen=True, eq=False)
class Past:
    """What work already begun leaves to the rest of a shop, where no other rule can say it."""

    option_releases: Array  # a communication time from a finished operation spares its own machine
    held: Array  # rows of (resource, units, until): taken from time 0, never beyond the capacity
    loads: Array  # by machine; they count in both workloads
    begun: Mapping[str, int] = field(default_factory=dict, compare=False)  # by job: the operations that are left out
    bookings: Sequence[Booking] = ()
    homes: Array | None = None  # of `homes.HOME`, where rows are fixed or a change costs
    fixed: Sequence[int] = ()  # those operations, in an order in which they keep their places


@dataclass(frozen=True, eq=False, repr=False)
class Shop(Instance):
    """Built by `builder.build_shop`. An option is one eligible machine of one operation.

    A step on no machine has one option, whose machine is `no_machine`. The solvers get it on a lane: see `lanes`.
    """

    operations: tuple[tuple[str, int], ...]  # job name, and number within the job from 1
    releases: Array
    first_option: Array  # operation i owns options first_option[i] to first_option[i + 1] - 1
    option_machines: Array
    option_times: Array
    arcs: Array  # rows of (before, after, delay); the delay applies only between different machines
    order: Array  # the operations, each after all its predecessors
    maintenance: tuple[Maintenance, ...]
    _: KW_ONLY
    dues: Array  # by job; it may be negative, or NO_DUE
    job_weights: Array  # whole numbers: the user's weights times `job_weight_divisor`
    job_weight_divisor: int
    job_releases: Array  # whence flow time counts; `releases` says when operations may start
    waits: Array  # by operation, as are the next three
    families: Array  # an index of `setups.families`; 0 for none
    own_setups: Array
    pausable: Array
    resources: tuple[str, ...]
    capacities: Array
    needs: Array  # [operation, resource]
    setups: Setups
    set_up_for: Array  # by machine: a family at time 0
    calendars: tuple[Calendar, ...]  # by machine
    labels: Labels = field(compare=False)
    past: Past | None = None
    # The rest count in the fingerprint only where they are used, so that of any other shop stays what it was.
    lags: Array = field(compare=False)  # rows of (before, after, lag), for some of the arcs
    on_clock: Array = field(compare=False)  # by operation
    common_calendar: Calendar = field(compare=False)  # the open time that is given for all machines
    people: People = field(compare=False)
    staff: Array = field(compare=False)  # by operation, as are the next three: an index of `people.crews`
    setup_staff: Array = field(compare=False)
    pairs: Array = field(compare=False)  # an index of `people.pair_times`, whose least is the option's own time
    sizes: Array = field(compare=False)
    batches: Mapping[int, int] = field(compare=False)  # by oven: its capacity
    # Rows of (operation, pieces, quantity, wait, until): it gets so many pieces at a time from the step before it. If
    # that step is work already begun, its last pieces arrive at `until`.
    transfers: Array = field(compare=False)
    grain: int = field(compare=False)  # the ticks in the finest decimal place of the times
    progress: tuple[Report, ...] = field(default=(), compare=False)
    change_cost: Fraction = field(default=Fraction(), compare=False)
    lanes: int = field(default=0, compare=False)  # the last so many machines

    measures = MEASURES

    @cached_property
    def size(self) -> dict[str, int]:
        return {"jobs": len(self.dues), "machines": len(self.machines), "operations": len(self.operations)}

    @property
    def no_machine(self) -> int:
        return len(self.machines)

    @property
    def needs_lanes(self) -> bool:
        return bool(len(self.lags) or self.no_machine in self.option_machines)

    @cached_property
    def all_calendars(self) -> tuple[Calendar, ...]:
        """The machines', then the common one if a lag or a step on no machine goes by it, and then the clock."""
        is_used = len(self.lags) or self.no_machine in self.option_calendars
        return *self.calendars, self.common_calendar if is_used else ALWAYS_OPEN, ALWAYS_OPEN

    @property
    def option_calendars(self) -> Array:
        """By option: an index of `all_calendars`."""
        return self.option_machines + self.on_clock[self.option_operations]

    def fingerprint(self, *more: object) -> str:
        off_machine = (self.lags, self.on_clock, self.all_calendars[self.no_machine]) if self.needs_lanes else ()
        overtime = [each.opened for each in (*self.all_calendars, *self.people.calendars)]
        used = (
            (WORKERS, (self.people, self.staff, self.setup_staff, self.pairs)),
            (BATCHES, (sorted(self.batches.items()), self.sizes)),
            (OVERLAP, (self.transfers, self.grain)),
        )
        newer: list[object] = [value for rule, values in used if rule in self.rules for value in values]
        newer += [report.to_dict() for report in self.progress if report.is_news]
        return super().fingerprint(*more, *off_machine, *newer, *[overtime] * any(overtime))

    @cached_property
    def rules(self) -> tuple[str, ...]:
        """The keys of RULES that bear on this shop. Due dates are no rule: they bear only on the objective."""
        used = {
            CALENDARS: not all(calendar.always_open for calendar in self.all_calendars),
            SETUPS: self.own_setups.any() or (self.families.any() and self.setups.rules.max() > 0),
            RESOURCES: self.needs.any(),
            WAITS: self.waits.any(),
            WORKERS: self.staff.any() or self.setup_staff.any() or self.pairs.any(),
            BATCHES: np.isin(list(self.batches), self.option_machines).any(),
            OVERLAP: len(self.transfers),
            FACTS: self.past is not None,
        }
        return tuple(rule for rule in RULES if used[rule])

    @property
    def has_progress(self) -> bool:
        """Whether its plans must take over from work already begun, even with no old plan."""
        return any(report.is_news for report in self.progress)

    @property
    def fits_shifts(self) -> Array:
        """By option: whether its machine's weekly shifts alone can hold it."""
        longest = np.array([calendar.longest_shift for calendar in self.all_calendars])[self.option_calendars]
        return (longest > 0) & (self.pausable[self.option_operations] | (self.option_times <= longest))

    @cached_property
    def has_floor(self) -> bool:
        """Whether it needs `timing.floor`: for workers, batches, overlap, or work that fits only into overtime."""
        has_overtime = any(calendar.opened for calendar in self.all_calendars)
        return bool({WORKERS, BATCHES, OVERLAP} & {*self.rules} or (has_overtime and not self.fits_shifts.all()))

    @property
    def checking_seconds(self) -> float:
        factors = {CALENDARS: 5, SETUPS: 6, WORKERS: 12, OVERLAP: 2}
        return super().checking_seconds * (2.25 + sum(factors.get(rule, 0) for rule in self.rules))

    def due_dates(self) -> list[int | None]:
        return [None if due == NO_DUE else due for due in self.dues.tolist()]

    @property
    def is_textbook(self) -> bool:
        unweighted = self.job_weight_divisor == 1 and (self.job_weights == 1).all()
        return bool(super().is_textbook and not self.rules and not self.has_due_dates and unweighted)

    @property
    def bound_names(self) -> tuple[str, ...]:
        return (*super().bound_names, "cp_sat")  # it serves every measure

    @property
    def weights(self) -> Weights:
        return Weights(**self.whole_weights()[0])

    def solvers_by_need(self) -> dict[str, tuple[str, ...] | None]:
        rules = [rule for rule in self.rules if not (self.past and rule == CALENDARS)]  # facts close the machines
        rules += [FACTS] * self.has_progress
        return {f"the {rule}": RULES[rule] for rule in rules} | super().solvers_by_need()

    @property
    def job_names(self) -> tuple[str, ...]:
        return tuple(job for job, number in self.operations if number == 1)

    @cached_property
    def first_operation(self) -> Array:
        """Job j owns operations first_operation[j] to first_operation[j + 1] - 1, and is complete with the last."""
        firsts = [index for index, (_, number) in enumerate(self.operations) if number == 1]
        return np.array([*firsts, len(self.operations)], np.int64)

    @property
    def operation_jobs(self) -> Array:
        return np.repeat(np.arange(len(self.dues)), np.diff(self.first_operation))

    @property
    def option_operations(self) -> Array:
        return np.repeat(np.arange(len(self.operations)), np.diff(self.first_option))

    @property
    def option_releases(self) -> Array:
        return self.past.option_releases if self.past else self.releases[self.option_operations]

    @property
    def homes(self) -> Array | None:
        return self.past.homes if self.past else None

    @property
    def prices_moves(self) -> bool:
        """Whether any operation that is not fixed has a price on leaving the old plan."""
        return bool(
            self.past and self.homes is not None and np.count_nonzero(self.homes["price"]) > len(self.past.fixed)
        )

    @property
    def shortest_times(self) -> Array:
        return np.minimum.reduceat(self.option_times, self.first_option[:-1])

    @property
    def width(self) -> int:
        """About how many operations run at once. Lanes are idle for most of the time, so that only some count."""
        machines = len(self.machines) - self.lanes
        return machines + min(self.lanes, machines // 2) if machines else self.lanes

    @property
    def is_on_lane(self) -> Array:
        """By option."""
        return self.option_machines >= len(self.machines) - self.lanes

    @property
    def initial_loads(self) -> Array:
        """By machine: the work already begun. A lane starts with minus its work, which so counts in no workload."""
        loads = self.past.loads.copy() if self.past else np.zeros(len(self.machines), np.int64)
        steps = self.first_option[:-1][self.is_on_lane[self.first_option[:-1]]]
        np.subtract.at(loads, self.option_machines[steps], self.option_times[steps])
        return loads

    @property
    def fixed_loads(self) -> Array:
        """By machine: the workload that no choice of machines changes."""
        loads = self.initial_loads
        for task in self.maintenance:
            loads[task.machine] += task.duration
        return loads

    @property
    def longest_setups(self) -> Array:
        """By option: no set-up before it takes longer."""
        if SETUPS not in self.rules:
            return np.zeros_like(self.option_times)
        owners, tables = self.option_operations, self.setups.tables
        cells = np.append(self.setups.layers, 0)[self.option_machines], self.families[owners]
        own = np.where((tables.min(axis=1) == NO_RULE)[cells], self.own_setups[owners], 0)
        return np.maximum(tables.max(axis=1)[cells], own)

    def by_calendar(self, machines: Array) -> dict[Calendar, Array]:
        return grouped(self.calendars, machines)

    @cached_property
    def horizon(self) -> int:
        return horizon_of(self)

    @cached_property
    def coverage(self) -> Coverage:
        return Coverage(self.people, self.all_calendars)

    @cached_property
    def modes(self) -> list[list[Mode]]:
        """By option."""
        columns = self.staff[self.option_operations], self.pairs[self.option_operations], self.option_machines
        return list(map(cache(self.people.modes), *(column.tolist() for column in (*columns, self.option_times))))

    def modes_on(self, operation: int, machine: int) -> list[Mode]:
        """Empty where the machine cannot run it."""
        options = range(self.first_option.item(operation), self.first_option.item(operation + 1))
        return next((self.modes[option] for option in options if self.option_machines.item(option) == machine), [])

    def part_of(self, time: Ticks, pieces: int, quantity: int) -> Ticks:
        """The work on so many pieces of an order, rounded up to the finest decimal place."""
        return min(time, -(-time * pieces // (quantity * self.grain)) * self.grain)

    def times_by_machine(self) -> list[dict[int, int]]:
        """For each operation, its time on each eligible machine."""
        options = list(zip(self.option_machines.tolist(), self.option_times.tolist(), strict=True))
        return [dict(options[first:end]) for first, end in pairwise(self.first_option.tolist())]

    def machines_for(self, operation: int) -> list[int]:
        return self.option_machines[slice(*self.first_option[operation : operation + 2])].tolist()

    def time_on(self, operation: int, machine: int) -> int | None:
        """None where the machine cannot run it."""
        options = slice(*self.first_option[operation : operation + 2])
        return next(iter(self.option_times[options][self.option_machines[options] == machine].tolist()), None)

    def operation_name(self, operation: int) -> str:
        job, number = self.operations[operation]
        number += self.past.begun.get(job, 0) if self.past else 0
        return job if self.problem == "tasks" else f"{job} operation {number}"

    def describe(self) -> str:
        size = self.size
        if self.problem == "tasks":
            parts = ["task graph", counted(size["jobs"], "task"), counted(len(self.arcs), "arc")]
        else:
            kind = "flexible job shop" if len(self.option_times) > size["operations"] else "job shop"
            parts = [kind, counted(size["jobs"], "job"), counted(size["operations"], "operation")]
        parts.append(counted(size["machines"], "machine") if self.machines else "no machines")
        if WORKERS in self.rules:
            parts.append(counted(len(self.people.workers), "worker"))
        if self.maintenance:
            parts.append(counted(len(self.maintenance), "maintenance task"))
        rules = (rule for rule in self.rules if rule != WORKERS)
        return ", ".join([*parts, *["due dates"] * self.has_due_dates, *rules, *["lags"] * bool(len(self.lags))])
