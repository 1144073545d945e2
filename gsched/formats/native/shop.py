"""Reads task graphs and job shops from gsched's own YAML or JSON."""

from typing import Any

from pydantic import Field, model_validator

from gsched.core.dates import unit_named
from gsched.core.declaration import Declaration
from gsched.core.errors import InputError, counted, suggestion
from gsched.core.instance import Instance, require_names
from gsched.core.objective import MAKESPAN, Objective
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, Machines, Name, Predecessors, Times
from gsched.formats.native.common import NativeFile
from gsched.formats.native.plant_values import (
    CalendarEntry,
    Counts,
    Date,
    Point,
    SetupRule,
    SignedPoint,
    Stop,
    Weight,
)
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.measures import MEASURES
from gsched.problems.shop.model.tables import (
    CalendarRow,
    JobRow,
    MaintenanceRow,
    OperationRow,
    Place,
    PlantTables,
    SetupMatrix,
    SetupRow,
    index_of,
    indexed,
)


class Shared(Declaration):
    """The keys that both a job and an operation take."""

    after: Predecessors = Field(default_factory=dict)
    release: Point | None = None
    family: Name | None = None
    details: dict[Name, str | None] | None = None

    def given_details(self) -> dict[str, str]:
        return {column: text for column, text in (self.details or {}).items() if text}


class Operation(Shared):
    times: Times
    setup: Duration = 0
    wait: Duration = 0
    pause: bool = True
    needs: Counts | None = None
    step: Name | None = None

    def draft(self, job: str, number: int, place: Place) -> OperationRow:
        rules = self.family, self.setup, self.wait, self.pause, self.needs
        details = self.given_details() if self.details and not isinstance(self, Order) else None
        return OperationRow(job, number, {}, {}, self.release or 0, place, *rules, self.step or "", details)


class Order(Shared):
    name: Name | None = None
    due: SignedPoint | None = None
    weight: Weight = 1

    def job_draft(self, place: Place) -> JobRow:
        return JobRow(self.due, self.weight, self.family, self.release, self.given_details(), place)


class Task(Operation, Order):
    pass


class Job(Order):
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


Steps = list[tuple[OperationRow, Operation]]


class ShopFile(NativeFile):
    start: Date | None = None
    unit: Name | None = None
    objective: Any = None
    weights: Any = None  # another name for an objective of weighted measures
    machines: Machines
    maintenance: list[Stop] | None = None
    resources: Counts | None = None
    setups: list[SetupRule] | None = None
    set_up_for: dict[Name, Name | None] | None = None
    calendars: list[CalendarEntry] | None = None

    def assemble(
        self, source: Source, document: Document, problem: str, steps: Steps, jobs: dict[str, JobRow]
    ) -> Instance:
        require_names(self.machines, "machine", source.where)
        machines = indexed(self.machines)
        _resolve_names(steps, machines)
        maintenance = []
        for index, stop in enumerate(self.maintenance or []):
            place = document.place("maintenance", index)
            machine = index_of(stop.machine, machines, "machine", place)
            maintenance.append(MaintenanceRow(machine, stop.duration, stop.earliest_end, stop.latest_end, place))
        drafts, plant = [draft for draft, _ in steps], self._plant(document, machines, jobs)
        return build_shop(self.name or source.name, problem, self.machines, drafts, maintenance, source.where, plant)

    def _plant(self, document: Document, machines: dict[str, int], jobs: dict[str, JobRow]) -> PlantTables:
        def machine(name: str, *path: str | int) -> int:
            return index_of(name, machines, "machine", document.place(*path))

        setups: list[SetupRow | SetupMatrix] = []
        for index, rule in enumerate(self.setups or []):
            place = document.place("setups", index)
            on = None if rule.machine is None else index_of(rule.machine, machines, "machine", place)
            if rule.time is None:
                setups.append(SetupMatrix(on, rule.families or [], rule.families or [], rule.times or [], place))
            else:
                setups.append(SetupRow(on, rule.before, rule.to, rule.time, place))
        calendars = [
            CalendarRow(
                [machine(name, "calendars", index) for name in entry.machines or []],
                entry.shifts,
                entry.closed or [],
                document.place("calendars", index),
            )
            for index, entry in enumerate(self.calendars or [])
        ]
        first = {machine(name, "set_up_for", name): kind for name, kind in (self.set_up_for or {}).items() if kind}
        objective = MAKESPAN
        if self.objective is not None and self.weights is not None:
            raise InputError("`weights` gives a second objective; drop one", document.locate(("weights",)))
        for key, value in (("objective", self.objective), ("weights", self.weights)):
            if value is not None:
                objective = Objective.parse(value, MEASURES, document.place(key))
        unit = self.unit and unit_named(self.unit, document.place("unit"))
        return PlantTables(objective, self.start, unit, jobs, self.resources or {}, setups, first, calendars)


def _resolve_names(steps: Steps, machines: dict[str, int]) -> None:
    """Fills in each draft's machines, and its predecessors, which are named as `job` or `job:operation`."""
    known = {f"{draft.job}:{draft.number}": index for index, (draft, _) in enumerate(steps)}
    known |= (jobs := {draft.job: index for index, (draft, _) in enumerate(steps)})
    for draft, step in steps:
        place = draft.where
        if isinstance(step.times, list) and len(step.times) != len(machines):
            remedy = f"give {len(machines)}, with null for a machine that cannot run it"
            raise InputError(f"{draft.job} has {counted(len(step.times), 'time')}; {remedy}", str(place))
        named = step.times if isinstance(step.times, dict) else dict(zip(machines, step.times, strict=True))
        times = {index_of(name, machines, "machine", place): time for name, time in named.items()}
        draft.times = {machine: time for machine, time in times.items() if time is not None}
        for name, delay in step.after.items():
            if name not in known:
                raise InputError(f"unknown predecessor '{name}' of {draft.job}; {suggestion(name, jobs)}", str(place))
            draft.after[known[name]] = delay


class TasksFile(ShopFile):
    tasks: list[Task]

    def build(self, source: Source, document: Document) -> Instance:
        steps: Steps = []
        jobs = {}
        for index, task in enumerate(self.tasks):
            name, place = task.name or f"T{index + 1}", document.place("tasks", index)
            jobs[name] = task.job_draft(place)
            steps.append((task.draft(name, 1, place), task))
        return self.assemble(source, document, "tasks", steps, jobs)


class JobShopFile(ShopFile):
    jobs: list[Job]

    def build(self, source: Source, document: Document) -> Instance:
        steps, jobs = [], {}
        for index, job in enumerate(self.jobs):
            name = job.name or f"J{index + 1}"
            jobs[name] = job.job_draft(document.place("jobs", index))
            for k, step in enumerate(job.operations):
                if k == 0 and job.after:
                    step = step.model_copy(update={"after": job.after | step.after})
                steps.append((step.draft(name, k + 1, document.place("jobs", index, "operations", k)), step))
        return self.assemble(source, document, "jobshop", steps, jobs)
