"""Reads a shop from a table whose columns have their roles.

The layout `planner` has a row for each machine that can run an operation, and a row for each maintenance task.
The layout `wide` has a row for each job, task or operation, and a column for each machine.
"""

import re
from dataclasses import replace
from typing import Any

from gsched.core.dates import WallClock, as_datetime, time_at
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.durations import to_duration
from gsched.formats.decoding.numbers import is_absent
from gsched.formats.tables.fields import begin_date, choose_unit, is_before
from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.names import machine_list, without_zero_decimal
from gsched.formats.tables.roles.columns import EXTRA, Roles, StepsBy, TableColumn
from gsched.formats.tables.roles.times import offer_as_machine
from gsched.formats.tables.shop_reader import ShopReader
from gsched.problems.flowshop.model.builder import Variant, build_flow_shop
from gsched.problems.shop.model.tables import OPERATIONS, MaintenanceRow, OperationRow


def read(roles: Roles) -> Instance:
    """Reads a table that has no other sheets, so that the flags give all that it does not say."""
    is_wide, columns = roles.layout == "wide", roles.all("times") or roles.all("duration")
    for record in roles.records if is_wide and not roles.source.is_workbook else ():
        if len(record.row.cells) <= (last := columns[-1].index):
            raise record.fault(last, "the row ends before this column; write - where a machine cannot run it")
    if is_flow_shop := is_wide and roles.problem == "flowshop":
        _drop_plant_columns(roles)
    roles.leave_out_extras(carried=roles.problem != "flowshop")
    choose_unit(roles)
    shop = ShopReader(roles)
    shop.tables.start = begin_date(roles.table)
    if is_flow_shop:
        return _flow_shop(shop, columns)
    add_rows(shop)
    return shop.build(shop.operations())


def add_rows(shop: ShopReader) -> None:
    (_add_wide_rows if shop.roles.layout == "wide" else _add_listed_rows)(shop)


def _add_listed_rows(shop: ShopReader) -> None:
    roles = shop.roles
    machines, durations = roles.all("machine"), roles.all("duration")
    pairs = list(zip(machines, durations * len(machines), strict=False))
    job_record_ids = set(map(id, roles.job_records))
    for record in roles.records:
        if id(record) not in job_record_ids:
            if record.has("job"):
                cause = "a row with earliest_end or latest_end is maintenance; clear the job or the window"
                record.report("job", cause)
            add_maintenance(shop, record)
            continue
        job = shop.job(record, "T")
        operation = None if roles.steps == StepsBy.COLUMNS else shop.operation(record, job)
        for machine, duration in pairs:
            cells = record.text(machine.index), record.text(duration.index)
            is_padding = is_absent(cells[0]) or cells in (("0", "0"), ("-1", "-1"))
            if machine is machines[0] or not is_padding or (durations[1:] and not is_absent(cells[1]) and not cells[0]):
                timed = duration if cells[1] or roles.steps == StepsBy.COLUMNS else durations[0]
                _add_options(shop, record, operation or shop.operation(record, job), machine, timed)


def add_maintenance(shop: ShopReader, record: TableRecord) -> None:
    machine = shop.machine(record.required("machine"), record, "machine")
    earliest, latest = (shop.fields.moment(record, column) for column in ("earliest_end", "latest_end"))
    if is_before(latest, earliest, end_of_day=True):
        record.report("latest_end", "this is before earliest_end; correct the window")
    shop.maintenance.append(MaintenanceRow(machine, record.time("duration"), earliest, latest, record))


