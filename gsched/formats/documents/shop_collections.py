"""The JSON of two public collections of job shops: SchedulingLab and ScheduleOpt."""

from typing import Any

from pydantic import Field

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, Foreign
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import OperationRow


class Choice(Foreign):
    machine: int = Field(ge=0, lt=limits.MACHINES)
    processing: Duration


class NestedShop(Foreign):
    machines: int = Field(ge=1, le=limits.MACHINES)
    jobs: list[list[list[Choice]]]


def recognises_nested(value: Any) -> bool:
    jobs = value.get("jobs") if isinstance(value, dict) and "problem" not in value else None
    return isinstance(jobs, list) and bool(jobs) and isinstance(jobs[0], list)


def read_nested(source: Source, document: Document) -> Instance:
    """SchedulingLab's layout: jobs, their operations, and their choices, with machines from 0."""
    shop, operations = NestedShop.parse(document.value, document.locate), []
    for i, job in enumerate(shop.jobs):
        for k, choices in enumerate(job):
            times, place = {choice.machine: choice.processing for choice in choices}, document.place("jobs", i, k)
            if len(times) < len(choices) or max(times, default=0) >= shop.machines:
                raise InputError(f"list each machine once, numbered 0 to {shop.machines - 1}", str(place))
            operations.append(OperationRow(f"J{i + 1}", k + 1, times, where=place))
    return build_shop(source.name, "jobshop", numbered("M", shop.machines), operations, where=source.where)


class FlatOption(Foreign):
    operation: int = Field(ge=0)
    machine: int = Field(ge=0, lt=limits.MACHINES)
    duration: Duration


class Precedence(Foreign):
    before: int
    after: int


class FlatShop(Foreign):
    operations: list[FlatOption] = Field(min_length=1)
    precedences: list[Precedence]


def recognises_flat(value: Any) -> bool:
    return isinstance(value, dict) and {"operations", "precedences"} <= value.keys() and "problem" not in value


def read_flat(source: Source, document: Document) -> Instance:
    """ScheduleOpt's layout: an entry for each option, and a list of arcs, all numbered from 0."""
    shop = FlatShop.parse(document.value, document.locate)
    indexes = {number: index for index, number in enumerate(sorted({option.operation for option in shop.operations}))}
    tasks = [OperationRow(f"T{number + 1}", 1, {}) for number in indexes]
    for position, option in enumerate(shop.operations):
        if option.machine in (times := tasks[indexes[option.operation]].times):
            raise InputError(
                "this machine is listed twice for the operation", document.locate(("operations", position))
            )
        times[option.machine] = option.duration
    for position, arc in enumerate(shop.precedences):
        if arc.before not in indexes or arc.after not in indexes:
            raise InputError("this arc names an unknown operation", document.locate(("precedences", position)))
        tasks[indexes[arc.after]].after[indexes[arc.before]] = 0
    machines = numbered("M", 1 + max(option.machine for option in shop.operations))
    return build_shop(source.name, "tasks", machines, tasks, where=source.where)
