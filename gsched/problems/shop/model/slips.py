"""Notices on what is valid in a shop, yet seldom meant. Only the first of a kind is placed, since that is slow."""

import re
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from difflib import get_close_matches

from gsched.core.errors import abridged
from gsched.core.system.notices import notice
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import WORKERS
from gsched.problems.shop.model.shifts import shift_parts
from gsched.problems.shop.model.tables import (
    NO_MACHINE,
    JobRow,
    OperationRow,
    OvertimeRow,
    Place,
    PlantTables,
    ProductRow,
    SetupRow,
)
from gsched.problems.shop.model.working_time import WorkingTime

HOUR, DAY = timedelta(hours=1), timedelta(days=1)
MOST_YEARS_OVERDUE = 10
MOST_COMPARED = 20  # families that are searched for a near miss

Slips = Iterator[tuple[Place, str, str]]  # where, a short name for it, and the notice


def remark_on_slips(shop: Shop, operations: Sequence[OperationRow], plant: PlantTables, where: str) -> None:
    problem = shop.problem
    for slips in (
        _twelve_hour_shifts(plant),
        _closed_to_a_date(plant),
        _due_long_ago(plant),
        _waits_for_nothing(problem, operations),
        _stray_families(operations, plant),
        _idle_machines(len(shop.machines), operations),
        _transfers_for_nothing(problem, operations, plant),
        _idle_overtime(shop, plant),
        _families_in_two_cases(shop),
        _idle_workers(operations, plant),
    ):
        if first := next(slips, None):
            place, name, remark = first
            others = dict.fromkeys(other for _, other, _ in slips if other != name)
            notice(f"{place or where}: {remark}" + (f" (see also {abridged(others, 5)})" if others else ""))


def _twelve_hour_shifts(plant: PlantTables) -> Slips:
    of_rows = (row.shifts for rows in (plant.machines.values(), plant.workers) for row in rows)
    for shifts in (plant.shifts, *of_rows):
        for shift in shifts or ():
            _, begin, end = shift_parts(shift.text)
            if HOUR <= end < begin < 13 * HOUR:
                remedy = f"if it ends in the afternoon, write {datetime.min + end + 12 * HOUR:%H:%M}"
                hours = (end + DAY - begin) / HOUR
                yield (
                    shift.where,
                    shift.text,
                    f"the shift '{shift.text}' runs {hours:.3g} hours, past midnight; {remedy}",
                )


def _closed_to_a_date(plant: PlantTables) -> Slips:
    for row in (*plant.closed, *plant.overtime):
        if type(end := row.end) is date and isinstance(row, OvertimeRow):
            yield row.where, str(end), f"overtime to {end} leaves that day out; write {end} 24:00 to work it too"
        elif type(end) is date:
            remedy = f"write {end} 24:00 to close it too, or {end - DAY} 24:00 if it is open"
            yield row.where, str(end), f"closed to {end} leaves that day open; {remedy}"


def _due_long_ago(plant: PlantTables) -> Slips:
    """As when 2026 or 3003 is typed into a date cell."""
    for name, job in plant.jobs.items():
        if plant.start and isinstance(job.due, date) and job.due.year < plant.start.year - MOST_YEARS_OVERDUE:
            yield job.where, name, f"{name} is due in the year {job.due.year}; correct the date, or leave it out"


def _waits_for_nothing(problem: str, operations: Sequence[OperationRow]) -> Slips:
    if not (waiting := [index for index, operation in enumerate(operations) if operation.wait]):
        return
    followed = {index - 1 for index, operation in enumerate(operations) if operation.number > 1}
    followed.update(index for operation in operations for index in operation.after)
    for operation in (operations[index] for index in waiting if index not in followed):
        cause = f"the wait after {operation.name_in(problem)} has no effect, since nothing follows"
        yield operation.where, operation.job, f"{cause}; to allow for it, add a step or make the due date earlier"


def _idle_machines(machines: int, operations: Sequence[OperationRow]) -> Slips:
    if machines and all(NO_MACHINE in operation.times for operation in operations):
        yield "", "", "no step takes a machine, so any number run at once; give `times` to those that need one"


def _transfers_for_nothing(problem: str, operations: Sequence[OperationRow], plant: PlantTables) -> Slips:
    for index, step in ((index, step) for index, step in enumerate(operations) if step.transfer):
        cause = f"the transfer of {step.name_in(problem)} has no effect"
        if index + 1 == len(operations) or operations[index + 1].number == 1:
            yield step.where, step.job, f"{cause}, as it is the last step; put it on the step that passes pieces on"
        elif step.job not in plant.jobs or plant.jobs[step.job].quantity is None:
            yield step.where, step.job, f"{cause}, as the order has no quantity; give it one"
        elif step.transfer and step.transfer < 1 < (plant.jobs[step.job].quantity or 0):
            yield step.where, step.job, f"a transfer counts pieces, so {step.transfer} is less than one; correct it"


