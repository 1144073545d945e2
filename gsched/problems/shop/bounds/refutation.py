"""The destructive bound: set a target makespan, and prove that no schedule meets it.

Targets are refuted by propagation alone, then by shaving, then by branching. All three take a machine to run one
operation at a time, and an arc to lead from an end to a start. So a shop with batches or overlap gets none.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.problems.shop.bounds.objective import Bounds, pooled_makespan
from gsched.problems.shop.bounds.one_machine import one_machine_bound
from gsched.problems.shop.bounds.propagation import (
    CELLS,
    HEAD,
    TimeWindows,
    can_propagate,
    new_windows,
    reach_fixpoint,
    set_target,
    slacks,
)
from gsched.problems.shop.bounds.shaving import Shaving, choose_branching, enter_branch, new_shaving, shave
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import BATCHES, OVERLAP

WORK_PER_SECOND = 150_000_000
WORK_PER_ITERATION, WORK_PER_ITERATION_AND_OPERATION = 30_000, 100  # about what a hundred moves of the tabu search cost
WORK_PER_STEP = 2_000_000  # between two looks at the clock: more takes fewer calls from Python, and stops later
# For each option: the work of the steps that cannot be interrupted.
WORK_OF_ONE_MACHINE, WORK_OF_POOLS, WORK_OF_WINDOWS = 30, 300, 150
STRIDE = 0.007  # of the bound, between targets: longer strides take fewer targets, but overshoot to costly ones
STALLED, STALLED_IN_A_BRANCH = 0.001, 0.1  # of all slack: a pass over all operations that removes less is the last


class WorkBudget:
    """A share of the run's work, counted from now. A time limit ends it too, since a machine may be slow or busy."""

    def __init__(self, run: Run, network: TimeWindows, share: float, work: float) -> None:
        self.run, self.network = run, network
        self.limit = network.state.work + share * work
        self.until = 1.0 if run.budget.iterations is not None else min(1.0, run.progress + share)

    @property
    def left(self) -> int:
        return max(0, int(self.limit - self.network.state.work)) if self.run.going(self.until) else 0

    def settle(self) -> bool:
        """Propagates to the fixpoint or to a failure. False if the work is spent first."""
        while not reach_fixpoint(self.network, min(WORK_PER_STEP, self.left)):
            if not self.left:
                return False
        return True


