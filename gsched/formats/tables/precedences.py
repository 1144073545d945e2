"""Links a table's operations by the cells that list jobs, operations as job:step, or the ids of rows."""

import re
from contextlib import suppress
from operator import attrgetter

from gsched.core.errors import suggestion
from gsched.core.units import Time
from gsched.formats.decoding.numbers import looks_numeric, to_time
from gsched.formats.tables.fields import OperationRecords
from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.names import listed_names, plain_label, reference_key
from gsched.formats.tables.roles.columns import Roles, TableColumn
from gsched.problems.shop.model.tables import OperationRow

_DELAY = re.compile(r"(.+?) *\(\+ *([\d.]+)\)", re.DOTALL)  # "cut (+2)": the time to carry it to another machine
_OTHER_LINK = re.compile(r"\d+ ?(ss|ff|sf|fs ?[+-]).*", re.IGNORECASE)  # of a project plan
_NUMBER = attrgetter("number")

Operations = list[OperationRow]


class Precedences:
    def __init__(self, roles: Roles, jobs: dict[str, dict[str, OperationRow]], rows: OperationRecords) -> None:
        self.roles, self.jobs = roles, jobs
        self.loosely = {reference_key(job): steps for job, steps in jobs.items()}
        self.by_row: dict[int, tuple[TableRecord, Operations]] = {}
        self.by_id: dict[str, Operations] = {}
        for record, operation in rows:
            self.by_row.setdefault(id(record), (record, []))[1].append(operation)
            if roles.ids:
                self.by_id.setdefault(reference_key(record.text(roles.ids.index)), []).append(operation)
        self.routed: set[str] = set()  # the jobs whose own steps are linked by id or by bare label

    def add_to(self, operations: Operations) -> None:
        indexes = {id(operation): index for index, operation in enumerate(operations)}
        columns = self.roles.all("after", "before")
        for record, own in self.by_row.values():
            for column in (column for column in columns if record.has(column.index)):
                for others, delay in self._listed(record, column, own[0].job):
                    earlier, later = (others, own) if column.role == "after" else (own, others)
                    last, first = max(earlier, key=_NUMBER), min(later, key=_NUMBER)
                    first.after[indexes[id(last)]] = delay
        for index, operation in enumerate(operations if self.routed else ()):
            if operation.job in self.routed and operation.number > 1 and index - 1 not in operation.after:
                assert isinstance(operation.where, TableRecord)
                cause = (
                    f"the steps of {operation.job} run one after another, but this one is not linked to the step before"
                )
                operation.where.report(columns[0].index, f"{cause}; make each branch a job of its own")

    def _listed(self, record: TableRecord, column: TableColumn, job: str) -> list[tuple[Operations, Time]]:
        found = []
        for name in listed_names(record.text(column.index), lambda name: self._with_delay(name, job)[0]):
            others, delay = self._with_delay(name, job)
            if not others:
                kind = "predecessor" if column.role == "after" else "successor"
                record.report(column.index, f"unknown {kind} '{name}'; {self._advice(name)}")
                continue
            if others[0].job == job and (self.by_id or not name.casefold().startswith(job.casefold())):
                self.routed.add(job)
            found.append((others, delay))
        return found

    def _with_delay(self, name: str, job: str) -> tuple[Operations, Time]:
        if not (found := self._find(name, job)) and (delayed := _DELAY.fullmatch(name)):
            with suppress(ValueError):
                return self._find(delayed[1], job), to_time(delayed[2])
        return found, 0

    def _find(self, name: str, own_job: str) -> Operations:
        if self.by_id:
            return self.by_id.get(reference_key(name), [])
        if steps := self._steps(name):
            return list(steps.values())
        job, colon, label = name.rpartition(":")
        steps = self._steps(job if colon else own_job)
        found = steps.get(plain_label(label.strip())) if colon or len(steps) > 1 else None
        return [found] if found else []

    def _steps(self, job: str) -> dict[str, OperationRow]:
        return self.jobs.get(job) or self.loosely.get(reference_key(job), {})

    def _advice(self, name: str) -> str:
        if _OTHER_LINK.fullmatch(name):
            return "a link runs from finish to start, with no lag; put a lag in a column 'wait'"
        return "name the job, or job:operation" if looks_numeric(name) else suggestion(name, self.by_id or self.jobs)
