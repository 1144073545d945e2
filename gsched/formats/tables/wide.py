"""Wide tables: a row for each job, task or operation, and a column for each machine."""

from dataclasses import replace
from typing import Any

from gsched.core.dates import WallClock, as_datetime, time_at
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.formats.tables.roles.columns import EXTRA, Column, Roles, Steps
from gsched.formats.tables.roles.times import offer_as_machine
from gsched.formats.tables.shop_rows import ShopRows, standing_alone
from gsched.problems.flowshop.model.builder import Variant, build_flow_shop
from gsched.problems.shop.model.tables import OPERATIONS, OperationRow


def read(roles: Roles) -> Instance:
    columns = roles.all("times") or roles.all("duration")
    for record in roles.records if not roles.source.is_workbook else ():
        if len(record.row.cells) <= (last := columns[-1].index):
            raise record.fault(last, "the row ends before this column; write - where a machine cannot run it")
    if roles.problem == "flowshop":
        return _flow_shop(roles, columns)
    add_rows(shop := standing_alone(roles))
    return shop.build(shop.operations())


def _machine_names(columns: list[Column]) -> list[str]:
    return [column.heading or usual for column, usual in zip(columns, numbered("M", len(columns)), strict=True)]


def add_rows(shop: ShopRows) -> None:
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
        for options in [dict([pair]) for pair in times.items()] if roles.steps == Steps.COLUMNS and times else [times]:
            if (operation := shop.operation(record, job)).where is not record:
                shop.faults.add(InputError(f"{job} already has this row; give each its own name or step", str(record)))
            operation.times = options


def _flow_shop(roles: Roles, columns: list[Column]) -> Instance:
    source, table, records = roles.source, roles.table, roles.records
    if source.hints.zero == "cannot":
        raise InputError("in a flow shop no job passes a machine by; use --problem jobshop", source.where)
    for column in roles.all(*(field.role for field in OPERATIONS.plain)):
        roles.give(column, EXTRA, "a flow shop has no use for it")
        if column.is_numeric:
            offer_as_machine(roles, column)
    roles.record_account()
    shop = standing_alone(roles)
    jobs = [" / ".join(record.required(index) for index in shop.job_columns) for record in records]
    jobs = jobs if shop.job_columns else list(numbered("J", len(records)))
    rows = [[record.time(column.index) * shop.quantity(record) for column in columns] for record in records]
    shop.plant.read([(record, OperationRow(job, 1, {})) for record, job in zip(records, jobs, strict=True)])
    shop.faults.raise_any()
    start, aims = shop.tables.start, [shop.tables.job(job) for job in jobs]
    clock = WallClock(as_datetime(start), table.unit) if start and table.unit else None
    dues: list[Any] = [None if job.due is None else time_at(job.due, clock, end_of_day=True) for job in aims]
    variant = Variant(dues=dues, weights=[job.weight for job in aims])
    built = build_flow_shop(source.name, rows, jobs, _machine_names(columns), source.where, variant)
    return replace(built, start=clock.start if clock else None, unit=table.unit if clock or source.hints.unit else None)
