"""Reads task graphs and job shops from gsched's own YAML or JSON."""

from collections.abc import Sequence
from typing import Any

from gsched.core.dates import unit_named
from gsched.core.errors import InputError
from gsched.core.instance import Instance, require_names
from gsched.core.objective import Objective
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Machines, Name
from gsched.formats.native import keys
from gsched.formats.native.routes import NativeJob, NativeProduct, NativeTask, RouteReader
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.measures import MEASURES
from gsched.problems.shop.model.tables import MachineRow, Place, PlantTables, WorkerRow, index_of, indexed


class ShopFile(keys.SettingsKeys, keys.NativeFile):
    weights: keys.AnyObjective | None = None  # another name for an objective of weighted measures
    machines: Machines | None = None
    groups: dict[Name, keys.Group] | None = None
    efficiency: dict[Name, keys.Factor] | None = None
    batches: dict[Name, keys.Capacity] | None = None
    workers: list[keys.NativeWorker] | None = None
    products: list[NativeProduct] | None = None
    maintenance: list[keys.MaintenanceKeys] | None = None
    resources: keys.Counts | None = None
    setups: list[keys.SetupRule] | None = None
    set_up_for: dict[Name, Name | None] | None = None
    calendars: list[keys.CalendarEntry] | None = None
    progress: list[keys.NativeProgress] | None = None

    def assemble(self, source: Source, document: Document, problem: str, jobs: Sequence[Any]) -> Instance:
        plant = PlantTables(start=self.start, change_cost=self.change_cost)
        machines = self._machines(source, document)
        names = indexed([*machines, *(group for group in self.groups or () if group not in machines)])
        self._groups(document, names, plant)
        routes = RouteReader(document, machines, names, plant)
        routes.read_products(self.products or [])
        operations, maintenance = routes.read_jobs(jobs, problem), []
        for index, stop in enumerate(self.maintenance or []):
            place = document.place("maintenance", index)
            machine = index_of(stop.machine, names, "machine", place)
            maintenance.append(tables.MaintenanceRow(**dict(stop) | {"machine": machine}, where=place))
        self._rules(document, names, plant)
        for index, entry in enumerate(self.progress or []):
            plant.progress.append(tables.ProgressRow(**dict(entry), where=document.place("progress", index)))
        return build_shop(self.name or source.name, problem, [*names], operations, maintenance, source.where, plant)

    def _machines(self, source: Source, document: Document) -> list[str]:
        """Those that are listed, and then those that groups make. Such a group may also stand in the list."""
        if listed := self.machines or ():
            require_names(listed, "machine", source.where)
        counts = {name: count for name, count in (self.groups or {}).items() if isinstance(count, int)}
        made = {
            n: MachineRow(n, count=count, where=document.place("groups", n)).made_machines
            for n, count in counts.items()
        }
        return list(dict.fromkeys(machine for name in (*listed, *made) for machine in made.get(name, [name])))

    def _groups(self, document: Document, names: dict[str, int], plant: PlantTables) -> None:
        for name, members in (self.groups or {}).items():
            group = plant.machine(names[name], name)
            group.where, group.count = document.place("groups", name), members if isinstance(members, int) else None
            if isinstance(members, list) and (name in members) != (name in (self.machines or ())):
                raise InputError(f"'{name}' names both a group and a machine; rename one", str(group.where))
            for member in members if isinstance(members, list) else ():
                row = plant.machine(index_of(member, names, "machine", group.where), member)
                row.groups = list(dict.fromkeys([*row.groups, name]))
        for name, efficiency in (self.efficiency or {}).items():
            row = plant.machine(index_of(name, names, "machine", place := document.place("efficiency", name)), name)
            row.efficiency, row.where = efficiency, row.where or place
            if efficiency >= tables.LEAST_PERCENT:
                remedy = f"write {efficiency / 100:g} or {efficiency}% for that share"
                raise InputError(f"{efficiency} would make {name} so many times as fast; {remedy}", str(place))

        for name, capacity in (self.batches or {}).items():
            row = plant.machine(index_of(name, names, "machine", place := document.place("batches", name)), name)
            row.batch, row.where = capacity, row.where or place

    def _calendars(self, document: Document, names: dict[str, int], plant: PlantTables) -> None:
        for index, worker in enumerate(self.workers or []):
            place = document.place("workers", index)
            plant.workers.append(
                row := WorkerRow(worker.name, count=worker.count, skills=worker.skills or (), where=place)
            )
            if worker.shifts is not None:
                plant.add_shifts(row, worker.shifts, place)
            _add_spans(plant, worker, workers=[worker.name], where=place)
        for index, entry in enumerate(self.calendars or []):
            place = document.place("calendars", index)
            own = {index_of(name, names, "machine", place): name for name in entry.machines or []}
            if entry.shifts is not None and entry.workers:
                raise InputError("a worker's shifts belong under `workers`; move them there", str(place))
            if entry.shifts is not None:
                for machine in map(plant.machine, own, own.values()) if own else [None]:
                    plant.add_shifts(machine, entry.shifts, place)
            _add_spans(plant, entry, machines=[*own], workers=entry.workers or (), where=place)

    def _rules(self, document: Document, names: dict[str, int], plant: PlantTables) -> None:
        def machine(name: str, place: Place) -> int:
            return index_of(name, names, "machine", place)

        plant.resources = [tables.ResourceRow(*pair) for pair in (self.resources or {}).items()]
        for index, rule in enumerate(self.setups or []):
            place, families = document.place("setups", index), rule.families or []
            on = None if rule.machine is None else machine(rule.machine, place)
            plant.setups.append(
                tables.SetupMatrix(on, families, families, rule.times or [], place)
                if rule.time is None
                else tables.SetupRow(machine=on, before=rule.before, after=rule.after, time=rule.time, where=place)
            )
        self._calendars(document, names, plant)
        for name, family in (self.set_up_for or {}).items():
            if family or self.groups:
                plant.machine(machine(name, document.place("set_up_for", name)), name).set_up_for = family or ""
        if self.objective is not None and self.weights is not None:
            raise InputError("`weights` gives a second objective; drop one", document.locate(("weights",)))
        for key, value in (("objective", self.objective), ("weights", self.weights)):
            if value is not None:
                plant.objective = Objective.parse(value, MEASURES, document.place(key))
        plant.unit = self.unit and unit_named(self.unit, document.place("unit"))


def _add_spans(plant: PlantTables, entry: keys.Presence, **whose: Any) -> None:
    plant.closed += [tables.ClosedRow(begin=begin, end=end, **whose) for begin, end in entry.closed or ()]
    plant.overtime += [tables.OvertimeRow(begin=begin, end=end, **whose) for begin, end in entry.open or ()]


class TasksFile(ShopFile):
    tasks: list[NativeTask]

    def build(self, source: Source, document: Document) -> Instance:
        return self.assemble(source, document, "tasks", self.tasks)


class JobShopFile(ShopFile):
    jobs: list[NativeJob]

    def build(self, source: Source, document: Document) -> Instance:
        return self.assemble(source, document, "jobshop", self.jobs)
