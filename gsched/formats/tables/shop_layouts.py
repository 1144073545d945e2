"""Reads a shop from a table whose columns have their roles.

The layout `planner` has a row for each machine that can run an operation, and a row for each maintenance task.
The layout `wide` has a row for each job, task or operation, and a column for each machine.
"""

import re
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any

from gsched.core.dates import WallClock, as_datetime, time_at
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.decoding.numbers import int_if_whole, is_absent, to_number
from gsched.formats.decoding.vocabulary import split_at_per
from gsched.formats.tables.fields import begin_date, choose_unit, is_before
from gsched.formats.tables.headed_table import TableRecord
from gsched.formats.tables.machine_rows import read_machine_row
from gsched.formats.tables.names import machine_list, without_zero_decimal
from gsched.formats.tables.roles.columns import EXTRA, Roles, StepsBy, TableColumn
from gsched.formats.tables.roles.times import offer_as_machine
from gsched.formats.tables.shop_reader import ShopReader
from gsched.formats.tables.working_days import settle_days
from gsched.problems.flowshop.model.builder import Variant, build_flow_shop
from gsched.problems.shop.model.fields import Kind
from gsched.problems.shop.model.tables import NO_MACHINE, OPERATIONS, MaintenanceRow, OperationRow

NONE = "none"  # in the plant workbook, as the machine of a step that takes none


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
    settle_days(shop.roles, shop.tables)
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
        for machine, duration in pairs if id(record) not in shop.project.summaries else ():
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
    columns = [column for column in (duration, *shop.beside_durations) if record.has(column.index)]
    named = _machines_named(shop, record, operation, machines, columns)
    shop.fields.machines_of.setdefault(id(record), []).extend(named.values())
    if not columns and (record.text(duration.index) or not shop.roles.is_plant_sheet):
        if not record.text(duration.index):
            notice(f"{record}: no duration, so {record.text(machines.index)} cannot run this operation")
        operation.barred = [*operation.barred, *named.values()]
        return
    worker = record.parsed("worker", shop.fields.skills.find, None) if record.has("worker") else None
    for name, machine in named.items():
        others = (operation.by_worker or {}).get(machine)
        if machine in operation.machines and name and not (worker and others and worker not in others):
            remedy = "remove one" if shop.roles.one("operation") else "number the steps in a column 'operation'"
            remedy = "give each of those rows another worker" if worker or others else remedy
            cause = f"this operation of {operation.job} already has a row for {name}; {remedy}"
            shop.faults.add(InputError(cause, str(record)))
    for column in columns or [duration]:
        for machine, time in zip(named.values(), _times(record, column, len(named)), strict=True):
            if column.per and worker and (operation.per_piece or {}).get(machine, time) != time:
                record.report(column.index, "a time per piece is the same for all workers; make the rows agree")
            if worker and not column.per:
                time = _set_worker(operation, machine, worker, time)
            _set_time(shop, operation, machine, column, time)
    for machine in named.values() if worker and all(column.per for column in columns or [duration]) else ():
        operation.times[machine] = _set_worker(operation, machine, worker, 0)


def _set_worker(operation: OperationRow, machine: int, worker: Any, time: Time) -> Time:
    """Notes the time that a worker takes there, and returns the least of all workers."""
    by_worker = operation.by_worker = operation.by_worker or {}
    by_worker.setdefault(machine, {})[worker] = time
    return min(by_worker[machine].values())


def _machines_named(
    shop: ShopReader, record: TableRecord, operation: OperationRow, column: TableColumn, timed: list[TableColumn]
) -> dict[str, int]:
    """The index of each machine that a cell names. A blank is a slip, unless the table or a flag says otherwise."""
    cell, listed = record.text(column.index), shop.machine_names.listed
    if shop.roles.work_together:
        operation.needs = record.parsed(column.index, shop.project.needs, None) if cell else None
    if shop.roles.work_together or (cell not in listed and is_absent(cell)):
        is_milestone = timed and not any(record.time(each.index) for each in timed)
        operation.clock = bool(is_milestone and shop.project.is_one)  # it falls where its predecessor ends
        is_stated = shop.roles.is_plant_sheet and cell.casefold() == NONE
        if is_stated or is_milestone or shop.project.is_one or shop.source.hint("no_machine"):
            return {"no machine": NO_MACHINE}
        cause = (
            f"'{cell}' is no machine; name the one that runs this operation"
            if cell
            else "the cell is empty; fill it in"
        )
        remedy = f"write {NONE}" if shop.roles.is_plant_sheet else "add --no-machine"
        record.report(column.index, f"{cause}, or {remedy} if the step takes none")
        return {cell: -1 - record.row.line}
    cell = cell if cell in listed else without_zero_decimal(cell)
    names = machine_list(cell) if column.has_lists and cell not in listed else [cell]
    if column.has_lists and len(names) == 1 and re.search("[+&]", cell):
        record.report(column.index, "an operation runs on one machine at a time; list alternatives with commas")
    if len({shop.machine(name, record, column.index) for name in names}) < len(names) and not shop.faults.messages:
        record.report(column.index, "it names a machine twice; remove one")
    for name in names if shop.describes_machines else ():
        read_machine_row(shop, record, name)
    return {name: shop.machine(name, record, column.index) for name in names}


