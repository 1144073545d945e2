"""One method for each rule of a shop, and the measures of a schedule."""

from collections.abc import Container, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from types import MappingProxyType

import numpy as np

from gsched.core.checking import Audit, Slot
from gsched.core.schedule import MAINTENANCE, OPERATION, SETUP, Schedule, Verdict, staffing_of
from gsched.core.units import Exact, Ticks
from gsched.problems.shop.model.checker.changeovers import Changeover, Changeovers, MachineState
from gsched.problems.shop.model.checker.floor import FloorChecker
from gsched.problems.shop.model.checker.open_time import OpenTime, open_times
from gsched.problems.shop.model.checker.ties import untied
from gsched.problems.shop.model.checker.work import Bookings, Work, bookings_of
from gsched.problems.shop.model.instance import NO_DUE, Shop, Visit
from gsched.problems.shop.model.measures import BATCHES, SETUPS, WORKERS


class ShopChecker:
    initial_states: Sequence[MachineState] = ()  # these six are for a plan that takes over from another
    earlier_work: Sequence[Slot] = ()
    earlier_staffing: Bookings = {}
    earlier_setup_time = 0
    rowless: Container[int] = ()
    first_transfers: Mapping[int, Ticks] = {}

    def __init__(self, shop: Shop, schedule: Schedule, settled: Mapping[int, Slot] = MappingProxyType({})) -> None:
        """The `settled` operations are not in the schedule. They bind the others, but are held to no rule."""
        self.shop, self.settled, self.tasks = shop, settled, list(shop.maintenance)
        self.audit = Audit(shop, shop.problem != "tasks")
        rows = [entry for entry in schedule if entry.kind != SETUP]  # set-ups follow from the other rows
        self.slots = self.audit.slots(rows, (*shop.machines, None), (OPERATION, MAINTENANCE))
        self.found = self.audit.each_once([*settled.values(), *self.slots], shop.operations, self.rowless)
        self.unsettled = (
            [None if i in settled else slot for i, slot in enumerate(self.found)] if settled else self.found
        )
        self.stops = [slot for slot in self.slots if slot.entry.kind == MAINTENANCE]
        self.indexes = {machine: index for index, machine in enumerate((*shop.machines, None))}
        self.open_times = open_times(shop.all_calendars)
        self.bookings = bookings_of(shop, staffing_of(schedule), self.audit)
        self.setup_rows = [entry for entry in schedule if entry.kind == SETUP] if self.bookings else []

    @cached_property
    def work(self) -> Work:
        earlier = {key: rows for key, rows in self.earlier_staffing.items() if key[0] == OPERATION}
        return Work(self.shop, {node: slot for node, slot in enumerate(self.found) if slot}, self.bookings | earlier)

    @cached_property
    def floor(self) -> FloorChecker:
        return FloorChecker(self.work, self.audit, self.settled)

    @property
    def has_loads_or_staff(self) -> bool:
        return bool(self.bookings or {BATCHES, WORKERS} & {*self.shop.rules})

    def verdict(self) -> Verdict:
        self.check_operations()
        self.check_precedences()
        self.check_lags()
        self.check_machines()
        self.check_maintenance()
        self.check_setups()
        self.check_resources()
        if self.has_loads_or_staff:
            self.floor.check_batches()
            self.floor.check_setups(self.changeovers, self.setup_rows)
            self.floor.staffing.check_workers(self.earlier_staffing)
        return self.audit.verdict(self.shop.objective, self.measure())

    def check_operations(self) -> None:
        shop, audit = self.shop, self.audit
        always_open = [calendar.always_open for calendar in shop.all_calendars]
        releases, on_clock, is_plain = shop.releases.tolist(), shop.on_clock.tolist(), not self.has_loads_or_staff
        for node, (slot, *own) in enumerate(
            zip(self.unsettled, self._durations(), shop.pausable.tolist(), strict=True)
        ):
            if not slot:
                continue
            machine, release = self.indexes[slot.entry.machine], releases[node]
            if own[0] < 0:
                fault = f"is on {slot.entry.machine}, which cannot run it" if slot.entry.machine else "has no machine"
                audit.report(f"{audit.name(slot.entry)} {fault}")
            elif work := own if is_plain else self.floor.check_load(node, machine):
                duration, pausable = work
                if not (always_open[machine] or on_clock[node]):
                    self.check_calendar(slot, duration, bool(pausable), self.open_times[machine])
                elif slot.end - slot.start != duration:
                    audit.wrong_length(slot, duration)
            if release and slot.start < release:
                audit.too_early(slot, release, "its release")

    def _durations(self) -> list[int]:
        """By operation: its time on the machine that the schedule gives it, or -1 if it has none there."""
        shop = self.shop
        machines = np.array([self.indexes[slot.entry.machine] if slot else -1 for slot in self.unsettled])
        times = np.where(shop.option_machines == machines[shop.option_operations], shop.option_times, -1)
        return np.maximum.reduceat(times, shop.first_option[:-1]).tolist()

    def check_calendar(self, slot: Slot, duration: int, pausable: bool, open_time: OpenTime) -> None:
        audit, machine = self.audit, slot.entry.machine or "the plant"
        worked = open_time.until(slot.start)
        if not open_time.ever_open or open_time.resumes(worked) != slot.start:
            start = audit.moment(slot.start)
            audit.report(f"{audit.name(slot.entry)} starts at {start}, when the calendar of {machine} is closed")
            return
        end = open_time.done(worked + duration) if duration else slot.start
        if not pausable and end != slot.start + duration:
            audit.report(f"{audit.name(slot.entry)} may not pause, but {machine} is closed before its work is done")
        elif slot.end != end:
            audit.report(
                f"{audit.name(slot.entry)} ends at {audit.moment(slot.end)}, but takes {audit.scale.units(duration)} "
                f"of open time on {machine}, so by the calendar its work is done at {audit.moment(end)}"
            )

    def check_precedences(self) -> None:
        waits, transfers = self.shop.waits.tolist(), {row[0]: row[1:3] for row in self.shop.transfers.tolist()}
        for before, after, delay in zip(*self.shop.arcs.T.tolist(), strict=True):
            if (first := self.found[before]) and (second := self.unsettled[after]):
                delay = 0 if first.entry.machine and first.entry.machine == second.entry.machine else delay
                if after == before + 1 and after in transfers and self.work.overlaps(after):
                    (pieces, quantity), passed = transfers[after], self.first_transfers.get(after)
                    self.floor.check_transfer(after, max(waits[before], delay), pieces, quantity, passed)
                elif second.start < (ready := first.end + max(waits[before], delay)):
                    name = self.audit.name(first.entry)
                    reason = f"the wait after {name} ends" if waits[before] else f"{name} ends"
                    self.audit.too_early(
                        second, ready, f"the data of {name} arrives" if delay > waits[before] else reason
                    )

    def check_lags(self) -> None:
        audit, open_time = self.audit, self.open_times[self.shop.no_machine]
        for before, after, lag in self.shop.lags.tolist():
            first, second = self.found[before], self.unsettled[after]
            if first and second and (passed := open_time.until(second.start) - open_time.until(first.end)) < lag:
                audit.report(
                    f"{audit.name(second.entry)} starts at {audit.moment(second.start)}, when only "
                    f"{audit.scale.units(max(passed, 0))} of its lag of {audit.scale.units(lag)} after "
                    f"{audit.name(first.entry)} have passed"
                )

    @cached_property
    def timelines(self) -> list[list[Slot]]:
        """By machine."""
        timelines: list[list[Slot]] = [[] for _ in self.indexes]
        for slot in self._once_for_each_load(self.slots):
            timelines[self.indexes[slot.entry.machine]].append(slot)
        return timelines[: self.shop.no_machine]

    def _once_for_each_load(self, slots: Sequence[Slot]) -> Sequence[Slot]:
        if not self.shop.batches:
            return slots
        others = {id(slot) for node, slot in self.work.slots.items() if not self.work.leads(node)}
        return [slot for slot in slots if id(slot) not in others]

    def check_machines(self) -> None:
        for machine, timeline in enumerate(self.timelines):
            remark = ", and are no batch, which starts and ends together" * (machine in self.shop.batches)
            self.audit.one_at_a_time(timeline, remark)

    def check_maintenance(self) -> None:
        """Rows do not name their task. Giving each, in time order, the window that closes first finds any match."""
        audit = self.audit
        pending: dict[tuple[str | None, Ticks], list[tuple[int, int]]] = {}
        for task in sorted(self.tasks, key=lambda task: task.latest_end):
            pending.setdefault((self.shop.machines[task.machine], task.duration), []).append(task[2:])
        for slot in sorted(self.stops, key=lambda slot: slot.end):
            machine = slot.entry.machine
            windows = pending.get((machine, slot.end - slot.start), [])
            if match := next((window for window in windows if window[0] <= slot.end <= window[1]), None):
                windows.remove(match)
            else:
                fault = "ends outside its window" if windows else "matches no maintenance task of that machine"
                audit.report(f"the maintenance of {machine} from {audit.span(slot)} {fault}")
        for (machine, duration), windows in pending.items():
            for earliest, latest in windows:
                audit.report(
                    f"{machine} lacks its maintenance of length {audit.scale.units(duration)} "
                    f"that ends between {audit.moment(earliest)} and {audit.moment(latest)}"
                )

    @cached_property
    def changeovers(self) -> list[Changeover]:
        """Those that take time."""
        if SETUPS not in self.shop.rules:
            return []
        changeovers = Changeovers(self.shop, self.initial_states)
        return [changeover for changeover in changeovers.of(untied(changeovers, self._visits())) if changeover.time]

    def _visits(self) -> list[Visit]:
        """In the order of their rows."""
        nodes = {id(slot): node for node, slot in enumerate([*self.unsettled, *self.stops])}
        return [
            Visit(slot.start, slot.end, nodes[id(slot)], self.indexes[slot.entry.machine])
            for slot in self.slots
            if id(slot) in nodes and slot.entry.machine
        ]

    def check_setups(self) -> None:
        shop, units = self.shop, self.shop.scale.units
        for visit, before, time, room, _ in self.changeovers:
            if time > room:
                names, after = shop.setups.families, shop.families[visit.node]
                change = f" from {names[before] or 'nothing'} to {names[after]}" if after else ""
                self.audit.report(
                    f"{shop.operation_name(visit.node)} starts at {self.audit.moment(visit.start)} on "
                    f"{shop.machines[visit.machine]} with room for {units(max(room, 0))} of its set-up{change}, "
                    f"which takes {units(time)}"
                )

    def check_resources(self) -> None:
        shop, every = self.shop, self.shop.needs
        if shop.batches:
            every = every.copy()
            for node in (node for node in self.work.slots if len(self.work.load(node)) > 1):
                every[node] = self.work.needs(node) * self.work.leads(node)
        for resource, capacity, needs in zip(shop.resources, shop.capacities.tolist(), every.T, strict=True):
            changes: list[tuple[Ticks, int, int]] = []
            for node in needs.nonzero()[0].tolist():
                if (slot := self.found[node]) and slot.start < slot.end:
                    changes += [(slot.start, int(needs[node]), node), (slot.end, -int(needs[node]), node)]
            in_use = 0
            for time, change, node in sorted(changes):  # at one time, units come back before any are taken
                in_use += change
                if change > 0 and in_use > capacity and node not in self.settled:
                    self.audit.report(
                        f"{shop.operation_name(node)} starts at {self.audit.moment(time)} and brings the use of the "
                        f"resource '{resource}' to {in_use}, above its capacity of {capacity}"
                    )

    def completions(self) -> list[Ticks | None]:
        """By job; None where its last operation is not scheduled."""
        lasts = (self.found[end - 1] for end in self.shop.first_operation[1:].tolist())
        return [slot.end if slot else None for slot in lasts]

    def measure(self) -> dict[str, Exact]:
        """In the user's units. A shop with nothing that the others speak of has only the first three."""
        shop, units = self.shop, self.shop.scale.exact_units
        work, loads = [*self.earlier_work, *self.slots], self._loads()
        measured: dict[str, Exact] = {
            "makespan": units(max([0, *(slot.end for slot in work if slot.entry.kind == OPERATION)])),
            "max_workload": units(max(loads)),
            "total_workload": units(sum(loads)),
        }
        if not (shop.rules or shop.has_due_dates or shop.objective.weights.keys() - measured.keys()):
            return measured
        columns = (column.tolist() for column in (shop.job_weights, shop.dues, shop.job_releases))
        jobs = zip(self.completions(), *columns, strict=True)
        done = [(end, weight, due, release) for end, weight, due, release in jobs if end is not None]
        late = [(end - due, weight) for end, weight, due, _ in done if due != NO_DUE and end > due]
        share = Fraction(1, shop.job_weight_divisor)
        return measured | {
            "tardiness": share * units(sum(weight * tardiness for tardiness, weight in late)),
            "late_jobs": share * sum(weight for _, weight in late),
            "max_tardiness": units(max((tardiness for tardiness, _ in late), default=0)),
            "flow_time": share * units(sum(weight * (end - release) for end, weight, _, release in done)),
            "setup_time": units(self.earlier_setup_time + sum(changeover.time for changeover in self.changeovers)),
        }

    def _loads(self) -> list[Ticks]:
        loads: list[Ticks] = [0] * len(self.indexes)
        pauses = [calendar.closed_before or not calendar.always_open for calendar in self.shop.calendars]
        nodes = {id(slot): node for node, slot in self.work.slots.items()} if self.has_loads_or_staff else {}
        for slot in self._once_for_each_load([*self.earlier_work, *self.slots]):
            start, end, entry = slot
            if not entry.machine or (machine := self.indexes.get(entry.machine)) is None:
                continue
            if id(slot) in nodes:
                start, end = 0, self.work.time(nodes[id(slot)])
            elif pauses[machine] and entry.kind == OPERATION:
                start, end = map(self.open_times[machine].until, (start, end))
            loads[machine] += end - start
        return loads
