"""Schedules read back: from JSON, from rows in Python, or from a table."""

from collections.abc import Callable
from datetime import datetime
from fractions import Fraction
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, ConfigDict, NaiveDatetime, NonNegativeFloat

from gsched.core.dates import UNIT_SECONDS, WallClock, unit_named
from gsched.core.declaration import Declaration, KeyPath
from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.progress import Report
from gsched.core.result import FORMAT
from gsched.core.schedule import OPERATION, Entry, Marks, Schedule, Stretch, marked, marks_of, staffed, staffing_of
from gsched.core.units import Number, Scale, shown
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.statuses import to_status
from gsched.formats.documents.parsing import Document
from gsched.formats.schedules.table import read_table


class ScheduleRow(Declaration):
    model_config = ConfigDict(extra="ignore", str_strip_whitespace=True)

    kind: Annotated[str, AfterValidator(str.casefold)] = OPERATION
    job: str | None = None
    operation: int | None = None
    machine: str | None
    start: float
    end: float
    pinned: bool | None = None

    def entry(self) -> Entry:
        operation = 1 if self.kind == OPERATION and self.operation is None else self.operation
        return Entry(self.kind, self.job, operation, self.machine, plain_number(self.start), plain_number(self.end))


class StaffingRow(Declaration):
    model_config = ScheduleRow.model_config

    worker: str
    kind: Annotated[str, AfterValidator(str.casefold)] = OPERATION
    job: str
    operation: int = 1
    start: float
    end: float
    share: float = 1

    def stretch(self) -> Stretch:
        return Stretch(
            self.worker, self.kind, self.job, self.operation, *map(plain_number, (self.start, self.end, self.share))
        )


class ReportRow(Declaration):
    model_config = ScheduleRow.model_config

    job: str
    operation: int | None = None
    status: Annotated[str, AfterValidator(to_status)]
    start: float | None = None
    made: NonNegativeFloat | None = None
    remaining: NonNegativeFloat | None = None


def plain_number(number: float) -> Number:
    return int(number) if float(number).is_integer() else number


class ScheduleFile(Declaration):
    model_config = ConfigDict(extra="ignore")

    format: int = FORMAT
    start: NaiveDatetime | None = None
    unit: str | None = None
    schedule: list[ScheduleRow]
    staffing: list[StaffingRow] | None = None
    reported: list[ReportRow] | None = None


def is_json(source: Source) -> bool:
    return not source.is_workbook and source.text.lstrip()[0] in "{["


def read_schedule(path: Path, instance: Instance, date_order: str | None = None) -> Schedule:
    """`date_order` is --dates, for a table whose dates leave the order of day and month open."""
    source = Source(path)
    if is_json(source):
        document = Document(source.text, source.where)
        return to_entries(document.value, document.locate, instance.wall_clock)
    return read_table(source, instance, date_order)


def to_entries(content: Any, locate: Callable[[KeyPath], str], clock: WallClock | None = None) -> Schedule:
    """Reads a schedule from the object that --json prints, or from its list of rows. `clock` is the instance's."""
    bare = not isinstance(content, dict)
    rows = ScheduleFile.parse({"schedule": content} if bare else content, lambda path: locate(path[bare:]))
    if rows.format > FORMAT:
        raise InputError(f"format {rows.format} is newer than this gsched reads; upgrade gsched", locate(()))
    schedule = staffed([row.entry() for row in rows.schedule], [row.stretch() for row in rows.staffing or ()])
    pinned, reported = [row.entry() for row in rows.schedule if row.pinned], rows.reported or ()
    schedule = marked(schedule, Marks(pinned, reported=[Report(**dict(row)) for row in reported]))
    return retimed(schedule, rows.start, rows.unit and unit_named(rows.unit, locate(("unit",))), clock)


def retimed(schedule: Schedule, start: datetime | None, unit: str | None, clock: WallClock | None) -> Schedule:
    """Converts a schedule's times to the instance's clock, if it was planned with another `start` or `unit`."""
    if not (start and unit and clock) or (start, unit) == clock:
        return schedule
    origin, factor = clock.time_of(start), Fraction(UNIT_SECONDS[unit], UNIT_SECONDS[clock.unit])

    def moved(row: Any) -> Any:
        start, end = (shown(origin + factor * Scale().exact_ticks(time)) for time in (row.start, row.end))
        return row._replace(start=start, end=end)

    def rescaled(report: Report) -> Report:
        start = None if report.start is None else shown(origin + factor * Scale().exact_ticks(report.start))
        return report._replace(
            start=start, remaining=report.remaining and shown(factor * Scale().exact_ticks(report.remaining))
        )

    pinned, progress, reported = marks_of(schedule)
    marks = Marks(list(map(moved, pinned)), list(map(rescaled, progress)), list(map(rescaled, reported)))
    return marked(staffed(list(map(moved, schedule)), list(map(moved, staffing_of(schedule)))), marks)
