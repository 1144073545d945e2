"""Where an order's time went, from its release to its completion. The parts add up to exactly that time."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import accumulate
from operator import itemgetter
from typing import NamedTuple

from gsched.core.schedule import MAINTENANCE, SETUP, Entry
from gsched.core.spans import outside, union
from gsched.core.units import Number
from gsched.problems.job_details import OperationDetails
from gsched.problems.outline import COMMON, Span
from gsched.problems.shop.model.people import WHOLE, Crew, Skill, crew_text
from gsched.report.plan import spans
from gsched.report.plan.plan import PlanView, key_of
from gsched.report.plan.rows import row_of


class DelayCause(NamedTuple):
    kind: str
    words: str


WORKING = DelayCause("working", "Working")
CLOSED = DelayCause("closed", "Closed")
SETTING_UP = DelayCause("setup", "Its set-ups")
REQUIRED_WAIT = DelayCause("wait", "Required waits and transport")
TOO_SHORT = DelayCause("closed", "Waiting for a shift long enough")
NO_SETTER = DelayCause("worker", "Waiting for a setter")
FILLING = DelayCause("idle", "Waiting for the rest of its load")
NOT_BEGUN = DelayCause("idle", "Not begun before now")
IDLE = DelayCause("idle", "Held back, with its machine free")
UNHINDERED = DelayCause("idle", "Held back, with nothing in its way")
BUSY = ("machine", "resource", "worker")  # kinds of cause
Parts = Iterator[tuple[DelayCause, Number]]


class _CoveredTime:
    """Tells how much of any period is covered by the given spans, by two binary searches."""

    def __init__(self, covered: Sequence[Span]) -> None:
        self.spans, self.sums = covered, [0, *accumulate(end - start for start, end in covered)]

    def until(self, time: Number) -> Number:
        count = bisect_right(self.spans, time, key=itemgetter(0))
        return self.sums[count] - max(0, self.spans[count - 1][1] - time) if count else 0

    def within(self, start: Number, end: Number) -> Number:
        return self.until(end) - self.until(start)


class DelayAnalysis:
    def __init__(self, plan: PlanView) -> None:
        self.plan = plan
        self.last = {entry.job: entry for entry in sorted(plan.operations, key=lambda entry: entry.operation or 0)}
        self.setups = {key_of(bar): bar for bar in plan.bars if bar.kind == SETUP}
        self.obstacles, self.shortage = cache(self._obstacles), cache(self._shortage)

    def of(self, order: str) -> list[tuple[DelayCause, Number]]:
        """The order's time by cause: working first, then the longest first."""
        totals: dict[DelayCause, Number] = defaultdict(int)
        for cause, length in self._walk_back(self.last[order]):
            totals[cause] += length
        parts = [(cause, spans.tidy(length)) for cause, length in totals.items() if spans.tidy(length) > 0]
        return sorted(parts, key=lambda part: (part[0] != WORKING, -part[1]))

    def _walk_back(self, operation: Entry) -> Parts:
        """Follows the order's critical chain back from its last operation, until that leads to another order."""
        release, until = self.plan.jobs[str(operation.job)].release, operation.end
        while True:
            step = self.plan.steps[key_of(operation)]
            yield from self._running(operation, until)
            ready, before = self._ready(operation, step)
            yield from self._waiting(operation, step, max(ready, release))
            if not before or before.job != operation.job:
                if before:
                    name = f"{self.plan.wording.order} " * str(before.job).isdecimal() + str(before.job)
                    yield _waiting_for("order-before", name), max(0, min(before.end, ready) - release)
                yield REQUIRED_WAIT, max(0, ready - max(release, before.end if before else release))
                return
            yield REQUIRED_WAIT, max(0, ready - before.end)
            operation, until = before, min(before.end, ready)  # with overlap, only until the next step begins

    def _running(self, operation: Entry, until: Number) -> Parts:
        pieces = self.plan.pieces(operation)
        work = _CoveredTime(pieces).within(operation.start, until)
        unstaffed: Number = 0
        if self.plan.staffing_of(operation):
            pauses = outside(pieces, operation.start, until)
            unstaffed = spans.length(
                piece for pause in pauses for piece in outside(self.plan.closed[row_of(operation)], *pause)
            )
            yield _waiting_for_staff(self._crew(operation)), unstaffed
        yield from ((WORKING, work), (CLOSED, until - operation.start - work - unstaffed))

    def _crew(self, operation: Entry) -> Crew:
        """Or else the worker whose time it takes."""
        names, stretches = self.plan.workforce.names, self.plan.staffing_of(operation)
        doers = ((Skill(each.worker, (names.index(each.worker),)), WHOLE) for each in stretches[:1])
        return self.plan.steps[key_of(operation)].staff or tuple(doers)

    def _ready(self, operation: Entry, step: OperationDetails) -> tuple[Number, Entry | None]:
        """When the operation was ready, at the latest its start, and the predecessor that was ready last."""
        arrivals = []
        for key, delay in step.after:
            if not (before := self.plan.operation_at.get(key)):  # it is done, and has no row
                continue
            wait = self.plan.steps[key].wait
            is_apart = before.machine != operation.machine or before.machine in self.plan.off_machine
            lagged = spans.after_open_time(self.plan.closed[COMMON], before.end, step.lags.get(key, 0))
            arrivals.append((max(before.end + max(wait, delay * is_apart), lagged), before))
        time, last = max(arrivals, key=itemgetter(0), default=(0, None))
        return min(max(time, step.release), operation.start), last

    def _waiting(self, operation: Entry, step: OperationDetails, ready: Number) -> Parts:
        """Each moment from `ready` to the start goes to the first obstacle that stood in the way then."""
        if ready >= operation.start:
            return
        obstacles = self.obstacles(row_of(operation), tuple(step.needs.items()))
        parts = {cause: covered.within(ready, operation.start) for cause, covered in obstacles}
        load, set_up = self.plan.load_of(operation), ready

        def unhindered(start: Number, end: Number) -> Number:
            return end - start - sum(covered.within(start, end) for _, covered in obstacles)

        if setup := next(filter(None, (self.setups.get(key_of(member)) for member in load)), None):
            machine, (begin, end) = _waiting_for("machine", row_of(operation)), (max(ready, time) for time in setup[4:])
            parts[SETTING_UP] = dict(obstacles)[machine].within(begin, end)
            parts[machine] -= parts[SETTING_UP]
            if self.plan.staffing_of(setup):
                paused = parts[SETTING_UP] - _CoveredTime(self.plan.pieces(setup)).within(begin, end)
                parts[NO_SETTER], set_up = unhindered(ready, begin) + paused, end
                parts[SETTING_UP] -= paused
        if crew := self._crew(operation):
            short = union(
                span for need in crew for span in _between(self.plan.workforce.shortage(*need), set_up, operation.start)
            )
            parts[_waiting_for_staff(crew)] = sum(unhindered(*span) for span in short)
        yield from parts.items()
        idle = FILLING if load[1:] else UNHINDERED if operation.machine in self.plan.off_machine else IDLE
        cause = idle if load[1:] else self._why_not_sooner(step, parts) or idle
        yield cause, operation.start - ready - sum(parts.values())

    @staticmethod
    def _why_not_sooner(step: OperationDetails, parts: dict[DelayCause, Number]) -> DelayCause | None:
        """The cause of waiting while nothing was in the way, as when the operation did not fit before an obstacle."""
        met = [cause for cause, length in parts.items() if spans.tidy(length) > 0]
        if CLOSED in met and not step.pausable and not any(cause.kind in BUSY for cause in met):
            return TOO_SHORT
        blocking = [cause for cause in met if cause.kind in (*BUSY, "maintenance")]
        return max(blocking, key=lambda cause: parts[cause], default=None)

    def _obstacles(self, machine: str, needs: tuple[tuple[str, int], ...]) -> list[tuple[DelayCause, _CoveredTime]]:
        """The times when each cause keeps an operation from starting. Where they overlap, the first cause counts."""
        plan = self.plan
        bars = [] if machine in plan.off_machine else plan.bars_by_machine[machine]
        stops = [(bar.start, bar.end) for bar in bars if bar.kind == MAINTENANCE]
        layers: list[tuple[DelayCause, list[Span]]] = [
            (CLOSED, plan.closed[machine]),
            (DelayCause("maintenance", f"Maintenance of {machine}"), stops),
            (_waiting_for("machine", machine), [(bar.start, bar.end) for bar in bars]),
            *((_waiting_for("resource", resource), self.shortage(resource, count)) for resource, count in needs),
            (NOT_BEGUN, [(0, plan.now or 0)]),
        ]
        obstacles, taken = [], list[Span]()
        for cause, times in layers:
            own = [piece for span in union(times) for piece in outside(taken, *span)]
            obstacles.append((cause, _CoveredTime(own)))
            taken = union(taken + own)
        return obstacles

    def _shortage(self, resource: str, count: int) -> list[Span]:
        free = self.plan.capacities[resource] - count
        return union(period for period, level in self.plan.resource_levels[resource] if level > free)


def _waiting_for(kind: str, name: str) -> DelayCause:
    return DelayCause(kind, f"Waiting for {name}")


def _waiting_for_staff(crew: Crew) -> DelayCause:
    return _waiting_for("worker", f"staff: {crew_text(tuple((skill, WHOLE) for skill, _ in crew))}")


def _between(times: Sequence[Span], start: Number, end: Number) -> list[Span]:
    return outside(outside(times, start, end), start, end)
