"""A job shop in two sheets of one shape, with a row for each job: one of times, and one of the machines in turn."""

import shlex
from copy import copy
from dataclasses import replace
from decimal import Decimal
from itertools import permutations
from typing import NamedTuple

from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.system.notices import held_notices
from gsched.formats.decoding.source import ReadLog, Source
from gsched.formats.decoding.vocabulary import means, mentions, names_a_job, names_a_machine, stem
from gsched.formats.tables.cells import Faults, Grid, Row, filled_sheets, leave_out_sheets, sheet_grid
from gsched.formats.tables.fields import choose_unit
from gsched.formats.tables.headed_table import HEADER_WITHIN, TableRecord
from gsched.formats.tables.named_tables import NamedTable
from gsched.formats.tables.names import without_zero_decimal
from gsched.formats.tables.roles.columns import Roles, TableColumn, counts_up
from gsched.formats.tables.roles.header import JOB_WORDS, TableStart, find_start, obvious_header
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import OperationRow, PlantTables

MOST_SHEETS = 8  # among which the pair is looked for


class _SheetMatrix(NamedTuple):
    roles: Roles
    names: TableColumn | None
    steps: list[TableColumn]

    @property
    def title(self) -> str:
        sheet = self.roles.table.grid.sheet
        return self.roles.source.title or (sheet.name if sheet else "")

    def with_steps(self, headings: set[str]) -> "_SheetMatrix":
        return self._replace(steps=[column for column in self.steps if column.heading in headings])


def _matrix(source: Source, grid: Grid) -> _SheetMatrix | None:
    start = find_start(source, grid)
    if obvious_header(grid) is not None:
        return None
    if start is None and (not grid.rows[0].cell(0) or means(grid.rows[0].cell(0), *JOB_WORDS)):
        start = TableStart(0, True)  # over machines' names, with no number in sight
    if start and start.row:
        grid = grid._replace(rows=grid.rows[start.row :])
    roles = Roles(source, grid, 0 if start and start.is_header else None)
    first, *others = roles.columns
    headed = means(first.heading, *JOB_WORDS) or (start and start.is_header and not first.heading)
    has_names = headed or (first.is_text and not first.repeats and not names_a_machine(first.cells[0]))
    has_names = has_names or (len(first.cells) > 3 and counts_up(first.cells) and len(others) < len(first.cells) - 1)
    return _SheetMatrix(roles, first, others) if has_names else _SheetMatrix(roles, None, roles.columns)


def _holds_routes(matrix: _SheetMatrix) -> bool:
    """Whether a sheet holds machines: their names, or in each row each machine's number once."""
    if all(column.is_text for column in matrix.steps):
        return mentions(matrix.title, "machine", "sequence") or all(names_a_machine(c.cells[0]) for c in matrix.steps)
    if not all(column.is_whole for column in matrix.steps):
        return False
    rows = [[cell for cell in row if cell.isdecimal()] for row in zip(*(c.cells for c in matrix.steps), strict=True)]
    once_each = all(len(set(row)) == len(row) for row in rows)
    few = len({cell for row in rows for cell in row}) == len(matrix.steps) >= max(max(c.numbers) for c in matrix.steps)
    return (once_each and few) or (
        mentions(matrix.title, "machine", "sequence") and not mentions(matrix.title, "duration")
    )


def _sheets(source: Source) -> list[tuple[Source, Grid]]:
    return [(source, sheet_grid(sheet)) for sheet in filled_sheets(source)]


def _pair(tables: list[tuple[Source, Grid]]) -> tuple[_SheetMatrix, _SheetMatrix] | None:
    """Finds the table of times and the table of machines."""
    if not 2 <= len(tables) <= MOST_SHEETS:
        return None
    most_rows = 2 * sorted(len(grid.rows) for _, grid in tables)[-2] + HEADER_WITHIN  # the two have the same jobs
    found = (_matrix(source, grid) for source, grid in tables if len(grid.rows) <= most_rows)
    matrices = [matrix for matrix in found if matrix and len(matrix.steps) > 1 and matrix.roles.records]
    matrices.sort(key=lambda matrix: (not mentions(matrix.title, "duration"), mentions(matrix.title, "machine")))
    for times, machines in permutations(matrices, 2):
        shared = {column.heading for column in times.steps} & {column.heading for column in machines.steps} - {""}
        if len(shared) > 1:  # either sheet may have more, such as a due date
            times, machines = (each.with_steps(shared) for each in (times, machines))
        alike = (len(times.steps), len(times.roles.records)) == (len(machines.steps), len(machines.roles.records))
        if alike and all(column.number_count for column in times.steps) and _holds_routes(machines):
            return times, machines
        same_jobs = times.names and machines.names and times.names.values & machines.names.values
        if same_jobs and mentions(machines.title, "machine") and _holds_routes(machines) and len(shared) > 1:
            cause = f"the sheets '{times.title}' and '{machines.title}' differ in shape"
            raise InputError(
                f"{cause}; give both a row for each job and a column for each step", times.roles.source.where
            )
    return None


