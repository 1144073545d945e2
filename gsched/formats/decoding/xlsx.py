"""The sheets of an .xlsx workbook as rows of text."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from gsched.core import limits
from gsched.core.dates import iso_text
from gsched.core.errors import InputError
from gsched.formats.decoding.characters import plain_cell

SPREADSHEET_ERRORS = frozenset(
    "#REF! #DIV/0! #VALUE! #NAME? #NUM! #NULL! #SPILL! #CALC! #BEZUG! #WERT! #ZAHL! #VALEUR! #VALOR! #VALORE!".split()
)
SHEET_ROWS, SHEET_COLUMNS, CELL_LETTERS = 2**20, 2**14, 2**15 - 1  # the most that a spreadsheet holds
DAY_ZERO = datetime(1899, 12, 30)  # whence a spreadsheet counts its dates
FIRST_YEAR = 1905  # of date cells, in both of Excel's calendars; an earlier one holds a length of time
_CALENDAR_FORMAT = re.compile(r"y|mmm|^[^h]*d[^h]*$", re.IGNORECASE)  # `d h:mm` shows a length
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_MERGED = re.compile(rb"<(?:\w+:)?mergeCell [^>]*?ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_HIDDEN_ROW = re.compile(rb"<(?:\w+:)?row (?=[^>]*?\bhidden=[\"'](?:1|true))[^>]*?\br=[\"'](\d+)")


class BadCell(str):
    """A cell that holds no value. It is a fault only where its column is used."""

    cause: str

    @classmethod
    def because(cls, text: str, cause: str) -> "BadCell":
        cell = cls(text)
        cell.cause = cause
        return cell


def error_cell(text: str) -> BadCell:
    return BadCell.because("#ERROR!", f"the cell holds the spreadsheet error {text}; correct its formula")


def column_letter(index: int) -> str:
    return (column_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)


class Workbook:
    def __init__(self, data: bytes, where: str) -> None:
        self.data, self.where = data, where
        with self.parsing():
            self.archive = zipfile.ZipFile(io.BytesIO(data))
            unpacked = sum(member.file_size for member in self.archive.infolist())
            limits.require_at_most(unpacked, limits.FILE_BYTES, "unpacked bytes", where)
            self.values = self._load(values=True)
            self.sheets = [Sheet(self, sheet) for sheet in self.values.worksheets]
            self._keep_escaped_underscores()

    @contextmanager
    def parsing(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="ignore"):
                yield
        except InputError:
            raise
        except Exception as error:  # openpyxl passes on whatever its zip and XML parsers raise
            cause = f"cannot open this as an .xlsx workbook ({error}); save it again, or as CSV"
            raise InputError(cause, self.where) from None

    def _load(self, values: bool) -> Any:
        import openpyxl

        return openpyxl.load_workbook(io.BytesIO(self.data), read_only=True, data_only=values)

    def _keep_escaped_underscores(self) -> None:
        """openpyxl drops each x005F_, after which a name that only looks like an escape would pass for one."""
        from openpyxl.reader.strings import read_string_table

        for name in self.archive.namelist():
            if name.endswith("sharedStrings.xml") and b"_x005F_" in (xml := self.archive.read(name)):
                strings = read_string_table(io.BytesIO(xml.replace(b"_x005F_", b"_x005f_")))
                for sheet in self.values.worksheets:
                    sheet._shared_strings = strings

    @cached_property
    def formulas(self) -> Any:
        return self._load(values=False)

    @cached_property
    def awaits_calculation(self) -> bool:
        """Whether a library that cannot calculate saved the file, and asked the next spreadsheet to do so."""
        parts = [name for name in self.archive.namelist() if name.endswith("workbook.xml")]
        return any(re.search(rb"fullCalcOnLoad=[\"'](1|true)", self.archive.read(name)) for name in parts)


class Sheet:
    def __init__(self, book: Workbook, sheet: Any) -> None:
        self.book, self.sheet = book, sheet
        self.name: str = sheet.title
        self.visible: bool = sheet.sheet_state == "visible"
        self.decimals: set[str] = set()  # the texts in `rows` that stand for number cells with a fraction

    @cached_property
    def _xml(self) -> bytes:
        # openpyxl's streaming reader leaves out merges and hidden rows, and its other one makes every merged cell.
        return self.book.archive.read(self.sheet._worksheet_path)

    @cached_property
    def rows(self) -> dict[int, list[str]]:
        """The cells of each row that holds anything, by the row's number."""
        with self.book.parsing():
            rows, stored = {}, dict[tuple[int, int], Any]()
            formulas = set(self._formula_cells()) if _FORMULA.search(self._xml) else set()
            for line, row in self._lines(self.sheet):
                if any(texts := [_text(cell) for cell in row]):
                    rows[line] = texts
                    self.decimals.update(texts[i] for i, cell in enumerate(row) if isinstance(cell.value, float))
                if formulas:
                    stored |= {(line, index): cell for index, cell in enumerate(row) if (line, index) in formulas}
            self._mark_uncalculated(rows, stored)
            self._fill_merged(rows)
        return dict(sorted(rows.items()))

    @property
    def hidden_rows(self) -> list[int]:
        return [line for line in map(int, _HIDDEN_ROW.findall(self._xml)) if line in self.rows]

    def _lines(self, sheet: Any) -> Iterator[tuple[int, Any]]:
        sheet.reset_dimensions()  # writers often state them wrongly
        for line, row in enumerate(sheet.iter_rows(), 1):
            limits.require_at_most(line, limits.LINES, "rows", self.book.where)
            yield line, row

    def _formula_cells(self) -> Iterator[tuple[int, int]]:
        for line, row in self._lines(self.book.formulas[self.name]):
            yield from ((line, index) for index, cell in enumerate(row) if cell.data_type == "f")

    def _mark_uncalculated(self, rows: dict[int, list[str]], stored: dict[tuple[int, int], Any]) -> None:
        """Marks as bad the formulas with no stored value, or with the 0 that some libraries store for them all."""
        all_zero = all(_text(cell) in ("", "0", "0:00") for cell in stored.values())
        placeholders = all_zero and bool(stored) and self.book.awaits_calculation
        for (line, index), cell in stored.items():
            missing = cell.value is None and cell.data_type not in ("s", "str")
            if missing or (placeholders and cell.value is not None):
                fault = "has no stored value" if missing else "was never calculated"
                cause = f"the formula in {column_letter(index)}{line} {fault}; recalculate and save it in a spreadsheet"
                _put(rows, line, index, BadCell.because("#FORMULA!", cause))

    def _fill_merged(self, rows: dict[int, list[str]]) -> None:
        """Copies a merged value to all its rows. Only a number is copied across columns: text there is a title."""
        from openpyxl.utils import range_boundaries

        for span in _MERGED.findall(self._xml):
            left, top, right, bottom = range_boundaries(span.decode())
            if len(first := rows.get(top, [])) >= left and (value := first[left - 1]):
                spanned = range(top, bottom + 1) if bottom - top < len(rows) else list(rows)
                for line in (line for line in spanned if top <= line <= bottom and line in rows):
                    for index in range(left - 1, min(right, len(first)) if re.fullmatch(r"[\d.:]+", value) else left):
                        _put(rows, line, index, value)


