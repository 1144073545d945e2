"""Works out the set-ups of a schedule from its other rows.

Visits of no length at one instant on one machine, a tie, run in the order in which they are given. `ties` may find
a better one.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from gsched.core.instance import Array
from gsched.core.units import Ticks
from gsched.problems.shop.model.checker.open_time import open_times
from gsched.problems.shop.model.instance import Shop, Visit
from gsched.problems.shop.model.setups import NO_RULE

UNTOUCHED = -1  # in place of a family: the machine is as it was in the beginning


class MachineState(NamedTuple):
    """A machine before its first visit."""

    free: Ticks
    family: int
    prepared: tuple[int, ...] = ()  # an operation, or the members of a load, that need no set-up if they come first


class Changeover(NamedTuple):
    visit: Visit
    before: int  # the family that the machine was set up for
    time: int
    room: Ticks  # the open time since the visit before; 0 where none is needed
    free: Ticks  # when that visit ends


def _by_rule(rules: Array, layer: int, before: int, after: int) -> int:
    keys = [(before, after)] if before == after else [(before, after), (0, after), (before, 0), (0, 0)]
    for key in keys if after else ():
        for own in (layer, 0):
            if (time := rules.item(own, *key)) != NO_RULE:
                return time
    return 0 if after and before == after else NO_RULE


class Changeovers:
    def __init__(self, shop: Shop, initial_states: Sequence[MachineState] = ()) -> None:
        self.initial_states = initial_states or [MachineState(0, family) for family in shop.set_up_for.tolist()]
        self.shop, self.count = shop, len(shop.operations)
        self.families, self.own_setups = shop.families.tolist(), shop.own_setups.tolist()
        self._by_rule = cache(partial(_by_rule, shop.setups.rules))
        self.layers, self.open_times = shop.setups.layers.tolist(), open_times(shop.calendars)

    def of(self, visits: Iterable[Visit]) -> Iterator[Changeover]:
        """One for each visit or load, machine by machine in running order. Many take no time."""
        for timeline in timelines_of(visits):
            yield from self.along(timeline, UNTOUCHED, self.initial_states[timeline[0].machine].free)

    def family(self, visit: Visit) -> int:
        return self.families[visit.node] if visit.node < self.count else 0

    def time(self, before: int, visit: Visit) -> int:
        if visit.node >= self.count or (
            before == UNTOUCHED and visit.node in self.initial_states[visit.machine].prepared
        ):
            return 0
        time = self._by_rule(self.layers[visit.machine], self._family_at(before, visit.machine), self.family(visit))
        return self.own_setups[visit.node] if time == NO_RULE else time

    def _family_at(self, before: int, machine: int) -> int:
        return self.initial_states[machine].family if before == UNTOUCHED else before

    def along(self, visits: Sequence[Visit], before: int, free: Ticks) -> Iterator[Changeover]:
        """On one machine, which is set up for the family `before` and free from that time. A load has its longest."""
        machine = visits[0].machine
        open_until = self.open_times[machine].until
        for load in _loads(visits) if machine in self.shop.batches else zip(visits):
            visit = max(load, key=partial(self.time, before)) if load[1:] else load[0]
            time = self.time(before, visit)
            room = open_until(visit.start) - open_until(free) if time else 0
            yield Changeover(visit, self._family_at(before, machine), time, room, free)
            before, free = self.family(visit), max(free, visit.end)


def _loads(visits: Sequence[Visit]) -> Iterator[tuple[Visit, ...]]:
    for (start, end), together in groupby(visits, key=itemgetter(0, 1)):
        members = tuple(together)
        yield from [members] if start < end else zip(members)


def timelines_of(visits: Iterable[Visit]) -> list[list[Visit]]:
    """The visits of each machine that has any, in running order."""
    timelines: dict[int, list[Visit]] = {}
    for visit in visits:
        timelines.setdefault(visit.machine, []).append(visit)
    return [sorted(timelines[machine], key=itemgetter(0, 1)) for machine in sorted(timelines)]