def _add_options(
    shop: ShopReader, record: TableRecord, operation: OperationRow, machines: TableColumn, duration: TableColumn
) -> None:
    cell = record.required(machines.index)
    cell = cell if cell in shop.machine_names.listed else without_zero_decimal(cell)
    if cell and is_absent(cell) and cell not in shop.machine_names.listed:
        record.report(machines.index, f"'{cell}' is no machine; name the one that runs this operation")
    names = machine_list(cell) if machines.has_lists and cell not in shop.machine_names.listed else [cell]
    if machines.has_lists and len(names) == 1 and re.search("[+&]", cell):
        record.report(machines.index, "an operation runs on one machine at a time; list alternatives with commas")
    indexes = [shop.machine(name, record, machines.index) for name in names]
    shop.fields.machines_of.setdefault(id(record), []).extend(indexes)
    if not record.has(duration.index) and (record.text(duration.index) or not shop.roles.is_plant_sheet):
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


def _times(record: TableRecord, column: int, count: int) -> list[Time]:
    """Reads a cell's durations: one for all the machines that the row lists, or one for each."""
    table, text = record.table, record.text(column)
    if count > 1 and len(parts := re.split(r" *[;|/] *|, +| +(?=\d)", text.strip("[]"))) == count:
        unit = table.unit_of(column)
        return record.parsed(
            column, lambda _: [to_duration(p, table.mark, unit, table.unit) for p in parts], [0] * count
        )
    if count > 1 and table.grid.usual_mark == "." and text.count(",") == count - 1:
        record.report(column, f"'{text}' may be one time or several; part several with semicolons")
    return [record.time(column)] * count


def _machine_names(columns: list[TableColumn]) -> list[str]:
    return [column.heading or usual for column, usual in zip(columns, numbered("M", len(columns)), strict=True)]


def _add_wide_rows(shop: ShopReader) -> None:
    roles = shop.roles
    names = _machine_names(roles.all("times"))
    if len(set(names)) < len(names):
        roles.table.require_single(column.index for column in roles.all("times"))
    indexes = [shop.machine(name, roles.records[0], c.index) for name, c in zip(names, roles.all("times"), strict=True)]
    columns = list(zip(indexes or [0], roles.all("times") or roles.all("duration"), strict=False))
    for record in roles.records:
        job, quantity = shop.job(record, "J"), shop.quantity(record)
        given = ((machine, record.time(column.index)) for machine, column in columns if record.has(column.index))
        times = {machine: time * quantity for machine, time in given if shop.is_time(time)}
        is_route = roles.steps == StepsBy.COLUMNS and times
        for options in [dict([pair]) for pair in times.items()] if is_route else [times]:
            if (operation := shop.operation(record, job)).where is not record:
                shop.faults.add(InputError(f"{job} already has this row; give each its own name or step", str(record)))
            operation.times = options


def _drop_plant_columns(roles: Roles) -> None:
    if roles.source.hints.zero == "cannot":
        raise InputError("in a flow shop no job passes a machine by; use --problem jobshop", roles.source.where)
    for column in roles.all(*(field.role for field in OPERATIONS.plain)):
        roles.assign(column, EXTRA, "a flow shop has no use for it")
        if column.is_numeric:
            offer_as_machine(roles, column)
    roles.log_columns()


def _flow_shop(shop: ShopReader, columns: list[TableColumn]) -> Instance:
    source, table, records = shop.source, shop.table, shop.roles.records
    jobs = [" / ".join(record.required(index) for index in shop.job_columns) for record in records]
    jobs = jobs if shop.job_columns else list(numbered("J", len(records)))
    rows = [[record.time(column.index) * shop.quantity(record) for column in columns] for record in records]
    shop.fields.read([(record, OperationRow(job, 1, {})) for record, job in zip(records, jobs, strict=True)])
    shop.faults.raise_any()
    start, orders = shop.tables.start, [shop.tables.job(job) for job in jobs]
    clock = WallClock(as_datetime(start), table.unit) if start and table.unit else None
    dues: list[Any] = [None if job.due is None else time_at(job.due, clock, end_of_day=True) for job in orders]
    variant = Variant(dues=dues, weights=[job.weight for job in orders])
    built = build_flow_shop(source.name, rows, jobs, _machine_names(columns), source.where, variant)
    return replace(built, start=clock.start if clock else None, unit=table.unit if clock or source.hints.unit else None)
