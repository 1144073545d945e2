"""The planner's table: a row for each machine that can run an operation, and a row for each maintenance task."""

import re
import unicodedata

from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.core.notices import notice
from gsched.formats.decoding.numbers import is_absent, looks_numeric, to_number
from gsched.formats.decoding.source import Source
from gsched.formats.tables.headed import Record, Table
from gsched.problems.shop.model.builder import MaintenanceDraft, OperationDraft, build_shop

JOB = ("job", "jobname", "jobid", "jobno", "jobnumber", "order", "ordername", "orderid", "orderno", "ordernumber")
TASK = ("task", "taskname", "taskid")
RELEASE = ("release", "releasetime", "releasedate", "ready", "readytime", "earlieststart")
AFTER = ("after", "predecessors", "predecessor", "dependson")
DURATION = ("duration", "processingtime", "time", "hours", "minutes")
COLUMNS = {
    "job": JOB + TASK,
    "operation": ("operation", "op", "step", "operationno", "operationnumber", *TASK),
    "machine": ("machine", "machinename", "machineid", "resource", "workcenter", "workcentre"),
    "duration": DURATION,
    "release": RELEASE,
    "after": AFTER,
    "earliest_end": ("earliestend",),
    "latest_end": ("latestend",),
}

Steps = dict[str, dict[str, OperationDraft]]  # by job, then by the operation's label


def is_planner_header(meanings: set[str]) -> bool:
    return {"job", "machine", "duration"} <= meanings


def read(table: Table) -> Instance:
    table.ignore(table.other_columns)
    machines: dict[str, int] = {}
    jobs: Steps = {}
    maintenance, links = [], []
    job_names, machine_names = _Spellings(), _Spellings()
    for record in table.records():
        machine = machines.setdefault(machine_names.usual(record.required("machine"), record), len(machines))
        window = not (is_absent(record.text("earliest_end")) and is_absent(record.text("latest_end")))
        job = record.text("job")
        if window and not is_absent(job):
            raise record.fault(
                "job", "a row with earliest_end or latest_end is maintenance; clear the job or the window"
            )
        if window:
            duration, earliest, latest = map(record.time, ("duration", "earliest_end", "latest_end"))
            maintenance.append(MaintenanceDraft(machine, duration, earliest, latest, record.where))
            continue
        if not job:
            raise record.fault(
                "job", "the cell is empty; name the job, or for maintenance give earliest_end and latest_end"
            )
        job = job_names.usual(job, record)
        draft = jobs.setdefault(job, {}).setdefault(
            operation_label(record), OperationDraft(job, 0, {}, where=record.where)
        )
        _add_option(record, draft, machine)
        links.append((record, draft))
    source, operations = table.source, ordered_operations(jobs, links)
    return build_shop(
        source.name, shop_problem(source, operations), list(machines), operations, maintenance, source.where
    )


def shop_problem(source: Source, operations: list[OperationDraft]) -> str:
    single = all(draft.number == 1 for draft in operations)
    return "tasks" if single and source.hints.problem != "jobshop" else "jobshop"


def operation_label(record: Record) -> str:
    return _label(record.required("operation")) if "operation" in record.table.columns else "1"


def _label(text: str) -> str:
    """1, 01 and 1.0 are the same operation."""
    return str(int(match[1])) if (match := re.fullmatch(r"(\d{1,18})([.,]0*)?", text)) else text


def _add_option(record: Record, draft: OperationDraft, machine: int) -> None:
    if machine in draft.times:
        remedy = "remove one" if "operation" in record.table.columns else "number the steps in a column 'operation'"
        raise InputError(
            f"this operation of {draft.job} already has a row for {record.text('machine')}; {remedy}", record.where
        )
    if not is_absent(record.text("duration")):
        draft.times[machine] = record.time("duration")
    elif not record.text("duration"):
        notice(f"{record.where}: no duration, so {record.text('machine')} cannot run this operation")
    if not is_absent(record.text("release")):
        release = record.time("release")
        if draft.release not in (0, release):
            raise record.fault("release", f"another row of this operation says {draft.release}; make them agree")
        draft.release = release


def _in_order(steps: dict[str, OperationDraft]) -> list[OperationDraft]:
    """By number where operations are numbered (10, 20 or Op1, Op2), else as they first appear."""
    labels = list(steps)
    numbers = [re.fullmatch(r"(\D*)(\d{1,18}(?:\.\d{1,18})?)", label, re.ASCII) for label in labels]
    if all(numbers) and len({match[1].casefold() for match in numbers if match}) == 1:
        labels = [match[0] for match in sorted(filter(None, numbers), key=lambda match: to_number(match[2]))]
    for number, label in enumerate(labels, 1):
        steps[label].number = number
    return [steps[label] for label in labels]


def _spelling_key(name: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")


class _Spellings:
    """Names that are typed again on every row drift in case and spacing; the first spelling stands for them all."""

    def __init__(self) -> None:
        self.first: dict[str, str] = {}
        self.known: dict[str, str] = {}

    def usual(self, name: str, record: Record) -> str:
        if name not in self.known:
            self.known[name] = self.first.setdefault(_spelling_key(name), name)
            if self.known[name] != name:
                notice(f"{record.where}: '{name}' is taken for '{self.known[name]}'")
        return self.known[name]


def ordered_operations(jobs: Steps, links: list[tuple[Record, OperationDraft]]) -> list[OperationDraft]:
    """Numbers the operations and links each to what its `after` cell lists: jobs, or operations as job:operation."""
    operations = [draft for steps in jobs.values() for draft in _in_order(steps)]
    indexes = {id(draft): index for index, draft in enumerate(operations)}
    loosely = {_spelling_key(job): steps for job, steps in jobs.items()}

    def find(name: str) -> OperationDraft | None:
        if steps := jobs.get(name) or loosely.get(_spelling_key(name)):
            return max(steps.values(), key=lambda draft: draft.number)
        job, _, label = name.rpartition(":")
        return (jobs.get(job) or loosely.get(_spelling_key(job), {})).get(_label(label.strip()))

    for record, draft in links:
        if is_absent(cell := record.text("after")):
            continue
        for separators in ("^$", "[;|\n]", "[;|\n,]", r"[;|,\s]"):  # the coarsest split that names only known things
            names = [name.strip() for name in re.split(separators, cell) if name.strip()]
            if all(map(find, names)):
                break
        else:
            names = [name.strip() for name in re.split("[;|\n,]", cell) if name.strip()]
        for name in names:
            if not (before := find(name)):
                advice = "name the job, or job:operation" if looks_numeric(name) else suggestion(name, jobs)
                raise record.fault("after", f"unknown predecessor '{name}'; {advice}")
            draft.after[indexes[id(before)]] = 0
    return operations
