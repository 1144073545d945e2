"""Why each node starts no sooner, and what that costs: the critical paths of all jobs at once, as one tree.

A node's flow is the sum of the slopes of the jobs whose critical path runs through it, and so the cost of a tick's
delay there. It tells the search where to move, and tells early that a move will not pay.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import fill, inline, routine, unsigned, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import Stakes, slope_of
from gsched.problems.shop.search.list_annealing.timed_list import Plan
from gsched.problems.shop.timing.partial_schedule import ready_on
from gsched.problems.shop.timing.rules import worked_by

JOB, MACHINE, POOL = range(3)
LOOK_BACK = 100  # places, for the operation that held a resource


@bundle
class Blame(NamedTuple):
    """Arrays by node have one more item, for "no node", which also stands for all outside the window."""

    previous: Array  # on the machine
    following: Array
    causes: Array  # the node that it waited for
    reasons: Array  # JOB, MACHINE or POOL
    slopes: Array  # of its own stake
    flows: Array
    pool_masks: Array  # a bit for each pool that it needs
    contested: Array  # the nodes with a flow that waited for a machine or a resource
    last_on: Array  # by machine
    state: Any


def new_blame(context: Context) -> Blame:
    nodes = len(context.arrays.releases) + 1
    masks = np.zeros(nodes, np.int64)
    if context.rules:
        needs = context.rules.needs
        owners = np.repeat(np.arange(nodes - 1), np.diff(needs.first))
        np.bitwise_or.at(masks, owners, 1 << needs.pools.astype(np.int64) % 63)
    return Blame(
        previous=np.zeros(nodes, np.uint32),
        following=np.zeros(nodes, np.uint32),
        causes=np.zeros(nodes, np.uint32),
        reasons=np.zeros(nodes, np.uint8),
        slopes=np.zeros(nodes),
        flows=np.zeros(nodes),
        pool_masks=masks,
        contested=np.zeros(nodes, np.uint32),
        last_on=np.zeros(machine_count(context.arrays), np.uint32),
        state=record(contested=0),
    )


@routine
def assign_blame(shop: ShopArrays, plan: Plan, stakes: Stakes, blame: Blame) -> None:
    none = unsigned32(len(plan.order))
    last = latest = none
    fill(blame.last_on, none)
    for node in plan.order[plan.state.first : plan.state.last]:
        machine = shop.machines[plan.options[node]]
        before = blame.previous[node] = blame.last_on[machine]
        blame.following[before], blame.following[node], blame.last_on[machine] = node, none, node
        _find_cause(shop, plan, blame, node, machine)
        blame.flows[node] = blame.slopes[node] = slope_of(stakes, node, plan.ends[node]) if stakes.pays[node] else 0.0
        if stakes.pays[node]:
            if plan.ends[node] > plan.ends[last]:
                last = node
            if plan.ends[node] - stakes.nodes[node].due > (
                0.0 if latest == none else plan.ends[latest] - stakes.nodes[latest].due
            ):
                latest = node
    blame.flows[last] += stakes.prices.makespan
    blame.flows[latest] += stakes.prices.max_tardiness
    for index in range(len(blame.last_on)):
        blame.flows[blame.last_on[index]] += stakes.machine_prices[index]
    count = 0
    for place in range(plan.state.last - 1, plan.state.first - 1, -1):
        node = blame.contested[count] = plan.order[unsigned(place)]
        blame.flows[blame.causes[node]] += blame.flows[node]
        count += (blame.flows[node] > 0) & (blame.reasons[node] != JOB)
    blame.state.contested = count


@inline
def _find_cause(shop: ShopArrays, plan: Plan, blame: Blame, node: int, machine: int) -> None:
    rules, none, before = plan.floor.rules, unsigned32(len(plan.order)), blame.previous[node]
    ready = ready_on(shop, plan.floor, node, machine)
    for_job, for_machine = worked_by(rules, machine, ready), worked_by(rules, machine, plan.ends[before])
    for_machine += plan.setups[node]
    cause, reason = before, MACHINE
    if before == none or for_job >= for_machine:
        cause, reason = none, JOB
        for other in shop.predecessors.nodes[shop.predecessors.first[node] : shop.predecessors.first[node + 1]]:
            if plan.ends[other] >= plan.ends[cause] and plan.places[other] >= plan.state.first:
                cause = other if ready > shop.releases[node] else none
    start = plan.starts[node]
    if blame.pool_masks[node] and worked_by(rules, machine, start) > max(for_job, for_machine):
        freed = max(ready, plan.ends[before])
        for place in range(plan.places[node] - 1, max(plan.state.first, plan.places[node] - LOOK_BACK) - 1, -1):
            other = plan.order[unsigned(place)]
            if freed < plan.ends[other] <= start and blame.pool_masks[other] & blame.pool_masks[node]:
                cause, reason, freed = other, POOL, plan.ends[other]
                if freed == start:
                    break
    blame.causes[node], blame.reasons[node] = cause, reason
