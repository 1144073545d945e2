"""Rows of cells, from delimited text or from a workbook, and the list of the faults found in them."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from typing import NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError, abridged, counted, suggestion
from gsched.core.system.notices import notice
from gsched.formats.decoding.characters import find_delimiter
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.xlsx import SPREADSHEET_ERRORS, Sheet, column_letter, error_cell

USUAL_MARKS = {",": ".", ";": ","}
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
MOST_COLUMNS = 2 * limits.MACHINES
MOST_FAULTS = 20


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""


class Grid(NamedTuple):
    rows: list[Row]  # none of them blank
    usual_mark: str | None  # the decimal mark that goes with the delimiter, if one does
    sheet: Sheet | None = None
    transposed_lines: Sequence[int] = ()  # if it is transposed: the line in the file that each column came from

    def place(self, source: Source, row: Row, index: int | None = None) -> str:
        """Where in the file a row or one of its cells stands."""
        line: int | None = row.line
        if self.transposed_lines:
            line, index = None if index is None else self.transposed_lines[index], row.line - 1
        start = f"{source.where}, sheet '{self.sheet.name}'" if self.sheet else source.where
        if line is None:
            return f"{start}, column {column_letter(row.line - 1) if self.sheet else row.line}"
        if self.sheet:
            return f"{start}, row {line}" if index is None else f"{start}, cell {column_letter(index)}{line}"
        return f"{start}, line {line}" + (f", column {row.line}" if self.transposed_lines else "")

    def transposed(self, without: Sequence[int] = ()) -> "Grid":
        """Returns the grid with a row for each column, leaving out the columns at the given indexes."""
        columns = enumerate(zip_longest(*(row.cells for row in self.rows), fillvalue=""))
        rows = [Row(index + 1, list(cells)) for index, cells in columns if any(cells) and index not in without]
        return self._replace(rows=rows, transposed_lines=[row.line for row in self.rows])


def as_text_cell(text: str) -> str:
    """Keeps a spreadsheet from running a name as a formula. `read_grid` undoes it."""
    return f"'{text}" if text.lstrip("'").startswith(FORMULA_STARTS) else text


def _clean(cell: str) -> str:
    if cell in SPREADSHEET_ERRORS:
        return error_cell(cell)
    return cell[1:] if cell.startswith("'") and cell.lstrip("'").startswith(FORMULA_STARTS) else cell


def read_grid(source: Source) -> Grid:
    """Reads the cells of delimited text."""
    delimiter = find_delimiter(source.text) or ","
    return require_rows(source, Grid(list(_text_rows(source, delimiter)), USUAL_MARKS.get(delimiter)))


def require_rows(source: Source, grid: Grid) -> Grid:
    if not grid.rows:
        raise InputError("the table is empty", source.where)
    return grid


def sheet_grid(sheet: Sheet) -> Grid:
    return Grid([Row(line, list(map(_clean, cells))) for line, cells in sheet.rows.items()], ".", sheet)


def filled_sheets(source: Source) -> list[Sheet]:
    """Returns the visible sheets that hold anything, or the hidden ones if there are none."""
    for visible in (True, False):
        if sheets := [sheet for sheet in source.workbook.sheets if sheet.visible == visible and sheet.rows]:
            return sheets
    raise InputError("the table is empty", source.where)


def sheet_named(source: Source, name: str) -> Sheet:
    """Finds a sheet by its name in any case, or by its number from 1."""
    sheets = source.workbook.sheets
    known = {str(number): sheet for number, sheet in enumerate(sheets, 1)}
    known |= {sheet.name.strip().casefold(): sheet for sheet in sheets}
    if (key := name.strip().casefold()) not in known:
        raise InputError(f"no sheet '{name}'; {suggestion(name, [sheet.name for sheet in sheets])}", source.where)
    return known[key]


def leave_out_sheets(source: Source, *read: Sheet, silent: Sequence[Sheet] = ()) -> None:
    """Gives a notice of the sheets that were not read, and of the hidden rows that were."""
    source.log.sheets = [sheet.name for sheet in source.workbook.sheets if sheet in read]
    if others := [f"'{sheet.name}'" for sheet in source.workbook.sheets if sheet not in (*read, *silent)]:
        names = abridged(f"'{sheet.name}'" for sheet in read)
        source.log.left_out += [f"the sheet {name}" for name in others]
        if source.hints.sheet is None:
            notice(f"{source.where}: read the {'sheets' if read[1:] else 'sheet'} {names}, and not {abridged(others)}")
    for sheet in read:
        if hidden := sheet.hidden_rows:
            rows = f"{counted(len(hidden), 'hidden row')} ({abridged(hidden)})"
            notice(f"{source.where}, sheet '{sheet.name}': read {rows} as well; delete what should not be planned")


def _text_rows(source: Source, delimiter: str) -> Iterator[Row]:
    limits.require_at_most(source.text.count("\n"), limits.LINES, "lines", source.where)
    reader = csv.reader(io.StringIO(source.text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            limits.require_at_most(len(cells), MOST_COLUMNS, "columns", source.line(reader.line_num))
            cells = [_clean(cell.strip()) for cell in cells]
            if any(cells) and not (reader.line_num == 1 and "sep=" in cells[0]):
                yield Row(reader.line_num, cells)
    except csv.Error as error:
        raise InputError(f"not valid CSV: {error}; check the quotes", source.line(reader.line_num)) from None


class FaultsError(InputError):
    """Reports all the faults that were gathered."""


class Faults:
    """Gathers a file's faults, so that the user can mend them all in one go."""

    def __init__(self, most: int = MOST_FAULTS) -> None:
        self.most, self.messages = most, list[str]()

    def add(self, fault: InputError) -> None:
        if isinstance(fault, FaultsError):
            raise fault
        if str(fault) not in self.messages:
            self.messages.append(str(fault))
        if len(self.messages) >= self.most:
            self.raise_any()

    @contextmanager
    def gathering(self) -> Iterator[None]:
        try:
            yield
        except InputError as fault:
            self.add(fault)

    def raise_any(self) -> None:
        if len(self.messages) == 1:
            raise FaultsError(self.messages[0])
        if self.messages:
            count = f"{'the first ' * (len(self.messages) >= self.most)}{len(self.messages)} faults"
            raise FaultsError("\n  ".join([f"{count}:", *self.messages]))
