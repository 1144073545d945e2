"""Roles that the user states, and roles that a heading states and the cells bear out."""

from collections.abc import Container, Iterable
from functools import partial

from gsched.core.errors import InputError, suggestion
from gsched.formats.decoding.dates import looks_like_date
from gsched.formats.decoding.hints import YES_OR_NO
from gsched.formats.decoding.vocabulary import (
    bracketed,
    heading_key,
    is_numbered_machine,
    means,
    mentions,
    other_words,
    unit_in,
    words,
)
from gsched.formats.tables.roles.columns import BY_FLAG, BY_HEADING, EXTRA, IGNORED, Answer, Roles, TableColumn
from gsched.problems.shop.model.fields import TIME_KINDS, Kind
from gsched.problems.shop.model.measures import MEASURES
from gsched.problems.shop.model.tables import OPERATIONS, ORDERS_OWN

SEVERAL = ("job", "machine", "duration", "times", "after", "before", "unit")  # roles that more than one column may have


def columns_called(roles: Roles, name: str, number_first: bool = False) -> list[TableColumn]:
    headed, sheet = [column for column in roles.columns if column.heading], roles.table.grid.sheet
    if name not in roles.table.headings:
        name = name.removeprefix(f"{sheet.name if sheet else roles.source.name}.")
    by_heading = [column for column in headed if column.heading.casefold() == name.casefold()] or [
        column for column in headed if heading_key(column.heading) == heading_key(name) != ""
    ]
    by_number = [column for column in roles.columns if str(column.index + 1) == name]
    return (by_number or by_heading) if number_first else (by_heading or by_number)


def by_flags(roles: Roles, left_out: Container[str] = ()) -> None:
    """Applies --column and --ignore. `left_out` has the columns that were dropped before the table was transposed."""
    source = roles.source
    ignored = [(IGNORED, name) for name in source.hint("ignore", ()) if name not in left_out]
    for role, name in (*source.hint("column", ()), *ignored):
        if not (columns := columns_called(roles, name, number_first=role != IGNORED)):
            headings = [column.heading for column in roles.columns if column.heading]
            count = len(roles.table.headings)
            advice = suggestion(name, headings) if headings and not name.isdigit() else f"give a number to {count}"
            raise InputError(f"there is no column '{name}'; {advice}", source.where)
        for column in columns:
            if column.role not in (None, role):
                raise InputError(f"{column} cannot be both {column.role} and {role}; give it one role", source.where)
            if role not in (*SEVERAL, IGNORED) and roles.one(role) not in (None, column):
                raise InputError(f"two columns are given the role '{role}'; name one, by its number", source.where)
            roles.assign(column, role, BY_FLAG)


def settle_foreign_roles(roles: Roles) -> None:
    """Roles that belong in other tables. Here a product names the jobs, unless another column does."""
    for column in roles.all("product"):
        column.role = EXTRA if roles.one("job") or (roles.headed("job") and not roles.is_routing) else "job"
    for column in roles.all("shifts", "capacity", "skills", "batch"):
        cause = f"a table of operations has no '{column.role}'; give that in a table of machines, workers or resources"
        raise InputError(cause, roles.source.where)


def set_maintenance_aside(roles: Roles) -> None:
    if windows := [column for role in ("earliest_end", "latest_end") if (column := roles.assign_by_heading(role))]:
        rows = enumerate(roles.records)
        roles.set_job_records([row for i, row in rows if not any(each.cells[i] in each.values for each in windows)])


def machine_and_duration(roles: Roles) -> None:
    """Finds these two columns by heading. 'Station' may be one machine of a wide table, so it needs support."""
    if roles.one("times"):
        return
    hints = roles.source.hints
    roles.assign_by_heading("duration", fits=lambda column: column.number_count or not column.values)
    roles.assign_by_heading("duration", fits=lambda column: all(value.startswith("[") for value in column.values))
    timed = roles.assign_by_heading("duration", fits=lambda column: column.is_headed_exactly("duration"))
    is_wide = sum(is_numbered_machine(column.heading) and column.number_count > 0 for column in roles.unassigned) > 1
    if hints.format == "wide" or (is_wide and not timed):
        return
    if not timed and not roles.all("per_piece", "rate"):  # SAP's 'Machine' beside 'Work center' holds times
        roles.assign_by_heading("machine", fits=lambda column: column.is_text and not column.number_count)
    roles.assign_by_heading(
        "machine", fits=lambda column: column.is_headed_exactly("machine") or timed or column.is_text
    )
    roles.assign_by_heading("machine", "resource_names", fits=lambda column: column.is_text)
    if not (hints.machines or hints.speeds):
        numeric = sum(column.is_numeric and not column.is_known_extra for column in roles.unassigned)
        has_one_time = numeric == 1 and not roles.looks_wide and roles.one("operation")
        if timed or has_one_time:
            roles.assign_by_heading(
                "machine", "station", fits=lambda column: column.values if timed else column.is_text
            )
        has_times = timed or roles.worded("duration", fits=lambda column: column.is_numeric)
        wide = sum(column.looks_like_machine_times and not column.is_known_extra for column in roles.unassigned)
        if has_times and (not roles.looks_wide or (wide == 1 and roles.one("operation"))):
            roles.assign_by_words("machine", "machine", "station", fits=lambda column: column.is_text)
        numbered = roles.worded("machine", fits=lambda column: column.is_whole and column.repeats)
        if timed and len(numbered) == 1:
            roles.assign_by_words("machine", fits=numbered.__contains__)
    if roles.one("machine"):
        roles.assign_by_words("duration", fits=lambda column: column.is_numeric)


