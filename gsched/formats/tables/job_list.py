"""Reads a plain list of jobs in JSON or YAML as the planner's table, so that its keys count as headings do there."""

import re
from collections.abc import Sequence
from functools import partial
from itertools import chain
from typing import Any, NoReturn

from gsched.core.dates import unit_named
from gsched.core.declaration import KeyPath
from gsched.core.errors import InputError, abridged, suggestion
from gsched.core.instance import Instance
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import heading_key, means, mentions, words
from gsched.formats.documents.parsing import Document
from gsched.formats.tables import shop_layouts
from gsched.formats.tables.cells import Grid, Row
from gsched.formats.tables.job_records import (
    Keys,
    ListedOption,
    Pair,
    find_jobs,
    key_meaning,
    lead_with_machines,
    listed_options,
    options_of,
    route_of,
)
from gsched.formats.tables.names import are_numbered, in_order, spelling_key
from gsched.formats.tables.roles import assign_roles
from gsched.formats.tables.roles.columns import BY_HEADING, EXTRA, IGNORED, Roles, TableColumn, groups
from gsched.formats.tables.roles.header import TableStart
from gsched.formats.tables.roles.piece_times import SCALED, scale_of

NESTED = "{...}"  # in a cell, for a value that no cell can hold
_RANKS = ("order", "index", "idx")  # on an operation, these number the steps
_RULES = ("start", "shifts", "setup", "wait", "release", "due", "capacity")  # in the vocabulary
_OTHER_RULES = {"blocking", "transport", "travel", "delay", "lag", "available", "unavailable", "overlap"}


class DocumentGrid(Grid):
    """Its rows stand at keys of a document. A row's `line` counts the paths from 1."""

    document: Document
    paths: list[KeyPath]

    def place(self, source: Source, row: Row, index: int | None = None) -> str:
        return self.document.locate(self.paths[row.line - 1])


def recognises(value: Any) -> bool:
    """Whether operations have a machine and a duration, and nothing marks the file as a native one."""
    top, jobs = value if isinstance(value, dict) else {}, [job for _, job in find_jobs(value)]
    routes = [found[1] for job in jobs if (found := route_of(job))]
    steps = [step for route in routes for step in route] if routes else jobs
    records = [step for step in steps if isinstance(step, dict)]
    if top.keys() & {"problem", "products"} or 2 * len(records) <= len(steps) or _is_native(top, records):
        return False
    if pairs := [record for record in records if isinstance(record, Pair)]:  # else the times on two machines
        return "machines" not in top and len(pairs) == len(steps) and lead_with_machines(pairs)
    slips = (record.get(key) for record in records for key in ("time", "duration"))  # for `times`
    if "machines" in top and any(isinstance(times, dict) for times in slips):
        return False
    own = top["machines"] if isinstance(top.get("machines"), list) else ()  # native times are keyed by these
    for option in (option for record in records for option in (options_of(record) if routes else [record])):
        time, machine = key_meaning(option, "duration"), key_meaning(option, "machine", "station")
        is_timed = time and time not in own and (routes or not isinstance(option[time], list | dict))
        if is_timed and (machine or not (routes or "machines" in top)):
            return True
    return False


def _is_native(top: Keys, records: list[Keys]) -> bool:
    """A step on no machine has a plain duration, as in a job list, so that only the rules around it tell."""
    calendars = top["calendars"] if isinstance(top.get("calendars"), list) else ()
    has_calendar = any(isinstance(each, dict) and each.keys() & {"shifts", "closed"} for each in calendars)
    return has_calendar or any(
        record.keys() & {"times", "clock"} or any(isinstance(record.get(key), dict) for key in ("needs", "lag"))
        for record in records
    )


def read(source: Source, document: Document) -> Instance:
    if not (jobs := find_jobs(document.value)):
        raise InputError("expected a list of jobs with their operations; put it under the key 'jobs'", source.where)
    options, path = list(listed_options(document, jobs)), jobs[0][0][:-1]
    top = {k: v for k, v in document.value.items() if k != path[0] and v} if path else {}
    ignored = [key for key in top if key in source.hint("ignore", ())]
    top = {key: value for key, value in top.items() if key not in ignored}
    of_jobs = list(dict.fromkeys(key for option in options for key in ("job", *option.job) if option.step))
    of_steps = list(dict.fromkeys(key for option in options for key in option.operation))
    taken = set(map(heading_key, of_steps))
    headings = [f"job {k}" if heading_key(k) in taken and means(k, "thing", "remark") else k for k in of_jobs]
    rows = [Row(1, [*headings, *of_steps, *ignored, *["place in the list"] * bool(of_jobs)])]
    for option in options:
        cells = [_cell(k, option.job.get(k)) for k in of_jobs] + [_cell(k, option.operation.get(k)) for k in of_steps]
        rows.append(Row(len(rows) + 1, [*cells, *[""] * len(ignored), *[str(option.step)] * bool(of_jobs)]))
    grid = DocumentGrid(rows, ".")
    grid.document, grid.paths = document, [path, *(option.path for option in options)]
    roles = assign_roles(source, grid, TableStart(0, True), partial(_by_nesting, len(of_jobs)))
    _refuse_lost_rules(roles, options, document)
    return _with_settings(roles, document, top)


