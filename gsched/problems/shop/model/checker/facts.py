"""Splits an earlier plan at the time `now`, into facts and what were only intentions.

A row that starts before then is a fact, unless it cannot have happened or the floor reports otherwise. One that still
runs obeys today's plant.
"""

from bisect import bisect_left
from collections import defaultdict
from datetime import timedelta
from itertools import accumulate, pairwise

from gsched.core import limits
from gsched.core.checking import Audit, Slot
from gsched.core.errors import InputError, abridged
from gsched.core.schedule import MAINTENANCE, OPERATION, SETUP, Schedule, marks_of, staffing_of, times_in
from gsched.core.system.notices import notice
from gsched.core.units import Exact, Ticks
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.checker.changeovers import Changeovers, MachineState
from gsched.problems.shop.model.checker.contradictions import by_machine, impossible_rows, mention_doubts
from gsched.problems.shop.model.checker.feedback import Feedback
from gsched.problems.shop.model.checker.old_maintenance import match_maintenance
from gsched.problems.shop.model.checker.open_time import open_times
from gsched.problems.shop.model.checker.reported_rows import ReportedRows
from gsched.problems.shop.model.checker.running_work import RunningWork
from gsched.problems.shop.model.checker.ties import untied
from gsched.problems.shop.model.checker.work import Work, bookings_of
from gsched.problems.shop.model.instance import Shop, Visit
from gsched.problems.shop.model.rescaling import fine_enough

MOST_NAMED = 100


