"""The first step of reading a table: a role for each column, with its evidence, or else a question.

Flags come first, then headings, then what the cells hold. A guess that would change the answer is never acted on.
"""

from collections.abc import Callable

from gsched.core.errors import InputError, abridged, counted
from gsched.core.system.notices import notice
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import names_a_job
from gsched.formats.tables.cells import Grid
from gsched.formats.tables.roles import (
    headings,
    jobs,
    links,
    machines,
    piece_times,
    places,
    progress,
    projects,
    quantities,
    steps,
    times,
    units,
)
from gsched.formats.tables.roles.columns import BY_FLAG, BY_HEADING, Roles, StepsBy, counts_up
from gsched.formats.tables.roles.header import TableStart, ask_about_header, has_a_row_per_machine


def assign_roles(
    source: Source, grid: Grid, start: TableStart, prepare: Callable[[Roles], None] | None = None
) -> Roles:
    """Gives each column a role, or refuses with questions. `prepare` first gives those that other sheets imply."""
    if prepare:
        roles = Roles(source, grid, start.row if start.is_header else None)
        headings.by_flags(roles)
        prepare(roles)
    else:
        roles = _oriented(source, grid, start)
    if not roles.records:
        raise InputError("there are no rows under the header; add some", grid.place(source, roles.table.header))
    if not roles.layout:
        _as_shop(roles)
    if (wanted := source.hints.format) not in (None, roles.layout, "workbook", "job-list"):
        needed = {"planner": "job, machine and duration", "places": "x and y"}.get(wanted, "a name for each column")
        raise InputError(f"found no header with {needed}; add one", source.where)
    roles.finish()
    source.log.summary = _summary(roles)
    for role in ("operation", "machine", "duration", "after", *["job"] * (roles.layout == "planner")):
        if inferred := [c for c in roles.all(role) if c.heading and not c.evidence.startswith((BY_FLAG, BY_HEADING))]:
            names = abridged(f"'{column.heading}'" for column in inferred)
            notice(f"{source.where}: took {names} for the role '{role}', since {inferred[0].evidence}")
    return roles


def _oriented(source: Source, grid: Grid, start: TableStart) -> Roles:
    if start.row and not start.is_header:
        source.leave_out(f"{counted(start.row, 'row')} above the table", "skipped")
        grid, start = grid._replace(rows=grid.rows[start.row :]), TableStart(0, False)
    roles = Roles(source, grid, start.row if start.is_header else None)
    if not source.hint("transpose"):
        headings.by_flags(roles)
        ask_about_header(roles)
        if _as_routing(roles) or not has_a_row_per_machine(roles):
            return roles
        notice(f"{source.where}: read with a row for each machine; --no-transpose reads the rows as jobs")
    ignored = {name: found for name in source.hint("ignore", ()) if (found := headings.columns_called(roles, name))}
    dropped = [column for found in ignored.values() for column in found]
    if not roles.columns[0].is_numeric:  # remarks beside the machines are no jobs
        dropped += [column for column in roles.columns[1:] if column.is_text and not source.hints.transpose]
    roles.table.ignore([column.index for column in dropped])
    rows = [roles.table.header] * start.is_header + [record.row for record in roles.records]
    transposed = grid._replace(rows=rows).transposed([column.index for column in dropped])
    if not transposed.rows:
        raise InputError("every column is ignored", source.where)
    first = roles.columns[0]
    has_labels = not first.is_numeric or (
        start.is_header and (counts_up(first.cells) or not names_a_job(first.heading))
    )
    roles = Roles(source, transposed, 0 if has_labels else None)
    if start.is_header and not source.hints.column and not roles.headed("job", "task"):
        roles.assign(roles.columns[0], "job", "the table is turned, and these were its headings")
    headings.by_flags(roles, ignored)
    _as_routing(roles)
    return roles


def _as_routing(roles: Roles) -> bool:
    if roles.source.hints.format not in ("planner", "wide"):
        roles.layout = "places" if places.find_places(roles) else "distances" if places.find_distances(roles) else ""
    return bool(roles.layout)


def _as_shop(roles: Roles) -> None:
    headings.transfer_batches(roles)
    headings.settle_foreign_roles(roles)
    headings.set_maintenance_aside(roles)
    headings.plain_fields(roles)
    roles.assign_by_heading("operation", fits=lambda column: column.is_headed_exactly("operation") or column.repeats)
    units.find_units(roles)
    piece_times.find_piece_times(roles)
    machines.find_pairs(roles)
    projects.find_outline(roles)
    headings.machine_and_duration(roles)
    projects.spell_out_weeks(roles)
    projects.leave_out_inactive(roles)
    machines.find_machine_by_cells(roles)
    jobs.find_job(roles)
    projects.name_tasks_apart(roles)
    links.find_links(roles)
    steps.find_steps(roles)
    machines.find_machine(roles)
    if roles.one("machine"):
        roles.layout = "planner"
        machines.find_duration(roles)
        machines.find_alternatives(roles)
        machines.interpret_pairs(roles)
        machines.ask_about_counts(roles)
        jobs.ask_about_merged_routes(roles)
        headings.ask_about_longer_headings(roles, ("setup", "wait", "release", "due"))
    else:
        roles.layout = "wide"
        times.find_times(roles)
        times.choose_problem(roles)
    quantities.settle_quantities(roles)
    headings.ask_about_due_dates(roles)
    links.find_lag(roles)
    progress.find_progress(roles)
    units.give_units(roles)
    units.require_one_column(roles)
    units.ask_about_colons(roles)
    times.ask_about_zeros(roles)


def _summary(roles: Roles) -> str:
    """Returns the roles in one line, such as "job = Part; operation = Seq; machine; duration"."""
    parts = ["turned"] * bool(roles.table.grid.transposed_lines)
    for role in dict.fromkeys(column.shown_role for column in roles.columns if column.values):
        own = (column for column in roles.columns if column.shown_role == role)
        names = abridged((column.heading or f"column {column.index + 1}" for column in own), 6)
        parts.append(names if names.casefold() == role else f"{role} = {names}")
    ways = {StepsBy.ROWS: "a job's rows are its steps", StepsBy.COLUMNS: "a job takes the columns in turn"}
    return "; ".join([*parts, ways[roles.steps]] if roles.steps in ways else parts)
