"""What the papers' constructions share: the list of operations that are ready, and the best schedule made from it."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, halted, inline, kernel, routine, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.timing.builder import ScheduleBuilder, new_builder
from gsched.problems.shop.timing.partial_schedule import earliest, ready_on

# Makes up to `quota` schedules, and returns how many, and the best of them.
Constructor = Callable[[int], tuple[int, Array]]


@bundle
class ReadyList(NamedTuple):
    shop: ShopArrays
    builder: ScheduleBuilder
    nodes: Array  # the first `state.size` are the operations whose predecessors are all placed
    waiting_for: Array  # by node: the number of predecessors not yet placed
    ready_times: Array  # by node: the start that its release and predecessors allow, where no arc has a delay
    delays: bool  # whether any arc has one, or may overlap
    state: Any

    @routine
    def reset(self) -> None:
        self.builder.reset()
        self.state.size, first = 0, self.shop.predecessors.first
        for node in range(self.shop.operations):
            self.waiting_for[node] = first[node + 1] - first[node]
            if not self.waiting_for[node]:
                self.add(unsigned32(node))

    @routine
    def add(self, node: int) -> None:
        self.ready_times[node] = ready_on(self.shop, self.builder.partial, node, unsigned32(0))
        self.nodes[self.state.size] = node
        self.state.size += 1

    @inline
    def earliest_end(self, node: int, option: int) -> int:
        shop, partial = self.shop, self.builder.partial
        ready = ready_on(shop, partial, node, shop.machines[option]) if self.delays else self.ready_times[node]
        return earliest(shop, partial, node, option, ready)[1]

    @routine
    def take(self, index: int, option: int) -> None:
        """Schedules the operation at that index. The last of the list takes its place, and new ones follow."""
        node, arcs = self.nodes[index], self.shop.successors
        self.builder.append(node, option)
        self.state.size -= 1
        self.nodes[index] = self.nodes[self.state.size]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            successor = arcs.nodes[arc]
            self.waiting_for[successor] -= 1
            if not self.waiting_for[successor]:
                self.add(successor)


def constructor_of(context: Context, method: Any) -> Constructor:
    """`method` is a bundle whose routine `construct(ready, halt)` takes every operation off the ready list."""
    shop, run, nodes = context.arrays, context.run, len(context.arrays.releases)
    by_node = np.zeros(nodes, np.uint32), np.zeros(nodes, np.int64), np.zeros(nodes, np.int64)
    builder, best = new_builder(shop, context.rules), np.zeros((3, nodes), np.int64)
    delays = bool(shop.predecessors.delays.any() or len(context.instance.transfers))
    ready = ReadyList(shop, builder, *by_node, delays, record(size=0))
    if builder.partial.floor:  # only the builder has the staffing, and only of its last schedule
        return lambda quota: (_repeat(ready, method, best, 1, run.bound, run.halt), builder.result())
    return lambda quota: (_repeat(ready, method, best, quota, run.bound, run.halt), best)


@kernel
def _repeat(ready: ReadyList, method: Any, best: Array, quota: int, bound: int, halt: Array) -> int:
    least = 1 << 62
    for done in range(1, quota + 1):
        ready.reset()
        method.construct(ready, halt)
        value = ready.builder.finish()
        if value < least:
            least = value
            for row in range(3):
                copy(ready.builder.solution[row], best[row])
        if value <= bound or halted(halt):
            return done
    return quota
