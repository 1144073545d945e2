"""The tables of a set, be they sheets or files, each with a first look at its columns and the flags meant for it."""

from collections import Counter
from collections.abc import Collection, Sequence
from contextlib import suppress
from copy import copy
from dataclasses import replace
from functools import cached_property
from itertools import chain

from gsched.core.errors import InputError, suggestion
from gsched.core.system.notices import held_notices
from gsched.formats.decoding.source import ReadLog, Source
from gsched.formats.decoding.vocabulary import heading_key, says
from gsched.formats.tables.cells import Grid, read_grid, sheet_grid
from gsched.formats.tables.headed_table import HEADER_WITHIN
from gsched.formats.tables.names import machine_list, plain_label, spelling_key
from gsched.formats.tables.roles.columns import BY_FLAG, IGNORED, ColumnTest, Roles, TableColumn, is_number_cell
from gsched.formats.tables.route_cells import with_routes_unfolded

# Headings that show which row is a header.
_TELLING = (
    "job",
    "task",
    "thing",
    "product",
    "machine",
    "operation",
    "duration",
    "due",
    "quantity",
    "after",
    "from",
    "to",
    "worker",
    "skills",
)


class NamedTable:
    def __init__(self, title: str, file: Source, grid: Grid) -> None:
        self.title, self.source, self.grid = title, copy(file), grid
        self.source.title = title
        self.role, self.evidence = "", ""
        self.flags: list[tuple[str, str]] = []  # pairs of role and heading, which may be meant for another table
        self.own_flags: list[tuple[str, str]] = []  # those that name this table

    def __str__(self) -> str:
        return f"the sheet '{self.title}'" if self.grid.sheet else self.source.path.name

    @property
    def where(self) -> str:
        return f"{self.source.where}, sheet '{self.grid.sheet.name}'" if self.grid.sheet else self.source.where

    def is_called(self, name: str) -> bool:
        names = self.title, self.source.path.name, self.source.where
        return name.casefold() in map(
            str.casefold, names[: 1 if self.grid.sheet and self.title == self.grid.sheet.name else 3]
        )

    @cached_property
    def header(self) -> int:
        """The row with the most known headings, or else the first with several words and no number."""
        named = {heading_key(heading) for _, heading in self.source.hints.column or ()}

        def score(index: int) -> tuple[int, bool, int]:
            texts = [cell for cell in self.grid.rows[index].filled if not is_number_cell(cell)]
            known = sum(heading_key(text) in named or says(text, *_TELLING) for text in dict.fromkeys(texts[:50]))
            return min(known, 3) * (len(texts) > 1), len(texts) == len(self.grid.rows[index].filled) > 1, -index

        return max(range(min(HEADER_WITHIN, len(self.grid.rows))), key=score)

    @cached_property
    def columns(self) -> list[TableColumn]:
        """They have roles only from flags. A table that cannot be read has none, and is refused only if it is used."""
        source = copy(self.source)
        source.log = ReadLog()
        with held_notices(), suppress(InputError):
            roles = Roles(source, self.grid, self.header)
            for role, name in (*self.flags, *self.own_flags):
                for column in (column for column in roles.columns if _is_named(column, name)):
                    roles.assign(column, role, BY_FLAG)
            return [column for column in roles.columns if column.role != IGNORED]
        return []

    def with_meaning(self, *meanings: str, fits: ColumnTest = bool) -> list[TableColumn]:
        """The columns that a flag or else a heading gives one of the meanings, in the order of those."""
        flagged = [column for column in self.columns if column.role in meanings]
        free = [column for column in self.columns if not column.role]
        headed = (column for meaning in meanings for column in free if says(column.heading, meaning) and fits(column))
        return list(dict.fromkeys([*flagged, *headed]))

    def has_heading(self, name: str) -> bool:
        return any(_is_heading(cell, name) for cell in self.grid.rows[self.header].filled)

    def flagged_source(self, roles: Collection[str]) -> Source:
        """Its source, with the flags that name it, and those others whose roles it can have."""
        fitting = [flag for flag in self.flags if flag[0] in (*roles, IGNORED)]
        pairs, source = [*self.own_flags, *fitting], copy(self.source)
        source.hints = replace(
            source.hints,
            column=[pair for pair in pairs if pair[0] != IGNORED] or None,
            ignore=[name for role, name in pairs if role == IGNORED] or None,
        )
        return source

    def replace_grid(self, grid: Grid) -> None:
        self.grid = grid
        vars(self).pop("columns", None)


def _is_heading(cell: str, name: str) -> bool:
    return cell == name or heading_key(cell) == heading_key(name) != ""


def _is_named(column: TableColumn, name: str) -> bool:
    return name == str(column.index + 1) or _is_heading(column.heading, name)


def keys_of(column: TableColumn) -> set[str]:
    """Its values, as far as they must agree to be the same in two tables."""
    return {plain_label(spelling_key(value)) for value in column.values}


def listed_keys_of(column: TableColumn) -> set[str]:
    """And those of the names that its cells list."""
    return keys_of(column) | {
        plain_label(spelling_key(name)) for value in column.values for name in machine_list(value)
    }


def tables_of(source: Source) -> list[NamedTable]:
    """A file of one table lends it its name."""
    tables = []
    for file in source.files or [source]:
        if not file.is_workbook:
            tables.append(NamedTable(file.name, file, with_routes_unfolded(read_grid(file))))
            continue
        sheets = [sheet for sheet in file.workbook.sheets if sheet.rows]
        for sheet in sheets:
            title = file.name if source.files and len(sheets) == 1 else sheet.name
            tables.append(NamedTable(title, file, with_routes_unfolded(sheet_grid(sheet))))
    for table in tables:
        if sum(other.title.casefold() == table.title.casefold() for other in tables) > 1:
            table.title = table.source.title = f"{table.source.path.name} {table.title}".removesuffix(
                f" {table.source.name}"
            )
    headings = Counter(key for table in tables for key in set(map(heading_key, table.grid.rows[table.header].filled)))
    rows = [row.cells for table in tables for row in table.grid.rows] if source.files else []
    for table in tables:
        table.source.is_ambiguous = lambda heading: heading.isdigit() or headings[heading_key(heading)] > 1
        table.source.other_rows = rows
    return tables


def hand_out_flags(source: Source, tables: Sequence[NamedTable]) -> list[tuple[str, str]]:
    """Gives each table the flags that name it or one of its headings. Returns the rest, such as bare numbers."""
    numbered = []
    for role, name in (*source.hint("column", ()), *((IGNORED, name) for name in source.hint("ignore", ()))):
        splits = ((name[:at], name[at + 1 :]) for at, letter in enumerate(name) if letter == ".")
        own = [(table, heading) for title, heading in splits for table in tables if table.is_called(title)]
        holders = [table for table in tables if table.has_heading(name)]
        if own and not any(name in table.grid.rows[table.header].cells for table in holders):
            own[-1][0].own_flags.append((role, own[-1][1]))
        elif name.isdigit() or not holders:
            numbered.append((role, name))
        else:
            for table in holders:
                table.flags.append((role, name))
    return numbered


def require_columns(source: Source, tables: Sequence[NamedTable], flags: list[tuple[str, str]]) -> None:
    for name in (name for _, name in flags if not name.isdigit()):
        headings = dict.fromkeys(chain.from_iterable(table.grid.rows[table.header].filled for table in tables))
        raise InputError(f"there is no column '{name}'; {suggestion(name, headings)}", source.where)
