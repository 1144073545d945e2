"""Bounds from the machines' loads: on the workloads, and on the makespan."""

from dataclasses import replace

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.jit import kernel, sparing
from gsched.problems.shop.bounds.earliest import Earliest
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import BATCHES

PRICE_ROUNDS = 400  # of subgradient ascent: more give a tighter bound, and a later start
PRICE_WORK = 10**7  # option visits; keeps the bound's cost near 20 ms on the largest shops


def by_shares(shop: Shop) -> Shop:
    """For bounds on load: an operation takes only that share of its time in an oven which it has of the capacity."""
    if BATCHES not in shop.rules:
        return shop
    times, sizes = shop.option_times.copy(), shop.sizes[shop.option_operations]
    for machine, capacity in shop.batches.items():
        own = shop.option_machines == machine
        times[own] = times[own].astype(object) * np.minimum(sizes[own], capacity) // capacity
    relaxed = replace(shop, option_times=times)
    vars(relaxed)["horizon"] = shop.horizon
    return relaxed


def least_workloads(shop: Shop) -> dict[str, int]:
    shortest, fixed = shop.shortest_times, shop.fixed_loads
    longest = int(shortest[~shop.is_on_lane[shop.first_option[:-1]]].max(initial=0))
    most = max(longest, int(fixed.max()), load_bound(shop, fixed)[0] if shop.weights.max_workload else 0)
    return {"total_workload": int(shortest.sum() + fixed.sum()), "max_workload": most}


def margins(shop: Shop, earliest: Earliest) -> Array:
    """Each machine's time without work: its least lead-in, lead-out and maintenance between, or early maintenance."""
    operations, (heads, ends, tails, _) = shop.option_operations, earliest
    makespan_at_least = max(int((ends + tails).max()), -(-int(shop.shortest_times.sum()) // len(shop.machines)))
    lead_in, lead_out = np.full((2, len(shop.machines)), makespan_at_least)
    np.minimum.at(lead_in, shop.option_machines, heads[operations])
    np.minimum.at(lead_out, shop.option_machines, tails[operations])
    between, early = lead_in + lead_out, np.zeros_like(lead_in)
    for task in shop.maintenance:
        if task.latest_end <= makespan_at_least:
            early[task.machine] += task.duration
        if (
            task.earliest_start >= lead_in[task.machine]
            and task.latest_end <= makespan_at_least - lead_out[task.machine]
        ):
            between[task.machine] += task.duration
    # The cap keeps the margin true of a machine that ends up unused.
    return np.minimum(np.maximum(between, early), makespan_at_least)


def load_bound(shop: Shop, margins: Array) -> tuple[int, Array]:
    """The Lagrangian bound on the largest margin + load of any machine, and the prices that give it.

    Any prices give a valid bound: the mean of the loads, weighted by price, with each operation where it is cheapest.
    The search for good ones uses floats; the bound itself is worked out in whole numbers.
    """
    prices = find_prices(shop, shop.option_times.astype(float), margins.astype(float))
    dearest = min(2**30, 2**62 // (shop.horizon + int(margins.max()) + 1) // (len(prices) + 1) + 1)
    whole = np.rint(prices / prices.max() * dearest).astype(np.int64)
    cheapest = np.minimum.reduceat(whole[shop.option_machines] * shop.option_times, shop.first_option[:-1])
    weighted = -(-(int(cheapest.sum()) + int(whole @ margins)) // int(whole.sum()))
    fixed = shop.first_option[:-1][np.diff(shop.first_option) == 1]
    loads = margins.copy()
    np.add.at(loads, shop.option_machines[fixed], shop.option_times[fixed])
    return max(weighted, int(loads.max())), prices


def find_prices(shop: Shop, times: Array, margins: Array) -> Array:
    """The Lagrangian multiplier of each machine, for the options' times and the machines' margins as floats."""
    rounds = max(1, min(PRICE_ROUNDS, PRICE_WORK // (len(times) + len(shop.maintenance))))
    prices, loads, best = np.ones((3, len(margins)))
    ascend = sparing(_subgradient_ascent, rounds * (len(times) + len(margins)))
    ascend(shop.first_option.copy(), shop.option_machines.copy(), times, margins, rounds, prices, loads, best)
    return best


@kernel
def _subgradient_ascent(
    first: Array, machines: Array, times: Array, margins: Array, rounds: int, prices: Array, loads: Array, best: Array
) -> None:
    """Subgradient ascent: overloaded machines get dearer, by steps that shrink."""
    best_bound, step = -1.0, 0.3
    for _ in range(rounds):
        for machine in range(len(loads)):
            loads[machine] = 0.0
        for node in range(len(first) - 1):
            cheapest, least = 0, np.inf
            for option in range(first[node], first[node + 1]):
                cost = prices[machines[option]] * times[option]
                if cost < least:
                    cheapest, least = option, cost
            loads[machines[cheapest]] += times[cheapest]
        weighted = price_sum = 0.0
        for machine in range(len(prices)):
            weighted += prices[machine] * (loads[machine] + margins[machine])
            price_sum += prices[machine]
        bound = weighted / price_sum
        for machine in range(len(prices)):
            if bound > best_bound:
                best[machine] = prices[machine] * len(prices) / price_sum
            excess = (loads[machine] + margins[machine] - bound) / max(bound, 1.0)
            prices[machine] *= (1 + step * max(-1.0, min(1.0, 3 * excess))) * len(prices) / price_sum
        best_bound, step = max(best_bound, bound), step * (1 - 5 / max(rounds, 10))
