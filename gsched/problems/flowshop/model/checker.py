"""Checks a flow shop schedule against its instance."""

from itertools import pairwise, product

from gsched.core.checking import Audit, Slot
from gsched.core.schedule import OPERATION, Schedule, Verdict
from gsched.problems.flowshop.model.instance import FlowShop


def check(instance: FlowShop, schedule: Schedule) -> Verdict:
    audit = Audit(instance.scale)
    machines = instance.machines
    slots = audit.slots(schedule, machines, (OPERATION,))
    found = audit.each_once(slots, product(instance.jobs, range(1, len(machines) + 1)))
    complete = []
    for job, durations in enumerate(instance.times.tolist()):
        row = found[job * len(machines) : (job + 1) * len(machines)]
        previous = None
        for slot, machine, duration in zip(row, machines, durations, strict=True):
            if not slot:
                continue
            start, end, entry = slot
            if entry.machine != machine:
                audit.report(f"{audit.name(entry)} is on {entry.machine}, but belongs on {machine}")
            elif end - start != duration:
                audit.wrong_length(slot, duration)
            if previous and start < previous.end:
                audit.too_early(slot, previous.end, f"{audit.name(previous.entry)} ends")
            previous = slot
        if all(row):
            complete.append(list(filter(None, row)))
    _check_one_order(audit, complete)
    makespan = instance.scale.units(max((slot.end for slot in slots), default=0))
    return Verdict(audit.violations, makespan, {"makespan": makespan})


def _check_one_order(audit: Audit, jobs: list[list[Slot]]) -> None:
    """If any one order suits every machine, then so does the order by times, machine after machine."""
    jobs.sort(key=lambda row: [slot[:2] for slot in row])
    troubled = set()
    for first, second in pairwise(jobs):
        for machine, (early, late) in enumerate(zip(first, second, strict=True)):
            if late.start < early.end:
                troubled.add(machine)
                if late.end <= early.start:
                    audit.report(
                        f"{late.entry.job} overtakes {early.entry.job} on {late.entry.machine}; "
                        "all machines must keep one job order"
                    )
    for machine in sorted(troubled):
        audit.one_at_a_time(row[machine] for row in jobs)
