"""Works products, quantities, groups and efficiency into plain times on single machines. No solver hears of them."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.units import Number, Time, shown
from gsched.problems.shop.model.groups import Groups
from gsched.problems.shop.model.tables import (
    ClosedRow,
    JobRow,
    MachineRow,
    MaintenanceRow,
    OperationRow,
    PlantTables,
    ProductRow,
)

PRECISION = 10**14  # of a spreadsheet. Three pieces at 1.6666666666666667 take 5, and not 5.01
_OF_MACHINES = ("efficiency", "batch", "shifts", "set_up_for")
_AS_GIVEN = ("per_piece", "by_worker", "barred", "size", "transfer")  # of an operation, besides its times
_PLAIN_MACHINE = MachineRow("")


class Rate(NamedTuple):
    """What an operation's time on a machine follows from."""

    fixed: Time
    each: Time | None
    efficiency: Time
    batch: Time | None


class Factory(NamedTuple):
    """What the expansion would lose, as the planner gave it, for `convert` and the outputs."""

    names: Sequence[str]  # of machines and groups, which the rows' indexes count
    machines: Mapping[int, MachineRow]
    products: Mapping[str, ProductRow]
    jobs: Mapping[str, JobRow]
    operations: Mapping[int, OperationRow]  # of the jobs with no product


