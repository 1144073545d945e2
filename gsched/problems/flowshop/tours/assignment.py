"""The assignment relaxation of a tour: each node gets a successor, but they may form several cycles.

It is solved by shortest augmenting paths (Jonker and Volgenant, 1987), so giving up one arc costs one path.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine

INFINITE = 2**60


@bundle
class AssignmentStack(NamedTuple):
    """A stack of solutions, each with the dual prices that prove it optimal."""

    targets: Array  # [from, rank]: the other nodes, by the cost of the arc
    costs: Array  # [from, rank]; none is negative
    banned: Array  # [from, to]
    fixed: Array  # [to]: the arc into it must stay
    successors: Array  # [level, from]
    predecessors: Array  # [level, to]; -1 where there is none
    leaving: Array  # [level, from]: dual prices
    entering: Array  # [level, to]
    distances: Array  # [to], as are the next two: scratch space for one path
    reached_from: Array
    queue: Array  # the nodes reached; those whose distance is final come first
    state: Any  # how many are final, and how many reached

    @routine
    def shortest_path(self, level: int, source: int, reach: int, longest_arc: int) -> int:
        """What it adds to give the source a successor, by Dijkstra's algorithm; FAR if that is `reach` or more."""
        distances, queue, state = self.distances, self.queue, self.state
        leaving, entering = self.leaving[level], self.entering[level]
        for index in range(state.reached):
            distances[queue[index]] = INFINITE
        node, distance, final, reached = source, 0, 0, 0
        while node >= 0:
            costs, targets, base = self.costs[node], self.targets[node], distance - leaving[node]
            for rank in range(len(costs)):
                if costs[rank] >= longest_arc:
                    break
                target = targets[rank]
                further = base + costs[rank] - entering[target]
                if further < min(reach, distances[target]) and not (self.fixed[target] or self.banned[node, target]):
                    if distances[target] == INFINITE:
                        queue[reached], reached = target, reached + 1
                    distances[target], self.reached_from[target] = further, node
                    if self.predecessors[level, target] < 0:
                        reach = further + 1
            if final == reached:
                distance = INFINITE
                break
            nearest, distance = final, distances[queue[final]]
            for index in range(final + 1, reached):
                if distances[queue[index]] < distance:
                    nearest, distance = index, distances[queue[index]]
            queue[final], queue[nearest] = queue[nearest], queue[final]
            node, final = self.predecessors[level, queue[final]], final + 1
        state.final, state.reached = final, reached
        return distance

    @routine
    def augment(self, level: int, source: int, distance: int) -> None:
        """Gives the source a successor along the path that `shortest_path` found last, and updates the dual prices."""
        successors, predecessors, final = self.successors[level], self.predecessors[level], self.state.final
        self.leaving[level, source] += distance
        for target in self.queue[: final - 1]:
            self.entering[level, target] -= distance - self.distances[target]
            self.leaving[level, predecessors[target]] += distance - self.distances[target]
        target, node = self.queue[final - 1], -1
        while node != source:
            node = predecessors[target] = self.reached_from[target]
            successors[node], target = target, successors[node]

    @inline
    def copy_to_next_level(self, level: int) -> None:
        for node in range(len(self.fixed)):
            self.successors[level + 1, node] = self.successors[level, node]
            self.predecessors[level + 1, node] = self.predecessors[level, node]
            self.leaving[level + 1, node] = self.leaving[level, node]
            self.entering[level + 1, node] = self.entering[level, node]


def new_assignments(count: int, levels: int) -> AssignmentStack:
    """An empty stack. The caller fills in `targets` and `costs`."""
    predecessors = np.zeros((levels, count), np.int32)
    predecessors[0] = -1
    return AssignmentStack(
        targets=np.zeros((count, count - 1), np.int32),
        costs=np.zeros((count, count - 1), np.int64),
        banned=np.zeros((count, count), np.bool_),
        fixed=np.zeros(count, np.bool_),
        successors=np.zeros((levels, count), np.int32),
        predecessors=predecessors,
        leaving=np.zeros((levels, count), np.int64),
        entering=np.zeros((levels, count), np.int64),
        distances=np.full(count, INFINITE),
        reached_from=np.zeros(count, np.int32),
        queue=np.zeros(count, np.int32),
        state=record(final=0, reached=0),
    )
