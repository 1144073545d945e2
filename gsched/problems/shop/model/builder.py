"""Validates a shop as a reader found it, and packs it into arrays. Kernels rely on every check made here."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from math import gcd
from operator import attrgetter
from typing import Any

import numpy as np

from gsched.core import limits
from gsched.core.dates import WallClock, clock_from, time_at, unit_named
from gsched.core.errors import InputError
from gsched.core.instance import Array, require_names
from gsched.core.objective import exact_weight, whole_job_weights
from gsched.core.units import AnyTime, Scale
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.calendars import CalendarBuilder
from gsched.problems.shop.model.expansion import Expansion, in_millionths, size_of
from gsched.problems.shop.model.fields import FieldSpec, Kind, TableSpec
from gsched.problems.shop.model.horizon import require_short_horizon
from gsched.problems.shop.model.instance import NO_DUE, Labels, Maintenance, Shop
from gsched.problems.shop.model.people_builder import PeopleBuilder
from gsched.problems.shop.model.precedences import arcs_of, in_order, lags_of, transfers_of
from gsched.problems.shop.model.reports import reports_of
from gsched.problems.shop.model.setups import SetupBuilder
from gsched.problems.shop.model.slips import remark_on_slips
from gsched.problems.shop.model.tables import (
    NO_MACHINE,
    JobRow,
    MaintenanceRow,
    OperationRow,
    PlantTables,
    index_of,
    indexed,
)

NO_PLANT, PLAIN_JOB = PlantTables(), JobRow("")


def build_shop(
    name: str,
    problem: str,
    machines: Sequence[str],
    operations: Sequence[OperationRow],
    maintenance: Sequence[MaintenanceRow] = (),
    where: str = "",
    plant: PlantTables = NO_PLANT,
) -> Shop:
    """`machines` may name groups too. A job with a product has its copy of the routing among the operations."""
    where = where or name
    if machines or not operations:
        require_names(machines, "machine", where)
    limits.require_at_most(len(operations), limits.OPERATIONS, "operations", where)
    _require_places("jobshop", (step for product in plant.products.values() for step in product.operations), where)
    expanded = Expansion(machines, operations, maintenance, plant, where)
    machines, operations = expanded.groups.machines, expanded.operations
    maintenance, plant = expanded.maintenance, expanded.plant
    _require_parts(problem, machines, operations, len(maintenance), where)
    _require_places(problem, operations, where)
    order = in_order(problem, operations, where)
    unit = None if plant.unit is None else unit_named(plant.unit, where)
    clock = clock_from(plant.start, unit, where)
    jobs = [plant.jobs.get(operation.job, PLAIN_JOB) for operation in operations if operation.number == 1]
    releases, job_releases = _releases(operations, jobs, clock)
    dues = [None if job.due is None else time_at(job.due, clock, job.where, end_of_day=True) for job in jobs]
    stops = [(task.duration, *_window(task, clock, where)) for task in maintenance]
    families = [operation.family or plant.jobs.get(operation.job, PLAIN_JOB).family for operation in operations]
    set_up_for = {index: machine.set_up_for for index, machine in plant.machines.items()}
    setups = SetupBuilder(plant.setups, [*families, *set_up_for.values()], where)
    calendars, resources = CalendarBuilder(plant, clock), {row.name: row.capacity for row in plant.resources}
    people = PeopleBuilder(plant, where)
    batches = {index: in_millionths(machine.batch) for index, machine in plant.machines.items() if machine.batch}
    as_given = [*_as_given(tables.ORDERS, jobs), *_as_given(tables.OPERATIONS, operations)]
    points = {-time if time < 0 else time for time in chain(releases, job_releases, dues, *stops) if time}
    lengths = dict.fromkeys(_lengths(operations, as_given))  # most repeat
    scale = Scale.fitting(chain(lengths, points, setups.times(), calendars.times()), where)
    ticks = scale.ticks
    first_option, option_machines, option_times = _options(operations, len(machines), scale)
    job_weights, divisor = whole_job_weights([job.weight for job in jobs], lambda index: jobs[index].where or where)
    shop = Shop(
        name=name,
        problem=problem,
        scale=scale,
        machines=tuple(machines),
        operations=tuple((operation.job, operation.number) for operation in operations),
        releases=_whole([ticks(release) if release else 0 for release in releases]),
        first_option=first_option,
        option_machines=option_machines,
        option_times=option_times,
        arcs=arcs_of(operations, ticks),
        lags=lags_of(operations, ticks),
        order=_whole(order),
        maintenance=tuple(
            Maintenance(task.machine, *map(ticks, stop)) for task, stop in zip(maintenance, stops, strict=True)
        ),
        objective=plant.objective,
        start=clock.start if clock else None,
        unit=unit,
        dues=_whole([NO_DUE if due is None else ticks(due) for due in dues]),
        job_weights=_whole(job_weights),
        job_weight_divisor=divisor,
        job_releases=_whole([ticks(release) for release in job_releases]),
        families=_whole([setups.indexes[family] for family in families]),
        resources=tuple(resources),
        capacities=_whole([_units(count, name, where) for name, count in resources.items()]),
        needs=_needs(operations, resources, where),
        setups=setups.build(expanded.groups, scale),
        set_up_for=_whole([setups.indexes[set_up_for.get(machine)] for machine in range(len(machines))]),
        calendars=calendars.build(len(machines), scale),
        common_calendar=calendars.common(scale),
        batches=batches,
        sizes=_whole([size_of(row, plant) for row in operations]) if batches else np.zeros(len(operations), np.int64),
        transfers=transfers_of(operations, plant.jobs, ticks),
        grain=gcd(scale.ticks_per_unit, 27),
        progress=reports_of(plant.progress, operations, expanded.groups, clock),
        change_cost=exact_weight(plant.change_cost),
        **people.build(operations, calendars, scale),
        labels=Labels(
            {index: operation.step for index, operation in enumerate(operations) if operation.step},
            {index: dict(operation.details) for index, operation in enumerate(operations) if operation.details},
            {index: dict(job.details) for index, job in enumerate(jobs) if job.details},
            expanded.factory,
        ),
        **{field.array: _packed(field, values, scale) for field, values in as_given},
    )
    require_short_horizon(shop, where)
    remark_on_slips(shop, operations, plant, where)
    return shop


def _whole(numbers: Sequence[int]) -> Array:
    return np.array(numbers, np.int64)


def _require_parts(
    problem: str, machines: Sequence[str], operations: Sequence[OperationRow], stops: int, where: str
) -> None:
    jobs = [operation.job for operation in operations if operation.number == 1]
    require_names(jobs, "task" if problem == "tasks" else "job", where)
    limits.require_at_most(len(machines), limits.MACHINES, "machines", where)
    limits.require_at_most(len(operations) + stops, limits.OPERATIONS, "operations", where)
    limits.require_at_most(
        sum(len(operation.times) for operation in operations), limits.OPTIONS, "processing times", where
    )


def _require_places(problem: str, operations: Iterable[OperationRow], where: str) -> None:
    """Each step is on machines or on none, with only the fields that go with that."""
    for operation in operations:
        machines, cause = operation.machines, ""
        if not machines:
            cause = "no machine can run {}; give it a time on at least one"
        elif NO_MACHINE in machines and len(machines) > 1:
            cause = "{} has times both on machines and on none; keep one kind"
        elif NO_MACHINE in machines and operation.setup:
            cause = "{} has no machine to set up; add its set-up to its duration"
        elif NO_MACHINE in (operation.by_worker or ()):
            cause = "{} takes no machine, so its time cannot depend on a worker; name them under `staff`"
        elif NO_MACHINE in machines and operation.setup_staff:
            cause = "{} has no machine to set up; remove its set-up's staff"
        elif operation.transfer == 0:
            cause = "{} would pass on 0 pieces at a time; raise `transfer`, or leave it out"
        elif NO_MACHINE not in machines and operation.clock:
            cause = "{} runs when its machine is open; remove `clock`, which is for steps on none"
        if cause:
            raise InputError(cause.format(operation.name_in(problem)), str(operation.where or where))


def _options(operations: Sequence[OperationRow], no_machine: int, scale: Scale) -> tuple[Array, Array, Array]:
    """Where each operation's options begin, and their machines, in order, and times."""
    counts = _whole([len(operation.times) for operation in operations])
    machines = _whole([machine for operation in operations for machine in operation.times])
    times = _whole([scale.ticks(time) for operation in operations for time in operation.times.values()])
    machines[machines == NO_MACHINE] = no_machine
    order = np.lexsort((machines, np.repeat(np.arange(len(counts)), counts)))
    return np.append(0, np.cumsum(counts)), machines[order], times[order]


