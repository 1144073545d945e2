"""Works out the set-ups of a schedule from its other rows.

Rows of no length at one instant on one machine may run in any order that their precedences allow. The order taken is
one in which every set-up fits, and among those the one with the least set-up time, so the order of rows never matters.
"""

from collections.abc import Iterator, Sequence
from functools import cache, cached_property, partial
from itertools import groupby, pairwise
from typing import NamedTuple

from gsched.core.instance import Array
from gsched.core.units import Ticks
from gsched.problems.shop.model.checker.open_time import open_times
from gsched.problems.shop.model.checker.ties import Tie
from gsched.problems.shop.model.instance import Shop, Visit
from gsched.problems.shop.model.setups import NO_RULE

UNTOUCHED = -1  # in place of a family: the machine is as it was in the beginning


class Beginning(NamedTuple):
    """A machine before its first visit."""

    free: Ticks
    family: int
    prepared: int | None = None  # an operation that needs no set-up if it comes first


class Changeover(NamedTuple):
    visit: Visit
    before: int  # the family that the machine was set up for
    time: int
    room: Ticks  # the open time since the visit before; 0 where none is needed


class _Course(NamedTuple):
    """One way through a machine's visits so far, as a linked list from the last."""

    misfits: int
    time: int
    last: list[Visit]
    earlier: "_Course | None"


def _by_rule(rules: Array, layer: int, before: int, after: int) -> int:
    keys = [(before, after)] if before == after else [(before, after), (0, after), (before, 0), (0, 0)]
    for key in keys if after else ():
        for own in (layer, 0):
            if (time := rules.item(own, *key)) != NO_RULE:
                return time
    return 0 if after and before == after else NO_RULE


class Changeovers:
    def __init__(self, shop: Shop, visits: Sequence[Visit], beginnings: Sequence[Beginning] = ()) -> None:
        self.beginnings = beginnings or [Beginning(0, family) for family in shop.set_up_for.tolist()]
        self.shop, self.visits, self.count = shop, visits, len(shop.operations)
        self.families, self.own_setups = shop.families.tolist(), shop.own_setups.tolist()
        self._by_rule = cache(partial(_by_rule, shop.setups.rules))
        self.layers, self.open_times = shop.setups.layers.tolist(), open_times(shop.calendars)

    def __iter__(self) -> Iterator[Changeover]:
        """One for each visit, machine by machine in running order. Many take no time."""
        timelines: list[list[Visit]] = [[] for _ in self.beginnings]
        for visit in self.visits:
            timelines[visit.machine].append(visit)
        for beginning, visits in zip(self.beginnings, timelines, strict=True):
            if visits:
                yield from self._steps(UNTOUCHED, beginning.free, self._ordered(sorted(visits)))

    def family(self, visit: Visit) -> int:
        return self.families[visit.node] if visit.node < self.count else 0

    def time(self, before: int, visit: Visit) -> int:
        if visit.node >= self.count or (before == UNTOUCHED and visit.node == self.beginnings[visit.machine].prepared):
            return 0
        time = self._by_rule(self.layers[visit.machine], self._family_at(before, visit.machine), self.family(visit))
        return self.own_setups[visit.node] if time == NO_RULE else time

    def _family_at(self, before: int, machine: int) -> int:
        return self.beginnings[machine].family if before == UNTOUCHED else before

    def _steps(self, before: int, free: Ticks, visits: Sequence[Visit]) -> Iterator[Changeover]:
        machine = visits[0].machine
        open_until = self.open_times[machine].until
        for visit in visits:
            time = self.time(before, visit)
            room = open_until(visit.start) - open_until(free) if time else 0
            yield Changeover(visit, self._family_at(before, machine), time, room)
            before, free = self.family(visit), max(free, visit.end)

    def _ordered(self, visits: list[Visit]) -> list[Visit]:
        """One machine's visits, with each tie put in order. The best course to each family is all that need be kept."""
        if all(first.start < second.end for first, second in pairwise(visits)):
            return visits
        courses, free = {UNTOUCHED: _Course(0, 0, [], None)}, self.beginnings[visits[0].machine].free
        for (start, end), together in groupby(visits, key=lambda visit: visit[:2]):
            group, longer = list(together), dict[int, _Course]()
            tie = self._tie(group) if start == end and len(group) > 1 else None
            for before, course in courses.items():
                for order in tie.orders(before) if tie else [group]:
                    steps, left = list(self._steps(before, free, order)), self.family(order[-1])
                    misfits = course.misfits + sum(step.time > step.room for step in steps)
                    new = _Course(misfits, course.time + sum(step.time for step in steps), order, course)
                    if left not in longer or new[:2] < longer[left][:2]:
                        longer[left] = new
            courses, free = longer, max(free, end)
        link: _Course | None = min(courses.values(), key=lambda course: course[:2])
        backward: list[Visit] = []
        while link:
            backward += reversed(link.last)
            link = link.earlier
        return backward[::-1]

    def _tie(self, group: list[Visit]) -> Tie[Visit]:
        nodes = {visit.node: visit for visit in group}
        earlier = {visit: {nodes[node] for node in self._ancestors(visit.node) & nodes.keys()} for visit in group}

        def kind(visit: Visit) -> object:
            return (self.family(visit), self.own_setups[visit.node]) if visit.node < self.count else None

        return Tie(earlier, kind, self.family, self.time)

    def _ancestors(self, node: int) -> set[int]:
        found, pending = set[int](), [node]
        while pending:
            fresh = self._instant_predecessors.get(pending.pop(), set()) - found
            found |= fresh
            pending += fresh
        return found

    @cached_property
    def _instant_predecessors(self) -> dict[int, set[int]]:
        """The arcs between operations of no length at one instant, on any machines."""
        instants = {visit.node: visit.start for visit in self.visits if visit.start == visit.end}
        predecessors: dict[int, set[int]] = {}
        for before, after, _ in self.shop.arcs.tolist():
            if before in instants and instants[before] == instants.get(after):
                predecessors.setdefault(after, set()).add(before)
        return predecessors
