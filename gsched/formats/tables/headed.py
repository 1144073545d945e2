"""A grid with a header: finds the header under any title, and gives cells by the meaning of their column."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

from gsched.core.errors import InputError, abridged, counted
from gsched.core.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.numbers import decimal_mark, to_number, to_time
from gsched.formats.decoding.source import Source
from gsched.formats.tables.cells import Grid, Row

HEADER_WITHIN = 30  # rows
NAME_COLUMNS = ("job", "name", "operation", "machine", "after")  # their 1.2 or 1,2 says nothing of decimal marks

Columns = Mapping[str, tuple[str, ...]]  # a column's meaning: its headings, as `heading_key` gives them, the best first


def heading_key(heading: str) -> str:
    """'Earliest End (h)' as 'earliestend'."""
    return re.sub(r"[\W_]+", "", re.sub(r"[(\[][^)\]]*[)\]]", "", heading).casefold())


def match_columns(row: Row, columns: Columns) -> dict[str, int]:
    keys, found = [heading_key(cell) for cell in row.cells], dict[str, int]()
    for meaning, headings in columns.items():
        indexes = (keys.index(heading) for heading in headings if heading in keys)
        if (index := next((index for index in indexes if index not in found.values()), None)) is not None:
            found[meaning] = index
    return found


def find_header(grid: Grid, columns: Columns, suffices: Callable[[set[str]], bool]) -> int | None:
    return next(
        (i for i, row in enumerate(grid.rows[:HEADER_WITHIN]) if suffices(set(match_columns(row, columns)))), None
    )


@dataclass
class Record:
    table: "Table"
    row: Row

    @property
    def where(self) -> str:
        return self.table.source.line(self.row.line)

    def text(self, column: str | int) -> str:
        """The cell under a meaning or at an index; empty if there is none."""
        index = column if isinstance(column, int) else self.table.columns.get(column)
        return self.row.cells[index] if index is not None and index < len(self.row.cells) else ""

    def required(self, column: str | int) -> str:
        if not (text := self.text(column)):
            raise self.fault(column, "the cell is empty; fill it in")
        return text

    def time(self, column: str | int) -> Time:
        return self._parse(column, to_time)

    def number(self, column: str | int) -> Time:
        return self._parse(column, to_number)

    def _parse(self, column: str | int, parse: Callable[[str, str | None], Time]) -> Time:
        text = self.required(column)
        try:
            return parse(text, self.table.mark)
        except ValueError as error:
            raise self.fault(column, str(error)) from None

    def fault(self, column: str | int, cause: str) -> InputError:
        index = column if isinstance(column, int) else self.table.columns.get(column)
        return InputError(cause, f"{self.where}, column '{column if index is None else self.table.headings[index]}'")


class Table:
    def __init__(self, source: Source, grid: Grid, header: int, columns: Columns) -> None:
        self.source = source
        self.headings, self.rows = grid.rows[header].cells, grid.rows[header + 1 :]
        self.columns = match_columns(grid.rows[header], columns)
        names = {index for meaning, index in self.columns.items() if meaning in NAME_COLUMNS}
        cells = (cell for row in self.rows for index, cell in enumerate(row.cells) if index not in names)
        self.mark = decimal_mark(cells, grid.usual_mark)
        keys = [heading_key(heading) for heading in self.headings]
        for index in self.columns.values():
            if keys.count(keys[index]) > 1:
                cause = f"two columns are headed '{self.headings[index]}'; rename or remove one"
                raise InputError(cause, source.line(grid.rows[header].line))
        if header:
            notice(f"{source.where}: skipped {counted(header, 'row')} above the header")

    @property
    def other_columns(self) -> list[int]:
        return [index for index, heading in enumerate(self.headings) if heading and index not in self.columns.values()]

    def ignore(self, indexes: list[int]) -> None:
        if indexes:
            names = abridged(f"'{self.headings[index]}'" for index in indexes)
            notice(f"{self.source.where}: ignored the {'column' if len(indexes) == 1 else 'columns'} {names}")

    def records(self) -> Iterator[Record]:
        """Leaves out comment rows, repeats of the header, and a closing row of totals."""
        for row in self.rows:
            filled = [cell for cell in row.cells if cell]
            if row.cells == self.headings or (len(filled) == 1 and filled[0].startswith("#")):
                continue
            if row is self.rows[-1] and heading_key(filled[0]) in ("total", "totals", "sum", "grandtotal"):
                notice(f"{self.source.line(row.line)}: ignored this row of totals")
                continue
            if any(row.cells[len(self.headings) :]):
                cause = f"{len(row.cells)} cells under {len(self.headings)} headings; put cells with commas in quotes"
                raise InputError(cause, self.source.line(row.line))
            yield Record(self, row)
