"""What a table's numbers are counted in: a column of units beside the times, and the two readings of 45:00."""

import re
from itertools import product

from gsched.core.errors import InputError
from gsched.formats.decoding.durations import CLOCK
from gsched.formats.decoding.vocabulary import means, mentions, unit_of_word
from gsched.formats.tables.roles.columns import BY_HEADING, Answer, Roles, TableColumn

LENGTHS = ("times", "duration", "per_piece", "setup", "wait", "lag")  # the roles of columns that hold lengths of time
LONGEST_HOURS = 12  # where every time is longer than this, its first part may well count minutes
_H_MM = re.compile(r"(?<![a-z])hh?:mm?\b", re.IGNORECASE)


def find_units(roles: Roles) -> None:
    for column in (
        column for column in roles.unassigned if not means(column.heading, "job", "task", "thing", "machine")
    ):
        known = sum(unit_of_word(value) is not None for value in column.values)
        is_headed = means(column.heading, "unit") or mentions(column.heading, "unit")
        if 2 * known > len(column.values) - is_headed and known and (is_headed or max(map(len, column.values)) > 1):
            roles.assign(column, "unit", BY_HEADING if is_headed else "its cells are units of time")


def give_units(roles: Roles) -> None:
    """A lone column of units serves all the times of its row. Of several, each serves those before it."""
    units, table = sorted(roles.all("unit"), key=lambda column: column.index), roles.table
    for column in roles.all(*LENGTHS) if units else ():
        named = [unit for unit in units if _is_for(unit, column)]
        general = [unit for unit in units if not mentions(unit.heading, "setup", "wait", "lag")]
        following = [unit for unit in general if unit.index > column.index] or general[-1:]
        if (found := named or following) and column.index not in table.units and column.per != "rate":
            table.unit_columns[column.index] = found[0].index


def _is_for(unit: TableColumn, times: TableColumn) -> bool:
    return times.role in ("setup", "wait", "lag") and mentions(unit.heading, times.role)


def require_one_column(roles: Roles) -> None:
    """'Hours' beside 'Minutes' may be the two parts of a time, or the same time twice."""
    for hours, minutes in product(roles.all("duration"), roles.unassigned):
        is_pair = [unit_of_word(column.heading) for column in (hours, minutes)] == ["hours", "minutes"]
        if is_pair and any(b and abs(60 * a - b) > 1 for a, b in zip(hours.numbers, minutes.numbers, strict=True)):
            remedy = f"write it in one, as 1:30, or add {roles.ignoring(minutes).flag}"
            raise InputError(f"{hours} and {minutes} seem to give a time together; {remedy}", roles.source.where)


def ask_about_colons(roles: Roles) -> None:
    """Under a heading in minutes, 45:00 is as likely 45 minutes as 45 hours."""
    table = roles.table
    for column in roles.all(*LENGTHS) if not roles.source.hint("colon") else ():
        clocks = sorted(value for value in column.values if CLOCK.fullmatch(value))
        is_stated = column.index in table.mm_ss_columns or _H_MM.search(column.heading)
        # A spreadsheet's own time cells come as 0:45, and a cell with seconds shows that the others have none.
        is_shown = any(value.count(":") > 1 or (table.grid.sheet and value.startswith("0:")) for value in clocks)
        if clocks and not (is_stated or is_shown) and _may_be_minutes(roles, column, clocks):
            roles.ask(
                f"{column} holds times such as {clocks[-1]}",
                Answer("--colon mm:ss", "those are minutes and seconds"),
                Answer("--colon h:mm", "hours and minutes"),
            )
            return


def _may_be_minutes(roles: Roles, column: TableColumn, clocks: list[str]) -> bool:
    if unit := roles.table.units.get(column.index):
        return unit in ("minutes", "seconds")
    are_long = all(int(value.partition(":")[0]) > LONGEST_HOURS for value in clocks)
    return "per_piece" in (column.role, column.per) or (are_long and roles.source.hints.unit == "minutes")
