"""Applies the options that hold for any format, such as `--problem`, to what was read."""

from dataclasses import replace
from decimal import Decimal

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.notices import notice
from gsched.formats.decoding.source import Source
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.shop.model.builder import OperationDraft, build_shop
from gsched.problems.shop.model.generator.due_dates import with_due_dates
from gsched.problems.shop.model.instance import Shop


def as_asked(instances: list[Instance], source: Source) -> list[Instance]:
    instances = [_as_problem(instance, source.hints.problem, source.where) for instance in instances]
    if (factor := source.hint("due_factor")) is not None:
        instances = [with_due_dates(instance, factor, source.where) for instance in instances]
    if (objective := source.hint("objective")) is not None:
        instances = [instance.with_objective(objective, source.where) for instance in instances]
    for key, value in vars(source.hints).items():
        if value is not None and key not in source.used_hints:
            notice(f"{source.where}: the option '{key}' does not apply to this file, and is ignored")
    return instances


def _as_problem(instance: Instance, problem: str | None, where: str) -> Instance:
    if problem in (None, instance.problem):
        return instance
    if isinstance(instance, Shop) and problem == "jobshop":
        return replace(instance, problem=problem)
    if isinstance(instance, FlowShop) and problem in ("tasks", "jobshop"):
        unit, operations = instance.scale.ticks_per_unit, []
        for job, row in zip(instance.jobs, instance.times.tolist(), strict=True):
            times = [Decimal(ticks) / unit for ticks in row]
            if problem == "tasks":
                operations.append(OperationDraft(job, 1, dict(enumerate(times))))
            else:
                operations += [OperationDraft(job, machine + 1, {machine: time}) for machine, time in enumerate(times)]
        return build_shop(instance.name, problem, instance.machines, operations, where=where)
    raise InputError(f"this is a {instance.describe()}, not '{problem}'; leave out --problem", where)
