"""Splits an earlier plan at the time `now`: rows that start before it are facts, and the others only intentions."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from itertools import accumulate

from gsched.core import limits
from gsched.core.checking import Slot
from gsched.core.errors import InputError, abridged
from gsched.core.schedule import MAINTENANCE, OPERATION, SETUP, Schedule
from gsched.core.system.notices import notice
from gsched.core.units import Exact, Ticks
from gsched.problems.shop.model.checker.changeovers import Beginning, Changeovers
from gsched.problems.shop.model.checker.old_maintenance import match_maintenance
from gsched.problems.shop.model.checker.ties import untied
from gsched.problems.shop.model.instance import Shop, Visit
from gsched.problems.shop.model.rescaling import fine_enough


class Facts:
    """Times are ticks of `shop`, which is the given one on a scale that also holds `now` and the plan's times."""

    def __init__(self, shop: Shop, old: Schedule, now: Exact) -> None:
        self.shop = shop = fine_enough(shop, [now, *(time for row in old for time in row[-2:])])
        self.now = shop.scale.exact_ticks(now)
        self.machines = {machine: index for index, machine in enumerate(shop.machines)}
        self.nodes: dict[tuple[str | None, int | None], int] = {key: i for i, key in enumerate(shop.operations)}
        slots = self._slots(old)
        self._require_within_horizon(slots)
        self.planned = self._by_operation(slots)  # the facts too
        self.operations = {node: slot for node, slot in self.planned.items() if slot.start < self.now}
        self._require_in_order()
        work = [slot for slot in slots if slot.entry.kind != SETUP]
        stops = [slot for slot in slots if slot.entry.kind == MAINTENANCE]
        self.stops = [slot for slot in stops if slot.start < self.now]
        self._mention_unknown_machines()
        self.planned_stops = match_maintenance(shop, stops, self.now)  # by task
        self.tasks_done = {task for task, slot in self.planned_stops.items() if slot.start < self.now}
        self.setups = self._current([slot for slot in slots if slot.entry.kind == SETUP and slot.start < self.now])
        rows = {self.nodes.get(slot.entry[1:3], len(self.nodes) + index): slot for index, slot in enumerate(work)}
        visits = self._visits(rows)
        self._turns = {rows[visit.node].entry: turn for turn, visit in enumerate(visits)}
        self.beginnings, self.setup_time = self._take_stock(visits)

    @property
    def work(self) -> list[Slot]:
        return [*self.operations.values(), *self.stops]

    def turn(self, slot: Slot) -> int:
        """Orders the old plan's rows on one machine."""
        return self._turns.get(slot.entry, 0)

    def _slots(self, old: Schedule) -> list[Slot]:
        ticks = self.shop.scale.exact_ticks
        rows = [row for row in old if row.kind == MAINTENANCE or row[1:3] in self.nodes]
        if gone := sorted({row[1:3] for row in old if row.kind == OPERATION} - self.nodes.keys(), key=str):
            jobs = set(self.shop.job_names)
            names = dict.fromkeys(f"{job} operation {number}" if job in jobs else job for job, number in gone)
            notice(f"dropped from the old plan, since {self.shop.name} does not have them: {abridged(names)}")
        slots = [Slot(ticks(row.start), ticks(row.end), row) for row in rows]
        return sorted(slots, key=lambda slot: (*slot[:2], slot.entry.machine))

    def _require_within_horizon(self, slots: list[Slot]) -> None:
        farthest = max((max(-slot.start, slot.start, slot.end) for slot in slots), default=0)
        for time, name in ((self.now, "now"), (farthest, "a time in the old plan")):
            if time > limits.HORIZON:
                units = self.shop.scale.units
                raise InputError(f"{name} is beyond the limit for the horizon, {units(limits.HORIZON):.3g}; correct it")

    def _by_operation(self, slots: list[Slot]) -> dict[int, Slot]:
        planned: dict[int, Slot] = {}
        for slot in slots:
            node = self.nodes[slot.entry[1:3]] if slot.entry.kind == OPERATION else None
            name = f"a {slot.entry.kind} on {slot.entry.machine}" if node is None else self.shop.operation_name(node)
            if slot.end < slot.start < self.now and slot.entry.kind != SETUP:
                raise InputError(f"in the old plan, {name} ends before it starts; correct that row")
            if node is not None and planned.setdefault(node, slot) is not slot:
                raise InputError(f"the old plan has {name} twice; remove one of the rows")
        return planned

    def _require_in_order(self) -> None:
        shop, overtaken = self.shop, []
        for before, after, _ in shop.arcs.tolist():
            if after in self.operations and before not in self.operations:
                first, second = shop.operation_name(before), shop.operation_name(after)
                if shop.operations[before][0] == shop.operations[after][0]:
                    raise InputError(
                        f"in the old plan {second} starts before {shop.moment(self.now)}, but {first} does not; "
                        "give both the times at which they really ran"
                    )
                overtaken.append(f"{second} before {first}")
        if overtaken:
            notice(f"these precedences can no longer hold, since work has begun on {abridged(overtaken)}")

    def _mention_unknown_machines(self) -> None:
        """The machine may have been sold, but a slip of the pen would leave the real one free."""
        if unknown := dict.fromkeys(s.entry.machine for s in self.work if s.entry.machine not in self.machines):
            notice(f"the old plan's work on {abridged(unknown)} is kept, though {self.shop.name} has no such machine")

    def _current(self, setups: list[Slot]) -> list[Slot]:
        """Without the stale ones: those that overlap work, or whose operation ran elsewhere or sooner."""
        current = []
        work = _by_machine(sorted(self.work, key=lambda slot: slot[:2]))
        for machine, slots in _by_machine(setups).items():
            starts = [slot.start for slot in work.get(machine, [])]
            busy_until = list(accumulate((slot.end for slot in work.get(machine, [])), max))
            for slot in slots:
                served = self.operations.get(self.nodes[slot.entry[1:3]])
                in_vain = served and (served.entry.machine != machine or served.start < slot.end)
                overlaps = (begun := bisect_left(starts, slot.end)) and busy_until[begun - 1] > slot.start
                if slot.start < slot.end and not in_vain and not overlaps:
                    current.append(slot)
        return current

    def _visits(self, rows: Mapping[int, Slot]) -> list[Visit]:
        """Machine by machine, in running order."""
        visits = [
            Visit(start, end, node, self.machines[entry.machine])
            for node, (start, end, entry) in rows.items()
            if entry.machine in self.machines
        ]
        return untied(Changeovers(self.shop), visits, thorough=False)

    def _take_stock(self, visits: list[Visit]) -> tuple[list[Beginning], int]:
        """How the facts leave each machine, and the set-up time that they took."""
        shop, total = self.shop, 0
        changeovers, families = Changeovers(shop), shop.set_up_for.tolist()
        ends: dict[int, Ticks] = {}
        for visit, _, time, _ in changeovers.of(visits):
            if visit.start < self.now:
                families[visit.machine], total = changeovers.family(visit), total + time
                ends[visit.machine] = max(ends.get(visit.machine, visit.end), visit.end)
        beginnings = [Beginning(max(self.now, ends.get(index, 0)), family) for index, family in enumerate(families)]
        for slot in self.setups:  # one that no work has followed yet stays on its machine
            machine, node = self.machines.get(slot.entry.machine), self.nodes[slot.entry[1:3]]
            if machine is not None and node not in self.operations and slot.start >= ends.get(machine, slot.start):
                total += changeovers.time(beginnings[machine].family, Visit(slot.end, slot.end, node, machine))
                beginnings[machine] = Beginning(max(self.now, slot.end), int(shop.families[node]), node)
                ends[machine] = slot.end
        return beginnings, total


def _by_machine(slots: Iterable[Slot]) -> dict[str, list[Slot]]:
    groups: dict[str, list[Slot]] = {}
    for slot in slots:
        groups.setdefault(slot.entry.machine, []).append(slot)
    return groups
