"""Finds a workbook's parts by the names of its sheets, and their columns by their headings."""

from collections.abc import Container

from gsched.core.errors import InputError
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import means, synonyms, words
from gsched.formats.decoding.xlsx import Sheet
from gsched.formats.tables.cells import Grid, sheet_grid
from gsched.formats.tables.headed import HEADER_WITHIN, HeadedTable, Record
from gsched.formats.tables.roles.columns import BY_HEADING, Roles
from gsched.formats.tables.roles.headings import headed, take
from gsched.formats.workbook.layout import SHEETS, title_meaning
from gsched.problems.shop.model.fields import TableSpec
from gsched.problems.shop.model.tables import SETUPS

# Headings that are clear enough on a sheet whose name says what its rows are.
_ALSO = {
    "job": ("task", "thing"),
    "machine": ("station", "name"),
    "resource": ("name",),
    "duration": ("setup",),
    "from": ("start", "date"),
    "to": ("end",),
}


def sheets_of(source: Source, part: TableSpec) -> list[Sheet]:
    """Set-ups may fill several sheets, such as 'Setups Mill' and 'Setup matrix'."""

    def fits(title: str) -> bool:
        first, meaning = ("".join(words(title)[:count]) for count in (1, 2)), title_meaning(part)
        return means(title, meaning) or (part is SETUPS and any(word in synonyms(meaning) for word in first))

    return [sheet for sheet in source.workbook.sheets if fits(sheet.name) and sheet.rows]


def parts_in(source: Source) -> list[TableSpec]:
    return [part for part in SHEETS if sheets_of(source, part)]


def header_of(grid: Grid, part: TableSpec) -> int | None:
    needed = [field for field in part.fields if field.required]
    for index, row in enumerate(grid.rows[:HEADER_WITHIN]):
        if all(any(means(cell, field.role, *_ALSO.get(field.role, ())) for cell in row.filled) for field in needed):
            return index
    return None


def roles_of(source: Source, sheet: Sheet, part: TableSpec) -> Roles:
    grid = sheet_grid(sheet)
    if (header := header_of(grid, part)) is None:
        needed = ", ".join(f"'{field.heading}'" for field in part.fields if field.required)
        raise InputError(f"this sheet needs the headings {needed}; add them", grid.place(source, grid.rows[0]))
    roles = Roles(HeadedTable(source, grid, header, {}))
    for field in part.fields:
        if not take(roles, field.role):
            for column in headed(roles, *_ALSO.get(field.role, ()))[:1]:
                roles.give(column, field.role, BY_HEADING)
    roles.settle()
    return roles


def named(record: Record, column: str, known: Container[str | None]) -> str | None:
    """None where a blank, or a word such as 'all', stands for any."""
    text = record.text(column)
    return text if text in known or text.casefold() not in ("", "*", "-", "all", "any") else None
