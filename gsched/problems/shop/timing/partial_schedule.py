"""A partial schedule that grows at the end of each machine. Maintenance is placed when an operation would block it."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, routine, signed, subroutine, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.timing.floor import (
    Floor,
    empty_floor,
    fit_floor,
    join_load,
    new_floor,
    ready_on_floor,
    settle,
)
from gsched.problems.shop.timing.floor_rules import NONE
from gsched.problems.shop.timing.pools import LOT, hold, units_free
from gsched.problems.shop.timing.precedence import end_after, ready_time
from gsched.problems.shop.timing.rules import Rules, family_of, fit, setup_time

MACHINE = np.dtype([(field, np.int64) for field in ("free", "open_until", "family", "next_stop")])


@bundle
class PartialSchedule(NamedTuple):
    """The state of the machines and the resources after the nodes placed so far."""

    rules: Rules | None
    floor: Floor | None
    state: Array  # the memory of the next two and of the floor, so that one copy saves or restores all
    machines: Array  # of MACHINE; `next_stop` is a place in `shop.stops`
    lots: Array  # of the resources' pools
    empty: Array  # the state with nothing placed
    ends: Array  # by node, and 0 for "no node"
    placed_on: Array  # by node
    stop_places: Array  # by maintenance task: its place in `shop.stops`


def new_partial_schedule(shop: ShopArrays, rules: Rules | None) -> PartialSchedule:
    nodes, machines = len(shop.releases), np.zeros(machine_count(shop), MACHINE)
    machines["next_stop"], machines["family"] = shop.first_stop[:-1], rules.set_up_for if rules else 0
    on_floor = rules and rules.floor
    empty = [machines, rules.first_lots if rules else np.zeros(0, LOT), *(empty_floor(on_floor) if on_floor else ())]
    state = np.concatenate([part.view(np.int64) for part in empty])
    words = np.split(state, np.cumsum([part.nbytes // 8 for part in empty[:-1]]))
    parts = [own.view(part.dtype) for own, part in zip(words, empty, strict=True)]
    floor = new_floor(on_floor, parts[2:], nodes) if on_floor else None
    by_node = np.zeros(nodes + 1, np.int64), np.zeros(nodes + 1, np.uint32)
    return PartialSchedule(rules, floor, state, parts[0], parts[1], state.copy(), *by_node, np.argsort(shop.stops))


def set_choices(partial: PartialSchedule, choices: Array | None) -> None:
    """On a floor: the wishes and holds by node, or else none."""
    if partial.floor:
        partial.floor.nodes[:] = 0 if choices is None else choices


def choices_of(partial: PartialSchedule) -> Array | None:
    return partial.floor.nodes.copy() if partial.floor else None


@inline
def ready_on(shop: ShopArrays, partial: PartialSchedule, node: int, machine: int) -> int:
    """When the operation's job lets it start there."""
    return _ready(shop, partial, partial.floor, node, machine)


@inline
def earliest(
    shop: ShopArrays, partial: PartialSchedule, node: int, option: int, ready: int
) -> tuple[int, int, int, int, int]:
    """The operation's start, end and set-up, and the machine's `open_until` and `next_stop` after it.

    Maintenance goes first if the operation would make it late, or if it fits into the wait and undoes no set-up.
    """
    rules, machine, time = partial.rules, shop.machines[option], shop.times[option]
    now = partial.machines[machine]
    free, family, stop = now.free, now.family, now.next_stop
    start, end = _join_load(partial.floor, rules, node, option, machine, ready)
    if start != NONE:
        return start, end, 0, now.open_until, stop
    ready = max(ready, _resources_ready(rules, partial.lots, node, option, time))
    while True:
        setup = setup_time(rules, machine, family, node)
        start, end, open_until = _fit(shop, partial, partial.floor, node, option, ready, free, family, setup)
        if stop == shop.first_stop[machine + 1]:
            return start, end, setup, open_until, stop
        stop_end = _stop_end(shop, stop, free)
        if end <= shop.latest_starts[stop] and (stop_end > ready or _changes_over(rules)):
            return start, end, setup, open_until, stop
        free, family, stop = stop_end, 0, stop + 1


