"""What a row says of its machine: its groups, how many there are, its efficiency and its batches."""

import re
from decimal import Decimal

from gsched.core import limits
from gsched.core.errors import counted
from gsched.core.units import Time
from gsched.formats.decoding.numbers import int_if_whole, to_number
from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.shop_reader import ShopReader
from gsched.problems.shop.model.tables import LEAST_PERCENT, MachineRow


def read_machine_row(shop: ShopReader, record: TableRecord, name: str, members: int = 0) -> MachineRow:
    """Several rows must agree. With a count of 0 it never opens. `members` other rows have it as their group."""
    index = shop.machine(name, record, "machine")
    row = shop.tables.machine(index, shop.machine_names.match(name, record))
    row.where = row.where or record
    if record.has("efficiency"):
        efficiency = record.parsed("efficiency", lambda text: _factor(text, record.table.mark), None)
        if row.efficiency not in (None, efficiency):
            record.report("efficiency", f"another row of {name} says {row.efficiency}; make them agree")
        row.efficiency = efficiency
    if record.has("batch"):
        row.batch = record.parsed("batch", lambda text: _capacity(text, record.table.mark), None)
    if record.has("count"):
        count = record.parsed("count", lambda text: _count(text, record.table.mark), 1)
        if members and count not in (0, 1, members):
            record.report(
                "count", f"{counted(members, 'machine')} of this group have rows; make them agree, or leave it blank"
            )
        elif row.count not in (None, count):
            record.report("count", f"another row of {name} says {row.count}; make them agree")
        row.count, row.shifts = count if count > 1 and not members else None, row.shifts if count else []
    for other in row.made_machines:
        shop.add_machine(other, record)
    groups = (shop.add_machine(group, record) for group in listed_in(record, "group"))
    row.groups = list(dict.fromkeys([*row.groups, *groups]))
    return row


def listed_in(record: TableRecord, role: str) -> list[str]:
    text = record.text(role) if record.has(role) else ""
    return list(filter(None, map(str.strip, re.split("\n" if "\n" in text else "[;|,]", text))))


def _factor(text: str, mark: str | None) -> Time:
    if (number := to_number(text.removesuffix("%").strip(), mark)) <= 0:
        raise ValueError(f"an efficiency is above 0, and this is {text}; for a machine that is down, close it")
    return int_if_whole(Decimal(number) / 100) if text.endswith("%") or number >= LEAST_PERCENT else number


def _capacity(text: str, mark: str | None) -> Time:
    if text[0].isdigit() and text[-1].isalpha():  # '2 tonne' would be set against sizes of '200 kg'
        raise ValueError(f"{text!r} has a unit; write the bare number, in the unit of the operations' sizes")
    if (capacity := to_number(text, mark)) <= 0:
        raise ValueError("a batch holds more than 0; leave it blank for a machine that takes one operation at a time")
    return capacity


def _count(text: str, mark: str | None) -> int:
    """A project plan counts in percent."""
    number = to_number(text.removesuffix("%").strip(), mark)
    if (count := Decimal(number) / (100 if text.endswith("%") else 1)) % 1 or not 0 <= count <= limits.MACHINES:
        raise ValueError(f"{text} is no count of machines; give a whole number from 0 to {limits.MACHINES:,}")
    return int(count)
