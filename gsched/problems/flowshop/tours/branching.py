"""Branch and bound on the assignment relaxation (Carpaneto, Dell'Amico and Toth, 1995), depth first.

A node takes the cycle with the fewest arcs that are free to change. Its k-th child keeps the first k - 1 of them and
gives up the k-th. All sums are whole numbers, so a proof holds at any scale.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, fill, halted, inline, kernel, routine
from gsched.problems.flowshop.evaluation.no_wait import DelayMatrix, cheapest_first
from gsched.problems.flowshop.tours.assignment import INFINITE, AssignmentStack, new_assignments

MOST_LEVELS = 1000  # each takes memory for a whole assignment; a deeper node is dropped, which weakens the proof
ROWS_AT_A_TIME = 100  # sorted between two looks at the halt flag


@bundle
class BranchingTree(NamedTuple):
    """The path from the root to the current node, with each level's children. Values count from the root's bound."""

    assignments: AssignmentStack
    values: Array  # by level
    counts: Array  # by level: its children
    active: Array  # by level: the child whose arcs are banned and fixed, or -1
    origins: Array  # [level, child]: where the arc begins that it gives up
    bounds: Array  # [level, child]; FAR once it is done
    visited: Array
    best: Array  # the successors in the best tour
    state: Any  # the level; the value to beat; that of `best`; the least bound of a node that was too deep to hold


class TourBranchAndBound:
    """The search, which can be taken up again where it stopped. An iteration is one node."""

    def __init__(self, arcs: DelayMatrix, run: Run) -> None:
        count, self.run = len(arcs.costs), run
        levels = min(count**2, MOST_LEVELS) + 1
        self.tree = BranchingTree(
            assignments=(assignments := new_assignments(count, levels)),
            values=np.zeros(levels, np.int64),
            counts=np.zeros(levels, np.int64),
            active=np.full(levels, -1),
            origins=np.zeros((levels, count), np.int32),
            bounds=np.zeros((levels, count), np.int64),
            visited=np.zeros(count, np.bool_),
            best=np.zeros(count, np.int32),
            state=record(level=-1, upper=INFINITE, best=INFINITE, abandoned=INFINITE),
        )
        self._rank(arcs.costs)
        _solve_root(assignments, run.halt)
        leaving, entering = assignments.leaving[0], assignments.entering[0]
        self.root = int(arcs.node_costs.sum() + leaving.sum() + entering.sum())
        if not run.halt[0]:
            run.prove("assignment", self.root)
        self._rank(arcs.costs - leaving[:, None] - entering)
        leaving[:] = entering[:] = 0

    def _rank(self, costs: Array) -> None:
        assignments = self.tree.assignments
        for first in range(0, len(costs), ROWS_AT_A_TIME):
            if not self.run.halt[0]:
                rows = np.s_[first : first + ROWS_AT_A_TIME]
                assignments.targets[rows] = cheapest_first(costs[rows])[:, :-1]
                assignments.costs[rows] = np.take_along_axis(costs[rows], assignments.targets[rows], axis=1)

    def search(self, until: float) -> None:
        run, state = self.run, self.tree.state
        for quota in run.steps(until):
            state.upper = run.value - self.root
            run.count(done := _step(self.tree, quota, run.halt))
            if self.root + state.best < run.value:
                run.offer(self.root + state.best, self._best_order())
            if done < quota:
                if not run.halt[0]:
                    run.prove("branching", self.root + min(state.upper, state.abandoned))
                return

    def _best_order(self) -> Array:
        successors = self.tree.best.tolist()
        order = [successors[-1]]
        while len(order) < len(successors) - 1:
            order.append(successors[order[-1]])
        return np.array(order, np.uint32)


@kernel
def _solve_root(assignments: AssignmentStack, halt: Array) -> None:
    for node in range(len(assignments.fixed)):
        if halted(halt):
            return
        assignments.augment(0, node, assignments.shortest_path(0, node, INFINITE, INFINITE))


@kernel
def _step(tree: BranchingTree, quota: int, halt: Array) -> int:
    """Returns the number of nodes made, which is below the quota once the tree is exhausted."""
    for done in range(quota):
        if halted(halt) or not _go_to_next_node(tree):
            return done
        _branch(tree, tree.state.level)
    return quota


@inline
def _go_to_next_node(tree: BranchingTree) -> bool:
    """Goes to the best open child of the deepest node that has one. False if the tree is exhausted."""
    state, assignments = tree.state, tree.assignments
    if state.level < 0:
        state.level = 0
        return True
    while True:
        level, child = state.level, -1
        _constrain_arcs(tree, level, -1)
        for other in range(tree.counts[level]):
            if tree.bounds[level, other] < (state.upper if child < 0 else tree.bounds[level, child]):
                child = other
        if child < 0:
            if level == 0:
                return False
            state.level -= 1
            continue
        value, tree.bounds[level, child] = tree.bounds[level, child], INFINITE
        if level + 1 == len(tree.values):
            state.abandoned = min(state.abandoned, value)
            continue
        _constrain_arcs(tree, level, child)
        assignments.copy_to_next_level(level)
        origin = tree.origins[level, child]
        assignments.predecessors[level + 1, assignments.successors[level, origin]] = -1
        distance = assignments.shortest_path(level + 1, origin, state.upper - tree.values[level], state.upper)
        if distance < INFINITE:
            assignments.augment(level + 1, origin, distance)
            state.level, tree.values[level + 1] = level + 1, tree.values[level] + distance
            return True


@routine
def _constrain_arcs(tree: BranchingTree, level: int, child: int) -> None:
    """Bans and fixes the arcs of this child, and frees those of the sibling before it."""
    assignments, successors, origins = tree.assignments, tree.assignments.successors[level], tree.origins[level]
    for each, in_force in ((tree.active[level], False), (child, True)):
        if each >= 0:
            assignments.banned[origins[each], successors[origins[each]]] = in_force
            for origin in origins[:each]:
                assignments.fixed[successors[origin]] = in_force
    tree.active[level] = child


@inline
def _branch(tree: BranchingTree, level: int) -> None:
    state, assignments, value = tree.state, tree.assignments, tree.values[level]
    successors, predecessors = assignments.successors[level], assignments.predecessors[level]
    tree.counts[level] = 0
    start = _smallest_subtour(tree, successors)
    if start < 0:
        state.upper = state.best = value
        copy(successors, tree.best)
        return
    origin = start
    while True:
        target = successors[origin]
        if not assignments.fixed[target]:
            child = tree.counts[level]
            tree.counts[level], tree.origins[level, child] = child + 1, origin
            assignments.banned[origin, target], predecessors[target] = True, -1
            tree.bounds[level, child] = value + assignments.shortest_path(
                level, origin, state.upper - value, state.upper
            )
            assignments.banned[origin, target], predecessors[target] = False, origin
            assignments.fixed[target] = True
        origin = target
        if origin == start:
            break
    for origin in tree.origins[level, : tree.counts[level]]:
        assignments.fixed[successors[origin]] = False


@inline
def _smallest_subtour(tree: BranchingTree, successors: Array) -> int:
    """A node of the cycle with the fewest arcs that are not fixed; -1 if there is just one cycle."""
    fill(tree.visited, False)
    chosen, fewest, cycles = 0, INFINITE, 0
    for start in range(len(successors)):
        if not tree.visited[start]:
            node, free = start, 0
            while not tree.visited[node]:
                tree.visited[node], free, node = True, free + (not tree.assignments.fixed[node]), successors[node]
            cycles += 1
            if free < fewest:
                chosen, fewest = start, free
    return chosen if cycles > 1 else -1
