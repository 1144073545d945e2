"""Validates a plant's table of progress, and names its steps as a schedule does."""

from collections.abc import Sequence
from fractions import Fraction

from gsched.core.dates import Moment, WallClock, time_at
from gsched.core.errors import InputError, counted, suggestion
from gsched.core.progress import CANCELLED, DONE, RUNNING, Report
from gsched.core.units import Number, shown
from gsched.problems.shop.model.groups import Groups
from gsched.problems.shop.model.tables import OperationRow, ProgressRow, index_of, indexed


def reports_of(
    rows: Sequence[ProgressRow], operations: Sequence[OperationRow], groups: Groups, clock: WallClock | None
) -> tuple[Report, ...]:
    routes: dict[str, list[OperationRow]] = {}
    for operation in operations if rows else ():
        routes.setdefault(operation.job, []).append(operation)
    reports, names = dict[tuple[str, int | None], Report](), indexed(groups.names)
    for row in rows:
        where = str(row.where)
        if row.job not in routes:
            raise InputError(
                f"unknown job '{row.job}'; remove its progress, or correct the name: {suggestion(row.job, routes)}",
                where,
            )
        number, machine = _number(row, routes[row.job]), None
        if row.machine and number:
            members = groups.members[index_of(row.machine, names, "machine", where)]
            able = [each for each in members if each in routes[row.job][number - 1].times] or members
            machine = groups.machines[able[0]] if len(able) == 1 else None
        start, end, made, left = (
            _number_of(each, clock, where) for each in (row.start, row.end, row.made, row.remaining)
        )
        report = Report(row.job, number, row.status, machine, start, end, made, left, where, row.is_exported)
        if report.status is None and report.made is None and report.remaining is None:
            raise InputError("this says nothing of its progress; give a status: done, running or open", where)
        if report.end is not None and report.status != DONE:
            raise InputError("only work that is done has an `end`; give what is left as `remaining`", where)
        if (first := reports.get(report[:2])) and not first.is_exported:
            raise InputError(f"{first.where} gives the progress of this too; remove one of them", where)
        reports[report[:2]] = report  # a later table outranks an export's column
    return tuple(reports.values())


def _number_of(value: Moment | None, clock: WallClock | None, where: str) -> Number | None:
    return None if value is None else shown(Fraction(time_at(value, clock, where)))


def _number(row: ProgressRow, route: list[OperationRow]) -> int | None:
    """A job that is done is so with its last step. None for one that is cancelled."""
    labels, where = [step.step or str(step.number) for step in route], str(row.where)
    if row.step is not None:
        named = [label for label in labels if label.lstrip("0").casefold() == row.step.lstrip("0").casefold()]
        if not named:
            raise InputError(f"{row.job} has no step '{row.step}'; {suggestion(row.step, labels)}", where)
        number = labels.index(row.step if row.step in named else named[0]) + 1
        if row.operation not in (None, number):
            raise InputError(f"step {row.step} of {row.job} is its operation {number}; give only one of them", where)
    elif row.operation is not None:
        if not 1 <= (number := row.operation) <= len(route):
            raise InputError(f"{row.job} has {counted(len(route), 'operation')}; give a label under `step`", where)
    elif row.status in (DONE, CANCELLED) or len(route) == 1:
        number = len(route) * (row.status != CANCELLED)
    else:
        raise InputError(f"say which `step` of {row.job} is {row.status or RUNNING}", where)
    if row.status == CANCELLED and number and route[1:]:
        raise InputError("only a whole job can be cancelled; leave out the step, or remove it from the job", where)
    return None if row.status == CANCELLED else number
