"""A grid with a header: gives each cell as the kind of value that its column means, or names the fault."""

import re
from collections.abc import Callable, Container, Iterable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Any

from gsched.core.dates import UNIT_SECONDS, Moment
from gsched.core.errors import InputError, abridged, counted
from gsched.core.units import Time
from gsched.formats.decoding.dates import day_order, looks_like_date, to_date
from gsched.formats.decoding.durations import converted, to_duration, unit_parts
from gsched.formats.decoding.numbers import decimal_mark, int_if_whole, is_absent, looks_numeric, to_number
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import heading_key, means, unit_in, unit_of_word
from gsched.formats.decoding.xlsx import BadCell
from gsched.formats.tables.cells import Faults, Grid, Row

HEADER_WITHIN = 30  # rows
NAME_COLUMNS = ("job", "name", "operation", "machine", "after")  # their 1.2 or 1,2 says nothing of decimal marks
_H_DOT_MM = re.compile(r"\bhh?\.mm\b")  # then 1.30 is an hour and a half
_MM_SS = re.compile(r"(?<![a-z:])(mm?|min):(ss?|se[ck])\b", re.IGNORECASE)  # then 1:30 is a minute and a half

ColumnKey = str | int  # a column, by role or by index


def is_unit_row(row: Row) -> bool:
    """Whether a row states the units of the headings above it, as `[min]` does."""
    filled = [cell for cell in row.filled if not is_absent(cell)]
    marked = [cell for cell in filled if re.fullmatch(r"[(\[].*[)\]]", cell) or unit_in(f"({cell})")]
    return bool(marked) and not any(cell[0].isdigit() for cell in filled) and 2 * len(marked) >= len(filled) - 2


def _has_numbers(rows: list[Row]) -> bool:
    return any(cell[0].isdigit() for row in rows for cell in row.filled)


@dataclass(slots=True)
class TableRecord:
    """A row under the header. A fault in a cell goes to the table's `faults`, and a fallback value is returned."""

    table: "HeadedTable"
    row: Row

    def __str__(self) -> str:
        return self.table.grid.place(self.table.source, self.row)

    def text(self, column: ColumnKey) -> str:
        """Returns a cell's text, which is empty if there is no such cell."""
        text = "" if (index := self.table.index(column)) is None else self.row.cell(index)
        if isinstance(text, BadCell):
            self.report(column, text.cause)
        return text

    def has(self, column: ColumnKey) -> bool:
        return not is_absent(self.text(column))

    def required(self, column: ColumnKey) -> str:
        if not (text := self.text(column)):
            self.report(column, "the cell is empty; fill it in")
        return text

    def name_or_any(self, column: str, known: Container[str | None]) -> str | None:
        """Returns the name in a cell, or None where a blank or a word such as 'all' stands for any."""
        text = self.text(column)
        return text if text in known or text.casefold() not in ("", "*", "-", "all", "any") else None

    def number(self, column: ColumnKey) -> Time:
        return self.parsed(column, lambda text: to_number(text, self.table.mark))

    def count(self, column: ColumnKey) -> int:
        if not isinstance(number := self.number(column), int) or number < 0:
            self.report(column, f"{number} is no count; give a whole number from 0")
        return max(0, int(number))

    def time(self, column: ColumnKey) -> Time:
        return self.parsed(column, lambda text: self.table.to_duration(text, column, self.row))

    def optional_time(self, column: ColumnKey) -> Time | None:
        return self.time(column) if self.has(column) else None

    def parsed(self, column: ColumnKey, parse: Callable[[str], Any], fallback: Any = 0) -> Any:
        text, sheet = self.required(column), self.table.grid.sheet
        if sheet and text in sheet.decimals and text[-4:-3] == "." and self.table.mark != ".":
            text += "0"  # a number cell's 2.903 is never 2903, whatever decimal mark the texts have
        try:
            return parse(text) if text and not isinstance(text, BadCell) else fallback
        except ValueError as error:
            self.report(column, str(error))
            return fallback

    def place(self, column: ColumnKey) -> str:
        table, index = self.table, self.table.index(column)
        heading = column if index is None else table.headings[index]
        place = table.grid.place(table.source, self.row, index)
        if table.grid.sheet or table.grid.transposed_lines:
            return f"{place} ({heading})" if heading else place
        return f"{place}, column " + (f"'{heading}'" if heading or index is None else str(index + 1))

    def fault(self, column: ColumnKey, cause: str) -> InputError:
        return InputError(cause, self.place(column))

    def report(self, column: ColumnKey, cause: str) -> None:
        self.table.faults.add(self.fault(column, cause))


