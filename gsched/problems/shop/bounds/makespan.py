"""Lower bounds for a shop that need no search."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.jit import fill, kernel, signed
from gsched.problems.shop.bounds import longest_paths
from gsched.problems.shop.model.arrays import ShopArrays, machine_count, weighted_sum
from gsched.problems.shop.model.instance import Shop

PRICE_ROUNDS = 400
PRICE_WORK = 10**7  # option visits; keeps the bound's cost near 20 ms on the largest shops


class Bounds(NamedTuple):
    critical_path: int
    load: int  # on the makespan
    total_workload: int
    max_workload: int
    heads: Array  # by operation, with the shortest times
    tails: Array
    margins: Array  # by machine: time within the makespan that is surely not spent on operations
    prices: Array  # by machine: what a tick of its time is worth to the load bound, 1 on average

    def objective(self, shop: ShopArrays, makespan: int) -> int:
        """The bound on the objective that follows from one on the makespan."""
        return weighted_sum(shop, (self.total_workload, self.max_workload, makespan))


def find_bounds(instance: Shop, shop: ShopArrays) -> Bounds:
    shortest, upkeep = instance.shortest_times, instance.maintenance_loads
    heads, tails = longest_paths.heads(instance, shop, shortest), longest_paths.tails(instance, shop, shortest)
    critical_path = int((heads + shortest + tails).max())
    known = max(critical_path, -(-int(shortest.sum()) // len(instance.machines)))
    margins = _margins(instance, heads, tails, known)
    load, prices = _balance(instance, shop, margins)
    max_workload = max(int(shortest.max()), int(upkeep.max()))
    if shop.weights.max_workload:
        max_workload = max(max_workload, _balance(instance, shop, upkeep)[0])
    total_workload = int(shortest.sum() + upkeep.sum())
    return Bounds(critical_path, load, total_workload, max_workload, heads, tails, margins, prices)


def _margins(instance: Shop, heads: Array, tails: Array, makespan_at_least: int) -> Array:
    """A machine's shortest lead-in and lead-out with the maintenance between them, or else its early maintenance."""
    operations = instance.option_operations
    lead_in, lead_out = np.full((2, len(instance.machines)), makespan_at_least)
    np.minimum.at(lead_in, instance.option_machines, heads[operations])
    np.minimum.at(lead_out, instance.option_machines, tails[operations])
    between, early = lead_in + lead_out, np.zeros_like(lead_in)
    for task in instance.maintenance:
        if task.latest_end <= makespan_at_least:
            early[task.machine] += task.duration
        if (
            task.earliest_start >= lead_in[task.machine]
            and task.latest_end <= makespan_at_least - lead_out[task.machine]
        ):
            between[task.machine] += task.duration
    # The cap keeps the margin true of a machine that ends up unused.
    return np.minimum(np.maximum(between, early), makespan_at_least)


def _balance(instance: Shop, shop: ShopArrays, margins: Array) -> tuple[int, Array]:
    """The Lagrangian bound on the largest margin + load of any machine, and the prices that give it.

    Any prices give a valid bound: the mean of the loads, weighted by price, with each operation where it is cheapest.
    The search for good ones uses floats; the bound itself is worked out in whole numbers.
    """
    count = machine_count(shop)
    prices = np.ones(count)
    rounds = max(1, min(PRICE_ROUNDS, PRICE_WORK // len(shop.times)))
    _find_prices(shop, margins, rounds, np.ones(count), np.zeros(count), prices)
    whole = np.rint(prices / prices.max() * min(2**30, 2**62 // (instance.horizon + 1) // (count + 1) + 1)).astype(
        np.int64
    )
    cheapest = np.minimum.reduceat(whole[instance.option_machines] * instance.option_times, instance.first_option[:-1])
    weighted = -(-(int(cheapest.sum()) + int(whole @ margins)) // int(whole.sum()))
    fixed = instance.first_option[:-1][np.diff(instance.first_option) == 1]
    loads = margins.copy()
    np.add.at(loads, instance.option_machines[fixed], instance.option_times[fixed])
    return max(weighted, int(loads.max())), prices


@kernel
def _find_prices(
    shop: ShopArrays, margins: Array, rounds: int, prices: Array, loads: Array, best_prices: Array
) -> None:
    """Subgradient ascent: overloaded machines get dearer, by steps that shrink."""
    best, step = -1.0, 0.3
    for _ in range(rounds):
        fill(loads, 0.0)
        for node in range(shop.operations):
            cheapest, least = 0, np.inf
            for option in range(shop.first_option[node], shop.first_option[node + 1]):
                cost = prices[shop.machines[option]] * shop.times[option]
                if cost < least:
                    cheapest, least = signed(option), cost
            loads[shop.machines[cheapest]] += shop.times[cheapest]
        weighted = price_sum = 0.0
        for machine in range(len(prices)):
            weighted += prices[machine] * (loads[machine] + margins[machine])
            price_sum += prices[machine]
        bound = weighted / price_sum
        for machine in range(len(prices)):
            if bound > best:
                best_prices[machine] = prices[machine] * len(prices) / price_sum
            excess = (loads[machine] + margins[machine] - bound) / max(bound, 1.0)
            prices[machine] *= (1 + step * max(-1.0, min(1.0, 3 * excess))) * len(prices) / price_sum
        best, step = max(best, bound), step * (1 - 5 / max(rounds, 10))
