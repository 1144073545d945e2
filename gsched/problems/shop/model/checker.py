"""Checks a task graph's or a job shop's schedule against its instance."""

from gsched.core.checking import Audit, Slot
from gsched.core.schedule import MAINTENANCE, OPERATION, Schedule, Verdict
from gsched.core.units import Ticks
from gsched.problems.shop.model.instance import Shop


def check(instance: Shop, schedule: Schedule) -> Verdict:
    audit = Audit(instance.scale, numbered_operations=instance.problem != "tasks")
    slots = audit.slots(schedule, instance.machines, (OPERATION, MAINTENANCE))
    found = audit.each_once(slots, instance.operations)
    indexes = {machine: index for index, machine in enumerate(instance.machines)}
    for slot, times, release in zip(found, instance.times_by_machine(), instance.releases.tolist(), strict=True):
        if not slot:
            continue
        duration = times.get(indexes[slot.entry.machine])
        if duration is None:
            audit.report(f"{audit.name(slot.entry)} is on {slot.entry.machine}, which cannot run it")
        elif slot.end - slot.start != duration:
            audit.wrong_length(slot, duration)
        if release and slot.start < release:
            audit.too_early(slot, release, "its release")
    for before, after, delay in instance.arcs.tolist():
        if (first := found[before]) and (second := found[after]):
            wait = delay if first.entry.machine != second.entry.machine else 0
            if second.start < first.end + wait:
                name = audit.name(first.entry)
                audit.too_early(second, first.end + wait, f"the data of {name} arrives" if wait else f"{name} ends")
    timelines: list[list[Slot]] = [[] for _ in instance.machines]
    for slot in slots:
        timelines[indexes[slot.entry.machine]].append(slot)
    for timeline in timelines:
        audit.one_at_a_time(timeline)
    _check_maintenance(audit, instance, [slot for slot in slots if slot.entry.kind == MAINTENANCE])
    loads = [sum(slot.end - slot.start for slot in timeline) for timeline in timelines]
    makespan = max((slot.end for slot in slots if slot.entry.kind == OPERATION), default=0)
    ticks = {"makespan": makespan, "max_workload": max(loads), "total_workload": sum(loads)}
    return audit.verdict(instance.objective, {name: instance.scale.exact_units(each) for name, each in ticks.items()})


def _check_maintenance(audit: Audit, instance: Shop, slots: list[Slot]) -> None:
    """Rows do not name their task. Giving each, in time order, the window that closes first finds any match."""
    units = instance.scale.units
    pending: dict[tuple[str, Ticks], list[tuple[int, int]]] = {}
    for task in sorted(instance.maintenance, key=lambda task: task.latest_end):
        pending.setdefault((instance.machines[task.machine], task.duration), []).append(task[2:])
    for slot in sorted(slots, key=lambda slot: slot.end):
        entry, windows = slot.entry, pending.get((slot.entry.machine, slot.end - slot.start), [])
        if match := next((window for window in windows if window[0] <= slot.end <= window[1]), None):
            windows.remove(match)
        else:
            fault = "ends outside its window" if windows else "matches no maintenance task of that machine"
            audit.report(f"the maintenance of {entry.machine} from {entry.start} to {entry.end} {fault}")
    for (machine, duration), windows in pending.items():
        for earliest, latest in windows:
            audit.report(
                f"{machine} lacks its maintenance of length {units(duration)} "
                f"that ends between {units(earliest)} and {units(latest)}"
            )
