"""Takes a file's data as another problem than its format suggests, where `--problem` asks for that."""

from dataclasses import replace
from decimal import Decimal

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.shop.model.builder import OperationDraft, build_shop
from gsched.problems.shop.model.instance import Shop


def as_problem(instance: Instance, problem: str | None, where: str) -> Instance:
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
