"""The columns of a table of machines: which names them, which their work centres, and which counts them."""

from itertools import product

from gsched.formats.decoding.hints import YES_OR_NO
from gsched.formats.decoding.vocabulary import heading_key, means, mentions, says, split_at_per, unit_in, words
from gsched.formats.tables.named_tables import NamedTable, keys_of, listed_keys_of
from gsched.formats.tables.names import plain_label, spelling_key
from gsched.formats.tables.roles.columns import BY_HEADING, Roles, TableColumn
from gsched.formats.tables.roles.headings import holds_amounts
from gsched.formats.workbook.finding import header_of, meanings_of, mention_extras, open_roles
from gsched.formats.workbook.joins import holds_names
from gsched.problems.shop.model.tables import MACHINES

MOST_ALIKE = 50  # a column of larger numbers is not asked about as a count of machines
MARKS = YES_OR_NO | {"x": True, "\u2713": True, "\u2714": True}
FIELDS = [field.role for field in MACHINES.fields]


def lists_values_of(table: NamedTable, column: TableColumn) -> bool:
    """Whether a table of machines has all the values of a column of the operations, in a column or as headings."""
    keys, heading = listed_keys_of(column), heading_key(column.heading)
    if column.is_text and keys <= {spelling_key(own.heading) for own in table.columns if _holds_marks(own)}:
        return True
    is_name = column.is_text and not column.is_known_extra
    is_key = says(column.heading, "machine", "station", "group") or (
        holds_names(column) and says(column.heading, "identifier")
    )
    return any(
        keys <= listed_keys_of(own) and (is_name or (is_key and heading_key(own.heading) == heading))
        for own in table.columns
    )


def _holds_marks(column: TableColumn) -> bool:
    """As in a matrix of skills, which has a column for each kind of work."""
    return all(value.casefold() in MARKS for value in column.values)


def name_groups_apart(work: NamedTable, table: NamedTable) -> None:
    """Machines and their groups may both be numbered from 1. The groups then go by their heading and number."""
    for own, group in product(work.with_meaning("machine", "station")[:1], table.columns):
        machines = [column for column in table.with_meaning("machine", "identifier") if column is not group]
        is_shared = heading_key(own.heading) == heading_key(group.heading) and own.is_whole and group.repeats
        if is_shared and machines and not machines[0].repeats and keys_of(machines[0]) & keys_of(group):
            for each, column in ((work, own), (table, group)):
                for row in (row for row in each.grid.rows[each.header + 1 :] if row.cell(column.index)):
                    row.cells[column.index] = f"{group.heading} {plain_label(row.cell(column.index))}"
                each.replace_grid(each.grid)
            return


def machine_roles(table: NamedTable, work: list[Roles], named: set[str]) -> Roles | None:
    """None for a table that adds nothing to the tables of operations, which are `work`. Rules have `named` others."""
    header = header_of(table, MACHINES)
    roles, is_plant = open_roles(table, table.header if header is None else header, FIELDS), work[0].is_plant_sheet
    used = {key for each in work for column in each.all("machine") for key in listed_keys_of(column)}
    used |= {plain_label(spelling_key(column.heading)) for each in work for column in each.all("times")}
    roles.assign_by_heading("batch", fits=holds_amounts)
    for role in (role for role in FIELDS if role != "batch") if is_plant else ("shifts", "set_up_for"):
        if role != "group" or any(heading_key(column.heading) == role for column in roles.unassigned):
            roles.assign_by_heading(role)
    for column in [] if is_plant else filter(_holds_marks, roles.unassigned):
        if spelling_key(column.heading) in used:
            roles.assign(column, "skill", "the operations name its heading")
    _find_names(roles, used, named)
    roles.assign_by_words("count", fits=lambda column: _holds_counts(column) or _has_a_slip(column))
    roles.assign_by_words("efficiency", fits=lambda column: any(value[0].isdigit() for value in column.values))
    if not is_plant:
        _ask_about_speeds(roles)
        _ask_about_counts(roles)
    if not roles.one("machine") and (is_plant or roles.all(*FIELDS) or table.source.was_named):
        roles.guess_first("machine", roles.columns, f"no heading of {table} says which column names the machines")
    roles.finish()
    if not roles.one("machine") or not (is_plant or roles.all(*FIELDS[1:], "skill") or not used):
        return None
    mention_extras(roles)
    roles.is_plant_sheet = is_plant
    return roles


def _find_names(roles: Roles, used: set[str], named: set[str]) -> None:
    """Operations may name machines, their groups or both, whatever those columns are headed."""

    def uses(column: TableColumn, names: set[str]) -> int:
        may_name = holds_names(column) or says(column.heading, *meanings_of("machine"), "identifier", "group")
        return len(listed_keys_of(column) & names) * may_name

    def rank(column: TableColumn) -> tuple[int, int]:
        """The machines are the most numerous. A work centre's row may list them."""
        return len(listed_keys_of(column) if lists_machines(column) else column.values), uses(column, used)

    headed = roles.worded(*meanings_of("machine"), "identifier", fits=lambda column: column.values)
    unheaded = (column for column in roles.unassigned if column not in headed and uses(column, used))
    candidates = [*headed, *(column for column in unheaded if not headed or listed_keys_of(column) == keys_of(column))]
    if candidates and not roles.one("machine"):
        machine = max(candidates, key=rank)
        roles.assign(machine, "machine", BY_HEADING if machine in headed else "the operations name its values")
    used = used | named
    if (machines := roles.one("machine")) and not roles.one("group"):
        others = (column for column in roles.unassigned if column.cells != machines.cells)
        group = max(others, key=lambda column: uses(column, used - keys_of(machines)), default=None)
        if group and uses(group, used - keys_of(machines)):
            roles.assign(group, "group", "the operations name its values")


def lists_machines(column: TableColumn) -> bool:
    return column.is_text and means(column.heading, "machine") and heading_key(column.heading).endswith(("s", "n"))


def _holds_counts(column: TableColumn) -> bool:
    return bool(column.values) and all(value.removesuffix("%").strip().isdecimal() for value in column.values)


def _has_a_slip(column: TableColumn) -> bool:
    """Whether it is plainly meant for counts, so that a bad cell is a fault and no reason to leave it out."""
    return column.is_headed_exactly("count") and not column.is_numeric and any(map(str.isdecimal, column.values))


def _ask_about_speeds(roles: Roles) -> None:
    for column in [] if roles.one("efficiency") else roles.unassigned:
        if mentions(column.heading, "speed", "efficiency") and column.is_numeric and len(column.values) > 1:
            meaning = "each machine's times are to be divided by it"
            roles.guess(column, "efficiency", f"{column} may change the times", meaning, roles.ignoring(column))
            return


def _ask_about_counts(roles: Roles) -> None:
    """A capacity may count machines, hours or pieces."""
    for column in [] if roles.one("count") else filter(_holds_counts, roles.unassigned):
        heading = column.heading
        is_other = unit_in(heading) or split_at_per(heading)[1] or says(heading, "identifier") or "%" in heading
        is_other = is_other or mentions(heading, "never_times", "seldom_times", "measure", "duration", "setup")
        is_altered = mentions(" ".join(word for word in words(heading) if word != "count"), "changes_the_meaning")
        is_count = (
            mentions(heading, "capacity", "count")
            and not is_altered
            and not unit_in(heading)
            and not split_at_per(heading)[1]
        )
        if (is_count or not is_other) and 1 < max(column.numbers) <= MOST_ALIKE:
            meaning = "there are so many of each, side by side"
            roles.guess(column, "count", f"{column} may count machines", meaning, roles.ignoring(column))
            return
