"""Reads the tables of machines, with their groups and shifts."""

import re
from collections import Counter
from datetime import datetime

from gsched.core.errors import suggestion
from gsched.core.system.notices import notice
from gsched.formats.decoding.vocabulary import heading_key
from gsched.formats.tables.headed_table import ColumnKey, TableRecord
from gsched.formats.tables.machine_rows import listed_in, read_machine_row
from gsched.formats.tables.names import NameMatcher, machine_list, spelling_key
from gsched.formats.tables.roles.columns import Roles
from gsched.formats.tables.shop_reader import ShopReader
from gsched.formats.workbook import layout
from gsched.formats.workbook.machine_columns import MARKS, lists_machines
from gsched.problems.shop.model.shifts import shift_spans
from gsched.problems.shop.model.tables import MachineRow, WorkerRow

SHIFT_SEPARATOR = re.compile(r"[;\n]|(?<=\d) *,")


def read_machines(shop: ShopReader, tables: list[Roles]) -> None:
    rows = [(roles, record, name) for roles in tables for record in roles.records for name in _names(roles, record)]
    shop.machine_names = NameMatcher(name for _, _, name in rows if name)
    members = Counter(
        spelling_key(group) for _, record, name in rows for group in listed_in(record, "group") if group != name
    )
    for roles, record, name in rows:
        if not name and record.has("shifts"):
            add_shifts(shop, None, record, "shifts")
            continue
        machine = read_machine_row(shop, record, name or record.required("machine"), members[spelling_key(name)])
        skills = (column for column in roles.all("skill") if MARKS.get(record.row.cell(column.index).casefold()))
        machine.groups = [*machine.groups, *(shop.add_machine(column.heading, record) for column in skills)]
        add_shifts(shop, machine, record, "shifts")
        machine.set_up_for = record.text("set_up_for") or machine.set_up_for
    shop.machines_are_listed = bool(rows) and shop.roles.is_plant_sheet


def _names(roles: Roles, record: TableRecord) -> list[str]:
    is_list = not roles.is_plant_sheet and roles.one("group") and lists_machines(roles.all("machine")[0])
    return machine_list(record.text("machine")) if is_list else [record.text("machine")]


def report_idle_groups(shop: ShopReader) -> None:
    """A group misspelt on one machine's row would leave that machine idle."""
    rows = shop.tables.machines.values() if shop.roles.is_plant_sheet else ()
    sizes = Counter(group for row in rows for group in row.groups)
    steps = [step for _, step in shop.rows] + [s for each in shop.tables.products.values() for s in each.operations]
    used = {machine for step in steps for machine in step.machines} if sizes else set()
    known = [group for group in sizes if shop.machines[group] in used]
    for row in rows:
        for group in row.groups:
            if sizes[group] == 1 and group not in known and (near := suggestion(group, known)).endswith("?"):
                notice(f"{row.where}: no step names the group '{group}'; {near}")


def add_shifts(
    shop: ShopReader, machine: MachineRow | WorkerRow | None, record: TableRecord | None, column: ColumnKey
) -> None:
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