def _idle_overtime(shop: Shop, plant: PlantTables) -> Slips:
    """It takes a machine and a worker, and each has overtime of its own."""
    always_there = {name for row in plant.workers if row.shifts is None for name in (row.name, *row.made_workers)}
    for row in plant.overtime:
        for name in always_there.intersection(row.workers):
            remedy = "give them shifts, or the shifts [] (never) if they come only then"
            yield row.where, name, f"{name} has no shifts, and so is always present, overtime or not; {remedy}"
    if not plant.overtime or WORKERS not in shop.rules:
        return
    people = shop.people
    unattended = {on for on, modes in zip(shop.option_machines, shop.modes, strict=True) if not modes[0].crew}
    attended = [(name, shop.calendars[on]) for on, name in enumerate(shop.machines) if on not in unattended]
    for owners, others, lack in (
        (attended, people.calendars, "no worker is present"),
        (list(zip(people.workers, people.calendars, strict=True)), shop.all_calendars[:-1], "no machine is open"),
    ):
        clocks = {WorkingTime(each) for each in set(others) if each.longest_shift or each.opened}
        for name, calendar in owners:
            for begin, end in (span for span in calendar.opened if span[0] >= 0):
                if all(clock.work(begin) == clock.work(end) for clock in clocks):
                    yield "", name, f"{lack} in the overtime of {name} from {shop.moment(begin)}; give both overtime"


def _idle_workers(operations: Sequence[OperationRow], plant: PlantTables) -> Slips:
    asked = (names for step in operations for names in (step.staff, step.setup_staff, *(step.by_worker or {}).values()))
    needed = sorted({name for names in asked for name in names or ()}) if plant.workers else []
    if plant.workers and not needed:
        yield plant.workers[0].where, "", "no step needs a worker; name the skills that it needs under `staff`"
    for row in plant.workers:
        for skill in (skill for skill in row.skills if skill not in needed):
            if near := _near_miss(skill, [name for name in needed if name not in row.skills]):
                yield row.where, f"'{skill}'", f"no step needs the skill '{skill}' of {row.name}; is '{near}' meant?"


def _families_in_two_cases(shop: Shop) -> Slips:
    first: dict[str, str] = {}
    for name in shop.setups.families if shop.batches else ():
        if (other := first.setdefault(name.casefold(), name)) != name:
            cause = f"the families '{other}' and '{name}' never share a load"
            yield "", f"'{name}'", f"{cause}; if they are one, spell it alike"


def _stray_families(operations: Sequence[OperationRow], plant: PlantTables) -> Slips:
    """Rules both from and to a family are kept for another day's orders, unless one of today's has no rule."""
    before, after = dict[str | None, Place](), dict[str | None, Place]()
    for rule in reversed(plant.setups):
        before |= dict.fromkeys([rule.before] if isinstance(rule, SetupRow) else rule.before, rule.where)
        after |= dict.fromkeys([rule.after] if isinstance(rule, SetupRow) else rule.after, rule.where)
    if not (ruled := {name: place for name, place in (before | after).items() if name}):
        return
    owners: list[JobRow | ProductRow] = [*plant.jobs.values(), *plant.products.values()]
    own = (*(operation.family for operation in operations), *(row.family for row in owners))
    used = {name for name in (*own, *(machine.set_up_for for machine in plant.machines.values())) if name}
    unruled = sorted(used - ruled.keys())
    strays = [name for name in sorted(ruled.keys() - used) if unruled or name not in before or name not in after]
    meant = {name: _near_miss(name, sorted(used)) for name in strays[:MOST_COMPARED]}
    for name in sorted(strays, key=lambda name: not meant.get(name)):
        remedy = f"is '{near}' meant?" if (near := meant.get(name)) else "check its spelling"
        yield ruled[name], f"'{name}'", f"no order has the set-ups' family '{name}'; {remedy}"
    for name in unruled[:MOST_COMPARED]:
        if near := _near_miss(name, sorted(ruled.keys() & used)):
            yield "", f"'{name}'", f"no set-up rule names the family '{name}'; is '{near}' meant?"


def _near_miss(name: str, families: list[str]) -> str | None:
    """Steel 304 is no slip for Steel 316."""
    alike = {each.casefold(): each for each in families if re.findall(r"\d", each) == re.findall(r"\d", name)}
    return next((alike[near] for near in get_close_matches(name.casefold(), alike, n=1, cutoff=0.8)), None)
