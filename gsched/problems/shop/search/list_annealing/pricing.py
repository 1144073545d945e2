"""Prices a move: times the list again from where it changed, and gives up as soon as the move cannot pay.

Past the change, it estimates the cost: what the nodes that are timed again have added so far, plus each one's shift
times the cost of delaying the later nodes that wait for it. Most moves are given up within a few places. In a plain job
shop the estimate is a lower bound; calendars and resources make it a guess, hence the annealer's margin.
"""

import numpy as np

from gsched.kernels.jit import fill, inline, routine, unsigned
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.cost_function import CostFunction, cost_of, cost_of_loads
from gsched.problems.shop.search.list_annealing.critical_paths import CriticalPaths
from gsched.problems.shop.search.list_annealing.timed_list import (
    MISFIT_COST,
    TimedList,
    closing_cost,
    rewind,
    sort_by_start,
)
from gsched.problems.shop.timing.gaps import first_gap, occupy
from gsched.problems.shop.timing.partial_schedule import place_node, ready_on
from gsched.problems.shop.timing.rules import Rules, has_home, move_price


@routine
def price_move(
    shop: ShopArrays, timed: TimedList, costs: CostFunction, paths: CriticalPaths, reassigned: bool, max_rise: float
) -> float:
    """What the move adds to the cost: infinity if it changes nothing, or looks like adding more than `max_rise`."""
    state, ends, committed = timed.state, timed.partial.ends, timed.ends
    place, cost, makespan, max_tardiness = rewind(timed, state.first_moved)
    estimate = cost_of_loads(costs, timed.loads) - state.load_cost if reassigned else 0.0
    cost, changed, high, last = cost + state.load_cost + estimate, reassigned, state.last_moved, state.end
    _fill_timelines(shop, timed, timed.partial.rules, place)
    while place < last:
        node = timed.order[unsigned(place)]
        start, end, setup = _place(shop, timed, timed.partial.rules, node)
        cost += costs.prices.setup * setup
        estimate += costs.prices.setup * (setup - timed.setups[node])
        if has_home(timed.partial.rules, node):
            own = min(move_price(timed.partial.rules, node, timed.partial.placed_on[node], start, end), MISFIT_COST)
            cost += own
            estimate += own - min(timed.prices[node], MISFIT_COST)
            estimate -= paths.slopes[node] * (end - committed[node]) * (not costs.has_cost[node])
        if costs.has_cost[node]:
            own = cost_of(costs, node, end)
            cost += own
            estimate += own - cost_of(costs, node, committed[node]) - paths.slopes[node] * (end - committed[node])
            makespan, max_tardiness = max(makespan, end), max(max_tardiness, end - costs.nodes[node].due)
        place += 1
        if place <= high:
            continue
        if place > high + 1:
            cause = paths.causes[node]
            estimate += paths.delay_costs[node] * (end - committed[node] - ends[cause] + committed[cause])
        else:  # within the change a node may precede its cause, so these wait until all are timed
            for node in timed.order[state.first_moved : place]:
                cause = paths.causes[node]
                estimate += paths.delay_costs[node] * (ends[node] - committed[node] - ends[cause] + committed[cause])
                changed |= ends[node] != committed[node]
            if not changed and not estimate:
                estimate = np.inf
        if estimate > max_rise:
            break
    state.retimed = place
    if estimate > max_rise:
        return np.inf
    return cost + closing_cost(timed, costs, makespan, max_tardiness) - state.cost


@inline
def _fill_timelines(shop: ShopArrays, timed: TimedList, rules: Rules | None, until: int) -> None:
    """Puts the committed nodes before that place on the timelines."""
    if rules is None and timed.state.fills_gaps:
        timelines = timed.timelines
        fill(timelines.counts, 0)
        for node in timed.order[:until]:
            machine = timed.partial.placed_on[node]
            slot = unsigned(shop.first_slot[machine] + timelines.counts[machine])
            timelines.starts[slot], timelines.ends[slot] = timed.starts[node], timed.ends[node]
            timelines.counts[machine] += 1


@inline
def _place(shop: ShopArrays, timed: TimedList, rules: Rules | None, node: int) -> tuple[int, int, int]:
    """The node's start, end and set-up. Where no rule forbids it, others may fill the gaps that a move tears open."""
    partial, option = timed.partial, timed.options[node]
    if rules is None and timed.state.fills_gaps:
        machine, time = shop.machines[option], shop.times[option]
        slot, start = first_gap(shop, timed.timelines, machine, ready_on(shop, partial, node, machine), time, False)
        occupy(shop, timed.timelines, machine, slot, start, start + time)
        partial.ends[node] = start + time
        return start, start + time, 0
    return place_node(shop, partial, node, option)


@inline
def reorder_after_gaps(shop: ShopArrays, timed: TimedList) -> int:
    """If an accepted move let nodes fill gaps, lists them as they ran. Returns the first place that changed."""
    if not timed.state.fills_gaps:
        return timed.state.first_moved
    for node in timed.order:
        timed.starts[node] = timed.partial.ends[node] - shop.times[timed.options[node]]
    return min(timed.state.first_moved >> timed.spacing << timed.spacing, sort_by_start(timed))
