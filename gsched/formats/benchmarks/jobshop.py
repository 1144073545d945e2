"""Job shop layouts: flexible (.fjs, with or without maintenance), OR-Library, Taillard, and the maintenance matrix."""

from gsched.core import limits
from gsched.core.instance import Instance, numbered
from gsched.core.notices import notice
from gsched.core.units import Time
from gsched.formats.benchmarks.cursor import Cursor
from gsched.problems.flowshop.model.builder import build_flow_shop
from gsched.problems.shop.model.builder import MaintenanceDraft, OperationDraft, build_shop

Jobs = list[list[dict[int, Time]]]  # by job and operation: times by machine, as the file numbers them


def read_fjs(cursor: Cursor) -> Instance:
    header = cursor.take("the header (jobs, machines)", 3 if len(cursor.peek()) == 3 else 2)
    count, machines = cursor.sizes(header)
    jobs: Jobs = []
    for job in range(1, count + 1):
        words = cursor.words(f"job {job}")
        jobs.append(
            [words.options(machines) for _ in range(words.whole("the number of operations", 1, limits.OPERATIONS))]
        )
        words.end()
    maintenance = []
    if not cursor.done and cursor.lines[cursor.index].is_data:
        for machine in range(machines):
            words = cursor.words(f"the maintenance of machine {machine + 1}")
            for _ in range(words.whole("the number of maintenance tasks", 0, limits.OPERATIONS)):
                duration, left, right = words.time(), words.time(), words.time()
                maintenance.append(MaintenanceDraft(machine, duration, left + duration, right, cursor.where))
                if left + duration > right:
                    raise cursor.fault(
                        f"a task of length {duration} does not fit between {left} and {right}; widen that"
                    )
            words.end()
        notice(f"{cursor.source.where}: each maintenance task lies wholly inside its window, as this layout means it")
    return _build(cursor, jobs, machines, maintenance)


def read_pairs(cursor: Cursor) -> Instance:
    """OR-Library's layout. Where all jobs take the machines in one order it is a permutation flow shop."""
    count, machines = cursor.sizes(cursor.take("the header (jobs, machines)", 2))
    jobs: Jobs = []
    for job in range(1, count + 1):
        words = cursor.take(f"the row of job {job} (pairs of machine and time)", 2 * machines)
        pairs = zip(words[::2], words[1::2], strict=True)
        jobs.append([{cursor.whole(machine, "a machine", 0, machines): cursor.time(time)} for machine, time in pairs])
    routes = {tuple(machine for times in job for machine in times) for job in jobs}
    in_turn = routes in ({tuple(range(machines))}, {tuple(range(1, machines + 1))})
    if in_turn and cursor.source.hints.problem != "jobshop":
        rows = [[time for times in job for time in times.values()] for job in jobs]
        return build_flow_shop(cursor.name, rows, where=cursor.source.where)
    return _build(cursor, jobs, machines)


def read_taillard_jobshop(cursor: Cursor) -> Instance:
    """A matrix of times and then one of machines, from 1."""
    count, machines = cursor.sizes(cursor.take("the header (jobs, machines)", 2 if len(cursor.peek()) == 2 else 6))
    cursor.skip_text()
    times = [cursor.times(f"the times of job {job + 1}", machines) for job in range(count)]
    if not cursor.skip_text():
        raise cursor.fault("the matrix of machines is missing", -1)
    jobs: Jobs = []
    for job, row in enumerate(times):
        route = [
            cursor.whole(word, "a machine", 0, machines)
            for word in cursor.take(f"the machines of job {job + 1}", machines)
        ]
        if len(set(route)) < machines:
            raise cursor.fault(f"job {job + 1} should visit each machine once")
        jobs.append([{machine: time} for machine, time in zip(route, row, strict=True)])
    return _build(cursor, jobs, machines)


def read_maintenance_matrix(cursor: Cursor) -> Instance:
    """Sizes, a T/F matrix of eligible machines, a matrix of times, then maintenance durations and windows."""
    count, machines = cursor.sizes([*cursor.take("the number of jobs", 1), *cursor.take("the number of machines", 1)])
    lengths, stops = (
        [
            cursor.whole(word, f"a number of {what}", least, limits.OPERATIONS)
            for word in cursor.take(f"the row of {what}", size)
        ]
        for what, least, size in (("operations", 1, count), ("maintenance tasks", 0, machines))
    )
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
        MaintenanceDraft(machine, numbers[i], numbers[total + i], numbers[2 * total + i])
        for i, machine in enumerate(owners)
    ]
    return _build(cursor, jobs, machines, maintenance, base=0)


def first_machine(cursor: Cursor, used: set[int], machines: int) -> int:
    """Whether the file counts machines from 0 or from 1."""
    if 0 in used and machines in used:
        raise cursor.fault(
            f"machines 0 and {machines} both occur, but the header says there are {machines}; correct it"
        )
    return 0 if 0 in used else 1


def _build(
    cursor: Cursor,
    jobs: Jobs,
    machines: int,
    maintenance: list[MaintenanceDraft] | None = None,
    base: int | None = None,
) -> Instance:
    if base is None:
        base = first_machine(cursor, {machine for job in jobs for times in job for machine in times}, machines)
    operations = [
        OperationDraft(name, number, {machine - base: time for machine, time in times.items()})
        for name, job in zip(numbered("J", len(jobs)), jobs, strict=True)
        for number, times in enumerate(job, 1)
    ]
    return build_shop(
        cursor.name, "jobshop", numbered("M", machines), operations, maintenance or (), cursor.source.where
    )
