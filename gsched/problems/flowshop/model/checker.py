"""Checks a flow shop schedule against its instance."""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import partial
from itertools import pairwise, product

from gsched.core.checking import Audit, Slot
from gsched.core.schedule import OPERATION, SETUP, Schedule, Verdict
from gsched.core.ties import in_working_order
from gsched.core.units import Exact, Ticks
from gsched.problems.flowshop.model.instance import NO_DUE, FlowShop

Pass = tuple[int, list[Slot]]  # a job's index, and its row on each machine


def check(instance: FlowShop, schedule: Schedule) -> Verdict:
    audit = Audit(instance)
    passes, releases = passes_of(instance, schedule, audit), instance.releases.tolist()
    for job, slots in passes:
        _check_job(instance, audit, slots, instance.times[job].tolist())
        if releases[job] > 0 and slots[0].start < releases[job]:
            audit.too_early(slots[0], releases[job], "its release")
    in_one_order = _check_one_order(audit, [slots for _, slots in passes])
    if instance.rules and in_one_order and len(passes) == len(instance.jobs):
        for first, second in pairwise(passes):
            _check_handover(instance, audit, first, second)
    return audit.verdict(instance.objective, _measure(instance, passes))


def passes_of(instance: FlowShop, schedule: Schedule, audit: Audit) -> list[Pass]:
    """The jobs that have all their rows. If any one order suits every machine, then so does this one."""
    machines = len(instance.machines)
    slots = audit.slots([row for row in schedule if row.kind != SETUP], instance.machines, (OPERATION,))
    found = audit.each_once(slots, product(instance.jobs, range(1, machines + 1)))
    rows = (list(filter(None, found[first : first + machines])) for first in range(0, len(found), machines))
    passes = [(job, row) for job, row in enumerate(rows) if len(row) == machines]
    if instance.setups is None:
        return sorted(passes, key=_times)
    written = {id(slot): place for place, slot in enumerate(slots)}
    passes.sort(key=lambda job: written[id(job[1][0])])
    return in_working_order(passes, _times, partial(_may_follow, instance))


def _times(job: Pass) -> list[tuple[Ticks, Ticks]]:
    return [slot[:2] for slot in job[1]]


def _check_job(instance: FlowShop, audit: Audit, slots: list[Slot], durations: list[int]) -> None:
    for slot, machine, duration in zip(slots, instance.machines, durations, strict=True):
        if slot.entry.machine != machine:
            audit.report(f"{audit.name(slot.entry)} is on {slot.entry.machine}, but belongs on {machine}")
        elif slot.end - slot.start != duration:
            audit.wrong_length(slot, duration)
    for earlier, later in pairwise(slots):
        if later.start < earlier.end:
            audit.too_early(later, earlier.end, f"{audit.name(earlier.entry)} ends")
        elif instance.no_wait and later.start > earlier.end:
            audit.report(
                f"{later.entry.job} waits from {audit.moment(earlier.end)} to {audit.moment(later.start)} between "
                f"{earlier.entry.machine} and {later.entry.machine}, but no job may wait"
            )


def _check_one_order(audit: Audit, jobs: list[list[Slot]]) -> bool:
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
    return not troubled


def _handovers(instance: FlowShop, first: Pass, second: Pass) -> Iterator[tuple[Slot, Ticks, int]]:
    """For each machine: the second job's row, when the first job has left, and the set-up between them."""
    left = [slot.end for slot in first[1]]
    if instance.blocking:
        left[:-1] = [slot.start for slot in first[1][1:]]
    setups = [0] * len(left) if instance.setups is None else instance.setups[first[0], second[0]].tolist()
    return zip(second[1], left, setups, strict=True)


def _may_follow(instance: FlowShop, first: Pass | None, jobs: Sequence[Pass]) -> Iterator[bool]:
    for job in jobs:
        yield not first or all(slot.start >= left + setup for slot, left, setup in _handovers(instance, first, job))


def _check_handover(instance: FlowShop, audit: Audit, first: Pass, second: Pass) -> None:
    before = instance.jobs[first[0]]
    for slot, left, setup in _handovers(instance, first, second):
        if slot.start < left:
            audit.too_early(slot, left, f"{before}, which blocks {slot.entry.machine}, leaves it")
        elif slot.start < left + setup:
            audit.too_early(slot, left + setup, f"the set-up of {slot.entry.machine} after {before} can end")


def _measure(instance: FlowShop, passes: list[Pass]) -> dict[str, Exact]:
    """The measures in the user's units. A textbook flow shop has only a makespan."""
    units = instance.scale.exact_units
    measured: dict[str, Exact] = {"makespan": units(max((slot.end for _, row in passes for slot in row), default=0))}
    if instance.is_textbook:
        return measured
    weights, dues, releases = instance.job_weights.tolist(), instance.dues.tolist(), instance.releases.tolist()
    done = [(slots[-1].end, weights[job], dues[job]) for job, slots in passes]
    share = Fraction(1, instance.job_weight_divisor)
    measured["flow_time"] = share * units(sum(weights[job] * (row[-1].end - releases[job]) for job, row in passes))
    if instance.has_due_dates or "tardiness" in instance.objective.weights:
        late = (weight * (end - due) for end, weight, due in done if due != NO_DUE and end > due)
        measured["tardiness"] = share * units(sum(late))
    return measured
