"""Tells from a file's content which reader it needs."""

import re

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.system.garbage import no_garbage_collection
from gsched.formats.benchmarks.cursor import Line, split_lines
from gsched.formats.benchmarks.fitting import read_layout
from gsched.formats.benchmarks.headers import is_tasks_header
from gsched.formats.decoding.characters import find_delimiter
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.registry import DOCUMENTS, FILES, FORMATS, TABLES, Format
from gsched.formats.reinterpretation import as_asked
from gsched.formats.schedules.table import SHEET
from gsched.formats.tables.cells import Grid, Row
from gsched.formats.tables.choosing import read_table, table_grid

_TASKS_HEADER = re.compile(r"""^[\s"]*tasks[\s,;|:"]+-?[\d.]+[\s,;|"]+machines""", re.IGNORECASE | re.MULTILINE)
_NATIVE_KEY = re.compile(r"""^\s*["']?(problem|tasks|jobs|times|executors|algorithms)["']? *:\s*($|[^\d\s])""", re.M)


def read_source(source: Source) -> list[Instance]:
    with no_garbage_collection():
        return as_asked(_read(source), source)


def _read(source: Source) -> list[Instance]:
    if _is_a_plan(source):
        raise InputError("this is a plan, not a plant; give the file that it was made from first", source.where)
    format = FORMATS.get(source.hints.format or "") or next((each for each in FILES if each.recognises(source)), None)
    if format and format in FILES:
        source.account.format = format.name
        return [format.read(source)]
    if format in DOCUMENTS or re.match(r"\s*(\{|\[\s*[\[{\]])", source.head) or (not format and _has_keys(source)):
        document = Document(source.text, source.where)
        if not format or format not in DOCUMENTS:
            format = next(each for each in DOCUMENTS if each.recognises(document.value))
        source.account.format = format.name
        return [format.read(source, document)]
    if re.search(r"^\[JOBS=", source.head, re.MULTILINE):
        raise InputError(
            "this is scheptk's tagged layout, which gsched does not read; write a plain matrix", source.where
        )
    return _read_rows(source, format)


def _is_a_plan(source: Source) -> bool:
    """As `solve --output` writes it."""
    if not source.is_workbook or source.hints.sheet is not None:
        return False
    sheets = source.workbook.sheets
    return [sheet.name for sheet in sheets[:3:2]] == ["Summary", SHEET] and "Kind" in sheets[2].rows.get(1, ())


def _has_keys(source: Source) -> bool:
    keyed = _NATIVE_KEY.search(source.head) and not re.match(r"\s*\d", source.head)
    return not source.is_workbook and bool(keyed or source.path.suffix.lower() in (".yaml", ".yml", ".json"))


def _read_rows(source: Source, format: Format | None) -> list[Instance]:
    """As a table, if it has a header or names its rows; else as lines of numbers."""
    may_be_table = format in TABLES or not (format or _TASKS_HEADER.search(source.head))
    if source.is_workbook:
        grid = table_grid(source)
        lines = [Line(row.line, " ".join(row.cells).split()) for row in grid.rows]
        if may_be_table and not any(map(is_tasks_header, lines[:30])) and (table := _as_table(source, grid, format)):
            return table
        return read_layout(source, lines, grid.usual_mark)
    if may_be_table and find_delimiter(source.head):
        return _as_table(source, table_grid(source), format) or read_layout(source, *split_lines(source))
    lines, mark = split_lines(source)
    return _read_spaced(source, lines, mark, format) if may_be_table else read_layout(source, lines, mark)


def _as_table(source: Source, grid: Grid, format: Format | None) -> list[Instance]:
    if grid.rows and (instance := read_table(source, grid)):
        return [instance]
    if format:
        raise InputError("found no header; add one, or give each column's role with --column", source.where)
    return []


def _read_spaced(source: Source, lines: list[Line], mark: str | None, format: Format | None) -> list[Instance]:
    """Words in even columns may be a table, but a benchmark under a caption can look the same, and comes first."""
    hints, widths = source.hints, {len(line.words) for line in lines}
    grid = Grid([Row(line.number, line.words) for line in lines] if len(widths) == 1 else [], mark)
    if format or hints.column or hints.ignore or hints.machines or hints.speeds or hints.problem == "routing":
        return _as_table(source, grid, format) or read_layout(source, lines, mark)
    try:
        return read_layout(source, lines, mark)
    except InputError:
        is_captioned_pairs = widths == {2} and all(line.is_data for line in lines[1:])
        if not is_captioned_pairs and (table := _as_table(source, grid, None)):
            return table
        raise
