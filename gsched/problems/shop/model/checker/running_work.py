"""When the work that runs at `now` ends under today's plant, and with whom."""

from collections.abc import Callable, Mapping
from itertools import pairwise

from gsched.core.checking import Slot
from gsched.core.schedule import OPERATION, SETUP
from gsched.core.system.notices import notice
from gsched.core.units import Ticks
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.checker.open_time import OpenTime
from gsched.problems.shop.model.checker.running_staff import RunningStaff
from gsched.problems.shop.model.checker.staffing import readings
from gsched.problems.shop.model.checker.work import Bookings, Work, spells
from gsched.problems.shop.model.people import Booking, Crew, crew_text


class RunningWork:
    """`old` is the old plan, and `begun` has the rows of its operations and set-ups that are facts, by kind and node.

    The time of the `resumed` operations counts from the moment given, and they have the first call on the workers. All
    the rest first keep what workers they can, before any seeks others.
    """

    def __init__(
        self,
        old: Work,
        begun: dict[tuple[str, int], Slot],
        resumed: Mapping[int, Ticks],
        now: Ticks,
        name: Callable[[Slot], str],
    ) -> None:
        self.old, self.shop, self.begun, self.name, self.prolonged = old, old.shop, begun, name, list[str]()
        self.resumed, self.now = resumed, now
        own = {key: slot for key, slot in begun.items() if key[0] == SETUP or key[1] == self._leader(key[1])}
        self.staffing: Bookings = {(kind, n): _within(old.staffing(n, kind), slot) for (kind, n), slot in own.items()}
        running = [key for key, slot in own.items() if slot.end > now and slot.entry.machine in old.machines]
        self.staff = RunningStaff(self.shop, (row for key in own.keys() - running for row in self.staffing[key]))
        self.ways = {node: self._way(node) for kind, node in running if kind == OPERATION}
        for kind, node in sorted(running, key=lambda key: key[0] == SETUP or self._since(key[1]) is None):
            crew = self.ways[node][1] if kind == OPERATION else old.setup_crew(node)
            self.staffing[kind, node] = self.staff.keep(self.staffing[kind, node], crew, self._open_time(kind, node))
            if kind == OPERATION and self._since(node) == now:
                self._end(kind, node, *self.ways[node])

    def operations(self) -> dict[int, Slot]:
        """The running ones, as they now end. One that gets its pieces from another still has the last of them to do."""
        old, slots = self.old, dict[int, Slot]()
        transfers = {row[0]: row[1:4] for row in self.shop.transfers.tolist()}
        for node in (node for node in self.shop.order.tolist() if node in self.ways):
            (time, crew), last = self.ways[node], None
            if node in transfers and node - 1 in slots and old.overlaps(node):
                pieces, quantity, wait = transfers[node]
                last = slots[node - 1].end + wait, self.shop.part_of(time, pieces, quantity)
            end = self._end(OPERATION, node, time, crew, last)
            members = (member for member in old.load(node) if (OPERATION, member) in self.begun)
            slots |= {
                member: self.lasting_until(old.slots[member], end, self._since(node) == self.now) for member in members
            }
        return slots

    def setup(self, node: int, slot: Slot, time: int) -> Slot:
        self.begun[SETUP, node] = slot  # of several for one operation, the one that is not stale
        return self.lasting_until(slot, self._end(SETUP, node, time, self.old.setup_crew(node)))

    def lasting_until(self, slot: Slot, end: Ticks, is_known: bool = False) -> Slot:
        if end <= slot.end:
            return slot
        if not is_known:
            self.prolonged.append(f"{self.name(slot)} at {self.shop.moment(end)}, not {self.shop.moment(slot.end)}")
        return Slot(slot.start, end, slot.entry._replace(end=self.shop.scale.units(end)))

    def _since(self, node: int) -> Ticks | None:
        return max((self.resumed[member] for member in self.old.load(node) if member in self.resumed), default=None)

    def _leader(self, node: int) -> int:
        """Some members of its load may not have happened."""
        return next(member for member in self.old.load(node) if (OPERATION, member) in self.begun)

    def _way(self, node: int) -> tuple[int, Crew]:
        """The load's time and crew in today's plant. Of several, that which is nearest to the old plan."""
        old, machine = self.old, self.old.machines[self.old.slots[node].entry.machine]
        modes = [own for member in old.load(node) if (own := self.shop.modes_on(member, machine))]
        start, presence = old.slots[node].start, enumerate(self.staff.presence)
        seen = {row.worker for row in old.staffing(node)} or {w for w, own in presence if own.opens(start) == start}
        ways = readings(modes, seen) if modes else [(0, ())]
        time, crew = min(ways, key=lambda way: abs(way[0] - old.time(node)))
        if 0 < len(told := self.resumed.keys() & old.load(node)) < len(old.load(node)):  # they speak for the load
            time = max(self.shop.time_on(member, machine) or 0 for member in told)
        return time, crew

    def _open_time(self, kind: str, node: int) -> OpenTime:
        old = self.old
        return old.open_times[
            old.machines[self.begun[kind, node].entry.machine] if kind == SETUP else old.calendar(node)
        ]

    def _end(self, kind: str, node: int, time: Ticks, crew: Crew, last: tuple[Ticks, Ticks] | None = None) -> Ticks:
        """When the time is worked off, or its row's end if later. `last`: when its last pieces come, and their work."""
        slot, open_time = self.begun[kind, node], self._open_time(kind, node)
        least, name, start = slot.end, self.name(slot), slot.start
        if kind == OPERATION and (since := self._since(node)) is not None:
            start = max(start, since)
            time += sum(max(0, min(end, start) - begin) for begin, end, _ in spells(self.staffing[kind, node])) * bool(
                crew
            )
        if last and (end := open_time.done(open_time.until(last[0]) + last[1])) < FOREVER:
            least = max(least, end)
        if not time or not open_time.ever_open:
            return least
        if not crew:
            end = open_time.done(open_time.until(start) + time)
            return max(end, least) if end < FOREVER else least
        rows = self.staff.go_on(name, self.staffing[kind, node], (start, least), time, crew, open_time)
        if last:
            before = sum(max(0, min(end, last[0]) - start) for start, end, _ in spells(rows))
            rows = self.staff.go_on(name, rows, (start, least), before + last[1], crew, open_time)
        self.staffing[kind, node] = rows
        if open_time.until(rows[-1].end) < open_time.until(least):
            cause = (
                f"{name} needs {crew_text(crew)} until its end, but has nobody from {self.shop.moment(rows[-1].end)}"
            )
            notice(f"{cause}; correct its row, or the rows of the work that they went on to")
        waits = ((first[1], second[0]) for first, second in pairwise(spells(rows)) if second[0] > self.now)
        if rows[-1].end > least and any(open_time.until(start) < open_time.until(end) for start, end in waits):
            cause = f"{name} keeps its machine while it waits for {crew_text(crew)}"
            notice(f"{cause}; to plan it anew, let it start after now in the old plan")
        return max(least, rows[-1].end)


def _within(bookings: list[Booking], slot: Slot) -> list[Booking]:
    """The planner may have corrected the row, and not its staffing."""
    clipped = (row._replace(start=max(row.start, slot.start), end=min(row.end, slot.end)) for row in bookings)
    return [row for row in clipped if row.start < row.end]
