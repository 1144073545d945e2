"""HEFT (Topcuoglu, Hariri and Wu, 2002): by decreasing upward rank, each operation into the gap where it ends first."""

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.kernels.jit import halted, kernel
from gsched.problems.shop.bounds import longest_paths
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.solution import OPTION, START
from gsched.problems.shop.search.context import Context, begin
from gsched.problems.shop.timing.gaps import Timelines, first_gap, new_timelines, occupy
from gsched.problems.shop.timing.precedence import ready_time


def search(instance: Shop, parameters: ShopParameters, run: Run) -> None:
    context = begin(instance, parameters, run)
    context.offer(heft(context))
    run.count(1)


def heft(context: Context) -> Array:
    instance = context.instance
    mean_times = np.add.reduceat(instance.option_times, instance.first_option[:-1]) / np.diff(instance.first_option)
    ranks = mean_times + longest_paths.tails(instance, context.arrays, mean_times, with_delays=True)
    return list_schedule(context, ranks, np.zeros(len(context.arrays.times)))


def list_schedule(context: Context, ranks: Array, surcharges: Array) -> Array:
    """Places maintenance early, then the operations by decreasing rank, each where its end plus surcharge is least.

    No operation may rank below one of its successors. Surcharges are by option.
    """
    order = context.instance.order
    return place_in_order(context.arrays, order[np.argsort(-ranks[order], kind="stable")], surcharges, context.run.halt)


def place_in_order(shop: ShopArrays, operations: Array, surcharges: Array, halt: Array) -> Array:
    order = np.concatenate([shop.stops, operations]).astype(np.uint32)
    ends, machines = np.zeros(len(order) + 1, np.int64), np.zeros(len(order), np.uint32)
    solution = np.zeros((2, len(order)), np.int64)
    _place_all(shop, new_timelines(shop), order, surcharges, ends, machines, solution, halt)
    return solution


@kernel
def _place_all(
    shop: ShopArrays,
    timelines: Timelines,
    order: Array,
    surcharges: Array,
    ends: Array,
    machines: Array,
    solution: Array,
    halt: Array,
) -> None:
    for node in order:
        # Maintenance keeps its feasible order; and once time is up, nobody looks for gaps.
        at_end = node >= shop.operations or halted(halt)
        least, best_slot = np.inf, 0
        for option in range(shop.first_option[node], shop.first_option[node + 1]):
            machine, time = shop.machines[option], shop.times[option]
            ready = ready_time(shop, None, node, machine, ends, machines)
            if ready + time + surcharges[option] >= least:
                continue
            slot, start = first_gap(shop, timelines, machine, ready, time, at_end)
            if start + time + surcharges[option] < least:
                least, best_slot = start + time + surcharges[option], slot
                solution[OPTION, node], solution[START, node] = option, start
        machine, start = shop.machines[solution[OPTION, node]], solution[START, node]
        end = start + shop.times[solution[OPTION, node]]
        occupy(shop, timelines, machine, best_slot, start, end)
        ends[node], machines[node] = end, machine