@inline
def place_node(shop: ShopArrays, partial: PartialSchedule, node: int, option: int) -> tuple[int, int, int]:
    """Puts the node at the end of the option's machine, and returns its start, end and set-up.

    Maintenance that an operation has already sent ahead stays where it is.
    """
    machine = shop.machines[option]
    if node >= shop.operations:
        place_stops(shop, partial, machine, partial.stop_places[node - shop.operations] + 1)
        return partial.ends[node] - shop.times[option], partial.ends[node], 0
    start, end, setup, open_until, stop = earliest(shop, partial, node, option, ready_on(shop, partial, node, machine))
    now = partial.machines[machine]
    if stop > now.next_stop:
        place_stops(shop, partial, machine, stop)
    partial.ends[node], partial.placed_on[node] = end, machine
    if not _settle(shop, partial, partial.floor, node, option, start, end, setup):
        now.free, now.open_until, now.family = end, open_until, family_of(partial.rules, node)
        _hold_resources(partial.rules, partial.lots, node, start, end)
    return start, end, setup


@inline
def is_misfit(floor: Floor | None) -> bool:
    """Whether `earliest` has just found no time for its operation."""
    if floor is None:
        return False
    return not floor.plan.joins and floor.plan.mode == NONE


@inline
def fitting_option(shop: ShopArrays, partial: PartialSchedule, floor: Floor | None, node: int, option: int) -> int:
    """The option itself. But if it is a misfit, the one that ends first of those that are none."""
    if floor is None:
        return option
    first, last, soonest = shop.first_option[node], shop.first_option[node + 1], FOREVER
    if last > first + 1 and _end_on_floor(shop, partial, signed(node), signed(option)) == FOREVER:
        for other in range(first, last):
            end = _end_on_floor(shop, partial, signed(node), signed(other))
            if end < soonest:
                option, soonest = unsigned32(other), end
    return option


@subroutine
def _end_on_floor(shop: ShopArrays, partial: PartialSchedule, index: int, choice: int) -> int:
    node, option = unsigned32(index), unsigned32(choice)
    end = earliest(shop, partial, node, option, ready_on(shop, partial, node, shop.machines[option]))[1]
    return FOREVER if is_misfit(partial.floor) else end


@routine
def place_stops(shop: ShopArrays, partial: PartialSchedule, index: int, until: int) -> None:
    """Places a machine's maintenance up to that place in `shop.stops`."""
    machine = partial.machines[index]
    for stop in range(machine.next_stop, until):
        partial.ends[shop.stops[stop]] = machine.free = _stop_end(shop, stop, machine.free)
        machine.family, machine.next_stop = 0, stop + 1


@routine
def _stop_end(shop: ShopArrays, stop: int, free: int) -> int:
    node = shop.stops[stop]
    return end_after(shop.releases[node], free, shop.times[shop.first_option[node]])


@inline
def _ready(shop: ShopArrays, partial: PartialSchedule, floor: Floor | None, node: int, machine: int) -> int:
    if floor is not None and node < shop.operations:
        return ready_on_floor(shop, partial, node, machine)
    return ready_time(shop, partial.rules, node, machine, partial.ends, partial.placed_on)


@inline
def _join_load(floor: Floor | None, rules: Any, node: int, option: int, machine: int, ready: int) -> tuple[int, int]:
    if floor is None:
        return NONE, NONE
    floor.plan.joins = 0
    if floor.rules.stations[machine].oven == NONE:
        return NONE, NONE
    return join_load(floor, rules, node, option, machine, ready)


@inline
def _fit(
    shop: ShopArrays,
    partial: PartialSchedule,
    floor: Floor | None,
    node: int,
    option: int,
    ready: int,
    free: int,
    family: int,
    setup: int,
) -> tuple[int, int, int]:
    if floor is None:
        machine = shop.machines[option]
        return fit(
            partial.rules, node, machine, shop.times[option], ready, free, partial.machines[machine].open_until, setup
        )
    start, end = fit_floor(shop, partial, node, option, ready, free, family)
    return start, end, 0


@inline
def _settle(
    shop: ShopArrays,
    partial: PartialSchedule,
    floor: Floor | None,
    node: int,
    option: int,
    start: int,
    end: int,
    setup: int,
) -> bool:
    """Whether it has joined a load, which already has the machine and the resources."""
    if floor is None:
        return False
    settle(shop, partial, node, option, start, end, setup)
    return floor.plan.joins > 0


@inline
def _changes_over(rules: Rules | None) -> bool:
    if rules is None:
        return False
    return rules.changes_over


@inline
def _resources_ready(rules: Rules | None, lots: Array, node: int, option: int, time: int) -> int:
    """When the operation has its resources, and the data from work already begun. One of no length holds nothing."""
    if rules is None:
        return 0
    return max(rules.releases[option], units_free(rules.needs, lots, node) if time else 0)


@inline
def _hold_resources(rules: Rules | None, lots: Array, node: int, start: int, end: int) -> None:
    if rules is not None and end > start:
        hold(rules.needs, lots, node, start, end)
