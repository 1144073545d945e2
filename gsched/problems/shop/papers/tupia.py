"""Tupia's construction: draw a task among those that can end soonest, then a machine among its quickest."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.candidates import pick_uniformly
from gsched.kernels.jit import halted, inline, routine, signed, unsigned32
from gsched.problems.shop.model.measures import RESOURCES, SETUPS
from gsched.problems.shop.papers.ready_list import Constructor, ReadyList, constructor_of
from gsched.problems.shop.search.context import Context


@bundle
class TupiaConstruction(NamedTuple):
    alpha: float
    theta: float
    greedy: bool  # break ties by the lowest index, not at random
    interacting: bool  # set-ups, resources or a floor: any placement may change any earliest end
    stream: Array
    soonest: Array  # by place in the ready list: the operation's earliest end
    soonest_machine: Array
    option_ends: Array
    scratch: Array

    @routine
    def construct(self, ready: ReadyList, halt: Array) -> None:
        """An earliest end is worked out again only when its machine got more work. After `halt` any task will do."""
        shop, priced, busier = ready.shop, 0, -1
        for _ in range(shop.operations):
            count = ready.state.size
            chosen = count - 1
            if not halted(halt):
                for index in range(count):
                    if index >= priced or self.soonest_machine[index] == busier or self.interacting:
                        self.price_options(ready, index)
                if self.greedy:
                    chosen = _first_least(self.soonest[:count], ready.nodes)
                else:
                    chosen = pick_uniformly(self.stream, self.soonest[:count], self.alpha, self.scratch)
            ends = self.option_ends[: self.price_options(ready, chosen)]
            first = shop.first_option[ready.nodes[chosen]]
            if self.greedy:
                option = first + _first_least(ends, shop.machines[first:])
            else:
                option = first + pick_uniformly(self.stream, ends, self.theta, self.scratch)
            ready.take(chosen, option)
            priced, busier = count - 1, signed(shop.machines[option])
            self.soonest[chosen], self.soonest_machine[chosen] = self.soonest[priced], self.soonest_machine[priced]

    @inline
    def price_options(self, ready: ReadyList, index: int) -> int:
        """Notes the operation's end on each of its machines, and the soonest. Returns the number of machines."""
        shop, node = ready.shop, ready.nodes[index]
        first = signed(shop.first_option[node])
        ends = self.option_ends[: shop.first_option[node + 1] - first]
        soonest, quickest = 1 << 62, 0
        for offset in range(len(ends)):
            ends[offset] = ready.earliest_end(node, unsigned32(first + offset))
            if ends[offset] < soonest:
                soonest, quickest = ends[offset], offset
        self.soonest[index], self.soonest_machine[index] = soonest, shop.machines[first + quickest]
        return len(ends)


def constructor(context: Context, alpha: float, theta: float, stream: Array | None) -> Constructor:
    """Without a random stream this is the paper's greedy algorithm."""
    room = max(context.arrays.operations, len(context.instance.machines))
    method = TupiaConstruction(
        alpha=float(alpha),
        theta=float(theta),
        greedy=stream is None,
        interacting=bool({SETUPS, RESOURCES} & {*context.instance.rules}) or context.instance.has_floor,
        stream=np.zeros(1, np.uint64) if stream is None else stream,
        soonest=np.zeros(room, np.int64),
        soonest_machine=np.zeros(room, np.uint32),
        option_ends=np.zeros(room, np.int64),
        scratch=np.zeros(room, np.int64),
    )
    return constructor_of(context, method)


@inline
def _first_least(costs: Array, ids: Array) -> int:
    chosen = 0
    for index in range(len(costs)):
        if costs[index] < costs[chosen] or (costs[index] == costs[chosen] and ids[index] < ids[chosen]):
            chosen = index
    return chosen
