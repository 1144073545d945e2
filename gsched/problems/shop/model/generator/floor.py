"""Adds workers, ovens and overlap to a random plant."""

from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from gsched.problems.shop.model.tables import OperationRow, PlantTables, SetupRow, WorkerRow

Routes = list[list[OperationRow]]
SETTING, OVEN_CAPACITY = "setting", 400


def add_workers(
    plant: PlantTables,
    routes: Routes,
    cells: list[range],
    count: int,
    shifts: Sequence[str],
    random: np.random.RandomState,
) -> None:
    """They replace the operators. Each shift has every skill; most have two, and every third worker can also set up.

    In every third cell one worker tends two machines, and in every second a set-up needs a setter.
    """
    per_shift = max(1, count // max(len(shifts), 1))
    skills = [f"skill {number + 1}" for number in range(min(len(cells), (per_shift + 1) // 2))]
    for index in range(count):
        rank, shift = divmod(index, len(shifts) or 1)
        own = [skills[rank % len(skills)], skills[random.randint(len(skills))], *[SETTING] * (rank % 3 == 0)]
        plant.workers.append(worker := WorkerRow(f"W{index + 1}", skills=list(dict.fromkeys(own))))
        if shifts:
            plant.add_shifts(worker, [shifts[shift]])
    cell_of = {machine: index for index, cell in enumerate(cells) for machine in cell}
    for step in (step for route in routes for step in route):
        cell = cell_of[min(step.times)]
        if step.needs:
            step.needs, step.staff = None, {skills[cell % len(skills)]: Decimal("0.5") if cell % 3 == 2 else 1}
        step.setup_staff = {SETTING: 1} if cell % 2 == 0 and plant.setups else None


def add_ovens_and_overlap(
    plant: PlantTables, routes: Routes, first: int, ovens: int, overlap: float, random: np.random.RandomState
) -> list[str]:
    """Gives the orders quantities, and returns the ovens' names. Their indexes begin at `first`."""
    names, times = [f"Oven {number + 1}" for number in range(ovens)], dict[str | None, int]()
    for machine, name in enumerate(names, first):
        plant.machine(machine, name).batch = OVEN_CAPACITY
        plant.setups += [SetupRow(machine=machine, time=0)] * bool(plant.setups)
    for route in routes:
        job = plant.jobs[route[0].job]
        job.quantity = 20 * int(random.randint(1, 11))
        for step in route[:-1]:
            step.transfer = 10 if random.rand() < overlap else None
        if ovens and random.rand() < 1 / 3:
            time = times.setdefault(job.family, 30 * int(random.randint(4, 9)))
            heat = OperationRow(job.name, 0, dict.fromkeys(range(first, first + ovens), time), pause=False)
            route.insert(random.randint(1, len(route) + 1), heat)
            for number, step in enumerate(route, 1):
                step.number, step.step = number, str(10 * number)
    return names