def _set_time(shop: ShopReader, operation: OperationRow, machine: int, column: TableColumn, time: Time) -> None:
    if shop.is_time(time) and column.per:
        operation.per_piece = (operation.per_piece or {}) | {machine: time}
    elif shop.is_time(time):
        operation.times[machine] = time


def _times(record: TableRecord, column: TableColumn, count: int) -> list[Time]:
    """Reads a cell's times: one for all the machines that the row lists, or one for each."""
    table, text, index = record.table, record.text(column.index), column.index
    if (count > 1 or text.startswith("[")) and len(
        parts := re.split(r" *[;|/] *|, +| +(?=\d)", text.strip("[] "))
    ) == count:
        return record.parsed(index, lambda _: [_time(record, column, part) for part in parts], [0] * count)
    if count > 1 and table.grid.usual_mark == "." and text.count(",") == count - 1:
        record.report(index, f"'{text}' may be one time or several; part several with semicolons")
    return [record.parsed(index, partial(_time, record, column))] * count


def _time(record: TableRecord, column: TableColumn, text: str) -> Time:
    """A rate, or a time for so many pieces, becomes the time for one. Raises ValueError."""
    table = record.table
    if column.per == "rate":
        if (rate := to_number(text, table.mark)) <= 0:
            raise ValueError(f"a rate is above 0, and this is {text}; correct it, or leave it blank")
        return int_if_whole(Decimal(table.to_duration("1", column.index)) / (rate * column.size))
    time = table.to_duration(text, column.index, record.row)
    if not column.per:
        return time
    in_heading = next((int(word) for word in split_at_per(column.heading)[1] if word.isdecimal()), 1)
    if (pieces := record.number("base_quantity") if record.has("base_quantity") else in_heading) <= 0:
        raise ValueError(f"this time is for {pieces} pieces; correct that number")
    return time if pieces == column.size == 1 else int_if_whole(Decimal(time) / (pieces * column.size))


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
        job, is_summary = shop.job(record, "J"), id(record) in shop.project.summaries
        filled = [(machine, column) for machine, column in columns if record.has(column.index) and not is_summary]
        times = [(machine, column, _times(record, column, 1)[0]) for machine, column in filled]
        times = [option for option in times if shop.is_time(option[2])]
        is_route = roles.steps == StepsBy.COLUMNS and times
        for options in [[option] for option in times] if is_route else [times]:
            if (operation := shop.operation(record, job)).where is not record:
                shop.faults.add(InputError(f"{job} already has this row; give each its own name or step", str(record)))
            options += [
                (0, each, _times(record, each, 1)[0]) for each in shop.beside_durations if record.has(each.index)
            ]
            for option in options:
                _set_time(shop, operation, *option)
            if shop.project.is_one and options and not indexes and not any(time for _, _, time in options):
                operation.times, operation.per_piece, operation.clock = {NO_MACHINE: 0}, None, True  # a milestone


def _drop_plant_columns(roles: Roles) -> None:
    if roles.source.hints.zero == "cannot":
        raise InputError("in a flow shop no job passes a machine by; use --problem jobshop", roles.source.where)
    for column in roles.all(*(field.role for field in OPERATIONS.plain if field.kind is not Kind.MOMENT)):
        roles.assign(column, EXTRA, "a flow shop has no use for it")
        if column.is_numeric:
            offer_as_machine(roles, column)
    roles.log_columns()


def _flow_shop(shop: ShopReader, columns: list[TableColumn]) -> Instance:
    source, table, records = shop.source, shop.table, shop.roles.records
    jobs = [" / ".join(record.required(index) for index in shop.job_columns) for record in records]
    jobs = jobs if shop.job_columns else list(numbered("J", len(records)))
    rows = [[record.time(column.index) * shop.quantity(record) for column in columns] for record in records]
    firsts = [OperationRow(job, 1, {}) for job in jobs]
    shop.fields.read(list(zip(records, firsts, strict=True)))
    shop.faults.raise_any()
    start, orders = shop.tables.start, [shop.tables.job(job) for job in jobs]
    clock = WallClock(as_datetime(start), table.unit) if start and table.unit else None
    dues: list[Any] = [None if job.due is None else time_at(job.due, clock, end_of_day=True) for job in orders]
    releases: list[Any] = [time_at(first.release or 0, clock) for first in firsts]
    variant = Variant(dues=dues, weights=[job.weight for job in orders], releases=releases)
    built = build_flow_shop(source.name, rows, jobs, _machine_names(columns), source.where, variant)
    return replace(built, start=clock.start if clock else None, unit=table.unit if clock or source.hints.unit else None)
