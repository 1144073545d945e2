"""A schedule that grows at the end of each machine, with maintenance placed when an operation would block it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import copy, fill, inline, routine, signed
from gsched.problems.shop.model.arrays import ShopArrays, machine_count, reach, weigh
from gsched.problems.shop.model.solution import OPTION, START

# Makes up to `quota` schedules, and returns how many, and the best of them.
Constructor = Callable[[int], tuple[int, Array]]


@bundle
class Dispatch(NamedTuple):
    solution: Array
    ends: Array  # by node
    machines: Array
    waiting_for: Array  # by node: predecessors not yet placed
    earliest: Array  # by node: the start that its release and predecessors allow, delays aside
    ready: Array  # the operations that wait for nothing
    ready_count: Array
    free: Array  # by machine: the end of its last node
    loads: Array
    next_stop: Array
    best: Array  # of the solutions finished since `best_value` was last reset
    best_value: Array


def new_dispatch(shop: ShopArrays) -> Dispatch:
    nodes, machines = len(shop.releases), machine_count(shop)
    return Dispatch(
        solution=np.zeros((2, nodes), np.int64),
        ends=np.zeros(nodes, np.int64),
        machines=np.zeros(nodes, np.uint32),
        waiting_for=np.zeros(nodes, np.int64),
        earliest=np.zeros(nodes, np.int64),
        ready=np.zeros(nodes, np.uint32),
        ready_count=np.zeros(1, np.int64),
        free=np.zeros(machines, np.int64),
        loads=np.zeros(machines, np.int64),
        next_stop=np.zeros(machines, np.int64),
        best=np.zeros((2, nodes), np.int64),
        best_value=np.zeros(1, np.int64),
    )


def best_of(state: Dispatch, repeat: Callable[[int], int]) -> Constructor:
    """Wraps a kernel that finishes up to a quota of schedules and returns how many."""

    def construct(quota: int) -> tuple[int, Array]:
        state.best_value[0] = 2**62
        return repeat(quota), state.best

    return construct


@routine
def reset(shop: ShopArrays, state: Dispatch) -> None:
    fill(state.free, 0)
    fill(state.loads, 0)
    for machine in range(len(state.free)):
        state.next_stop[machine] = shop.first_stop[machine]
    state.ready_count[0] = 0
    for node in range(shop.operations):
        state.earliest[node] = shop.releases[node]
        state.waiting_for[node] = shop.predecessors.first[node + 1] - shop.predecessors.first[node]
        if not state.waiting_for[node]:
            _make_ready(state, node)


@inline
def _make_ready(state: Dispatch, node: int) -> None:
    state.ready[state.ready_count[0]] = node
    state.ready_count[0] += 1


@inline
def _stop_time(shop: ShopArrays, stop: int) -> int:
    return shop.times[shop.first_option[shop.stops[stop]]]


@inline
def earliest_start(shop: ShopArrays, state: Dispatch, node: int, option: int, delays: bool) -> tuple[int, int]:
    """When the operation could start, and the first maintenance stop of the machine that would still follow it.

    A stop goes first if the operation would make it late, or if it fits into the wait.
    """
    machine, ready = shop.machines[option], state.earliest[node]
    if delays:
        ready = max(ready, reach(shop.predecessors, node, machine, state.ends, state.machines))
    free, stop = state.free[machine], state.next_stop[machine]
    while stop < shop.first_stop[machine + 1]:
        stop_end = max(free, shop.releases[shop.stops[stop]]) + _stop_time(shop, stop)
        if stop_end > ready and max(free, ready) + shop.times[option] <= shop.latest_starts[stop]:
            break
        free, stop = stop_end, stop + 1
    return max(free, ready), stop


@inline
def _record(shop: ShopArrays, state: Dispatch, node: int, option: int, start: int) -> None:
    machine = shop.machines[option]
    state.solution[OPTION, node], state.solution[START, node] = option, start
    state.ends[node] = state.free[machine] = start + shop.times[option]
    state.machines[node] = machine
    state.loads[machine] += shop.times[option]


@routine
def _place_stops(shop: ShopArrays, state: Dispatch, machine: int, until: int) -> None:
    for stop in range(state.next_stop[machine], until):
        node = shop.stops[stop]
        _record(shop, state, node, shop.first_option[node], max(state.free[machine], shop.releases[node]))
    state.next_stop[machine] = until


@routine
def place(shop: ShopArrays, state: Dispatch, index: int, option: int) -> None:
    """Schedules the operation at `index` of the ready list. The last of the list takes its place; new ones follow."""
    node, machine = state.ready[index], shop.machines[option]
    start, stop = earliest_start(shop, state, node, option, True)
    if stop > state.next_stop[machine]:
        _place_stops(shop, state, machine, stop)
    _record(shop, state, node, option, start)
    state.ready_count[0] -= 1
    state.ready[index] = state.ready[state.ready_count[0]]
    for arc in range(shop.successors.first[node], shop.successors.first[node + 1]):
        successor = shop.successors.nodes[arc]
        state.earliest[successor] = max(state.earliest[successor], state.ends[node])
        state.waiting_for[successor] -= 1
        if not state.waiting_for[successor]:
            _make_ready(state, successor)


@routine
def finish(shop: ShopArrays, state: Dispatch) -> int:
    """Places the remaining maintenance, keeps the solution if it is the best, and returns its objective."""
    total = most = makespan = 0
    for machine in range(len(state.free)):
        _place_stops(shop, state, machine, signed(shop.first_stop[machine + 1]))
        total, most = total + state.loads[machine], max(most, state.loads[machine])
    for node in range(shop.operations):
        makespan = max(makespan, state.ends[node])
    value = weigh(shop.weights, total, most, makespan)
    if value < state.best_value[0]:
        state.best_value[0] = value
        for row in range(2):
            copy(state.solution[row], state.best[row])
    return value
