"""What tells a job's operations apart: a column of steps, the order of the rows, or that of the columns."""

from itertools import pairwise

from gsched.formats.decoding.vocabulary import means, names_a_machine
from gsched.formats.tables.names import are_numbered, in_order, numbered_label, plain_label
from gsched.formats.tables.roles.columns import BY_FLAG, BY_HEADING, EXTRA, Answer, Roles, StepsBy, TableColumn, groups


def _operations(column: TableColumn, rows: list[int]) -> list[list[int]]:
    """The rows of each of a job's operations in turn, if the column holds the steps."""
    by_label: dict[str, list[int]] = {}
    for row in rows:
        by_label.setdefault(plain_label(column.cells[row]), []).append(row)
    return [by_label[label] for label in in_order(by_label)]


def counts_within(column: TableColumn, jobs: list[list[int]]) -> bool:
    """Whether the column goes 1, 2, 3 or 10, 20, 30 within every job, from the same start."""
    if not (column.is_full and are_numbered(column.values) and column.repeats and column.varies_within(jobs)):
        return False
    every = in_order(column.values)
    numbers = [number[1] for number in map(numbered_label, every) if number]
    gaps = {later - earlier for earlier, later in pairwise(numbers)}
    if len(gaps) > 1 or numbers[0] not in (0, 1, *gaps):
        return False
    owns = ({column.cells[row] for row in rows} for rows in jobs)
    return all(own == set(every[: len(own)]) for own in owns)


def _could_be_steps(roles: Roles, column: TableColumn, jobs: list[list[int]]) -> bool:
    if not column.is_full or column.is_known_extra or names_a_machine(column.heading) or not column.varies_within(jobs):
        return False
    numbered, counts = are_numbered(column.values), counts_within(column, jobs)
    operations = [_operations(column, rows) for rows in jobs]
    if not (machine := roles.one("machine")):  # each row is an operation, and a column of numbers may be times
        rising = numbered and all(own == [[row] for row in rows] for own, rows in zip(operations, jobs, strict=True))
        single = all(len(rows) == 1 for own in operations for rows in own)
        if not (rising or roles.looks_wide) and all(map(_are_adjacent, jobs)):
            return False  # 2, 3, 1 down a job's rows are more likely its machines
        return single and (counts or (rising and len(column.values) <= max(map(len, jobs)) + 1))
    if any(len({machine.cells[row] for row in rows}) < len(rows) for own in operations for rows in own):
        return False
    if not numbered:  # names of steps matter only where they put alternatives side by side
        return column.repeats and all(_are_adjacent(rows) for own in operations for rows in own)
    shared = 3 * len(column.values) <= 2 * len(column.cells)
    running = column.is_whole and max(column.numbers) - min(column.numbers) < len(column.values)
    shuffled = not all(map(_are_adjacent, jobs))
    return counts or (roles.one("duration") is not None and (shared or running or shuffled))


def _are_adjacent(rows: list[int]) -> bool:
    return rows[-1] - rows[0] < len(rows)


def find_steps(roles: Roles) -> None:
    jobs = roles.rows_by_job()
    repeated = len(jobs) < len(roles.job_records)
    step = roles.one("operation")
    is_settled = step and (step.evidence == BY_FLAG or (are_numbered(step.values) and not _are_ids(roles, step)))
    if repeated and roles.problem != "tasks" and not is_settled:
        meanings = ("sequence",) if step or _is_task(roles) else ("task", "sequence")
        weak = roles.headed(*meanings, fits=lambda column: column.varies_within(jobs) and column.is_full)
        numbered = [
            column for column in weak if are_numbered(column.values) and (not step or _splits(column, step, jobs))
        ]
        if chosen := numbered or ([] if step else weak):
            if step:
                roles.assign(step, EXTRA, "it names the steps that another column numbers")
            roles.assign(step := chosen[0], "operation", f"{BY_HEADING}, and it changes within a job")
    if not step and (step := None if _is_task(roles) else roles.assign_by_heading("operation", "task")):
        step.evidence = f"{BY_HEADING}, beside a job's"
    if step:
        roles.steps = StepsBy.LABELS
        if repeated and step.evidence != BY_FLAG and not are_numbered(step.values):
            _ask_about_order(roles, step, jobs)
    elif repeated:
        _without_a_heading(roles, jobs)


