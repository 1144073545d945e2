"""The keys that the tables of a set share: which columns join them, and looking one table's columns up from another."""

import re
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

from gsched.formats.decoding.dates import looks_like_date
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import heading_key, mentions, says
from gsched.formats.tables.cells import Grid, Row
from gsched.formats.tables.named_tables import NamedTable, keys_of
from gsched.formats.tables.names import plain_label, spelling_key
from gsched.formats.tables.roles.columns import TableColumn

OWNERS = ("job", "product")
NOT_OWNERS = (
    "machine",
    "station",
    "operation",
    "sequence",
    "duration",
    "quantity",
    "due",
    "release",
    "setup",
    "family",
)
ORDER_CODES = (
    "so",
    "mo",
    "po",
    "documentnumber",
)  # elsewhere than at the head of a table of orders, these say too little
SHORT_NUMBER = 3  # digits; such numbers turn up in any two columns, so that sharing them says nothing


class Join(NamedTuple):
    table: NamedTable
    column: TableColumn
    other: NamedTable
    other_column: TableColumn

    def __str__(self) -> str:
        return f"{self.table.title}.{self.column.heading} = {self.other.title}.{self.other_column.heading}"


def shared(column: TableColumn, other: TableColumn) -> float:
    """The share of the fewer values that the other column has too."""
    own, others = keys_of(column), keys_of(other)
    return len(own & others) / (min(len(own), len(others)) or 1)


def holds_names(column: TableColumn) -> bool:
    return column.is_text or (column.is_whole and min(map(len, column.values)) >= SHORT_NUMBER)


def is_key(column: TableColumn) -> bool:
    return column.is_full and not column.repeats


def order_key(table: NamedTable) -> TableColumn | None:
    """The column that names a table's orders, if it has one besides their products."""
    named = table.with_meaning("job", "task", fits=lambda column: column.values)
    others = table.with_meaning(
        "identifier", "name", fits=lambda column: is_key(column) and not says(column.heading, "product")
    )
    others += [column for column in table.columns[:1] if is_key(column) and heading_key(column.heading) in ORDER_CODES]
    return next(iter([*sorted(named, key=lambda column: (not column.role, not is_key(column))), *others]), None)


def owner_join(work: NamedTable, table: NamedTable) -> Join | None:
    """The column of a table of operations whose values are the other table's orders, or else their products."""
    key, ranked = order_key(table), []
    flagged, has_owner = (
        [column for column in work.columns if column.role in OWNERS],
        work.with_meaning("job", "product"),
    )
    namesakes = [] if has_owner else _namesakes(work, table)
    pairs = product(flagged or filter(_may_own, work.columns), filter(_may_own, table.columns))
    for owner, column in dict.fromkeys([*pairs, *namesakes]):
        is_alike = (owner, column) in namesakes or _are_alike(owner, column, column is key)
        share = shared(owner, column)
        is_telling = min(len(owner.values), len(column.values)) > 1 or owner.heading == column.heading
        is_telling = is_telling or any(says(each.heading, "product") for each in (owner, column))
        is_numbered = column is key and owner.repeats and says(owner.heading, "identifier")
        may_match = share > 0.5 and (is_numbered or (is_telling and holds_names(owner) and holds_names(column)))
        if (is_alike and share) or (may_match and (owner in has_owner or not has_owner) and _parts_routes(work, owner)):
            rank = (
                column is key and share > 0.5,
                bool(owner.role) + bool(column.role),
                share,
                is_alike,
                _is_named_after(owner, column, table),
                len(owner.values),
            )
            ranked.append((rank, Join(work, owner, table, column)))
    return max(ranked, key=lambda each: each[0])[1] if ranked else None


def _namesakes(work: NamedTable, table: NamedTable) -> list[tuple[TableColumn, TableColumn]]:
    """Columns with one heading in both tables, such as 'style_id', whose values may each have a route."""
    headed = {heading_key(column.heading): column for column in table.columns if not column.role}
    return [
        (owner, headed[key])
        for owner in work.columns
        if (key := heading_key(owner.heading)) in headed and not owner.role and mentions(owner.heading, "identifier")
        if owner.repeats and not says(owner.heading, *NOT_OWNERS) and _parts_routes(work, owner)
    ]


