"""Which operations have another place in one plan than in another."""

from collections.abc import Iterator, Sequence
from datetime import timedelta
from typing import NamedTuple

from gsched.core.dates import UNIT_SECONDS, WallClock, as_datetime
from gsched.core.progress import DONE, RUNNING, Report
from gsched.core.schedule import OPERATION, Schedule
from gsched.core.units import Exact, Number

DAY_SECONDS = UNIT_SECONDS["days"]


class Move(NamedTuple):
    job: str
    operation: int
    old_machine: str | None
    new_machine: str | None
    old_start: Number
    new_start: Number

    @property
    def changes_machine(self) -> bool:
        return self.old_machine != self.new_machine

    def counts(self, clock: WallClock | None) -> bool:
        """A plant with dates minds only another machine or another day."""
        return self.changes_machine or not clock or _day(self.old_start, clock) != _day(self.new_start, clock)


def _day(time: Number, clock: WallClock) -> float:
    """To the millisecond, since a third of an hour does not add up to midnight as a float."""
    since_midnight = (clock.start - as_datetime(clock.start.date())) / timedelta(seconds=1)
    return round(since_midnight + time * UNIT_SECONDS[clock.unit], 3) // DAY_SECONDS


def moves_between(
    old: Schedule, new: Schedule, now: Exact | Number | None = None, reported: Sequence[Report] = ()
) -> Iterator[Move]:
    """Every change of machine or start, however small, in the order of the new plan.

    Work that has begun by `now`, or is `reported` to have, was not moved by the plan.
    """
    places = {row[1:3]: row for row in old if row.kind == OPERATION}
    running = {report[:2] for report in reported if report.status == RUNNING}
    done = {report.job: report.operation or 0 for report in reported if report.status == DONE}
    for kind, job, operation, machine, start, _ in new:
        before = places.get((job, operation))
        is_fact = (
            (now is not None and start < float(now))
            or (job, operation) in running
            or (operation or 1) <= done.get(str(job), 0)
        )
        if (
            kind == OPERATION
            and before
            and not is_fact
            and (before.machine != machine or round(before.start - start, 9))
        ):
            yield Move(str(job), operation or 1, before.machine, machine, before.start, start)
