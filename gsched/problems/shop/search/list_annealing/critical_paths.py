"""The critical paths of all jobs at once: a tree in which each node points to the node that it waited for.

Summing the jobs' slopes back along these paths gives what a tick's delay of each node costs. That tells the search
where to move, and tells early that a move will not pay.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import fill, inline, routine, unsigned, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import CostFunction, slope_of
from gsched.problems.shop.search.list_annealing import tuned
from gsched.problems.shop.search.list_annealing.timed_list import MISFIT_COST, TimedList
from gsched.problems.shop.timing.partial_schedule import ready_on
from gsched.problems.shop.timing.rules import Rules, worked_by

JOB, MACHINE, POOL = range(3)


@bundle
class CriticalPaths(NamedTuple):
    """Arrays by node have one more item, for "no node", which also stands for all outside the window."""

    previous: Array  # the node before it on its machine
    following: Array
    causes: Array  # the node that it waited for
    reasons: Array  # what it shares with that node: JOB, MACHINE or POOL
    slopes: Array  # what a tick's delay adds to its own cost
    delay_costs: Array  # and to the cost of all the nodes whose critical path runs through it
    pool_masks: Array  # a bit for each pool that it needs
    waiting: Array  # the nodes with a delay cost that waited for a machine or a resource; `state.waiting` counts them
    last_on: Array  # by machine
    state: Any


def new_critical_paths(context: Context) -> CriticalPaths:
    nodes = len(context.arrays.releases) + 1
    masks = np.zeros(nodes, np.int64)
    if context.rules:
        needs = context.rules.needs
        owners = np.repeat(np.arange(nodes - 1), np.diff(needs.first))
        np.bitwise_or.at(masks, owners, 1 << needs.pools.astype(np.int64) % 63)
    return CriticalPaths(
        previous=np.zeros(nodes, np.uint32),
        following=np.zeros(nodes, np.uint32),
        causes=np.zeros(nodes, np.uint32),
        reasons=np.zeros(nodes, np.uint8),
        slopes=np.zeros(nodes),
        delay_costs=np.zeros(nodes),
        pool_masks=masks,
        waiting=np.zeros(nodes, np.uint32),
        last_on=np.zeros(machine_count(context.arrays), np.uint32),
        state=record(waiting=0),
    )


@routine
def find_critical_paths(shop: ShopArrays, timed: TimedList, costs: CostFunction, paths: CriticalPaths) -> None:
    """Finds each node's cause going forward through the window, and sums the delay costs going backward."""
    none = unsigned32(len(timed.order))
    last, tardiest, max_tardiness = none, none, 0.0
    fill(paths.last_on, none)
    for node in timed.order[timed.state.begin : timed.state.end]:
        machine = shop.machines[timed.options[node]]
        before = paths.previous[node] = paths.last_on[machine]
        paths.following[before], paths.following[node], paths.last_on[machine] = node, none, node
        _find_cause(shop, timed, paths, node, machine)
        end, slope = timed.ends[node], 0.0
        if costs.has_cost[node]:
            slope, tardiness = slope_of(costs, node, end), end - costs.nodes[node].due
            if end > timed.ends[last]:
                last = node
            if tardiness > max_tardiness:
                tardiest, max_tardiness = node, tardiness
        if timed.prices[node]:
            slope += _pull_home(timed.partial.rules, node, machine, timed.starts[node], costs.prices.fade)
        paths.delay_costs[node] = paths.slopes[node] = slope
    paths.delay_costs[last] += costs.prices.makespan
    paths.delay_costs[tardiest] += costs.prices.max_tardiness
    for index in range(len(paths.last_on)):
        paths.delay_costs[paths.last_on[index]] += costs.machine_prices[index]
    count = 0
    for place in range(timed.state.end - 1, timed.state.begin - 1, -1):
        node = paths.waiting[count] = timed.order[unsigned(place)]
        paths.delay_costs[paths.causes[node]] += paths.delay_costs[node]
        count += (paths.delay_costs[node] > 0) & (paths.reasons[node] != JOB)
    paths.state.waiting = count


@inline
def _find_cause(shop: ShopArrays, timed: TimedList, paths: CriticalPaths, node: int, machine: int) -> None:
    """Compares, in working time, when its job and its machine were ready. Else it waited for a resource or staff."""
    rules, none, before = timed.partial.rules, unsigned32(len(timed.order)), paths.previous[node]
    ready = ready_on(shop, timed.partial, node, machine)
    for_job, for_machine = worked_by(rules, machine, ready), worked_by(rules, machine, timed.ends[before])
    for_machine += timed.setups[node]
    cause, reason = before, MACHINE
    if before == none or for_job >= for_machine:
        cause, reason = none, JOB
        for other in shop.predecessors.nodes[shop.predecessors.first[node] : shop.predecessors.first[node + 1]]:
            if timed.ends[other] >= timed.ends[cause] and timed.places[other] >= timed.state.begin:
                cause = other if ready > shop.releases[node] else none
    start = timed.starts[node]
    marks = _marks(timed.floor_nodes, node)
    if (paths.pool_masks[node] or marks) and worked_by(rules, machine, start) > max(for_job, for_machine):
        freed = max(ready, timed.ends[before])
        for place in range(
            timed.places[node] - 1, max(timed.state.begin, timed.places[node] - tuned.LOOK_BACK) - 1, -1
        ):
            other = timed.order[unsigned(place)]
            shares = paths.pool_masks[other] & paths.pool_masks[node] or _marks(timed.floor_nodes, other) & marks
            if freed < timed.ends[other] <= start and shares:
                cause, reason, freed = other, POOL, timed.ends[other]
                if freed == start:
                    break
    paths.causes[node], paths.reasons[node] = cause, reason


@inline
def _pull_home(rules: Rules | None, node: int, machine: int, start: int, fade: float) -> float:
    """For a node that has been pushed off its day: its price, spread over the way back."""
    if rules is None:
        return 0.0
    home = rules.homes[node]
    if machine != home.machine or start <= home.last:
        return 0.0
    return min(home.price, MISFIT_COST) / (start - home.start + fade)


@inline
def _marks(floor_nodes: Array | None, node: int) -> int:
    if floor_nodes is None:
        return 0
    return floor_nodes[node].marks
