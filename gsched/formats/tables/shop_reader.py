"""Gathers a shop from a table's rows, for the planner's table, a wide one and the plant workbook alike."""

import re
from collections import defaultdict
from itertools import pairwise

from gsched.core.errors import InputError, abridged, listed, suggestion
from gsched.core.instance import Instance
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.numbers import to_time
from gsched.formats.tables.cells import Faults
from gsched.formats.tables.fields import FieldReader, OperationRecords
from gsched.formats.tables.headed_table import ColumnKey, HeadedTable, TableRecord
from gsched.formats.tables.names import NameMatcher, in_order, plain_label
from gsched.formats.tables.precedences import Precedences
from gsched.formats.tables.roles.columns import Roles, StepsBy
from gsched.formats.timed_tasks import spread_over_speeds
from gsched.problems.shop.model.builder import build_shop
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
        self.job_columns = [column.index for column in roles.all("job")]
        self.has_quantity = roles.one("quantity") is not None
        self.zero_cannot = self.source.hint("zero") == "cannot"

    def add_table(self, table: HeadedTable) -> None:
        """Gives another sheet of the workbook the same units and the same list of faults."""
        table.faults, table.unit = self.faults, self.table.unit
        table.assume_unit(self.tables.unit)

    def machine(self, name: str, record: TableRecord, column: ColumnKey) -> int:
        usual = self.machine_names.match(name, record)
        if self.machines_are_listed and usual not in self.machines:
            return self._known_machine(record, column, name)
        return self.machines.setdefault(usual, len(self.machines))

    def _known_machine(self, record: TableRecord, column: ColumnKey, name: str) -> int:
        """Returns a machine's index. An unknown name is a fault, and gets a negative index that is its row's own."""
        if (usual := self.machine_names.match(name, record)) not in self.machines and name:
            record.report(column, f"unknown machine '{name}'; {suggestion(name, self.machines)}")
        return self.machines.get(usual, -record.row.line)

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
        return record.parsed("quantity", lambda text: to_time(text, self.table.mark)) if self.has_quantity else 1

    def operations(self) -> list[OperationRow]:
        """Numbers the operations, reads their fields and predecessors, and returns them."""
        operations = []
        for steps in self.jobs.values():
            for number, label in enumerate(in_order(steps), 1):
                operation = steps[label]
                operation.number, operation.step = number, operation.step or ("" if label == str(number) else label)
                operations.append(operation)
        self.fields.read(self.rows)
        if self.roles.all("after", "before"):
            Precedences(self.roles, self.jobs, self.rows).add_to(operations)
        return operations

    def build(self, operations: list[OperationRow], name: str | None = None) -> Instance:
        source = self.source
        self.fields.finish(operations)
        for operation in operations:
            if not operation.times:
                cause = f"no machine can run this operation of {operation.job}; give it a time on at least one"
                self.faults.add(InputError(cause, str(operation.where)))
        self.faults.raise_any()
        remark_on_copied_rows(self.rows, operations, list(self.machines))
        machines = list(self.machines) or spread_over_speeds(source, operations)
        single = all(operation.number == 1 for operation in operations) and self.roles.problem != "jobshop"
        problem = "tasks" if single else "jobshop"
        return build_shop(
            name or source.name, problem, machines, operations, self.maintenance, source.where, self.tables
        )


def remark_on_copied_rows(rows: OperationRecords, operations: list[OperationRow], machines: list[str]) -> None:
    """Gives a notice where a row seems copied with its step number, which makes the next step an alternative."""
    suspects = _suspected_copies(operations, machines) if len(rows) > len(operations) else set()
    if copies := [
        (record, operation) for record, operation in rows if id(operation) in suspects and record is not operation.where
    ]:
        record, operation = copies[0]
        names = listed((machines[machine] for machine in operation.times), "or")
        others = dict.fromkeys(other.job for _, other in copies if other.job != operation.job)
        notice(
            f"{record}: step {_label(operation)} of {operation.job} runs on {names}, which other orders visit in turn; "
            "if it needs each, give each its own step" + (f" (see also {abridged(others, 5)})" if others else "")
        )


def _suspected_copies(operations: list[OperationRow], machines: list[str]) -> set[int]:
    """Returns the ids of operations that choose between kinds of machine which as many orders visit in turn."""
    kinds = [" ".join(re.findall(r"[^\W\d_]{2,}", name.casefold())) for name in machines]  # Mill 1 and Mill B are one
    by_kinds: dict[frozenset[str], list[OperationRow]] = defaultdict(list)
    for operation in operations if len(set(kinds)) > 1 else ():
        by_kinds[frozenset(kinds[machine] for machine in operation.times)].append(operation)
    visitors = {kind: {operation.job for operation in by_kinds.get(frozenset([kind]), ())} for kind in set(kinds)}
    mixed = {own: alike for own, alike in by_kinds.items() if len(own) > 1}
    suspects = {
        id(operation)
        for own, alike in mixed.items()
        if len(alike) <= len(set.intersection(*(visitors[kind] for kind in own)))
        for operation in alike
    }
    if suspects and sum(map(len, mixed.values())) > 1:
        # This plant may well have such alternatives, so trust those whose steps count on as other orders' do.
        steps = {id(one): (_label(one), _label(then)) for one, then in pairwise(operations) if then.number > 1}
        usual = {pair for key, pair in steps.items() if key not in suspects}
        return {key for key in suspects if steps.get(key) not in usual}
    return suspects


def _label(operation: OperationRow) -> str:
    return operation.step or str(operation.number)
