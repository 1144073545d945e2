"""The planner's table: a row for each machine that can run an operation, and a row for each maintenance task."""

import re

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.durations import to_duration
from gsched.formats.decoding.numbers import is_absent
from gsched.formats.tables.headed import Record
from gsched.formats.tables.plant_columns import is_before
from gsched.formats.tables.roles.columns import Column, Roles, Steps
from gsched.formats.tables.roles.machines import machine_list
from gsched.formats.tables.shop_rows import ShopRows, standing_alone
from gsched.formats.tables.spellings import without_point
from gsched.problems.shop.model.tables import MaintenanceRow, OperationRow


def read(roles: Roles) -> Instance:
    add_rows(shop := standing_alone(roles))
    return shop.build(shop.operations())


def add_rows(shop: ShopRows) -> None:
    roles = shop.roles
    machines, durations = roles.all("machine"), roles.all("duration")
    pairs = list(zip(machines, durations * len(machines), strict=False))
    work = set(map(id, roles.work))
    for record in roles.records:
        if id(record) not in work:
            if record.has("job"):
                cause = "a row with earliest_end or latest_end is maintenance; clear the job or the window"
                record.report("job", cause)
            add_maintenance(shop, record)
            continue
        job = shop.job(record, "T")
        operation = None if roles.steps == Steps.COLUMNS else shop.operation(record, job)
        for machine, duration in pairs:
            cells = record.text(machine.index), record.text(duration.index)
            is_padding = is_absent(cells[0]) or cells in (("0", "0"), ("-1", "-1"))
            if machine is machines[0] or not is_padding or (durations[1:] and not is_absent(cells[1]) and not cells[0]):
                timed = duration if cells[1] or roles.steps == Steps.COLUMNS else durations[0]
                _add_options(shop, record, operation or shop.operation(record, job), machine, timed)


def add_maintenance(shop: ShopRows, record: Record) -> None:
    machine = shop.machine(record.required("machine"), record, "machine")
    earliest, latest = (shop.plant.point(record, column) for column in ("earliest_end", "latest_end"))
    if is_before(latest, earliest, end_of_day=True):
        record.report("latest_end", "this is before earliest_end; correct the window")
    shop.maintenance.append(MaintenanceRow(machine, record.time("duration"), earliest, latest, record))


def _add_options(shop: ShopRows, record: Record, operation: OperationRow, machines: Column, duration: Column) -> None:
    cell = record.required(machines.index)
    cell = cell if cell in shop.machine_names.listed else without_point(cell)
    if cell and is_absent(cell) and cell not in shop.machine_names.listed:
        record.report(machines.index, f"'{cell}' is no machine; name the one that runs this operation")
    names = machine_list(cell) if machines.lists and cell not in shop.machine_names.listed else [cell]
    if machines.lists and len(names) == 1 and re.search("[+&]", cell):
        record.report(machines.index, "an operation runs on one machine at a time; list alternatives with commas")
    indexes = [shop.machine(name, record, machines.index) for name in names]
    shop.plant.machines_of.setdefault(id(record), []).extend(indexes)
    if not record.has(duration.index) and (record.text(duration.index) or not shop.roles.is_plant):
        if not record.text(duration.index):
            notice(f"{record}: no duration, so {cell} cannot run this operation")
        return
    for name, machine, time in zip(names, indexes, _times(record, duration.index, len(names)), strict=True):
        if machine in operation.times and name:
            remedy = "remove one" if shop.roles.one("operation") else "number the steps in a column 'operation'"
            cause = f"this operation of {operation.job} already has a row for {name}; {remedy}"
            shop.faults.add(InputError(cause, str(record)))
        if shop.is_time(time):
            operation.times[machine] = time * shop.quantity(record)


def _times(record: Record, column: int, count: int) -> list[Time]:
    """One for all the machines that the row lists, or one for each."""
    table, text = record.table, record.text(column)
    if count > 1 and len(parts := re.split(r" *[;|/] *|, +| +(?=\d)", text.strip("[]"))) == count:
        unit = table.unit_of(column)
        return record.parsed(
            column, lambda _: [to_duration(p, table.mark, unit, table.unit) for p in parts], [0] * count
        )
    if count > 1 and table.grid.usual_mark == "." and text.count(",") == count - 1:
        record.report(column, f"'{text}' may be one time or several; part several with semicolons")
    return [record.time(column)] * count
