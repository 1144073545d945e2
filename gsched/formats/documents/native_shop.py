"""Task graphs and job shops as gsched's own YAML or JSON, read and written."""

from itertools import groupby
from typing import Any

from pydantic import Field, model_validator

from gsched.core.declaration import Declaration
from gsched.core.errors import InputError, counted, suggestion
from gsched.core.instance import Instance, require_names
from gsched.formats.decoding.source import Source
from gsched.formats.documents.native_common import NativeFile, machine_names
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, Machines, Name, Predecessors, Times
from gsched.problems.shop.model.builder import MaintenanceDraft, OperationDraft, Place, build_shop
from gsched.problems.shop.model.instance import Shop


class Operation(Declaration):
    times: Times
    after: Predecessors = {}
    release: Duration = 0


class Task(Operation):
    name: Name | None = None


class Job(Declaration):
    name: Name | None = None
    release: Duration = 0
    after: Predecessors = {}
    operations: list[Operation] = Field(min_length=1)

    @model_validator(mode="before")
    @classmethod
    def _bare_times(cls, job: Any) -> Any:
        if isinstance(job, dict) and isinstance(job.get("operations"), list):
            full = [
                op if isinstance(op, dict) and isinstance(op.get("times"), list | dict) else {"times": op}
                for op in job["operations"]
            ]
            return {**job, "operations": full}
        return job


class Stop(Declaration):
    machine: Name
    duration: Duration
    earliest_end: Duration
    latest_end: Duration


class ShopFile(NativeFile):
    machines: Machines
    maintenance: list[Stop] | None = None

    def machine_index(self, name: str, indexes: dict[str, int], place: Place) -> int:
        if name not in indexes:
            raise InputError(f"unknown machine '{name}'; {suggestion(name, indexes)}", str(place))
        return indexes[name]

    def assemble(
        self, source: Source, document: Document, problem: str, steps: list[tuple[OperationDraft, Operation]]
    ) -> Instance:
        """Resolves the names in each step: machines, and predecessors as `job` or `job:operation`."""
        require_names(self.machines, "machine", source.where)
        machines = {name: index for index, name in enumerate(self.machines)}
        known = {f"{draft.job}:{draft.number}": index for index, (draft, _) in enumerate(steps)}
        known |= (jobs := {draft.job: index for index, (draft, _) in enumerate(steps)})
        for draft, step in steps:
            place = draft.where
            if isinstance(step.times, list) and len(step.times) != len(machines):
                remedy = f"give {len(machines)}, with null for a machine that cannot run it"
                raise InputError(f"{draft.job} has {counted(len(step.times), 'time')}; {remedy}", str(place))
            named = step.times if isinstance(step.times, dict) else dict(zip(machines, step.times, strict=True))
            times = {self.machine_index(name, machines, place): time for name, time in named.items()}
            draft.times = {machine: time for machine, time in times.items() if time is not None}
            for name, delay in step.after.items():
                if name not in known:
                    raise InputError(
                        f"unknown predecessor '{name}' of {draft.job}; {suggestion(name, jobs)}", str(place)
                    )
                draft.after[known[name]] = delay
        maintenance = []
        for index, stop in enumerate(self.maintenance or []):
            place = document.place("maintenance", index)
            machine = self.machine_index(stop.machine, machines, place)
            maintenance.append(MaintenanceDraft(machine, stop.duration, stop.earliest_end, stop.latest_end, place))
        drafts = [draft for draft, _ in steps]
        return build_shop(self.name or source.name, problem, self.machines, drafts, maintenance, source.where)


class TasksFile(ShopFile):
    tasks: list[Task]

    def build(self, source: Source, document: Document) -> Instance:
        steps: list[tuple[OperationDraft, Operation]] = [
            (OperationDraft(task.name or f"T{i + 1}", 1, {}, {}, task.release, document.place("tasks", i)), task)
            for i, task in enumerate(self.tasks)
        ]
        return self.assemble(source, document, "tasks", steps)


class JobShopFile(ShopFile):
    jobs: list[Job]

    def build(self, source: Source, document: Document) -> Instance:
        steps = []
        for i, job in enumerate(self.jobs):
            for k, step in enumerate(job.operations):
                if k == 0 and (job.after or job.release):
                    step = step.model_copy(
                        update={"after": job.after | step.after, "release": max(job.release, step.release)}
                    )
                place = document.place("jobs", i, "operations", k)
                steps.append((OperationDraft(job.name or f"J{i + 1}", k + 1, {}, {}, step.release, place), step))
        return self.assemble(source, document, "jobshop", steps)


def shop_content(shop: Shop) -> dict[str, Any]:
    units, steps = shop.scale.units, []
    for times, release in zip(shop.times_by_machine(), shop.releases.tolist(), strict=True):
        step: dict[str, Any] = {"times": {shop.machines[machine]: units(time) for machine, time in times.items()}}
        if 2 * len(times) > len(shop.machines):
            step["times"] = [step["times"].get(machine) for machine in shop.machines]
        steps.append(step | ({"release": units(release)} if release else {}))
    for before, after, delay in shop.arcs.tolist():
        job, number = shop.operations[before]
        if delay or before != after - 1 or shop.operations[after][1] == 1:
            steps[after].setdefault("after", {})[job if shop.problem == "tasks" else f"{job}:{number}"] = units(delay)
    for step in steps:
        if "after" in step and not any(step["after"].values()):
            step["after"] = list(step["after"])
    content: dict[str, Any] = {"machines": machine_names(shop)}
    named = [(job, step) for (job, _), step in zip(shop.operations, steps, strict=True)]
    if shop.problem == "tasks":
        content["tasks"] = [{"name": task, **step} for task, step in named]
    else:
        content["jobs"] = [
            {"name": job, "operations": [step if len(step) > 1 else step["times"] for _, step in own]}
            for job, own in groupby(named, key=lambda pair: pair[0])
        ]
    if shop.maintenance:
        content["maintenance"] = [
            {key: shop.machines[value] if key == "machine" else units(value) for key, value in task._asdict().items()}
            for task in shop.maintenance
        ]
    return content