def _put(rows: dict[int, list[str]], line: int, index: int, text: str) -> None:
    cells = rows.setdefault(line, [])
    cells += [""] * (index + 1 - len(cells))
    cells[index] = text


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if cell.data_type == "e":
        return error_cell(str(value))
    if isinstance(value, str):
        return plain_cell(value)
    if isinstance(value, date | time | timedelta):
        return _moment_text(cell)
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _moment_text(cell: Any) -> str:
    """Writes a date as ISO, and a length as hours and minutes. A cell cannot tell midnight from no time of day."""
    from openpyxl.styles.numbers import STRIP_RE
    from openpyxl.utils.datetime import to_excel

    value = cell.value
    if isinstance(value, date) and not isinstance(value, datetime):
        return value.isoformat()
    if isinstance(value, datetime) and value.year >= FIRST_YEAR:
        return iso_text(value) if value.time() != time() else value.date().isoformat()
    days = to_excel(value, cell.parent.parent.epoch)
    if isinstance(value, datetime) and _CALENDAR_FORMAT.search(STRIP_RE.sub("", cell.number_format)):
        cause = f"this date cell holds the number {days:g}; type a whole date, or format the cell as a number"
        return BadCell.because("#DATE!", cause)
    minutes, milliseconds = divmod(round(abs(days) * 86_400_000), 60_000)
    seconds = f":{milliseconds / 1000:06.3f}".removesuffix(".000") if milliseconds else ""
    return f"{'-' * (days < 0)}{minutes // 60}:{minutes % 60:02}{seconds}"
