"""A solution as a list of all nodes, each with its option. Placing them in turn by the timing rule gives the schedule.

The floor is saved every few places, so a change is timed from where it begins. Only the places from `first` up to
`last`, the window, may change or count.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, inline, routine, unsigned, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.model.solution import OPTION, running_order
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import Stakes, cost_of, cost_of_loads
from gsched.problems.shop.timing.gaps import Timelines, new_timelines
from gsched.problems.shop.timing.partial_schedule import Floor, new_floor, place_node
from gsched.problems.shop.timing.rules import Rules, worked_by

LEAST_SPACING = 3  # as a power of two: places between saved floors
WORDS_PER_PLACE = 24  # a larger floor is saved less often

TALLY = np.dtype([(field, np.float64) for field in ("cost", "makespan", "max_tardiness")])


class Listing(NamedTuple):
    order: Array  # of all nodes, each after its predecessors
    options: Array  # by node


@bundle
class Plan(NamedTuple):
    """A move changes `order`, `places`, `options`, `loads` and the floor. The rest describes the kept solution."""

    order: Array
    places: Array  # by node, and 0 for "no node"
    options: Array
    loads: Array
    floor: Floor
    kept_order: Array
    starts: Array  # by node, as are the next two
    ends: Array
    setups: Array
    timelines: Timelines
    spacing: int
    saved_floors: Array
    saved_tallies: Array  # of TALLY: what the nodes before each saved floor cost
    state: Any  # the move at hand changes the places from `low` to `high`


def listing_of(context: Context, solution: Array) -> Listing:
    return Listing(running_order(context.instance, solution).astype(np.uint32), solution[OPTION].astype(np.uint32))


def new_plan(context: Context) -> Plan:
    shop, nodes = context.arrays, len(context.arrays.releases)
    floor = new_floor(shop, context.rules)
    spacing = max(LEAST_SPACING, (len(floor.state) // WORDS_PER_PLACE).bit_length())
    saved_floors = np.zeros(((nodes >> spacing) + 1, len(floor.state)), np.int64)
    saved_floors[0] = floor.empty
    return Plan(
        order=np.zeros(nodes, np.uint32),
        places=np.zeros(nodes + 1, np.int64),
        options=np.zeros(nodes, np.uint32),
        loads=np.zeros(machine_count(shop), np.int64),
        floor=floor,
        kept_order=np.zeros(nodes, np.uint32),
        starts=np.zeros(nodes, np.int64),
        ends=np.zeros(nodes + 1, np.int64),
        setups=np.zeros(nodes, np.int64),
        timelines=new_timelines(shop),
        spacing=spacing,
        saved_floors=saved_floors,
        saved_tallies=np.zeros(len(saved_floors), TALLY),
        state=record(first=0, last=nodes, low=0, high=0, timed=0, fills_gaps=0, cost=0.0, load_cost=0.0),
    )


def adopt(shop: ShopArrays, plan: Plan, listing: Listing, window: range) -> None:
    """It remains to `settle` the plan from place 0."""
    plan.order[:] = plan.kept_order[:] = listing.order
    plan.options[:], plan.places[listing.order] = listing.options, np.arange(len(listing.order))
    plan.loads[:] = shop.past_loads
    np.add.at(plan.loads, shop.machines[listing.options], shop.times[listing.options])
    plan.state.first, plan.state.last = window.start, window.stop


@inline
def rewind(plan: Plan, place: int) -> tuple[int, float, float, float]:
    """Restores the last saved floor before the place. Returns where that is, and the tally there."""
    tally = plan.saved_tallies[place >> plan.spacing]
    copy(plan.saved_floors[place >> plan.spacing], plan.floor.state)
    return place >> plan.spacing << plan.spacing, tally.cost, tally.makespan, tally.max_tardiness


@routine
def settle(shop: ShopArrays, plan: Plan, stakes: Stakes, first_change: int) -> None:
    """Makes the list as it stands the kept solution."""
    begin, cost, makespan, max_tardiness = rewind(plan, first_change)
    for place in range(begin, plan.state.last):
        if not place & ((1 << plan.spacing) - 1):
            copy(plan.floor.state, plan.saved_floors[place >> plan.spacing])
            tally = plan.saved_tallies[place >> plan.spacing]
            tally.cost, tally.makespan, tally.max_tardiness = cost, makespan, max_tardiness
        node = plan.kept_order[unsigned(place)] = plan.order[unsigned(place)]
        start, end, setup = place_node(shop, plan.floor, node, plan.options[node])
        plan.starts[node], plan.ends[node], plan.setups[node] = start, end, setup
        cost += stakes.prices.setup * setup
        if stakes.pays[node]:
            cost += cost_of(stakes, node, end)
            makespan, max_tardiness = max(makespan, end), max(max_tardiness, end - stakes.nodes[node].due)
    plan.state.load_cost = cost_of_loads(stakes, plan.loads)
    plan.state.cost = cost + plan.state.load_cost + closing_cost(plan, stakes, makespan, max_tardiness)


@routine
def closing_cost(plan: Plan, stakes: Stakes, makespan: float, max_tardiness: float) -> float:
    """What is due once the window's last node is placed: the peaks, and the time taken from later work."""
    floor, cost = plan.floor, stakes.prices.makespan * makespan + stakes.prices.max_tardiness * max_tardiness
    if plan.state.last < len(plan.order):
        for machine in range(len(floor.machines)):
            worked = worked_by(floor.rules, unsigned32(machine), floor.machines[machine].free)
            cost += stakes.machine_prices[machine] * worked
        cost += _cost_of_pools(floor.rules, floor.lots, stakes)
    return cost


@inline
def _cost_of_pools(rules: Rules | None, lots: Array, stakes: Stakes) -> float:
    cost = 0.0
    if rules is not None:
        for pool in range(len(stakes.pool_prices)):
            for lot in lots[rules.needs.first_lot[pool] : rules.needs.first_lot[pool + 1]]:
                if lot.units:
                    cost += stakes.pool_prices[pool] * lot.units * worked_by(rules, stakes.pool_clocks[pool], lot.free)
    return cost


@routine
def sort_by_start(plan: Plan) -> int:
    """So that places stand for times, and moves join what is close. Returns the first place that changed."""
    order, first_change = plan.order, plan.state.last
    for place in range(plan.state.first + 1, plan.state.last):
        node = order[unsigned(place)]
        while place > plan.state.first and plan.starts[order[unsigned(place - 1)]] > plan.starts[node]:
            other = order[unsigned(place)] = order[unsigned(place - 1)]
            plan.places[other], place = place, place - 1
            first_change = min(first_change, place)
        order[unsigned(place)], plan.places[node] = node, place
    return first_change
