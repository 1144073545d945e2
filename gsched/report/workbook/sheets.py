"""Sheets that look alike, print well, and in which text is never a formula.

XlsxWriter writes them, since openpyxl takes several times as long over a plan of thousands of rows.
"""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cache
from typing import Any, NamedTuple

import xlsxwriter

from gsched.core.names import printable

Value = str | int | float | datetime | None
LONGEST_TITLE = 31
WIDEST_COLUMN = 48  # in characters; longer texts wrap
WIDEST_UPRIGHT = 95  # a wider sheet is printed across the page
LINE_POINTS = 13  # the height of a line of text

_TEXT = {"font_name": "Arial", "font_size": 10, "font_color": "#18212F", "valign": "vcenter", "indent": 1}
_RULED = _TEXT | {"bottom": 1, "bottom_color": "#CCD3DE", "text_wrap": True}
LOOKS: dict[str, dict[str, Any]] = {
    "title": _TEXT | {"font_size": 15, "bold": True},
    "remark": _TEXT | {"font_color": "#586477"},
    "heading": _RULED | {"bold": True, "bg_color": "#DCE4F0", "bottom_color": "#18212F"},
    "plain": _RULED,
    "quiet": _RULED | {"font_color": "#586477", "italic": True},
    "late": _RULED | {"font_color": "#B3261E", "bg_color": "#FDF0EC"},
}
UNBOUNDED = ("title", "remark")  # they run on over the columns beside them


class Share(float):
    """Shown as a percentage."""


class Line(NamedTuple):
    values: Sequence[Value]
    look: str = "plain"
    new_page: bool = False


class Book:
    def __init__(self, date_format: str) -> None:
        self._content = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._number_formats = {str: "@", datetime: date_format, Share: "0%"}
        self._titles = {"history"}  # Excel keeps that one for itself
        self._format = cache(self._new_format)

    def finished(self) -> bytes:
        self._workbook.close()
        return self._content.getvalue()

    def add_sheet(self, title: str, lines: Sequence[Line], frozen: int, padding: float = 4) -> None:
        """The first `frozen` lines stay in sight, and head every printed page. A heading on top can filter."""
        sheet, widths = self._workbook.add_worksheet(self._free_title(title)), self._widths(lines)
        for index, width in enumerate(widths):
            sheet.set_column(index, index, width)
        sheet.hide_gridlines(2)
        sheet.freeze_panes(frozen, 0)
        if lines[0].look == "heading":
            sheet.autofilter(0, 0, len(lines) - 1, len(widths) - 1)
        _set_up_printing(sheet, lines, frozen, upright=sum(widths) <= WIDEST_UPRIGHT)
        numeric = {i for line in lines for i, value in enumerate(line.values) if type(value) in (int, float)}
        for row, line in enumerate(lines):
            sheet.set_row(row, padding + LINE_POINTS * _height(line))
            for column, value in enumerate(line.values):
                style = self._format(line.look, type(value), column in numeric and line.look not in UNBOUNDED)
                if isinstance(value, str):
                    sheet.write_string(row, column, printable(value), style)
                else:
                    sheet.write(row, column, value, style)

    def _new_format(self, look: str, kind: type, to_the_right: bool) -> Any:
        own = {"num_format": self._number_formats.get(kind, "General"), "align": "right" if to_the_right else "left"}
        return self._workbook.add_format(LOOKS[look] | own)

    def _free_title(self, name: str) -> str:
        stem = re.sub(r"[\\/?*:\[\]'\U00010000-\U0010ffff]", " ", printable(name)).strip() or "Sheet"
        title, count = stem[:LONGEST_TITLE].rstrip(), 1
        while title.casefold() in self._titles:
            count += 1
            title = f"{stem[: LONGEST_TITLE - len(str(count)) - 3]} ({count})"
        self._titles.add(title.casefold())
        return title

    def _widths(self, lines: Iterable[Line]) -> list[float]:
        widths: dict[int, float] = {}
        for line in lines:
            room = 6 if line.look == "heading" else 3  # a heading is bold, and may have a filter's button
            for index, value in enumerate(() if line.look in UNBOUNDED else line.values):
                text = self._number_formats[datetime] if isinstance(value, datetime) else str(value)
                letters = min(len(text), 10) if isinstance(value, float) else len(text)
                widths[index] = max(widths.get(index, 0), min(letters + room, WIDEST_COLUMN))
        return list(widths.values())


def _height(line: Line) -> float:
    """In lines of text."""
    if line.look in UNBOUNDED:
        return 1.7 if line.look == "title" else 1
    return 1 + max((len(value) for value in line.values if isinstance(value, str)), default=0) // (WIDEST_COLUMN - 2)


def _set_up_printing(sheet: Any, lines: Sequence[Line], heading_rows: int, upright: bool) -> None:
    (sheet.set_portrait if upright else sheet.set_landscape)()
    sheet.fit_to_pages(1, 0)  # as many pages as it takes, each with all the columns
    sheet.repeat_rows(0, heading_rows - 1)
    sheet.set_h_pagebreaks([row for row, line in enumerate(lines) if line.new_page])
    sheet.set_margins(left=0.5, right=0.5, top=0.5)
    sheet.set_footer("&L&A&RPage &P of &N")
