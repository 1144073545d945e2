"""A table of links: each row names a job or a step, and what comes before it or after it."""

from itertools import product

from gsched.core.errors import InputError
from gsched.formats.decoding.vocabulary import mentions
from gsched.formats.tables.named_tables import NamedTable
from gsched.formats.tables.names import as_link
from gsched.formats.tables.roles.columns import BY_HEADING, Answer, Roles, TableColumn
from gsched.formats.workbook.finding import mention_extras, open_roles

ROLES = ("job", "operation", "after", "before", "lag", "from", "to")


def link_roles(table: NamedTable) -> Roles:
    """Of a predecessor and a successor, or of 'from' and 'to', the first is taken as the job."""
    roles = open_roles(table, table.header, ROLES)
    if roles.columns[2:] and [column.heading for column in roles.columns[1:]] == roles.columns[0].cells:
        raise InputError(
            "a matrix does not show which way links run; list each under Predecessor and Successor", table.where
        )
    for role in ("after", "before", "from", "to", "lag"):
        roles.assign_by_words(role)
    for column in roles.all("from", "to"):
        column.role = "after" if column.role == "from" else "before"
    if not roles.assign_by_words("job", "job", "task", "thing") and (
        pair := roles.all("before") * bool(roles.one("after"))
    ):
        pair[0].role = "job"
    roles.assign_by_words("operation")
    if not roles.one("job") and (rest := roles.all("operation") or roles.headed("identifier")):
        roles.assign(rest[0], "job", BY_HEADING)
    named = [column for column in roles.unassigned if column.values]
    if not roles.one("job") and not roles.all("after", "before") and named[1:]:
        first, second = named[:2]
        roles.ask(
            f"no heading of {table} says which way its links run",
            Answer(f"{roles.flag('after', first)} {roles.flag('job', second)}", f"{first} comes first"),
            Answer(f"{roles.flag('job', first)} {roles.flag('after', second)}", f"{second} does"),
        )
    elif not roles.one("job"):
        roles.guess_first("job", named or roles.columns, f"no heading of {table} says which column names the jobs")
    elif not roles.all("after", "before"):
        column = (named or roles.columns)[0]
        later = Answer(roles.flag("before", column), "they come after")
        roles.guess(column, "after", f"{column} seems to name other jobs", "those must be done first", later)
    elif not roles.one("lag"):
        for column in [
            column for column in named if column.is_numeric and any(column.numbers) and not _is_no_lag(column)
        ][:1]:
            roles.guess(
                column,
                "lag",
                f"{column} stands beside the links",
                "it is the least time between them",
                roles.ignoring(column),
            )
    for column, (row, record) in product(roles.unassigned, enumerate(roles.records)):
        if (link := as_link(f"1{column.cells[row]}")) and not link.is_finish_to_start:
            remedy = "split the first task where the second may begin"
            raise record.fault(column.index, f"this link is {column.cells[row]}, not finish to start; {remedy}")
    roles.finish()
    mention_extras(roles)
    return roles


def _is_no_lag(column: TableColumn) -> bool:
    return mentions(column.heading, "identifier", "changes_the_meaning")
