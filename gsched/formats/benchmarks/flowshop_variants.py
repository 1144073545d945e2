"""Flow shops with set-ups or due dates, as Naderi, Ruiz and Roshanaei (2023) lay them out.

Both begin with the number of jobs on one line and the number of machines on the next.
"""

from gsched.core.instance import Instance
from gsched.core.objective import Objective
from gsched.core.units import Time
from gsched.formats.benchmarks.cursor import Cursor
from gsched.problems.flowshop.model.builder import Variant, build_flow_shop


def read_setups(cursor: Cursor) -> Instance:
    """A row of times for each job; then for each machine a row of set-ups after each job."""
    jobs, machines = _sizes(cursor)
    times = _times(cursor, jobs, machines)
    if cursor.done:  # a plain flow shop, whose own layout should word any fault
        raise cursor.fault("the file ends where the set-ups should follow", -1)
    setups = [
        [cursor.times(f"the row of set-ups of machine {machine + 1} after job {job + 1}", jobs) for job in range(jobs)]
        for machine in range(machines)
    ]
    return build_flow_shop(cursor.name, times, where=cursor.source.where, variant=Variant(setups=setups))


def read_due_dates(cursor: Cursor) -> Instance:
    """A line of due dates, then a row of times for each job. The objective is the tardiness."""
    jobs, machines = _sizes(cursor)
    variant = Variant(Objective.of({"tardiness": 1}), cursor.times("the line of due dates", jobs))
    return build_flow_shop(cursor.name, _times(cursor, jobs, machines), where=cursor.source.where, variant=variant)


def _sizes(cursor: Cursor) -> tuple[int, int]:
    return cursor.sizes([*cursor.take("the number of jobs", 1), *cursor.take("the number of machines", 1)])


def _times(cursor: Cursor, jobs: int, machines: int) -> list[list[Time]]:
    return [cursor.times(f"the row of job {job + 1}", machines) for job in range(jobs)]
