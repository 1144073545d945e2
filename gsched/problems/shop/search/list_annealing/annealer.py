"""The annealing loop: propose a move, price it, and commit or undo it by the Metropolis rule."""

import math
from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, halted, inline, scalar_kernel
from gsched.kernels.random import uniform
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.homes import FIXED
from gsched.problems.shop.model.measures import CALENDARS
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cooling import MOVES_PER_ITERATION, AnnealingStep, CoolingSchedule
from gsched.problems.shop.search.cost_function import NEAR_PEAK_OPERATIONS, CostFunction, new_cost_function, set_peaks
from gsched.problems.shop.search.list_annealing import tuned
from gsched.problems.shop.search.list_annealing.critical_paths import find_critical_paths, new_critical_paths
from gsched.problems.shop.search.list_annealing.edits import ListMoves, undo
from gsched.problems.shop.search.list_annealing.moves import new_moves, propose
from gsched.problems.shop.search.list_annealing.pricing import price_move, reorder_after_gaps
from gsched.problems.shop.search.list_annealing.timed_list import (
    MISFIT_COST,
    TimedList,
    commit,
    new_timed_list,
    sort_by_start,
)
from gsched.problems.shop.search.operation_list import OperationList
from gsched.problems.shop.timing.builder import objective, with_moves
from gsched.problems.shop.timing.floor import Floor
from gsched.problems.shop.timing.partial_schedule import choices_of, set_choices
from gsched.problems.shop.timing.rules import has_home


@bundle
class BestList(NamedTuple):
    """The best since a list was loaded: by the objective if the window is the whole list, and else by the cost."""

    order: Array
    options: Array
    choices: Array | None
    loads: Array  # scratch space
    state: Any  # its `value` and `cost`; `fresh` until the loaded list has been timed


