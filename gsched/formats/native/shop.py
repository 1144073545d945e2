"""Reads task graphs and job shops from gsched's own YAML or JSON."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from gsched.core.dates import unit_named
from gsched.core.declaration import Declaration
from gsched.core.errors import InputError, counted, suggestion
from gsched.core.instance import Instance, require_names
from gsched.core.objective import Objective
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Machines, Name, Predecessors, Times
from gsched.formats.native import keys
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.measures import MEASURES
from gsched.problems.shop.model.tables import JobRow, OperationRow, Place, PlantTables, index_of, indexed

# The fields that a row takes as they stand. The others name machines or other rows.
_OF_OPERATIONS = {field.name for field in tables.OPERATIONS.fields} - {"times", "after"}
_OF_JOBS = {field.name for field in tables.ORDERS.fields} - {"name"}


class JobKeys(keys.OrderKeys):
    name: Name | None = None
    after: Predecessors = Field(default_factory=dict)


class NativeTask(keys.OperationKeys, JobKeys):
    pass


def _in_full(operation: Any) -> Any:
    """An operation may be given as its bare times."""
    is_full = isinstance(operation, dict) and isinstance(operation.get("times"), (list, dict))
    return operation if is_full else {"times": operation}


class NativeJob(JobKeys):
    operations: list[
        Annotated[keys.OperationKeys, BeforeValidator(_in_full, json_schema_input_type=keys.OperationKeys | Times)]
    ] = Field(min_length=1)


def _given(entry: Declaration, names: set[str]) -> dict[str, Any]:
    return {name: getattr(entry, name) for name in names & entry.model_fields_set}


NativeSteps = list[tuple[OperationRow, Any]]  # each row, with its entry in the file


class ShopFile(keys.SettingsKeys, keys.NativeFile):
    weights: keys.AnyObjective | None = None  # another name for an objective of weighted measures
    machines: Machines
    maintenance: list[keys.MaintenanceKeys] | None = None
    resources: keys.Counts | None = None
    setups: list[keys.SetupRule] | None = None
    set_up_for: dict[Name, Name | None] | None = None
    calendars: list[keys.CalendarEntry] | None = None

    def assemble(
        self, source: Source, document: Document, problem: str, steps: NativeSteps, jobs: dict[str, JobRow]
    ) -> Instance:
        require_names(self.machines, "machine", source.where)
        machines = indexed(self.machines)
        _resolve_names(steps, machines)
        maintenance = []
        for index, stop in enumerate(self.maintenance or []):
            place = document.place("maintenance", index)
            machine = index_of(stop.machine, machines, "machine", place)
            maintenance.append(tables.MaintenanceRow(**dict(stop) | {"machine": machine}, where=place))
        rows, plant = [row for row, _ in steps], self._plant(document, machines, jobs)
        return build_shop(self.name or source.name, problem, self.machines, rows, maintenance, source.where, plant)

    def _plant(self, document: Document, machines: dict[str, int], jobs: dict[str, JobRow]) -> PlantTables:
        def machine(name: str, place: Place) -> int:
            return index_of(name, machines, "machine", place)

        plant = PlantTables(start=self.start, jobs=jobs)
        plant.resources = [tables.ResourceRow(*pair) for pair in (self.resources or {}).items()]
        for index, rule in enumerate(self.setups or []):
            place, families = document.place("setups", index), rule.families or []
            on = None if rule.machine is None else machine(rule.machine, place)
            plant.setups.append(
                tables.SetupMatrix(on, families, families, rule.times or [], place)
                if rule.time is None
                else tables.SetupRow(machine=on, before=rule.before, after=rule.after, time=rule.time, where=place)
            )
        for index, entry in enumerate(self.calendars or []):
            place = document.place("calendars", index)
            own = {machine(name, place): name for name in entry.machines or []}
            if entry.shifts is not None:
                for row in map(plant.machine, own, own.values()) if own else [None]:
                    plant.add_shifts(row, entry.shifts, place)
            for begin, end in entry.closed or ():
                plant.closed.append(tables.ClosedRow(machines=[*own], begin=begin, end=end, where=place))
        for name, family in (self.set_up_for or {}).items():
            if family:
                plant.machine(machine(name, document.place("set_up_for", name)), name).set_up_for = family
        if self.objective is not None and self.weights is not None:
            raise InputError("`weights` gives a second objective; drop one", document.locate(("weights",)))
        for key, value in (("objective", self.objective), ("weights", self.weights)):
            if value is not None:
                plant.objective = Objective.parse(value, MEASURES, document.place(key))
        plant.unit = self.unit and unit_named(self.unit, document.place("unit"))
        return plant


def _resolve_names(steps: NativeSteps, machines: dict[str, int]) -> None:
    """Fills in each row's machines, and its predecessors, which are named as `job` or `job:operation`."""
    known = {f"{row.job}:{row.number}": index for index, (row, _) in enumerate(steps)}
    known |= (jobs := {row.job: index for index, (row, _) in enumerate(steps)})
    for row, step in steps:
        place = row.where
        if isinstance(step.times, list) and len(step.times) != len(machines):
            remedy = f"give {len(machines)}, with null for a machine that cannot run it"
            raise InputError(f"{row.job} has {counted(len(step.times), 'time')}; {remedy}", str(place))
        named = step.times if isinstance(step.times, dict) else dict(zip(machines, step.times, strict=True))
        times = {index_of(name, machines, "machine", place): time for name, time in named.items()}
        row.times = {machine: time for machine, time in times.items() if time is not None}
        for name, delay in step.after.items():
            if name not in known:
                raise InputError(f"unknown predecessor '{name}' of {row.job}; {suggestion(name, jobs)}", str(place))
            row.after[known[name]] = delay


class TasksFile(ShopFile):
    tasks: list[NativeTask]

    def build(self, source: Source, document: Document) -> Instance:
        steps: NativeSteps = []
        jobs = {}
        for index, task in enumerate(self.tasks):
            name, place = task.name or f"T{index + 1}", document.place("tasks", index)
            jobs[name] = JobRow(name, where=place, **_given(task, _OF_JOBS))
            steps.append((OperationRow(name, 1, {}, where=place, **_given(task, _OF_OPERATIONS - {"details"})), task))
        return self.assemble(source, document, "tasks", steps, jobs)


class JobShopFile(ShopFile):
    jobs: list[NativeJob]

    def build(self, source: Source, document: Document) -> Instance:
        steps, jobs = [], {}
        for index, job in enumerate(self.jobs):
            name = job.name or f"J{index + 1}"
            jobs[name] = JobRow(name, where=document.place("jobs", index), **_given(job, _OF_JOBS))
            for k, step in enumerate(job.operations):
                if k == 0 and job.after:
                    step = step.model_copy(update={"after": job.after | step.after})
                place = document.place("jobs", index, "operations", k)
                steps.append((OperationRow(name, k + 1, {}, where=place, **_given(step, _OF_OPERATIONS)), step))
        return self.assemble(source, document, "jobshop", steps, jobs)
