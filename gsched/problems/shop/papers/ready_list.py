"""What the constructions share: the list of operations that are ready, and the best schedule made from it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, inline, routine, signed, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.model.solution import OPTION, START, TURN
from gsched.problems.shop.timing.builder import objective
from gsched.problems.shop.timing.partial_schedule import (
    PartialSchedule,
    earliest,
    new_partial_schedule,
    place,
    place_stops,
    ready_on,
    turn_of,
)
from gsched.problems.shop.timing.rules import Rules

# Makes up to `quota` schedules, and returns how many, and the best of them.
Constructor = Callable[[int], tuple[int, Array]]


@bundle
class Dispatch(NamedTuple):
    partial: PartialSchedule
    solution: Array
    waiting_for: Array  # by node: predecessors not yet placed
    ready_times: Array  # by node: the start that its release and predecessors allow, where no arc has a delay
    delays: bool  # whether any arc has one
    ready: Array  # the operations that wait for nothing
    loads: Array
    best: Array  # of the solutions finished since `best_value` was last reset
    state: Any


def new_dispatch(shop: ShopArrays, rules: Rules | None) -> Dispatch:
    nodes = len(shop.releases)
    return Dispatch(
        partial=new_partial_schedule(shop, rules),
        solution=np.zeros((3, nodes), np.int64),
        waiting_for=np.zeros(nodes, np.int64),
        ready_times=np.zeros(nodes, np.int64),
        delays=bool(shop.predecessors.delays.any()),
        ready=np.zeros(nodes, np.uint32),
        loads=np.zeros(machine_count(shop), np.int64),
        best=np.zeros((3, nodes), np.int64),
        state=record(ready_count=0, placed=0, setups=0, best_value=0),
    )


def best_of(dispatch: Dispatch, repeat: Callable[[int], int]) -> Constructor:
    """Wraps a kernel that finishes up to a quota of schedules and returns how many."""

    def construct(quota: int) -> tuple[int, Array]:
        dispatch.state.best_value = 2**62
        return repeat(quota), dispatch.best

    return construct


@routine
def reset(shop: ShopArrays, dispatch: Dispatch) -> None:
    copy(dispatch.partial.empty, dispatch.partial.state)
    dispatch.state.ready_count = dispatch.state.placed = dispatch.state.setups = 0
    for node in range(shop.operations):
        dispatch.waiting_for[node] = shop.predecessors.first[node + 1] - shop.predecessors.first[node]
        if not dispatch.waiting_for[node]:
            _make_ready(shop, dispatch, unsigned32(node))


@routine
def _make_ready(shop: ShopArrays, dispatch: Dispatch, node: int) -> None:
    dispatch.ready_times[node] = ready_on(shop, dispatch.partial, node, unsigned32(0))
    dispatch.ready[dispatch.state.ready_count] = node
    dispatch.state.ready_count += 1


@inline
def _ready_for(shop: ShopArrays, dispatch: Dispatch, node: int, option: int) -> int:
    if dispatch.delays:
        return ready_on(shop, dispatch.partial, node, shop.machines[option])
    return dispatch.ready_times[node]


@inline
def earliest_end(shop: ShopArrays, dispatch: Dispatch, node: int, option: int) -> int:
    return earliest(shop, dispatch.partial, node, option, _ready_for(shop, dispatch, node, option))[1]


@routine
def take(shop: ShopArrays, dispatch: Dispatch, index: int, option: int) -> None:
    """Schedules the operation at `index` of the ready list. The last of the list takes its place; new ones follow."""
    node = dispatch.ready[index]
    start, _, setup = place(shop, dispatch.partial, node, option, _ready_for(shop, dispatch, node, option))
    dispatch.solution[OPTION, node], dispatch.solution[START, node] = option, start
    dispatch.solution[TURN, node] = turn_of(shop, dispatch.partial, node, option, dispatch.state.placed)
    dispatch.state.placed += 1
    dispatch.state.setups += setup
    dispatch.state.ready_count -= 1
    dispatch.ready[index] = dispatch.ready[dispatch.state.ready_count]
    for arc in range(shop.successors.first[node], shop.successors.first[node + 1]):
        successor = shop.successors.nodes[arc]
        dispatch.waiting_for[successor] -= 1
        if not dispatch.waiting_for[successor]:
            _make_ready(shop, dispatch, successor)


@routine
def finish(shop: ShopArrays, dispatch: Dispatch) -> int:
    """Places the remaining maintenance, keeps the solution if it is the best, and returns its objective."""
    partial, solution, loads = dispatch.partial, dispatch.solution, dispatch.loads
    for machine in range(len(loads)):
        place_stops(shop, partial, unsigned32(machine), signed(shop.first_stop[machine + 1]))
    for node in shop.stops:
        option = solution[OPTION, node] = shop.first_option[node]
        solution[START, node] = partial.ends[node] - shop.times[option]
        solution[TURN, node] = turn_of(shop, partial, node, option, 0)
    value = objective(shop, solution[OPTION], partial.ends, dispatch.state.setups, loads)
    if value < dispatch.state.best_value:
        dispatch.state.best_value = value
        for row in range(3):
            copy(solution[row], dispatch.best[row])
    return value
