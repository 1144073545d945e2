"""The workbook's settings: each is a name, with its value beside it."""

from collections.abc import Callable
from datetime import date
from typing import Any

from gsched.core.dates import unit_named
from gsched.core.errors import suggestion
from gsched.formats.decoding import vocabulary
from gsched.formats.decoding.dates import to_date
from gsched.formats.decoding.source import Source
from gsched.formats.tables.cells import Faults, sheet_grid
from gsched.formats.tables.headed import HeadedTable, Record
from gsched.formats.tables.plant_columns import begin_date
from gsched.formats.workbook.finding import sheets_of
from gsched.formats.workbook.layout import SETTINGS, title_meaning

VALUE = 1  # the column


class Settings:
    def __init__(self, source: Source, faults: Faults) -> None:
        self.source, self.records = source, dict[str, Record]()
        self.sheets = sheets_of(source, SETTINGS)[:1]
        for sheet in self.sheets:
            table = HeadedTable(source, sheet_grid(sheet), None, {})
            table.faults, table.headings = faults, [*table.headings, ""]
            for record in table.records():
                self._add(record, record.row.cell(0))
        self.unit: str | None = self.value("unit", lambda text: vocabulary.unit_named(text) or unit_named(text))

    def _add(self, record: Record, label: str) -> None:
        if not record.row.cell(VALUE) or vocabulary.means(label, title_meaning(SETTINGS)):
            return  # left blank, or the heading
        if not (field := next((each for each in SETTINGS.fields if vocabulary.means(label, each.role)), None)):
            known = [each.heading for each in SETTINGS.fields]
            record.report(0, f"unknown setting '{label}'; {suggestion(label, known)}")
        elif self.records.setdefault(field.heading, record) is not record:
            record.report(0, f"'{label}' is set twice; remove one")

    def value(self, name: str, parse: Callable[[str], Any]) -> Any:
        return self.records[name].parsed(VALUE, parse, None) if name in self.records else None

    def start(self, operations: HeadedTable) -> date | None:
        """After a fault a stand-in, so that the other dates are still checked."""
        if self.source.hints.begin or "start" not in self.records:
            return begin_date(operations)
        if operations.unit is None and "unit" not in self.records:
            self.records["start"].report(VALUE, "a start needs the setting 'unit'; add seconds, minutes, hours or days")
        return self.value("start", lambda text: to_date(text, operations.day_order)) or date.min
