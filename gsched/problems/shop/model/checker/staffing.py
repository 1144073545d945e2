"""The rules on people: whole crews, in their hours, who stay with their work, and are in one place at a time."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from functools import lru_cache
from itertools import islice, product
from typing import Any

from gsched.core.checking import Audit, Slot
from gsched.core.errors import listed
from gsched.core.schedule import OPERATION, SETUP
from gsched.core.units import Ticks
from gsched.problems.shop.model.checker.open_time import OpenTime, open_times
from gsched.problems.shop.model.checker.work import Bookings, Spell, Work, spells
from gsched.problems.shop.model.people import ANYONE, WHOLE, Crew, Mode, crew_text, find_crew, joined

NO_STAFFING = "the plan has no staffing, to say which worker does what; give it as .json, or with its sheet Staffing"
MOST_READINGS = 1000  # of which worker does which member of a load


def readings(modes: Sequence[Sequence[Mode]], present: Container[int]) -> list[tuple[int, Crew]]:
    """The time and the crew that a load may have, given its members' modes and the workers who are seen at it."""
    if len(modes) == len(modes[0]) == 1:
        return [(modes[0][0].time, modes[0][0].crew)]
    choices = [[mode for mode in own if mode.worker == ANYONE or mode.worker in present] or own[:1] for own in modes]
    ways = islice(product(*choices), MOST_READINGS)
    return list(dict.fromkeys((max(each.time for each in way), joined([each.crew for each in way])) for way in ways))


@lru_cache(maxsize=2**12)
def is_crew(crew: Crew, shares: tuple[tuple[int, int], ...]) -> bool:
    """Whether those workers, with those shares, fill its places and no more."""
    adds_up = sum(amount for _, amount in crew) == sum(share for _, share in shares)
    return adds_up and find_crew(crew, dict(shares)) is not None


class StaffingChecker:
    def __init__(self, work: Work, audit: Audit) -> None:
        self.work, self.shop, self.audit = work, work.shop, audit
        self.names, self.presence = work.shop.people.workers, open_times(work.shop.people.calendars)

    def check_operation(self, node: int, ways: list[tuple[int, Crew]], pausable: bool) -> None:
        """One of the ways must explain the staffing of the node's load."""
        slot, staffing = self.work.slots[node], list(spells(self.work.staffing(node)))
        name, faults = self.audit.name(slot.entry), []
        for time, crew in ways:
            faults.append(own := list(self._faults(name, node, staffing, time, crew, pausable)))
            if staffing and (staffing[0][0], staffing[-1][1]) != slot[:2]:
                own.append(f"{name} runs from {self.audit.span(slot)}, but its staff work from {self._span(staffing)}")
        fewest = min(faults, key=len)
        self.audit.violations += fewest

    def check_setup(self, node: int, time: int, free: Ticks, row: Slot | None) -> None:
        """Its machine is free from `free`. `row` is the set-up's in the schedule, which may be left out."""
        audit, slot, crew = self.audit, self.work.slots[node], self.work.setup_crew(node)
        name, staffing = f"the set-up for {audit.name(slot.entry)}", list(spells(self.work.staffing(node, SETUP)))
        if staffing or (time and crew):
            audit.violations += self._faults(name, node, staffing, time, crew, True)
        if staffing and not free <= staffing[0][0] <= staffing[-1][1] <= slot.start:
            room = f"between {audit.moment(free)}, when {slot.entry.machine} is free, and {audit.moment(slot.start)}"
            audit.report(f"{name} is staffed from {self._span(staffing)}, but must lie {room}")
        elif staffing and row and row[:2] != (staffing[0][0], staffing[-1][1]):
            audit.report(f"{name} is listed from {audit.span(row)}, but its staff work from {self._span(staffing)}")

    def _faults(
        self, name: str, node: int, staffing: list[Spell], time: int, crew: Crew, pausable: bool
    ) -> Iterator[str]:
        units, moment = self.shop.scale.units, self.audit.moment
        if not staffing:
            if any(self.work.bookings.values()):
                yield f"{name} needs {crew_text(crew)}, but the staffing has no worker for it"
            elif NO_STAFFING not in self.audit.violations:
                yield NO_STAFFING
            return
        if not (crew and time):
            yield f"{name} needs no staff, but has {self._who(staffing[0])}"
            return
        open_time, machine = self.work.open_times[self.work.calendar(node)], self.work.slots[node].entry.machine
        for spell, following in zip(staffing, [*staffing[1:], None], strict=True):
            start, end, shares = spell
            if not is_crew(crew, tuple(shares.items())):
                yield f"{name} needs {crew_text(crew)}, but at {moment(start)} has {self._who(spell)}"
            if not open_time.is_open(start, end):
                closed = f"the calendar of {machine or 'the plant'} is closed"
                yield f"{name} is staffed at {moment(open_time.closes(start))}, when {closed}"
            for worker in (worker for worker in shares if not self.presence[worker].is_open(start, end)):
                when = moment(self.presence[worker].closes(start))
                yield f"the worker {self.names[worker]} is on {name} at {when}, but is not present"
            if following and not self._may_end(spell, open_time):
                yield f"{self._who(spell)} must stay with {name} at {moment(end)}, as it is not done and nobody leaves"
            elif following and not pausable and following[0] > end:
                yield f"{name} may not pause, but has no staff at {moment(end)}"
        if (done := sum(end - start for start, end, _ in staffing)) != time:
            yield f"{name} is staffed for {units(done)}, but takes {units(time)}"

    def _may_end(self, spell: Spell, open_time: OpenTime) -> bool:
        _, end, shares = spell
        return any(each.opens(end) > end for each in (open_time, *(self.presence[worker] for worker in shares)))

    def check_workers(self, earlier: Bookings) -> None:
        """`earlier` is the staffing of work already begun, which is held to no rule but takes its workers."""
        work, changes = self.work, defaultdict[int, list[Any]](list)
        leaders = (node for node in work.slots if work.leads(node) and (OPERATION, node) not in earlier)
        own = (((kind, node), work.staffing(node, kind)) for node in leaders for kind in (OPERATION, SETUP))
        for is_new, staffing in enumerate((earlier.items(), own)):
            for key, bookings in staffing:
                for start, end, worker, share in bookings:
                    changes[worker] += [(start, share, is_new, key), (end, -share, is_new, key)]
        for worker, events in changes.items():
            busy, at = 0, dict[tuple[str, int], int]()
            for time, change, is_new, key in sorted(events):  # at one time, shares come back before any are taken
                busy, at[key] = busy + change, at.get(key, 0) + change
                if change > 0 and busy > WHOLE and (is_new or any(other not in earlier for other in at)):
                    tasks = ("the set-up for " * (kind == SETUP) + self.shop.operation_name(node) for kind, node in at)
                    self.audit.report(
                        f"the shares of the worker {self.names[worker]} add up to {busy / WHOLE:g} at "
                        f"{self.audit.moment(time)}, on {listed(list(tasks))}"
                    )
                if not at[key]:
                    del at[key]

    def _who(self, spell: Spell) -> str:
        shares = spell[2].items()
        return listed([f"{share / WHOLE:g} of " * (share != WHOLE) + self.names[worker] for worker, share in shares])

    def _span(self, staffing: list[Spell]) -> str:
        return f"{self.audit.moment(staffing[0][0])} to {self.audit.moment(staffing[-1][1])}"