def _releases(
    operations: Sequence[OperationRow], jobs: list[JobRow], clock: WallClock | None
) -> tuple[list[AnyTime], list[AnyTime]]:
    """By operation, and by job. A date before time 0 holds nothing back, but flow time counts from it."""
    releases, job_releases = [], list[AnyTime]()
    for operation in operations:
        release = time_at(operation.release, clock, operation.where) if operation.release else 0
        if operation.number == 1:
            job = jobs[len(job_releases)]
            job_releases.append(release if job.release is None else time_at(job.release, clock, job.where))
            release = max(release, job_releases[-1])
        releases.append(max(release, 0))
    return releases, job_releases


def _window(task: MaintenanceRow, clock: WallClock | None, where: str) -> tuple[AnyTime, AnyTime]:
    place = task.where or where
    earliest, latest = time_at(task.earliest_end, clock, place), time_at(task.latest_end, clock, place, end_of_day=True)
    if earliest > latest:
        cause = f"earliest_end {task.earliest_end} is after latest_end {task.latest_end}; correct the window"
        raise InputError(cause, str(place))
    if latest < 0:
        raise InputError(f"latest_end {task.latest_end} is before time 0; remove maintenance that is past", str(place))
    return max(earliest, 0), latest


def _as_given(table: TableSpec, rows: Sequence[Any]) -> list[tuple[FieldSpec, list[Any]]]:
    """The columns that go into the shop's arrays without a look at any other."""
    return [(field, list(map(attrgetter(field.name), rows))) for field in table.of_kind(Kind.DURATION, Kind.SWITCH)]


