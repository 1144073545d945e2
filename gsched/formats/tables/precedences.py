"""Links a table's operations by the cells that list jobs, operations as job:step, or the ids of rows."""

import re
from collections.abc import Iterable
from contextlib import suppress
from decimal import Decimal
from operator import attrgetter

from gsched.core.errors import InputError, suggestion
from gsched.core.units import Time
from gsched.formats.decoding.numbers import int_if_whole, looks_numeric, to_time
from gsched.formats.tables.fields import OperationRecords
from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.names import Link, as_link, listed_names, plain_label, reference_key
from gsched.formats.tables.roles.columns import EXTRA, Roles, TableColumn
from gsched.problems.shop.model.tables import OperationRow

_DELAY = re.compile(r"(.+?) *\(\+ *([\d.]+)\)", re.DOTALL)  # "cut (+2)": the time to carry it to another machine
ID_ROLES = ("id", "operation", EXTRA)  # of the columns that may tell operations apart
_NUMBER = attrgetter("number")

Operations = list[OperationRow]


class Precedences:
    def __init__(self, jobs: dict[str, dict[str, OperationRow]], operations: Operations) -> None:
        self.jobs, self.operations = jobs, operations
        self.indexes = {id(operation): index for index, operation in enumerate(operations)}
        self.loosely = {reference_key(job): steps for job, steps in jobs.items()}
        self.by_id: dict[str, Operations] = {}
        self.routed: set[str] = set()  # the jobs whose own steps are linked by id or by bare label

    def read_columns(self, roles: Roles, rows: OperationRecords) -> None:
        """The links that stand on the operations' own rows."""
        by_row: dict[int, tuple[TableRecord, Operations]] = {}
        for record, operation in rows:
            by_row.setdefault(id(record), (record, []))[1].append(operation)
        self.by_id = _by_id(roles.ids, rows) if roles.ids else {}
        self._read(roles, by_row.values())

    def read_table(self, roles: Roles, work: Roles, rows: OperationRecords) -> None:
        """A table whose rows name a job, or its step, or a row of the table `work` by its id."""
        named = {reference_key(name) for column in roles.all("job") for name in column.values}
        by_ids = (_by_id(column, rows) for column in work.columns if column.role in ID_ROLES and column.is_full)
        unique = (ids for ids in by_ids if named <= ids.keys() and all(own[0] is own[-1] for own in ids.values()))
        self.by_id, owners = {} if named <= self.loosely.keys() else next(unique, {}), []
        for record in roles.records:
            name = ":".join(filter(None, (record.required("job"), record.text("operation"))))
            if own := self._find(name, ""):
                owners.append((record, own))
            elif name and any(record.has(column.index) for column in roles.all("after", "before")):
                record.report("job", f"unknown job '{name}'; {self._advice(name)}")
        self._read(roles, owners)

    def _read(self, roles: Roles, owners: Iterable[tuple[TableRecord, Operations]]) -> None:
        columns = roles.all("after", "before")
        for record, own in owners:
            lag, filled = record.optional_time("lag") or 0, [column for column in columns if record.has(column.index)]
            links = [(column, *link) for column in filled for link in self._listed(record, column, own[0].job)]
            for column, others, delay, own_lag in links:
                earlier, later = (others, own) if column.role == "after" else (own, others)
                last, first = max(earlier, key=_NUMBER), min(later, key=_NUMBER)
                first.follow(self.indexes[id(last)], delay, _lag(record, column, own_lag, last) if own_lag else lag)
            if lag and not links and (first := min(own, key=_NUMBER)).number > 1:
                first.follow(self.indexes[id(first)] - 1, lag=lag)
            elif lag and not links and not filled:
                record.report("lag", "nothing comes before this step; name a predecessor, or give it a release")
        for index, operation in enumerate(self.operations if self.routed else ()):
            if operation.job in self.routed and operation.number > 1 and index - 1 not in operation.after:
                cause = (
                    f"the steps of {operation.job} run one after another, but this one is not linked to the step before"
                )
                place = operation.where
                if isinstance(place, TableRecord) and place.table is roles.table:
                    place = place.place(columns[0].index)
                roles.table.faults.add(InputError(f"{cause}; make each branch a job of its own", str(place)))

    def _listed(self, record: TableRecord, column: TableColumn, job: str) -> list[tuple[Operations, Time, str]]:
        """Each with its delay, and its lag as it is written."""
        found = []
        for text in listed_names(record.text(column.index), lambda text: self._linked(text, job)[0]):
            others, delay, link = self._linked(text, job)
            if not others:
                kind = "predecessor" if column.role == "after" else "successor"
                record.report(column.index, f"unknown {kind} '{text}'; {self._advice(text)}")
                continue
            if not link.is_finish_to_start or link.lag.startswith("-"):
                cause = f"'{text}' lets two tasks overlap, and a link runs from finish to start"
                record.report(column.index, f"{cause}; split the first task where the second may begin")
                continue
            if others[0].job == job and (self.by_id or not text.casefold().startswith(job.casefold())):
                self.routed.add(job)
            found.append((others, delay, link.lag.lstrip("+ ")))
        return found

    def _linked(self, text: str, job: str) -> tuple[Operations, Time, Link]:
        plain = Link(text, True, "")
        if found := self._find(text, job):
            return found, 0, plain
        if delayed := _DELAY.fullmatch(text):
            with suppress(ValueError):
                return self._find(delayed[1], job), to_time(delayed[2]), plain
        return (self._find(link.name, job), 0, link) if (link := as_link(text)) else ([], 0, plain)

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
        return "name the job, or job:operation" if looks_numeric(name) else suggestion(name, self.by_id or self.jobs)


def _by_id(ids: TableColumn, rows: OperationRecords) -> dict[str, Operations]:
    by_id: dict[str, Operations] = {}
    for record, operation in rows:
        by_id.setdefault(reference_key(record.row.cell(ids.index)), []).append(operation)
    return by_id


def _lag(record: TableRecord, column: TableColumn, text: str, before: OperationRow) -> Time:
    """A percentage is of the predecessor's duration."""

    def parse(_: str) -> Time:
        if not text.endswith("%"):
            return record.table.to_duration(text, column.index)
        if len(times := set(before.times.values())) != 1 or before.per_piece:
            raise ValueError(f"{before.job} has no one duration to take {text} of; give the lag as a time")
        return int_if_whole(Decimal(times.pop()) * to_time(text[:-1].strip(), None) / 100)

    return record.parsed(column.index, parse)
