"""Job shop layouts: OR-Library's pairs, a row for each operation, Taillard's, the maintenance matrix, and .fjs."""

from collections.abc import Iterator, Sequence
from functools import cache

from gsched.core import limits
from gsched.core.errors import InputError, counted
from gsched.core.instance import Instance, numbered
from gsched.core.system.notices import notice
from gsched.core.units import Time
from gsched.formats.benchmarks.cursor import Cursor, MismatchError, WordReader
from gsched.problems.flowshop.model.builder import build_flow_shop
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import MaintenanceRow, OperationRow, PlantTables, SetupMatrix, WorkerRow

FEWEST_TO_COMPARE = 5  # jobs
Jobs = list[list[dict[int, Time]]]  # by job and operation: times by machine, as the file numbers them


def read_pairs(cursor: Cursor) -> Instance:
    """OR-Library's layout. Where all jobs take the machines in one order it is a permutation flow shop."""
    count, machines = cursor.sizes(cursor.take("the header (jobs, machines)", 2))
    jobs: Jobs = []
    for words in _route_rows(cursor, count, machines):
        pairs = zip(words[::2], words[1::2], strict=True)
        jobs.append([{cursor.whole(machine, "a machine", 0, machines): cursor.time(time)} for machine, time in pairs])
    _refuse_one_odd_route(cursor, jobs, machines)
    routes = {tuple(machine for times in job for machine in times) for job in jobs}
    in_turn = routes in ({tuple(range(machines))}, {tuple(range(1, machines + 1))})
    if in_turn and cursor.source.hints.problem != "jobshop":
        rows = [[time for times in job for time in times.values()] for job in jobs]
        return build_flow_shop(cursor.name, rows, cursor.row_names(count), where=cursor.source.where)
    return numbered_shop(cursor, jobs, machines)