class Facts:
    """Times are ticks of `shop`, which is the given one on a scale that also holds `now` and the plan's times.

    They may be negative, since the plant's `start` may have moved on. A node is an operation's index, or any higher
    number for a row of maintenance.
    """

    def __init__(self, shop: Shop, old: Schedule, now: Exact, freeze: Exact | None = None) -> None:
        whole, feedback = shop, Feedback(shop, old, now)
        reported = (
            time
            for report in (*feedback.fresh.values(), *feedback.remembered.values())
            for time in (report.start, report.end)
            if time
        )
        self.shop = shop = fine_enough(feedback.shop, [now, shop.change_cost, *times_in(old), *reported])
        self.freeze, self.pins = freeze, marks_of(old).pinned
        self.now, self._audit = shop.scale.exact_ticks(now), Audit(shop, shop.problem != "tasks")
        self.machines: dict[str | None, int] = {machine: index for index, machine in enumerate(shop.machines)}
        self.nodes: dict[tuple[str | None, int | None], int] = {key: i for i, key in enumerate(shop.operations)}
        self._open_times = open_times(shop.all_calendars)
        slots = self._slots(old)
        self._require_within_horizon(slots)
        self.planned = self._by_node([slot for slot in slots if slot.entry.kind != SETUP])  # the facts too
        self._keep_loads_together()
        self._reports = reports = ReportedRows(shop, feedback, self.planned, self.now)
        self.rowless, certain = reports.rowless, reports.certain  # finished or cancelled work that has no row
        begun = ({node for node, slot in self.planned.items() if slot.start < self.now} - reports.unstarted) | certain
        self.reopened = {
            node for node in reports.unstarted & self.planned.keys() if self.planned[node].start < self.now
        }
        self._void = self._cannot_have_happened(begun, certain)
        begun -= self._void
        stops = {node: slot for node, slot in self.planned.items() if slot.entry.kind == MAINTENANCE}
        self.stop_nodes = match_maintenance(shop, stops, begun, self.now)  # by task
        begun -= self._forgotten(stops.keys() - self.stop_nodes.values(), begun)
        for node in stops.keys() - self.stop_nodes.values() - begun:
            if stops[node].entry in self.pins:
                notice(f"{self.name(stops[node])} is pinned, but fits none of its windows; it is planned anew")
        self.tasks_done = {task for task, node in self.stop_nodes.items() if node in begun}
        self.old_staffing = bookings_of(shop, staffing_of(old), Audit(shop))  # of the intentions too
        undone = self.rowless | (self.reopened - feedback.left.keys())
        setups = [slot for slot in slots if slot.entry.kind == SETUP and slot.start < self.now]
        setups = [slot for slot in setups if self.nodes[slot.entry[1:3]] not in undone]
        self._running = self._prolong_running_work(begun, setups)
        self.work = {node: slot for node, slot in self.planned.items() if node in begun}
        self.operations = {node: slot for node, slot in self.work.items() if slot.entry.kind == OPERATION}
        self._require_predecessors()
        self.setups = self._current(setups)
        visits = self._visits()
        self.turns = dict.fromkeys(self.planned, 0) | {visit.node: turn for turn, visit in enumerate(visits)}
        self.initial_states, self.setup_time = self._machine_states(visits)
        current = {self.nodes[slot.entry[1:3]] for slot in self.setups}
        self.staffing = {  # of the facts, once for each load
            key: rows for key, rows in self._running.staffing.items() if rows and (key[0] != SETUP or key[1] in current)
        }
        self.worked = Work(shop, self.operations, self.staffing)
        if self._running.prolonged:
            notice(f"running work ends later than in the old plan: {'; '.join(self._running.prolonged)}")
        self.first_transfers = reports.first_transfers(whole, self.worked)
        self.reported = reports.to_remember(self.worked)
        mention_doubts(
            shop, {node: slot for node, slot in self.work.items() if node not in reports.done and old}, self.now
        )

    def _slots(self, old: Schedule) -> list[Slot]:
        ticks = self.shop.scale.exact_ticks
        rows = [row for row in old if row.kind == MAINTENANCE or row[1:3] in self.nodes]
        if gone := sorted({row[1:3] for row in old if row.kind == OPERATION} - self.nodes.keys(), key=str):
            jobs = set(self.shop.job_names)
            names = dict.fromkeys(f"{job} operation {number}" if job in jobs else job for job, number in gone)
            notice(f"dropped from the old plan, since {self.shop.name} does not have them: {abridged(names)}")
        if left := sorted({row.worker for row in staffing_of(old)} - set(self.shop.people.workers)):
            notice(f"dropped from the old plan's staffing, since {self.shop.name} has no such worker: {abridged(left)}")
        slots = [Slot(ticks(row.start), ticks(row.end), row) for row in rows]
        return sorted(slots, key=lambda slot: (*slot[:2], slot.entry.machine or ""))

    def _require_within_horizon(self, slots: list[Slot]) -> None:
        farthest = max((max(-slot.start, slot.start, slot.end) for slot in slots), default=0)
        for time, name in ((self.now, "now"), (farthest, "a time in the old plan")):
            if time > limits.HORIZON:
                units = self.shop.scale.units
                raise InputError(f"{name} is beyond the limit for the horizon, {units(limits.HORIZON):.3g}; correct it")

    def _by_node(self, slots: list[Slot]) -> dict[int, Slot]:
        planned: dict[int, Slot] = {}
        for stop, slot in enumerate(slots, len(self.nodes)):
            node = self.nodes[slot.entry[1:3]] if slot.entry.kind == OPERATION else stop
            if slot.end < slot.start < self.now:
                raise InputError(f"in the old plan, {self.name(slot)} ends before it starts; correct that row")
            if planned.setdefault(node, slot) is not slot:
                raise InputError(f"the old plan has {self.name(slot)} twice; remove one of the rows")
        return planned

    def name(self, slot: Slot) -> str:
        kind, job, number, machine = slot.entry[:4]
        if kind == MAINTENANCE:
            return f"the maintenance of {machine}"
        return "the set-up for " * (kind == SETUP) + self._audit.label(job, number)

    def _keep_loads_together(self) -> None:
        """An overrun that is entered for one member of a load holds for all."""
        ovens, loads = {self.shop.machines[oven] for oven in self.shop.batches}, defaultdict(list)
        for node, (start, end, entry) in self.planned.items():
            if entry.kind == OPERATION and entry.machine in ovens and start < min(end, self.now):
                loads[entry.machine, start].append(node)
        for members in loads.values():
            last = max((self.planned[node] for node in members), key=lambda slot: slot.end)
            for node in members if last.end > self.now else ():
                self.planned[node] = last._replace(entry=self.planned[node].entry._replace(end=last.entry.end))

    def _cannot_have_happened(self, begun: set[int], certain: set[int]) -> set[int]:
        rows = {node: slot for node, slot in self.planned.items() if node in begun}
        void = impossible_rows(self.shop, rows, self.planned.keys() - begun, certain, self.now)
        if names := [self.name(slot) for node, slot in self.planned.items() if node in void]:
            notice(f"planned again, as the work ahead of them is not over: {abridged(names, MOST_NAMED)}")
        for node, slot in rows.items():
            machine = self.machines.get(slot.entry.machine)
            is_running = (
                slot.entry.kind == OPERATION and self.now < slot.end and node not in void and node not in certain
            )
            if is_running and machine is not None and not self._can_finish(node, machine):
                notice(f"{self.name(slot)} is planned again, since {slot.entry.machine} never opens to finish it")
                void.add(node)
        return void

    def _can_finish(self, node: int, machine: int) -> bool:
        open_time, time = self._open_times[machine], self.shop.time_on(node, machine) or 0
        return open_time.ever_open and open_time.done(open_time.until(self.planned[node].start) + time) < FOREVER

    def _forgotten(self, stops: set[int], begun: set[int]) -> set[int]:
        """Of maintenance that the plant no longer has: that of over a week ago, once other work has followed it."""
        if not (clock := self.shop.wall_clock) or not stops:
            return set()
        limit = self.now - clock.length(timedelta(weeks=1)) * self.shop.scale.ticks_per_unit
        rows = sorted((self.planned[node] for node in begun if node < len(self.nodes)), key=lambda slot: slot.start)
        lasts, past = {row.entry.machine: row.start for row in rows}, {node: self.planned[node] for node in stops}
        return {
            node
            for node, (_, end, entry) in past.items()
            if end <= limit and end <= 0 and end <= lasts.get(entry.machine, -FOREVER)
        }

    def _prolong_running_work(self, begun: set[int], setups: list[Slot]) -> RunningWork:
        planned, count = self.planned, len(self.nodes)
        old = Work(self.shop, {node: slot for node, slot in planned.items() if node < count}, self.old_staffing)
        rows = {(OPERATION, node): planned[node] for node in sorted(begun) if node < count}
        rows |= {(SETUP, self.nodes[slot.entry[1:3]]): slot for slot in setups}
        running = RunningWork(old, rows, self._reports.resumed, self.now, self.name)
        for task, node in self.stop_nodes.items():
            if node in begun and (slot := planned[node]).end > self.now:
                planned[node] = running.lasting_until(slot, slot.start + self.shop.maintenance[task].duration)
        planned |= running.operations()
        return running

    def _require_predecessors(self) -> None:
        """The predecessor has no row at all here, so it may as well be new as left out."""
        shop, overtaken = self.shop, []
        for before, after, _ in shop.arcs.tolist():
            if after in self.operations and before not in self.operations and before not in self.rowless:
                first, second = shop.operation_name(before), shop.operation_name(after)
                if shop.operations[before][0] == shop.operations[after][0]:
                    raise InputError(
                        f"in the old plan {second} starts before {shop.moment(self.now)}, but {first} does not; "
                        "give both the times at which they really ran"
                    )
                overtaken.append(f"{second} before {first}")
        if overtaken:
            notice(f"these precedences can no longer hold, since work has begun on {abridged(overtaken)}")

    def _current(self, setups: list[Slot]) -> list[Slot]:
        """Without the stale ones: those that overlap other facts, or whose operation ran elsewhere or sooner.

        So is one whose operation has not begun, behind a row that did not happen: it led on from that row's family.
        """
        current, work = [], by_machine(sorted(self.work.values(), key=lambda slot: slot[:2]))
        void = by_machine(self.planned[node] for node in self._void | self.reopened)
        for machine, slots in by_machine(setups).items():
            starts = [slot.start for slot in work.get(machine, [])]
            busy_until = list(accumulate((slot.end for slot in work.get(machine, [])), max))
            upset_at, free = min((slot.start for slot in void.get(machine, [])), default=self.now), slots[0].start
            for slot in slots:
                served = self.operations.get(self.nodes[slot.entry[1:3]])
                in_vain = (
                    served.entry.machine != machine or served.start < slot.end if served else upset_at <= slot.start
                )
                overlaps = (begun := bisect_left(starts, slot.end)) and busy_until[begun - 1] > slot.start
                if free <= slot.start < slot.end and not in_vain and not overlaps:
                    current.append(slot)
                    free = slot.end
        return current

    def finished_jobs(self) -> dict[int, Ticks]:
        """When each ended: with its last operation, or with its last row where that has none."""
        ends: dict[int, Ticks] = {}
        for job, (first, end) in enumerate(pairwise(self.shop.first_operation.tolist())):
            if end - 1 in self.operations:
                ends[job] = self.operations[end - 1].end
            elif end - 1 in self.rowless and (own := self.operations.keys() & range(first, end)):
                ends[job] = max(self.operations[node].end for node in own)
        return ends

    def _visits(self) -> list[Visit]:
        """Of the old plan, machine by machine in running order."""
        visits = [
            Visit(start, end, node, self.machines[entry.machine])
            for node, (start, end, entry) in self.planned.items()
            if entry.machine in self.machines
        ]
        return untied(Changeovers(self.shop), visits, thorough=False)

    def _machine_states(self, visits: list[Visit]) -> tuple[list[MachineState], int]:
        """How the facts leave each machine, and the set-up time that they took."""
        shop, total = self.shop, 0
        changeovers, families = Changeovers(shop), shop.set_up_for.tolist()
        ends: dict[int, Ticks] = {}
        unknown = self._reports.certain - {self.nodes[slot.entry[1:3]] for slot in self.setups}  # no set-up is known
        for visit, _, time, _, _ in changeovers.of(visit for visit in visits if visit.node in self.work):
            time *= visit.node not in unknown
            families[visit.machine], total = changeovers.family(visit), total + time
            ends[visit.machine] = max(ends.get(visit.machine, visit.end), visit.end)
        initial_states = [
            MachineState(max(self.now, ends.get(index, 0)), family) for index, family in enumerate(families)
        ]
        for index, slot in enumerate(self.setups):  # one that no work has followed yet stays on its machine
            machine, node = self.machines.get(slot.entry.machine), self.nodes[slot.entry[1:3]]
            if machine is not None and node not in self.operations and slot.start >= ends.get(machine, slot.start):
                before, family, load = initial_states[machine].family, shop.families.item(node), self._running.old.load
                members = tuple(member for member in load(node) if shop.families[member] == family)
                time = max(changeovers.time(before, Visit(slot.end, slot.end, member, machine)) for member in members)
                if slot.end > self.now or self._open_times[machine].loses(slot.start, slot.end):
                    slot = self.setups[index] = self._running.setup(node, slot, time)
                initial_states[machine] = MachineState(max(self.now, slot.end), family, members)
                ends[machine], total = slot.end, total + time
        return initial_states, total
