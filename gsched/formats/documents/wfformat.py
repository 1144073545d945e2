"""WfFormat, the JSON of the WfCommons workflows."""

from typing import Any

from pydantic import Field

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.system.notices import notice
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, Foreign, Name
from gsched.formats.timed_tasks import on_speeds
from gsched.problems.shop.model.tables import OperationRow

VERSION = "1.5"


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


def recognises(value: Any) -> bool:
    return isinstance(value, dict) and "workflow" in value and "problem" not in value


def read(source: Source, document: Document) -> Instance:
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
    instance = on_speeds(source, tasks)
    notice(f"{source.where}: used the arcs and runtimes; ignored file sizes, memory and core counts")
    return instance


def _require_version(document: Document, workflow: Any) -> None:
    """Version 1.5 parted a workflow's specification from its execution."""
    if not isinstance(workflow, dict) or {"specification", "execution"} <= workflow.keys():
        return
    version = document.value.get("schemaVersion")
    if version not in (None, VERSION) or "tasks" in workflow or "jobs" in workflow:
        found = "1.4 or older" if version in (None, VERSION) else f"{version!s:.20}"
        cause = f"this is WfFormat {found}, and gsched reads {VERSION}; migrate it with the tools of WfCommons"
        raise InputError(cause, document.locate(("schemaVersion",)) if version else document.where)
