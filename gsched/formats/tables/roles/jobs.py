"""Which column names the jobs."""

from itertools import pairwise

from gsched.core.errors import InputError
from gsched.formats.decoding.dates import looks_like_date
from gsched.formats.decoding.vocabulary import means, mentions, names_a_machine
from gsched.formats.tables.names import are_numbered, in_order, plain_label
from gsched.formats.tables.roles.columns import BY_FLAG, BY_HEADING, Answer, Roles, TableColumn, counts_up, groups
from gsched.formats.tables.roles.steps import rows_by_operation

FIRST_SERIAL = 100  # times hardly count up from here by chance, as they may from 4
DITTO = frozenset(['"', "''", "\u201d", "\u3003", "ditto", "dito", "idem", "同上"])


def find_job(roles: Roles) -> None:
    roles.assign_by_heading("job", fits=lambda column: _may_name_jobs(roles, column))
    if not roles.one("job"):
        _by_task_heading(roles)
    if not roles.one("job") and roles.one("machine") and not roles.headed("thing"):
        roles.assign_by_words("job", fits=lambda column: column.is_full)
    if not roles.one("job"):
        _by_cells(roles)
    if not roles.one("job") and (step := roles.one("operation")) and step.evidence != BY_FLAG and not roles.questions:
        roles.assign(step, "job", "no other column names the work")
    for column in roles.all("job"):
        _fill_in_names(roles, column)


def _may_name_jobs(roles: Roles, column: TableColumn) -> bool:
    """Numbers under a loose heading such as 'Orders' may be a count, if a column of names stands before them."""
    after_names = any(each.is_text for each in roles.unassigned if each.index < column.index)
    return column.is_headed_exactly("job") or not column.is_numeric or not after_names


def _by_task_heading(roles: Roles) -> None:
    """Takes the column of tasks for the job, or their project or part if the same tasks come again under each."""
    for task in roles.headed("task")[:1]:
        for owner in roles.headed("thing", fits=lambda column: column.repeats and _names_in_blocks(column)):
            pairs = set(zip(_filled_names(owner), task.cells, strict=True))
            if len(pairs) > len(task.values) and len(pairs) > len(owner.values) and not _in_blocks(task.cells):
                roles.assign(owner, "job", f"{BY_HEADING}, and its tasks have the same names as others'")
                return
        roles.assign_by_heading("job", "task")


def _filled_down(cells: list[str]) -> list[str]:
    above = ""
    return [above := cell or above for cell in cells]


def _filled_names(column: TableColumn) -> list[str]:
    """Returns the cells with each name filled down, if names stand on their first row only."""
    cells = column.cells
    if all(cells) or not cells[0] or any(above and above == cell for above, cell in pairwise(cells)):
        return cells
    return _filled_down(cells)


def _in_blocks(cells: list[str]) -> bool:
    return sum(above != cell for above, cell in pairwise(cells)) == len(set(cells)) - 1


def _names_in_blocks(column: TableColumn) -> bool:
    return _in_blocks(_filled_names(column))


def _separates_routes(roles: Roles, names: list[str], starts_alike: bool = True) -> bool:
    """Whether, with these as the job names, no row comes twice and every job begins with the same step."""
    step, machine = roles.one("operation"), roles.one("machine")
    if not step:
        return True
    keys = list(zip(names, step.cells, machine.cells if machine else names, strict=True))
    if all(step.cells) and len(set(keys)) < len(keys) and (machine or not roles.one("duration")):
        return False
    if not starts_alike or not are_numbered(step.values):
        return True
    first = in_order(step.values)[0]
    return len({name for name, label in zip(names, step.cells, strict=True) if label == first}) == len(set(names))


