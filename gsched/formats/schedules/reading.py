"""Schedules read back, also after a spreadsheet or a person has been at them."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, ConfigDict

from gsched.core.declaration import Declaration, KeyPath
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.core.names import printable
from gsched.core.result import FORMAT
from gsched.core.schedule import KINDS, MAINTENANCE, OPERATION, Entry, Schedule
from gsched.core.units import Number
from gsched.formats.decoding.numbers import is_absent, to_number
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.tables.cells import read_grid
from gsched.formats.tables.headed import Record, Table, find_header

COLUMNS = {
    "kind": ("kind", "type"),
    "job": ("job", "task", "workstation", "order"),
    "operation": ("operation", "op", "step"),
    "machine": ("machine", "executor", "resource"),
    "start": ("start", "starttime", "begin"),
    "end": ("end", "endtime", "finish"),
}


class Row(Declaration):
    model_config = ConfigDict(extra="ignore", str_strip_whitespace=True)

    kind: Annotated[str, AfterValidator(str.casefold)] = OPERATION
    job: str | None = None
    operation: int | None = None
    machine: str
    start: float
    end: float


class Rows(Declaration):
    model_config = ConfigDict(extra="ignore")

    format: int = FORMAT
    schedule: list[Row]


def read_schedule(path: Path, instance: Instance) -> Schedule:
    source = Source(path)
    if not source.is_workbook and source.text.lstrip()[0] in "{[":
        document = Document(source.text, source.where)
        return to_entries(document.value, document.locate)
    grid = read_grid(source)
    if (header := find_header(grid, COLUMNS, lambda found: {"job", "machine", "start", "end"} <= found)) is None:
        raise InputError(
            "a schedule needs the columns job, machine, start and end, as --output writes them", source.where
        )
    table = Table(source, grid, header, COLUMNS)
    table.ignore(table.other_columns)
    jobs, machines = _Names(instance.job_names), _Names(instance.machines)
    return [_entry(record, jobs, machines) for record in table.records()]


def to_entries(content: Any, locate: Callable[[KeyPath], str]) -> Schedule:
    """From the object that --json prints, or from its list of rows."""
    bare = not isinstance(content, dict)
    rows = Rows.parse({"schedule": content} if bare else content, lambda path: locate(path[bare:]))
    if rows.format > FORMAT:
        raise InputError(f"format {rows.format} is newer than this gsched reads; upgrade gsched", locate(()))
    return [
        Entry(
            r.kind,
            r.job,
            1 if r.kind == OPERATION and r.operation is None else r.operation,
            r.machine,
            _tidy(r.start),
            _tidy(r.end),
        )
        for r in rows.schedule
    ]


def _tidy(time: Any) -> Number:
    return int(time) if time == int(time) else float(time)


class _Names:
    """Spreadsheets turn the names 007 and 1.50 into 7 and 1.5. Where that leaves no doubt, this turns them back."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names, self.by_value = set(names), dict[Any, list[str]]()
        for name in names:
            self.by_value.setdefault(self._value(name), []).append(name)

    @staticmethod
    def _value(name: str) -> Any:
        try:
            return to_number(name, None)
        except ValueError:
            return printable(name).casefold()

    def restore(self, name: str) -> str:
        alike = [] if name in self.names else self.by_value.get(self._value(name), [])
        return alike[0] if len(alike) == 1 else name


def _entry(record: Record, jobs: _Names, machines: _Names) -> Entry:
    job = record.text("job")
    kind = record.text("kind").casefold() or (OPERATION if job else MAINTENANCE)
    if kind not in KINDS:
        raise record.fault("kind", f"unknown kind '{kind}'; {suggestion(kind, KINDS)}")
    rest = machines.restore(record.required("machine")), _tidy(record.number("start")), _tidy(record.number("end"))
    if kind != OPERATION:
        return Entry(kind, None, None, *rest)
    number = 1 if is_absent(record.text("operation")) else record.number("operation")
    if not isinstance(number, int):
        raise record.fault("operation", "operations are whole numbers, from 1")
    return Entry(kind, jobs.restore(record.required("job")), number, *rest)
