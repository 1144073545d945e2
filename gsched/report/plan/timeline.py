"""A schedule as it is drawn: bars that break where their work pauses, and orders beside their due dates."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import chain, pairwise

from gsched.core.result import JobOutcome
from gsched.core.schedule import MAINTENANCE, OPERATION, RETURN, Entry, Schedule, Stretch, staffing_of
from gsched.core.spans import outside, union
from gsched.core.units import Number
from gsched.problems.outline import COMMON, InstanceOutline, Span
from gsched.report.plan import spans
from gsched.report.plan.rows import NO_MACHINE, on_rows, row_of
from gsched.report.plan.wording import Wording

BLOCKED, TRAVEL = "blocked", "travel"  # kinds of bar that a schedule only implies
FARTHEST = 1.1  # of the makespan: maintenance or a due date beyond it would squeeze the jobs into a corner


class Timeline:
    """A schedule with its instance's outline, which is all that an experiment's report has to draw from."""

    def __init__(self, schedule: Schedule, outline: InstanceOutline, now: Number | None = None) -> None:
        self.staffing = staffing_of(schedule)
        schedule, self.off_machine = on_rows(schedule, outline)
        # Work already done may have run on a machine that the plant has lost since.
        used = (row_of(entry) for entry in schedule if entry.machine not in self.off_machine)
        machines = dict.fromkeys([*outline.machines, *used, *self.off_machine])
        self.schedule, self.outline, self.now = schedule, outline._replace(machines=list(machines)), now
        self.own_machines, self.wording = outline.machines, Wording(outline)
        self.operations = [entry for entry in schedule if entry.kind == OPERATION]
        self.makespan = max([0, *(entry.end for entry in schedule if entry.kind != MAINTENANCE)])

    def title_of(self, row: str) -> str:
        """The rows of steps on no machine are one block under one title: which of them holds a step means nothing."""
        if row not in self.off_machine:
            return row
        title = NO_MACHINE if self.own_machines else f"{self.wording.order.capitalize()}s"
        return title if row == next(iter(self.off_machine)) else ""

    @cached_property
    def milestones(self) -> list[Entry]:
        return [step for step in self.operations if step.start == step.end and step.machine in self.off_machine]

    @cached_property
    def orders(self) -> list[JobOutcome]:
        completions: dict[str, Number] = {}
        for entry in self.operations:
            completions[str(entry.job)] = max(entry.end, completions.get(str(entry.job), entry.end))
        dues = self.outline.dues
        return [
            JobOutcome(name, end, dues.get(name), max(0, spans.tidy(end - dues.get(name, end))))
            for name, end in completions.items()
        ]

    @cached_property
    def late_orders(self) -> list[JobOutcome]:
        """The late orders, by falling tardiness."""
        return sorted((order for order in self.orders if order.tardiness), key=lambda order: -order.tardiness)

    @cached_property
    def horizon(self) -> Number:
        """Where a chart ends."""
        stops = (entry.end for entry in self.schedule if entry.kind == MAINTENANCE)
        marks = [*stops, *self.outline.dues.values(), self.now or 0]
        return 1.01 * max([self.makespan, *(time for time in marks if time <= FARTHEST * self.makespan)]) or 1

    @cached_property
    def reach(self) -> Number:
        """How far closed times are worked out, and a page can be panned."""
        return 2 * self.horizon

    @cached_property
    def closed(self) -> dict[str, list[Span]]:
        """By row, and for COMMON."""
        moments = chain([self.now or 0], (time for entry in self.schedule for time in (entry.start, entry.end)))
        closed = self.outline.closed_times(self.reach, moments)
        return closed | {row: closed[COMMON] for row, is_on_clock in self.off_machine.items() if not is_on_clock}

    @cached_property
    def all_closed(self) -> list[Span]:
        distinct = {
            id(closed): closed for closed in map(self.closed.__getitem__, self.own_machines or self.off_machine)
        }
        return spans.common(distinct.values(), self.reach)

    @cached_property
    def bars(self) -> list[Entry]:
        """The schedule's rows, and the travel and blocking that they imply, in order of time."""
        rows = [entry for entry in self.schedule if entry.kind != RETURN]
        implied = self._travel() if self.outline.problem == "routing" else self._blocked()
        return sorted([*rows, *implied], key=lambda bar: (bar.start, bar.end, bar.kind == OPERATION))

    @cached_property
    def bars_by_machine(self) -> dict[str, list[Entry]]:
        bars: dict[str, list[Entry]] = {machine: [] for machine in self.outline.machines}
        for bar in self.bars:
            bars[row_of(bar)].append(bar)
        return bars

    @cached_property
    def loads(self) -> dict[tuple[str | None, Number, Number], list[Entry]]:
        """The ovens' loads, each by its machine, start and end."""
        loads = defaultdict(list)
        for entry in self.operations:
            if entry.machine in self.outline.batches and entry.start < entry.end:
                loads[entry[3:]].append(entry)
        return dict(loads)

    def load_of(self, bar: Entry) -> list[Entry]:
        """The bar, with any others of its load."""
        return self.loads.get(bar[3:], [bar]) if bar.kind == OPERATION else [bar]

    def band(self, bar: Entry) -> tuple[float, float]:
        """A load is one bar with a stripe for each member: how far down it begins, and its share of the height."""
        load = self.load_of(bar)
        return load.index(bar) / len(load), 1 / len(load)

    @cached_property
    def _staffing_by_bar(self) -> dict[tuple[str, str | None, int | None], list[Stretch]]:
        stretches: dict[tuple[str, str | None, int | None], list[Stretch]] = defaultdict(list)
        for stretch in sorted(self.staffing, key=lambda stretch: stretch.start):
            stretches[stretch[1:4]].append(stretch)
        return dict(stretches)

    def staffing_of(self, bar: Entry, kind: str | None = None) -> list[Stretch]:
        """Who works on the bar or on its load; or with that `kind`, on its set-up."""
        found = (self._staffing_by_bar.get((kind or bar.kind, *member[1:3]), []) for member in self.load_of(bar))
        own = next(filter(None, found), []) if self.staffing else []
        return own if kind else [each for each in own if bar.start <= each.start and each.end <= bar.end]

    def pieces(self, bar: Entry) -> list[Span]:
        """The parts of a bar between its pauses. Work already done keeps its start and end, even in closed time."""
        if self.staffing and (stretches := self.staffing_of(bar)):
            return union((stretch.start, stretch.end) for stretch in stretches)
        if bar.kind == MAINTENANCE or not (pieces := outside(self.closed[row_of(bar)], bar.start, bar.end)):
            return [(bar.start, bar.end)]
        pieces[0] = bar.start, pieces[0][1]
        pieces[-1] = pieces[-1][0], bar.end
        return pieces

    def _travel(self) -> Iterator[Entry]:
        left: dict[str | None, Number] = {}
        for stop in sorted(self.schedule, key=lambda entry: (entry.start, entry.end)):
            if left.get(stop.machine, 0) < stop.start:
                yield stop._replace(kind=TRAVEL, start=left.get(stop.machine, 0), end=stop.start)
            left[stop.machine] = stop.end

    def _blocked(self) -> Iterator[Entry]:
        steps = sorted(self.operations, key=lambda entry: entry[1:3]) if self.outline.blocking else []
        for step, following in pairwise(steps):
            if step.job == following.job and step.end < following.start:
                yield step._replace(kind=BLOCKED, start=step.end, end=following.start)