def _is_named_after(owner: TableColumn, column: TableColumn, table: NamedTable) -> bool:
    """As 'job_id' is after the table 'jobs', or after a column of its own name."""
    own = heading_key(owner.heading)
    return own == heading_key(column.heading) or own.startswith(heading_key(table.title).removesuffix("s"))


def _may_own(column: TableColumn) -> bool:
    """Two tables may well share customers, dates or states, and nothing follows from that."""
    if column.role or says(column.heading, *OWNERS, "task", "thing", "identifier"):
        return column.role in (None, *OWNERS)
    is_dated = any(map(looks_like_date, column.cells[:3]))
    return not (is_dated or column.is_known_extra or says(column.heading, *NOT_OWNERS, "remark"))


def _are_alike(owner: TableColumn, column: TableColumn, is_order_key: bool) -> bool:
    """Whether both headings name orders, or both products. A number that tells operations apart names neither."""
    meanings = ("job", "task") if is_order_key else ("product", "thing")
    of_owner, of_column = (each.role in meanings or says(each.heading, *meanings) for each in (owner, column))
    is_same = heading_key(owner.heading) == heading_key(column.heading) and (owner.repeats or holds_names(owner))
    return (of_owner and (of_column or is_order_key)) or (is_same and is_order_key)


def _parts_routes(work: NamedTable, owner: TableColumn) -> bool:
    """Whether no step comes twice on one machine, if that column says whose step it is."""
    steps, machines = work.with_meaning("sequence", "operation")[:1], work.with_meaning("machine")[:1]
    rows = list(zip(*(column.cells for column in (owner, *steps, *machines)), strict=True))
    return not steps or not owner.is_full or len(set(rows)) == len(rows)


def key_join(table: NamedTable, other: NamedTable, column: TableColumn, *meanings: str) -> Join | None:
    """The table's column that has most of the values of another table's. Small numbers need a heading to match."""

    def rank(own: TableColumn) -> tuple[float, bool]:
        is_headed = (
            own.role in meanings
            or says(own.heading, *meanings)
            or heading_key(own.heading) == heading_key(column.heading)
        )
        may_join = is_headed or (not own.role and (holds_names(own) or says(own.heading, "identifier")))
        return len(keys_of(own) & keys_of(column)) * may_join, is_headed

    best = max(table.columns, key=rank, default=None)
    return (
        Join(other, column, table, best)
        if best and rank(best)[0] and (rank(best)[1] or shared(best, column) > 0.5)
        else None
    )


class JoinedGrid(Grid):
    """A grid with another table's columns behind its own. A fault in those names the other table's cell."""

    width: int
    other: NamedTable
    origins: dict[int, Row]  # by line
    indexes: list[int]

    def place(self, source: Source, row: Row, index: int | None = None) -> str:
        if index is None or index < self.width or row.line not in self.origins:
            return super().place(source, row, index)
        return self.other.grid.place(self.other.source, self.origins[row.line], self.indexes[index - self.width])


def look_up(joins: Sequence[Join]) -> None:
    """Gives each row of a table the other columns of the row with its key in another."""
    table, other = joins[0].table, joins[0].other

    def key(row: Row, columns: list[TableColumn]) -> tuple[str, ...]:
        return tuple(plain_label(spelling_key(row.cell(column.index))) for column in columns)

    own, foreign = [join.column for join in joins], [join.other_column for join in joins]
    by_key = {key(row, foreign): row for row in other.grid.rows[other.header + 1 :]}
    indexes = [c.index for c in other.columns if c not in foreign and c.heading and not table.has_heading(c.heading)]
    header, width = table.grid.rows[table.header], max(len(row.cells) for row in table.grid.rows)
    origins = {
        row.line: by_key[found] for row in table.grid.rows[table.header + 1 :] if (found := key(row, own)) in by_key
    }
    origins[header.line] = other.grid.rows[other.header]
    rows = [
        Row(row.line, [*map(row.cell, range(width)), *map(origins[row.line].cell, indexes)])
        if row.line in origins
        else row
        for row in table.grid.rows
    ]
    grid = JoinedGrid(rows, *table.grid[1:])
    grid.width, grid.other, grid.origins, grid.indexes = width, other, origins, indexes
    table.flags += [flag for flag in (*other.flags, *other.own_flags) if flag not in table.flags]
    table.replace_grid(grid)


