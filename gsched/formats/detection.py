"""Tells from a file's content which reader it needs, and which sheet of a workbook holds the table."""

import codecs
import re
import shlex

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.schedule import Entry
from gsched.core.system.files import note_input
from gsched.core.system.garbage import no_garbage_collection
from gsched.formats.benchmarks.cursor import TextLine, split_lines
from gsched.formats.benchmarks.headers import is_tasks_header
from gsched.formats.benchmarks.layouts import read_layout
from gsched.formats.decoding.characters import find_delimiter
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import means, names_a_job, names_a_machine
from gsched.formats.documents.parsing import Document
from gsched.formats.registry import DOCUMENTS, FILES, FORMATS, TABLES, Format
from gsched.formats.reinterpretation import as_asked
from gsched.formats.schedules.table import SHEET
from gsched.formats.tables.cells import (
    Grid,
    Row,
    filled_sheets,
    leave_out_sheets,
    read_grid,
    require_rows,
    sheet_grid,
    sheet_named,
)
from gsched.formats.tables.roles import assign_roles
from gsched.formats.tables.roles.columns import is_number_cell
from gsched.formats.tables.roles.header import JOB_WORDS, find_start, obvious_header
from gsched.formats.tables.route_cells import with_routes_unfolded

_TASKS_HEADER = re.compile(r"""^[\s"]*tasks[\s,;|:"]+-?[\d.]+[\s,;|"]+machines""", re.IGNORECASE | re.MULTILINE)
_NATIVE_KEY = re.compile(r"""^\s*["']?(problem|tasks|jobs|times|executors|algorithms)["']? *:\s*($|[^\d\s])""", re.M)
NO_TABLE, MAYBE, SURELY = range(3)


def read_source(source: Source) -> list[Instance]:
    with no_garbage_collection():
        return as_asked(_read(source), source)


def _read(source: Source) -> list[Instance]:
    if source.files:
        return _read_several(source)
    if _is_a_plan(source):
        raise InputError("this is a plan, not a plant; give the file that it was made from first", source.where)
    format = FORMATS.get(source.hints.format or "") or next((each for each in FILES if each.recognises(source)), None)
    if format and format in FILES:
        source.log.format = format.name
        return [format.read(source)]
    if format in DOCUMENTS or re.match(r"\s*(\{|\[\s*[\[{\]])", source.head) or (not format and _has_keys(source)):
        document = Document(source.text, source.where)
        if not format or format not in DOCUMENTS:
            format = next(each for each in DOCUMENTS if each.recognises(document.value))
        source.log.format = format.name
        return [format.read(source, document)]
    if re.search(r"^\[JOBS=", source.head, re.MULTILINE):
        raise InputError(
            "this is scheptk's tagged layout, which gsched does not read; write a plain matrix", source.where
        )
    return _read_rows(source, format)


def _read_several(source: Source) -> list[Instance]:
    """A plan that was written into a folder is no part of it, and may be written again."""
    source.files = [file for file in source.files if file.was_named or not _is_a_plan(file)] or source.files[:1]
    for file in source.files:
        note_input(file.path)
        if _is_a_plan(file):
            raise InputError("this is a plan, not a plant; to go on from it, give it as --start", file.where)
    if not source.files[1:]:
        return _read(source.files[0])
    source.log.format = "workbook"
    return [FORMATS["workbook"].read(source)]


def _is_a_plan(source: Source) -> bool:
    """Whether the file is one that `solve --output` wrote."""
    if source.data.removeprefix(codecs.BOM_UTF8).startswith(",".join(Entry._fields).encode()):
        return True
    if not source.is_workbook or source.hints.sheet is not None:
        return False
    sheets = source.workbook.sheets
    return [sheet.name for sheet in sheets[:3:2]] == ["Summary", SHEET] and "Kind" in sheets[2].rows.get(1, ())


