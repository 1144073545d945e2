"""Sheets that look alike, print well, and in which text is never a formula.

XlsxWriter writes them, since openpyxl takes several times as long over a plan of thousands of rows.
"""

import io
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import date, datetime
from functools import cache, lru_cache
from textwrap import wrap
from typing import Any, NamedTuple
from unicodedata import east_asian_width

import xlsxwriter

from gsched.core.errors import InputError, abridged
from gsched.core.system.names import printable
from gsched.core.system.notices import notice
from gsched.formats.decoding.xlsx import CELL_LETTERS, SHEET_COLUMNS, SHEET_ROWS, column_letter

Value = str | int | float | datetime | date | None  # a date stands for the end of that day
LONGEST_TITLE, MOST_PAGE_BREAKS, TALLEST_ROW = 31, 1023, 409  # in a spreadsheet; the last in points
WIDEST_COLUMN = 64  # in characters; longer texts wrap
WIDEST_UPRIGHT = 95  # a wider sheet is printed across the page
LETTER_WIDTH = 0.92  # in the unit of column widths
MARGIN, FILTER_BUTTON = 2, 2
UNBROKEN = 12  # characters: a text this short never wraps
LINE_POINTS = 13  # the height of a line of text

_TEXT = {"font_name": "Arial", "font_size": 10, "font_color": "#18212F", "valign": "vcenter"}
_RULED = _TEXT | {"bottom": 1, "bottom_color": "#CCD3DE", "text_wrap": True}
LOOKS: dict[str, dict[str, Any]] = {
    "title": _TEXT | {"font_size": 15, "bold": True},
    "subtitle": _TEXT | {"bold": True},
    "remark": _TEXT | {"font_color": "#586477"},
    "heading": _RULED | {"bold": True, "bg_color": "#DCE4F0", "bottom_color": "#18212F"},
    "plain": _RULED,
    "quiet": _RULED | {"font_color": "#586477", "italic": True},
    "late": _RULED | {"font_color": "#B3261E", "bg_color": "#FDF0EC"},
}
UNBOUNDED = ("title", "subtitle", "remark")  # they run on over the columns beside them


class Share(float):
    """Shown as a percentage."""


class SheetRow(NamedTuple):
    values: Sequence[Value]
    look: str = "plain"
    new_page: bool = False


class Prompt(NamedTuple):
    """What a column that is to be filled in says when a cell is clicked."""

    help: str
    choices: Sequence[str] = ()


class SheetLayout(NamedTuple):
    date_format: str
    frozen: int = 1  # lines that stay in sight, and head every printed page
    widest: int = 220  # characters; beyond them texts wrap, lest the print become too small
    padding: float = 4  # points, in each row


class StyledWorkbook:
    def __init__(self) -> None:
        self._content = io.BytesIO()
        self._workbook = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._titles = {"history"}  # Excel keeps that one for itself
        self._format = cache(self._new_format)
        self._cut: list[str] = []  # the cells whose text is too long

    def finished(self) -> bytes:
        if self._cut:
            cause = f"a cell holds {CELL_LETTERS:,} characters, so the workbook lacks the end of"
            notice(f"{cause} {abridged(self._cut, 3)}; shorten such texts in the plant")
        self._workbook.close()
        return self._content.getvalue()

    def add_sheet(
        self, title: str, lines: Sequence[SheetRow], layout: SheetLayout, prompts: Mapping[str, Prompt] | None = None
    ) -> None:
        """Adds a sheet. If its first row is a heading, that gets filter buttons. `prompts` are by heading."""
        columns = max(len(line.values) for line in lines)
        for count, most, things in ((len(lines), SHEET_ROWS, "rows"), (columns, SHEET_COLUMNS, "columns")):
            if count > most:
                raise InputError(f"a sheet holds {most:,} {things}, and '{title}' needs {count:,}; write .csv")
        sheet, widths = self._workbook.add_worksheet(self._free_title(title)), _widths(lines, layout)
        end_of_day = layout.date_format.partition("hh")[0] + '"24:00"'
        number_formats = {str: "@", datetime: layout.date_format, date: end_of_day, Share: "0%"}
        for index, width in enumerate(widths):
            sheet.set_column(index, index, LETTER_WIDTH * width + MARGIN)
        sheet.hide_gridlines(2)
        sheet.freeze_panes(layout.frozen, 0)
        if lines[0].look == "heading":
            sheet.autofilter(0, 0, len(lines) - 1, len(widths) - 1)
        for heading, (text, choices) in (prompts or {}).items():
            rule = {"validate": "list", "source": [*choices], "show_error": False} if choices else {"validate": "any"}
            column = lines[0].values.index(heading)
            sheet.data_validation(1, column, len(lines), column, rule | {"input_title": heading, "input_message": text})
        _set_up_printing(sheet, lines, layout.frozen, upright=sum(widths) + MARGIN * len(widths) <= WIDEST_UPRIGHT)
        numeric = {i for line in lines for i, value in enumerate(line.values) if type(value) in (int, float)}
        for row, line in enumerate(lines):
            sheet.set_row(row, min(layout.padding + LINE_POINTS * _height(line, widths), TALLEST_ROW))
            for column, value in enumerate(line.values):
                shown_as = number_formats.get(type(value), "General")
                style = self._format(line.look, shown_as, column in numeric and line.look not in UNBOUNDED)
                if not isinstance(value, str):
                    sheet.write(row, column, value, style)
                elif sheet.write_string(row, column, printable(value), style):  # XlsxWriter only returns a code
                    self._cut.append(f"{sheet.name}!{column_letter(column)}{row + 1}")

    def _new_format(self, look: str, number_format: str, to_the_right: bool) -> Any:
        own = {"num_format": number_format, "align": "right" if to_the_right else "left", "indent": 1}
        return self._workbook.add_format(LOOKS[look] | own)

    def _free_title(self, name: str) -> str:
        stem = re.sub(r"[\\/?*:\[\]'\U00010000-\U0010ffff]", " ", printable(name)).strip() or "Sheet"
        title, count = stem[:LONGEST_TITLE].rstrip(), 1
        while title.casefold() in self._titles:
            count += 1
            title = f"{stem[: LONGEST_TITLE - len(str(count)) - 3]} ({count})"
        self._titles.add(title.casefold())
        return title


