"""A plan as its file states it, read without its plant. Two such plans may be of different versions of the plant."""

import re
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from pydantic import ConfigDict, NaiveDatetime

from gsched.core.dates import WallClock, as_datetime, unit_named
from gsched.core.declaration import Declaration
from gsched.core.errors import InputError
from gsched.core.schedule import OPERATION, Entry, Schedule
from gsched.core.system.notices import notice
from gsched.core.units import Number, Scale, shown
from gsched.formats.decoding.dates import day_order, looks_like_date, to_date
from gsched.formats.decoding.numbers import decimal_mark
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.schedules.reading import is_json, plain_number, retimed, to_entries
from gsched.formats.schedules.table import TIMES, TimeCells, find_table, kind_of, sheets_named
from gsched.formats.tables.headed_table import HeadedTable, TableRecord

ORDER_SHEETS = ("Orders", "Jobs", "Tasks", "Stops")
_MEASURE = re.compile(r"(-?[\d.]+(?:e[+-]?\d+)?)(?: weighted)?(?: (\w+))?(?: \((.*)\))?")  # 12 weighted hours (name)


class StatedPlan(NamedTuple):
    operations: Schedule
    clock: WallClock | None
    dues: dict[str, Number]
    measures: dict[str, Number]  # the objective first
    unit: str | None  # of the measures

    def on_clock(self, clock: WallClock) -> "StatedPlan":
        assert self.clock
        dues = retimed([Entry("", job, 0, None, due, due) for job, due in self.dues.items()], *self.clock, clock)
        operations = retimed(self.operations, *self.clock, clock)
        return self._replace(operations=operations, clock=clock, dues={str(row.job): row.end for row in dues})


class _Outcome(Declaration):
    model_config = ConfigDict(extra="ignore")

    name: str
    completion: float
    due: float | None = None


class _ResultFile(Declaration):
    """What a result has besides its rows."""

    model_config = ConfigDict(extra="ignore")

    start: NaiveDatetime | None = None
    unit: str | None = None
    objective: float | None = None
    metrics: dict[str, float] | None = None
    jobs: list[_Outcome] | None = None


def read_plan(path: Path, date_order: str | None = None) -> StatedPlan:
    source = Source(path)
    plan, completions = _from_json(source) if is_json(source) else _from_table(source, date_order)
    ends, seen = dict[str | None, Number](), set[object]()
    for row in plan.operations:
        if row[1:3] in seen:
            raise InputError(f"{row.job} operation {row.operation} has two rows; remove one", source.where)
        seen.add(row[1:3])
        ends[row.job] = max(row.end, ends.get(row.job, row.end))
    if not ends:
        raise InputError(
            "this plan has no operations, so there is nothing to compare; give one that `solve --output` wrote",
            source.where,
        )
    if any(abs(ends.get(job, end) - end) > 1e-6 for job, end in completions.items()):
        notice(f"{source.where}: its rows were changed after it was written, so its measures are left out")
        return plan._replace(measures={})
    return plan


def _from_json(source: Source) -> tuple[StatedPlan, dict[str, Number]]:
    document = Document(source.text, source.where)
    operations = [row for row in to_entries(document.value, document.locate) if row.kind == OPERATION]
    if not isinstance(document.value, dict):
        return StatedPlan(operations, None, {}, {}, None), {}
    result = _ResultFile.parse(document.value, document.locate)
    unit, jobs = result.unit and unit_named(result.unit), result.jobs or []
    stated = {"objective": result.objective} | (result.metrics or {})
    measures = {name: plain_number(value) for name, value in stated.items() if value is not None}
    clock = WallClock(result.start, unit) if result.start and unit else None
    dues = {job.name: plain_number(job.due) for job in jobs if job.due is not None}
    return StatedPlan(operations, clock, dues, measures, unit), {job.name: job.completion for job in jobs}


def _from_table(source: Source, date_order: str | None) -> tuple[StatedPlan, dict[str, Number]]:
    """A table does not say when its plant starts, so a plan with dates counts from its first midnight."""
    table = find_table(source)
    records = [row for row in table.records() if kind_of(row) == OPERATION]
    cells = [record.text(column) for record in records for column in TIMES]
    measures, unit = _summary(source)
    order = day_order(list(filter(looks_like_date, cells))) or date_order
    dated = (record for record in records if looks_like_date(record.text("start")))
    first = min((as_datetime(row.parsed("start", lambda text: to_date(text, order))) for row in dated), default=None)
    clock = WallClock(as_datetime(first.date()), unit or "minutes") if first else None
    times = TimeCells(Scale(), clock, cells, decimal_mark(cells, table.grid.usual_mark), order)

    def time(text: str) -> Number:
        if clock and not looks_like_date(text):
            raise ValueError(f"'{text}' is not a date, as the plan's other times are; write it as one")
        return times.read(text)

    def due(text: str) -> Number:
        """A due date at midnight is shown as the day that it ends."""
        is_a_day = clock and looks_like_date(text) and not isinstance(day := to_date(text, order), datetime)
        return shown(clock.time_of(day, end_of_day=True)) if clock and is_a_day else time(text)

    def entry(row: TableRecord) -> Entry:
        number, span = row.count("operation") if row.has("operation") else 1, (row.parsed(each, time) for each in TIMES)
        return Entry(OPERATION, row.required("job"), number, row.text("machine") or None, *span)

    orders = _orders(source)
    dues = {row.text(0): row.parsed("due", due) for row in orders if row.has("due")}
    completions = {row.text(0): row.parsed("completion", time) for row in orders if row.has("completion")}
    return StatedPlan(list(map(entry, records)), clock, dues, measures, unit), completions


def _orders(source: Source) -> list[TableRecord]:
    """The planner's own columns come before the plan's, and so the last with a heading counts."""
    for grid in (grid for grid in sheets_named(source, *ORDER_SHEETS) if grid.rows):
        places = {cell: index for index, cell in enumerate(grid.rows[0].cells)}
        columns = {name.lower(): places[name] for name in ("Due", "Completion") if name in places}
        return list(HeadedTable(source, grid, 0, columns).records())
    return []


def _summary(source: Source) -> tuple[dict[str, Number], str | None]:
    """The measures stand from the objective down to the lower bound. One that is the objective has no other row."""
    rows = [row for grid in sheets_named(source, "Summary") for row in grid.rows]
    measures, unit = dict[str, Number](), None
    for row in rows:
        name, found = row.cell(0).lower().replace(" ", "_"), _MEASURE.fullmatch(row.cell(1))
        if name == "lower_bound":
            break
        if found and (measures or name == "objective"):
            measures[name], unit = plain_number(float(found[1])), found[2] or unit
            if found[3] and re.fullmatch("[a-z ]+", found[3]) and found[3] != "weighted sum":
                measures[found[3].replace(" ", "_")] = measures[name]
    if source.is_workbook and not measures:
        notice(f"{source.where}: it has no sheet Summary as gsched writes it, so its measures are left out")
    return measures, unit
