"""When the work of a schedule's rows is really done: in loads, in open time, and while it is staffed."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any

from gsched.core.checking import Audit, Slot
from gsched.core.errors import suggestion
from gsched.core.schedule import OPERATION, SETUP, Stretch
from gsched.core.spans import union
from gsched.core.units import Ticks
from gsched.problems.shop.model.checker.open_time import open_times
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.people import WHOLE, Booking, Crew, joined

Bookings = dict[tuple[str, int], list[Booking]]  # by kind and operation
Spell = tuple[Ticks, Ticks, dict[int, int]]  # from, to, and the share of each worker meanwhile


def bookings_of(shop: Shop, staffing: Iterable[Stretch], audit: Audit) -> Bookings:
    """Rows that name nothing in the shop are reported, and left out."""
    bookings: Bookings = defaultdict(list)
    ticks, workers = shop.scale.exact_ticks, {name: index for index, name in enumerate(shop.people.workers)}
    nodes = {key: node for node, key in enumerate(shop.operations)} if staffing else {}
    for worker, kind, job, number, start, end, share in staffing:
        first, last = ticks(start), ticks(end)
        if worker not in workers:
            audit.report(f"the staffing has the unknown worker '{worker}'; {suggestion(worker, workers)}")
        elif (job, number) not in nodes or kind not in (OPERATION, SETUP):
            audit.report(
                f"{worker} is staffed on the {kind} of {audit.label(job, number)}, which is not in the instance"
            )
        elif last < first or not 0 < share <= 1:
            name = audit.label(job, number)
            audit.report(f"{worker}'s row for {name} needs a share of up to 1, and an end after its start")
        elif first < last:
            booking = Booking(first, last, workers[worker], max(1, int(share * WHOLE + 1e-3)))
            bookings[kind, nodes[job, number]].append(booking)
    return bookings


def stretches_of(shop: Shop, bookings: Bookings) -> list[Stretch]:
    """By operation, and then by time."""
    units, names = shop.scale.units, shop.people.workers
    return [
        Stretch(
            names[worker], kind, *shop.operations[node], units(start), units(end), share / WHOLE if share < WHOLE else 1
        )
        for kind, node in sorted(bookings, key=lambda key: (key[1], key[0] == OPERATION))
        for start, end, worker, share in sorted(bookings[kind, node])
    ]


def spells(bookings: Sequence[Booking]) -> Iterator[Spell]:
    """The times in which the same workers give the same shares, in order."""
    if len(bookings) < 2:
        yield from ((start, end, {worker: share}) for start, end, worker, share in bookings)
        return
    changes: dict[Ticks, Counter[int]] = defaultdict(Counter)
    for start, end, worker, share in bookings:
        changes[start][worker] += share
        changes[end][worker] -= share
    shares: dict[int, int] = {}
    for start, end in pairwise(sorted(time for time, change in changes.items() if any(change.values()))):
        shares = {w: share for w in {**shares, **changes[start]} if (share := shares.get(w, 0) + changes[start][w])}
        if shares:
            yield start, end, shares


def by_spell(bookings: Sequence[Booking]) -> list[Booking]:
    """The same staffing, however its rows were cut: one row for each worker in each spell."""
    return [Booking(start, end, *each) for start, end, shares in spells(bookings) for each in shares.items()]


class Work:
    """Rows of some length with the same start and end on one oven are a load. Any other row is a load of its own."""

    def __init__(self, shop: Shop, slots: Mapping[int, Slot], bookings: Bookings) -> None:
        self.shop, self.slots, self.bookings = shop, slots, bookings
        self.machines = {machine: index for index, machine in enumerate((*shop.machines, None))}
        self.open_times, loads = open_times(shop.all_calendars), defaultdict(list)
        for node, (start, end, entry) in slots.items() if shop.batches else ():
            if start < end and self.is_in_oven(node):
                loads[entry.machine, start, end].append(node)
        self._loads = {node: sorted(members) for members in loads.values() for node in members}

    def is_in_oven(self, node: int) -> bool:
        return self.machines.get(self.slots[node].entry.machine) in self.shop.batches

    def load(self, node: int) -> Sequence[int]:
        return self._loads.get(node, (node,))

    def leads(self, node: int) -> bool:
        """Each load has one such member, so that it counts once."""
        return node not in self._loads or self._loads[node][0] == node

    def calendar(self, node: int) -> int:
        """An index of `open_times`. A machine that the shop does not have goes by the clock."""
        machine = self.machines.get(self.slots[node].entry.machine)
        return -1 if machine is None else machine + self.shop.on_clock.item(node)

    def needs(self, node: int) -> Any:
        """By resource: the most that any member of its load needs."""
        return self.shop.needs[list(self.load(node))].max(axis=0)

    def setup_crew(self, node: int) -> Crew:
        members = self.load(node) if node in self.slots else (node,)
        return joined([self.shop.people.crews[self.shop.setup_staff.item(member)] for member in members])

    def staffing(self, node: int, kind: str = OPERATION) -> list[Booking]:
        """That of a load may stand under any of its members, or under each."""
        if len(members := self._loads.get(node, ())) < 2:
            return self.bookings.get((kind, node), [])
        rows = Counter[Booking]()
        for member in members:
            rows |= Counter(self.bookings.get((kind, member), ()))
        return list(rows.elements())

    def _pieces(self, node: int) -> list[tuple[Any, Any]]:
        spans: Any = (each[:2] for each in self.staffing(node))
        return union(spans)

    def done_by(self, node: int, time: Ticks) -> Ticks:
        """How much of its work is done by that time."""
        start, end, _ = self.slots[node]
        if pieces := self._pieces(node):
            return sum(max(0, min(time, last) - first) for first, last in pieces)
        until = self.open_times[self.calendar(node)].until
        return until(max(start, min(time, end))) - until(start)

    def time(self, node: int) -> Ticks:
        rows = self.staffing(node)
        return rows[0].end - rows[0].start if len(rows) == 1 else self.done_by(node, self.slots[node].end)

    def when_done(self, node: int, work: Ticks) -> Ticks:
        """When so much of its work is done."""
        start, end, _ = self.slots[node]
        for first, last in self._pieces(node):
            if (work := work - (last - first)) <= 0:
                return last + work
        open_time = self.open_times[self.calendar(node)]
        return min(end, open_time.done(open_time.until(start) + work)) if work > 0 else end

    def overlaps(self, after: int) -> bool:
        """Whether pieces may pass early to an operation that has a transfer."""
        return not any(node in self.slots and self.is_in_oven(node) for node in (after - 1, after))


def unstaffed_work(shop: Shop, rows: Mapping[int, Slot]) -> Work:
    """Of the operations among the rows, for their loads and needs."""
    return Work(shop, {node: slot for node, slot in rows.items() if node < len(shop.operations)}, {})
