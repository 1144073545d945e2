"""Right-shift rescheduling: the old plan, pushed later just enough to be valid, with new work at the end.

This is the yardstick that planning again must never fall behind, so it is exact where a search's timing may cut
corners: an operation keeps its machine, its turn and its start unless a rule forbids that. On a floor it
follows the searches' timing rule, with the old starts as holds and the old workers as wishes.
"""

import heapq
from collections.abc import Container, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, routine, scalar_kernel, signed
from gsched.problems.shop.model.arrays import ShopArrays, latest_starts_of, prepare
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.instance import Shop, Visit
from gsched.problems.shop.model.maintenance import maintenance_order
from gsched.problems.shop.model.solution import in_running_order
from gsched.problems.shop.timing.builder import ScheduleBuilder, new_builder
from gsched.problems.shop.timing.floor import Floor
from gsched.problems.shop.timing.partial_schedule import earliest, place_stops, ready_on, set_choices
from gsched.problems.shop.timing.profiles import Profiles, new_profiles, shortage_ends, take_units
from gsched.problems.shop.timing.rules import family_of, fit, rules_of, setup_time

UNKNOWN = -1


@bundle
class RightShift(NamedTuple):
    builder: ScheduleBuilder
    profiles: Profiles
    needs: Array  # [operation, resource]
    old_starts: Array  # by node, as is the next; 0 for one that is new
    old_machines: Array


def pushed_later(
    shop: Shop, old: Mapping[int, Visit], run: Run, choices: Array | None = None, first: Container[int] = ()
) -> Array:
    """`old` has the visit of each node that was planned, in running order; a machine that is gone is UNKNOWN.

    The nodes in `first`, which have all their predecessors among them, go ahead of the others.
    """
    assert shop.past
    turns, count, tasks = list(_turns(shop, old)), len(shop.operations), shop.maintenance
    order = sorted((node - count for node in turns if node >= count), key=lambda index: tasks[index].machine)
    if (latest_starts_of(tasks, order, FOREVER) < [tasks[index].earliest_start for index in order]).any():
        order = maintenance_order(shop, run)
    arrays = prepare(shop, run, order)._replace(latest_starts=latest_starts_of(tasks, order, FOREVER))
    starts, machines = np.zeros(len(turns), np.int64), np.full(len(turns), UNKNOWN)
    for node, visit in old.items():
        starts[node], machines[node] = visit.start, visit.machine
    shift = RightShift(new_builder(arrays, rules_of(shop)), new_profiles(shop), shop.needs.copy(), starts, machines)
    if choices is not None:
        choices["hold"][:-1] = starts
        set_choices(shift.builder.partial, choices)
    _place_all(arrays, shift, np.array(sorted(turns, key=lambda node: node not in first)), shop.past.held.copy())
    return shift.builder.result()


def _turns(shop: Shop, old: Mapping[int, Visit]) -> Iterator[int]:
    """The old order as far as the precedences allow. A new operation comes last, or just before an old successor."""
    count, known = len(shop.operations), [visit for visit in old.values() if visit.machine != UNKNOWN]
    in_ovens = [visit for visit in known if visit.machine in shop.batches]
    in_ovens.sort(key=lambda visit: _claim_to_lead(shop, visit))
    loads = {visit[:2] + visit[3:]: visit.node for visit in in_ovens}
    followers = {visit.node for visit in in_ovens} - set(loads.values())
    ranks = {node: rank for rank, node in enumerate(in_running_order(shop, known, followers))}
    keys = [(np.inf, np.inf, node) for node in range(count)]
    keys += [(task.latest_start, task.latest_end, 0) for task in shop.maintenance]
    for node, visit in old.items():
        keys[node] = int(visit.start), int(visit.end), ranks.get(node, 0)
    successors, waiting = [list[int]() for _ in keys], [0] * len(keys)
    for before, after, _ in shop.arcs.tolist():
        successors[before].append(after)
        waiting[after] += 1
    for node in shop.order[::-1].tolist():
        if node not in old:
            keys[node] = min([keys[node], *(keys[after] for after in successors[node])])
    ready = sorted((key, node) for node, key in enumerate(keys) if not waiting[node])
    while ready:
        yield (node := heapq.heappop(ready)[1])
        for after in successors[node]:
            waiting[after] -= 1
            if not waiting[after]:
                heapq.heappush(ready, (keys[after], after))


