"""Tells from a file's content which reader it needs."""

import re

from gsched.core.errors import InputError
from gsched.core.garbage import no_garbage_collection
from gsched.core.instance import Instance
from gsched.formats.benchmarks.cursor import Line, split_lines
from gsched.formats.benchmarks.fitting import is_tasks_header, read_layout
from gsched.formats.decoding.delimiters import find_delimiter
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import means
from gsched.formats.documents.parsing import Document
from gsched.formats.registry import DOCUMENTS, FILES, FORMATS, TABLES, Format
from gsched.formats.reinterpretation import as_asked
from gsched.formats.tables.cells import Grid, Row
from gsched.formats.tables.choosing import read_table, table_grid

_TASKS_HEADER = re.compile(r"""^[\s"]*tasks[\s,;|:"]+-?[\d.]+[\s,;|"]+machines""", re.IGNORECASE | re.MULTILINE)
_NATIVE_KEY = re.compile(r"""^\s*["']?(problem|tasks|jobs|times|executors|algorithms)["']? *:\s*($|[^\d\s])""", re.M)


def read_source(source: Source) -> list[Instance]:
    with no_garbage_collection():
        return as_asked(_read(source), source)


def _read(source: Source) -> list[Instance]:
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


def _has_keys(source: Source) -> bool:
    keyed = _NATIVE_KEY.search(source.head) and not re.match(r"\s*\d", source.head)
    return not source.is_workbook and bool(keyed or source.path.suffix.lower() in (".yaml", ".yml", ".json"))


def _read_rows(source: Source, format: Format | None) -> list[Instance]:
    """As a table, if it has a header or names its rows; else as lines of numbers."""
    may_be_table = format in TABLES or not (format or _TASKS_HEADER.search(source.head))
    if source.is_workbook:
        grid = table_grid(source)
        lines, mark = [Line(row.line, " ".join(row.cells).split()) for row in grid.rows], grid.usual_mark
        may_be_table = may_be_table and not any(map(is_tasks_header, lines[:30]))
    elif may_be_table and find_delimiter(source.head):
        grid = table_grid(source)
    else:
        lines, mark = split_lines(source)
        grid = _spaced_grid(source, lines, mark)
    if may_be_table and grid.rows and (instance := read_table(source, grid)):
        return [instance]
    if format in TABLES:
        raise InputError("found no header; add one, or give each column's role with --column", source.where)
    if not source.is_workbook and may_be_table and find_delimiter(source.head):
        lines, mark = split_lines(source)
    return read_layout(source, lines, mark)


def _spaced_grid(source: Source, lines: list[Line], mark: str | None) -> Grid:
    """Words in columns make a table only if every line has as many."""
    rows = [Row(line.number, line.words) for line in lines]
    sizes_first = len(rows) > 1 and means(rows[0].cells[-1], "machine", "job") and rows[1].cells[0].isdigit()
    is_even = len({len(row.cells) for row in rows}) == 1 and not (sizes_first and len(rows[0].cells) < 3)
    return Grid(rows if is_even else [], mark)