class HeadedTable:
    def __init__(self, source: Source, grid: Grid, header: int | None, columns: dict[str, int] | None = None) -> None:
        """`header` is the index of the header's row. If there is none, the headings are empty."""
        self.source, self.grid, self.faults = source, grid, Faults(most=1)
        width = max(len(row.cells) for row in grid.rows)
        self.header = Row(0, [""] * width) if header is None else grid.rows[header]
        self.headings, self.rows = self.header.cells, grid.rows[0 if header is None else header + 1 :]
        if grid.sheet:  # where a row ends says nothing there
            self.headings = self.headings + [""] * (width - len(self.headings))
        self.columns = columns or {}  # by role
        self.require_single(self.columns.values())
        self.unused: set[int] = set()  # the columns that do not bear on the plan
        self.unit: str | None = None  # of the result
        self.units = {index: unit for index, heading in enumerate(self.headings) if (unit := unit_in(heading))}
        self.mm_ss_columns = {index for index, heading in enumerate(self.headings) if _MM_SS.search(heading)}
        self.h_dot_mm_columns = {index for index, heading in enumerate(self.headings) if _H_DOT_MM.search(heading)}
        self.unit_columns: dict[int, int] = {}  # by column of times: the column that gives each row's unit
        self.work_columns: set[int] = set()  # those whose days are working days
        self.day_is_unit = False  # whether a day of the result is a working day too, as it is without shifts
        if header:
            source.leave_out(f"{counted(header, 'row')} above the header", "skipped")
        if header is not None and self.rows[1:] and is_unit_row(self.rows[0]) and _has_numbers(self.rows[1:9]):
            self.mm_ss_columns |= {index for index, cell in enumerate(self.rows[0].cells) if _MM_SS.search(cell)}
            stated = (unit_in(f"({cell.strip('()[]')})") for cell in self.rows.pop(0).cells)
            self.units |= {index: unit for index, unit in enumerate(stated) if unit}

    def index(self, column: ColumnKey) -> int | None:
        return column if isinstance(column, int) else self.columns.get(column)

    def unit_of(self, column: ColumnKey) -> str | None:
        return None if (index := self.index(column)) is None else self.units.get(index)

    def assume_unit(self, unit: str | None) -> None:
        """Gives the unit to every column that states none."""
        if unit:
            self.units = dict.fromkeys(range(len(self.headings)), unit) | self.units

    @cached_property
    def mark(self) -> str | None:
        names = {index for role, index in self.columns.items() if role in NAME_COLUMNS}
        mark = decimal_mark(self._cells_outside(names), self.grid.usual_mark)
        if mark in (None, self.grid.usual_mark):
            return mark
        # An unused column may confirm that 2.903 has decimals, but is too little to make thousands of it.
        used = self._cells_outside(names | self.unused)
        own = decimal_mark(used, self.grid.usual_mark)
        return None if own and own != mark and any(own in cell for cell in used) else mark

    def _cells_outside(self, columns: set[int]) -> set[str]:
        return {cell for row in self.rows for index, cell in enumerate(row.cells) if index not in columns}

    @cached_property
    def day_order(self) -> str | None:
        source = self.source
        sheets = source.workbook.sheets if self.grid.sheet else []
        rows = [*(row.cells for row in self.grid.rows), *(row for sheet in sheets for row in sheet.rows.values())]
        rows += source.other_rows
        return source.hint("dates") or day_order({source.hints.begin or "", *(cell for row in rows for cell in row)})

    def to_duration(self, text: str, column: ColumnKey, row: Row | None = None) -> Time:
        index, unit, hints = self.index(column), self.unit_of(column), self.source.hints
        if index in self.h_dot_mm_columns and re.fullmatch(r"\d+(\.\d\d?)?", text):
            text = f"{Decimal(text):.2f}".replace(".", " h ") + " min"
        if text.count(":") == 1 and (hints.colon == "mm:ss" if hints.colon else index in self.mm_ss_columns):
            text = text.replace(":", " min ") + " s"
        if row and index in self.unit_columns and text.strip("0.,") and not unit_parts(text):
            if not (unit := unit_of_word(word := row.cell(self.unit_columns[index]))) and (
                word or not self.unit_of(column)
            ):
                raise ValueError(f"its unit '{word}' is none of {', '.join(UNIT_SECONDS)}; correct that")
            unit = unit or self.unit_of(column)
        if not hints.day or index not in self.work_columns:
            return to_duration(text, self.mark, unit, self.unit)
        if self.day_is_unit and self.unit == "days":
            return int_if_whole(Decimal(to_duration(text, self.mark, unit or "days", "hours", hints.day)) / hints.day)
        return to_duration(text, self.mark, unit or self.unit, self.unit, hints.day)

    def to_moment(self, text: str, column: ColumnKey) -> Moment:
        if looks_like_date(text) or not (looks_numeric(text) or unit_parts(text)):
            return to_date(text, self.day_order)
        if unit_parts(text):
            return self.to_duration(text, column)
        return converted(to_number(text, self.mark), self.unit_of(column), self.unit)

    def require_single(self, indexes: Iterable[int]) -> None:
        keys = [heading_key(heading) for heading in self.headings]
        for index in indexes:
            if keys.count(keys[index]) > 1:
                cause = f"two columns are headed '{self.headings[index]}'; rename or remove one"
                raise InputError(cause, self.grid.place(self.source, self.header))

    def ignore(self, indexes: list[int], carried: bool = False) -> None:
        """Gives a notice that the columns do not bear on the plan. If `carried`, they still go into the outputs."""
        if indexes:
            names = abridged(f"'{self.headings[i]}'" if self.headings[i] else i + 1 for i in indexes)
            sheet = f" of '{self.grid.sheet.name}'" if self.grid.sheet and self.source.workbook.sheets[1:] else ""
            verb = "kept for the workbook and the page, but did not plan by," if carried else "ignored"
            self.source.leave_out(f"the {'column' if len(indexes) == 1 else 'columns'} {names}{sheet}", verb)

    def records(self) -> Iterator[TableRecord]:
        """Yields the rows of data: not lines of dashes, comments, repeats of the header, or a closing row of totals."""
        for row in self.rows:
            filled = row.filled
            if self.header.line and all(map(is_absent, filled)) and not (self.grid.sheet and len(filled) == 1):
                continue
            if row.cells == self.header.cells or (
                len(filled) == 1 and re.match("# " if self.grid.sheet else "#", filled[0])
            ):
                continue
            record = TableRecord(self, row)
            if row is self.rows[-1] and means(filled[0], "totals") and not any(c[0].isalpha() for c in filled[1:]):
                self.source.leave_out("the closing row of totals", where=str(record))
            elif any(row.cells[len(self.headings) :]):
                cause = f"{len(row.cells)} cells under {len(self.headings)} headings; put cells with commas in quotes"
                raise InputError(cause, str(record))
            else:
                yield record
