"""A schedule from a table, also after a spreadsheet or a person has been at it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta
from fractions import Fraction

from gsched.core.dates import UNIT_SECONDS, WallClock
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.core.progress import Report
from gsched.core.schedule import KINDS, MAINTENANCE, OPERATION, SETUP, Entry, Schedule, Stretch, marked, staffed
from gsched.core.units import Number, Scale, shown
from gsched.formats.decoding.dates import day_order, looks_like_date, to_date
from gsched.formats.decoding.numbers import decimal_mark, is_absent, to_number
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import heading_key
from gsched.formats.decoding.xlsx import DAY_ZERO
from gsched.formats.schedules.marks import MARKS, REPORTED_SHEET, leave_out_labels, marks_in, report_in
from gsched.formats.schedules.spelling import Spelling
from gsched.formats.tables.cells import Faults, Grid, Row, read_grid, sheet_grid
from gsched.formats.tables.headed_table import HEADER_WITHIN, HeadedTable, TableRecord
from gsched.problems.outline import step_labels
from gsched.problems.shop.model.instance import Shop

SHEET, STAFFING_SHEET = "Schedule", "Staffing"  # of a plan's workbook
COLUMNS = {
    "kind": ("kind", "type"),
    "job": ("job", "task", "workstation", "order"),
    "operation": ("operation", "op"),
    "step": ("step",),
    "machine": ("machine", "executor", "resource"),
    "start": ("start", "starttime", "begin"),
    "end": ("end", "endtime", "finish"),
}
OF_STAFFING: dict[str, tuple[str, ...]] = {"worker": ("worker",), "share": ("share",)}
TIMES = ("start", "end")
DATE_CELL_SECONDS = Fraction(1, 1000)  # how exactly a spreadsheet keeps a date
LONGEST_PLAN = timedelta(days=3660)


def is_schedule_heading(heading: str) -> bool:
    return any(heading_key(heading) in keys for keys in (*COLUMNS.values(), *MARKS.values()))


def read_table(source: Source, instance: Instance, date_order: str | None) -> Schedule:
    table = find_table(source)
    table.faults = Faults()
    table.columns |= _columns_in(table.header, MARKS)
    leave_out_labels(table, instance)
    records = list(table.records())
    cells = [record.text(column) for record in records for column in TIMES]
    table.mark = decimal_mark(cells, table.grid.usual_mark)  # the planner's own columns say nothing of it
    times = TimeCells(instance.scale, instance.wall_clock, cells, table.mark, date_order)
    reader = _EntryReader(instance, records, times)
    reported = [
        reader.report(each)
        for each in _records_of(REPORTED_SHEET, {"job", "status"}, MARKS | {"start": ("asof",)}, table)
    ]
    reader.have_progress |= {report.job for report in reported}
    schedule = [reader.entry(record) for record in records]
    staffing = [
        reader.stretch(each) for each in _records_of(STAFFING_SHEET, {"worker", "job", *TIMES}, OF_STAFFING, table)
    ]
    marks = marks_in(zip(records, schedule, strict=True), reported, instance.unit)
    table.faults.raise_any()
    return marked(staffed(schedule, staffing), marks)


def sheets_named(source: Source, *names: str) -> Iterable[Grid]:
    """None, unless it is a workbook."""
    sheets = source.workbook.sheets if source.is_workbook else ()
    return (sheet_grid(sheet) for sheet in sheets if sheet.name in names)


def _records_of(
    sheet: str, needed: set[str], more: Mapping[str, Sequence[str]], schedule: HeadedTable
) -> list[TableRecord]:
    """Of another sheet in the schedule's workbook."""
    for grid in sheets_named(schedule.source, sheet):
        for header, row in enumerate(grid.rows[:HEADER_WITHIN]):
            if needed <= (columns := _columns_in(row, {**COLUMNS, **more})).keys():
                table = HeadedTable(schedule.source, grid._replace(rows=grid.rows[header:]), 0, columns)
                table.faults, table.mark = schedule.faults, schedule.mark
                return list(table.records())
    return []


def find_table(source: Source) -> HeadedTable:
    """Finds the header of a schedule. In a workbook, the sheet that gsched wrote is tried first."""
    if source.is_workbook:
        sheets = sorted(source.workbook.sheets, key=lambda sheet: (sheet.name != SHEET, not sheet.visible))
        grids: Iterable[Grid] = map(sheet_grid, sheets)
    else:
        grids = [read_grid(source)]
    for grid in grids:
        for header, columns in enumerate(map(_columns_in, grid.rows[:HEADER_WITHIN])):
            if {"job", "machine", *TIMES} <= columns.keys():
                return HeadedTable(source, grid, header, columns)
    cause = "a schedule needs the columns job, machine, start and end, as --output writes them"
    raise InputError(cause, source.where)


