"""Flexible job shops (.fjs), with or without maintenance after the jobs."""

from gsched.core import limits
from gsched.core.errors import InputError, counted
from gsched.core.instance import Instance
from gsched.core.system.notices import notice
from gsched.formats.benchmarks.cursor import Cursor, MismatchError, Words
from gsched.formats.benchmarks.jobshop import Jobs, numbered_shop
from gsched.problems.shop.model.tables import MaintenanceRow


def read(cursor: Cursor) -> Instance:
    header = cursor.take("the header (jobs, machines)", 3 if len(cursor.peek()) == 3 else 2)
    count, machines = cursor.sizes(header)
    wrapped = len(cursor.peek()) == 1  # the count of operations alone, and then a line for each
    if cursor.loose and not wrapped and not cursor.is_named and not _has_a_line_per_operation(cursor):
        raise cursor.fault("the jobs are not wrapped", -1)
    jobs: Jobs = []
    for job in range(1, count + 1):
        words = Words(cursor, f"job {job}", may_wrap=cursor.loose)
        steps = words.whole("the number of operations", 1, limits.OPERATIONS)
        jobs.append([words.options(machines) for _ in range(steps)])
        words.end()
    return numbered_shop(cursor, jobs, machines, _leftovers(cursor, jobs, machines))


def _has_a_line_per_operation(cursor: Cursor) -> bool:
    """With the first on the line of its job's count."""
    first = cursor.peek()
    return len(first) > 1 and first[1].isdecimal() and len(first[1]) < 9 and len(first) == 2 + 2 * int(first[1])


def _leftovers(cursor: Cursor, jobs: Jobs, machines: int) -> list[MaintenanceRow]:
    """Maintenance is a line for each machine and no more. Other collections put set-up times here."""
    if not (rows := [line.words for line in cursor.numbers_ahead()]):
        return []
    counts_fit = [row[0].isdecimal() and len(row[0]) < 9 and len(row) == 1 + 3 * int(row[0]) for row in rows]
    sizes = (len(jobs), sum(map(len, jobs)), machines)
    is_matrix = len({len(row) for row in rows}) == 1 and len(rows[0]) > 1 and len(rows[0]) in sizes
    left_over = (
        f"{counted(len(rows), 'more line')} of numbers after the last job: correct the count of jobs at the top; "
        "or, if they are set-up times, remove them and give them under `setups` in the native format"
    )
    where = cursor.source.line(cursor.lines[cursor.index].number)
    if (len(rows) != machines or 2 * sum(counts_fit) < len(rows)) and not (all(counts_fit) and not is_matrix):
        raise MismatchError(left_over, where, cursor.index + 0.5)
    stops = _maintenance(cursor, machines)
    longest = max(time for job in jobs for times in job for time in times.values())
    if is_matrix and not cursor.source.hints.format and all(cursor.time(row[-1]) <= 2 * longest for row in rows):
        raise InputError(f"{left_over}; or add --format fjs if they are maintenance", where)
    notice(f"{cursor.source.where}: each maintenance task lies wholly inside its window, as this layout means it")
    return stops


def _maintenance(cursor: Cursor, machines: int) -> list[MaintenanceRow]:
    stops = []
    for machine in range(machines):
        words = Words(cursor, f"the maintenance of machine {machine + 1}")
        for _ in range(words.whole("the number of maintenance tasks", 0, limits.OPERATIONS)):
            duration, left, right = words.time(), words.time(), words.time()
            stops.append(MaintenanceRow(machine, duration, left + duration, right, cursor.where))
            if left + duration > right:
                raise cursor.fault(f"a task of length {duration} does not fit between {left} and {right}; widen that")
        words.end()
    return stops
