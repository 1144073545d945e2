"""Wide tables: a row for each job or task, and a column for each machine."""

import re

from gsched.core.errors import InputError, abridged
from gsched.core.instance import Instance, numbered
from gsched.core.notices import notice
from gsched.formats.decoding.numbers import is_absent, looks_numeric
from gsched.formats.tables import planner
from gsched.formats.tables.headed import Record, Table, heading_key
from gsched.formats.timed_tasks import on_speeds
from gsched.problems.flowshop.model.builder import build_flow_shop
from gsched.problems.shop.model.builder import OperationDraft, build_shop

COLUMNS = {
    "job": (*planner.JOB, *planner.TASK, "name", "item", "product", "part", "id"),
    "operation": ("operation", "op", "step"),
    "release": planner.RELEASE,
    "after": planner.AFTER,
}
# Words in a heading that say its numbers are no processing times.
NOT_TIMES = frozenset(
    """id index idx row unnamed due deadline date weight priority prio qty quantity amount count total
    sum cost price value profit penalty customer client note notes comment comments description remarks status name code
    sku year week start end duedate orderid jobid release setup size volume rank sequence seq""".split()
)
COUNTING_WORDS = frozenset(["no", "nr", "num", "number"])  # "Order no" is no machine, but "Press no 2" is
MACHINE_HEADINGS = ("machine", "machines", "stage", "station", "resource")


def read(table: Table) -> Instance:
    source, records = table.source, list(table.records())
    if heading_key(table.headings[0]) in MACHINE_HEADINGS:
        raise InputError("this table has a row for each machine; turn it, so that each job has a row", source.where)
    if "job" not in table.columns and _are_names([record.text(0) for record in records]):
        table.columns["job"] = 0
    machines = [index for index in table.other_columns if _holds_times(table.headings[index], index, records)]
    table.ignore([index for index in table.other_columns if index not in machines])
    if not machines or not records:
        raise InputError(
            "found no times; a table needs the columns job, operation, machine and duration, "
            f"or a column of times for each machine (the headings are {abridged(table.headings)})",
            source.where,
        )
    for record in records:
        if len(record.row.cells) <= machines[-1] and not source.is_workbook:
            raise record.fault(machines[-1], "the row ends before this column; write - where a machine cannot run it")
    names = [table.headings[index] for index in machines]
    jobs = [record.required("job") for record in records] if "job" in table.columns else numbered("J", len(records))
    if _problem(table, records, machines) == "flowshop":
        rows = [[record.time(index) for index in machines] for record in records]
        return build_flow_shop(source.name, rows, jobs, names, source.where)
    steps: planner.Steps = {}
    links = []
    for job, record in zip(jobs, records, strict=True):
        times = {m: record.time(index) for m, index in enumerate(machines) if not is_absent(record.text(index))}
        release = 0 if is_absent(record.text("release")) else record.time("release")
        label = planner.operation_label(record)
        if label in steps.setdefault(job, {}):
            raise InputError(f"{job} already has this row; give each its own name or operation", record.where)
        steps[job][label] = OperationDraft(job, 0, times, release=release, where=record.where)
        links.append((record, steps[job][label]))
    operations = planner.ordered_operations(steps, links)
    if _is_single_duration(table, machines):
        return on_speeds(source, operations)
    return build_shop(source.name, planner.shop_problem(source, operations), names, operations, where=source.where)


def _are_names(cells: list[str]) -> bool:
    """Words, or a running number."""
    running = ([str(number) for number in range(first, first + len(cells))] for first in (0, 1))
    return not all(looks_numeric(cell) or is_absent(cell) for cell in cells) or (len(cells) > 2 and cells in running)


def _holds_times(heading: str, index: int, records: list[Record]) -> bool:
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading).casefold())
    numbered_thing = COUNTING_WORDS.intersection(words) and not re.search(r"\d", heading)
    if not heading_key(heading) or numbered_thing or NOT_TIMES.intersection(words):
        return False
    cells = [cell for record in records if not is_absent(cell := record.text(index))]
    return any(map(looks_numeric, cells)) or (not cells and any(record.text(index) for record in records))


def _is_single_duration(table: Table, machines: list[int]) -> bool:
    return len(machines) == 1 and heading_key(table.headings[machines[0]]) in planner.DURATION


def _problem(table: Table, records: list[Record], machines: list[int]) -> str:
    source = table.source
    extras = [meaning for meaning in ("operation", "release", "after") if meaning in table.columns]
    if source.hints.problem == "flowshop":
        if "operation" in extras or "after" in extras:
            raise InputError("a flow shop has neither operations nor predecessors; leave out --problem", source.where)
        table.ignore([table.columns[meaning] for meaning in extras])
        return "flowshop"
    gaps = any(is_absent(record.text(index)) for record in records for index in machines)
    if source.hints.problem or {"operation", "after"} & set(extras) or _is_single_duration(table, machines):
        return "shop"
    if gaps or len(machines) == 1:
        names = abridged(table.headings[index] for index in machines)
        notice(f"{source.where}: read as tasks that each run on one of the machines {names}")
        return "shop"
    raise InputError(
        "this table has two readings: add --problem flowshop if every job passes through all the machines in turn, "
        "or --problem tasks if each runs on just one of them",
        source.where,
    )