class TimeCells:
    """Reads starts and ends: numbers, dates, or date cells that lost their format. All together show which."""

    def __init__(
        self, scale: Scale, clock: WallClock | None, cells: list[str], mark: str | None, date_order: str | None
    ) -> None:
        self.scale, self.clock, self.mark = scale, clock, mark
        dates = [cell for cell in cells if looks_like_date(cell)]
        self.order = day_order(dates) or date_order
        self.counts_days = bool(dates) or self._all_count_days(cells)

    def read(self, text: str) -> Number:
        """Returns a cell's time in the instance's units. Raises ValueError."""
        if looks_like_date(text):
            return self._time_of(to_date(text, self.order))
        if self.clock and re.fullmatch(r"\d\d?(:\d\d){1,2}", text):
            raise ValueError(f"{text} has no date; write it like {self.clock.start.date()} {text}")
        if self.counts_days and (day := self._counted_day(text)):
            return self._time_of(day)
        return shown(Fraction(to_number(text, self.mark)))

    def _time_of(self, moment: date) -> Number:
        """Converts a date: to the nearest tick if only a cell's rounding parts them, else to the nearest second."""
        if not self.clock:
            raise ValueError("a date needs the date of time 0; give the plant a `start`, or add --begin")
        time, seconds = self.clock.time_of(moment), UNIT_SECONDS[self.clock.unit]
        nearest = self.scale.exact_units(self.scale.ticks(time))
        on_a_tick = abs(time - nearest) * seconds <= DATE_CELL_SECONDS
        return shown(nearest if on_a_tick else Fraction(round(time * seconds), seconds))

    def _counted_day(self, text: str) -> datetime | None:
        """The date that a spreadsheet would mean by the number, if a plan of this plant could hold it."""
        try:
            day = DAY_ZERO + timedelta(days=float(to_number(text, self.mark)))
        except (ValueError, OverflowError):
            return None
        return day if self.clock and abs(day - self.clock.start) < LONGEST_PLAN else None

    def _all_count_days(self, cells: list[str]) -> bool:
        """Whether the numbers are date serials: all are near the start, and some are finer than the plant's times."""
        return all(map(self._counted_day, cells)) and any(
            to_number(cell, self.mark) * self.scale.ticks_per_unit % 1 for cell in cells
        )


def kind_of(record: TableRecord) -> str:
    kind = heading_key(record.text("kind")) or (OPERATION if record.text("job") else MAINTENANCE)
    if kind not in KINDS:
        record.report("kind", f"unknown kind '{kind}'; {suggestion(kind, KINDS)}")
    return kind


class _EntryReader:
    def __init__(self, instance: Instance, records: list[TableRecord], times: TimeCells) -> None:
        self.times, self.unit = times, instance.unit
        self.have_progress = {report.job for report in instance.progress} if isinstance(instance, Shop) else set()
        self.jobs, self.machines = Spelling(instance.job_names), Spelling(instance.machines)
        self.workers = Spelling(instance.people.workers if isinstance(instance, Shop) else ())
        self.lacks_machines = isinstance(instance, Shop) and instance.no_machine in instance.option_machines
        self.labels = step_labels(instance)
        self.labelled_jobs = self._labelled_jobs(records)

    def entry(self, record: TableRecord) -> Entry:
        kind = kind_of(record)
        named = self.jobs.restored(record.text("job"))
        # A step that was reported done need not say where, and a job that is gone may have had steps on no machine.
        may_lack = self.lacks_machines or named in self.have_progress or named not in self.jobs.names
        is_on_none = (
            may_lack
            and kind == OPERATION
            and not record.has("machine")
            and record.text("machine") not in self.machines.names
        )
        machine = None if is_on_none else self.machines.restored(record.required("machine"))
        start, end = (record.parsed(column, self.times.read) for column in TIMES)
        if kind != OPERATION and not (kind == SETUP and record.text("job")):
            return Entry(kind, None, None, machine, start, end)
        job = self.jobs.restored(record.required("job"))
        return Entry(kind, job, self._operation(record, job), machine, start, end)

    def stretch(self, record: TableRecord) -> Stretch:
        start, end = (record.parsed(column, self.times.read) for column in TIMES)
        worker, job = self.workers.restored(record.required("worker")), self.jobs.restored(record.required("job"))
        share = shown(Fraction(record.number("share"))) if record.has("share") else 1
        kind = heading_key(record.text("kind")) or OPERATION
        return Stretch(worker, kind, job, self._operation(record, job), start, end, share)

    def report(self, record: TableRecord) -> Report:
        job = self.jobs.restored(record.required("job"))
        report = report_in(record, job, self._operation(record, job) if record.has("operation") else None, self.unit)
        return report._replace(start=record.parsed("start", self.times.read) if record.has("start") else None)

    def _labelled_jobs(self, records: list[TableRecord]) -> set[str]:
        """Returns the jobs whose steps the table gives by the planner's labels (10, 20), and not by numbers from 1."""
        cells = defaultdict(set)
        for record in records if self.labels else ():
            cells[self.jobs.restored(record.text("job"))].add(record.text("operation") or record.text("step"))
        numbers = {job: {"", *map(str, range(1, len(labels) + 1))} for job, labels in self.labels.items()}
        return {
            job
            for job, labels in self.labels.items()
            if not cells[job] <= numbers[job] and cells[job] - {""} <= set(labels)
        }

    def _operation(self, record: TableRecord, job: str) -> int:
        """Returns the operation's number. A label wins over a number, since it stays true when steps are added."""
        column = "operation" if record.text("operation") else "step"
        has_both = column == "operation" and record.text("step")
        if (labels := self.labels.get(job)) and (has_both or job in self.labelled_jobs):
            label = Spelling(labels).restored(record.text("step") or record.text("operation"))
            return labels.index(label) + 1 if label in labels else _no_such_step(label, len(labels))
        number = 1 if is_absent(record.text(column)) else record.number(column)
        if not isinstance(number, int):
            record.report(column, "operations are whole numbers, from 1")
        return int(number)


def _no_such_step(label: str, count: int) -> int:
    """Returns an operation number that the job does not have, so that the checker names the row."""
    return int(label) if label.isdecimal() and len(label) < 10 and int(label) > count else 0


def _columns_in(row: Row, columns: Mapping[str, Sequence[str]] = COLUMNS) -> dict[str, int]:
    keys = [heading_key(cell) for cell in row.cells]
    return {role: keys.index(key) for role, known in columns.items() for key in reversed(known) if key in keys}
