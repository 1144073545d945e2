"""How a plan differs from another on the same clock: what moved, and which orders gain or lose."""

from collections.abc import Sequence
from typing import NamedTuple

from gsched.core.moves import moves_between
from gsched.core.progress import Report
from gsched.core.schedule import Schedule
from gsched.core.units import Number
from gsched.report.plan import spans
from gsched.report.plan.timeline import Timeline


class OrderChange(NamedTuple):
    """Completions and tardiness are None in a plan that lacks the order."""

    name: str
    old_completion: Number | None
    new_completion: Number | None
    old_tardiness: Number | None
    new_tardiness: Number | None

    @property
    def delay(self) -> Number:
        """Below 0 if it ends sooner."""
        if self.old_completion is None or self.new_completion is None:
            return 0
        return spans.tidy(self.new_completion - self.old_completion)


class Difference:
    def __init__(self, old: Timeline, new: Timeline, reported: Sequence[Report] = ()) -> None:
        self.old, self.new, clock = old, new, new.wording.clock
        self.shifts = list(moves_between(_operations(old), _operations(new), new.now, reported))
        self.moves = [move for move in self.shifts if move.counts(clock)]
        ends = [{order.name: order.completion for order in plan.orders} for plan in (old, new)]
        lateness = [{order.name: order.tardiness for order in plan.orders} for plan in (old, new)]
        self.orders = [OrderChange(name, *(own.get(name) for own in ends + lateness)) for name in ends[1] | ends[0]]

    @property
    def became_late(self) -> list[str]:
        """New orders too. The latest comes first."""
        late = (order for order in self.orders if order.new_tardiness and not order.old_tardiness)
        return [order.name for order in sorted(late, key=lambda order: -(order.new_tardiness or 0))]

    @property
    def no_longer_late(self) -> list[str]:
        return [order.name for order in self.orders if order.old_tardiness and order.new_tardiness == 0]


def _operations(plan: Timeline) -> Schedule:
    """A chart gives each step on no machine a row, which is no machine to move from."""
    return [row._replace(machine=None) if row.machine in plan.off_machine else row for row in plan.operations]
