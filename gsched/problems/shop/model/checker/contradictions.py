"""Finds the rows of an old plan that start before `now`, and yet contradict each other or the plant.

Rows are given by node: an operation's index, or any higher number for maintenance.
"""

from collections.abc import Iterable, Mapping, Set

from gsched.core.checking import Audit, Slot
from gsched.core.errors import abridged, suggestion
from gsched.core.system.notices import notice
from gsched.core.units import Ticks
from gsched.problems.shop.model.checker.open_time import open_times
from gsched.problems.shop.model.checker.work import unstaffed_work
from gsched.problems.shop.model.instance import Shop


def impossible_rows(
    shop: Shop, begun: Mapping[int, Slot], unbegun: Iterable[int], certain: Set[int], now: Ticks
) -> set[int]:
    """Those of `begun` whose predecessor is not over by `now`, or whose machine was taken by work that still runs.

    A step may run beside one that passes pieces on to it, and beside the others of its load. The `certain` ones have
    been reported from the floor, so any other gives way to them, also for a resource.
    """
    successors: dict[int, list[int]] = {}
    for before, after, _ in shop.arcs.tolist():
        successors.setdefault(before, []).append(after)
    work, takers, impossible = unstaffed_work(shop, begun), set(shop.transfers[:, 0].tolist()), set[int]()

    def runs_beside(node: int, after: int) -> bool:
        return (
            after == node + 1 and after in takers and after in begun and begun[after].end > now and work.overlaps(after)
        )

    def rule_out(nodes: Iterable[int]) -> None:
        pending = list(nodes)
        while pending:
            if (node := pending.pop()) in begun and node not in impossible and node not in certain:
                impossible.add(node)
                pending += successors.get(node, ())

    rule_out(after for node in unbegun for after in successors.get(node, ()))
    for node in (node for node, slot in begun.items() if slot.end > now):
        rule_out(after for after in successors.get(node, ()) if not runs_beside(node, after))
    running = {node for node in certain if begun[node].end > now}
    held = sum((work.needs(node) for node in running if work.leads(node)), 0 * shop.capacities)
    taken_from = {begun[node].entry.machine: min(begun[node].start, now) for node in running}  # by machine
    for node, (start, end, entry) in sorted(begun.items(), key=lambda item: (item[1].start, -item[1].end)):
        if not entry.machine or running.intersection(work.load(node)):
            continue
        is_short = (
            end > now
            and node in work.slots
            and (held * (held + work.needs(node) > shop.capacities) * work.needs(node)).any()
        )
        if end > taken_from.get(entry.machine, end) or is_short:
            rule_out([node])
        elif end > now and node not in impossible:
            taken_from[entry.machine] = start
            running.add(node)
    return impossible


def mention_doubts(shop: Shop, facts: Mapping[int, Slot], now: Ticks) -> None:
    """Overtime, help and rough times are all common, so these rows stay. But so are rows that nobody has corrected."""
    if unknown := [machine for machine in by_machine(facts.values()) if machine not in shop.machines]:
        guess = suggestion(unknown[0], shop.machines)
        advice = f"; {guess}" if guess.endswith("?") else ""
        notice(f"the old plan's work on {abridged(unknown)} is kept, though {shop.name} has no such machine{advice}")
    audit = Audit(shop, shop.problem != "tasks")
    _doubt_machines(shop, facts, now, audit)
    work, transfers = unstaffed_work(shop, facts), {(after - 1, after) for after in shop.transfers[:, 0].tolist()}
    for before, after, _ in (arc for arc in shop.arcs.tolist() if tuple(arc[:2]) not in transfers):
        if before in facts and after in facts and facts[after].start < facts[before].end:
            audit.too_early(facts[after], facts[before].end, f"{audit.name(facts[before].entry)} ends")
    for timeline in by_machine(slot for node, slot in facts.items() if work.leads(node)).values():
        audit.one_at_a_time(timeline)
    running = [work.needs(node) for node, slot in work.slots.items() if slot.end > now and work.leads(node)]
    in_use = sum(running, 0 * shop.capacities)
    for resource, used, capacity in zip(shop.resources, in_use, shop.capacities, strict=True):
        if used > capacity:
            audit.report(f"running work holds {used} of the resource '{resource}', whose capacity is {capacity}")
    if audit.violations:
        notice(
            f"the old plan's work before now is kept, though {abridged(audit.violations, 5)}; "
            "correct those rows: work that is not finished ends after now, and work that has not begun starts after it"
        )


def _doubt_machines(shop: Shop, facts: Mapping[int, Slot], now: Ticks, audit: Audit) -> None:
    """Work that a closed time leaves too short, and running work on a machine that is closed or cannot do it."""
    machines = dict(zip(shop.machines, enumerate(open_times(shop.calendars)), strict=True))
    for node, (start, end, entry) in facts.items():
        if node >= len(shop.operations) or entry.machine not in machines:
            continue
        machine, open_time = machines[entry.machine]
        name, time = audit.name(entry), shop.time_on(node, machine)
        if open_time.until(end) - open_time.until(start) < (time or 0) and open_time.loses(start, end):
            audit.report(f"{entry.machine} was closed while {name} ran")
        elif end <= now or not open_time.ever_open:
            continue
        elif time is None:
            audit.report(f"{name} runs on {entry.machine}, which cannot do it")
        elif open_time.opens(start) > start:
            audit.report(f"{name} started at {audit.moment(start)}, when {entry.machine} was closed")
        elif open_time.done(open_time.until(end)) < end:
            audit.report(f"{name} ends at {audit.moment(end)}, when {entry.machine} is closed")


def by_machine(slots: Iterable[Slot]) -> dict[str, list[Slot]]:
    groups: dict[str, list[Slot]] = {}
    for slot in slots:
        if slot.entry.machine:
            groups.setdefault(slot.entry.machine, []).append(slot)
    return groups
