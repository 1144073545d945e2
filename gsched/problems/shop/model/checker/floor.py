"""The rules on batches and on overlap, and which of the staffing's rules bear on each row."""

from collections.abc import Container, Iterable

from gsched.core.checking import Audit, Slot
from gsched.core.errors import listed
from gsched.core.schedule import SETUP, Entry
from gsched.core.units import Ticks
from gsched.problems.shop.model.checker.changeovers import Changeover
from gsched.problems.shop.model.checker.staffing import StaffingChecker, readings
from gsched.problems.shop.model.checker.work import Work
from gsched.problems.shop.model.expansion import pieces


class FloorChecker:
    def __init__(self, work: Work, audit: Audit, settled: Container[int]) -> None:
        self.work, self.shop, self.audit, self.settled = work, work.shop, audit, settled
        self.staffing = StaffingChecker(work, audit)

    def check_load(self, node: int, machine: int) -> tuple[int, bool] | None:
        """It takes as long as its longest member, and pauses only if all may.

        Staff say when it runs. If it has none, the calendar does, and this returns that time and whether it may pause.
        """
        shop, work, slot = self.shop, self.work, self.work.slots[node]
        if not work.leads(node):
            return None
        members, staffing = work.load(node), work.staffing(node)
        modes = [own for member in members if (own := shop.modes_on(member, machine))]
        ways, pausable = readings(modes, {row.worker for row in staffing}), all(map(shop.pausable.item, members))
        is_instant = slot.start == slot.end and not max(own[0].time for own in modes)
        time, crew = (0, ()) if is_instant else ways[0]
        if not (staffing or (time and crew)):
            return time, pausable
        self.staffing.check_operation(node, ways, pausable)
        return None

    def check_batches(self) -> None:
        shop, work = self.shop, self.work
        for node, (start, _, entry) in work.slots.items():
            if len(members := list(work.load(node))) > 1 and work.leads(node) and node not in self.settled:
                names = listed([shop.operation_name(member) for member in members])
                load = f"the batch of {names} on {entry.machine} at {self.audit.moment(start)}"
                size, capacity = sum(shop.sizes[members].tolist()), shop.batches[work.machines[entry.machine]]
                families = sorted({shop.setups.families[family] for family in shop.families[members]})
                if size > capacity:
                    self.audit.report(f"{load} has a size of {pieces(size)}, above the capacity of {pieces(capacity)}")
                if families[1:]:
                    self.audit.report(f"{load} has more than one family: {listed(name or 'none' for name in families)}")

    def check_setups(self, changeovers: Iterable[Changeover], rows: Iterable[Entry]) -> None:
        """Those that take time, and those that the staffing has. `rows` are the schedule's, of set-ups."""
        work, ticks, keys = self.work, self.shop.scale.exact_ticks, self.shop.operations
        needed = {work.load(each.visit.node)[0]: (each.time, each.free) for each in changeovers}
        slots = {row[1:3]: Slot(ticks(row.start), ticks(row.end), row) for row in rows}
        stated = (work.load(node)[0] for kind, node in work.bookings if kind == SETUP)
        for node in sorted({*needed, *stated} & work.slots.keys()):
            if node not in self.settled:
                slot = next((slots[keys[member]] for member in work.load(node) if keys[member] in slots), None)
                self.staffing.check_setup(node, *needed.get(node, (0, 0)), slot)

    def check_transfer(self, after: int, wait: int, count: int, quantity: int, passed: Ticks | None) -> None:
        """`passed` is when the first pieces leave the step before, where its row cannot tell."""
        audit, work, units = self.audit, self.work, self.shop.scale.units
        giver, taker = work.slots[after - 1], work.slots[after]
        first, last = (self.shop.part_of(work.time(node), count, quantity) for node in (after - 1, after))
        if taker.start < (ready := (work.when_done(after - 1, first) if passed is None else passed) + wait):
            audit.too_early(taker, ready, f"the first transfer from {audit.name(giver.entry)} arrives")
        left = work.time(after) - work.done_by(after, giver.end + wait)
        if left < last or taker.end < giver.end + wait:
            audit.report(
                f"{audit.name(taker.entry)} runs out of pieces: the last transfer from {audit.name(giver.entry)} "
                f"arrives at {audit.moment(giver.end + wait)} and takes {units(last)}, "
                f"but only {units(left)} of its work is left"
            )
