"""Tables shaped like MS Project's exports: an outline with summary rows, and several resources on a task."""

import re
from decimal import Decimal
from itertools import pairwise, product

from gsched.core.errors import counted
from gsched.core.system.notices import notice
from gsched.formats.decoding.hints import YES_OR_NO
from gsched.formats.decoding.vocabulary import heading_key, means, synonyms
from gsched.formats.tables.roles.columns import BY_FLAG, BY_HEADING, Roles, TableColumn

WORKING_DAYS = {"w": 5, "wk": 5, "week": 5, "woche": 5, "sm": 5, "sem": 5, "mon": 20, "month": 20}
_WEEKS = re.compile(rf"(\d+(?:[.,]\d+)?) ?({'|'.join(WORKING_DAYS)})[sn]?\b", re.IGNORECASE)


def is_project_plan(roles: Roles) -> bool:
    return bool(roles.one("outline_level")) or any(_lists_resources(column.heading) for column in roles.columns)


def _lists_resources(heading: str) -> bool:
    return heading_key(heading) in synonyms("resource_names")


def find_outline(roles: Roles) -> None:
    """Finds the column of levels, or one of numbers such as 1, 1.1 and 1.2 in which some row has others under it."""
    if not roles.assign_by_heading("outline_level", fits=lambda column: column.is_whole):
        for column in roles.headed("outline_number", fits=lambda column: column.is_full and not column.repeats)[:1]:
            if any(value.rpartition(".")[0] in column.values for value in column.values):
                roles.assign(column, "outline_level", f"{BY_HEADING}, and some rows lie under others")
    if not roles.one("outline_level") and roles.one("after") and not roles.one("operation"):
        _ask_about_summaries(roles)


def _ask_about_summaries(roles: Roles) -> None:
    """A 'Level' may as well be one of skill, unless each row is at most one deeper than the row above it."""
    for column in roles.unassigned:
        key = heading_key(column.heading)
        if (key == "summary" and marks_summaries(column)) or (key == "parentid" and _number_levels(roles, column)):
            roles.assign(column, "outline_level", BY_HEADING)
        elif key == "level" and column.is_whole and column.is_full:
            levels = column.numbers
            if levels[0] == min(levels) and max((b - a for a, b in pairwise(levels)), default=0) == 1:
                meaning = "a row with deeper rows under it only sums them up"
                roles.guess(column, "outline_level", f"{column} may give an outline", meaning, roles.ignoring(column))


def _number_levels(roles: Roles, parents: TableColumn) -> bool:
    """Writes each row's level in the place of its parent's id, if every row stands under its parent."""
    ids, above, levels = (
        roles.headed("identifier", "task", fits=lambda each: parents.values <= each.values),
        list[str](),
        [],
    )
    for own, parent in zip(ids[0].cells if ids else (), parents.cells, strict=False):
        if parent in parents.values and parent not in above:
            return False
        above = [*above[: above.index(parent) + 1 if parent in above else 0], own]
        levels.append(len(above))
    for record, level in zip(roles.job_records, levels, strict=False):
        record.row.cells.extend([""] * (parents.index + 1 - len(record.row.cells)))
        record.row.cells[parents.index] = str(level)
    parents.load(roles.job_records)
    return bool(levels)


def marks_summaries(column: TableColumn) -> bool:
    """Whether it says yes or no, where another export gives levels."""
    return column.is_text and all(value.casefold() in YES_OR_NO for value in column.values)


def leave_out_inactive(roles: Roles) -> None:
    """Such a task takes no time and no resources, so that the links through it still hold."""
    switches = (column for column in roles.unassigned if heading_key(column.heading) == "active")
    for column in filter(marks_summaries, switches if is_project_plan(roles) else ()):
        records = [
            record for record in roles.job_records if YES_OR_NO.get(record.row.cell(column.index).casefold()) is False
        ]
        for record, each in product(records, roles.all("duration", "machine")):
            if record.row.cell(each.index):
                record.row.cells[each.index] = "0" if each.role == "duration" else ""
        if records:
            roles.set_job_records(roles.job_records)
            notice(f"{records[0]}: gave no time to {counted(len(records), 'inactive task')}")


def name_tasks_apart(roles: Roles) -> None:
    """Each row of a project plan is a task. Where names come again, as under each phase, the ids tell them apart."""
    job = roles.one("job")
    if job and job.evidence != BY_FLAG and not roles.one("operation") and is_project_plan(roles):
        columns = [job, *roles.unassigned]
        names = [column for column in columns if means(column.heading, "task", "name") and column.repeats]
        ids = [
            column
            for column in columns
            if means(column.heading, "identifier") and column.is_full and not column.repeats
        ]
        if names and ids and job in (names[0], ids[0]):
            roles.ids = ids[0]
            for column in (ids[0], names[0]):
                roles.assign(column, "job", f"{BY_HEADING}, and the names repeat")


def spell_out_weeks(roles: Roles) -> None:
    """Writes a project plan's weeks and months as the working days that they are there."""

    def in_days(match: re.Match[str]) -> str:
        days = Decimal(match[1].replace(",", ".")) * WORKING_DAYS[match[2].lower()]
        return f"{days:f}".replace(".", "," if "," in match[1] else ".") + " days"

    for column in roles.all("duration", "after", "before") if is_project_plan(roles) else ():
        for cells in (record.row.cells for record in roles.job_records if record.row.cell(column.index)):
            if (text := _WEEKS.sub(in_days, cells[column.index])) != cells[column.index]:
                cells[column.index] = text
        column.load(roles.job_records)


def find_teams(roles: Roles) -> bool:
    """Whether the column of machines gives some task several resources, or a share of one, as in 'Ann[50%]'."""
    column, *others = roles.all("machine")
    if not others and column.evidence != BY_FLAG and _lists_resources(column.heading):
        roles.work_together = any(re.search(r"[,;\[]", value) for value in column.values)
    if roles.work_together:
        column.evidence += "; a task needs all that its cell lists"
    return roles.work_together