def _refuse_lost_rules(roles: Roles, options: list[ListedOption], document: Document) -> None:
    """Refuses what a table would leave out or take otherwise, though it bears on the plan."""

    def refuse(column: TableColumn, cause: str, option: ListedOption) -> NoReturn:
        remedy = f"use the native format, or add {roles.flag(IGNORED, column)} if it does not bear on the plan"
        raise InputError(f"{cause}; {remedy}", document.locate(option.path))

    last = {option.job.get("job"): option.operation for option in options}
    for column in (column for column in roles.columns if column.role != IGNORED):
        key = column.heading
        if column.role == EXTRA and _may_be_a_rule(key) and (stated := column.values - {"0"}):
            refuse(column, f"gsched cannot use '{key}' here", options[min(map(column.cells.index, stated))])
        is_due, is_link = column.role == "due", means(key, "after")
        for option in options if is_due or is_link else ():
            value = option.operation.get(key)
            if is_due and option.step and value and value != last[option.job["job"]].get(key):
                refuse(column, f"only a job or its last operation can have '{key}'", option)
            if is_link and option.step > 1 and value == []:
                refuse(column, f"'{key}' is empty, but each operation of a list follows the one before it", option)


def _cell(key: str, value: Any) -> str:
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        splits_wrongly = re.search("[;|/,+]", "".join(value)) and not _is_remark(key)
        is_unclear = splits_wrongly or mentions(key, "resources_sheet", "needs")
        return NESTED if value[1:] and is_unclear else "; ".join(value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value.encode(errors="replace").decode().strip() if isinstance(value, str) else NESTED if value else ""


def _by_nesting(job_keys: int, roles: Roles) -> None:
    """Gives the roles that the document's shape implies. The first `job_keys` columns belong to the jobs."""
    for column in roles.columns:
        if NESTED in column.values and column.role != IGNORED and not _is_remark(column.heading):
            remedy = f"give one plain value, or add {roles.flag(IGNORED, column)} if it does not bear on the plan"
            record = roles.records[column.cells.index(NESTED)]
            raise InputError(f"gsched cannot use what is listed under '{column.heading}'; {remedy}", str(record))
    _ask_about_quantity(roles)
    if not job_keys:
        return
    job, *_, place = roles.columns
    if not roles.one("job"):
        roles.assign(job, "job", BY_HEADING)
    own = [column for column in roles.unassigned if job_keys <= column.index < place.index]
    for column in roles.headed("duration", "machine", "operation", "sequence", fits=lambda each: each.index < job_keys):
        roles.assign(column, EXTRA, "it belongs to the job, not to an operation")
    if len(timed := roles.headed("duration", fits=lambda column: column.values)) == 1 and not roles.one("duration"):
        roles.assign(timed[0], "duration", BY_HEADING)  # even if every cell lists several times
    steps = [rows[0] for rows in groups(zip(job.cells, place.cells, strict=True))]  # the first row of each
    _find_ids(roles, own, steps)
    routes = [[steps[at] for at in route] for route in groups(job.cells[row] for row in steps)]
    for column in own:
        numbers_steps = means(column.heading, "operation", "sequence") or heading_key(column.heading) in _RANKS
        if numbers_steps and not (column.role or roles.one("operation")) and are_numbered(column.cells):
            _as_steps(roles, column, [[column.cells[row] for row in route] for route in routes])
    roles.assign(place, IGNORED if roles.one("operation") else "operation", f"{BY_HEADING}: the list gives the order")
    if place.role == "operation":  # so that no other column is taken for the steps
        for column in roles.headed("operation", "sequence"):
            roles.assign(column, EXTRA, "the list gives the order")


def _ask_about_quantity(roles: Roles) -> None:
    """A program's list seldom holds a number that has no use, so here even a plain duration may be for one piece."""
    is_scaled = roles.all("quantity", *SCALED) or any(scale_of(column.heading) for column in roles.unassigned)
    for column in [] if is_scaled else roles.headed("quantity", fits=lambda each: set(each.numbers) - {0, 1})[:1]:
        whole = roles.ignoring(column, "they are for them all")
        roles.guess(column, "quantity", "the durations may be for one piece", "they are", whole)


def _find_ids(roles: Roles, own: list[TableColumn], steps: list[int]) -> None:
    """Finds the key by which operations name one another, lest its numbers be taken for those of jobs."""
    for link in roles.headed("after", "before", fits=lambda column: column in own and column.values):
        named = {name for cell in link.values for name in cell.split("; ")}
        for ids in roles.headed("identifier", "operation", "task", "thing", fits=lambda column: column in own):
            if named <= ids.values and not roles.one("id"):
                roles.assign(ids, "id", f"{link} names its values")
                if len(ids.values) < len(steps):
                    reason = f"{link} names operations by {ids}, whose values repeat"
                    roles.ask(reason, roles.ignoring(link, "each operation just follows the one before it"))


def _as_steps(roles: Roles, column: TableColumn, routes: list[list[str]]) -> None:
    """Takes the column for the steps. Asks where its numbers repeat in a job, or may be codes and fall."""
    repeats, own = any(len(set(route)) < len(route) for route in routes), set(words(column.heading))
    is_rank = (means(column.heading, "sequence") or own & {*_RANKS, "step", "no", "number"}) and "id" not in own
    if repeats or (not is_rank and any(route != in_order(route) for route in routes)):
        meaning = "it orders the steps, and equal numbers are machines to choose from"
        roles.guess(column, "operation", f"{column} does not rise", meaning, roles.ignoring(column, "the list does"))
    else:
        roles.assign(column, "operation", BY_HEADING)


def _may_be_a_rule(key: str) -> bool:
    return not _is_remark(key) and (mentions(key, *_RULES) or not _OTHER_RULES.isdisjoint(words(key)))


def _is_remark(key: str) -> bool:
    return means(key, "remark") or heading_key(key) in ("meta", "metadata", "info", "tags")


def _with_settings(roles: Roles, document: Document, top: Keys) -> Instance:
    """Reads the table with the keys beside the list. Refuses those that may hold a rule."""
    objective, machines, unused = None, list[list[str]](), []
    for key, value in top.items():
        if means(key, "unit") and isinstance(value, str):
            roles.table.assume_unit(unit_named(value, document.place(key)))
        elif means(key, "objective"):
            objective = None if roles.source.hints.objective else key
        elif means(key, "machine", "station") and (names := _machine_names(value)):
            machines = names
        elif _is_remark(key) or not (
            isinstance(value, list | dict) or mentions(key, "quantity") or _may_be_a_rule(key)
        ):
            unused.append(f"'{key}'")
        else:
            remedy = f"state it in the native format, or add --ignore '{key}' if it does not bear on the plan"
            raise InputError(f"gsched cannot use this beside a plain list of jobs; {remedy}", document.locate((key,)))
    if unused:
        roles.source.leave_out(f"the {'keys' if unused[1:] else 'key'} {abridged(unused)}")
    shop = shop_layouts.read(roles)
    if machines:
        _check_machines(shop.machines, machines, roles.source.where)
    return shop.with_objective(top[objective], document.place(objective)) if objective else shop


def _check_machines(used: Sequence[str], listed: list[list[str]], where: str) -> None:
    """Refuses a machine that is not listed, or that goes by two names and so would count twice."""
    known = {spelling_key(name): index for index, names in enumerate(listed) for name in names}
    if all(name.isdecimal() for name in used):  # ids, or places in the list
        return
    first: dict[int, str] = {}
    for name in used:
        if spelling_key(name) not in known:
            raise InputError(f"unknown machine '{name}'; {suggestion(name, list(chain(*listed)))}", where)
        if (other := first.setdefault(known[spelling_key(name)], name)) != name:
            raise InputError(f"'{other}' and '{name}' are one machine; use one of these names throughout", where)


def _machine_names(value: Any) -> list[list[str]]:
    """Returns all that a list of machines calls each, or nothing if it says more of them than that."""
    names: list[list[str]] = []
    for machine in value if isinstance(value, list) else ():
        keys = machine if isinstance(machine, dict) else {"name": machine}
        if not all(isinstance(keys[k], str) and means(k, "machine", "name", "identifier", "remark") for k in keys):
            return []
        names.append(list(keys.values()))
    return names
