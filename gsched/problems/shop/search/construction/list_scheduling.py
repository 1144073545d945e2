"""List scheduling for shops without a plant's rules: in some order, each operation into the gap where it ends first.

The order is HEFT's upward rank, the work that remains, or Johnson's rule. A surcharge on each option steers the choice
of machines.
"""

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

COST_WEIGHTS = (0.5, 2, 8, 32)  # of an option's machine time against its end: each gives a first schedule
STAGED = 0.15  # the spread of the machines' stages from which a shop has a flow; two clear stages give 0.25
JOHNSON_NOISE = 0.03  # of a job's work


def search(instance: Shop, parameters: ShopParameters, run: Run) -> None:
    context = begin(instance, parameters, run)
    context.offer(heft(context))
    run.count(1)


def heft(context: Context) -> Array:
    """The schedule of Topcuoglu, Hariri and Wu (2002), whose upward rank is the work that remains at mean times."""
    instance = context.instance
    mean_times = np.add.reduceat(instance.option_times, instance.first_option[:-1]) / np.diff(instance.first_option)
    return by_remaining_work(context, mean_times, np.zeros(len(context.arrays.times)))


def list_schedule(context: Context, ranks: Array, surcharges: Array) -> Array:
    """Places maintenance early, then the operations by decreasing rank, each where its end plus surcharge is least.

    No operation may rank below one of its successors. Surcharges are by option.
    """
    order = context.instance.order
    return _place_in_order(
        context.arrays, order[np.argsort(-ranks[order], kind="stable")], surcharges, context.run.halt
    )


def _place_in_order(shop: ShopArrays, operations: Array, surcharges: Array, halt: Array) -> Array:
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


def offer_first_schedules(context: Context) -> None:
    context.offer(heft(context))
    offer_by_remaining_work(context, COST_WEIGHTS, np.inf)


def offer_by_remaining_work(context: Context, cost_weights: tuple[float, ...], until: float) -> None:
    """Offers a schedule for each weight on the options' costs, up to that share of the budget."""
    times = context.instance.shortest_times.astype(float)
    for cost_weight in cost_weights:
        if context.run.going(until):
            context.offer(by_remaining_work(context, times, cost_weight * context.option_costs))


def by_remaining_work(context: Context, times: Array, surcharges: Array) -> Array:
    """The operation with the most work after it goes first, given these times for the operations."""
    ranks = times + longest_paths.tails(context.instance, context.arrays, times, with_delays=True)
    return list_schedule(context, ranks, surcharges)


def by_johnsons_rule(context: Context, stages: Array, random: np.random.RandomState, surcharges: Array) -> Array:
    """A list schedule job by job: first those that soon reach the late machines, last those that soon leave them.

    This is after Johnson (1954). Moves of single operations hardly change the order of whole jobs, so it must be about
    right from the start.
    """
    shop = context.instance
    times, jobs = shop.shortest_times.astype(float), shop.operation_jobs
    work, late = np.bincount(jobs, times), np.bincount(jobs, times * stages)
    early, (sides, places) = work - late, JOHNSON_NOISE * work * random.standard_normal((2, len(work)))
    is_last = late + sides <= early
    turns = np.argsort(np.lexsort((np.where(is_last, -late, early) + places, is_last)))
    order = shop.order[np.argsort(turns[jobs[shop.order]], kind="stable")]
    if shop.maintenance or random.randint(2):
        return _place_in_order(context.arrays, order, surcharges, context.run.halt)
    return _placed_backward(context, order, surcharges)


def _placed_backward(context: Context, order: Array, surcharges: Array) -> Array:
    """A list schedule is tightest where it begins, so this one begins at the end."""
    shop = context.arrays
    mirrored = shop._replace(predecessors=shop.successors, successors=shop.predecessors, releases=0 * shop.releases)
    solution = _place_in_order(mirrored, order[::-1], surcharges, context.run.halt)
    ends = solution[START] + shop.times[solution[OPTION]]
    solution[START] = (ends + shop.releases).max() - ends
    return solution


def jobs_are_separate(shop: Shop) -> bool:
    """Whether no arc leads from one job to another."""
    return bool((shop.operation_jobs[shop.arcs[:, 0]] == shop.operation_jobs[shop.arcs[:, 1]]).all())


def stages_of(shop: Shop) -> Array | None:
    """By operation: how far along their routes jobs use its machines, from 0 to 1. None if the shop has no flow."""
    jobs, counts, machines = shop.operation_jobs, np.diff(shop.first_operation), shop.option_machines
    along = (np.arange(len(jobs)) - shop.first_operation[jobs] + 0.5) / counts[jobs]
    by_machine = np.bincount(machines, along[shop.option_operations]) / np.maximum(np.bincount(machines), 1)
    stages = np.add.reduceat(by_machine[machines], shop.first_option[:-1]) / np.diff(shop.first_option)
    return stages if stages.std() >= STAGED and jobs_are_separate(shop) else None
