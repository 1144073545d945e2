"""Prices a move: times the list again from where it changed, and gives up as soon as the move cannot pay.

Past the change, the cost is at least the kept one plus flow x delay, summed over the critical arcs that lead from the
nodes already timed to the rest. Each further node raises that estimate, so most moves end within a few places. In a
plain job shop it is a lower bound; calendars and resources make it a guess, hence the margin.
"""

import numpy as np

from gsched.kernels.jit import fill, inline, routine, unsigned
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.cost_function import Stakes, cost_of, cost_of_loads
from gsched.problems.shop.search.list_annealing.critical_paths import Blame
from gsched.problems.shop.search.list_annealing.timed_list import Plan, closing_cost, rewind, sort_by_start
from gsched.problems.shop.timing.gaps import first_gap, occupy
from gsched.problems.shop.timing.partial_schedule import place_node, ready_on
from gsched.problems.shop.timing.rules import Rules


@routine
def try_out(shop: ShopArrays, plan: Plan, stakes: Stakes, blame: Blame, reassigned: bool, most: float) -> float:
    """What the move adds to the cost: infinity if it changes nothing, or looks like adding more than `most`."""
    state, ends, kept = plan.state, plan.floor.ends, plan.ends
    place, cost, makespan, max_tardiness = rewind(plan, state.low)
    estimate = cost_of_loads(stakes, plan.loads) - state.load_cost if reassigned else 0.0
    cost, changed, high, last = cost + state.load_cost + estimate, reassigned, state.high, state.last
    _lay_out(shop, plan, plan.floor.rules, place)
    while place < last:
        node = plan.order[unsigned(place)]
        end, setup = _place(shop, plan, plan.floor.rules, node)
        cost += stakes.prices.setup * setup
        estimate += stakes.prices.setup * (setup - plan.setups[node])
        if stakes.pays[node]:
            own = cost_of(stakes, node, end)
            cost += own
            estimate += own - cost_of(stakes, node, kept[node]) - blame.slopes[node] * (end - kept[node])
            makespan, max_tardiness = max(makespan, end), max(max_tardiness, end - stakes.nodes[node].due)
        place += 1
        if place <= high:
            continue
        if place > high + 1:
            cause = blame.causes[node]
            estimate += blame.flows[node] * (end - kept[node] - ends[cause] + kept[cause])
        else:  # within the change a node may precede its cause, so these wait until all are timed
            for node in plan.order[state.low : place]:
                cause = blame.causes[node]
                estimate += blame.flows[node] * (ends[node] - kept[node] - ends[cause] + kept[cause])
                changed |= ends[node] != kept[node]
            if not changed and not estimate:
                estimate = np.inf
        if estimate > most:
            break
    state.timed = place
    if estimate > most:
        return np.inf
    return cost + closing_cost(plan, stakes, makespan, max_tardiness) - state.cost


@inline
def _lay_out(shop: ShopArrays, plan: Plan, rules: Rules | None, until: int) -> None:
    """Puts the kept nodes before that place on the timelines."""
    if rules is None and plan.state.fills_gaps:
        lines = plan.timelines
        fill(lines.counts, 0)
        for node in plan.order[:until]:
            machine = plan.floor.placed_on[node]
            slot = unsigned(shop.first_slot[machine] + lines.counts[machine])
            lines.starts[slot], lines.ends[slot] = plan.starts[node], plan.ends[node]
            lines.counts[machine] += 1


@inline
def _place(shop: ShopArrays, plan: Plan, rules: Rules | None, node: int) -> tuple[int, int]:
    """The node's end and set-up. Where no rule forbids it, others may fill the gaps that a move tears open."""
    floor, option = plan.floor, plan.options[node]
    if rules is None and plan.state.fills_gaps:
        machine, time = shop.machines[option], shop.times[option]
        slot, start = first_gap(shop, plan.timelines, machine, ready_on(shop, floor, node, machine), time, False)
        occupy(shop, plan.timelines, machine, slot, start, start + time)
        floor.ends[node] = start + time
        return start + time, 0
    _, end, setup = place_node(shop, floor, node, option)
    return end, setup


@inline
def keep_gaps_filled(shop: ShopArrays, plan: Plan) -> int:
    """Orders the list as the accepted trial ran, and returns the first place that changed."""
    if not plan.state.fills_gaps:
        return plan.state.low
    for node in plan.order:
        plan.starts[node] = plan.floor.ends[node] - shop.times[plan.options[node]]
    return min(plan.state.low >> plan.spacing << plan.spacing, sort_by_start(plan))
