"""What a project plan's table has beyond a shop's: summary rows, and tasks that need several resources at once."""

import math
import re

from gsched.core.system.notices import notice
from gsched.formats.decoding.hints import YES_OR_NO
from gsched.formats.decoding.numbers import to_number
from gsched.formats.tables.fields import is_before
from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.names import NameMatcher
from gsched.formats.tables.roles.columns import Roles, TableColumn
from gsched.formats.tables.roles.projects import is_project_plan, marks_summaries
from gsched.problems.shop.model.tables import OperationRow, PlantTables

_ASSIGNMENT = re.compile(r"\s*([^,;\[]+?)\s*(?:\[([^\]]*)\])?\s*(?:[,;]|$)")  # 'Ann', 'Fitter[200%]' or 'Sand[3 t]'
WHOLE = 100  # percent


def _levels(column: TableColumn, records: list[TableRecord]) -> list[int]:
    if column.is_whole:
        return [record.count("outline_level") for record in records]
    if not marks_summaries(column):
        return [cell.count(".") for cell in column.cells]
    levels, depth, was_summary = [], 0, False
    for is_summary in (YES_OR_NO.get(cell.casefold(), False) for cell in column.cells):
        depth = depth + 1 if was_summary else 0 if is_summary else depth
        levels.append(depth)
        was_summary = is_summary
    return levels


class ProjectPlan:
    def __init__(self, roles: Roles) -> None:
        self.is_one, self.records = is_project_plan(roles), roles.job_records
        self.names, self.where = NameMatcher(), roles.source.where
        self.parents: dict[int, TableRecord] = {}  # by id of a record: the summary row that it lies under
        column, above = roles.one("outline_level"), list[tuple[int, TableRecord]]()
        for level, record in zip(_levels(column, self.records) if column else (), self.records, strict=False):
            while above and above[-1][0] >= level:
                above.pop()
            self.parents |= {id(record): above[-1][1]} if above else {}
            above.append((level, record))
        self.summaries = set(map(id, self.parents.values()))

    def needs(self, text: str) -> dict[str, int]:
        """In percent of one unit. Materials and costs have other amounts, and hold nothing. Raises ValueError."""
        shares = {self.names.match(name, self.where): share or "100%" for name, share in _ASSIGNMENT.findall(text)}
        return {
            name: math.ceil(to_number(share[:-1].strip(), None)) for name, share in shares.items() if share[-1] == "%"
        }

    def finished(
        self, operations: list[OperationRow], plant: PlantTables, resources: dict[str, int]
    ) -> list[OperationRow]:
        """The operations without the summary rows. The resources that were met get their capacities."""
        counts = {row.name: row.count for row in plant.machines.values() if row.count}
        for name in dict.fromkeys(self.names.known.values()):
            if users := [operation for operation in operations if name in (operation.needs or ())]:
                resources[name] = self._capacity(name, resources.get(name) or counts.get(name), users)
        return self._without_summaries(operations, plant) if self.summaries else operations

    def _capacity(self, name: str, count: int | None, users: list[OperationRow]) -> int:
        """It and the needs are counted from now on in the largest parts of a unit that all shares are made of."""
        shares = [(operation.needs or {})[name] for operation in users]
        part, most = math.gcd(WHOLE, *shares), max(shares)
        for operation, share in zip(users, shares, strict=True):
            operation.needs = {**(operation.needs or {}), name: share // part}
        if not count and most > WHOLE:
            notice(f"{self.where}: took {most}% as all that there is of {name}; a table of resources can give more")
        return (count * WHOLE if count else max(WHOLE, most)) // part

    def _without_summaries(self, operations: list[OperationRow], plant: PlantTables) -> list[OperationRow]:
        """A task takes the links and dates of the rows above it. A link to such a row is to all its tasks."""
        by_record = {id(operation.where): operation for operation in operations}
        tasks = [operation for operation in operations if id(operation.where) not in self.summaries]
        lines, under = [], {id(operation): list[int]() for operation in operations}
        for index, task in enumerate(tasks):
            line = [task]
            while parent := self.parents.get(id(line[-1].where)):
                line.append(by_record[id(parent)])
            for row in line:
                under[id(row)].append(index)
            lines.append([(row, row.after, row.lag or {}) for row in line])
        for task, rows in zip(tasks, lines, strict=True):
            task.after, task.lag = {}, None
            for row, after, lags in rows:
                for before, delay in after.items():
                    for index in under[id(operations[before])]:
                        task.follow(index, delay, lags.get(before, 0))
                if row.release and (not task.release or is_before(task.release, row.release)):
                    task.release = row.release
                if row.job in plant.jobs and plant.job(task.job).due is None:
                    plant.job(task.job).due = plant.jobs[row.job].due
        return tasks