def _widths(lines: Sequence[SheetRow], layout: SheetLayout) -> list[int]:
    """The columns' widths in characters. On a sheet that would print too small, the widest texts wrap."""
    columns: dict[int, set[Value]] = defaultdict(set)
    for line in lines:
        for index, value in enumerate(() if line.look in UNBOUNDED else line.values):
            columns[index].add(value)
    button = FILTER_BUTTON * (lines[0].look == "heading")
    widths, least = [], []
    for index, values in columns.items():
        texts = [printable(value) for value in values if isinstance(value, str)]
        fixed = max(_fixed_width(value, layout) for value in values)
        words = [_text_width(word) for text in texts for word in ([text] if len(text) <= UNBROKEN else text.split())]
        heading = len(str(lines[0].values[index]).split(" (")[0]) + button if button else 0
        least.append(min(max(1, fixed, heading, *words), WIDEST_COLUMN))
        widths.append(min(max(least[-1], 0, *map(_text_width, texts)), WIDEST_COLUMN))
    while sum(widths) + MARGIN * len(widths) > layout.widest and widths != least:
        widths[max((i for i in columns if widths[i] > least[i]), key=lambda i: widths[i] - least[i])] -= 1
    return widths


def _fixed_width(value: Value, layout: SheetLayout) -> int:
    """The width of a date or a number, which cannot wrap; 0 for text."""
    if isinstance(value, date):
        return len(layout.date_format) + layout.date_format.count(" d ")
    return len(f"{value:.12g}") if isinstance(value, int | float) else 0


def _height(line: SheetRow, widths: list[int]) -> float:
    """The row's height, in lines of text."""
    if line.look in UNBOUNDED:
        return 1.7 if line.look == "title" else 1
    texts = ((text, width) for text, width in zip(line.values, widths, strict=False) if isinstance(text, str))
    broken = (
        wrap(text, width * len(text) // _text_width(text) or 1) for text, width in texts if _text_width(text) > width
    )
    return max([1, *map(len, broken)])


@lru_cache(maxsize=2**14)
def _text_width(text: str) -> int:
    """The text's width in ordinary characters. Capitals, which ERP systems are fond of, and Chinese take more."""
    return round(
        sum(2 if east_asian_width(letter) in ("W", "F") else 1.3 if letter.isupper() else 1 for letter in text)
    )


def _set_up_printing(sheet: Any, lines: Sequence[SheetRow], heading_rows: int, upright: bool) -> None:
    (sheet.set_portrait if upright else sheet.set_landscape)()
    sheet.fit_to_pages(1, 0)  # as many pages as it takes, each with all the columns
    sheet.repeat_rows(0, heading_rows - 1)
    sheet.set_h_pagebreaks([row for row, line in enumerate(lines) if line.new_page])
    sheet.set_margins(left=0.5, right=0.5, top=0.5)
    sheet.set_footer("&L&8&A&R&8Page &P")
