"""The rules that the checkers of all models share. Plain Python, apart from every solver."""

from collections.abc import Container, Iterable, Mapping
from operator import eq, itemgetter
from typing import NamedTuple

from gsched.core.instance import Instance
from gsched.core.objective import Objective
from gsched.core.schedule import OPERATION, Entry, Schedule, Verdict
from gsched.core.units import Exact, Ticks, shown


class Slot(NamedTuple):
    """A schedule's entry with its times in ticks."""

    start: Ticks
    end: Ticks
    entry: Entry


class Audit:
    """Collects violations, worded in the user's names and units."""

    def __init__(self, instance: Instance, numbered_operations: bool = True) -> None:
        self.scale, self.moment = instance.scale, instance.moment
        self.numbered_operations = numbered_operations
        self.violations: list[str] = []

    def report(self, violation: str) -> None:
        self.violations.append(violation)

    def verdict(self, objective: Objective, measured: Mapping[str, Exact]) -> Verdict:
        """`measured` holds each measure in the user's units."""
        value = objective.value(measured)
        return Verdict(self.violations, shown(value), {name: shown(each) for name, each in measured.items()}, value)

    def span(self, slot: Slot) -> str:
        return f"{self.moment(slot.start)} to {self.moment(slot.end)}"

    def label(self, job: str | None, operation: int | None) -> str:
        return f"{job} operation {operation}" if self.numbered_operations or operation != 1 else str(job)

    def name(self, entry: Entry) -> str:
        return self.label(entry.job, entry.operation) if entry.kind == OPERATION else entry.kind

    def slots(self, schedule: Schedule, machines: Iterable[str | None], kinds: tuple[str, ...]) -> list[Slot]:
        """The entries that are of a kind and on a machine that the instance has."""
        known, ticks, slots = set(machines), self.scale.exact_ticks, []
        for entry in schedule:
            if entry.kind not in kinds:
                self.report(f"a row on {entry.machine} is of kind '{entry.kind}', which this problem does not have")
            elif entry.machine is None and (None not in known or entry.kind != OPERATION):
                self.report(f"{self.name(entry)} has no machine")
            elif entry.machine not in known:
                self.report(f"{self.name(entry)} is on '{entry.machine}', which the instance does not have")
            else:
                slots.append(Slot(ticks(entry.start), ticks(entry.end), entry))
                if entry.start < 0:
                    self.report(f"{self.name(entry)} starts at {self.moment(slots[-1].start)}, before time 0")
        return slots

    def each_once(
        self, slots: Iterable[Slot], operations: Iterable[tuple[str, int]], excused: Container[int] = ()
    ) -> list[Slot | None]:
        """The slot of each (job, operation number), in their order; None for one that is missing.

        `excused` has the places of those that may be.
        """
        slots, operations = [slot for slot in slots if slot.entry.kind == OPERATION], list(operations)
        if len(slots) == len(operations) and all(map(eq, (slot.entry[1:3] for slot in slots), operations)):
            return list(slots)  # as a shop's solvers write them, which spares a table of all operations
        found: dict[tuple[str | None, int | None], Slot | None] = dict.fromkeys(operations)
        for slot in slots:
            if (key := slot.entry[1:3]) not in found:
                self.report(f"{self.label(*key)} is not in the instance")
            elif found[key]:
                self.report(f"{self.label(*key)} is scheduled more than once")
            else:
                found[key] = slot
        missing = (key for place, (key, slot) in enumerate(found.items()) if not slot and place not in excused)
        self.violations += [f"{self.label(*key)} is not scheduled" for key in missing]
        return list(found.values())

    def wrong_length(self, slot: Slot, duration: int) -> None:
        units = self.scale.units
        on, there = (f" on {slot.entry.machine}", " there") if slot.entry.machine else ("", "")
        self.report(
            f"{self.name(slot.entry)} lasts {units(slot.end - slot.start)}{on}, but takes {units(duration)}{there}"
        )

    def too_early(self, slot: Slot, ready: Ticks, reason: str) -> None:
        self.report(
            f"{self.name(slot.entry)} starts at {self.moment(slot.start)}, before {reason} at {self.moment(ready)}"
        )

    def one_at_a_time(self, slots: Iterable[Slot], remark: str = "") -> None:
        """No two slots of one machine overlap. One of no length may touch another, but not lie inside it."""
        latest: Slot | None = None
        for slot in sorted(slots, key=itemgetter(0, 1)):
            if latest and slot.start < latest.end:
                first, second = latest.entry, slot.entry
                self.report(
                    f"{self.name(first)} ({self.span(latest)}) and {self.name(second)} "
                    f"({self.span(slot)}) overlap on {first.machine}{remark}"
                )
            if not latest or slot.end > latest.end:
                latest = slot
