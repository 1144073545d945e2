"""Works products, quantities, groups and efficiency into plain times on single machines. No solver hears of them."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from decimal import Decimal
from typing import NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.units import Time
from gsched.problems.shop.model.groups import Groups
from gsched.problems.shop.model.tables import (
    JobRow,
    MachineRow,
    MaintenanceRow,
    OperationRow,
    PlantTables,
    ProductRow,
)

PRECISION = 10**14  # of a spreadsheet. Three pieces at 1.6666666666666667 take 5, and not 5.01
Rates = dict[tuple[Time, Time | None, Time], list[int]]  # machines by their time, time per piece and efficiency
_OF_MACHINES = ("efficiency", "shifts", "set_up_for")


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
        closed = [
            replace(row, machines=machines)
            for row in plant.closed
            if (machines := [each for name in row.machines for each in groups.members[name]]) or not row.machines
        ]
        jobs = {name: self._job(job) for name, job in plant.jobs.items()}
        self.plant = replace(plant, machines=self._machines(), closed=closed, jobs=jobs)
        self._known: dict[object, dict[int, Time]] = {}
        self._rates: dict[object, Rates] = {}
        self._options = 0
        self.operations = list(map(self._operation, operations))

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
        if (routing, quantity) not in self._known:
            self._known[routing, quantity] = self._times(given, quantity)
        operation.times, operation.per_piece = self._known[routing, quantity], None
        return operation

    def _times(self, given: OperationRow, quantity: Time) -> dict[int, Time]:
        if (routing := (id(given.times), id(given.per_piece))) not in self._rates:
            self._rates[routing] = self._machines_by_rates(given)
        times = dict[int, Time]()
        for (fixed, each, efficiency), machines in self._rates[routing].items():
            is_plain = each is None and efficiency == 1
            time = fixed if is_plain else rounded_time(fixed + quantity * (each or 0), efficiency)
            if time > limits.HORIZON and not is_plain:
                cause = f"a step of {given.job} would take {time:.3g}; correct its quantity or its time per piece"
                raise InputError(cause, str(given.where or self.where))
            times |= dict.fromkeys(machines, time)
        self._options += len(times)
        limits.require_at_most(self._options, limits.OPTIONS, "processing times", self.where)
        return times

    def _machines_by_rates(self, given: OperationRow) -> Rates:
        """The machines of a group mostly share their time, which is then worked out once."""
        spread, place, rates = self.groups.spread, given.where or self.where, Rates()
        fixed, each = spread(given.times, "time", place), spread(given.per_piece or {}, "time per piece", place)
        able = dict.fromkeys(given.barred, False) | dict.fromkeys(given.machines, True)
        barred = {machine for machine, can in spread(able, "use", place).items() if not can} if given.barred else ()
        for machine in (machine for machine in fixed | each if machine not in barred):
            efficiency = ((row := self.plant.machines.get(machine)) and row.efficiency) or 1
            rates.setdefault((fixed.get(machine, 0), each.get(machine), efficiency), []).append(machine)
        return rates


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
        or any(row.groups or row.count is not None or row.efficiency for row in rows)
        or any(job.quantity is not None for job in jobs.values())
        or any(operation.per_piece for operation in operations)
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
            index: OperationRow(row.job, row.number, row.times, per_piece=row.per_piece, barred=row.barred)
            for index, row in enumerate(operations)
            if not (row.job in jobs and jobs[row.job].product)
        },
    )
