"""Tupia's construction: draw a task among those that can end soonest, then a machine among its quickest."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.candidates import pick_uniformly
from gsched.kernels.jit import halted, inline, kernel, routine, signed, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.measures import RESOURCES, SETUPS
from gsched.problems.shop.papers.ready_list import (
    Constructor,
    Dispatch,
    best_of,
    earliest_end,
    finish,
    new_dispatch,
    reset,
    take,
)
from gsched.problems.shop.search.context import Context


@bundle
class TupiaConstruction(NamedTuple):
    alpha: float
    theta: float
    greedy: bool  # break ties by the lowest index, not at random
    interacting: bool  # set-ups or resources: any placement may change any earliest end
    stream: Array
    soonest: Array  # by place in the ready list: the operation's earliest end
    soonest_machine: Array
    option_ends: Array
    scratch: Array


def constructor(context: Context, alpha: float, theta: float, stream: Array | None) -> Constructor:
    """Without a random stream this is the paper's greedy algorithm."""
    shop, run, dispatch = context.arrays, context.run, new_dispatch(context.arrays, context.rules)
    room = max(shop.operations, len(context.instance.machines))
    state = TupiaConstruction(
        alpha=float(alpha),
        theta=float(theta),
        greedy=stream is None,
        interacting=bool({SETUPS, RESOURCES} & {*context.instance.rules}),
        stream=np.zeros(1, np.uint64) if stream is None else stream,
        soonest=np.zeros(room, np.int64),
        soonest_machine=np.zeros(room, np.uint32),
        option_ends=np.zeros(room, np.int64),
        scratch=np.zeros(room, np.int64),
    )
    return best_of(dispatch, lambda quota: _repeat(shop, dispatch, state, quota, run.bound, run.halt))


@kernel
def _repeat(shop: ShopArrays, dispatch: Dispatch, state: TupiaConstruction, quota: int, bound: int, halt: Array) -> int:
    for done in range(1, quota + 1):
        if _construct(shop, dispatch, state, halt) <= bound or halted(halt):
            return done
    return quota


@inline
def _price_options(shop: ShopArrays, dispatch: Dispatch, state: TupiaConstruction, index: int) -> int:
    """Notes the operation's end on each of its machines, and the soonest. Returns the number of machines."""
    node = dispatch.ready[index]
    first = signed(shop.first_option[node])
    ends = state.option_ends[: shop.first_option[node + 1] - first]
    soonest, quickest = 1 << 62, 0
    for offset in range(len(ends)):
        option = unsigned32(first + offset)
        ends[offset] = earliest_end(shop, dispatch, node, option)
        if ends[offset] < soonest:
            soonest, quickest = ends[offset], offset
    state.soonest[index], state.soonest_machine[index] = soonest, shop.machines[first + quickest]
    return len(ends)


@inline
def _first_least(costs: Array, ids: Array) -> int:
    chosen = 0
    for index in range(len(costs)):
        if costs[index] < costs[chosen] or (costs[index] == costs[chosen] and ids[index] < ids[chosen]):
            chosen = index
    return chosen


@routine
def _construct(shop: ShopArrays, dispatch: Dispatch, state: TupiaConstruction, halt: Array) -> int:
    """An earliest end is worked out again only when its machine got more work. Once time is up, any task will do."""
    reset(shop, dispatch)
    priced, busier = 0, -1
    for _ in range(shop.operations):
        count = dispatch.state.ready_count
        chosen = count - 1
        if not halted(halt):
            for index in range(count):
                if index >= priced or state.soonest_machine[index] == busier or state.interacting:
                    _price_options(shop, dispatch, state, index)
            if state.greedy:
                chosen = _first_least(state.soonest[:count], dispatch.ready)
            else:
                chosen = pick_uniformly(state.stream, state.soonest[:count], state.alpha, state.scratch)
        ends = state.option_ends[: _price_options(shop, dispatch, state, chosen)]
        first = shop.first_option[dispatch.ready[chosen]]
        if state.greedy:
            option = first + _first_least(ends, shop.machines[first:])
        else:
            option = first + pick_uniformly(state.stream, ends, state.theta, state.scratch)
        take(shop, dispatch, chosen, option)
        priced, busier = count - 1, signed(shop.machines[option])
        state.soonest[chosen], state.soonest_machine[chosen] = state.soonest[priced], state.soonest_machine[priced]
    return finish(shop, dispatch)
