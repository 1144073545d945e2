"""What a duration in days stands for, where work goes on for only part of each day."""

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from datetime import timedelta

from gsched.core.errors import InputError
from gsched.formats.decoding.durations import unit_parts
from gsched.formats.decoding.vocabulary import unit_in, unit_of_word
from gsched.formats.tables.names import as_link, listed_names
from gsched.formats.tables.roles.columns import Roles, TableColumn
from gsched.formats.tables.roles.projects import is_project_plan
from gsched.problems.shop.model.shifts import shift_parts
from gsched.problems.shop.model.tables import PlantTables

DAY = timedelta(days=1)


def settle_days(roles: Roles, plant: PlantTables) -> None:
    """Asks for --day where days meet shifts, or meet hours in a project plan, unless work goes on all day."""
    table, owners = roles.table, [plant.shifts, *(machine.shifts for machine in plant.machines.values())]
    patterns = [roles.source.hints.shifts or (), *([shift.text for shift in own] for own in owners if own)]
    table.day_is_unit = not plant.start
    if roles.source.hint("day"):
        return
    units = {column: _units_in(column, roles) for column in roles.columns if column.index in table.work_columns}
    in_days = [column for column, own in units.items() if "days" in own]
    meets_hours = is_project_plan(roles) and not any(patterns) and len(set().union(*units.values())) > 1
    if in_days and (meets_hours or any(_has_short_days(shifts) for shifts in patterns)):
        remedy = "add --day HOURS with the working hours of a day, such as --day 8, or --day 24 for whole days"
        raise InputError(
            f"{in_days[0]} counts in days, beside {'hours' if meets_hours else 'shifts'}: {remedy}", roles.source.where
        )


def _units_in(column: TableColumn, roles: Roles) -> set[str | None]:
    if column.role in ("after", "before"):
        links = (as_link(name) for value in column.values for name in listed_names(value, as_link))
        return {unit for link in links if link for _, unit in unit_parts(link.lag.lstrip("+- "))}
    units: set[str | None] = {unit for value in column.values if ":" not in value for _, unit in unit_parts(value)}
    if any(not unit_parts(value) for value in column.values - {"0"}):
        rows = roles.records if (at := roles.table.unit_columns.get(column.index)) is not None else []
        units |= {unit_in(column.heading), *(unit_of_word(record.row.cell(at or 0)) for record in rows)}
        units = units - {None} or {roles.source.hints.unit}
    return units - {None}


def _has_short_days(shifts: Iterable[str]) -> bool:
    hours = Counter[int]()
    with suppress(ValueError):  # a faulty shift is reported where it is read
        for days, begin, end in map(shift_parts, shifts):
            hours.update(dict.fromkeys(days, ((end - begin) % DAY or DAY) // timedelta(seconds=1)))
    return any(seconds < DAY.total_seconds() for seconds in hours.values())
