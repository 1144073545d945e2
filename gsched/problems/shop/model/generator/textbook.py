"""Random task graphs and flexible job shops."""

import numpy as np
from pydantic import Field

from gsched.core import limits
from gsched.core.generator import Generator
from gsched.core.instance import numbered
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.tables import MaintenanceRow, OperationRow


class TaskGenerator(Generator):
    """Dependent tasks on unrelated machines.

    Tupia does not say how he drew predecessors; the default of 0 to 8 gives makespans near those of his Table 1.
    """

    tasks: int = Field(100, ge=1, le=limits.OPERATIONS, description="number of tasks")
    machines: int = Field(12, ge=1, le=limits.MACHINES, description="number of unrelated machines")
    max_predecessors: int = Field(8, ge=0, le=100, description="each task follows 0 to this many earlier ones")
    max_time: int = Field(100, ge=1, le=10**8, description="times are 1 to this")

    def draw(self, name: str, random: np.random.RandomState) -> Shop:
        limits.require_at_most(self.tasks * self.machines, limits.OPTIONS, "processing times", name)
        rows = random.randint(1, self.max_time + 1, (self.tasks, self.machines)).tolist()
        tasks = []
        for index, (task, row) in enumerate(zip(numbered("T", self.tasks), rows, strict=True)):
            wanted, before = min(index, random.randint(self.max_predecessors + 1)), set[int]()
            while len(before) < wanted:
                before.add(int(random.randint(index)))
            tasks.append(OperationRow(task, 1, dict(enumerate(row)), after=dict.fromkeys(before, 0)))
        return build_shop(name, "tasks", numbered("M", self.machines), tasks)


class JobShopGenerator(Generator):
    """A flexible job shop with maintenance windows that always fit."""

    jobs: int = Field(20, ge=1, le=limits.OPERATIONS, description="number of jobs")
    operations: int = Field(6, ge=1, le=10_000, description="operations in each job")
    machines: int = Field(8, ge=1, le=limits.MACHINES, description="number of machines")
    flexibility: int = Field(3, ge=1, description="each operation has 1 to this many eligible machines")
    max_time: int = Field(20, ge=1, le=10**8, description="an operation's usual time is 1 to this")
    spread: float = Field(0.5, ge=0, le=1, description="how far its time on a machine strays from that, as a share")
    maintenance: int = Field(2, ge=0, le=100, description="maintenance tasks on each machine")

    def draw(self, name: str, random: np.random.RandomState) -> Shop:
        most = min(self.flexibility, self.machines)
        limits.require_at_most(self.jobs * self.operations, limits.OPERATIONS, "operations", name)
        limits.require_at_most(self.jobs * self.operations * most, limits.OPTIONS, "processing times", name)
        operations = []
        for job in numbered("J", self.jobs):
            for number in range(1, self.operations + 1):
                eligible = random.permutation(self.machines)[: random.randint(1, most + 1)].tolist()
                times = random.randint(1, self.max_time + 1) * (1 + self.spread * random.uniform(-1, 1, len(eligible)))
                rounded = [max(1, round(time)) for time in times.tolist()]
                operations.append(OperationRow(job, number, dict(zip(eligible, rounded, strict=True))))
        work = sum(int(min(operation.times.values())) for operation in operations)
        busy = max(work // self.machines, work // self.jobs)
        return build_shop(name, "jobshop", numbered("M", self.machines), operations, self._maintenance(busy, random))

    def _maintenance(self, busy: int, random: np.random.RandomState) -> list[MaintenanceRow]:
        """Each task of a machine has its window inside its own period of the busy time, so they always fit."""
        period, tasks = max(2, busy // max(1, self.maintenance)), []
        for machine in range(self.machines):
            for index in range(self.maintenance):
                duration = int(random.randint(1, min(self.max_time, period // 2) + 1))
                width = int(random.randint(min(2 * self.max_time, period - duration) + 1))
                earliest = index * period + duration + int(random.randint(period - duration - width + 1))
                tasks.append(MaintenanceRow(machine, duration, earliest, earliest + width))
        return tasks
