"""Other programs' JSON: WfFormat workflows, two job shop layouts, and a bare matrix."""

from pydantic import ConfigDict, Field

from gsched.core import limits
from gsched.core.declaration import Declaration
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.notices import notice
from gsched.formats.decoding.source import Source
from gsched.formats.documents.native_flowshop import FlowShopFile
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, Name
from gsched.formats.timed_tasks import on_speeds
from gsched.problems.flowshop.model.instance import build_flow_shop
from gsched.problems.shop.model.builder import OperationDraft, build_shop


class Foreign(Declaration):
    model_config = ConfigDict(extra="ignore")


class WorkflowTask(Foreign):
    id: Name
    parents: list[Name] = []
    children: list[Name] = []


class WorkflowRun(Foreign):
    id: Name
    runtime: Duration = Field(alias="runtimeInSeconds")


class Specification(Foreign):
    tasks: list[WorkflowTask]


class Execution(Foreign):
    tasks: list[WorkflowRun]


class Workflow(Foreign):
    specification: Specification
    execution: Execution


def read_wfformat(source: Source, document: Document) -> Instance:
    content = document.value.get("workflow") if isinstance(document.value, dict) else None
    workflow = Workflow.parse(content, lambda path: document.locate(("workflow", *path)))
    runtimes, specified = {run.id: run.runtime for run in workflow.execution.tasks}, workflow.specification.tasks
    indexes = {task.id: index for index, task in enumerate(specified)}
    tasks = [OperationDraft(task.id, 1, {}) for task in specified]
    for index, task in enumerate(specified):
        place = tasks[index].where = document.place("workflow", "specification", "tasks", index)
        if task.id not in runtimes:
            raise InputError(f"{task.id} has no runtime under workflow.execution; add it", str(place))
        if unknown := [name for name in task.parents + task.children if name not in indexes]:
            raise InputError(f"unknown parent or child '{unknown[0]}' of {task.id}; correct the id", str(place))
        tasks[index].times[0] = runtimes[task.id]
        tasks[index].after |= {indexes[parent]: 0 for parent in task.parents}
        for child in task.children:
            tasks[indexes[child]].after[index] = 0
    instance = on_speeds(source, tasks)
    notice(f"{source.where}: used the arcs and runtimes; ignored file sizes, memory and core counts")
    return instance


class Choice(Foreign):
    machine: int = Field(ge=0, lt=limits.MACHINES)
    processing: Duration


class NestedShop(Foreign):
    machines: int = Field(ge=1, le=limits.MACHINES)
    jobs: list[list[list[Choice]]]


def read_nested_shop(source: Source, document: Document) -> Instance:
    """SchedulingLab's layout: jobs, their operations, and their choices, with machines from 0."""
    shop, operations = NestedShop.parse(document.value, document.locate), []
    for i, job in enumerate(shop.jobs):
        for k, choices in enumerate(job):
            times, place = {choice.machine: choice.processing for choice in choices}, document.place("jobs", i, k)
            if len(times) < len(choices) or max(times, default=0) >= shop.machines:
                raise InputError(f"list each machine once, numbered 0 to {shop.machines - 1}", str(place))
            operations.append(OperationDraft(f"J{i + 1}", k + 1, times, where=place))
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


def read_flat_shop(source: Source, document: Document) -> Instance:
    """ScheduleOpt's layout: an entry for each option, and a list of arcs, all numbered from 0."""
    shop = FlatShop.parse(document.value, document.locate)
    indexes = {number: index for index, number in enumerate(sorted({option.operation for option in shop.operations}))}
    tasks = [OperationDraft(f"T{number + 1}", 1, {}) for number in indexes]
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


def read_bare_matrix(source: Source, document: Document) -> Instance:
    """A row per job, as in the native format; with no more rows than columns that is too unsure a guess."""
    rows = FlowShopFile.parse({"times": document.value}, lambda path: document.locate(path[1:])).times
    if len(set(map(len, rows))) > 1:
        raise InputError("the rows differ in length; give each a time for every machine", source.where)
    if source.hints.format == "machine-rows":
        rows = [list(column) for column in zip(*rows, strict=True)]
    elif source.hints.format != "job-rows":
        if len(rows) <= len(rows[0]):
            cause = "this matrix has two readings: add --format job-rows for a row per job, or --format machine-rows"
            raise InputError(cause, source.where)
        notice(f"{source.where}: read with a row per job; --format machine-rows reads it the other way")
    return build_flow_shop(source.name, rows, where=source.where)
