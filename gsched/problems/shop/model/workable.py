"""Refuses a plant that has no schedule, and hides from the solvers the options that no schedule can use."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from gsched.core import limits
from gsched.core.errors import InfeasibleError, InputError, abridged, counted
from gsched.core.instance import Array
from gsched.problems.shop.model.calendars import ALWAYS_OPEN, FOREVER
from gsched.problems.shop.model.instance import STAND_IN, Shop
from gsched.problems.shop.model.lanes import on_lanes
from gsched.problems.shop.model.measures import CALENDARS, WORKERS
from gsched.problems.shop.model.people import WHOLE, Crew, crew_text
from gsched.problems.shop.model.setups import NO_RULE


def workable(shop: Shop) -> Shop:
    """In the shop returned, every step has a machine. Any option can start after any time, or else in overtime."""
    if not (common := shop.all_calendars[shop.no_machine]).longest_shift and not common.opened:
        cause = "lags and steps on no machine go by the shifts for all machines, and those never open; give them one"
        raise InfeasibleError(f"{shop.name}: no schedule exists: {cause}")
    shop = on_lanes(shop) if shop.needs_lanes else shop
    _require_small_objective(shop)
    for operation, resource in np.argwhere(shop.needs > shop.capacities)[:1].tolist():
        raise InfeasibleError(
            f"{shop.name}: no schedule exists: {shop.operation_name(operation)} needs "
            f"{shop.needs[operation, resource]} of the resource '{shop.resources[resource]}', whose capacity is "
            f"{shop.capacities[resource]}; raise the capacity or lower the need"
        )
    if not {CALENDARS, WORKERS} & {*shop.rules}:
        return shop
    usable = shop.fits_shifts
    if shop.has_floor:
        usable = np.array([any(allowed) for allowed in usable_modes(shop)]) & _can_be_set_up(shop)
    counts = np.add.reduceat(usable, shop.first_option[:-1], dtype=np.int64)
    if not counts.all():
        raise InfeasibleError(f"{shop.name}: no schedule exists: {_obstacle(shop, int(counts.argmin()))}")
    if WORKERS in shop.rules:
        limits.require_at_most(_fewest_stretches(shop), limits.STRETCHES, "rows of staffing", shop.name)
    if usable.all():
        return shop
    return replace(
        shop,
        first_option=np.append(0, np.cumsum(counts)),
        option_machines=shop.option_machines[usable],
        option_times=shop.option_times[usable],
        past=shop.past and replace(shop.past, option_releases=shop.past.option_releases[usable]),
    )


def usable_modes(shop: Shop) -> Iterator[list[bool]]:
    """By option: whether each of its modes could be worked, if nothing else were in the way."""
    columns = shop.option_machines.tolist(), shop.pausable[shop.option_operations].tolist()
    for modes, machine, pausable in zip(shop.modes, *columns, strict=True):
        yield [shop.coverage.allows(shop.calendars[machine], mode.crew, mode.time, pausable) for mode in modes]


def _fewest_stretches(shop: Shop) -> int:
    """Staffed work takes a row for each shift that it lasts."""
    longest, pairs = shop.coverage.longest, zip(shop.modes, shop.option_machines.tolist(), strict=True)
    rows = [
        own[0].time // (longest(shop.calendars[machine], own[0].crew) or FOREVER) if own[0].crew else 0
        for own, machine in pairs
    ]
    return sum(np.minimum.reduceat(rows, shop.first_option[:-1]).tolist())


def _can_be_set_up(shop: Shop) -> Array:
    """By option. One whose setters never come needs its machine to be left so that it takes no set-up."""
    owners, machines = shop.option_operations, shop.option_machines
    pairs = list(zip(machines.tolist(), shop.setup_staff[owners].tolist(), strict=True))
    comes = {
        (m, crew): shop.coverage.allows(shop.calendars[m], shop.people.crews[crew], 1, True) for m, crew in {*pairs}
    }
    usable = np.array([not pair[1] or comes[pair] for pair in pairs])
    for machine in np.unique(machines[~usable]).tolist():
        options = np.flatnonzero(machines == machine)
        families, table = shop.families[owners[options]], shop.setups.tables[shop.setups.layers[machine]]
        first = [shop.set_up_for[machine], *(0 for task in shop.maintenance if task.machine == machine)]
        while True:
            times = table[np.ix_(np.union1d(first, families[usable[options]]), families)]
            is_free = (np.where(times == NO_RULE, shop.own_setups[owners[options]], times) == 0).any(axis=0)
            if usable[options[is_free]].all():
                break
            usable[options[is_free]] = True
    return usable


def _obstacle(shop: Shop, operation: int) -> str:
    units, name, allows = shop.scale.units, shop.operation_name(operation), shop.coverage.allows
    for after in (
        shop.arcs[shop.arcs[:, 0] == operation, 1].tolist() if shop.operations[operation][0] == STAND_IN else ()
    ):
        cause = f"the lag before {shop.operation_name(after)} is longer than all the open time that is given"
        return f"{cause} for all machines; give them a shift"
    options = range(*shop.first_option[operation : operation + 2])
    machines = {option: shop.machines[shop.option_machines[option]] or "no machine" for option in options}
    calendars = {option: shop.calendars[shop.option_machines[option]] for option in options}
    times, pausable = shop.option_times.tolist(), bool(shop.pausable[operation])
    if not any(allows(calendar, (), 1, True) for calendar in calendars.values()):
        return f"{name} can run only on {abridged(machines.values())}, whose calendar never opens; give it a shift"
    if not (fitting := [option for option in options if allows(calendars[option], (), times[option], pausable)]):
        if pausable:
            return f"{name} takes longer than all the overtime of {abridged(machines.values())}; give it a shift"
        misfits = abridged(
            f"on {machine} it takes {units(times[option])} and a shift {units(calendars[option].longest_shift)}"
            for option, machine in machines.items()
        )
        if any(shop.sizes[operation] > shop.batches.get(shop.option_machines.item(each), FOREVER) for each in options):
            return f"{name} fills several loads in a row, which may not pause: {misfits}; let it pause, or split it"
        return f"{name} may not pause, and fits no shift: {misfits}; let it pause, or lengthen a shift"
    modes = [(calendars[option], mode) for option in fitting for mode in shop.modes[option]]
    where = abridged(
        machines[option] if shop.machines[shop.option_machines[option]] else "the plant" for option in fitting
    )
    if any(allows(calendar, mode.crew, mode.time, pausable) for calendar, mode in modes):
        return f"the set-up of {name} {_lack(shop, shop.people.crews[shop.setup_staff[operation]], where)}"
    if any(allows(calendar, mode.crew, 1, True) for calendar, mode in modes):
        cause = f"needs {crew_text(modes[0][1].crew)} for longer than they are at {where}"
        return f"{name} {cause}" + (
            "; give them shifts" if pausable else " at a time; let it pause, or lengthen a shift"
        )
    return f"{name} {_lack(shop, modes[0][1].crew, where)}"


def _lack(shop: Shop, crew: Crew, where: str) -> str:
    needs, names = f"needs {crew_text(crew)}", shop.people.workers
    for skill, amount in crew:
        if amount > WHOLE * len(skill.workers):
            who = "nobody has" if not skill.workers else f"only {counted(len(skill.workers), 'worker')} can do"
            return f"{needs}, and {who} '{skill.name}'; give that skill to more workers, or lower the need"
    able = sorted({worker for skill, _ in crew for worker in skill.workers})
    who = abridged(names[worker] for worker in able)
    if not shop.coverage.is_crew(crew, tuple(able)):
        return f"{needs} at once, which is too much for {who}; give those skills to more workers"
    if not shop.coverage.allows(ALWAYS_OPEN, crew, 1, True):
        return f"{needs}, but that crew is never there together; change the shifts of {who}"
    return f"{needs}, but {who} {'are' if able[1:] else 'is'} never there for it while {where} is open; change a shift"


def _require_small_objective(shop: Shop) -> None:
    weights, total = shop.weights, sum(shop.job_weights.tolist())
    longest = shop.horizon - min(0, int(shop.dues.min()), int(shop.job_releases.min()))
    per_tick = sum(weights) - weights.late_jobs + (total - 1) * (weights.tardiness + weights.flow_time)
    if max(per_tick * longest + weights.late_jobs * total, *weights) > limits.OBJECTIVE // 4:
        raise InputError(
            "the times are too large for these weights: the objective could pass what 64 bits hold; "
            "use a coarser unit, or smaller weights with fewer decimal places",
            shop.name,
        )
