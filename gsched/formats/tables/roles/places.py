"""Tables for routing: places with coordinates, or the travel times between them."""

from gsched.core.errors import InputError
from gsched.formats.decoding.vocabulary import means
from gsched.formats.tables.names import spelling_key
from gsched.formats.tables.roles.columns import Roles, TableColumn

AXES = (("x", "y"), ("latitude", "longitude"))


def _has(roles: Roles, role: str, *meanings: str) -> bool:
    return bool(roles.one(role) or roles.headed(*(meanings or [role])))


def find_places(roles: Roles) -> bool:
    axes = next((pair for pair in AXES if all(_has(roles, axis) for axis in pair)), None)
    if not axes or roles.problem not in (None, "routing") or (_has(roles, "machine") and _has(roles, "duration")):
        return False
    for role in (*axes, "service"):
        roles.assign_by_heading(role)
    if not roles.assign_by_heading("name", "place") and (
        names := [c for c in roles.unassigned if c.is_text and c.is_full and not c.repeats]
    ):
        roles.assign(names[0], "name", "it holds names")
    return True


def find_distances(roles: Roles) -> bool:
    asked = roles.problem == "routing" or roles.source.hints.format == "distances"
    if not asked and (roles.problem or roles.source.hints.format):
        return False
    has_trips = _has(roles, "from") and _has(roles, "to") and _has(roles, "duration", "travel", "duration")
    if has_trips and (asked or not _has(roles, "job", "job", "task", "machine")):
        roles.assign_by_heading("from")
        roles.assign_by_heading("to")
        roles.assign_by_heading("duration", "travel", "duration")
        return True
    count = len(roles.job_records)
    columns = [c for c in roles.columns if c.role == "times" or not (c.role or means(c.heading, "service"))]
    if not columns or count < 2:
        return False
    names = roles.one("name") or (columns[0] if len(columns) > count else None)
    matrix = [column for column in columns if column is not names]
    labels = [spelling_key(cell) for cell in names.cells] if names else []
    if len(matched := [column for column in matrix if spelling_key(column.heading) in set(labels)]) == count:
        matrix = sorted(matched, key=lambda column: labels.index(spelling_key(column.heading)))
    if not asked and not (len(matched) == count and _is_distance_matrix(matrix)):
        return False
    if len(matrix) != count or not set(roles.all("times")) <= set(matrix):
        cause = f"routing needs the columns x and y, or a column of travel times for each of the {count} rows"
        raise InputError(cause, roles.source.where)
    unmatched = [column for column in matrix if column not in matched]
    if unmatched and any(spelling_key(column.heading) != labels[matrix.index(column)] for column in matched):
        raise InputError(f"no row is named as {unmatched[0]} is; spell each place alike in both", roles.source.where)
    if names:
        roles.assign(names, "name", names.evidence or "it names the places")
    for column in matrix:
        roles.assign(column, "times", "it is headed as a row is named" if matched else "the table is square")
    roles.put_in_order(matrix)
    roles.assign_by_heading("service")
    return True


def _is_distance_matrix(matrix: list[TableColumn]) -> bool:
    """Whether the matrix has nothing on its diagonal, and something between any two places."""
    return all(
        not column.numbers[at] and all(column.numbers[row] or matrix[row].numbers[at] for row in range(at))
        for at, column in enumerate(matrix)
    )