class Expansion:
    """The reader's tables, with every machine by its own index and every time in full. Set-up rules go by `groups`."""

    def __init__(
        self,
        names: Sequence[str],
        operations: Sequence[OperationRow],
        maintenance: Sequence[MaintenanceRow],
        plant: PlantTables,
        where: str,
    ) -> None:
        self.groups = groups = Groups(names, plant.machines, where)
        self.operations, self.maintenance, self.plant, self.where = operations, maintenance, plant, where
        self.factory = _as_given(names, operations, plant)
        if not self.factory:
            return
        self.maintenance = [replace(row, machine=each) for row in maintenance for each in groups.members[row.machine]]
        closed, overtime = self._by_machine(plant.closed), self._by_machine(plant.overtime)
        jobs = {name: self._job(job) for name, job in plant.jobs.items()}
        self.plant = replace(plant, machines=self._machines(), closed=closed, overtime=overtime, jobs=jobs)
        self.has_ovens = any(row.batch for row in plant.machines.values())
        self._known: dict[object, tuple[dict[int, Time], dict[int, dict[str, Time]] | None]] = {}
        self._rates: dict[object, dict[Rate, list[int]]] = {}
        self._options = 0
        self.operations = list(map(self._operation, operations))

    def _by_machine(self, rows: list[ClosedRow]) -> list[ClosedRow]:
        """A row that names only empty groups must not become one for all machines."""
        named = ((row, [each for name in row.machines for each in self.groups.members[name]]) for row in rows)
        return [replace(row, machines=machines) for row, machines in named if machines or not row.machines]

    def _machines(self) -> dict[int, MachineRow]:
        machines, rows = dict[int, MachineRow](), self.plant.machines
        for field in _OF_MACHINES:
            given = {name: value for name, row in rows.items() if (value := getattr(row, field)) is not None}
            place = next((rows[name].where for name in given if rows[name].where), self.where)
            for machine, value in self.groups.spread(given, field.replace("set_up_for", "family"), place).items():
                row = machines.setdefault(machine, MachineRow(self.groups.machines[machine]))
                setattr(row, field, None if value == "" else value)  # '' is no family, whatever its group's
        return machines

    def _job(self, job: JobRow) -> JobRow:
        family = job.product and self.plant.products[job.product].family
        return replace(job, family=family) if family and not job.family else job

    def _operation(self, given: OperationRow) -> OperationRow:
        """The orders of a product share its maps of times, so each is worked out once for each quantity."""
        job, routing = self.plant.jobs.get(given.job), (id(given.times), id(given.per_piece))
        operation = given if job and job.product else copy(given)  # a routing's step has been copied for its job
        quantity = 1 if job is None or job.quantity is None or not given.per_piece else job.quantity
        size = size_of(given, self.plant) if self.has_ovens else 0
        if (key := (routing, quantity, size)) not in self._known:
            self._known[key] = self._times(given, quantity, size)
        (operation.times, operation.by_worker), operation.per_piece = self._known[key], None
        return operation

    def _times(
        self, given: OperationRow, quantity: Time, size: int
    ) -> tuple[dict[int, Time], dict[int, dict[str, Time]] | None]:
        """By machine; and by worker too, where it depends on them."""

        def time_at(rate: Rate) -> Time:
            loads = max(1, -(-size // in_millionths(rate.batch))) if rate.batch else 1
            if rate.each is None and rate.efficiency == loads == 1:
                return rate.fixed
            time = rounded_time(loads * rate.fixed + quantity * (rate.each or 0), rate.efficiency)
            if time > limits.HORIZON:
                cause = f"a step of {given.job} would take {time:.3g}; correct its quantity or its time per piece"
                raise InputError(cause, str(given.where or self.where))
            return time

        if (routing := (id(given.times), id(given.per_piece))) not in self._rates:
            self._rates[routing] = self._machines_by_rates(given)
        times, by_worker = dict[int, Time](), dict[int, dict[str, Time]]()
        entries: dict[int, Any] = given.times | given.by_worker if given.by_worker else {}
        named = self.groups.spread(entries, "time", given.where)
        for rate, machines in self._rates[routing].items():
            times |= dict.fromkeys(machines, time_at(rate))
            for machine in machines if named else ():
                if isinstance(own := named.get(machine), dict):
                    by_worker[machine] = {name: time_at(rate._replace(fixed=time)) for name, time in own.items()}
        self._options += len(times) + sum(map(len, by_worker.values()))
        limits.require_at_most(self._options, limits.OPTIONS, "processing times", self.where)
        return times, by_worker or None

    def _machines_by_rates(self, given: OperationRow) -> dict[Rate, list[int]]:
        """The machines of a group mostly share their time, which is then worked out once."""
        spread, place, rates = self.groups.spread, given.where or self.where, dict[Rate, list[int]]()
        fixed, each = spread(given.times, "time", place), spread(given.per_piece or {}, "time per piece", place)
        able = dict.fromkeys(given.barred, False) | dict.fromkeys(given.machines, True)
        barred = {machine for machine, can in spread(able, "use", place).items() if not can} if given.barred else ()
        for machine in (machine for machine in fixed | each if machine not in barred):
            row = self.plant.machines.get(machine, _PLAIN_MACHINE)
            rate = Rate(fixed.get(machine, 0), each.get(machine), row.efficiency or 1, row.batch)
            rates.setdefault(rate, []).append(machine)
        return rates


def in_millionths(size: Time) -> int:
    return min(math.ceil(size * 10**6), 10**18)


def pieces(millionths: int) -> Number:
    return shown(Fraction(millionths, 10**6))


def size_of(operation: OperationRow, plant: PlantTables) -> int:
    """How much of an oven it fills."""
    quantity = plant.jobs[operation.job].quantity if operation.job in plant.jobs else None
    return in_millionths(next(size for size in (operation.size, quantity, 1) if size is not None))


def rounded_time(work: Time, efficiency: Time) -> Time:
    """The quotient as it is, if the usual decimal places hold it, and else rounded up to two."""
    if isinstance(work, int) and efficiency == 1:
        return work
    (top, bottom), (factor, divisor) = work.as_integer_ratio(), efficiency.as_integer_ratio()
    top, bottom, finest = top * divisor, bottom * factor, 10**limits.DECIMAL_PLACES
    nearest = (2 * top * finest + bottom) // (2 * bottom)
    error = abs(top * finest - nearest * bottom)  # in parts of the last decimal place, times `bottom`
    is_held = error * PRECISION <= top * finest and error * 1000 <= bottom
    count, parts = (nearest, finest) if is_held else (-(-top * 100 // bottom), 100)
    return Decimal(count) / parts if count % parts else count // parts


def _as_given(names: Sequence[str], operations: Sequence[OperationRow], plant: PlantTables) -> Factory | None:
    """None for a shop that has nothing to expand. The rows lose their places, which would keep the whole file alive."""
    rows, jobs = plant.machines.values(), plant.jobs
    if not (
        plant.products
        or any(row.groups or row.count is not None or row.efficiency or row.batch for row in rows)
        or any(job.quantity is not None for job in jobs.values())
        or any(row.per_piece or row.by_worker or row.transfer or row.size is not None for row in operations)
    ):
        return None
    return Factory(
        tuple(names),
        {index: replace(row, shifts=None, where="") for index, row in plant.machines.items()},
        {
            name: replace(product, operations=[replace(step, where="") for step in product.operations])
            for name, product in plant.products.items()
        },
        {name: replace(job, where="") for name, job in jobs.items()},
        {
            index: OperationRow(row.job, row.number, row.times, **{name: getattr(row, name) for name in _AS_GIVEN})
            for index, row in enumerate(operations)
            if not (row.job in jobs and jobs[row.job].product)
        },
    )
