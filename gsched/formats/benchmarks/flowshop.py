"""Flow shop layouts: a matrix of times, by job or by machine, under any of several headers.

Those with set-ups or due dates are as Naderi, Ruiz and Roshanaei (2023) lay them out.
"""

from functools import partial

from gsched.core import limits
from gsched.core.errors import counted
from gsched.core.instance import Instance
from gsched.core.objective import Objective
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.benchmarks.cursor import Cursor
from gsched.problems.flowshop.model.builder import Variant, build_flow_shop
from gsched.problems.flowshop.model.taillard import TAILLARD

TAILLARD_HEADER = 5  # jobs, machines, seed, upper bound, lower bound


def read_taillard(cursor: Cursor) -> Instance:
    header = cursor.take("the header (jobs, machines, seed and two bounds)", TAILLARD_HEADER)
    jobs, machines = cursor.sizes(header)
    seed = cursor.whole(header[2], "the seed", 0, 2**63)
    cursor.name = next((name for name, recipe in TAILLARD.items() if recipe == (jobs, machines, seed)), cursor.name)
    cursor.skip_text()
    return _build(cursor, _rows(cursor, machines, jobs, "machine"), by_machine=True)


def read_matrix(cursor: Cursor, by_machine: bool = False) -> Instance:
    """The header is `jobs machines`, or the two sizes on a line each in either order, or missing."""
    kind, width = "machine" if by_machine else "job", len(cursor.peek())
    following = [len(line.words) for line in cursor.lines[cursor.index + 1 : cursor.index + 3]]
    if width == 1 and following[:1] == [1] and following[1:] != [1]:
        rows, columns = cursor.sizes([*cursor.take("a size", 1), *cursor.take("a size", 1)])
        if len(cursor.peek()) == rows:
            rows, columns = columns, rows
    elif width == 2 and not (cursor.source.hints.format and _is_bare_pair_list(cursor)):
        jobs, machines = cursor.sizes(cursor.take("the header (jobs, machines)"))
        rows, columns = (machines, jobs) if by_machine else (jobs, machines)
        cursor.skip_text()
        if len(cursor.peek()) == 2 and columns != 2 and following[1:] == [columns]:
            cursor.take("the bounds")
            notice(f"{cursor.where}: ignored these two numbers, taken for bounds on the makespan")
    else:
        # A bare matrix states no sizes, so it earns no credit against a layout that does.
        lines = [line for line in cursor.lines[cursor.index :] if line.is_data]
        rows, columns = len(lines), width
        cursor.bare = True
        for line in lines:
            if len(line.words) != width:
                cursor.index = cursor.lines.index(line) + 1
                cause = f"this row has {counted(len(line.words), 'number')}, but the first has {width}"
                raise cursor.fault(cause, -1.5)
    return _build(cursor, _rows(cursor, rows, columns, kind), by_machine)


read_machine_rows = partial(read_matrix, by_machine=True)


def _is_bare_pair_list(cursor: Cursor) -> bool:
    """Whether the lines are two columns of times, whose first row cannot be the sizes of the rest."""
    rest = cursor.lines[cursor.index + 1 :]
    return all(len(line.words) == 2 for line in rest) and sorted(cursor.peek()) != sorted(["2", str(len(rest))])


def _rows(cursor: Cursor, rows: int, columns: int, kind: str) -> list[list[Time]]:
    if sum(len(line.words) == columns for line in cursor.lines[cursor.index : cursor.index + rows]) == rows:
        limits.require_at_most(rows * columns, limits.OPERATIONS, "operations", cursor.source.where)
    return [cursor.times(f"the row of {kind} {index}", columns) for index in range(1, rows + 1)]


def _build(cursor: Cursor, rows: list[list[Time]], by_machine: bool) -> Instance:
    times = [list(column) for column in zip(*rows, strict=True)] if by_machine else rows
    names = cursor.row_names(len(rows))
    jobs, machines = (None, names) if by_machine else (names, None)
    return build_flow_shop(cursor.name, times, jobs, machines, cursor.source.where)


def read_setups(cursor: Cursor) -> Instance:
    """Reads a row of times for each job; then, for each machine, a row of set-ups after each job."""
    jobs, machines = cursor.sizes_on_two_lines()
    times = _rows(cursor, jobs, machines, "job")
    if cursor.done:  # a plain flow shop, whose own layout should word any fault
        raise cursor.fault("the file ends where the set-ups should follow", -1)
    setups = [
        [cursor.times(f"the row of set-ups of machine {machine + 1} after job {job + 1}", jobs) for job in range(jobs)]
        for machine in range(machines)
    ]
    return build_flow_shop(cursor.name, times, where=cursor.source.where, variant=Variant(setups=setups))


def read_due_dates(cursor: Cursor) -> Instance:
    """Reads a line of due dates, then a row of times for each job. The objective is the tardiness."""
    jobs, machines = cursor.sizes_on_two_lines()
    variant = Variant(Objective.of({"tardiness": 1}), cursor.times("the line of due dates", jobs))
    return build_flow_shop(
        cursor.name, _rows(cursor, jobs, machines, "job"), where=cursor.source.where, variant=variant
    )
