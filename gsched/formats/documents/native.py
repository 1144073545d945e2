"""Reads gsched's own YAML and JSON instances."""

from typing import Any

from pydantic import Field, model_validator

from gsched.core.declaration import Declaration
from gsched.core.errors import InputError, counted, suggestion
from gsched.core.instance import Instance, numbered, require_names
from gsched.core.units import Time
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, Machines, Name, Predecessors, Times
from gsched.problems.flowshop.model.instance import build_flow_shop
from gsched.problems.routing.model.instance import Map, build_routing
from gsched.problems.routing.model.metrics import Metric, Rounding
from gsched.problems.shop.model.builder import MaintenanceDraft, OperationDraft, Place, build_shop


class NativeFile(Declaration):
    problem: str = ""
    name: Name | None = None
    description: str | None = None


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


class FlowShopFile(NativeFile):
    jobs: list[Name] | None = None
    machines: Machines | None = None
    times: list[list[Duration]] = Field(min_length=1)

    def build(self, source: Source, document: Document) -> Instance:
        _require_width(document, ("times",), self.times, len(self.machines or self.times[0]))
        return build_flow_shop(self.name or source.name, self.times, self.jobs, self.machines, source.where)


class Executor(Declaration):
    name: Name | None = None
    service: list[Duration] | None = None
    travel: list[list[Duration]] | None = None


class RoutingFile(NativeFile):
    return_to_depot: bool = True
    places: list[Name] | None = None
    coordinates: list[tuple[float, float]] | None = None
    metric: Metric = "euclidean"
    rounding: Rounding = "nint"
    decimals: int = Field(0, ge=0, le=6)
    executors: list[Executor] = Field(min_length=1)

    def build(self, source: Source, document: Document) -> Instance:
        first = self.executors[0]
        count = len(self.places or self.coordinates or first.travel or [0, *(first.service or [])])
        travel = [executor.travel or first.travel or [] for executor in self.executors]
        for index, executor in enumerate(self.executors):
            _require_width(document, ("executors", index, "travel"), executor.travel or [], count)
            if executor.travel and not first.travel:
                raise InputError("give travel for the first executor too", document.locate(("executors", index)))
        service = [[0] * (count - 1) if executor.service is None else executor.service for executor in self.executors]
        geography = (
            Map(self.coordinates, self.metric, source.rounding(self.rounding), self.decimals)
            if self.coordinates
            else None
        )
        names = [
            executor.name or usual for executor, usual in zip(self.executors, numbered("E", len(service)), strict=True)
        ]
        return build_routing(
            self.name or source.name,
            service,
            travel if first.travel else None,
            geography,
            source.return_to_depot(self.return_to_depot),
            self.places,
            names,
            source.where,
        )


FILES: dict[str, type[TasksFile | JobShopFile | FlowShopFile | RoutingFile]] = {
    "tasks": TasksFile,
    "jobshop": JobShopFile,
    "flowshop": FlowShopFile,
    "routing": RoutingFile,
}
TELLING_KEYS = {"tasks": "tasks", "times": "flowshop", "jobs": "jobshop", "executors": "routing"}


def read_native(source: Source, document: Document) -> Instance:
    content = document.value
    if not isinstance(content, dict):
        raise InputError("expected lines of 'key: value', starting with 'problem:'", source.where)
    problem = content.get("problem") or next((kind for key, kind in TELLING_KEYS.items() if key in content), "")
    if not isinstance(problem, str) or problem.strip().lower() not in FILES:
        if "algorithms" in content:
            raise InputError("this is an experiment's config; use `gsched run`", source.where)
        cause = f"unknown problem {problem!r:.40}" if problem else "the key 'problem' is missing"
        raise InputError(f"{cause}; {suggestion(str(problem), FILES)}", document.locate(("problem",)))
    return FILES[problem.strip().lower()].parse(content, document.locate).build(source, document)


def _require_width(document: Document, path: tuple[str | int, ...], rows: list[list[Time]], width: int) -> None:
    for index, row in enumerate(rows):
        if len(row) != width:
            raise InputError(f"this row has {counted(len(row), 'time')}; give {width}", document.locate((*path, index)))
