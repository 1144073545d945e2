"""What a shop's objective can be made of, which rules a shop can have, and the algorithms that can serve each."""

from typing import NamedTuple

from gsched.core.objective import Measure

PLANT_SOLVERS = ("auto", "grasp", "greedy", "exact")
BOUNDS = ("critical_path", "load")

MEASURES = {
    "total_workload": Measure("the sum of the machines' work and maintenance", bounds=("load",)),
    "max_workload": Measure("the most work and maintenance on one machine", bounds=("load",)),
    "makespan": Measure("when the last operation ends", bounds=(*BOUNDS, "assignment", "one_machine", "refutation")),
    "tardiness": Measure(
        "the sum of weight x time past the due date", PLANT_SOLVERS, BOUNDS, by_job_weight=True, needs_due_dates=True
    ),
    "late_jobs": Measure(
        "the sum of the late jobs' weights",
        PLANT_SOLVERS,
        BOUNDS,
        is_time=False,
        by_job_weight=True,
        needs_due_dates=True,
    ),
    "max_tardiness": Measure("the longest time past a due date", PLANT_SOLVERS, BOUNDS, needs_due_dates=True),
    "flow_time": Measure(
        "the sum of weight x time from release to completion", PLANT_SOLVERS, BOUNDS, by_job_weight=True
    ),
    "setup_time": Measure("the sum of all set-ups", PLANT_SOLVERS, BOUNDS),
}

CALENDARS, SETUPS, RESOURCES, WAITS, FACTS = "calendars", "set-ups", "resources", "waits", "work already begun"
WORKERS, BATCHES, OVERLAP = "workers", "batches", "overlap"
RULES = dict.fromkeys((CALENDARS, SETUPS, RESOURCES, WAITS, WORKERS, BATCHES, OVERLAP, FACTS), PLANT_SOLVERS)


class Weights(NamedTuple):
    """The objective as the kernels take it: a whole number for each measure, taken in ticks and whole job weights."""

    total_workload: int = 0
    max_workload: int = 0
    makespan: int = 1
    tardiness: int = 0
    late_jobs: int = 0
    max_tardiness: int = 0
    flow_time: int = 0
    setup_time: int = 0
