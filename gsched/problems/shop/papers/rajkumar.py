"""The construction of Rajkumar, Asokan and Vamsikrishna (2010), as Boucetta, Tran and Wartelle (2019) state it.

Routing gives every operation a machine; sequencing then orders them. Both draw from a candidate list by rank.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.candidates import ALPHA_DRAWN, Bias, bias_table, count_up_to, draw_rank, pick_by_rank
from gsched.kernels.jit import halted, inline, routine, unsigned
from gsched.kernels.random import shuffle, uniform
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.papers.ready_list import Constructor, ReadyList, constructor_of
from gsched.problems.shop.search.context import Context


@bundle
class RajkumarConstruction(NamedTuple):
    alpha: float
    unit: int  # the "1" in the width of sequencing, in ticks
    stream: Array
    bias: Array
    by_time: Array  # all options of operations, quickest first
    sorted_times: Array
    positions: Array  # by option: its place in `by_time`
    owners: Array  # by option: its operation
    open_counts: Array  # a Fenwick tree over `by_time` of the options whose operation has no machine yet
    routes: Array  # by operation: its option
    costs: Array
    scratch: Array

    @routine
    def construct(self, ready: ReadyList, halt: Array) -> None:
        """Routes, then draws ready operations by the makespan that placing them gives. After `halt` any will do."""
        _route(ready.shop, self, self.draw_alpha())
        alpha, makespan = self.draw_alpha(), 0
        for _ in range(ready.shop.operations):
            count = ready.state.size
            chosen = count - 1
            if not halted(halt):
                for index in range(count):
                    node = ready.nodes[index]
                    self.costs[index] = max(makespan, ready.earliest_end(node, self.routes[node]))
                chosen = pick_by_rank(self.stream, self.costs[:count], alpha, self.unit, self.bias, self.scratch)
                makespan = self.costs[chosen]
            ready.take(chosen, self.routes[ready.nodes[chosen]])

    @inline
    def draw_alpha(self) -> float:
        return uniform(self.stream) if self.alpha == ALPHA_DRAWN else self.alpha


def constructor(context: Context, alpha: float | None, bias: Bias, stream: Array) -> Constructor:
    instance, shop, options = context.instance, context.arrays, len(context.instance.option_times)
    by_time = np.argsort(instance.option_times, kind="stable")
    method = RajkumarConstruction(
        alpha=ALPHA_DRAWN if alpha is None else float(alpha),
        unit=instance.scale.ticks_per_unit,
        stream=stream,
        bias=bias_table(bias, options),
        by_time=by_time.astype(np.uint32),
        sorted_times=instance.option_times[by_time],
        positions=np.zeros(options, np.int64),
        owners=instance.option_operations.astype(np.uint32),
        open_counts=np.zeros(2 ** options.bit_length(), np.int64),
        routes=np.zeros(shop.operations, np.uint32),
        costs=np.zeros(shop.operations, np.int64),
        scratch=np.zeros(shop.operations, np.int64),
    )
    return constructor_of(context, method)


@inline
def _open_before(tree: Array, position: int) -> int:
    count = 0
    while position:
        count += tree[unsigned(position)]
        position &= position - 1
    return count


@inline
def _open_position(tree: Array, rank: int) -> int:
    position, step = 0, len(tree) >> 1
    while step:
        if tree[position + step] <= rank:
            position += step
            rank -= tree[position]
        step >>= 1
    return position


@routine
def _route(shop: ShopArrays, state: RajkumarConstruction, alpha: float) -> None:
    """Draws (operation, machine) pairs by their time until each operation has one: O(options x log options)."""
    tree, times, left = state.open_counts, state.sorted_times, len(state.by_time)
    first = 0
    while first < left:  # equal times rank at random
        end = count_up_to(times, times[first])
        shuffle(state.stream, state.by_time[first:end])
        first = end
    for position in range(left):
        state.positions[state.by_time[position]] = position
    for index in range(1, len(tree)):
        tree[index] = min(index, left) - min(index & (index - 1), left)
    while left:
        least, most = times[_open_position(tree, 0)], times[_open_position(tree, left - 1)]
        listed = _open_before(tree, count_up_to(times, least + int(alpha * (most - least) + 1e-9)))
        chosen = state.by_time[_open_position(tree, draw_rank(state.stream, state.bias, listed))]
        node = state.owners[chosen]
        state.routes[node] = chosen
        for option in range(shop.first_option[node], shop.first_option[node + 1]):
            index, left = state.positions[option] + 1, left - 1
            while index < len(tree):
                tree[unsigned(index)] -= 1
                index += index & -index
