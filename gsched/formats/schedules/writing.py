"""Schedules as CSV or JSON."""

import csv
import io
import json
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

from gsched.core.instance import Instance
from gsched.core.result import Result
from gsched.core.schedule import Entry, Schedule
from gsched.core.system.files import write_file
from gsched.core.system.names import printable
from gsched.core.system.notices import notice
from gsched.core.units import Number
from gsched.formats.schedules.spelling import Spelling
from gsched.formats.tables.cells import as_text_cell

SUFFIXES = (".csv", ".json")


def csv_text(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Returns CSV text in which no name can run as a formula."""
    text, text_cell = io.StringIO(), cache(_text_cell)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(_text_cell, header))
    writer.writerows([text_cell(cell) if isinstance(cell, str) else cell for cell in row] for row in rows)
    # Without the mark, Excel takes UTF-8 for the local code page.
    return text.getvalue() if text.getvalue().isascii() else "\ufeff" + text.getvalue()


def _text_cell(text: str) -> str:
    return as_text_cell(printable(text))


def schedule_csv(schedule: Schedule, instance: Instance, pinned: Schedule | None = None) -> str:
    """Returns a schedule as CSV, with dates where the instance has a start."""
    jobs, machines = Spelling(instance.job_names), Spelling(instance.machines)

    def moment(time: Number) -> str | Number:
        return instance.moment(instance.scale.exact_ticks(time)) if instance.start else time

    rows = (
        (kind, job and jobs.written(job), operation, machine and machines.written(machine), moment(start), moment(end))
        for kind, job, operation, machine, start, end in schedule
    )
    if not (pins := set(pinned or ())):
        return csv_text(Entry._fields, rows)
    return csv_text(
        [*Entry._fields, "pinned"], ((*row, "yes" * (own in pins)) for row, own in zip(rows, schedule, strict=True))
    )


def write_result(result: Result, instance: Instance, path: Path) -> None:
    as_json = path.suffix.lower() == ".json"
    if result.staffing and not as_json:
        notice(f"{path}: a CSV file has no room for who works when, so `check` will not pass it; write .xlsx or .json")
    if result.reported and not as_json and not instance.has_progress:
        notice(f"{path}: a CSV file has no room for the progress, which the next plan needs; write .xlsx or .json")
    write_file(
        path, json.dumps(result.to_dict()) + "\n" if as_json else schedule_csv(result.schedule, instance, result.pinned)
    )
