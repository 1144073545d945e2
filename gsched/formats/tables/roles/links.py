"""Columns that name other rows: predecessors, successors, and the ids that they go by."""

import re
from graphlib import CycleError, TopologicalSorter

from gsched.formats.decoding.numbers import looks_numeric
from gsched.formats.decoding.vocabulary import means, mentions, names_a_machine
from gsched.formats.tables.names import as_link, listed_names, reference_key
from gsched.formats.tables.roles.columns import BY_FLAG, EXTRA, Answer, Roles, StepsBy, TableColumn


def _arcs(column: TableColumn, names: list[str]) -> tuple[set[tuple[int, int]], int]:
    """Returns the pairs of a row and a row that its cell names, and the number of names that match no row."""
    rows = {reference_key(name): row for row, name in reversed(list(enumerate(names)))}

    def find(name: str) -> int | None:
        row = rows.get(reference_key(name), rows.get(reference_key(name.rpartition(":")[0] or name)))
        return find(link.name) if row is None and (link := as_link(name)) else row

    arcs, strays = set(), 0
    for own, cell in zip(names, column.cells, strict=True):
        for name in listed_names(cell, lambda name: find(name) is not None) if cell in column.values else ():
            if (row := find(name)) is None:
                strays += 1
            else:
                arcs.add((rows[reference_key(own)], row))
    return arcs, strays


def _is_acyclic(arcs: set[tuple[int, int]]) -> bool:
    sorter = TopologicalSorter[int]()
    for row, other in arcs:
        sorter.add(row, other)
    try:
        sorter.prepare()
    except CycleError:
        return False
    return True


def _id_columns(roles: Roles) -> list[TableColumn]:
    if stated := roles.all("id"):
        return stated
    named = [
        column for column in roles.unassigned if column.is_full and means(column.heading, "identifier", "task", "thing")
    ]
    others = [column for column in roles.unassigned[:1] + roles.all("operation") if column.is_full]
    others += [column for column in roles.all("outline_level") if not column.is_whole]
    return named + [column for column in others if not column.repeats and column not in named]


def find_links(roles: Roles) -> None:
    if not roles.all("after", "before"):
        _by_cells(roles)
    links = [column for column in roles.all("after", "before") if column.values]
    if not links or roles.ids or (roles.one("job") and not roles.one("id") and _resolve(links, roles.job_names())):
        return
    if ids := roles.one("id") or next((column for column in _id_columns(roles) if _resolve(links, column.cells)), None):
        roles.ids, job = ids, roles.one("job")
        if ids.role is None:
            roles.assign(ids, "id", f"{links[0]} names its values")
        if job and job.repeats and not ids.repeats and means(job.heading, "task") and job.evidence != BY_FLAG:
            roles.assign(job, EXTRA, "its names repeat, and the ids do not")
            roles.assign(ids, "job", ids.evidence)


def _resolve(links: list[TableColumn], names: list[str]) -> bool:
    return not any(_arcs(column, names)[1] for column in links)


def _by_cells(roles: Roles) -> None:
    """Finds columns that name other rows with no cycle. Asks if they hold plain numbers, or name later rows."""
    keys = [roles.job_names()] * bool(roles.one("job")) + [column.cells for column in _id_columns(roles)[:2]]
    for column in roles.unassigned:
        if names_a_machine(column.heading) or mentions(column.heading, "never_times"):
            continue
        if column.is_numeric and column.is_full and "0" not in column.values:
            continue
        readings = (_arcs(column, names) for names in keys if names is not column.cells)
        arcs, strays = min((each for each in readings if each[0]), key=lambda each: each[1], default=(set(), 0))
        if len(arcs) <= 2 * strays or not _is_acyclic(arcs):  # a slip or two must not make the whole column a remark
            continue
        backward, plain_numbers = all(other < row for row, other in arcs), all(map(looks_numeric, column.values))
        plain_numbers = plain_numbers and not any(re.search(", |,.*,| ", value) for value in column.values)
        if plain_numbers and (strays or column.is_full or column.is_known_extra):
            continue
        if plain_numbers and not (roles.one("duration") or (backward and (len(arcs) > 3 or not column.is_whole))):
            continue
        if backward and not plain_numbers and not strays:
            roles.assign(column, "after", "its cells name earlier rows")
        else:
            answers = [Answer(roles.flag("before", column), "they come after"), roles.ignoring(column)]
            answers += [Answer(roles.flag("times", column), "it is a machine")] * (not roles.one("duration"))
            roles.guess(column, "after", f"{column} seems to name other rows", "those must be done first", *answers)


def find_lag(roles: Roles) -> None:
    """Beside predecessors a lag counts from those. Without any, it may lie before its step or after it."""
    if roles.all("after", "before") or roles.is_plant_sheet:
        roles.assign_by_words("lag", fits=lambda column: column.is_numeric or not column.values)
    elif roles.steps != StepsBy.NONE and not roles.one("lag"):
        for column in roles.worded("lag", fits=lambda column: column.is_numeric and any(column.numbers))[:1]:
            after = [Answer(roles.flag("wait", column), "it passes after the step")] * (not roles.one("wait"))
            roles.guess(
                column,
                "lag",
                f"{column} holds times between steps",
                "it passes before the step",
                *after,
                roles.ignoring(column),
            )