def transfer_batches(roles: Roles) -> None:
    """Outside the plant workbook a bare 'transfer' may as well be a time, or a label."""

    def fits(column: TableColumn) -> bool:
        is_clear = (roles.is_plant_sheet or heading_key(column.heading) != "transfer") and not unit_in(column.heading)
        return is_clear and column.is_headed_exactly("transfer") and holds_amounts(column)

    roles.assign_by_heading("transfer", fits=fits)


def holds_amounts(column: TableColumn) -> bool:
    """Or is meant to: '150 kg' is then a fault of its cell, and no reason to leave the column out."""
    return not column.values or any(value[0].isdigit() for value in column.values)


def plain_fields(roles: Roles) -> None:
    for role in ("after", "before"):
        roles.assign_by_words(role)
    for field in (*OPERATIONS.plain, *ORDERS_OWN):
        if field.kind not in (Kind.NEEDS, Kind.STAFF, Kind.AMOUNT):  # those mean something only beside other tables
            roles.assign_by_heading(field.role, fits=partial(can_hold, field.kind))
        if field.kind in TIME_KINDS:
            roles.assign_by_words(field.role, fits=_holds_times)
    for column in roles.unassigned:  # "Predecessor 1", "Predecessor 2"
        if means(column.heading.rstrip("0123456789 _"), "after"):
            roles.assign(column, "after", BY_HEADING)
        elif not column.values and not any(column.cells):
            roles.assign(column, EXTRA, "it is empty")


def ask_about_longer_headings(roles: Roles, wanted: Iterable[str]) -> None:
    """Asks about a column of times whose heading has a role's word among unknown ones, as 'Tool setup hours' has."""
    hints = roles.source.hints
    for role in (role for role in wanted if not roles.one(role) and (role != "due" or hints.objective or hints.begin)):
        for column in filter(_holds_times, roles.unassigned):
            others = other_words(column.heading, role)
            if role == "setup" and mentions(column.heading, "maybe_setup"):
                others = words(column.heading)
            is_timed = role in ("due", "release") or unit_in(column.heading) or mentions(column.heading, "duration")
            if others and is_timed and not roles.one(role) and not mentions(" ".join(others), "changes_the_meaning"):
                roles.guess(column, role, f"{column} may give the {role}", "it does", roles.ignoring(column))


def ask_about_due_dates(roles: Roles) -> None:
    """Where the objective is about due dates and no heading gives any, a column with a value for each job may."""
    hints, tables, jobs = roles.source.hints, [*roles.orders, roles], roles.rows_by_job()
    is_wanted = any(name in str(hints.objective) for name, measure in MEASURES.items() if measure.needs_due_dates)
    if not is_wanted or hints.due_factor is not None or roles.is_plant_sheet or any(each.one("due") for each in tables):
        return
    found = [
        (table, column)
        for table in tables[: -1 if roles.is_routing else None]
        for column in filter(_holds_times, table.unassigned)
        if table is not roles or not (column.varies_within(jobs) or (column.is_numeric and column.is_known_extra))
    ]
    found.sort(key=lambda each: each[1].is_known_extra)
    if found:
        answers = [Answer(table.flag("due", column), f"{column} does") for table, column in found[:5]]
        none = Answer(" ".join(table.ignoring(column).flag for table, column in found), "there are none")
        roles.ask("no heading says which column holds the due dates", *answers, none)


def _holds_times(column: TableColumn) -> bool:
    return bool(column.values - {"0"}) and (column.is_numeric or all(map(looks_like_date, column.values)))


def can_hold(kind: Kind, column: TableColumn) -> bool:
    if kind is Kind.SWITCH:
        return all(value.casefold() in YES_OR_NO and not value.isdigit() for value in column.values)
    if kind in (Kind.DURATION, Kind.COUNT, Kind.WEIGHT):
        return bool(column.number_count or not column.values) and not (kind is Kind.WEIGHT and _is_mass(column))
    return bool(column.values) or kind is not Kind.DEADLINE


def _is_mass(column: TableColumn) -> bool:
    return bool(bracketed(column.heading)) or heading_key(column.heading) in ("gewicht", "poids", "peso")
