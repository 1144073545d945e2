"""An operation list with its schedule and its cost, which can be timed again from any place.

The partial schedule is saved at a checkpoint every few places, so a change is timed from where it begins. Only the
places from `state.begin` up to `state.end`, the window, may change, and nothing after them is timed.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, inline, routine, unsigned, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import CostFunction, cost_of, cost_of_loads
from gsched.problems.shop.search.list_annealing import tuned
from gsched.problems.shop.timing.builder import add_surplus, misfits
from gsched.problems.shop.timing.floor import Floor
from gsched.problems.shop.timing.gaps import Timelines, new_timelines
from gsched.problems.shop.timing.partial_schedule import PartialSchedule, choices_of, new_partial_schedule, place_node
from gsched.problems.shop.timing.rules import Rules, has_home, move_price, worked_by

MISFIT_COST = 1e15
SUBTOTAL = np.dtype([(field, np.float64) for field in ("cost", "makespan", "max_tardiness")])


@bundle
class TimedList(NamedTuple):
    """A move changes `order`, `places`, `options`, `loads` and `partial`. The rest is of the last committed list."""

    order: Array
    places: Array  # by node, and 0 for "no node"
    options: Array
    loads: Array  # by machine
    real_loads: Array  # scratch space
    partial: PartialSchedule
    committed_order: Array
    starts: Array  # by node, as are the next three
    ends: Array
    setups: Array
    prices: Array  # of having left its home
    floor_nodes: Array | None  # likewise: a copy of the floor's
    timelines: Timelines  # used only if `state.fills_gaps`
    spacing: int  # a checkpoint comes every 2^spacing places
    checkpoints: Array  # the partial schedule's state at each
    subtotals: Array  # of SUBTOTAL: what the nodes before each checkpoint cost
    state: Any  # the move at hand changes the places `first_moved` to `last_moved`, and is timed up to `retimed`


def new_timed_list(context: Context) -> TimedList:
    shop, nodes = context.arrays, len(context.arrays.releases)
    partial = new_partial_schedule(shop, context.rules)
    words = tuned.WORDS_PER_PLACE * (tuned.FLOOR_SLOWNESS if partial.floor else 1)
    spacing = max(tuned.LEAST_SPACING, (len(partial.state) // words).bit_length())
    checkpoints = np.zeros(((nodes >> spacing) + 1, len(partial.state)), np.int64)
    checkpoints[0] = partial.empty
    return TimedList(
        order=np.zeros(nodes, np.uint32),
        places=np.zeros(nodes + 1, np.int64),
        options=np.zeros(nodes, np.uint32),
        loads=np.zeros(machine_count(shop), np.int64),
        real_loads=np.zeros(machine_count(shop), np.int64),
        partial=partial,
        committed_order=np.zeros(nodes, np.uint32),
        starts=np.zeros(nodes, np.int64),
        ends=np.zeros(nodes + 1, np.int64),
        setups=np.zeros(nodes, np.int64),
        prices=np.zeros(nodes, np.int64),
        floor_nodes=choices_of(partial),
        timelines=new_timelines(shop),
        spacing=spacing,
        checkpoints=checkpoints,
        subtotals=np.zeros(len(checkpoints), SUBTOTAL),
        state=record(
            begin=0,
            end=nodes,
            first_moved=0,
            last_moved=0,
            retimed=0,
            fills_gaps=0,
            moves_per_sort=tuned.MOVES_PER_SORT,
            cost=0.0,
            load_cost=0.0,
        ),
    )


@inline
def rewind(timed: TimedList, place: int) -> tuple[int, float, float, float]:
    """Restores the last checkpoint before the place. Returns where that is, and the subtotals there."""
    subtotal = timed.subtotals[place >> timed.spacing]
    copy(timed.checkpoints[place >> timed.spacing], timed.partial.state)
    return place >> timed.spacing << timed.spacing, subtotal.cost, subtotal.makespan, subtotal.max_tardiness


@routine
def commit(shop: ShopArrays, timed: TimedList, costs: CostFunction, first_change: int) -> None:
    """Times the list as it stands, from its first change on, and makes it the one that moves are compared with."""
    begin, cost, makespan, max_tardiness = rewind(timed, first_change)
    for place in range(begin, timed.state.end):
        if not place & ((1 << timed.spacing) - 1):
            copy(timed.partial.state, timed.checkpoints[place >> timed.spacing])
            subtotal = timed.subtotals[place >> timed.spacing]
            subtotal.cost, subtotal.makespan, subtotal.max_tardiness = cost, makespan, max_tardiness
        node = timed.committed_order[unsigned(place)] = timed.order[unsigned(place)]
        start, end, setup = place_node(shop, timed.partial, node, timed.options[node])
        timed.starts[node], timed.ends[node], timed.setups[node] = start, end, setup
        _commit_floor(timed, timed.partial.floor, node)
        cost += costs.prices.setup * setup
        if has_home(timed.partial.rules, node):
            timed.prices[node] = move_price(timed.partial.rules, node, timed.partial.placed_on[node], start, end)
            cost += min(timed.prices[node], MISFIT_COST)
        if costs.has_cost[node]:
            cost += cost_of(costs, node, end)
            makespan, max_tardiness = max(makespan, end), max(max_tardiness, end - costs.nodes[node].due)
    timed.state.load_cost = cost_of_loads(costs, timed.loads)
    timed.state.cost = cost + timed.state.load_cost + closing_cost(timed, costs, makespan, max_tardiness)


@inline
def _commit_floor(timed: Any, floor: Floor | None, node: int) -> None:
    """Where the time depends on the worker, they stay until a move says otherwise."""
    if floor is not None:
        if floor.nodes[node].mode_mark:
            floor.nodes[node].wish = floor.nodes[node].mode_mark
        timed.floor_nodes[node] = floor.nodes[node]


@routine
def closing_cost(timed: TimedList, costs: CostFunction, makespan: float, max_tardiness: float) -> float:
    """The cost that belongs to no single node: makespan, largest tardiness, and the time taken from later work."""
    partial, cost = timed.partial, costs.prices.makespan * makespan + costs.prices.max_tardiness * max_tardiness
    if timed.state.end < len(timed.order):
        for machine in range(len(partial.machines)):
            worked = worked_by(partial.rules, unsigned32(machine), partial.machines[machine].free)
            cost += costs.machine_prices[machine] * worked
        cost += _cost_of_pools(partial.rules, partial.lots, costs)
    return cost + _cost_of_floor(timed, partial.floor, costs)


@inline
def _cost_of_floor(timed: TimedList, floor: Floor | None, costs: CostFunction) -> float:
    if floor is None:
        return 0.0
    copy(timed.loads, timed.real_loads)
    add_surplus(floor, timed.real_loads)
    return cost_of_loads(costs, timed.real_loads) - cost_of_loads(costs, timed.loads) + MISFIT_COST * misfits(floor)


@inline
def _cost_of_pools(rules: Rules | None, lots: Array, costs: CostFunction) -> float:
    cost = 0.0
    if rules is not None:
        for pool in range(len(costs.pool_prices)):
            for lot in lots[rules.needs.first_lot[pool] : rules.needs.first_lot[pool + 1]]:
                if lot.units:
                    cost += costs.pool_prices[pool] * lot.units * worked_by(rules, costs.pool_clocks[pool], lot.free)
    return cost


@routine
def sort_by_start(timed: TimedList) -> int:
    """Sorts the window, so that near places are near in time. Returns the first place that changed."""
    order, first_change = timed.order, timed.state.end
    for place in range(timed.state.begin + 1, timed.state.end):
        node = order[unsigned(place)]
        while place > timed.state.begin and timed.starts[order[unsigned(place - 1)]] > timed.starts[node]:
            other = order[unsigned(place)] = order[unsigned(place - 1)]
            timed.places[other], place = place, place - 1
            first_change = min(first_change, place)
        order[unsigned(place)], timed.places[node] = node, place
    return first_change
