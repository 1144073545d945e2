"""Prices a move: times the list again from where it changed, and gives up as soon as the move cannot pay.

Past the change, the cost is at least the kept one plus flow x delay, summed over the critical arcs that lead from the
nodes already timed to the rest. Each further node raises that estimate, so most moves end within a few places. In a
plain job shop it is a lower bound; calendars and resources make it a guess, hence the margin.
"""

import numpy as np

from gsched.kernels.jit import routine, unsigned
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.plant.blame import Blame
from gsched.problems.shop.plant.plan import Plan, closing_cost, rewind
from gsched.problems.shop.plant.stakes import Stakes, cost_of, cost_of_loads
from gsched.problems.shop.timing.floor import place_node


@routine
def try_out(shop: ShopArrays, plan: Plan, stakes: Stakes, blame: Blame, reassigned: bool, most: float) -> float:
    """What the move adds to the cost: infinity if it changes nothing, or looks like adding more than `most`."""
    state, ends, kept = plan.state, plan.floor.ends, plan.ends
    place, cost, makespan, max_tardiness = rewind(plan, state.low)
    estimate = cost_of_loads(stakes, plan.loads) - state.load_cost if reassigned else 0.0
    cost, changed, high, last = cost + state.load_cost + estimate, reassigned, state.high, state.last
    while place < last:
        node = plan.order[unsigned(place)]
        _, end, setup = place_node(shop, plan.floor, node, plan.options[node])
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
