"""The tables of machines: which column names them and which their work centres, and how many there are of each."""

import re
from datetime import datetime

from gsched.formats.decoding.vocabulary import heading_key, mentions, says, split_at_per, unit_in, words
from gsched.formats.tables.headed_table import ColumnKey, TableRecord
from gsched.formats.tables.machine_rows import read_machine_row
from gsched.formats.tables.named_tables import NamedTable, keys_of, listed_keys_of
from gsched.formats.tables.names import NameMatcher, plain_label, spelling_key
from gsched.formats.tables.roles.columns import BY_HEADING, Roles, TableColumn
from gsched.formats.tables.shop_reader import ShopReader
from gsched.formats.workbook import layout
from gsched.formats.workbook.finding import header_of, meanings_of, mention_extras, open_roles
from gsched.formats.workbook.joins import holds_names
from gsched.problems.shop.model.shifts import shift_spans
from gsched.problems.shop.model.tables import MACHINES, MachineRow

SHIFT_SEPARATOR = re.compile(r"[;\n]|(?<=\d) *,")
MOST_ALIKE = 50  # a column of larger numbers is not asked about as a count of machines
FIELDS = [field.role for field in MACHINES.fields]


def machine_roles(table: NamedTable, work: list[Roles]) -> Roles | None:
    """None for a table that adds nothing to the tables of operations, which are `work`."""
    header = header_of(table, MACHINES)
    roles, is_plant = open_roles(table, table.header if header is None else header, FIELDS), work[0].is_plant_sheet
    used = {key for each in work for column in each.all("machine") for key in listed_keys_of(column)}
    used |= {plain_label(spelling_key(column.heading)) for each in work for column in each.all("times")}
    for role in FIELDS if is_plant else ("shifts", "set_up_for"):
        if role != "group" or any(heading_key(column.heading) == role for column in roles.unassigned):
            roles.assign_by_heading(role)
    _find_names(roles, used)
    roles.assign_by_words("count", fits=_holds_counts)
    roles.assign_by_words("efficiency", fits=lambda column: all(value[0].isdigit() for value in column.values))
    if not is_plant:
        _ask_about_speeds(roles)
        _ask_about_counts(roles)
    if not roles.one("machine") and (is_plant or roles.all(*FIELDS) or table.source.was_named):
        roles.guess_first("machine", roles.columns, f"no heading of {table} says which column names the machines")
    roles.finish()
    if not roles.one("machine") or not (is_plant or roles.all(*FIELDS[1:]) or not used):
        return None
    mention_extras(roles)
    return roles


def _find_names(roles: Roles, used: set[str]) -> None:
    """Operations may name machines, their groups or both, whatever those columns are headed."""

    def uses(column: TableColumn, names: set[str]) -> int:
        may_name = holds_names(column) or says(column.heading, *meanings_of("machine"), "identifier", "group")
        return len(listed_keys_of(column) & names) * may_name

    def lists(column: TableColumn) -> bool:
        return uses(column, used) > len(keys_of(column) & used)

    headed = roles.worded(*meanings_of("machine"), "identifier", fits=lambda column: column.values)
    candidates = [*headed, *(column for column in roles.unassigned if column not in headed and uses(column, used))]
    if candidates and not roles.one("machine"):
        most = max(len(column.values) for column in candidates)
        machine = max(
            candidates, key=lambda column: (len(column.values) == most, not lists(column), uses(column, used))
        )
        roles.assign(machine, "machine", BY_HEADING if machine in headed else "the operations name its values")
    if (machines := roles.one("machine")) and not roles.one("group"):
        others = (column for column in roles.unassigned if column.cells != machines.cells)
        group = max(others, key=lambda column: uses(column, used - keys_of(machines)), default=None)
        if group and uses(group, used - keys_of(machines)):
            roles.assign(group, "group", "the operations name its values")


def _holds_counts(column: TableColumn) -> bool:
    return bool(column.values) and all(value.removesuffix("%").strip().isdecimal() for value in column.values)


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


def read_machines(shop: ShopReader, tables: list[Roles]) -> None:
    records = [record for roles in tables for record in roles.records]
    shop.machine_names = NameMatcher(filter(None, (record.text("machine") for record in records)))
    for record in records:
        if not record.text("machine") and record.has("shifts"):
            add_shifts(shop, None, record, "shifts")
            continue
        machine = read_machine_row(shop, record, record.required("machine"))
        add_shifts(shop, machine, record, "shifts")
        machine.set_up_for = record.text("set_up_for") or machine.set_up_for
    shop.machines_are_listed = bool(records) and shop.roles.is_plant_sheet


def add_shifts(shop: ShopReader, machine: MachineRow | None, record: TableRecord | None, column: ColumnKey) -> None:
    def parse(text: str) -> list[str]:
        if heading_key(text) == layout.NEVER:
            return []
        shifts = [*filter(None, map(str.strip, SHIFT_SEPARATOR.split(text)))]
        for shift in shifts:
            shift_spans(shift, datetime.min)
        if shifts and not shop.tables.start:
            remedy = (
                "give 'start' and 'unit' in the settings"
                if shop.roles.is_plant_sheet
                else "add --begin DATE and --unit"
            )
            raise ValueError(f"shifts need the date of time 0; {remedy}")
        return shifts

    if record and record.has(column):
        shop.tables.add_shifts(machine, record.parsed(column, parse, []), record.place(column))
