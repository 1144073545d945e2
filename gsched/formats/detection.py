"""Tells from a file's content which reader it needs."""

import re
from collections.abc import Callable

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.formats.benchmarks import tsplib
from gsched.formats.benchmarks.cursor import Line, split_lines
from gsched.formats.benchmarks.fitting import LAYOUTS, is_tasks_header, read_layout
from gsched.formats.decoding.numbers import is_absent, looks_numeric
from gsched.formats.decoding.source import Source
from gsched.formats.documents import foreign_json
from gsched.formats.documents.native import read_native
from gsched.formats.documents.parsing import Document
from gsched.formats.tables import heft, places, planner, wide
from gsched.formats.tables.cells import Grid, find_delimiter, read_grid
from gsched.formats.tables.headed import HEADER_WITHIN, Table, find_header

DOCUMENT_READERS: dict[str, Callable[[Source, Document], Instance]] = {
    "native": read_native,
    "wfformat": foreign_json.read_wfformat,
    "schedulinglab": foreign_json.read_nested_shop,
    "scheduleopt": foreign_json.read_flat_shop,
}
FILE_READERS = {"tsplib": tsplib.read_tsplib, "heft": heft.read_heft_tables}
TABLE_FORMATS = ("planner", "places", "wide")
FORMATS = (*DOCUMENT_READERS, *FILE_READERS, *TABLE_FORMATS, *LAYOUTS)

_NATIVE_KEY = re.compile(r"""^\s*["']?(problem|tasks|jobs|times|executors|algorithms)["']? *:\s*($|[^\d\s])""", re.M)
_HEAD = 2**16


def read_source(source: Source) -> list[Instance]:
    name = source.hints.format or _detect(source)
    if name in FILE_READERS:
        return [FILE_READERS[name](source)]
    if name in DOCUMENT_READERS or name == "document" or (not source.is_workbook and _is_bracketed(source.text)):
        document = Document(source.text, source.where)
        return [DOCUMENT_READERS.get(name, _document_reader(document))(source, document)]
    tabular = name in TABLE_FORMATS or name == "table"
    if tabular or source.is_workbook:
        grid = read_grid(source)
        if tabular and (instance := _read_table(source, grid, name)):
            return [instance]
        if source.is_workbook:
            lines = [Line(row.line, " ".join(row.cells).split()) for row in grid.rows]
            return read_layout(source, lines, grid.usual_mark)
    return read_layout(source, *split_lines(source))


def _is_bracketed(text: str) -> bool:
    return bool(re.match(r"\s*(\{|\[\s*[\[{\]])", text))


def _detect(source: Source) -> str:
    if heft.common_stem(source.path):
        return "heft"
    if source.is_workbook:
        return "table"
    head = source.text[:_HEAD]
    if tsplib.is_tsplib(head):
        return "tsplib"
    keyed = _NATIVE_KEY.search(head) and not re.match(r"\s*\d", head)
    if keyed or _is_bracketed(head) or source.path.suffix.lower() in (".yaml", ".yml", ".json"):
        return "document"
    if re.search(r"^\[JOBS=", head, re.MULTILINE):
        raise InputError(
            "this is scheptk's tagged layout, which gsched does not read; write a plain matrix", source.where
        )
    return "table" if find_delimiter(head) else "text"


def _document_reader(document: Document) -> Callable[[Source, Document], Instance]:
    content = document.value
    if isinstance(content, list):
        return foreign_json.read_bare_matrix
    if isinstance(content, dict) and "problem" not in content:
        if "workflow" in content:
            return foreign_json.read_wfformat
        if "operations" in content and "precedences" in content:
            return foreign_json.read_flat_shop
        if isinstance(jobs := content.get("jobs"), list) and jobs and isinstance(jobs[0], list):
            return foreign_json.read_nested_shop
    return read_native


def _read_table(source: Source, grid: Grid, name: str) -> Instance | None:
    """None where the rows have no header of names, and so are one of the plain layouts."""
    if (
        name in ("table", "planner")
        and (at := find_header(grid, planner.COLUMNS, planner.is_planner_header)) is not None
    ):
        return planner.read_planner(Table(source, grid, at, planner.COLUMNS))
    if name in ("table", "places") and (at := find_header(grid, places.COLUMNS, places.is_places_header)) is not None:
        return places.read_places(Table(source, grid, at, places.COLUMNS))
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
        return wide.read_wide(Table(source, grid, at, wide.COLUMNS))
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
