"""HEFT (Topcuoglu, Hariri and Wu, 2002): by decreasing upward rank, each operation into the gap where it ends first."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.run import Run
from gsched.kernels.bundle import bundle
from gsched.kernels.candidates import count_up_to
from gsched.kernels.jit import halted, inline, kernel
from gsched.problems.shop.bounds import longest_paths
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.solution import OPTION, START
from gsched.problems.shop.search.context import Context, begin
from gsched.problems.shop.timing.precedence import end_after, ready_time


@bundle
class Timelines(NamedTuple):
    starts: Array  # by slot, in time order on each machine
    ends: Array
    counts: Array  # by machine
    node_ends: Array
    node_machines: Array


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
    shop, order = context.arrays, context.instance.order
    order = np.concatenate([shop.stops, order[np.argsort(-ranks[order], kind="stable")]]).astype(np.uint32)
    timelines = Timelines(
        starts=np.zeros(len(shop.times), np.int64),
        ends=np.zeros(len(shop.times), np.int64),
        counts=np.zeros(machine_count(shop), np.int64),
        node_ends=np.zeros(len(order) + 1, np.int64),
        node_machines=np.zeros(len(order), np.uint32),
    )
    solution = np.zeros((2, len(order)), np.int64)
    _place_all(shop, timelines, order, surcharges, solution, context.run.halt)
    return solution


@kernel
def _place_all(
    shop: ShopArrays, lines: Timelines, order: Array, surcharges: Array, solution: Array, halt: Array
) -> None:
    for node in order:
        # Maintenance keeps its feasible order; and once time is up, nobody looks for gaps.
        at_end = node >= shop.operations or halted(halt)
        least, best_place = np.inf, 0
        for option in range(shop.first_option[node], shop.first_option[node + 1]):
            machine, time = shop.machines[option], shop.times[option]
            ready = ready_time(shop, None, node, machine, lines.node_ends, lines.node_machines)
            if ready + time + surcharges[option] >= least:
                continue
            place, start = _first_gap(shop, lines, machine, ready, time, at_end)
            if start + time + surcharges[option] < least:
                least, best_place = start + time + surcharges[option], place
                solution[OPTION, node], solution[START, node] = option, start
        machine, start = shop.machines[solution[OPTION, node]], solution[START, node]
        end = start + shop.times[solution[OPTION, node]]
        starts, ends = lines.starts[shop.first_slot[machine] :], lines.ends[shop.first_slot[machine] :]
        for place in range(lines.counts[machine], best_place, -1):
            starts[place], ends[place] = starts[place - 1], ends[place - 1]
        starts[best_place], ends[best_place] = start, end
        lines.counts[machine] += 1
        lines.node_ends[node], lines.node_machines[node] = end, machine


@inline
def _first_gap(
    shop: ShopArrays, lines: Timelines, machine: int, ready: int, time: int, at_end: bool
) -> tuple[int, int]:
    """The place in the machine's timeline, and the start."""
    count = lines.counts[machine]
    starts, ends = lines.starts[shop.first_slot[machine] :], lines.ends[shop.first_slot[machine] :]
    if at_end:
        return count, end_after(ready, ends[count - 1] if count else 0, time) - time
    place = count_up_to(ends[:count], ready)
    while place < count and ready + time > starts[place]:
        ready = ends[place]
        place += 1
    return place, ready
