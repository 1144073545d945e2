"""Tables shaped like MS Project's exports: an outline with summary rows, and several resources on a task."""

import re

from gsched.formats.decoding.vocabulary import heading_key, synonyms
from gsched.formats.tables.roles.columns import BY_FLAG, BY_HEADING, EXTRA, Roles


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


def name_tasks_apart(roles: Roles) -> None:
    """Each row of a project plan is a task. Where names come again, as under each phase, the ids name the tasks."""
    job = roles.one("job")
    if job and job.repeats and job.evidence != BY_FLAG and not roles.one("operation") and is_project_plan(roles):
        for ids in roles.headed("identifier", fits=lambda column: column.is_full and not column.repeats)[:1]:
            roles.assign(job, EXTRA, "its names repeat, and the ids do not")
            roles.assign(ids, "job", BY_HEADING)


def find_teams(roles: Roles) -> bool:
    """Whether the column of machines gives some task several resources, or a share of one, as in 'Ann[50%]'."""
    column, *others = roles.all("machine")
    if not others and column.evidence != BY_FLAG and _lists_resources(column.heading):
        roles.work_together = any(re.search(r"[,;\[]", value) for value in column.values)
    if roles.work_together:
        column.evidence += "; a task needs all that its cell lists"
    return roles.work_together