def _has_keys(source: Source) -> bool:
    keyed = _NATIVE_KEY.search(source.head) and not re.match(r"\s*\d", source.head)
    return not source.is_workbook and bool(keyed or source.path.suffix.lower() in (".yaml", ".yml", ".json"))


def _read_rows(source: Source, format: Format | None) -> list[Instance]:
    """Reads the file as a table, if it has a header or names its rows, or else as lines of numbers."""
    may_be_table = format in TABLES or not (format or _TASKS_HEADER.search(source.head))
    if source.is_workbook:
        grid = table_grid(source)
        lines = [TextLine(row.line, " ".join(row.cells).split()) for row in grid.rows]
        if may_be_table and not any(map(is_tasks_header, lines[:30])) and (table := _as_table(source, grid, format)):
            return table
        return read_layout(source, lines, grid.usual_mark)
    if may_be_table and find_delimiter(source.head):
        return _as_table(source, table_grid(source), format) or read_layout(source, *split_lines(source))
    lines, mark = split_lines(source)
    return _read_spaced(source, lines, mark, format) if may_be_table else read_layout(source, lines, mark)


def _as_table(source: Source, grid: Grid, format: Format | None) -> list[Instance]:
    if grid.rows and (start := find_start(source, grid := with_routes_unfolded(grid))):
        roles = assign_roles(source, grid, start)
        source.log.format = roles.layout
        return [FORMATS[roles.layout].read(roles)]
    if format:
        raise InputError("found no header; add one, or give each column's role with --column", source.where)
    return []


def _read_spaced(source: Source, lines: list[TextLine], mark: str | None, format: Format | None) -> list[Instance]:
    """Reads text parted by spaces. It may be a table, but a benchmark with a caption looks alike and comes first."""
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


def table_grid(source: Source) -> Grid:
    """Returns the cells of a text, or of the sheet of a workbook that holds the table."""
    if not source.is_workbook:
        return read_grid(source)
    if (name := source.hint("sheet")) is not None:
        leave_out_sheets(source, sheet := sheet_named(source, name))
        return require_rows(source, sheet_grid(sheet))
    grids = [sheet_grid(sheet) for sheet in filled_sheets(source)]
    scores = [_table_score(source, grid) for grid in grids] if grids[1:] else [MAYBE]
    best = [grid for grid, score in zip(grids, scores, strict=True) if score == max(scores)]
    is_clear = max(scores) < SURELY and best[0] is grids[0]
    if not is_clear and any(grid.rows != best[0].rows for grid in best):
        choices = ", or ".join(f"--sheet {shlex.quote(grid.sheet.name)}" for grid in best if grid.sheet)
        raise InputError(f"several sheets hold a table: add {choices}", source.where)
    assert best[0].sheet
    leave_out_sheets(source, best[0].sheet)
    return best[0]


def _table_score(source: Source, grid: Grid) -> int:
    """Says how surely a sheet holds work to be planned, and not notes or a finished schedule."""
    if (start := find_start(source, grid)) is None:
        return MAYBE if sum(any(map(is_number_cell, row.filled)) for row in grid.rows[:9]) > 2 else NO_TABLE
    headings, rows = grid.rows[start.row].filled, grid.rows[start.row + 1 : start.row + 9]
    if not start.is_header or not rows or {"start", "end"} <= {heading.casefold() for heading in headings}:
        return MAYBE if rows else NO_TABLE
    machines = sum(map(names_a_machine, headings[1:]))
    has_jobs = any(means(heading, *JOB_WORDS) for heading in headings) or all(names_a_job(r.filled[0]) for r in rows)
    timed = any(means(heading, "duration") for heading in headings) and (source.hints.machines or source.hints.speeds)
    is_wide = machines > 1 or (has_jobs and (timed or any(means(heading, "operation") for heading in headings)))
    return SURELY if obvious_header(grid) is not None or is_wide or sum(map(names_a_job, headings)) > 1 else MAYBE
