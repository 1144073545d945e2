"""One tabu walk on the disjunctive graph: the local search of `grasp`, `tabu` and `auto`."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, halted, inline, routine, scalar_kernel, unsigned32
from gsched.problems.shop.model.arrays import weigh
from gsched.problems.shop.model.solution import OPTION, START
from gsched.problems.shop.search.construction.list_scheduling import list_schedule
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.operation_list import OperationList
from gsched.problems.shop.search.tabu import tuned
from gsched.problems.shop.search.tabu.graph import NEVER, load, move, set_target
from gsched.problems.shop.search.tabu.moves import TabuMoves, choose_move, new_moves

UNLIMITED = 2**62


class WalkResult(NamedTuple):
    """The best solution of a walk. It may miss a maintenance window, which its value then pays for."""

    value: int
    options: Array
    order: Array
    links: Array  # by node: its option and the next node on its machine, in one number
    middles: Array  # by node: halfway between its earliest start and its latest end
    moves: int  # that the walk made


@bundle
class WalkState(NamedTuple):
    patience: int
    most: int
    options: Array  # of the walk's best solution
    order: Array
    solution: Array  # its best that keeps all maintenance windows, where it beats the run's
    state: Any  # `last_gain` is a number of moves; `target` is the makespan that turns deadlines into tails


class TabuWalker:
    """The working memory of one thread's walks."""

    def __init__(self, context: Context, stream: Array) -> None:
        self.context, self.moves = context, new_moves(context.arrays, stream)

    def walk(self, start: OperationList, patience: int, most: int = UNLIMITED) -> WalkResult:
        """Moves until `patience` moves in a row gain nothing, and offers the run each solution that beats its best."""
        shop, run, nodes = self.context.arrays, self.context.run, len(start.order)
        offered, over = run.value, False
        state = record(best_valid=offered, moves=0, last_gain=0, target=-1)
        walk = WalkState(
            patience, most, start.options.copy(), start.order.copy(), np.zeros((2, nodes), np.int64), state
        )
        while not over:
            over = _step(self.moves, walk, 1 + tuned.NODE_VISITS_PER_CALL // nodes, run.bound, run.halt)
            if state.best_valid < offered:
                offered = state.best_valid
                self.context.offer(walk.solution)
        best = self._result(walk)
        if best.value < offered:  # only where the makespan has no weight: a missed window then costs nothing to mend
            surcharges = np.full(len(shop.times), np.inf)
            surcharges[best.options] = 0
            self.context.offer(list_schedule(self.context, np.zeros(shop.operations), surcharges))
        return best

    def counted_walk(
        self, start: OperationList, surcharges: Array, patience: int = UNLIMITED, iterations: int = 2**50
    ) -> WalkResult:
        """A walk that stays within the run's iterations, and counts them. Options pay their surcharges."""
        run = self.context.run
        self.moves.surcharges[:] = surcharges
        best = self.walk(start, patience, tuned.MOVES_PER_ITERATION * run.allowance(iterations))
        run.count(1 + max(best.moves - 1, 0) // tuned.MOVES_PER_ITERATION)
        return best

    def _result(self, walk: WalkState) -> WalkResult:
        """A walk of no moves from the best solution leaves that one's heads and tails in the graph."""
        graph, current, nodes = self.moves.graph, self.moves.current, len(walk.order)
        value, walk.state.target = int(current.aspiration), -1
        _step(self.moves, walk._replace(most=0), 1, 0, self.context.run.halt)
        middles = (graph.heads.lengths[:nodes] + (current.length - graph.tails.lengths[:nodes])) / 2
        links = walk.options.astype(np.int64) << 32 | graph.tails.neighbours[:nodes]
        return WalkResult(value, walk.options, walk.order, links, middles, int(walk.state.moves))


@scalar_kernel
def _step(moves: TabuMoves, walk: WalkState, quota: int, bound: int, halt: Array) -> bool:
    """Makes up to `quota` moves, and says whether the walk is over."""
    graph, state = moves.graph, walk.state
    if state.target < 0:
        load(graph, walk.options, walk.order)
        moves.current.clock += 1 << 24  # forgets the tabus of the last walk
        moves.current.aspiration = 1 << 62
    for _ in range(quota):
        _assess(moves, walk)
        if state.moves >= min(walk.most, state.last_gain + walk.patience):
            return True
        if state.best_valid <= bound or halted(halt):
            return True
        node, option, place = choose_move(moves)
        if node < 0:
            return True
        move(graph, unsigned32(node), unsigned32(option), place)
        state.moves += 1
    return False


@inline
def _assess(moves: TabuMoves, walk: WalkState) -> None:
    """Keeps the current solution if it is a best, and sets the graph's target just below the best valid one."""
    shop, graph = moves.shop, moves.graph
    state, current, weight = walk.state, moves.current, shop.weights.makespan
    makespan, lateness, ends = 0, NEVER, graph.heads.lengths
    for node in graph.tails.origins:
        makespan = max(makespan, ends[node])
    for node in shop.stops:
        lateness = max(lateness, ends[node] - shop.deadlines[node])
    if shop.weights.total_workload or shop.weights.max_workload:
        _note_workloads(moves)
    value = current.workloads + weight * makespan
    if lateness <= 0 and value < state.best_valid:
        state.best_valid = value
        for node in range(len(graph.order)):
            walk.solution[OPTION, node] = graph.options[node]
            walk.solution[START, node] = ends[node] - graph.times[node]
    # The makespan at which the current workloads would beat that solution.
    target = max(0, makespan + (state.best_valid - 1 - value) // weight) if weight else 0
    if state.target < 0 or (target != state.target and len(shop.stops)):
        state.target = target
        set_target(graph, target)
    current.length = max(makespan, state.target + lateness)
    value += weight * (current.length - makespan)
    if value < current.aspiration:
        current.aspiration, state.last_gain = value, state.moves
        copy(graph.options[: len(graph.order)], walk.options)
        copy(graph.order, walk.order)


@routine
def _note_workloads(moves: TabuMoves) -> None:
    total = most = second = busiest = 0
    for machine in range(len(moves.graph.loads)):
        work = moves.graph.loads[machine]
        total, second = total + work, max(second, min(work, most))
        if work > most:
            most, busiest = work, machine
    current = moves.current
    current.total_load, current.busiest, current.most_load, current.second_load = total, busiest, most, second
    current.workloads = weigh(moves.shop.weights, total, most, 0)
