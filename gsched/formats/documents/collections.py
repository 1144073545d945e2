"""Other programs' JSON: the job shops of SchedulingLab and ScheduleOpt, and the WfFormat workflows of WfCommons."""

from typing import Any

from pydantic import ConfigDict, Field

from gsched.core import limits
from gsched.core.declaration import Declaration
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.system.notices import notice
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, Name
from gsched.formats.timed_tasks import build_on_speeds
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import OperationRow

WFFORMAT_VERSION = "1.5"


class OtherProgramKeys(Declaration):
    """Part of another program's file, which may hold more than we need."""

    model_config = ConfigDict(extra="ignore")


def is_marked_by(value: Any, *keys: str) -> bool:
    """Whether a document has another program's keys, and lacks the one that marks a native file."""
    return isinstance(value, dict) and "problem" not in value and all(key in value for key in keys)


class NestedOption(OtherProgramKeys):
    machine: int = Field(ge=0, lt=limits.MACHINES)
    processing: Duration


class NestedShop(OtherProgramKeys):
    machines: int = Field(ge=1, le=limits.MACHINES)
    jobs: list[list[list[NestedOption]]]


def recognises_nested(value: Any) -> bool:
    jobs = value["jobs"] if is_marked_by(value, "jobs") else None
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


class FlatOption(OtherProgramKeys):
    operation: int = Field(ge=0)
    machine: int = Field(ge=0, lt=limits.MACHINES)
    duration: Duration


class Precedence(OtherProgramKeys):
    before: int
    after: int


class FlatShop(OtherProgramKeys):
    operations: list[FlatOption] = Field(min_length=1)
    precedences: list[Precedence]


def recognises_flat(value: Any) -> bool:
    return is_marked_by(value, "operations", "precedences")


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


class WorkflowTask(OtherProgramKeys):
    id: Name
    parents: list[Name] = []
    children: list[Name] = []


class WorkflowRun(OtherProgramKeys):
    id: Name
    runtime: Duration = Field(alias="runtimeInSeconds")


class Specification(OtherProgramKeys):
    tasks: list[WorkflowTask]


class Execution(OtherProgramKeys):
    tasks: list[WorkflowRun]


class Workflow(OtherProgramKeys):
    specification: Specification
    execution: Execution


def recognises_workflow(value: Any) -> bool:
    return is_marked_by(value, "workflow")


def read_workflow(source: Source, document: Document) -> Instance:
    content = document.value.get("workflow") if isinstance(document.value, dict) else None
    _require_version(document, content)
    workflow = Workflow.parse(content, lambda path: document.locate(("workflow", *path)))
    runtimes, specified = {run.id: run.runtime for run in workflow.execution.tasks}, workflow.specification.tasks
    indexes = {task.id: index for index, task in enumerate(specified)}
    tasks = [OperationRow(task.id, 1, {}) for task in specified]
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
    instance = build_on_speeds(source, tasks)
    notice(f"{source.where}: used the arcs and runtimes; ignored file sizes, memory and core counts")
    return instance


def _require_version(document: Document, workflow: Any) -> None:
    """Version 1.5 parted a workflow's specification from its execution."""
    if not isinstance(workflow, dict) or {"specification", "execution"} <= workflow.keys():
        return
    version = document.value.get("schemaVersion")
    if version not in (None, WFFORMAT_VERSION) or "tasks" in workflow or "jobs" in workflow:
        found = "1.4 or older" if version in (None, WFFORMAT_VERSION) else f"{version!s:.20}"
        cause = f"this is WfFormat {found}, and gsched reads {WFFORMAT_VERSION}; migrate it with the tools of WfCommons"
        raise InputError(cause, document.locate(("schemaVersion",)) if version else document.where)
