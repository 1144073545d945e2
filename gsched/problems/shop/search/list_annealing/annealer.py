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
from gsched.problems.shop.search.cost_function import NEAR_PEAK_OPERATIONS, CostFunction, aim, new_cost_function
from gsched.problems.shop.search.list_annealing.critical_paths import find_critical_paths, new_critical_paths
from gsched.problems.shop.search.list_annealing.edits import Editor, begin_move, new_editor, undo
from gsched.problems.shop.search.list_annealing.moves import ListMoves, new_moves, propose
from gsched.problems.shop.search.list_annealing.pricing import keep_gaps_filled, price_move
from gsched.problems.shop.search.list_annealing.timed_list import (
    TimedList,
    adopt,
    commit,
    new_timed_list,
    sort_by_start,
)
from gsched.problems.shop.search.operation_list import OperationList
from gsched.problems.shop.timing.builder import objective

MOVES_PER_ITERATION = 100
REVIEW_EVERY = 4  # accepted moves; sorting the list and assigning blame cost several trials
MARGIN = 3.0  # temperatures by which a trial's estimate may exceed what is acceptable


@bundle
class BestList(NamedTuple):
    """Since the last `adopt`: by the objective where the window is the whole list, and else by the cost."""

    order: Array
    options: Array
    loads: Array  # scratch space
    state: Any


class ListAnnealer:
    """The working memory of one thread."""

    def __init__(self, context: Context, stream: Array) -> None:
        self.context = context
        self.timed, self.costs, self.paths = (
            new_timed_list(context),
            new_cost_function(context),
            new_critical_paths(context),
        )
        self._editor, self._moves = new_editor(context.arrays, self.timed, self.paths), new_moves(context, stream)
        state = record(fresh=1, value=0, cost=0.0, worsenings=0, mean_cost=0.0)
        self._best = BestList(self.timed.order.copy(), self.timed.options.copy(), self.timed.loads.copy(), state)
        self._aimed_at = math.inf
        self.whole = range(len(self.timed.order))

    def adopt(self, listing: OperationList, window: range | None = None) -> None:
        """Times the listing up to the window's end, and assigns blame within the window."""
        adopt(self.context.arrays, self.timed, listing, window or self.whole)
        self._best.order[:], self._best.options[:] = listing
        self._best.state.fresh, self._best.state.value, self._best.state.cost = 1, 2**62, math.inf
        self._call(0, 0.0)

    def take_up(self, listing: OperationList) -> None:
        """Adopts it whole. Its peaks become the ones to beat if it is the best so far."""
        self.adopt(listing)
        jobs, weights = self.context.arrays.jobs, self.context.arrays.weights
        if (weights.makespan or weights.max_tardiness) and self.best_value < self._aimed_at:
            self._aimed_at, ends = self.best_value, self.timed.ends[jobs["last"]]
            near = NEAR_PEAK_OPERATIONS * self.context.mean_time
            # Back over a night or a weekend, to where work last ended.
            makespan = self.timed.ends[self.timed.ends <= max(0, ends.max() - near)].max()
            aim(self.costs, self.context, makespan, max(0, (ends - jobs["due"]).max() - near))
            self.adopt(listing)

    def anneal(self, iterations: int, temperature: float) -> float:
        """Returns the share of the moves that were accepted though they cost more."""
        self._call(iterations * MOVES_PER_ITERATION, temperature)
        return self._best.state.worsenings / max(1, iterations * MOVES_PER_ITERATION)

    def descend(self, listing: OperationList, patience: int) -> OperationList:
        """Accepts no loss, and ends when `patience` tens of moves in a row have gained nothing."""
        self.adopt(listing)
        cost = math.inf
        while self.timed.state.cost < cost and not self.context.run.halt[0]:
            cost = self.timed.state.cost
            self._call(10 * patience, 0.0)
        return self.best

    def _call(self, moves: int, temperature: float) -> None:
        _anneal(self._editor, self.costs, self._moves, self._best, moves, float(temperature), self.context.run.halt)

    @property
    def current(self) -> OperationList:
        return OperationList(self.timed.order.copy(), self.timed.options.copy())

    @property
    def best(self) -> OperationList:
        return OperationList(self._best.order.copy(), self._best.options.copy())

    @property
    def best_value(self) -> int:
        return int(self._best.state.value)

    @property
    def mean_cost(self) -> float:
        """During the last call."""
        return float(self._best.state.mean_cost)


@scalar_kernel
def _anneal(
    editor: Editor, costs: CostFunction, moves: ListMoves, best: BestList, quota: int, temperature: float, halt: Array
) -> None:
    shop, timed, paths = editor.shop, editor.timed, editor.paths
    first_change = 0 if best.state.fresh else timed.state.last
    done = accepted = best.state.worsenings = best.state.fresh = 0
    total = 0.0
    while True:
        if first_change < timed.state.last:
            commit(shop, timed, costs, first_change)
            if accepted % REVIEW_EVERY == 0:
                first_change = sort_by_start(timed)
                if first_change < timed.state.last:
                    commit(shop, timed, costs, first_change)
                find_critical_paths(shop, timed, costs, paths)
            _keep_if_best(shop, timed, best)
            first_change = timed.state.last
        if done == quota or halted(halt):
            break
        done, total = done + 1, total + timed.state.cost
        begin_move(editor)
        propose(editor, moves)
        if timed.state.high < 0:
            continue
        acceptable = -temperature * np.log(1 - uniform(moves.stream))
        change = price_move(shop, timed, costs, paths, editor.state.reassigned > 0, acceptable + MARGIN * temperature)
        if change > acceptable:
            undo(editor)
        else:
            first_change, accepted = keep_gaps_filled(shop, timed), accepted + 1
            best.state.worsenings += change > 1e-9 * temperature
    best.state.mean_cost = total / max(1, done)


@inline
def _keep_if_best(shop: ShopArrays, timed: TimedList, best: BestList) -> None:
    first, last, value = timed.state.first, timed.state.last, 0
    if last - first == len(timed.order):
        setups = 0
        for setup in timed.setups[: len(timed.setups) * (shop.weights.setup_time > 0)]:
            setups += setup
        value = objective(shop, timed.options, timed.ends, setups, best.loads)
    if value < best.state.value or (value == best.state.value and timed.state.cost < best.state.cost):
        best.state.value, best.state.cost = value, timed.state.cost
        copy(timed.order[first:last], best.order[first:last])
        for node in timed.order[first:last]:
            best.options[node] = timed.options[node]
