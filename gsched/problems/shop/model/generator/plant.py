"""Random plants: cells of like machines, orders with dates, set-ups, shifts, people and ovens."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from string import ascii_lowercase
from typing import Any

import numpy as np
from pydantic import Field

from gsched.core import limits
from gsched.core.generator import Generator
from gsched.core.instance import numbered
from gsched.core.objective import Objective
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.generator.floor import add_ovens_and_overlap, add_workers
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.tables import (
    JobRow,
    MaintenanceRow,
    OperationRow,
    PlantTables,
    ResourceRow,
    SetupMatrix,
    SetupRow,
)

START = datetime(2026, 3, 2, 6)  # a Monday
SHIFTS = ("Mon-Fri 06:00-14:00", "Mon-Fri 14:00-22:00", "Mon-Fri 22:00-06:00")
SHIFT_MINUTES = 480
WEEK_MINUTES = 7 * 24 * 60

Random = np.random.RandomState


class PlantGenerator(Generator):
    """A plant in minutes, with due dates, set-ups, shifts, workers and waits; the objective is tardiness."""

    jobs: int = Field(40, ge=1, le=100_000, description="number of orders")
    operations: int = Field(6, ge=1, le=100, description="each order has half this many operations to this many")
    machines: int = Field(10, ge=1, le=1000, description="number of machines")
    flexibility: int = Field(3, ge=1, le=26, description="a cell has 1 to this many machines that can do its work")
    families: int = Field(8, ge=0, le=1000, description="number of families; 0 for no set-ups")
    max_setup: int = Field(90, ge=1, le=10_000, description="a change of family takes up to this many minutes")
    tightness: float = Field(0.5, ge=0, le=1, description="of the due dates: with 0 hardly any is missed, with 1 most")
    operators: int = Field(4, ge=0, le=1000, description="in the pool; 0 for no pool")
    workers: int = Field(
        0, ge=0, le=1000, description="with skills, shared among the shifts; in place of the operators"
    )
    attended: float = Field(0.5, ge=0, le=1, description="share of the operations that need an operator or a worker")
    ovens: int = Field(0, ge=0, le=100, description="further machines, which a third of the orders visit in batches")
    overlap: float = Field(0, ge=0, le=1, description="share of the operations that pass pieces on before they end")
    shifts: int = Field(2, ge=0, le=3, description="of eight hours on each weekday; 0 for always open")
    waits: float = Field(0.1, ge=0, le=1, description="share of the operations with a wait after them")
    no_pause: float = Field(0.05, ge=0, le=1, description="share of the operations that may not pause")
    released: float = Field(0.25, ge=0, le=1, description="share of the orders that are released after the start")
    maintenance: int = Field(0, ge=0, le=100, description="maintenance tasks on each machine, one a week")

    @classmethod
    def usual(cls, given: Mapping[str, Any]) -> dict[str, Any]:
        return {} if "operators" in given else {"workers": 8}

    def draw(self, name: str, random: Random) -> Shop:
        limits.require_at_most(self.jobs * self.operations, limits.OPERATIONS, "operations", name)
        limits.require_at_most(self.jobs * self.operations * self.flexibility, limits.OPTIONS, "processing times", name)
        cells = self._cells(random)
        machines = [f"C{number}{ascii_lowercase[k]}" for number, cell in enumerate(cells, 1) for k in range(len(cell))]
        routes = [self._route(job, cells, random) for job in numbered("J", self.jobs)]
        busy, families = self._busy_minutes([step for route in routes for step in route]), numbered("F", self.families)
        plant = PlantTables(
            objective=Objective.of({"tardiness": 1}, stated=True),
            start=START,
            unit="minutes",
            jobs={route[0].job: self._order(route, busy, families, random) for route in routes},
            resources=[ResourceRow("operator", self.operators)] if self.operators and not self.workers else [],
            setups=self._setups(cells, families, random) if families else [],
        )
        if self.shifts:
            plant.add_shifts(None, SHIFTS[: self.shifts])
        if self.workers:
            add_workers(plant, routes, cells, self.workers, SHIFTS[: self.shifts], random)
        if self.ovens or self.overlap:
            machines += add_ovens_and_overlap(plant, routes, len(machines), self.ovens, self.overlap, random)
        operations = [step for route in routes for step in route]
        return build_shop(name, "jobshop", machines, operations, self._maintenance(random), plant=plant)

    @property
    def _hands(self) -> float:
        """How many can work at once."""
        return self.workers / max(self.shifts, 1) or self.operators

    def _cells(self, random: Random) -> list[range]:
        cells = [range(0)]
        while (first := cells[-1].stop) < self.machines:
            cells.append(range(first, min(self.machines, first + random.randint(1, self.flexibility + 1))))
        return cells[1:]

    def _route(self, job: str, cells: list[range], random: Random) -> list[OperationRow]:
        """Work flows roughly from the first cell to the last. A larger cell has longer operations, to even the load."""
        count = random.randint((self.operations + 1) // 2, self.operations + 1)
        visited = random.choice(len(cells), count, replace=count > len(cells))
        route = []
        for number, cell in enumerate(visited[np.argsort(visited + random.normal(0, 1, count))].tolist(), 1):
            usual = random.uniform(20, 160) * min(len(cells[cell]), 3)
            times = {machine: round(usual * random.uniform(0.9, 1.1)) for machine in cells[cell]}
            operation = OperationRow(job, number, dict(times), step=str(10 * number))
            operation.needs = {"operator": 1} if random.rand() < self.attended and self._hands else None
            operation.wait = int(random.randint(30, 241)) if random.rand() < self.waits and number < count else 0
            operation.pause = random.rand() >= self.no_pause or not self.shifts or max(times.values()) > SHIFT_MINUTES
            route.append(operation)
        return route

    def _busy_minutes(self, operations: list[OperationRow]) -> float:
        """The open time that the busiest machine, or the pool of operators, needs."""
        loads, attended, setup = np.zeros(self.machines), 0.0, self.max_setup / 4 * (self.families > 1)
        for operation in operations:
            for machine, time in operation.times.items():
                loads[machine] += (int(time) + setup) / len(operation.times)
            attended += int(min(operation.times.values())) / self._hands if operation.needs else 0
        return max(loads.max(), attended)

    def _order(self, route: list[OperationRow], busy: float, families: tuple[str, ...], random: Random) -> JobRow:
        own = sum(int(max(operation.times.values()) + operation.wait) for operation in route)
        slack = busy * 2 * (1 - self.tightness) * random.uniform(0.1, 1)
        release = self._day(slack * random.uniform(0, 0.5)) if random.rand() < self.released else START.date()
        weight, family = int(random.choice([1, 1, 1, 2, 2, 4])), str(random.choice(families)) if families else None
        due = self._day(own + slack)
        return JobRow(
            route[0].job, due=due, weight=weight, family=family, release=release if release > START.date() else None
        )

    def _day(self, open_minutes: float) -> date:
        """The day on which that much open time has passed."""
        days = int(open_minutes // (SHIFT_MINUTES * (self.shifts or 3)))
        return START.date() + timedelta(days=days + 2 * (days // 5) if self.shifts else days)

    def _setups(self, cells: list[range], families: tuple[str, ...], random: Random) -> list[SetupRow | SetupMatrix]:
        """Half the cells have a matrix of their own; elsewhere every change takes the same short time."""
        setups: list[SetupRow | SetupMatrix] = [SetupRow(time=max(1, self.max_setup // 6))]
        for cell in cells[::2]:
            times = random.randint(max(1, self.max_setup // 9), self.max_setup + 1, (self.families,) * 2)
            np.fill_diagonal(times, -1)
            setups += [SetupMatrix(machine, families, families, times) for machine in cell]
        return setups

    def _maintenance(self, random: Random) -> list[MaintenanceRow]:
        tasks = []
        for machine in range(self.machines):
            for week in range(self.maintenance):
                duration = int(random.randint(60, 241))
                earliest = week * WEEK_MINUTES + duration + int(random.randint(4 * 24 * 60))
                tasks.append(MaintenanceRow(machine, duration, earliest, earliest + SHIFT_MINUTES))
        return tasks
