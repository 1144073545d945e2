"""A schedule from a table, also after a spreadsheet or a person has been at it."""

from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction

from gsched.core.dates import UNIT_SECONDS
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.core.schedule import KINDS, MAINTENANCE, OPERATION, SETUP, Entry, Schedule
from gsched.core.units import Number, shown
from gsched.formats.decoding.dates import ORDERS, day_order, looks_like_date, to_date
from gsched.formats.decoding.faults import Faults
from gsched.formats.decoding.numbers import decimal_mark, is_absent
from gsched.formats.decoding.source import Source
from gsched.formats.schedules.spelling import Spelling
from gsched.formats.tables.cells import Grid, read_grid, sheet_grid
from gsched.formats.tables.headed import Record, Table, find_header, heading_key
from gsched.problems.backdrop import step_labels

SHEET = "Schedule"  # of a plan's workbook
DATE_CELL_SECONDS = Fraction(1, 1000)  # how exactly a spreadsheet keeps a date
COLUMNS = {
    "kind": ("kind", "type"),
    "job": ("job", "task", "workstation", "order"),
    "operation": ("operation", "op"),
    "step": ("step",),
    "machine": ("machine", "executor", "resource"),
    "start": ("start", "starttime", "begin"),
    "end": ("end", "endtime", "finish"),
}
TIMES = ("start", "end")


def is_schedule_heading(heading: str) -> bool:
    return any(heading_key(heading) in keys for keys in COLUMNS.values())


def read_table(source: Source, instance: Instance, date_order: str | None) -> Schedule:
    table = _find_table(source)
    table.faults = Faults()
    records = list(table.records())
    times = [record.text(column) for record in records for column in TIMES]
    table.mark = decimal_mark(times, table.grid.usual_mark)  # the planner's own columns say nothing of it
    reader = _Reader(instance, records, day_order(times) or date_order or _only_order(times, instance))
    schedule = [reader.entry(record) for record in records]
    table.faults.raise_any()
    return schedule


def _find_table(source: Source) -> Table:
    """In a workbook the sheet that gsched wrote, or else the first with a schedule's columns."""
    if source.is_workbook:
        sheets = sorted(source.workbook.sheets, key=lambda sheet: (sheet.name != SHEET, not sheet.visible))
        grids: Iterable[Grid] = map(sheet_grid, sheets)
    else:
        grids = [read_grid(source)]
    for grid in grids:
        if (header := find_header(grid, COLUMNS, lambda found: {"job", "machine", *TIMES} <= found)) is not None:
            return Table(source, grid, header, COLUMNS)
    cause = "a schedule needs the columns job, machine, start and end, as --output writes them"
    raise InputError(cause, source.where)


def _only_order(cells: list[str], instance: Instance) -> str | None:
    """Of day and month: the one that is left if the other puts work before the plant's start."""

    def fits(order: str) -> bool:
        try:
            return all(clock.time_of(to_date(cell, order)) >= 0 for cell in cells if clock and looks_like_date(cell))
        except ValueError:
            return False

    clock = instance.wall_clock
    is_open = any(looks_like_date(cell) and not cell[:4].isdigit() for cell in cells)
    fitting = list(filter(fits, ORDERS)) if is_open else []
    return fitting[0] if len(fitting) == 1 else None


class _Reader:
    def __init__(self, instance: Instance, records: list[Record], date_order: str | None) -> None:
        self.instance, self.date_order = instance, date_order
        self.jobs, self.machines = Spelling(instance.job_names), Spelling(instance.machines)
        self.labels = step_labels(instance)
        self.labelled_jobs = self._labelled_jobs(records)

    def entry(self, record: Record) -> Entry:
        kind = heading_key(record.text("kind")) or (OPERATION if record.text("job") else MAINTENANCE)
        if kind not in KINDS:
            record.report("kind", f"unknown kind '{kind}'; {suggestion(kind, KINDS)}")
        rest = (
            self.machines.restored(record.required("machine")),
            self._time(record, "start"),
            self._time(record, "end"),
        )
        if kind != OPERATION and not (kind == SETUP and record.text("job")):
            return Entry(kind, None, None, *rest)
        job = self.jobs.restored(record.required("job"))
        return Entry(kind, job, self._operation(record, job), *rest)

    def _labelled_jobs(self, records: list[Record]) -> set[str]:
        """Those whose only column for the step holds the planner's labels (10, 20), and not numbers from 1."""
        cells = defaultdict(set)
        for record in records if self.labels else ():
            cells[self.jobs.restored(record.text("job"))].add(record.text("operation") or record.text("step"))
        numbers = {job: {"", *map(str, range(1, len(labels) + 1))} for job, labels in self.labels.items()}
        return {
            job
            for job, labels in self.labels.items()
            if not cells[job] <= numbers[job] and cells[job] - {""} <= set(labels)
        }

    def _operation(self, record: Record, job: str) -> int:
        """A label counts before a number, since it stays true when steps are put in or taken out."""
        column = "operation" if record.text("operation") else "step"
        has_both = column == "operation" and record.text("step")
        if (labels := self.labels.get(job)) and (has_both or job in self.labelled_jobs):
            label = Spelling(labels).restored(record.text("step") or record.text("operation"))
            return labels.index(label) + 1 if label in labels else _no_such_step(label, len(labels))
        number = 1 if is_absent(record.text(column)) else record.number(column)
        if not isinstance(number, int):
            record.report(column, "operations are whole numbers, from 1")
        return int(number)

    def _time(self, record: Record, column: str) -> Number:
        if looks_like_date(record.text(column)):
            return record.parsed(column, self._time_of_date)
        return shown(Fraction(record.number(column)))

    def _time_of_date(self, text: str) -> Number:
        """The nearest tick if only a cell's rounding stands between them, and otherwise the nearest second."""
        if not (clock := self.instance.wall_clock):
            raise ValueError("a date needs the date of time 0; give the plant a `start`, or add --begin")
        time = clock.time_of(to_date(text, self.date_order))
        scale = self.instance.scale
        nearest = scale.exact_units(scale.ticks(time))
        on_a_tick = abs(time - nearest) * UNIT_SECONDS[clock.unit] <= DATE_CELL_SECONDS
        return shown(nearest if on_a_tick else Fraction(round(time * (unit := UNIT_SECONDS[clock.unit])), unit))


def _no_such_step(label: str, count: int) -> int:
    """A number that the job does not have, so that the checker names the row."""
    return int(label) if label.isdecimal() and len(label) < 10 and int(label) > count else 0
