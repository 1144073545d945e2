"""List schedules for a shop without a plant's rules: the first that a run gets, and an initial population."""

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.bounds import longest_paths
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.solution import OPTION, START
from gsched.problems.shop.search.construction.list_scheduling import heft, list_schedule, place_in_order
from gsched.problems.shop.search.context import Context

COST_WEIGHTS = (0.5, 2, 8, 32)  # of an option's machine time against its end: each gives a first schedule
STAGED = 0.15  # the spread of the machines' stages from which a shop has a flow; two clear stages give 0.25
JOHNSON_NOISE = 0.03  # of a job's work


def offer_first_schedules(context: Context) -> None:
    context.offer(heft(context))
    times, costs = context.instance.shortest_times.astype(float), context.option_costs
    for cost_weight in COST_WEIGHTS:
        if not context.run.halt[0]:
            context.offer(by_remaining_work(context, times, cost_weight * costs))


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
        return place_in_order(context.arrays, order, surcharges, context.run.halt)
    return _placed_backward(context, order, surcharges)


def _placed_backward(context: Context, order: Array, surcharges: Array) -> Array:
    """A list schedule is tightest where it begins, so this one begins at the end."""
    shop = context.arrays
    mirrored = shop._replace(predecessors=shop.successors, successors=shop.predecessors, releases=0 * shop.releases)
    solution = place_in_order(mirrored, order[::-1], surcharges, context.run.halt)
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
