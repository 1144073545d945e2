"""Rows of cells, from delimited text or from a workbook."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any, NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError, abridged
from gsched.core.notices import notice
from gsched.formats.decoding.delimiters import find_delimiter
from gsched.formats.decoding.source import Source

USUAL_MARKS = {",": ".", ";": ","}
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
MOST_COLUMNS = 2 * limits.MACHINES


class Row(NamedTuple):
    line: int
    cells: list[str]


class Grid(NamedTuple):
    rows: list[Row]  # none of them blank
    usual_mark: str | None  # the decimal mark that goes with the delimiter, if one does


def as_text_cell(text: str) -> str:
    """Keeps a spreadsheet from running a name as a formula. `read_grid` undoes it."""
    return f"'{text}" if text.lstrip("'").startswith(FORMULA_STARTS) else text


def _clean(cell: str) -> str:
    cell = cell.strip()
    return cell[1:] if cell.startswith("'") and cell.lstrip("'").startswith(FORMULA_STARTS) else cell


def read_grid(source: Source) -> Grid:
    usual: str | None
    if source.is_workbook:
        rows, usual = _workbook_rows(source), "."
    else:
        delimiter = find_delimiter(source.text) or ","
        rows, usual = list(_text_rows(source, delimiter)), USUAL_MARKS.get(delimiter)
    if not rows:
        raise InputError("the table is empty", source.where)
    return Grid(rows, usual)


def _text_rows(source: Source, delimiter: str) -> Iterator[Row]:
    limits.require_at_most(source.text.count("\n"), limits.LINES, "lines", source.where)
    reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            limits.require_at_most(len(cells), MOST_COLUMNS, "columns", source.line(reader.line_num))
            if any(cells := [_clean(cell) for cell in cells]) and not (reader.line_num == 1 and "sep=" in cells[0]):
                yield Row(reader.line_num, cells)
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}; check the quotes", source.line(reader.line_num)) from None


def _workbook_rows(source: Source) -> list[Row]:
    """The first sheet that holds anything."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            unpacked = sum(member.file_size for member in archive.infolist())
        limits.require_at_most(unpacked, limits.FILE_BYTES, "unpacked bytes", source.where)
        with warnings.catch_warnings(action="ignore"):
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(source.data), read_only=True, data_only=flag)
                for flag in (True, False)
            )
            for sheet in sorted(values.worksheets, key=lambda sheet: sheet.sheet_state != "visible"):
                if rows := list(_sheet_rows(source, sheet, formulas[sheet.title])):
                    if others := [name for name in values.sheetnames if name != sheet.title]:
                        notice(f"{source.where}: read the sheet '{sheet.title}', and not {abridged(others)}")
                    return rows
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
        raise InputError(
            f"cannot open this as an .xlsx workbook ({error}); save it again, or as CSV", source.where
        ) from None
    return []


def _sheet_rows(source: Source, sheet: Any, formula_sheet: Any) -> Iterator[Row]:
    for each in (sheet, formula_sheet):
        each.reset_dimensions()  # writers often state them wrongly
    pairs = zip(sheet.iter_rows(), formula_sheet.iter_rows(), strict=True)
    for line, (row, formula_row) in enumerate(pairs, 1):
        limits.require_at_most(line, limits.LINES, "rows", source.where)
        for cell, formula in zip(row, formula_row, strict=True):
            if cell.value is None and formula.data_type == "f" and cell.data_type not in ("s", "str"):
                cause = (
                    f"the formula in {formula.coordinate} has no stored value; open and save the file in a spreadsheet"
                )
                raise InputError(cause, source.line(line))
        texts = [
            "" if c.value is None else f"{c.value:.15g}" if isinstance(c.value, float) else str(c.value) for c in row
        ]
        if any(cells := [_clean(text.replace("\u00a0", " ")) for text in texts]):
            yield Row(line, cells)