def detail_joins(work: NamedTable, table: NamedTable) -> list[Join]:
    """The key of a table that has a row for each operation and says what the table of times lacks, such as its job."""
    alike = {heading_key(column.heading): column for column in work.columns if column.heading and column.is_full}
    pairs = [(alike[key], own) for own in table.columns if (key := heading_key(own.heading)) in alike and own.is_full]
    meanings = ("operation", "task", *["job"] * (not work.with_meaning("duration", "operation", "task")))
    is_named = not work.with_meaning(*meanings, "job") and says(work.title, "operation")  # then 'name' names them
    steps = [column for column in work.with_meaning(*meanings, *["name"] * is_named) if column.is_full]
    if not any(column in steps for column, _ in pairs):
        ids = table.with_meaning("identifier", "operation", "task", fits=is_key)
        pairs = [(step, own) for step in steps for own in ids if _are_ids_of(step, own, table)][:1]
    rows = list(zip(*(own.cells for _, own in pairs), strict=True))
    keys = [own for _, own in pairs]
    lacking = [m for m in ("job", "product", "sequence", "machine", "setup", "duration") if not work.with_meaning(m)]
    adds = any(column not in keys for column in table.with_meaning(*lacking))
    is_covered = all(keys_of(column) <= keys_of(own) for column, own in pairs)
    return (
        [Join(work, a, table, b) for a, b in pairs]
        if pairs and adds and is_covered and len(set(rows)) == len(rows)
        else []
    )


def _are_ids_of(step: TableColumn, key: TableColumn, table: NamedTable) -> bool:
    """Steps 1, 2 and 3 are among the numbers of any list of orders, so small numbers need more to go by."""
    if holds_names(step) or says(key.heading, "operation", "task"):
        return keys_of(step) <= keys_of(key)
    return keys_of(step) == keys_of(key) and not table.with_meaning("due", "quantity")


def assign_resources(work: NamedTable, table: NamedTable) -> list[Join]:
    """Gives a project's tasks a column of resources, from a table with a row for each task and resource."""
    tasks, names = (
        table.with_meaning("task", fits=lambda column: column.values),
        table.with_meaning("resource", "machine"),
    )
    if (
        not (tasks and names)
        or work.with_meaning("machine", "station", "resource_names")
        or not work.with_meaning("duration")
    ):
        return []
    found = key_join(work, table, tasks[0], "task", "name", "identifier")
    if not found or found.other_column.repeats or not keys_of(tasks[0]) <= keys_of(found.other_column):
        return []
    units, listed = table.with_meaning("count", fits=lambda column: column.is_full), dict[str, list[str]]()
    for index, (task, name) in enumerate(zip(tasks[0].cells, names[0].cells, strict=True)):
        share = units[0].cells[index] if units else "1"
        share = f"{float(share) * 100:g}%" if re.fullmatch(r"\d+(\.\d+)?", share) else share
        listed.setdefault(spelling_key(task), []).append(f"{name}[{share}]")
    width, rows = max(len(row.cells) for row in work.grid.rows), []
    for index, row in enumerate(work.grid.rows):
        own = ";".join(listed.get(spelling_key(row.cell(found.other_column.index)), ()))
        rows.append(Row(row.line, [*map(row.cell, range(width)), "Resource Names" if index == work.header else own]))
    work.replace_grid(work.grid._replace(rows=rows))
    return [Join(work, found.other_column, table, tasks[0])]
