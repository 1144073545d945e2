"""The search on a large shop: constructions, a short soft annealing, a trial of tabu walks, and a long annealing."""

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.problems.shop.bounds import longest_paths
from gsched.problems.shop.search.construction.list_scheduling import offer_by_remaining_work
from gsched.problems.shop.search.construction.non_delay import dispatch
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.operation_list import list_by_time, offer_operations
from gsched.problems.shop.search.soft_annealing.annealer import SoftAnnealer
from gsched.problems.shop.search.tabu.tuned import USUAL_COST_WEIGHT
from gsched.problems.shop.search.tabu.walk import TabuWalker

# Shares of the budget. What the first steps take, the long annealing lacks.
DISPATCHING_SHARE, LIST_SHARE, OPENING_SHARE, TRIAL_SHARE = 0.03, 0.3, 0.04, 0.02
SHORT_FIRST = (0.1, 0.0, 0.03, 0.3)  # how far each dispatching rule prefers short operations to the work that remains
COST_WEIGHTS = (32, 8, 2, 0)  # for the list schedules: an option's machine time against its end
MOST_OPTIONS_TO_LIST = 500_000  # a list schedule is better than dispatching, but searches each one's machine for a gap
MOST_OPERATIONS_TO_WALK = 40_000  # a tabu move takes time in proportion
TRIAL_WORK = 200_000  # a walk's iterations, times the nodes and arcs that each of its moves visits
# Walks are promising if a trial closes this share of the gap, or if the gap is within NEAR of the bound.
FRUITFUL, NEAR = 0.1, 0.005
# Where the annealing hands over to the tabu search: it is blind to the deadlines of maintenance, and to small gains.
WITH_MAINTENANCE, IF_PROMISING, OTHERWISE = 0.25, 0.6, 0.98


def offer_constructions(context: Context) -> None:
    """Dispatches, and where machines can be chosen or arcs branch, also makes list schedules."""
    shop, run = context.arrays, context.run
    _dispatch_by_remaining_work(context, _cheapest_options(context))
    if len(shop.times) <= MOST_OPTIONS_TO_LIST and (len(shop.times) > shop.operations or not shop.chains):
        offer_by_remaining_work(context, COST_WEIGHTS, _after(run, LIST_SHARE))


def anneal(context: Context) -> None:
    """Improves the run's solution. It leaves the end of the budget to the tabu search, and more if walks do well."""
    run, can_walk = context.run, context.arrays.operations <= MOST_OPERATIONS_TO_WALK
    if not run.going():
        return
    annealer, promising = SoftAnnealer(context), False
    annealer.anneal(_after(run, OPENING_SHARE))
    while can_walk and run.going() and _walks_are_fruitful(context, annealer.rounds_in_time(TRIAL_SHARE)):
        promising = True
    promising |= run.value <= (1 + NEAR) * run.bound
    if can_walk:
        annealer.anneal(WITH_MAINTENANCE if len(context.arrays.stops) else IF_PROMISING if promising else OTHERWISE)
    while not can_walk and run.going():
        annealer.anneal(1.0)


def _after(run: Run, share: float) -> float:
    return min(1.0, run.progress + share)


def _cheapest_options(context: Context) -> Array:
    """Chance breaks the ties, or else one of several equal machines would get all their work."""
    random, firsts = np.random.RandomState(context.run.stream().view(np.uint32)), context.arrays.first_option
    costs = (context.option_costs + 1) * random.uniform(1, 1.02, len(context.option_costs))
    cheapest = np.flatnonzero(costs == np.repeat(np.minimum.reduceat(costs, firsts[:-1]), np.diff(firsts)))
    return cheapest[np.searchsorted(cheapest, firsts[:-1])].astype(np.uint32)


def _dispatch_by_remaining_work(context: Context, options: Array) -> None:
    """A long operation counts only part of the work after it. The rules run forward, and on the mirrored shop."""
    instance, shop, run = context.instance, context.arrays, context.run
    times, until = shop.times[options], _after(run, DISPATCHING_SHARE)
    lengths = np.minimum(times / (times.mean() or 1), 1 / max(SHORT_FIRST))
    for backward in (False, True):
        if backward:
            work = longest_paths.heads(instance, shop, times, shop.releases)
        else:
            work = longest_paths.tails(instance, shop, times, with_delays=True)
        for preference in SHORT_FIRST:
            offer_operations(context, dispatch(shop, options, work * (1 - preference * lengths), backward), options)
            if not run.going(until):
                return


def _walks_are_fruitful(context: Context, most_iterations: float) -> bool:
    """A walk follows the one longest path, which beats the soft makespan where few paths are nearly as long."""
    shop, run = context.arrays, context.run
    before, until, last = run.value, _after(run, TRIAL_SHARE), run.iterations + most_iterations
    surcharges = shop.weights.makespan * USUAL_COST_WEIGHT * context.option_costs
    iterations = 1 + TRIAL_WORK // (shop.operations + len(shop.successors.nodes))

    def walk(core: int) -> None:
        walker = TabuWalker(context, run.stream(core))
        while run.going(until) and run.iterations < last:
            walker.counted_walk(list_by_time(context, run.solution), surcharges, iterations=iterations)

    run.on_every_core(walk)
    return before - run.value >= FRUITFUL * (before - run.bound)
