"""Works products, quantities, groups and efficiency into plain times on single machines. No solver hears of them."""

import math
from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from gsched.core import limits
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

NOISE = Fraction(1, 10**14)  # of a time. Three pieces at 1.6666666666666667 take 5, and not 5.01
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
        self.operations = list(map(self._operation, operations))

    def _machines(self) -> dict[int, MachineRow]:
        machines, rows = dict[int, MachineRow](), self.plant.machines
        for field in _OF_MACHINES:
            given = {name: value for name, row in rows.items() if (value := getattr(row, field)) is not None}
            for machine, value in self.groups.spread(given, field.replace("set_up_for", "family"), self.where).items():
                setattr(machines.setdefault(machine, MachineRow(self.groups.machines[machine])), field, value)
        return machines

    def _job(self, job: JobRow) -> JobRow:
        family = job.product and self.plant.products[job.product].family
        return replace(job, family=family) if family and not job.family else job

    def _operation(self, given: OperationRow) -> OperationRow:
        """The orders of a product share its maps of times, so each is worked out once for each quantity."""
        job, routing, operation = self.plant.jobs.get(given.job), (id(given.times), id(given.per_piece)), copy(given)
        quantity = 1 if job is None or job.quantity is None or not given.per_piece else job.quantity
        if (routing, quantity) not in self._known:
            self._known[routing, quantity] = self._times(given, quantity)
        operation.times = self._known[routing, quantity]
        return operation

    def _times(self, given: OperationRow, quantity: Time) -> dict[int, Time]:
        spread, place, times = self.groups.spread, given.where or self.where, dict[int, Time]()
        fixed, each = spread(given.times, "time", place), spread(given.per_piece or {}, "time per piece", place)
        able = dict.fromkeys(given.barred, False) | dict.fromkeys(given.machines, True)
        barred = {machine for machine, can in spread(able, "use", place).items() if not can} if given.barred else ()
        for machine in (machine for machine in fixed | each if machine not in barred):
            row, time = self.plant.machines.get(machine), fixed.get(machine, 0)
            if (efficiency := (row and row.efficiency) or 1) != 1 or machine in each:
                time = rounded_time(time + quantity * each.get(machine, 0), efficiency)
            times[machine] = time
        return times


def rounded_time(work: Time, efficiency: Time) -> Time:
    """The quotient as it is, if the usual decimal places hold it, and else rounded up to two."""
    if isinstance(work, int) and efficiency == 1:
        return work
    time, finest = Fraction(work) / Fraction(efficiency) * 10**limits.DECIMAL_PLACES, 10**limits.DECIMAL_PLACES
    count, parts = (
        (round(time), finest) if abs(time - round(time)) <= NOISE * time else (math.ceil(time * 100 / finest), 100)
    )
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
