"""Gathers a shop from a table's rows, for the planner's table, a wide one and the plant workbook alike."""

import re
from collections.abc import Iterable

from gsched.core import limits
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.core.units import Time
from gsched.formats.tables.cells import Faults
from gsched.formats.tables.copied_rows import remark_on_copied_rows
from gsched.formats.tables.fields import FieldReader, OperationRecords, to_quantity
from gsched.formats.tables.headed_table import ColumnKey, HeadedTable, TableRecord
from gsched.formats.tables.names import NameMatcher, in_order, plain_label
from gsched.formats.tables.precedences import Precedences
from gsched.formats.tables.progress import ExportedProgress
from gsched.formats.tables.project_plans import ProjectPlan
from gsched.formats.tables.roles.columns import Roles, StepsBy
from gsched.formats.tables.roles.progress import OF_PROGRESS
from gsched.formats.timed_tasks import spread_over, spread_over_speeds
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.expansion import rounded_time
from gsched.problems.shop.model.tables import MaintenanceRow, OperationRow


class ShopReader:
    def __init__(self, roles: Roles, faults: Faults | None = None) -> None:
        self.roles, self.source, self.table = roles, roles.source, roles.table
        self.faults = self.table.faults = faults or Faults()
        self.fields = FieldReader(roles)
        self.tables = self.fields.tables
        self.machines: dict[str, int] = {}
        self.machines_are_listed = False  # so that any other name is a slip
        self.machine_names, self.job_names = NameMatcher(), NameMatcher()
        self.jobs: dict[str, dict[str, OperationRow]] = {}  # by job, then by the step's label
        self.maintenance: list[MaintenanceRow] = []
        self.rows: OperationRecords = []
        self.order_rows: list[tuple[Roles, list[tuple[str, TableRecord]]]] = []  # of the tables that have progress
        self.job_columns = [column.index for column in roles.all("job")]
        self.beside_durations = roles.all("per_piece", "rate")
        self.describes_machines = bool(roles.all("count", "group", "efficiency"))
        self.project = ProjectPlan(roles)
        self.zero_cannot = self.source.hint("zero") == "cannot"

    def beside(self, roles: Roles) -> "ShopReader":
        """A reader for another table of operations, with the same machines. Its jobs and their fields are its own."""
        other = ShopReader(roles, self.faults)
        other.machines, other.machine_names, other.maintenance = self.machines, self.machine_names, self.maintenance
        other.machines_are_listed, other.fields.resources = self.machines_are_listed, self.fields.resources
        other.tables.start, other.tables.machines = self.tables.start, self.tables.machines
        other.tables.shifts, other.fields.skills = self.tables.shifts, self.fields.skills
        return other

    def add_table(self, table: HeadedTable) -> None:
        """Gives another sheet of the workbook the same units and the same list of faults."""
        table.faults, table.unit = self.faults, self.table.unit
        table.assume_unit(self.tables.unit)

    def machine(self, name: str, record: TableRecord, column: ColumnKey) -> int:
        usual = self.machine_names.match(name, record)
        if self.machines_are_listed and usual not in self.machines:
            return self._known_machine(record, column, name)
        return self.machines.setdefault(usual, len(self.machines))

    def add_machine(self, name: str, record: TableRecord) -> str:
        """Makes a name known, even where the machines are listed. Returns its usual spelling."""
        self.machines.setdefault(usual := self.machine_names.match(name, record), len(self.machines))
        return usual

    def _known_machine(self, record: TableRecord, column: ColumnKey, name: str) -> int:
        """Returns a machine's index. An unknown name is a fault, and gets a negative index that is its row's own."""
        if (usual := self.machine_names.match(name, record)) not in self.machines and name:
            is_worker = name.casefold() in self.fields.skills.names
            advice = "people go under 'worker' or 'staff'" if is_worker else suggestion(name, self.machines)
            record.report(column, f"unknown machine '{name}'; {advice}")
        return self.machines.get(usual, -1 - record.row.line)

    def machine_or_any(self, record: TableRecord, usual: int | None = None) -> int | None:
        """The machine that the record names, or `usual` where its cell stands for any machine."""
        name = record.name_or_any("machine", self.machines)
        return self._known_machine(record, "machine", name) if name else usual

    def job(self, record: TableRecord, unnamed: str) -> str:
        if not self.job_columns:
            return f"{unnamed}{len(self.jobs) + 1}"
        name = " / ".join(record.required(index) for index in self.job_columns)
        return self.job_names.match(name, record) if name else f"{unnamed}{len(self.jobs) + 1}"

    def operation(self, record: TableRecord, job: str) -> OperationRow:
        """Returns the operation that a row belongs to. Where steps have no labels, that is the job's next."""
        steps = self.jobs.setdefault(job, {})
        if self.roles.steps == StepsBy.LABELS:
            label = plain_label(record.required("operation")) or f"row {record.row.line}"
        else:
            label = "1" if self.roles.steps == StepsBy.NONE else str(len(steps) + 1)
        if label not in steps:
            padded = record.text("operation") if re.fullmatch(r"0\d+", record.text("operation")) else ""
            steps[label] = OperationRow(job, 0, {}, where=record, step=padded)
        self.rows.append((record, steps[label]))
        return steps[label]

    def is_time(self, time: Time) -> bool:
        return bool(time) or not self.zero_cannot

    def quantity(self, record: TableRecord) -> Time:
        has_one = record.table.index("quantity") is not None
        return record.parsed("quantity", lambda text: to_quantity(text, record.table.mark)) if has_one else 1

    def operations(self, links: Iterable[Roles] = ()) -> list[OperationRow]:
        """Numbers the operations, reads their fields and predecessors, and returns them.

        A job with a product gets a copy of its routing. `links` are other tables that give predecessors.
        """
        operations: list[OperationRow] = []
        for job, steps in self.jobs.items():
            if not steps:
                routing = self.tables.products[self.tables.jobs[job].product or ""]
                copies = routing.operations_for(job, len(operations))
                steps |= {plain_label(each.step or str(each.number)): each for each in copies}
                operations += copies
                limits.require_at_most(len(operations), limits.OPERATIONS, "operations", self.source.where)
                continue
            for number, label in enumerate(in_order(steps), 1):
                operation = steps[label]
                operation.number, operation.step = number, operation.step or ("" if label == str(number) else label)
                operations.append(operation)
        self.fields.read(self.rows)
        for record, operation in self.rows if self.roles.one("label") else ():
            operation.step = record.text("label") or operation.step
        if self.roles.one("quantity"):
            self._read_quantities()
        if self.roles.all("after", "before", "lag"):
            Precedences(self.jobs, operations).read_columns(self.roles, self.rows)
        for roles in links:
            Precedences(self.jobs, operations).read_table(roles, self.roles, self.rows)
        operations = self.project.finished(operations, self.tables, self.fields.resources)
        for operation in operations:
            if not operation.machines and not (
                operation.job in self.tables.jobs and self.tables.jobs[operation.job].product
            ):
                cause = f"no machine can run this operation of {operation.job}; give it a time on at least one"
                self.faults.add(InputError(cause, str(operation.where)))
        return operations

    def _read_quantities(self) -> None:
        """A job's rows may leave it blank after the first. Where they differ, each row's times are worked out here."""
        by_job: dict[str, OperationRecords] = {}
        for record, operation in self.rows:
            by_job.setdefault(operation.job, []).append((record, operation))
        for job, rows in by_job.items():
            stated = {id(operation): self.quantity(record) for record, operation in rows if record.has("quantity")}
            if len(quantities := set(stated.values())) < 2:
                self.tables.job(job).quantity = quantities.pop() if quantities else self.quantity(rows[0][0])
                continue
            for record, operation in rows:
                if operation.transfer:
                    record.report("transfer", "this order's quantity differs between its rows; make them agree")
                if operation.size is None and any(row.batch for row in self.tables.machines.values()):
                    operation.size = stated.get(id(operation))
            for record, operation in (row for row in rows if row[1].per_piece):
                count, times = (
                    stated[id(operation)] if id(operation) in stated else self.quantity(record),
                    operation.times,
                )
                times |= {
                    on: rounded_time(times.get(on, 0) + count * t, 1) for on, t in (operation.per_piece or {}).items()
                }
                for on, own in (operation.by_worker or {}).items():
                    own |= {name: time + times[on] - min(own.values()) for name, time in own.items()}
                operation.per_piece = None

    def build(self, operations: list[OperationRow], name: str | None = None) -> Instance:
        source = self.source
        self.fields.finish(operations)
        self._read_progress(operations)
        self.faults.raise_any()
        remark_on_copied_rows(self.rows, operations, list(self.machines))
        machines = self._machines_for(operations)
        single = all(operation.number == 1 for operation in operations) and self.roles.problem != "jobshop"
        problem = "tasks" if single else "jobshop"
        return build_shop(
            name or source.name, problem, machines, operations, self.maintenance, source.where, self.tables
        )

    def _read_progress(self, operations: list[OperationRow]) -> None:
        """A table of progress outranks the columns of the other tables."""
        if not (self.roles.all(*OF_PROGRESS) or self.order_rows):
            return
        lengths, steps = {step.job: step.number for step in operations}, set(map(id, operations))
        exported = ExportedProgress(self.tables, dict(enumerate(self.machines)), lengths)
        exported.of_steps(self.roles, [row for row in self.rows if id(row[1]) in steps], self.fields.machines_of)
        for roles, rows in self.order_rows:
            exported.of_orders(roles, [row for row in rows if row[0] in lengths])
        self.tables.progress[:0] = exported.rows.values()

    def _machines_for(self, operations: list[OperationRow]) -> list[str]:
        """Where the table names none, an operation runs on any that another table lists, or that the flags make."""
        if self.roles.work_together:
            self.tables.machines.clear()  # their rows gave the resources' capacities
            return []
        if self.roles.all("machine", "times"):
            return list(self.machines)
        if not self.machines:
            return spread_over_speeds(self.source, operations)
        spread_over(self.source, operations, dict.fromkeys(self.machines.values(), 1))
        return list(self.machines)
