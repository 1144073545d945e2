"""Refuses a plant that has no schedule, and hides from the solvers the options that no schedule can use."""

from dataclasses import replace

import numpy as np

from gsched.core import limits
from gsched.core.errors import InfeasibleError, InputError, abridged
from gsched.core.instance import Array
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.lanes import on_lanes
from gsched.problems.shop.model.measures import CALENDARS


def workable(shop: Shop) -> Shop:
    """In the shop returned, every step has a machine, and any option can start at or after any time."""
    if not shop.all_calendars[shop.no_machine].longest_shift:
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
    if CALENDARS not in shop.rules:
        return shop
    longest = np.array([calendar.longest_shift for calendar in shop.calendars])[shop.option_machines]
    usable = (longest > 0) & (shop.pausable[shop.option_operations] | (shop.option_times <= longest))
    counts = np.add.reduceat(usable, shop.first_option[:-1], dtype=np.int64)
    if not counts.all():
        raise InfeasibleError(f"{shop.name}: no schedule exists: {_obstacle(shop, int(counts.argmin()), longest)}")
    if usable.all():
        return shop
    return replace(
        shop,
        first_option=np.append(0, np.cumsum(counts)),
        option_machines=shop.option_machines[usable],
        option_times=shop.option_times[usable],
        past=shop.past and replace(shop.past, option_releases=shop.past.option_releases[usable]),
    )


def _obstacle(shop: Shop, operation: int, longest: Array) -> str:
    units, name = shop.scale.units, shop.operation_name(operation)
    options = range(*shop.first_option[operation : operation + 2])
    machines = {option: shop.machines[shop.option_machines[option]] or "no machine" for option in options}
    if not longest[options].any():
        return f"{name} can run only on {abridged(machines.values())}, whose calendar never opens; give it a shift"
    misfits = abridged(
        f"on {machine} it takes {units(shop.option_times.item(option))} and a shift {units(longest.item(option))}"
        for option, machine in machines.items()
    )
    return f"{name} may not pause, and fits no shift: {misfits}; let it pause, or lengthen a shift"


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
