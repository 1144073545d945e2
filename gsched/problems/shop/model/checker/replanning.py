"""Checks a plan that takes over from an earlier one: it must keep the facts, and all else must obey every rule."""

from collections import Counter
from collections.abc import Mapping

from gsched.core.checking import Slot
from gsched.core.schedule import OPERATION, SETUP, Schedule, staffed, staffing_of
from gsched.core.units import Ticks
from gsched.problems.shop.model.checker.facts import Facts
from gsched.problems.shop.model.checker.rules import ShopChecker
from gsched.problems.shop.model.checker.work import Work, by_spell


class ReplanningChecker(ShopChecker):
    def __init__(self, facts: Facts, schedule: Schedule, fixed: Mapping[int, Slot]) -> None:
        """`fixed` has the fixed rows by node, as far pushed as they must be."""
        self.fixed = fixed
        ticks, self.facts, work = facts.shop.scale.exact_ticks, facts, list(facts.work.values())
        self.missing, others = Counter(map(_identity, work)), []
        for entry in schedule:
            if self.missing[key := _identity(Slot(ticks(entry.start), ticks(entry.end), entry))]:
                self.missing[key] -= 1
            elif entry.kind != SETUP:
                others.append(entry)
        moved = {slot.entry[1:3] for slot in facts.operations.values() if self.missing[_identity(slot)]}
        others += [
            entry for entry in schedule if entry.kind == SETUP and entry.start >= facts.shop.scale.units(facts.now)
        ]
        self.rowless, over = facts.rowless, {facts.shop.operations[node] for node in facts.rowless}
        rows = [entry for entry in others if entry[1:3] not in moved and entry[1:3] not in over]
        staffing = [stretch for stretch in staffing_of(schedule) if stretch[2:4] not in over]
        super().__init__(facts.shop, staffed(rows, staffing), facts.operations)
        for entry in others:
            if entry.kind == OPERATION and entry[1:3] in over and ticks(entry.end) > facts.now:
                self.audit.report(f"{self.audit.name(entry)} is done or cancelled, and must not be planned again")
        self.earlier_staffing, self.first_transfers = facts.staffing, facts.first_transfers
        self._set_earlier_staffing_aside()
        self.tasks = [task for index, task in enumerate(self.tasks) if index not in facts.tasks_done]
        self.initial_states, self.earlier_work, self.earlier_setup_time = facts.initial_states, work, facts.setup_time

    def _set_earlier_staffing_aside(self) -> None:
        """That of running work must be in the new plan too, however its rows are cut."""
        facts, stated = self.facts, Work(self.facts.shop, self.facts.operations, dict(self.bookings))
        for (kind, node), rows in facts.staffing.items():
            both = [*stated.staffing(node, kind), *(row._replace(share=-row.share) for row in rows)]
            surplus = by_spell(both)
            self.bookings[kind, node] = [row for row in surplus if row.share > 0]
            for start, end, worker, _ in (row for row in surplus if row.share < 0 and row.end > facts.now):
                self.audit.report(
                    f"{facts.shop.operation_name(node)} has begun, so {facts.shop.people.workers[worker]} must "
                    f"work on it from {self.audit.moment(start)} to {self.audit.moment(end)}"
                )
        for kind, node in list(self.bookings):
            if node in facts.operations:
                del self.bookings[kind, node]

    def completions(self) -> list[Ticks | None]:
        finished = self.facts.finished_jobs()
        return [finished.get(job, end) for job, end in enumerate(super().completions())]

    def check_machines(self) -> None:
        super().check_machines()
        audit, now = self.audit, self.facts.now
        for slot in self.earlier_work:
            if self.missing[_identity(slot)]:
                audit.report(
                    f"{audit.name(slot.entry)} has begun by {audit.moment(now)}, so it is a fact, "
                    f"and must stay on {slot.entry.machine or 'no machine'} from {audit.span(slot)}"
                )
        self._check_fixed_rows()
        for slot in self.slots:
            if slot.start < now:
                audit.too_early(slot, now, "now,")
        for timeline, machine, state in zip(self.timelines, self.shop.machines, self.facts.initial_states, strict=True):
            for slot in timeline:
                if now <= slot.start < state.free:
                    audit.too_early(slot, state.free, f"the work already begun on {machine} ends")

    def _check_fixed_rows(self) -> None:
        """One may be pushed less than gsched would push it, but not more."""
        audit, count = self.audit, len(self.found)
        for node, (start, end, entry) in self.fixed.items():
            least = min(start, self.facts.planned[node].start) if node in self.facts.planned else 0
            rows = self.stops if node >= count else filter(None, [self.found[node]])
            if not any(
                row.entry.machine == entry.machine and least <= row.start <= start and row.end <= end for row in rows
            ):
                audit.report(
                    f"{audit.name(entry)} is pinned or frozen, or comes before such a row, so it must stay on "
                    f"{entry.machine or 'no machine'} from {audit.span(self.fixed[node])}"
                )


def _identity(slot: Slot) -> tuple[object, ...]:
    return *slot[:2], *slot.entry[:4]
