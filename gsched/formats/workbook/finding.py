"""Finds the columns of a set's smaller tables by their headings, and its settings by their labels."""

from collections.abc import Callable, Collection
from datetime import date
from typing import Any

from gsched.core.dates import unit_named
from gsched.core.errors import InputError, suggestion
from gsched.formats.decoding.dates import to_date
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import means, mentions, unit_of_word
from gsched.formats.tables.cells import Faults
from gsched.formats.tables.fields import begin_date
from gsched.formats.tables.headed_table import HeadedTable, TableRecord
from gsched.formats.tables.named_tables import NamedTable
from gsched.formats.tables.roles.columns import BY_HEADING, EXTRA, IGNORED, Roles
from gsched.formats.tables.roles.header import find_header
from gsched.formats.tables.roles.headings import by_flags
from gsched.formats.tables.roles.progress import says_made
from gsched.formats.workbook.layout import SETTINGS, title_meaning
from gsched.problems.shop.model.fields import Kind, TableSpec
from gsched.problems.shop.model.tables import PROGRESS, SETUPS, WORKERS

# Headings that are clear enough on a sheet whose name says what its rows are.
_OTHER_MEANINGS = {
    "machine": ("station", "name"),
    "resource": ("name",),
    "job": ("task",),
    "operation": ("sequence",),
    "duration": ("setup",),
    "from": ("start", "date"),
    "to": ("end",),
}
VALUE = 1  # the column


def meanings_of(role: str, spec: TableSpec | None = None) -> tuple[str, ...]:
    return role, *(("name",) if role == "worker" and spec is WORKERS else _OTHER_MEANINGS.get(role, ()))


def header_of(table: NamedTable, spec: TableSpec) -> int | None:
    """The row that has the needed headings. A flag, or a longer heading, may stand for one."""
    needed = [meanings_of(field.role, spec) for field in spec.fields if field.required]
    header = find_header(table.grid, needed)
    return table.header if header is None and all(table.with_meaning(*each) for each in needed) else header


def open_roles(table: NamedTable, header: int, allowed: Collection[str]) -> Roles:
    """With only the roles that flags give."""
    roles = Roles(table.flagged_source(allowed), table.grid, header)
    by_flags(roles)
    for column in (column for column in roles.columns if column.role not in (None, IGNORED, *allowed)):
        cause = f"a table of {table.role} has no role '{column.role}'; choose from {', '.join(allowed)}"
        raise InputError(cause, table.grid.place(table.source, table.grid.rows[header]))
    return roles


def roles_of(table: NamedTable, spec: TableSpec) -> Roles:
    is_placed = spec is SETUPS and table.with_meaning("from", "to")  # then its times are asked for
    if (header := header_of(table, spec)) is None and not is_placed:
        needed = ", ".join(f"'{field.heading}'" for field in spec.fields if field.required)
        cause = f"this {'sheet' if table.grid.sheet else 'table'} needs the headings {needed}; add them"
        raise InputError(cause, table.grid.place(table.source, table.grid.rows[0]))
    roles = open_roles(table, table.header if header is None else header, [field.role for field in spec.fields])
    # Workers come first, since their heading may mean a machine too.
    for field in sorted(spec.fields, key=lambda field: field.kind is not Kind.WORKER):
        if not roles.assign_by_heading(field.role):
            for column in roles.worded(*meanings_of(field.role, spec))[:1]:
                roles.assign(column, field.role, BY_HEADING)
    if means(table.title, "absences_sheet") and table.role == "closed" and not roles.one("worker"):
        named = [*roles.all("machine"), *(column for column in roles.unassigned if column.is_text)]
        if not named:
            raise InputError("this table does not say who is away; add a column 'worker'", table.where)
        roles.assign(named[0], "worker", "it is the first column of names")
    for column in (column for column in roles.unassigned if spec.title == PROGRESS.title and says_made(column.heading)):
        roles.assign(column, EXTRA if roles.one("made") else "made", BY_HEADING)
    if is_placed and not roles.one("duration"):
        numeric = [column for column in roles.unassigned if column.is_numeric]
        numeric.sort(key=lambda column: not mentions(column.heading, "duration", "setup"))
        if len(numeric) == 1:
            roles.assign(numeric[0], "duration", "it is the only column of times")
        else:
            roles.guess_first(
                "duration", numeric or roles.columns, f"no heading of {table} says which column holds the times"
            )
    roles.finish()
    return roles


def mention_extras(roles: Roles) -> None:
    roles.table.ignore([c.index for c in roles.all(EXTRA) if c.values and not mentions(c.heading, "remark")])


class SettingsSheet:
    """Reads the settings: each is a label with its value beside it."""

    def __init__(self, source: Source, tables: list[NamedTable], faults: Faults) -> None:
        self.source, self.records = source, dict[str, TableRecord]()
        for named in tables:
            table = HeadedTable(named.source, named.grid, None)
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
