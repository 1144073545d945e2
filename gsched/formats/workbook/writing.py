"""Writes a shop as the plant workbook, with a guide to its columns and lists to pick from."""

import io
from datetime import date, datetime
from pathlib import Path
from typing import Any

import xlsxwriter

from gsched.core.dates import UNIT_SECONDS
from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.progress import STATUSES
from gsched.core.system.notices import held_notices
from gsched.formats.decoding.hints import Hints
from gsched.formats.decoding.source import ReadLog, Source, recording
from gsched.formats.decoding.xlsx import CELL_LETTERS, SHEET_COLUMNS, SHEET_ROWS, column_letter
from gsched.formats.tables.cells import as_text_cell
from gsched.formats.workbook import layout, reading
from gsched.formats.workbook.contents import Cells, sheet_rows
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.fields import FieldSpec, Kind, TableSpec
from gsched.problems.shop.model.instance import Shop

LAST_ROW, LAST_COLUMN = SHEET_ROWS - 1, SHEET_COLUMNS - 1
SPARE_ROWS = 2000  # below the data, with the same lists to pick from
NARROWEST, WIDEST, DATE_WIDTH = 11, 48, 18
DATE_KINDS = (Kind.DATE, Kind.MOMENT, Kind.DEADLINE)
NAMED_ON = {Kind.ORDER: "Orders", Kind.PRODUCT: "Products", Kind.MACHINE: "Machines", Kind.WORKER: "Workers"}
CHOICES = {
    Kind.SWITCH: ["yes", "no"],
    Kind.STATUS: [*STATUSES],
    Kind.UNIT: [*UNIT_SECONDS],
    Kind.OBJECTIVE: [*Shop.measures],
    Kind.SHIFTS: ["Mon-Fri 06:00-14:00", "Mon-Fri 08:00-16:30", "Mon-Fri 06:00-22:00", "Mon-Sat 00:00-24:00"],
}
INTRODUCTION = (
    "Type over the example, delete the rows that you do not need, and save. Then:",
    "gsched solve THIS.xlsx --output plan.xlsx --plot plan.html",
    "Dark headings mark the main columns, and the rest may stay empty. Click a cell to see what it means.",
)


def workbook_bytes(instance: Instance, where: str, named: bool = True) -> bytes:
    if not isinstance(instance, Shop):
        remedy = ", or add --problem jobshop" if instance.problem == "flowshop" else ""
        raise InputError(f"a workbook holds a job shop or a task graph; write .yaml or .json{remedy}", where)
    content = _WorkbookWriter(sheet_rows(instance, instance.name if named else None), where).content
    _require_nothing_lost(instance, content, where)
    return content


def _require_nothing_lost(shop: Shop, content: bytes, where: str) -> None:
    """Reads the workbook back, since a few names mean something else in a cell, as a predecessor 'null' does."""
    with held_notices(), recording(ReadLog()):
        try:
            copy = reading.read(Source(Path(where), Hints(), content))
            is_same = (copy.fingerprint(), copy.start) == (shop.fingerprint(), shop.start)
            fault = "" if is_same else "it differs, as it does with a name such as 'none' or 'a|b'"
        except InputError as error:
            fault = str(error)
    if fault:
        raise InputError(f"a workbook would not read back as this instance ({fault}); write .yaml or .json", where)


def _text(text: str) -> str:
    """Guards a leading apostrophe, which the reader would otherwise take for the escape of a formula."""
    return as_text_cell(text) if text.startswith("'") else text


def _prompt(field: FieldSpec) -> dict[str, Any]:
    return {"validate": "any", "input_title": field.heading, "input_message": field.help}