def _holds_names(roles: Roles, column: TableColumn) -> bool:
    if not column.values or not all(_filled_names(column)) or any(map(looks_like_date, column.cells[:3])):
        return False
    if not column.is_numeric:
        return column.number_count == 0 or column is roles.columns[0] or roles.one("machine") is not None
    if names_a_machine(column.heading) or not column.is_whole:
        return False
    if means(column.heading, "identifier") or roles.one("machine"):
        return True
    if roles.one("operation"):
        return column.repeats and _names_in_blocks(column)
    if column is not roles.columns[0] or not any(each.number_count for each in roles.columns[1:]):
        return False
    if not column.heading and any(roles.table.headings):  # a data frame's index, of which rows may have been dropped
        return not column.repeats
    starts = None if column.numbers[0] >= FIRST_SERIAL else (0, 1)
    return counts_up(column.cells, starts) and (len(column.cells) > 2 or not column.heading)


def _by_distinct_names(roles: Roles, named: list[TableColumn], unknown: list[TableColumn]) -> bool:
    """Takes a column of distinct names for the job, in a wide table with no steps. Returns whether there is one."""
    likely = named + sorted(unknown, key=lambda column: (mentions(column.heading, "never_times"), column.is_numeric))
    if not (distinct := next((column for column in likely if not column.repeats and column.is_full), None)):
        return False
    first = likely[0]
    if first is distinct or not _names_in_blocks(first) or mentions(first.heading, "never_times"):
        _assign_job(roles, distinct, named)
    else:
        several = Answer(roles.flag("job", first), f"{first} does, with several rows for a job")
        roles.guess_first("job", [distinct], "no heading says which column names the jobs", several)
    return True


def _by_product(roles: Roles, names: TableColumn) -> bool:
    """Takes the product for the job where the names are scattered and each keeps to one machine, as operations do."""
    products = roles.worded("product", fits=lambda column: column.repeats and _names_in_blocks(column))
    if not products or names in products:
        return False
    has_routes = roles.problem == "jobshop" or not mentions(products[0].heading, "thing", "attribute", "never_times")
    if _names_in_blocks(names) and (names.repeats or not has_routes):
        return False
    keeps_to_one = len(set(zip(names.cells, roles.all("machine")[0].cells, strict=True))) == len(names.values)
    if keeps_to_one and (names.repeats or roles.problem == "jobshop"):
        roles.assign(products[0], "job", f"{BY_HEADING}, and {names} names its operations")
    else:
        roles.guess_first("job", [products[0], names], "no heading says which column names the jobs")
    return True


def _by_cells(roles: Roles) -> None:
    named = roles.headed("thing", fits=lambda column: column.values)
    unknown = [column for column in roles.unassigned if column not in named and _holds_names(roles, column)]
    has_steps, is_long = roles.one("operation") is not None, roles.one("machine") is not None
    if not (has_steps or is_long) and _by_distinct_names(roles, named, unknown):
        return
    if is_long and not has_steps and named and _by_product(roles, named[0]):
        return
    if is_long and any(column.repeats and means(column.heading, "identifier") for column in unknown):
        unknown = [column for column in unknown if means(column.heading, "identifier") or not column.is_known_extra]
        unknown.sort(key=lambda column: not means(column.heading, "identifier"))
    unknown = [column for column in unknown if not mentions(column.heading, "never_times") or not named]
    fitting = [column for column in named + unknown if _separates_routes(roles, _filled_names(column))]
    if not (fitting := fitting or named[:1]):
        fitting = [column for column in unknown if _separates_routes(roles, _filled_names(column), starts_alike=False)]
    if not has_steps and any(not column.is_numeric or column in named for column in fitting):
        fitting = [column for column in fitting if not column.is_numeric or column in named]
    elif not has_steps and not roles.one("duration"):
        fitting = [column for column in fitting if column is roles.columns[0]]
    if not fitting:
        return
    fitting.sort(key=lambda column: (column not in named, not _names_in_blocks(column), column.is_numeric))
    best, *others = fitting
    rivals = [column for column in others if groups(_filled_names(column)) != groups(_filled_names(best))]
    if best in named:  # only a column that cuts the rows into more blocks can rival a heading
        cuts = (column for column in rivals if len(best.values) < len(column.values) < len(column.cells))
        rivals = [column for column in cuts if _names_in_blocks(column) and not column.is_numeric]
    if rivals or (best.is_numeric and best not in named and not has_steps and best.repeats):
        no_job = [] if rivals else [roles.ignoring(best, "each row is a task of its own")]
        likely = sorted([best, *rivals], key=lambda column: not means(column.heading, "identifier"))
        roles.guess_first("job", likely, "no heading says which column names the jobs", *no_job)
    else:
        _assign_job(roles, best, named)