class DestructiveBound:
    """`bound` is the least makespan not refuted. `network` holds the time windows, or None if they were not built."""

    def __init__(self, shop: Shop, arrays: ShopArrays, bounds: Bounds, run: Run) -> None:
        self.shop, self.arrays, self.bounds, self.run = shop, arrays, bounds, run
        self.bound = bounds.best["makespan"]
        self.network: TimeWindows | None = None
        self._highest = 0  # the highest target that the windows can hold
        self._widest: Array  # their cells before any propagation
        self._narrowed: tuple[int, Array] | None = None  # the last target that stood, with its cells
        self._work_to_settle = 0
        per_iteration = WORK_PER_ITERATION + WORK_PER_ITERATION_AND_OPERATION * len(shop.operations)
        self._whole_work = run.budget.work(WORK_PER_SECOND, per_iteration)

    def propagate(self, share: float) -> None:
        """The first and cheapest stage: the one-machine bound and propagation alone, in that share of the budget."""
        shop, run, earliest, options = self.shop, self.run, self.bounds.earliest, len(self.shop.option_times)

        def affords(work: int) -> bool:
            return run.going() and work * options <= share * self._whole_work

        if not shop.weights.makespan or {BATCHES, OVERLAP} & {*shop.rules} or not affords(WORK_OF_ONE_MACHINE):
            return
        self._prove("one_machine", one_machine_bound(shop, earliest, run.halt))
        if options > len(shop.operations) and not shop.rules and affords(WORK_OF_POOLS):
            self._prove("load", pooled_makespan(shop, self.bounds))
        self._highest = 2 * self.bound
        if affords(WORK_OF_WINDOWS) and can_propagate(shop, self._highest):
            self.network = new_windows(shop, earliest, self._highest, run.halt)
            self._widest = self.network.cells.copy()
            self._raise_bound(self.effort(share), self._settle)

    def shave(self, share: float) -> None:
        """Refutes targets by shaving, until that stalls. It begins only if the share can pay for one whole pass."""
        if effort := self._effort_to_shave(share):
            self._raise_bound(effort, partial(self._shave, new_shaving(effort.network)))

    def close(self, share: float, suggest: Callable[[Array], None]) -> bool:
        """Tries to prove the run's best optimal, by depth-first branching with shaving at each node.

        `suggest` gets the heads of each node that is not refuted, and may make a better schedule of them. False if the
        share is left to others, because it is too small or there are windows that can neither be refuted nor used.
        """
        if not (effort := self._effort_to_shave(share)):
            return False
        network, shaving, target = effort.network, new_shaving(effort.network), -1
        branches: list[tuple[Array, int, int]] = []
        while effort.left:
            if target != self._proving_bound() - 1:  # the branches of one target do not cover a lower one
                target, branches = self._proving_bound() - 1, []
                if not self.aim(target):
                    return False
            else:
                enter_branch(self.arrays, network, *branches.pop())
            self._shave(shaving, effort, STALLED_IN_A_BRANCH)
            if not network.state.failed:
                cells = network.cells.copy()
                suggest(cells[HEAD::CELLS])
                node, count = choose_branching(self.arrays, network, shaving.before)
                branches += [(cells, node, branch) for branch in range(count)]
                if not count and target < self._proving_bound():
                    return False
            elif not branches:
                self._prove("refutation", network.state.target + 1)
                break
        return True

    def effort(self, share: float) -> WorkBudget:
        assert self.network is not None
        return WorkBudget(self.run, self.network, share, self._whole_work)

    def aim(self, target: int) -> bool:
        """Sets the target, and starts from the narrowest windows known for it. False if they cannot hold the target."""
        if self.network is None or target > self._highest:
            return False
        cells = self._narrowed[1] if self._narrowed and target <= self._narrowed[0] else self._widest
        set_target(self.network, cells, target)
        return True

    def _effort_to_shave(self, share: float) -> WorkBudget | None:
        if self.network is None:
            return None
        effort = self.effort(share)
        return effort if self._work_to_settle * len(self.shop.operations) < effort.left else None

    def _proving_bound(self) -> int:
        """The bound on the makespan that would prove the run's best optimal."""
        return -((self.bounds.objective({"makespan": 0}) - self.run.value) // self.bounds.weights.makespan)

    def _prove(self, name: str, bound: int) -> None:
        self.bound = max(self.bound, bound)
        self.run.prove(name, self.bounds.objective({"makespan": bound}))

    def _raise_bound(self, effort: WorkBudget, refute: Callable[[WorkBudget], None]) -> None:
        """Tries the bound itself as a target, goes up in strides while targets are refuted, and then bisects.

        Low targets are much the cheapest, so the bound rises early, wherever the work ends.
        """
        network, unrefuted, stride = effort.network, self._highest + 1, 1
        while effort.left and (room := min(unrefuted, self._proving_bound()) - self.bound) > 0:
            target = self.bound - 1 + min(stride, (room + 1) // 2)
            self.aim(target)
            refute(effort)
            if network.state.failed:
                self._prove("refutation", target + 1)
                stride = 1 + int(STRIDE * self.bound)
            else:
                unrefuted, self._narrowed = target, (target, network.cells.copy())

    def _settle(self, effort: WorkBudget) -> None:
        began = effort.network.state.work
        effort.settle()
        if not effort.network.state.failed:
            self._work_to_settle = effort.network.state.work - began

    def _shave(self, shaving: Shaving, effort: WorkBudget, stalled: float = STALLED) -> None:
        """Shaves until a pass removes little slack. Between passes it returns to the operations that yielded most."""
        network = effort.network
        effort.settle()
        while effort.left and not network.state.failed:
            before = slacks(network).sum(dtype=float)
            nodes = np.argsort(-shaving.yields, kind="stable")
            while len(nodes) and effort.left and not network.state.failed:
                self._pass(shaving, effort, nodes)
                nodes = nodes[np.argsort(-shaving.yields[nodes], kind="stable")]
                nodes = nodes[: min(len(nodes) // 2, np.count_nonzero(shaving.yields[nodes]))]
            if slacks(network).sum(dtype=float) >= (1 - stalled) * before:
                return

    def _pass(self, shaving: Shaving, effort: WorkBudget, nodes: Array) -> None:
        while len(nodes) and not effort.network.state.failed and (left := effort.left):
            nodes = nodes[shave(self.arrays, effort.network, shaving, nodes, min(WORK_PER_STEP, left)) :]
