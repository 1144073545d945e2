"""Simulated annealing on a plan's list. An iteration is a hundred moves."""

import math
from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, halted, inline, scalar_kernel
from gsched.kernels.random import uniform
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import NEAR_PEAK_OPERATIONS, Stakes, aim, mean_time, new_stakes
from gsched.problems.shop.search.list_annealing.critical_paths import assign_blame, new_blame
from gsched.problems.shop.search.list_annealing.edits import Editor, begin_move, new_editor, undo
from gsched.problems.shop.search.list_annealing.moves import Moves, new_moves, propose
from gsched.problems.shop.search.list_annealing.pricing import keep_gaps_filled, try_out
from gsched.problems.shop.search.list_annealing.timed_list import (
    Listing,
    Plan,
    adopt,
    listing_of,
    new_plan,
    settle,
    sort_by_start,
)
from gsched.problems.shop.timing.builder import objective

MOVES_PER_ITERATION = 100
REVIEW_EVERY = 4  # accepted moves; sorting the list and assigning blame cost several trials
MARGIN = 3.0  # temperatures by which a trial's estimate may exceed what is acceptable


@bundle
class Best(NamedTuple):
    """Since the last `adopt`: by the objective where the window is the whole list, and else by the cost."""

    order: Array
    options: Array
    loads: Array  # scratch space
    state: Any


class Annealer:
    """The working memory of one thread."""

    def __init__(self, context: Context, stream: Array) -> None:
        self.context = context
        self.plan, self.stakes, self.blame = new_plan(context), new_stakes(context), new_blame(context)
        self._editor, self._moves = new_editor(context.arrays, self.plan, self.blame), new_moves(context, stream)
        state = record(fresh=1, value=0, cost=0.0, worsenings=0, mean_cost=0.0)
        self._best = Best(self.plan.order.copy(), self.plan.options.copy(), self.plan.loads.copy(), state)
        self._aimed_at = math.inf
        self.whole = range(len(self.plan.order))

    def adopt(self, listing: Listing, window: range | None = None) -> None:
        """Times the listing up to the window's end, and assigns blame within the window."""
        adopt(self.context.arrays, self.plan, listing, window or self.whole)
        self._best.order[:], self._best.options[:] = listing
        self._best.state.fresh, self._best.state.value, self._best.state.cost = 1, 2**62, math.inf
        self._call(0, 0.0)

    def take_up(self, listing: Listing) -> None:
        """Adopts it whole. Its peaks become the ones to beat if it is the best so far."""
        self.adopt(listing)
        jobs, weights = self.context.arrays.jobs, self.context.arrays.weights
        if (weights.makespan or weights.max_tardiness) and self.best_value < self._aimed_at:
            self._aimed_at, ends = self.best_value, self.plan.ends[jobs["last"]]
            near = NEAR_PEAK_OPERATIONS * mean_time(self.context)
            # Back over a night or a weekend, to where work last ended.
            makespan = self.plan.ends[self.plan.ends <= max(0, ends.max() - near)].max()
            aim(self.stakes, self.context, makespan, max(0, (ends - jobs["due"]).max() - near))
            self.adopt(listing)

    def anneal(self, iterations: int, temperature: float) -> float:
        """Returns the share of the moves that were accepted though they cost more."""
        self._call(iterations * MOVES_PER_ITERATION, temperature)
        return self._best.state.worsenings / max(1, iterations * MOVES_PER_ITERATION)

    def descend(self, solution: Array, patience: int) -> None:
        """Accepts no loss, and ends when `patience` tens of moves in a row have gained nothing."""
        self.adopt(listing_of(self.context, solution))
        cost = math.inf
        while self.plan.state.cost < cost and not self.context.run.halt[0]:
            cost = self.plan.state.cost
            self._call(10 * patience, 0.0)

    def _call(self, moves: int, temperature: float) -> None:
        _anneal(self._editor, self.stakes, self._moves, self._best, moves, float(temperature), self.context.run.halt)

    @property
    def current(self) -> Listing:
        return Listing(self.plan.order.copy(), self.plan.options.copy())

    @property
    def best(self) -> Listing:
        return Listing(self._best.order.copy(), self._best.options.copy())

    @property
    def best_value(self) -> int:
        return int(self._best.state.value)

    @property
    def mean_cost(self) -> float:
        """During the last call."""
        return float(self._best.state.mean_cost)


@scalar_kernel
def _anneal(
    editor: Editor, stakes: Stakes, moves: Moves, best: Best, quota: int, temperature: float, halt: Array
) -> None:
    shop, plan, blame = editor.shop, editor.plan, editor.blame
    first_change = 0 if best.state.fresh else plan.state.last
    done = accepted = best.state.worsenings = best.state.fresh = 0
    total = 0.0
    while True:
        if first_change < plan.state.last:
            settle(shop, plan, stakes, first_change)
            if accepted % REVIEW_EVERY == 0:
                first_change = sort_by_start(plan)
                if first_change < plan.state.last:
                    settle(shop, plan, stakes, first_change)
                assign_blame(shop, plan, stakes, blame)
            _keep_if_best(shop, plan, best)
            first_change = plan.state.last
        if done == quota or halted(halt):
            break
        done, total = done + 1, total + plan.state.cost
        begin_move(editor)
        propose(editor, moves)
        if plan.state.high < 0:
            continue
        acceptable = -temperature * np.log(1 - uniform(moves.stream))
        change = try_out(shop, plan, stakes, blame, editor.state.reassigned > 0, acceptable + MARGIN * temperature)
        if change > acceptable:
            undo(editor)
        else:
            first_change, accepted = keep_gaps_filled(shop, plan), accepted + 1
            best.state.worsenings += change > 1e-9 * temperature
    best.state.mean_cost = total / max(1, done)


@inline
def _keep_if_best(shop: ShopArrays, plan: Plan, best: Best) -> None:
    first, last, value = plan.state.first, plan.state.last, 0
    if last - first == len(plan.order):
        setups = 0
        for setup in plan.setups[: len(plan.setups) * (shop.weights.setup_time > 0)]:
            setups += setup
        value = objective(shop, plan.options, plan.ends, setups, best.loads)
    if value < best.state.value or (value == best.state.value and plan.state.cost < best.state.cost):
        best.state.value, best.state.cost = value, plan.state.cost
        copy(plan.order[first:last], best.order[first:last])
        for node in plan.order[first:last]:
            best.options[node] = plan.options[node]
