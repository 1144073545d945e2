"""Finds a workbook's sheets by their names, their columns by their headings, and its settings by their labels."""

from collections.abc import Callable
from datetime import date
from typing import Any

from gsched.core.dates import unit_named
from gsched.core.errors import InputError, suggestion
from gsched.formats.decoding.dates import to_date
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import means, synonyms, unit_of_word, words
from gsched.formats.decoding.xlsx import Sheet
from gsched.formats.tables.cells import Faults, Grid, sheet_grid
from gsched.formats.tables.fields import begin_date
from gsched.formats.tables.headed_table import HeadedTable, TableRecord
from gsched.formats.tables.roles.columns import BY_HEADING, Roles
from gsched.formats.tables.roles.header import find_header
from gsched.formats.workbook.layout import SETTINGS, title_meaning
from gsched.problems.shop.model.fields import TableSpec
from gsched.problems.shop.model.tables import SETUPS

# Headings that are clear enough on a sheet whose name says what its rows are.
_OTHER_MEANINGS = {
    "job": ("task", "thing"),
    "machine": ("station", "name"),
    "resource": ("name",),
    "duration": ("setup",),
    "from": ("start", "date"),
    "to": ("end",),
}
VALUE = 1  # the column


def sheets_of(source: Source, spec: TableSpec) -> list[Sheet]:
    """Finds a table's sheets by name. Set-ups may fill several, such as 'Setups Mill' and 'Setup matrix'."""

    def fits(title: str) -> bool:
        first, meaning = ("".join(words(title)[:count]) for count in (1, 2)), title_meaning(spec)
        return means(title, meaning) or (spec is SETUPS and any(word in synonyms(meaning) for word in first))

    return [sheet for sheet in source.workbook.sheets if fits(sheet.name) and sheet.rows]


def header_of(grid: Grid, spec: TableSpec) -> int | None:
    needed = [(field.role, *_OTHER_MEANINGS.get(field.role, ())) for field in spec.fields if field.required]
    return find_header(grid, needed)


def roles_of(source: Source, sheet: Sheet, spec: TableSpec) -> Roles:
    grid = sheet_grid(sheet)
    if (header := header_of(grid, spec)) is None:
        needed = ", ".join(f"'{field.heading}'" for field in spec.fields if field.required)
        raise InputError(f"this sheet needs the headings {needed}; add them", grid.place(source, grid.rows[0]))
    roles = Roles(source, grid, header)
    for field in spec.fields:
        if not roles.assign_by_heading(field.role):
            for column in roles.headed(*_OTHER_MEANINGS.get(field.role, ()))[:1]:
                roles.assign(column, field.role, BY_HEADING)
    roles.finish()
    return roles


class SettingsSheet:
    """Reads the settings: each is a label with its value beside it."""

    def __init__(self, source: Source, faults: Faults) -> None:
        self.source, self.records = source, dict[str, TableRecord]()
        self.sheets = sheets_of(source, SETTINGS)[:1]
        for sheet in self.sheets:
            table = HeadedTable(source, sheet_grid(sheet), None)
            table.faults, table.headings = faults, [*table.headings, ""]
            for record in table.records():
                self._add(record, record.row.cell(0))
        self.unit: str | None = self.value("unit", lambda text: unit_of_word(text) or unit_named(text))

    def _add(self, record: TableRecord, label: str) -> None:
        if not record.row.cell(VALUE) or means(label, title_meaning(SETTINGS)):
            return  # left blank, or the heading
        if not (field := next((each for each in SETTINGS.fields if means(label, each.role)), None)):
            known = [each.heading for each in SETTINGS.fields]
            record.report(0, f"unknown setting '{label}'; {suggestion(label, known)}")
        elif self.records.setdefault(field.heading, record) is not record:
            record.report(0, f"'{label}' is set twice; remove one")

    def value(self, name: str, parse: Callable[[str], Any]) -> Any:
        return self.records[name].parsed(VALUE, parse, None) if name in self.records else None

    def start(self, operations: HeadedTable) -> date | None:
        """Returns the start. After a fault it returns some date, so that the other dates are still checked."""
        if self.source.hints.begin or "start" not in self.records:
            return begin_date(operations)
        if operations.unit is None and "unit" not in self.records:
            self.records["start"].report(VALUE, "a start needs the setting 'unit'; add seconds, minutes, hours or days")
        return self.value("start", lambda text: to_date(text, operations.day_order)) or date.min
