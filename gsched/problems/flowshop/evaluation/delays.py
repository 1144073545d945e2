"""The makespan of a no-wait flow shop, as a tour through the jobs and one more node (Wismer, 1972).

Each job starts a fixed delay after the one before it, so a change is priced in constant time.
"""

from itertools import takewhile
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import copy, fill, halted, inline, routine, signed
from gsched.kernels.random import below
from gsched.problems.flowshop.evaluation.order import Order, new_order
from gsched.problems.flowshop.model.instance import FlowShop

MOST_JOBS = 2000  # the matrix grows with their square
NEIGHBOURS = 8
NEVER = 2**60  # the cost of an arc from a node to itself
CHUNK = 2**18  # differences worked out at a time


@bundle
class Delays(NamedTuple):
    """The last node stands for the time before the first job and after the last."""

    order: Order
    arcs: Array  # [from, to]: the delay, less what every tour pays at those two nodes
    tolls: Array  # by node: what every tour pays there
    neighbours: Array  # [from]: where its cheapest arcs lead
    gaps: Array  # by node: the gap of the order that lies before it; -1 for a job that is not in the order
    scratch: Array

    @routine
    def value(self) -> int:
        length = self.order.state.length
        if not length:
            return 0
        total = 0
        for gap in range(length + 1):
            total += self._arc_at(gap) + self.tolls[self._node(gap)]
        return total

    @routine
    def insert_best(self, job: int, least_idle: bool) -> None:
        least, best_gap = NEVER, 0
        for gap in range(self.order.state.length + 1):
            added = self.arcs[self._node(gap - 1), job] + self.arcs[job, self._node(gap)] - self._arc_at(gap)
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
        gap, fruitless = below(stream, count), 0
        while fruitless < count and not halted(halt):
            if self._improve_at(gap):
                fruitless = 0
            else:
                gap, fruitless = (gap + 1) % count, fruitless + 1
        return self.value()

    @inline
    def _improve_at(self, first: int) -> bool:
        """Cuts the tour at this gap and two more. Each new arc but the last keeps a gain (Lin and Kernighan, 1973)."""
        origin, loose = self._node(first - 1), self._node(first)
        for target in self.neighbours[origin]:
            gain = self.arcs[origin, loose] - self.arcs[origin, target]
            if gain <= 0:
                break
            second = self.gaps[target]
            if second < 0:
                continue
            middle = self._node(second - 1)
            for other in self.neighbours[middle]:
                further = gain + self.arcs[middle, target] - self.arcs[middle, other]
                if further <= 0:
                    break
                third = self.gaps[other]
                in_turn = first < second < third or second < third < first or 0 <= third < first < second
                if in_turn and further + self._arc_at(third) > self.arcs[self._node(third - 1), loose]:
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
        return signed(self.order.jobs[place]) if 0 <= place < self.order.state.length else len(self.arcs) - 1

    @inline
    def _arc_at(self, gap: int) -> int:
        return self.arcs[self._node(gap - 1), self._node(gap)]


def new_delays(instance: FlowShop, halt: Array) -> Delays:
    """O(jobs^2 x machines). A halt leaves the arcs unfinished."""
    jobs, machines = instance.times.shape
    ends = np.zeros((jobs + 1, machines), np.int64)
    ends[:jobs] = np.cumsum(instance.times, axis=1)
    starts = np.roll(ends, 1, axis=1)
    starts[:, 0] = 0
    # With these taken off, an arc is about the machines' mean idle time between its two jobs.
    leaving, entering = ends.sum(axis=1) // machines, -starts.sum(axis=1) // machines
    arcs, rows = np.zeros((jobs + 1, jobs + 1), np.int64), max(1, CHUNK // ends.size)
    neighbours = np.zeros((jobs + 1, min(NEIGHBOURS, jobs)), np.uint32)
    chunks = [np.s_[first : first + rows] for first in range(0, jobs + 1, rows)]
    for chunk in takewhile(lambda _: not halt[0], chunks):
        delays = ends[chunk, None] - starts
        if instance.setups is not None:
            delays[: len(instance.setups[chunk]), :jobs] += instance.setups[chunk]
        arcs[chunk] = delays.max(axis=2) - leaving[chunk, None] - entering
    np.fill_diagonal(arcs, NEVER)
    arcs -= (least := arcs.min(axis=0))
    for chunk in takewhile(lambda _: not halt[0], chunks):
        neighbours[chunk] = np.argsort(arcs[chunk], axis=1, kind="stable")[:, : neighbours.shape[1]]
    tolls = leaving + entering + least
    return Delays(new_order(jobs), arcs, tolls, neighbours, np.zeros(jobs + 1, np.int64), np.zeros(jobs, np.uint32))
