"""Tells from a file's content which reader it needs."""

import re

from gsched.core.errors import InputError
from gsched.core.garbage import no_garbage_collection
from gsched.core.instance import Instance
from gsched.formats.benchmarks.cursor import Line, split_lines
from gsched.formats.benchmarks.fitting import is_tasks_header, read_layout
from gsched.formats.decoding.delimiters import find_delimiter
from gsched.formats.decoding.numbers import is_absent, looks_numeric
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.registry import DOCUMENTS, FILES, FORMATS, TABLES
from gsched.formats.reinterpretation import as_asked
from gsched.formats.tables import places, planner, wide
from gsched.formats.tables.cells import Grid, read_grid
from gsched.formats.tables.headed import HEADER_WITHIN, Table, find_header

_NATIVE_KEY = re.compile(r"""^\s*["']?(problem|tasks|jobs|times|executors|algorithms)["']? *:\s*($|[^\d\s])""", re.M)


def read_source(source: Source) -> list[Instance]:
    with no_garbage_collection():
        return as_asked(_read(source), source)


def _read(source: Source) -> list[Instance]:
    format = FORMATS.get(source.hints.format or "") or next((each for each in FILES if each.recognises(source)), None)
    if format and format in FILES:
        return [format.read(source)]
    if format in DOCUMENTS or re.match(r"\s*(\{|\[\s*[\[{\]])", source.head) or (not format and _has_keys(source)):
        document = Document(source.text, source.where)
        if not format or format not in DOCUMENTS:
            format = next(each for each in DOCUMENTS if each.recognises(document.value))
        return [format.read(source, document)]
    if re.search(r"^\[JOBS=", source.head, re.MULTILINE):
        raise InputError(
            "this is scheptk's tagged layout, which gsched does not read; write a plain matrix", source.where
        )
    tabular = format in TABLES or (not format and (source.is_workbook or find_delimiter(source.head)))
    if tabular or source.is_workbook:
        grid = read_grid(source)
        if tabular and (instance := _read_table(source, grid, source.hints.format or "table")):
            return [instance]
        if source.is_workbook:
            lines = [Line(row.line, " ".join(row.cells).split()) for row in grid.rows]
            return read_layout(source, lines, grid.usual_mark)
    return read_layout(source, *split_lines(source))


def _has_keys(source: Source) -> bool:
    keyed = _NATIVE_KEY.search(source.head) and not re.match(r"\s*\d", source.head)
    return not source.is_workbook and bool(keyed or source.path.suffix.lower() in (".yaml", ".yml", ".json"))


def _read_table(source: Source, grid: Grid, name: str) -> Instance | None:
    """None where the rows have no header of names, and so are one of the plain layouts."""
    if (
        name in ("table", "planner")
        and (at := find_header(grid, planner.COLUMNS, planner.is_planner_header)) is not None
    ):
        return planner.read(Table(source, grid, at, planner.COLUMNS))
    if name in ("table", "places") and (at := find_header(grid, places.COLUMNS, places.is_places_header)) is not None:
        return places.read(Table(source, grid, at, places.COLUMNS))
    if (
        name != "wide"
        and (at := find_header(grid, planner.COLUMNS, lambda found: {"job", "machine"} <= found)) is not None
    ):
        advice = (
            "if this is a schedule, give its instance first"
            if "start" in map(str.casefold, grid.rows[at].cells)
            else "add it"
        )
        raise InputError(f"the column 'duration' is missing; {advice}", source.line(grid.rows[at].line))
    if name in ("table", "wide") and (at := _wide_header(grid)) is not None:
        return wide.read(Table(source, grid, at, wide.COLUMNS))
    if name == "table":
        return None
    needed = {"planner": "job, machine and duration", "places": "x and y", "wide": "a name for each machine"}[name]
    raise InputError(f"found no header with {needed}; add one", source.where)


def _wide_header(grid: Grid) -> int | None:
    """The last row of names above the first row with numbers, if it is about as wide as that."""
    for index, row in enumerate(grid.rows[:HEADER_WITHIN]):
        filled = [cell for cell in row.cells if cell]
        if is_tasks_header(Line(0, " ".join(filled).split())):
            return None
        named = (
            index + 1 < len(grid.rows)
            and find_header(Grid([row], None), wide.COLUMNS, lambda found: "job" in found) == 0
        )
        below = [cell for cell in grid.rows[index + 1].cells if cell] if index + 1 < len(grid.rows) else []
        if len(filled) > 1 and len(filled) >= len(below) > 1 and not filled[0].startswith("#"):
            numbers_below = any(looks_numeric(cell) for cell in below) or any(map(is_absent, below))
            if numbers_below and (named or not any(map(looks_numeric, filled))):
                return index
        if all(looks_numeric(word) for word in " ".join(filled).split()):
            return None
    return None