def _route_rows(cursor: Cursor, count: int, machines: int) -> Iterator[list[str]]:
    """Yields each route. A loose one may have any length, state it first, end in -1 -1, or take several lines."""
    rest = cursor.lines[cursor.index :] if cursor.loose else []
    pair_lines = len(rest) == count * machines > count and all(len(line.words) == 2 for line in rest)
    for job in range(1, count + 1):
        what = f"the row of job {job} (pairs of machine and time)"
        if pair_lines:
            yield [word for _ in range(machines) for word in cursor.take(what)]
            continue
        words = [word.strip("(),") for word in cursor.take(what, None if cursor.loose else 2 * machines)]
        while cursor.loose and words[-1:] == ["-1"]:
            words.pop()
        if len(words) % 2 and words[0] == str(len(words) // 2) and all(len(line.words) % 2 for line in rest[:9]):
            del words[0]
        if len(words) % 2 or not words:
            raise cursor.fault(f"{what} has {counted(len(words), 'number')}", -0.75)
        yield words


def _refuse_one_odd_route(cursor: Cursor, jobs: Jobs, machines: int) -> None:
    """Refuses a single route of another length than all the others, since it may have lost a pair."""
    odd = [index for index, job in enumerate(jobs) if len(job) != machines]
    if (
        len(odd) == 1
        and len(jobs) >= FEWEST_TO_COMPARE
        and not cursor.source.hints.format
        and cursor.lines[cursor.index - 1].words[-1] != "-1"
    ):
        line = cursor.lines[cursor.index - len(jobs) + odd[0]]
        cause = (
            f"the row of job {odd[0] + 1} should have {2 * machines} numbers like the others, but has {len(line.words)}"
        )
        raise InputError(
            f"{cause}; correct it, or add --format orlib if that is meant", cursor.source.line(line.number)
        )


def read_operation_rows(cursor: Cursor) -> Instance:
    """Reads rows of `job machine time` in each job's order, or of `job operation machine time` for each option."""
    count, machines = cursor.sizes(cursor.take("the header (jobs, machines)", 2))
    width = len(cursor.peek())
    if not cursor.loose or width not in (3, 4) or len(cursor.lines) - cursor.index <= count:
        raise cursor.fault("expected a row for each operation", -1)
    found: dict[int, dict[int, dict[int, Time]]] = {}
    while not cursor.done:
        job, *step, machine, time = cursor.take("the row of an operation", width)
        steps = found.setdefault(cursor.whole(job, "a job", 0, count), {})
        times = steps.setdefault(cursor.whole(step[0], "a step", 0, limits.OPERATIONS) if step else len(steps), {})
        if (index := cursor.whole(machine, "a machine", 0, machines)) in times:
            raise cursor.fault(f"machine {machine} is listed twice for this operation")
        times[index] = cursor.time(time)
    if len(found) != count:
        raise cursor.fault(f"the rows name {counted(len(found), 'job')}, but the header says {count}")
    return numbered_shop(
        cursor, [[times for _, times in sorted(found[job].items())] for job in sorted(found)], machines
    )


def read_taillard_jobshop(cursor: Cursor) -> Instance:
    """Reads a matrix of times and then one of machines, which count from 1."""
    count, machines = cursor.sizes(cursor.take("the header (jobs, machines)", 2 if len(cursor.peek()) == 2 else 6))
    cursor.skip_text()
    times = [cursor.times(f"the times of job {job + 1}", machines) for job in range(count)]
    if not cursor.skip_text():
        raise cursor.fault("the matrix of machines is missing", -1)
    jobs: Jobs = []
    for job, row in enumerate(times):
        route = cursor.wholes(f"the machines of job {job + 1}", machines, "a machine", 0, machines)
        if len(set(route)) < machines:
            raise cursor.fault(f"job {job + 1} should visit each machine once")
        jobs.append([{machine: time} for machine, time in zip(route, row, strict=True)])
    return numbered_shop(cursor, jobs, machines)


def read_maintenance_matrix(cursor: Cursor) -> Instance:
    """Reads sizes, a T/F matrix of eligible machines, a matrix of times, then maintenance durations and windows."""
    count, machines = cursor.sizes_on_two_lines()
    lengths = cursor.wholes("the row of operations", count, "a number of operations", 1, limits.OPERATIONS)
    what = "maintenance tasks"
    stops = cursor.wholes(f"the row of {what}", machines, f"a number of {what}", 0, limits.OPERATIONS)
    eligible = []
    for _ in range(sum(lengths)):
        eligible.append([word.upper() for word in cursor.take("a row of T and F", machines)])
        if not {"T", "F"}.issuperset(eligible[-1]):
            raise cursor.fault("expected a T or an F for each machine", -1)
    operations = iter(
        {m: cursor.time(word) for m, word in enumerate(cursor.take("a row of times", machines)) if flags[m] == "T"}
        for flags in eligible
    )
    jobs = [[next(operations) for _ in range(length)] for length in lengths]
    numbers: list[Time] = []
    while len(numbers) < 3 * (total := sum(stops)):
        numbers += map(cursor.time, cursor.take("the maintenance durations and windows"))
    if len(numbers) > 3 * total:
        raise cursor.fault(f"expected a duration, an earliest and a latest end for each of {total} maintenance tasks")
    owners = [machine for machine, tasks in enumerate(stops) for _ in range(tasks)]
    maintenance = [
        MaintenanceRow(machine, numbers[i], numbers[total + i], numbers[2 * total + i])
        for i, machine in enumerate(owners)
    ]
    return numbered_shop(cursor, jobs, machines, maintenance, base=0)


def first_machine(cursor: Cursor, used: set[int], machines: int) -> int:
    """Whether the file counts machines from 0 or from 1."""
    if 0 in used and machines in used:
        raise cursor.fault(
            f"machines 0 and {machines} both occur, but the header says there are {machines}; correct it"
        )
    return 0 if 0 in used else 1


def numbered_shop(
    cursor: Cursor, jobs: Jobs, machines: int, maintenance: Sequence[MaintenanceRow] = (), base: int | None = None
) -> Instance:
    if base is None:
        base = first_machine(cursor, {machine for job in jobs for times in job for machine in times}, machines)
    operations = operation_rows(jobs, base, cursor.row_names(len(jobs)))
    return build_shop(cursor.name, "jobshop", numbered("M", machines), operations, maintenance, cursor.source.where)


def operation_rows(jobs: Jobs, base: int, names: list[str] | None = None) -> list[OperationRow]:
    """Makes a row for each operation. `base` is the number that the file gives to its first machine."""
    return [
        OperationRow(name, number, {machine - base: time for machine, time in times.items()} if base else times)
        for name, job in zip(names or numbered("J", len(jobs)), jobs, strict=True)
        for number, times in enumerate(job, 1)
    ]


def read_fjs(cursor: Cursor) -> Instance:
    header = cursor.take("the header (jobs, machines)", 3 if len(cursor.peek()) == 3 else 2)
    count, machines = cursor.sizes(header)
    wrapped = len(cursor.peek()) == 1  # the count of operations alone, and then a line for each
    if cursor.loose and not wrapped and not cursor.is_named and not _has_a_line_per_operation(cursor):
        raise cursor.fault("the jobs are not wrapped", -1)
    jobs: Jobs = []
    for job in range(1, count + 1):
        words = WordReader(cursor, f"job {job}", may_wrap=cursor.loose)
        steps = words.whole("the number of operations", 1, limits.OPERATIONS)
        jobs.append([words.options(machines) for _ in range(steps)])
        words.end()
    size, ahead = sum(map(len, jobs)), cursor.numbers_ahead()
    if size > 1 and len(ahead) == machines * size and 2 * sum(len(line.words) == size for line in ahead) > len(ahead):
        return _with_setups(cursor, jobs, machines)
    return numbered_shop(cursor, jobs, machines, _trailing_maintenance(cursor, jobs, machines))


def read_fjs_with_workers(cursor: Cursor) -> Instance:
    """Hutter et al. (2025): as .fjs, but each machine lists pairs of worker and time. All count from 1."""
    header = cursor.take("the header (jobs, machines, workers)", 3)
    count, machines = cursor.sizes(header)
    names, operations = numbered("W", cursor.whole(header[2], "the number of workers", 1, limits.WORKERS)), []
    for job in numbered("J", count):
        words = WordReader(cursor, f"job {job[1:]}")
        for number in range(1, words.whole("the number of operations", 1, limits.OPERATIONS) + 1):
            by_worker: dict[int, dict[str, Time]] = {}
            for _ in range(words.whole("the number of eligible machines", 1, machines)):
                machine = words.whole("a machine", 1, machines)
                pairs = words.whole("a number of workers", 1, len(names))
                times = {names[words.whole("a worker", 1, len(names)) - 1]: words.time() for _ in range(pairs)}
                if by_worker.setdefault(machine - 1, times) is not times or len(times) < pairs:
                    raise cursor.fault(
                        f"machine {machine}, or a worker of it, is listed twice for one operation", -0.75
                    )
            least = {machine: min(times.values()) for machine, times in by_worker.items()}
            operations.append(OperationRow(job, number, least, by_worker=by_worker))
        words.end()
    plant = PlantTables(workers=list(map(WorkerRow, names)))
    return build_shop(cursor.name, "jobshop", numbered("M", machines), operations, (), cursor.source.where, plant)


def _with_setups(cursor: Cursor, jobs: Jobs, machines: int) -> Instance:
    """Hexaly's layout: for each machine, the set-ups from operation to operation. Each is a family of its own."""
    base = first_machine(cursor, {machine for job in jobs for times in job for machine in times}, machines)
    operations, plant, time = operation_rows(jobs, base), PlantTables(), cache(cursor.time)
    for operation in operations:
        operation.family = f"{operation.job}-{operation.number}"
    for machine in range(machines):
        own = {index: each.family for index, each in enumerate(operations) if machine in each.times}
        rows = []  # only between the machine's own operations, since files hold 1000000 for the others
        for before in range(len(operations)):
            words = cursor.take(f"a row of the set-ups of machine {machine + 1}", len(operations))
            if before in own:
                rows.append([0 if after == before else time(words[after]) for after in own])
        if own:
            plant.setups.append(SetupMatrix(machine, [*own.values()], [*own.values()], rows))
    notice(f"{cursor.source.where}: read the numbers after the jobs as set-ups from operation (row) to operation")
    return build_shop(cursor.name, "jobshop", numbered("M", machines), operations, (), cursor.source.where, plant)


def _has_a_line_per_operation(cursor: Cursor) -> bool:
    """Whether the next line holds a job's count of operations and then only its first operation."""
    first = cursor.peek()
    return len(first) > 1 and first[1].isdecimal() and len(first[1]) < 9 and len(first) == 2 + 2 * int(first[1])


def _trailing_maintenance(cursor: Cursor, jobs: Jobs, machines: int) -> list[MaintenanceRow]:
    """Reads a line of maintenance for each machine after the jobs. Refuses any other numbers there."""
    if not (rows := [line.words for line in cursor.numbers_ahead()]):
        return []
    counts_fit = [row[0].isdecimal() and len(row[0]) < 9 and len(row) == 1 + 3 * int(row[0]) for row in rows]
    sizes = (len(jobs), sum(map(len, jobs)), machines)
    is_matrix = len({len(row) for row in rows}) == 1 and len(rows[0]) > 1 and len(rows[0]) in sizes
    left_over = (
        f"{counted(len(rows), 'more line')} of numbers after the last job: correct the count of jobs at the top; "
        f"or, if they are set-up times, give each machine {sizes[1]} rows of {sizes[1]}, from operation to operation, "
        "or give them under `setups` in the native format"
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
        words = WordReader(cursor, f"the maintenance of machine {machine + 1}")
        for _ in range(words.whole("the number of maintenance tasks", 0, limits.OPERATIONS)):
            duration, left, right = words.time(), words.time(), words.time()
            stops.append(MaintenanceRow(machine, duration, left + duration, right, cursor.where))
            if left + duration > right:
                raise cursor.fault(f"a task of length {duration} does not fit between {left} and {right}; widen that")
        words.end()
    return stops