class ListAnnealer:
    """The working memory of one thread."""

    def __init__(self, context: Context, stream: Array, may_fill_gaps: bool = False) -> None:
        self.context, self.costs = context, new_cost_function(context)
        self.timed, self.paths = new_timed_list(context), new_critical_paths(context)
        if may_fill_gaps and not (context.rules or context.instance.maintenance):
            self.timed.state.fills_gaps = len(self.timed.order) <= tuned.MOST_NODES_TO_FILL_GAPS
        self._moves = new_moves(context, self.timed, self.paths, stream)
        self._best = BestList(*self.current(), self.timed.loads.copy(), record(fresh=1, value=0, cost=0.0))
        self._peaks_value = math.inf  # of the list that gave the cost function its peaks

    def cooling_for(self, most_iterations: float) -> tuple[CoolingSchedule, int]:
        """How hot a whole list starts within the run's budget, and from how many schedules."""
        ample = self._ample(most_iterations)
        if CALENDARS in self.context.instance.rules:  # a night's delay is a cliff: only a hot search crosses it
            return tuned.WHOLE_LIST, max(int(5 * ample), 1)
        return tuned.WHOLE_LIST.scaled(min(max(ample, 0.02), 2) ** 0.35), max(int(5 * ample), 2)

    def steady_cooling(self, most_iterations: float) -> tuple[CoolingSchedule, int]:
        """Likewise, for lists that are to stay close to an old plan. This also prepares for a long whole list."""
        self.timed.state.moves_per_sort = max(tuned.MOVES_PER_SORT, len(self.timed.order) // tuned.NODES_PER_SORT)
        return tuned.STEADY, max(int(tuned.STEADY_STARTS * self._ample(most_iterations)), 1)

    def _ample(self, most_iterations: float) -> float:
        """The share that the budget has of the moves in which a list would settle."""
        budget, nodes = self.context.run.budget, len(self.timed.order)
        iterations = budget.iterations or (budget.seconds or 0) * tuned.MOVES_PER_SECOND / MOVES_PER_ITERATION
        return min(most_iterations, iterations) * MOVES_PER_ITERATION / (tuned.AMPLE_MOVES * nodes**2)

    def load_window(self, start: OperationList, first: int, end: int) -> None:
        """Times the list up to the place `end`, and finds the critical paths from `first` on. Moves stay in between."""
        shop, timed, best = self.context.arrays, self.timed, self._best
        timed.order[:] = timed.committed_order[:] = best.order[:] = start.order
        timed.options[:] = best.options[:] = start.options
        set_choices(timed.partial, start.choices)
        if best.choices is not None:
            best.choices[:] = choices_of(timed.partial)
        timed.places[start.order], timed.loads[:] = np.arange(len(start.order)), shop.initial_loads
        np.add.at(timed.loads, shop.machines[start.options], shop.times[start.options])
        timed.state.begin, timed.state.end = first, end
        best.state.fresh, best.state.value, best.state.cost = 1, 2**62, math.inf
        self._make_moves(0, 0.0)

    def load(self, start: OperationList) -> None:
        """Loads the whole list. If it is the best so far, the cost function's targets move to just below it."""
        self.load_window(start, 0, len(start.order))
        jobs, weights = self.context.arrays.jobs, self.context.arrays.weights
        if (weights.makespan or weights.max_tardiness) and self._best.state.value < self._peaks_value:
            self._peaks_value, ends = self._best.state.value, self.timed.ends[jobs["last"]]
            near = NEAR_PEAK_OPERATIONS * self.context.mean_time
            # Back over a night or a weekend, to where work last ended.
            makespan = self.timed.ends[self.timed.ends <= max(0, ends.max() - near)].max()
            set_peaks(self.costs, self.context, makespan, max(0, (ends - jobs["due"]).max() - near))
            self.load_window(start, 0, len(start.order))

    def anneal(self, iterations: int, temperature: float) -> AnnealingStep:
        worsening_share, mean_cost = self._make_moves(iterations * MOVES_PER_ITERATION, float(temperature))
        return AnnealingStep(worsening_share, mean_cost, int(self._best.state.value))

    def descend(self, start: OperationList, patience: int) -> OperationList:
        """Accepts no loss, and ends when `patience` tens of moves in a row have gained nothing."""
        self.load_window(start, 0, len(start.order))
        cost = math.inf
        while self.timed.state.cost < cost and not self.context.run.halt[0]:
            cost = self.timed.state.cost
            self._make_moves(10 * patience, 0.0)
        return self.best()

    def current(self) -> OperationList:
        return OperationList(self.timed.order.copy(), self.timed.options.copy(), choices_of(self.timed.partial))

    def best(self) -> OperationList:
        order, options, choices = self._best[:3]
        return OperationList(order.copy(), options.copy(), None if choices is None else choices.copy())

    def _make_moves(self, count: int, temperature: float) -> tuple[float, float]:
        return _anneal(self.costs, self._moves, self._best, count, temperature, self.context.run.halt)


@scalar_kernel
def _anneal(
    costs: CostFunction, moves: ListMoves, best: BestList, quota: int, temperature: float, halt: Array
) -> tuple[float, float]:
    """Returns the share of the moves that were accepted though they cost more, and the mean cost meanwhile."""
    shop, timed, paths = moves.shop, moves.timed, moves.paths
    first_change = 0 if best.state.fresh else timed.state.end
    done = accepted = worsenings = best.state.fresh = 0
    total = 0.0
    while True:
        if first_change < timed.state.end:
            commit(shop, timed, costs, first_change)
            if accepted % timed.state.moves_per_sort == 0:
                first_change = _sorted(timed, timed.partial.floor)
                if first_change < timed.state.end:
                    commit(shop, timed, costs, first_change)
                find_critical_paths(shop, timed, costs, paths)
            _keep_if_best(shop, timed, best)
            first_change = timed.state.end
        if done == quota or halted(halt):
            break
        done, total = done + 1, total + timed.state.cost
        propose(moves)
        if timed.state.last_moved < 0:
            continue
        acceptable = -temperature * np.log(1 - uniform(moves.stream))
        max_rise = acceptable + tuned.MARGIN * temperature + (timed.state.cost >= MISFIT_COST) * MISFIT_COST
        change = price_move(shop, timed, costs, paths, moves.state.reassigned > 0, max_rise)
        if change > acceptable:
            undo(moves)
        else:
            first_change, accepted = reorder_after_gaps(shop, timed), accepted + 1
            worsenings += change > 1e-9 * temperature
    return worsenings / max(1, quota), total / max(1, done)


@inline
def _sorted(timed: TimedList, floor: Floor | None) -> int:
    """On a floor the list stays as it is: its order also decides who gets the workers, and sorting would undo that."""
    if floor is None:
        return sort_by_start(timed)
    return timed.state.end


@inline
def _keep_if_best(shop: ShopArrays, timed: TimedList, best: BestList) -> None:
    first, last, value = timed.state.begin, timed.state.end, 0
    if last - first == len(timed.order):
        setups = 0
        for setup in timed.setups[: len(timed.setups) * (shop.weights.setup_time > 0)]:
            setups += setup
        moves = 0
        for price in timed.prices[: len(timed.prices) * has_home(timed.partial.rules, 0)]:
            moves = min(FIXED, moves + price)
        value = with_moves(objective(shop, timed.partial.floor, timed.options, timed.ends, setups, best.loads), moves)
    if value < best.state.value or (value == best.state.value and timed.state.cost < best.state.cost):
        best.state.value, best.state.cost = value, timed.state.cost
        copy(timed.order[first:last], best.order[first:last])
        for node in timed.order[first:last]:
            best.options[node] = timed.options[node]
            _keep_choices(timed.floor_nodes, best.choices, node)


@inline
def _keep_choices(choices: Array | None, kept: Any, node: int) -> None:
    if choices is not None:
        kept[node] = choices[node]