def recognises(source: Source) -> bool:
    with held_notices():
        return source.is_workbook and source.hints.sheet is None and _pair(_sheets(source)) is not None


def read(source: Source) -> Instance:
    if not source.is_workbook or not (pair := _pair(_sheets(source))):
        raise InputError("this format needs a sheet of times and a sheet of machines, of one shape", source.where)
    times, routes = pair
    leave_out_sheets(source, *(sheet for matrix in pair if (sheet := matrix.roles.table.grid.sheet)))
    names, operations = _operations(times, routes)
    source.log.summary = f"times from '{times.title}', machines from '{routes.title}'"
    return build_shop(source.name, "jobshop", names, operations, (), source.where, PlantTables(unit=source.hints.unit))


def as_one_table(tables: list[NamedTable]) -> tuple[NamedTable, NamedTable] | None:
    """Finds such a pair in a set of tables. That of the times then has a row for each step, with its machine."""
    sources = {table.title: copy(table.source) for table in tables}
    for source in sources.values():
        source.log, source.hints = ReadLog(), replace(source.hints, column=None, ignore=None)
    with held_notices():
        if not (pair := _pair([(sources[table.title], table.grid) for table in tables])):
            return None
    names, operations = _operations(*pair)
    times, routes = (next(table for table in tables if table.title == matrix.title) for matrix in pair)
    unit, jobs = pair[0].roles.table.unit, pair[0].names
    rows = [
        Row(
            0,
            [jobs.heading or "job" if jobs else "job", "step", "machine", f"duration ({unit})" if unit else "duration"],
        )
    ]
    for step in operations:
        ((machine, time),), record = step.times.items(), step.where
        assert isinstance(record, TableRecord)
        rows.append(Row(record.row.line, [step.job, str(step.number), names[machine], f"{Decimal(time):f}"]))
    times.replace_grid(Grid(rows, ".", times.grid.sheet))
    times.header = 0
    return times, routes


def _operations(times: _SheetMatrix, routes: _SheetMatrix) -> tuple[list[str], list[OperationRow]]:
    """With the machines' names."""
    _require_steps_across(times, routes)
    faults = Faults()
    for matrix, role in ((times, "duration"), (routes, "machine")):
        for column in filter(None, (matrix.names, *matrix.steps)):
            matrix.roles.assign(column, "job" if column is matrix.names else role, "the two sheets have one shape")
        matrix.roles.finish()
        matrix.roles.leave_out_extras()
        matrix.roles.table.faults = faults
    choose_unit(times.roles)
    jobs = times.names.cells if times.names else numbered("J", len(times.roles.records))
    by_name = dict(zip(routes.names.cells if routes.names else jobs, routes.roles.records, strict=True))
    in_turn = [by_name[job] for job in jobs] if by_name.keys() == set(jobs) else routes.roles.records
    used = sorted({name for column in routes.steps for name in column.values}, key=lambda name: (len(name), name))
    machines, operations = {name: index for index, name in enumerate(used)}, []
    for job, timed, route in zip(jobs, times.roles.records, in_turn, strict=True):
        steps = [(t.index, m.index) for t, m in zip(times.steps, routes.steps, strict=True)]
        for number, (time, machine) in enumerate(((t, m) for t, m in steps if timed.has(t) or route.has(m)), 1):
            if not route.has(machine):
                route.report(machine, "this step has a time, but no machine; fill it in")
            options = {machines.get(without_zero_decimal(route.text(machine)), 0): timed.time(time)}
            operations.append(OperationRow(job or timed.required("job"), number, options, where=timed))
    faults.raise_any()
    return [f"M{name}" if name.isdigit() else name for name in used], operations


def _require_steps_across(times: _SheetMatrix, routes: _SheetMatrix) -> None:
    """Refuses times under machines' names, or a column for each job, since the wrong cells would be paired."""
    if all(names_a_machine(column.heading) or names_a_job(column.heading) for column in times.steps) and not all(
        mentions(column.heading, "duration") or stem(column.heading) == "t" for column in times.steps
    ):
        raise InputError(
            f"the sheet '{routes.title}' seems to give routes, but the columns of '{times.title}' are not headed as "
            f"steps: head them 1, 2, 3 if they are, or add --sheet {shlex.quote(times.title)} to read it alone",
            times.roles.source.where,
        )