class _WorkbookWriter:
    def __init__(self, rows: dict[str, list[Cells]], where: str) -> None:
        self.rows, self.where, file = rows, where, io.BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
            self.book = book
            heading = {"bold": True, "bottom": 1, "align": "left"}
            self.styles = {
                "required": book.add_format(heading | {"bg_color": "#1F3A5F", "font_color": "white"}),
                "optional": book.add_format(heading | {"bg_color": "#DCE6F1"}),
                "own": book.add_format(heading | {"bg_color": "#F2F2F2", "italic": True}),
                "title": book.add_format({"bold": True, "font_size": 14}),
                "remark": book.add_format({"font_color": "#595959"}),
                "plain": book.add_format({"align": "left"}),
                "day": book.add_format({"num_format": "yyyy-mm-dd", "align": "left"}),
                "minute": book.add_format({"num_format": "yyyy-mm-dd hh:mm", "align": "left"}),
                "second": book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"}),
            }
            self._guide()
            self._settings()
            for spec in layout.SHEETS[1:]:
                self._table(spec)
                if spec is tables.SETUPS and rows[layout.MATRIX_TITLE]:
                    self._table(spec._replace(title=layout.MATRIX_TITLE, fields=spec.fields[:2]))
        self.content = file.getvalue()

    def _sheet(self, title: str) -> Any:
        sheet = self.book.add_worksheet(title)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def _shown(self, spec: TableSpec) -> list[FieldSpec]:
        """Returns the fields to write. The setting `problem` is seldom needed, and is left out where it is blank."""
        return [each for each in spec.fields if each is not layout.PROBLEM or self.rows[spec.title][0]["problem"]]

    def _guide(self) -> None:
        sheet = self._sheet(layout.GUIDE_TITLE)
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, 16)
        sheet.set_column(1, 1, 105)
        sheet.write_string(0, 0, "A plant for gsched", self.styles["title"])
        for row, line in enumerate(INTRODUCTION, 1):
            sheet.write_string(row, 0, line)
        for spec in layout.SHEETS:
            sheet.write_row(row := row + 2, 0, [spec.title, spec.help], self.styles["optional"])
            for field in self._shown(spec)[: 1 if spec is layout.OPERATIONS else None]:
                sheet.write_row(row := row + 1, 0, [field.heading, field.help])

    def _settings(self) -> None:
        sheet, (values,) = self._sheet(layout.SETTINGS.title), self.rows[layout.SETTINGS.title]
        sheet.write_row(0, 0, ["setting", "value", "meaning"], self.styles["optional"])
        for column, width in enumerate((NARROWEST + 2, 32, 95)):
            sheet.set_column(column, column, width)
        for row, field in enumerate(self._shown(layout.SETTINGS), 1):
            sheet.write_string(row, 0, field.heading)
            self._write(sheet, row, 1, values[field.heading])
            sheet.write_string(row, 2, field.help, self.styles["remark"])
            sheet.data_validation(row, 1, row, 1, self._list(field))

    def _table(self, spec: TableSpec) -> None:
        sheet, rows, fields = self._sheet(spec.title), self.rows[spec.title], {f.heading: f for f in spec.fields}
        given = (key for cells in rows for key, value in cells.items() if value is not None or isinstance(key, tuple))
        keys: list[Any] = list(dict.fromkeys([*fields, *given]))
        if len(rows) > LAST_ROW or len(keys) > LAST_COLUMN:
            raise InputError(f"the sheet {spec.title} would be too large; write .yaml or .json", self.where)
        for column, key in enumerate(keys):
            field, heading = fields.get(key), key[0] if isinstance(key, tuple) else key  # a family may be any word
            style = "own" if field is None else "required" if field.required else "optional"
            self._write_text(sheet, 0, column, heading, style)
            longest = max((len(str(cells.get(key) or "")) for cells in rows), default=0)
            is_date = field and field.kind in DATE_KINDS
            width = DATE_WIDTH if is_date else min(max(NARROWEST, len(heading) + 3, longest + 2), WIDEST)
            sheet.set_column(column, column, width, self.styles["plain"])
            if field:
                sheet.data_validation(0, column, 0, column, _prompt(field))
                sheet.data_validation(1, column, min(len(rows) + SPARE_ROWS, LAST_ROW), column, self._list(field))
            for row, cells in enumerate(rows, 1):
                self._write(sheet, row, column, cells.get(key))
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)

    def _list(self, field: FieldSpec) -> dict[str, Any]:
        """Returns a cell's drop-down list. It forbids nothing: a cell may list several, and the reader checks."""
        source: Any = ["jobshop"] if field is layout.PROBLEM else CHOICES.get(field.kind)
        if title := NAMED_ON.get(field.kind):
            source = f"={title}!$A$2:$A${min(len(self.rows[title]) + SPARE_ROWS, LAST_ROW)}"
        return _prompt(field) | ({"validate": "list", "source": source, "show_error": False} if source else {})

    def _write(self, sheet: Any, row: int, column: int, value: Any) -> None:
        if isinstance(value, date):
            style = "day" if not isinstance(value, datetime) else "second" if value.second else "minute"
            sheet.write_datetime(row, column, value, self.styles[style])
        elif isinstance(value, str) and not (
            value.isascii() and value.isdigit() and value[0] != "0" and len(value) < 10
        ):
            if value:
                self._write_text(sheet, row, column, value, "plain")
        elif value is not None:
            sheet.write_number(row, column, float(value), self.styles["plain"])

    def _write_text(self, sheet: Any, row: int, column: int, text: str, style: str) -> None:
        if sheet.write_string(row, column, _text(text), self.styles[style]):  # XlsxWriter only returns a code
            cause = f"'{text:.30}...' is longer than the {CELL_LETTERS:,} characters that a cell holds"
            place = f"{self.where}, sheet '{sheet.name}', cell {column_letter(column)}{row + 1}"
            raise InputError(f"{cause}; shorten it, or write .yaml or .json", place)
