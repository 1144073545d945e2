"""The makespan of a no-wait flow shop, as a tour through the jobs and one more node (Wismer, 1972).

Each job starts a fixed delay after the one before it, so a change is priced in constant time.
"""

from itertools import product, takewhile
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import copy, fill, halted, inline, routine, signed
from gsched.kernels.random import below
from gsched.problems.flowshop.evaluation.order import PartialSequence, new_sequence
from gsched.problems.flowshop.model.instance import FlowShop

MOST_JOBS = 2000  # the matrix grows with their square
NEIGHBOURS = 8  # longer neighbour lists find more moves, and slow the descent
NO_ARC = 2**60  # the cost of an arc from a node to itself
CHUNK = 2**15  # arcs worked out at a time: more take fewer calls of NumPy, and fall out of the cache


@bundle
class DelayMatrix(NamedTuple):
    """The arcs of the tour. The last node stands for the time before the first job and after the last."""

    costs: Array  # [from, to]: the delay, less what every tour pays at those two nodes
    node_costs: Array  # by node: what every tour pays there
    neighbours: Array  # [from]: where its cheapest arcs lead


@bundle
class NoWaitMakespan(NamedTuple):
    order: PartialSequence
    arcs: DelayMatrix
    gaps: Array  # by node: the gap of the order that lies before it; -1 for a job that is not in the order
    scratch: Array

    @routine
    def value(self) -> int:
        length = self.order.state.length
        if not length:
            return 0
        total = 0
        for gap in range(length + 1):
            total += self._arc_at(gap) + self.arcs.node_costs[self._node(gap)]
        return total

    @routine
    def insert_best(self, job: int, least_idle: bool) -> None:
        costs, least, best_gap = self.arcs.costs, NO_ARC, 0
        for gap in range(self.order.state.length + 1):
            added = costs[self._node(gap - 1), job] + costs[job, self._node(gap)] - self._arc_at(gap)
            if added < least:
                least, best_gap = added, gap
        self.order.insert(best_gap, job)

    @routine
    def descend(self, stream: Array, halt: Array) -> int:
        """Exchanges two neighbouring segments, which is the one kind of 3-opt move that turns nothing round."""
        count = self.order.state.length + 1
        fill(self.gaps, -1)
        for gap in range(count):
            self.gaps[self._node(gap)] = gap
        gap, failures = below(stream, count), 0
        while failures < count and not halted(halt):
            if self._improve_at(gap):
                failures = 0
            else:
                gap, failures = (gap + 1) % count, failures + 1
        return self.value()

    @inline
    def _improve_at(self, first: int) -> bool:
        """Cuts the tour at this gap and two more. Each new arc but the last keeps a gain (Lin and Kernighan, 1973)."""
        costs, origin, loose = self.arcs.costs, self._node(first - 1), self._node(first)
        for target in self.arcs.neighbours[origin]:
            gain = costs[origin, loose] - costs[origin, target]
            if gain <= 0:
                break
            second = self.gaps[target]
            if second < 0:
                continue
            middle = self._node(second - 1)
            for other in self.arcs.neighbours[middle]:
                further = gain + costs[middle, target] - costs[middle, other]
                if further <= 0:
                    break
                third = self.gaps[other]
                in_turn = first < second < third or second < third < first or 0 <= third < first < second
                if in_turn and further + self._arc_at(third) > costs[self._node(third - 1), loose]:
                    low, high = min(first, second, third), max(first, second, third)
                    self._exchange(low, first + second + third - low - high, high)
                    return True
        return False

    @routine
    def _exchange(self, low: int, middle: int, high: int) -> None:
        jobs = self.order.jobs
        copy(jobs[middle:high], self.scratch)
        copy(jobs[low:middle], self.scratch[high - middle :])
        for place in range(low, high):
            jobs[place] = self.scratch[place - low]
            self.gaps[jobs[place]] = place

    @inline
    def _node(self, place: int) -> int:
        return signed(self.order.jobs[place]) if 0 <= place < self.order.state.length else len(self.gaps) - 1

    @inline
    def _arc_at(self, gap: int) -> int:
        return self.arcs.costs[self._node(gap - 1), self._node(gap)]


def new_no_wait_makespan(arcs: DelayMatrix) -> NoWaitMakespan:
    jobs = len(arcs.node_costs) - 1
    return NoWaitMakespan(new_sequence(jobs), arcs, np.zeros(jobs + 1, np.int64), np.zeros(jobs, np.uint32))


def delay_matrix(instance: FlowShop, halt: Array) -> DelayMatrix:
    """The delays between all pairs of jobs, in O(jobs^2 x machines). A halt leaves them unfinished."""
    jobs, machines = instance.times.shape
    times = np.pad(instance.times.T, ((0, 0), (0, 1)))
    ends = np.cumsum(times, axis=0)
    starts, rows = np.ascontiguousarray(ends - times), 1 + CHUNK // jobs
    costs = np.zeros((jobs + 1, jobs + 1), np.int64)
    chunks = [np.s_[first : first + rows] for first in range(0, jobs + 1, rows)]
    for chunk, machine in takewhile(lambda _: not halt[0], product(chunks, range(machines))):
        delays = ends[machine, chunk, None] - starts[machine]
        if instance.setups is not None:
            delays[: len(instance.setups[chunk]), :jobs] += instance.setups[chunk, :, machine]
        np.maximum(costs[chunk], delays, out=costs[chunk])
    # With these taken off, an arc is about the machines' mean idle time between its two jobs, and none is negative.
    costs -= (leaving := ends.sum(axis=0) // machines)[:, None]
    np.fill_diagonal(costs, NO_ARC)
    costs -= (entering := costs.min(axis=0))
    neighbours = np.zeros((jobs + 1, min(NEIGHBOURS, jobs)), np.uint32)
    for chunk in takewhile(lambda _: not halt[0], chunks):
        neighbours[chunk] = cheapest_first(costs[chunk])[:, : neighbours.shape[1]]
    return DelayMatrix(costs, leaving + entering, neighbours)


def cheapest_first(costs: Array) -> Array:
    """Each row's columns by cost. The sort is stable, so that every processor gives the same order."""
    return np.argsort(costs, axis=1, kind="stable")
