"""Applies the options that hold for any format, such as `--problem`, to what was read."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

import numpy as np

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.objective import Objective
from gsched.core.system.notices import notice
from gsched.core.units import shown
from gsched.formats.decoding.hints import flags
from gsched.formats.decoding.source import Source
from gsched.problems.flowshop.model.builder import Variant, build_flow_shop
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.generator.due_dates import with_due_dates
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.tables import OperationRow, PlantTables, SetupMatrix


def as_asked(instances: list[Instance], source: Source) -> list[Instance]:
    if source.hints.problem == "flowshop":
        instances = [_as_flow_shop(each, source.where) if isinstance(each, Shop) else each for each in instances]
    instances = [_as_problem(_with_rules(each, source), source.hints.problem, source.where) for each in instances]
    if (factor := source.hint("due_factor")) is not None:
        instances = [with_due_dates(instance, factor, source.where) for instance in instances]
    if (objective := source.hint("objective")) is not None:
        instances = [instance.with_objective(objective, source.where) for instance in instances]
    for key, value in vars(source.hints).items():
        if value is not None and key not in source.used_hints:
            notice(f"{source.where}: the option '{key}' does not apply to this file, and is ignored")
    return instances


def _with_rules(instance: Instance, source: Source) -> Instance:
    rules = {name: value for name in ("no_wait", "blocking") if (value := source.hint(name)) is not None}
    if isinstance(instance, FlowShop):
        return replace(instance, **rules)
    for name in filter(rules.get, rules):
        raise InputError(
            f"{flags(name)[0]} is for flow shops, and this is a {instance.describe()}; leave it out", source.where
        )
    return instance


def _as_problem(instance: Instance, problem: str | None, where: str) -> Instance:
    if problem in (None, instance.problem):
        return instance
    if isinstance(instance, Shop) and problem == "jobshop":
        return replace(instance, problem=problem)
    if isinstance(instance, FlowShop) and problem in ("tasks", "jobshop"):
        return _as_shop(instance, problem, where)
    raise InputError(f"this is a {instance.describe()}, not '{problem}'; leave out --problem", where)


def _as_flow_shop(shop: Shop, where: str) -> Instance:
    """Converts a job shop in which every job takes each machine once, all in the same order, and has no other rule."""
    count, jobs, later = len(shop.machines), shop.job_names, np.array([number > 1 for _, number in shop.operations])
    sizes = len(shop.operations), len(shop.option_times), len(shop.arcs) + len(jobs)
    has_rules = (
        shop.rules or shop.maintenance or shop.needs_lanes or shop.arcs[:, 2].any() or shop.releases[later].any()
    )
    if (
        has_rules
        or shop.has_progress
        or set(sizes) != {len(jobs) * count}
        or (np.diff(shop.first_operation) != count).any()
    ):
        return shop
    routes, route = shop.option_machines.reshape(-1, count), shop.option_machines[:count].tolist()
    if (routes != route).any() or len(set(route)) < count or (shop.releases[~later] != shop.job_releases.clip(0)).any():
        return shop
    units: Callable[[int], Any] = int if shop.scale.ticks_per_unit == 1 else shop.scale.exact_units
    variant = Variant(
        Objective.parse(shop.objective.native(), FlowShop.measures, where) if shop.objective.stated else shop.objective,
        dues=[None if due is None else units(due) for due in shop.due_dates()],
        weights=[Decimal(weight) / shop.job_weight_divisor for weight in shop.job_weights.tolist()],
        releases=list(map(units, shop.job_releases.tolist())),
    )
    rows = [list(map(units, row)) for row in shop.option_times.reshape(-1, count).tolist()]
    built = build_flow_shop(shop.name, rows, jobs, [shop.machines[machine] for machine in route], where, variant)
    return replace(built, start=shop.start, unit=shop.unit)


def _as_shop(shop: FlowShop, problem: str, where: str) -> Shop:
    """Converts a flow shop. For set-ups each job becomes a family, so a machine's first job still has none."""
    if shop.no_wait or shop.blocking:
        rule = "no-wait" if shop.no_wait else "blocking"
        raise InputError(f"only a flow shop can have the rule {rule}; leave out --problem, or that rule", where)
    units: Callable[[int], Any] = int if shop.scale.ticks_per_unit == 1 else shop.scale.exact_units
    operations, plant = [], PlantTables(objective=shop.objective, start=shop.start, unit=shop.unit)
    for job, row, due, weight in zip(shop.jobs, shop.times.tolist(), shop.due_dates(), shop.weights, strict=True):
        times = dict(enumerate(map(units, row)))
        steps = [times] if problem == "tasks" else [{machine: time} for machine, time in times.items()]
        operations += [OperationRow(job, number, step) for number, step in enumerate(steps, 1)]
        order = plant.job(job)
        order.due, order.weight = None if due is None else units(due), Decimal(str(shown(weight)))
        order.family = None if shop.setups is None else job
    for job, release in zip(shop.jobs, shop.releases.tolist(), strict=True):
        plant.job(job).release = units(release) if release else None
    for machine, matrix in enumerate([] if shop.setups is None else shop.setups.transpose(2, 0, 1)):
        cells = matrix if units is int else [[units(time) for time in row] for row in matrix.tolist()]
        plant.setups.append(SetupMatrix(machine, shop.jobs, shop.jobs, cells))
    return build_shop(shop.name, problem, shop.machines, operations, where=where, plant=plant)
