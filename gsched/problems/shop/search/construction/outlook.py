"""Works the jobs' deadlines and weights back along the precedence arcs and through the calendars."""

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.jit import scalar_kernel
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.instance import NO_DUE
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import CostFunction, urgencies
from gsched.problems.shop.timing.rules import Rules, latest_start, wait_after


class Outlook:
    """What each operation owes to the jobs that depend on it."""

    def __init__(self, context: Context) -> None:
        instance = context.instance
        self.context, self.backward = context, instance.order[::-1].astype(np.uint32)
        by_time = np.lexsort((instance.option_times, instance.option_operations))
        self.quickest = by_time[instance.first_option[:-1]].astype(np.uint32)

    def under(self, costs: CostFunction, lead: float) -> tuple[Array, Array, Array, Array]:
        """By operation: its latest start and end if all work takes `lead` times as long, weight, and remaining work."""
        context, (deadlines, weights) = self.context, urgencies(costs)
        ends = np.minimum(deadlines, min(context.instance.horizon, NO_DUE)).astype(np.int64)
        starts, work = np.zeros_like(ends), np.zeros(len(ends))
        _look_back(context.arrays, context.rules, self.backward, self.quickest, lead, starts, ends, weights, work)
        count = context.arrays.operations
        return starts[:count], ends[:count], weights[:count], work[:count]


@scalar_kernel
def _look_back(
    shop: ShopArrays,
    rules: Rules | None,
    backward: Array,
    quickest: Array,
    lead: float,
    starts: Array,
    ends: Array,
    weights: Array,
    work: Array,
) -> None:
    for node in backward:
        for other in shop.successors.nodes[shop.successors.first[node] : shop.successors.first[node + 1]]:
            ends[node] = min(ends[node], starts[other] - wait_after(rules, node))
            weights[node], work[node] = max(weights[node], weights[other]), max(work[node], work[other])
        time = shop.times[quickest[node]]
        work[node] += time + wait_after(rules, node)
        starts[node] = latest_start(rules, shop.machines[quickest[node]], int(lead * time), ends[node])