def _are_ids(roles: Roles, step: TableColumn) -> bool:
    """Whether no two jobs share a step's number. Such numbers need not give the order."""
    names = roles.job_names()
    return len(set(names)) > 1 and len(set(zip(names, step.cells, strict=True))) == len(step.values)


def _is_task(roles: Roles) -> bool:
    return any(means(column.heading, "task") for column in roles.all("job"))


def _splits(column: TableColumn, step: TableColumn, jobs: list[list[int]]) -> bool:
    """Whether the column numbers the named steps: each number has one name, and the next number another."""
    for rows in jobs:
        names = [{step.cells[row] for row in own} for own in _operations(column, rows)]
        if any(len(name) > 1 for name in names) or any(a == b for a, b in pairwise(names)):
            return False
    return True


def _ask_about_order(roles: Roles, step: TableColumn, jobs: list[list[int]]) -> None:
    """Asks which order holds, where a column numbers named steps against the order of their rows."""
    for column in roles.unassigned:
        fits = roles.one("machine") and counts_within(column, jobs) and _splits(column, step, jobs)
        if fits and any(_operations(column, rows) != _operations(step, rows) for rows in jobs):
            reason = f"{column} counts within each job, against the order of the rows"
            roles.ask(reason, Answer(roles.flag("operation", column), "it orders the steps"), roles.ignoring(column))


def _without_a_heading(roles: Roles, jobs: list[list[int]]) -> None:
    has_machines = roles.one("machine") is not None
    if roles.problem == "tasks" and has_machines:
        return
    likely = [column for column in roles.unassigned if _could_be_steps(roles, column, jobs)]
    as_rows = [column for column in likely if all(_operations(column, own) == [[row] for row in own] for own in jobs)]
    counting = [column for column in dict.fromkeys(as_rows + likely) if counts_within(column, jobs)]
    if roles.problem == "jobshop":
        roles.steps = StepsBy.ROWS
        if counting and counting[0] in as_rows:
            roles.assign(counting[0], "operation", "it counts up within each job")
            roles.steps = StepsBy.LABELS
        elif candidates := [column for column in counting + likely if column not in as_rows or not has_machines]:
            _guess(roles, candidates, roles.ignoring(candidates[0], "the rows are the steps, in their order"))
        elif has_machines and (ranks := [column for column in roles.unassigned if _reorders(column, jobs)]):
            _guess(roles, ranks, roles.ignoring(ranks[0], "the rows are the steps, in their order"))
        return
    if _is_task(roles) and has_machines and not (counting and counting[0] in as_rows):
        return
    steps = Answer("--problem jobshop", "the rows are its steps, in their order")
    alternatives = [Answer("--problem tasks", "they are machines to choose from")] * has_machines
    if counting:
        _guess(roles, counting, *alternatives)
        return
    name = roles.job_names()[next(rows for rows in jobs if rows[1:])[0]]
    columns = [Answer(roles.flag("operation", column), f"{column} holds the steps") for column in likely[:3]]
    roles.ask(f"{name} has several rows, and no column is headed as their step", steps, *alternatives, *columns)
    roles.steps = StepsBy.ROWS


def _reorders(column: TableColumn, jobs: list[list[int]]) -> bool:
    """Whether the column numbers each job's rows, and not in their order."""
    if not counts_within(column, jobs) or any(len({column.cells[row] for row in rows}) < len(rows) for rows in jobs):
        return False
    return any(_operations(column, rows) != [[row] for row in rows] for rows in jobs)


def _guess(roles: Roles, columns: list[TableColumn], *others: Answer) -> None:
    first, *rest = dict.fromkeys(columns)
    rivals = roles.rival_answers("operation", rest[:3])
    roles.guess(first, "operation", f"{first} changes within a job", "it holds the steps", *rivals, *others)
    roles.steps = StepsBy.LABELS


def rows_by_operation(roles: Roles) -> list[list[int]]:
    if roles.steps == StepsBy.ROWS:
        return [[row] for row in range(len(roles.job_records))]
    step = roles.one("operation")
    labels = map(plain_label, step.cells) if step else [""] * len(roles.job_records)
    return groups(zip(roles.job_names(), labels, strict=True))