def _packed(field: FieldSpec, values: list[Any], scale: Scale) -> Any:
    if field.kind is Kind.SWITCH:
        return np.array(values, bool)
    return _whole([scale.ticks(time) if time else 0 for time in values])


def _lengths(operations: Sequence[OperationRow], columns: list[tuple[FieldSpec, list[Any]]]) -> Iterator[AnyTime]:
    of_options = (times.values() for row in operations for times in (row.times, row.after, row.lag) if times)
    of_pairs = (times.values() for row in operations if row.by_worker for times in row.by_worker.values())
    return chain.from_iterable(
        chain(of_options, of_pairs, (values for field, values in columns if field.kind is Kind.DURATION))
    )


def _units(count: int, resource: str, place: object) -> int:
    if not isinstance(count, int) or not 0 <= count <= limits.CAPACITY:
        raise InputError(
            f"{count} units of '{resource}': give a whole number from 0 to {limits.CAPACITY:,}", str(place)
        )
    return count


def _needs(operations: Sequence[OperationRow], resources: Mapping[str, int], where: str) -> Array:
    limits.require_at_most(len(resources), limits.RESOURCES, "resources", where)
    limits.require_at_most(len(resources) * len(operations), limits.OPTIONS, "pairs of operation and resource", where)
    needs, indexes = np.zeros((len(operations), len(resources)), np.int64), indexed(resources)
    for index, operation in enumerate(operations):
        for resource, count in operation.needs.items() if operation.needs else ():
            place = operation.where or where
            if not indexes:
                raise InputError(f"the resource '{resource}' has no capacity; give one under `resources`", str(place))
            needs[index, index_of(resource, indexes, "resource", place)] = _units(count, resource, place)
    return needs