def _claim_to_lead(shop: Shop, visit: Visit) -> tuple[int, ...]:
    """The others can join a load only if its first member is the longest, and has all that they need."""
    if (node := visit.node) >= len(shop.operations):
        return ()
    return shop.time_on(node, visit.machine) or 0, shop.staff[node], shop.needs[node].sum(), shop.own_setups[node]


@scalar_kernel
def _place_all(shop: ShopArrays, shift: RightShift, turns: Array, held: Array) -> None:
    partial = shift.builder.partial
    for row in held:
        take_units(shift.profiles, row[0], row[1], 0, row[2])
    for node in turns:
        if node < shop.operations:
            _place(shop, shift, node)
            continue
        machine = shop.machines[shop.first_option[node]]
        while partial.machines[machine].next_stop <= partial.stop_places[node - shop.operations]:
            _maintain(shop, shift, machine, True)
    shift.builder.finish()


@routine
def _place(shop: ShopArrays, shift: RightShift, node: int) -> None:
    """Places the operation on its old machine if that can still run it, or else where it ends first."""
    partial, option, soonest = shift.builder.partial, 0, FOREVER
    for other in range(signed(shop.first_option[node]), signed(shop.first_option[node + 1])):
        is_old = shop.machines[other] == shift.old_machines[node]
        end = -1 if is_old else _times(shop, shift, partial.floor, node, other)[1]
        if end < soonest:
            option, soonest = other, end
    machine = shop.machines[option]
    state = partial.machines[machine]
    if _append_on_floor(shift.builder, partial.floor, node, option):
        return
    start, end = _earliest_times(shop, shift, node, option)
    while state.next_stop < shop.first_stop[machine + 1] and end > shop.latest_starts[state.next_stop]:
        _maintain(shop, shift, machine, False)
        start, end = _earliest_times(shop, shift, node, option)
    for resource, units in enumerate(shift.needs[node]):
        if units:
            take_units(shift.profiles, resource, units, start, end)
    state.free, state.family = end, family_of(partial.rules, node)
    partial.ends[node], partial.placed_on[node] = end, machine
    shift.builder.note(node, option, start, 0)


@inline
def _append_on_floor(builder: ScheduleBuilder, floor: Floor | None, node: int, option: int) -> bool:
    if floor is None:
        return False
    builder.append(node, option)
    return True


@inline
def _times(shop: ShopArrays, shift: RightShift, floor: Floor | None, node: int, option: int) -> tuple[int, int]:
    partial = shift.builder.partial
    if floor is None:
        return _earliest_times(shop, shift, node, option)
    start, end, _, _, _ = earliest(shop, partial, node, option, ready_on(shop, partial, node, shop.machines[option]))
    return start, end


@routine
def _maintain(shop: ShopArrays, shift: RightShift, machine: int, on_time: bool) -> None:
    """Places the machine's next task. One that must give up its turn goes as early as it can."""
    partial, state = shift.builder.partial, shift.builder.partial.machines[machine]
    if on_time:
        node = shop.stops[state.next_stop]
        state.free = max(state.free, min(shift.old_starts[node], shop.latest_starts[state.next_stop]))
    place_stops(shop, partial, machine, state.next_stop + 1)


@routine
def _earliest_times(shop: ShopArrays, shift: RightShift, node: int, option: int) -> tuple[int, int]:
    """The first start, from its old one on, that the timing rule and the resources allow; and its end."""
    partial = shift.builder.partial
    rules: Any = partial.rules  # what is left to plan always has some
    machine = shop.machines[option]
    state = partial.machines[machine]
    setup = setup_time(rules, machine, state.family, node)
    ready = max(ready_on(shop, partial, node, machine), rules.releases[option], shift.old_starts[node])
    while True:
        start, end, _ = fit(rules, node, machine, shop.times[option], ready, state.free, 0, setup)
        ready = 0
        for resource, units in enumerate(shift.needs[node]):
            if units:
                ready = max(ready, shortage_ends(shift.profiles, resource, units, start, end))
        if not ready:
            return start, end
