"""Optimal schedules with CP-SAT."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from gsched.core.instance import Array
from gsched.core.search import cpsat
from gsched.core.search.run import Run
from gsched.core.system.notices import notice
from gsched.problems.shop.exact.assignment import assignment_bound
from gsched.problems.shop.exact.formulation import MOST_NEIGHBOURS, ShopModel, neighbours
from gsched.problems.shop.exact.ranges import find_ranges
from gsched.problems.shop.exact.stretches import MOST_CHOICES, TooManyChoicesError
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.solution import MISFIT, ends_of
from gsched.problems.shop.search.construction.atc import AtcDispatcher
from gsched.problems.shop.search.construction.list_scheduling import heft
from gsched.problems.shop.search.context import Context, SearchMethod, begin
from gsched.problems.shop.search.operation_list import list_in_start_order, offer_list
from gsched.problems.shop.search.plant import PlantSearch

# CP-SAT has no iterations. A budget of few, as for a paper's GRASP, is stretched so that proofs can finish.
STRETCH, STRETCHED_UP_TO = 1000, 100_000
ASSIGNMENT_SHARE = 0.02
NEARBY_SHARE = 0.5
FEW_OPERATIONS = 12
FIRST_SEARCH_SHARE, FIRST_SEARCH_EFFORT = 0.15, 10  # of the budget; and iterations for each operation, at most
MOST_OPTIONS_TO_ASSIGN = 3000


def search(choose: Callable[[Context], SearchMethod], instance: Shop, parameters: ShopParameters, run: Run) -> None:
    """`choose` says which search gives a plant its first schedule."""
    if iterations := run.budget.iterations:
        run.budget = replace(run.budget, iterations=max(iterations, min(STRETCH * iterations, STRETCHED_UP_TO)))
    context = begin(instance, parameters, run)
    if len(instance.option_times) <= MOST_OPTIONS_TO_ASSIGN:
        no_margins = np.zeros(len(instance.machines), np.int64)
        context.prove_makespan("assignment", assignment_bound(context, no_margins, ASSIGNMENT_SHARE))
    _offer_a_first_schedule(context, choose(context))
    run.count(1)
    is_modelled = close_gap(context, 1.0, run.cores, improve_only=False)
    if not run.halt[0] and (obstacle := _obstacle_to_proof(context, is_modelled)):
        notice(f"{instance.name}: exact proves nothing, because {obstacle}")


def _offer_a_first_schedule(context: Context, method: SearchMethod) -> None:
    """The better the first schedule, the narrower the model's windows, which on a plant would else be weeks wide."""
    operations = len(context.instance.operations)
    if not context.is_plant:
        context.offer(heft(context))
    elif operations <= FEW_OPERATIONS:
        AtcDispatcher(context).dispatch()
    else:
        PlantSearch(context, method, context.run.stream()).search(FIRST_SEARCH_SHARE, FIRST_SEARCH_EFFORT * operations)


def _obstacle_to_proof(context: Context, is_modelled: bool) -> str | None:
    if (pairs := neighbours(context.instance)) > MOST_NEIGHBOURS:
        return (
            f"{pairs:,} pairs of operations can meet across a set-up, and CP-SAT is given at most "
            f"{MOST_NEIGHBOURS:,}; auto finds better schedules"
        )
    if not is_modelled:
        return (
            f"its changes of hands and batches need more than the {MOST_CHOICES:,} choices that CP-SAT is given; "
            "auto finds better schedules"
        )
    if context.run.value > cpsat.LARGEST_TRUSTED:
        return "the objective is too large to trust CP-SAT with; use a coarser unit, or fewer decimal places"
    return None


def close_gap(context: Context, share: float, workers: int, improve_only: bool) -> bool:
    """Looks for a schedule better than the run's best, and proves what it can, in that share of the budget.

    With `improve_only` the run's best is cut off, which makes a proof quicker; without, it is the starting point.
    False if the model would be too large.
    """
    run = context.run
    if run.halt[0] or neighbours(context.instance) > MOST_NEIGHBOURS:
        return False

    def offer(found: Array) -> None:
        if context.is_plant:  # CP-SAT may idle for days where that costs nothing, so its order goes first without that
            offer_list(context, *list_in_start_order(context, found))
        context.offer(found)

    if context.instance.has_floor and _look_nearby(context, share * NEARBY_SHARE, workers, offer):
        share *= 1 - NEARBY_SHARE
    solution, incumbent = run.best()
    try:
        model = ShopModel(context, incumbent - improve_only)
    except TooManyChoicesError:
        return False
    if solution is not None and not improve_only:
        model.hint(solution)
    outcome = model.minimise(share, workers, offer)
    if outcome.found or not outcome.closed:
        run.prove("cp_sat", min(outcome.bound, incumbent))
    elif (improve_only or incumbent >= MISFIT) and solution is not None:
        run.prove("cp_sat", incumbent)
    else:
        notice(f"CP-SAT finds no schedule for {context.instance.name}, which has one. This is a fault in gsched")
    return True


def _look_nearby(context: Context, share: float, workers: int, offer: Callable[[Array], None]) -> bool:
    """Where the objective allows months, each with its changes of hands, this first tries the best plan's days.

    It proves nothing. False if it was not worth trying.
    """
    shop, (solution, incumbent) = context.instance, context.run.best()
    until = 3 * int(ends_of(shop, solution).max()) // 2 + shop.coverage.week // 7
    if max(find_ranges(shop, context.bounds, incumbent, FOREVER).deadlines) < 2 * until or not shop.coverage.week:
        return False
    with suppress(TooManyChoicesError):
        ShopModel(context, incumbent - 1, until).minimise(share, workers, offer)
    return True