def _assign_job(roles: Roles, column: TableColumn, named: list[TableColumn]) -> None:
    if column in named:
        evidence = BY_HEADING
    elif roles.one("operation"):
        evidence = "the steps begin again with each of its values"
    else:
        evidence = "it counts the rows" if counts_up(column.cells) else "it holds names"
    roles.assign(column, "job", evidence)


def _fill_in_names(roles: Roles, job: TableColumn) -> None:
    """Writes a job's name into the blank cells under it, and likewise a step whose alternatives follow it."""
    if job.cells and job.cells[0] not in DITTO and not DITTO.isdisjoint(job.cells):
        for record in (record for record in roles.job_records if record.row.cell(job.index) in DITTO):
            record.row.cells[job.index] = ""
        job.load(roles.job_records)
    names, step = _filled_names(job), roles.one("operation")
    if names is job.cells or not (step or job.heading):
        return
    labels = _filled_down(step.cells) if step else []
    kept, dropped = [], set()
    for row, record in enumerate(roles.job_records):
        if record.row.filled == [job.cells[row]] and job.cells[row + 1 : row + 2] == [""]:
            dropped.add(id(record))  # a name on a row of its own
            continue
        kept.append(record)
        if job.cells[row] or (step and step.cells[row - 1] and _goes_back(labels[row - 1], labels[row])):
            continue
        cells = record.row.cells
        cells += [""] * (len(roles.table.headings) - len(cells))
        cells[job.index] = names[row]
        if step:
            cells[step.index] = labels[row]
    roles.records = [record for record in roles.records if id(record) not in dropped]
    roles.set_job_records(kept)
    roles.names_left_blank = True
    job.evidence += "; a name holds for the blank cells under it"


def _goes_back(above: str, label: str) -> bool:
    """Whether a step comes before the one above it, which means that a new job begins without its name."""
    return in_order([plain_label(above), plain_label(label)])[0] != plain_label(above)


def ask_about_merged_routes(roles: Roles) -> None:
    """Asks where an order seems to have several parts with their own steps, which would pass for alternatives."""
    job, step = roles.one("job"), roles.one("operation")
    if not job or not step or job.evidence == BY_FLAG:
        return
    shared = [rows for rows in rows_by_operation(roles) if rows[1:]]
    for column in roles.unassigned if shared else ():
        if not column.is_full or not column.varies_within(shared):
            continue
        names = [f"{name}\n{cell}" for name, cell in zip(job.cells, column.cells, strict=True)]
        routes = [[step.cells[row] for row in rows] for rows in groups(names)]
        if mentions(column.heading, "version"):
            cause = f"a step has several rows that differ in {column}: keep the rows of one version"
            raise InputError(
                f"{cause}, or add {roles.ignoring(column).flag} if they are machines to choose from", roles.source.where
            )
        is_part = means(column.heading, "job", "thing", "identifier") and len(routes) < len(names)
        restarts = _in_blocks(names) and all(len(set(route)) > 1 for route in routes) and not column.is_known_extra
        if (is_part or restarts) and _separates_routes(roles, names) and not _in_blocks(step.cells):
            both = f"{roles.flag('job', job)} {roles.flag('job', column)}"
            roles.ask(
                f"a job's steps begin again with each value in {column}",
                Answer(both, "each has a route of its own"),
                roles.ignoring(column, "rows with one step are machines to choose from"),
            )
            return
