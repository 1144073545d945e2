"""Pareto fronts as CSV or JSON."""

import csv
import json
from collections.abc import Sequence
from itertools import count, takewhile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gsched.core.instance import Instance
from gsched.core.result import FORMAT
from gsched.core.schedule import Entry, staffing_of
from gsched.core.system.files import is_taken, remove_file, require_writable, write_file
from gsched.core.system.names import printable
from gsched.formats.schedules.writing import csv_text, schedule_csv
from gsched.formats.tables.cells import as_text_cell

if TYPE_CHECKING:
    from gsched.problems.shop.pareto import ParetoFront

HEADER = ("total_workload", "max_workload", "makespan", "schedule")
LONGEST_EXPECTED = 999  # points; beyond them an input is still safe, but is only found in the way after the search


def front_object(instance: Instance, front: "ParetoFront") -> dict[str, Any]:
    points = [point._asdict() | {"schedule": [entry._asdict() for entry in point.schedule]} for point in front.points]
    for content, point in zip(points, front.points, strict=True):
        if staffing := staffing_of(point.schedule):
            content["staffing"] = [row._asdict() for row in staffing]
    facts = {"problem": instance.problem, "instance": instance.name, "complete": front.complete}
    return {"format": FORMAT, **facts, "seconds": round(front.seconds, 6), "points": points}


def require_room(path: Path) -> None:
    """Before the search nobody knows how long the front is, so every name that it may take must be free to take."""
    if path.suffix.lower() == ".csv":
        numbered = (_schedule_file(path, number) for number in range(2, LONGEST_EXPECTED + 1))
        require_writable(path, _schedule_file(path, 1), *filter(is_taken, numbered))


def write_front(instance: Instance, front: "ParetoFront", path: Path) -> None:
    """In CSV each schedule gets a file of its own, which `gsched check` and `--start` can read."""
    if path.suffix.lower() == ".json":
        write_file(path, json.dumps(front_object(instance, front)) + "\n")
        return
    leftovers, rows = _earlier_schedules(path)[len(front.points) :], []
    for number, point in enumerate(front.points, 1):
        write_file(own := _schedule_file(path, number), schedule_csv(point.schedule, instance))
        rows.append([*point[:3], own.name])
    write_file(path, csv_text(HEADER, rows))
    for leftover in leftovers:
        if not leftover.is_symlink() and _rows_under(Entry._fields, leftover):
            remove_file(leftover)


def _schedule_file(path: Path, number: int) -> Path:
    return path.with_stem(f"{path.stem}-{number}")


def _earlier_schedules(path: Path) -> list[Path]:
    """The files that the front now at this path lists. A file that merely has such a name is somebody else's."""
    listed = {row[-1] for row in _rows_under(HEADER, path)}
    files = (_schedule_file(path, number) for number in count(1))
    return list(takewhile(lambda file: as_text_cell(printable(file.name)) in listed, files))


def _rows_under(header: Sequence[str], path: Path) -> list[list[str]]:
    """Returns the rows of a CSV file that has this header, and none for any other file."""
    try:
        text = path.read_text(encoding="utf-8-sig") if path.is_file() else ""
        rows = list(filter(None, csv.reader(text.splitlines())))
    except (OSError, ValueError, csv.Error):
        return []
    return rows[1:] if rows[:1] == [list(header)] else []
