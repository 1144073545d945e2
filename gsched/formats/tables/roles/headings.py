"""Roles that the user states, and roles that a heading states and the cells bear out."""

from collections.abc import Container
from functools import partial

from gsched.core.errors import InputError, suggestion
from gsched.formats.decoding.hints import YES_OR_NO
from gsched.formats.decoding.vocabulary import bracketed, heading_key, is_numbered_machine, means
from gsched.formats.tables.roles.columns import BY_FLAG, BY_HEADING, EXTRA, IGNORED, Roles, TableColumn
from gsched.problems.shop.model.fields import Kind
from gsched.problems.shop.model.tables import OPERATIONS, ORDERS_OWN

SEVERAL = ("job", "machine", "duration", "times", "after", "before")  # roles that more than one column may have


def columns_called(roles: Roles, name: str, number_first: bool = False) -> list[TableColumn]:
    headed = [column for column in roles.columns if column.heading]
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
    timed = roles.assign_by_heading("duration", fits=lambda column: column.is_headed_exactly("duration"))
    is_wide = sum(is_numbered_machine(column.heading) and column.number_count > 0 for column in roles.unassigned) > 1
    if hints.format == "wide" or (is_wide and not timed):
        return
    roles.assign_by_heading(
        "machine", fits=lambda column: column.is_headed_exactly("machine") or timed or column.is_text
    )
    if not (hints.machines or hints.speeds):
        numeric = sum(column.is_numeric and not column.is_known_extra for column in roles.unassigned)
        has_one_time = numeric == 1 and not roles.looks_wide and roles.one("operation")
        if timed or has_one_time:
            roles.assign_by_heading(
                "machine", "station", fits=lambda column: column.values if timed else column.is_text
            )


def plain_fields(roles: Roles) -> None:
    for role in ("after", "before"):
        roles.assign_by_heading(role)
    for field in (*OPERATIONS.plain, *ORDERS_OWN):
        if field.kind is not Kind.NEEDS:  # resources have their capacities only in a workbook
            roles.assign_by_heading(field.role, fits=partial(_can_hold, field.kind))
    for column in roles.unassigned:  # "Predecessor 1", "Predecessor 2"
        if means(column.heading.rstrip("0123456789 _"), "after"):
            roles.assign(column, "after", BY_HEADING)
        elif not column.values and not any(column.cells):
            roles.assign(column, EXTRA, "it is empty")


def _can_hold(kind: Kind, column: TableColumn) -> bool:
    if kind is Kind.SWITCH:
        return all(value.casefold() in YES_OR_NO and not value.isdigit() for value in column.values)
    if kind in (Kind.DURATION, Kind.COUNT, Kind.WEIGHT):
        return bool(column.number_count or not column.values) and not (kind is Kind.WEIGHT and _is_mass(column))
    return bool(column.values) or kind is not Kind.DEADLINE


def _is_mass(column: TableColumn) -> bool:
    return bool(bracketed(column.heading)) or heading_key(column.heading) in ("gewicht", "poids", "peso")
