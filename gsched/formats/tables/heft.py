"""A task graph in three tables that lie side by side: times, data sent along each arc, and bandwidths."""

import re
from decimal import Decimal
from pathlib import Path

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.source import Source
from gsched.formats.tables.cells import read_grid
from gsched.formats.tables.headed_table import HeadedTable
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import OperationRow

ENDINGS = ("_task_exe_time.csv", "_task_connectivity.csv", "_resource_BW.csv")
TIMES, ARCS = ENDINGS[:2]  # the bandwidths may be left out


def _common_stem(path: Path) -> str | None:
    """The start of the names of the three files, if this is one of them."""
    stem = re.sub("|".join(f"{re.escape(ending)}$" for ending in ENDINGS), "", path.name)
    return stem if stem != path.name and all(path.with_name(stem + end).is_file() for end in (TIMES, ARCS)) else None


def recognises(source: Source) -> bool:
    return _common_stem(source.path) is not None


def read(source: Source) -> Instance:
    if (stem := _common_stem(source.path)) is None:
        raise InputError(f"this format needs NAME{TIMES} and NAME{ARCS} in one folder", source.where)
    paths = [source.path.with_name(stem + ending) for ending in ENDINGS]
    machines, names, times = _matrix(paths[0])
    data = _matrix(paths[1])[2]
    if len(data) != len(times) or any(len(row) != len(times) for row in data):
        raise InputError(f"give a row and a column for each of the {len(times)} tasks", str(paths[1]))
    links = _matrix(paths[2])[2] if paths[2].is_file() else []
    bandwidths = {speed for i, row in enumerate(links) for j, speed in enumerate(row) if i != j} or {1}
    if len(bandwidths) > 1 or 0 in bandwidths:
        raise InputError("gsched takes one positive bandwidth between all machines; make them equal", str(paths[2]))
    bandwidth = bandwidths.pop()
    notice(f"read together: {', '.join(path.name for path in paths if path.is_file())}")
    tasks = [OperationRow(name, 1, dict(enumerate(row))) for name, row in zip(names, times, strict=True)]
    for j, task in enumerate(tasks):
        task.after = {i: Decimal(sent[j]) / bandwidth for i, sent in enumerate(data) if sent[j]}
    return build_shop(stem, "tasks", machines, tasks, where=source.where)


def _matrix(path: Path) -> tuple[list[str], list[str], list[list[Time]]]:
    """Reads a file, and returns its column names, its row names and its numbers."""
    source = Source(path)
    table = HeadedTable(source, read_grid(source), 0)
    records, columns = list(table.records()), range(1, len(table.headings))
    return table.headings[1:], [r.required(0) for r in records], [[r.time(index) for index in columns] for r in records]
