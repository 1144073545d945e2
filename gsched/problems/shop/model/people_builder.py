"""Validates the workers, and looks up the skills that operations name."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from gsched.core import limits
from gsched.core.errors import InputError, suggestion
from gsched.core.units import Scale, Time
from gsched.problems.shop.model.calendars import CalendarBuilder
from gsched.problems.shop.model.people import WHOLE, Crew, People, Skill
from gsched.problems.shop.model.tables import OperationRow, Place, PlantTables


class PeopleBuilder:
    def __init__(self, plant: PlantTables, where: str) -> None:
        self.rows, self.where = plant.workers, where
        self.workers = [(row, name) for row in self.rows for name in row.made_workers]
        limits.require_at_most(len(self.workers), limits.WORKERS, "workers", where)
        names = set[str]()
        for row in self.rows:
            for name in names.intersection(own := {row.name, *row.made_workers}):
                raise InputError(f"two workers are called '{name}'; give each their own name", str(row.where or where))
            names |= own
        for times in (*plant.closed, *plant.overtime):
            for name in (name for name in times.workers if name not in names):
                raise InputError(f"unknown worker '{name}'; {suggestion(name, sorted(names))}", str(times.where))
        able: dict[str, list[int]] = {skill: [] for row in self.rows for skill in (*row.skills, row.name)}
        for index, (row, name) in enumerate(self.workers):
            for skill in {*row.skills, row.name, name}:
                able.setdefault(skill, []).append(index)
        self.skills = {name: Skill(name, tuple(workers)) for name, workers in able.items()}
        self.crews: dict[Crew, int] = {(): 0}

    def build(self, operations: Sequence[OperationRow], calendars: CalendarBuilder, scale: Scale) -> dict[str, Any]:
        """The fields of `Shop` that speak of people."""
        staff, setup_staff, pairs = np.zeros((3, len(operations)), np.int64)
        pair_times: list[Mapping[int, Mapping[int, int]]] = [{}]
        for index, row in enumerate(operations):
            if row.staff or row.setup_staff:
                staff[index], setup_staff[index] = (
                    self._crew(each, row.where) for each in (row.staff, row.setup_staff)
                )
            if row.by_worker:
                pairs[index] = len(pair_times)
                pair_times.append(
                    {on: self._pairs(row.by_worker[on], scale, row.where) for on in sorted(row.by_worker)}
                )
        people = People(
            tuple(name for _, name in self.workers),
            tuple(calendars.of_worker(row, name, scale) for row, name in self.workers),
            tuple(self.crews),
            tuple(pair_times),
            [replace(row, shifts=None, where="") for row in self.rows],
        )
        return {"people": people, "staff": staff, "setup_staff": setup_staff, "pairs": pairs}

    def _crew(self, staff: Mapping[str, Time] | None, place: Place) -> int:
        """Shares are rounded down, so that three thirds make one worker."""
        needs = ((self._skill(name, place), amount) for name, amount in (staff or {}).items())
        crew = sorted(
            (skill, max(1, int(min(amount, limits.WORKERS + 1) * WHOLE))) for skill, amount in needs if amount
        )
        return self.crews.setdefault(tuple(crew), len(self.crews))

    def _pairs(self, times: Mapping[str, Time], scale: Scale, place: Place) -> dict[int, int]:
        """A name may stand for several workers. The one that stands for fewer outranks it."""
        skills = sorted((self._skill(name, place) for name in times), key=lambda skill: -len(skill.workers))
        by_worker = {worker: scale.ticks(times[skill.name]) for skill in skills for worker in skill.workers}
        if not by_worker:
            raise InputError(f"'{skills[0].name}' has a count of 0, and nobody else is named; add a worker", str(place))
        return dict(sorted(by_worker.items()))

    def _skill(self, name: str, place: Place) -> Skill:
        if name not in self.skills:
            advice = suggestion(name, self.skills) if self.skills else "list the workers and their skills"
            raise InputError(f"no worker has the skill or name '{name}'; {advice}", str(place or self.where))
        return self.skills[name]
