"""Optimal schedules with CP-SAT."""

from dataclasses import replace

import numpy as np

from gsched.core import cpsat
from gsched.core.run import Run
from gsched.problems.shop.exact.assignment import assignment_bound
from gsched.problems.shop.exact.formulation import ShopModel
from gsched.problems.shop.model.arrays import weighted_sum
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.search.context import Context, begin
from gsched.problems.shop.search.heft import heft

LEAST_ITERATIONS = 100_000
ASSIGNMENT_SHARE = 0.02
MOST_OPTIONS_TO_ASSIGN = 3000


def search(instance: Shop, parameters: ShopParameters, run: Run) -> None:
    """CP-SAT has no iterations. Under an iteration budget it runs repeatably, for at least about a minute."""
    if run.budget.iterations is not None:
        run.budget = replace(run.budget, iterations=max(run.budget.iterations, LEAST_ITERATIONS))
    context = begin(instance, parameters, run)
    if len(instance.option_times) <= MOST_OPTIONS_TO_ASSIGN:
        no_margins = np.zeros(len(instance.machines), np.int64)
        context.prove_makespan("assignment", assignment_bound(context, no_margins, ASSIGNMENT_SHARE))
    context.offer(heft(context))
    close_gap(context, 1.0, run.cores, improve_only=False)
    run.count(1)


def close_gap(context: Context, share: float, workers: int, improve_only: bool) -> None:
    """Looks for a schedule better than the run's best, and proves what it can, in that share of the budget.

    With `improve_only` the run's best is cut off, which makes a proof quicker; without, it is the starting point.
    """
    run, weights = context.run, context.arrays.weights
    if run.halt[0]:
        return
    incumbent = run.value
    most = incumbent - improve_only
    room = most - context.bounds.objective(context.arrays, 0)
    horizon = min(context.instance.horizon, room // weights.makespan) if weights.makespan else context.instance.horizon
    shop = ShopModel(context, max(horizon, 0))
    if not shop.complete:
        return
    objective = weighted_sum(context.arrays, shop.measures)
    shop.model.add_linear_constraint(objective, min(run.bound, most), most)
    shop.model.minimize(objective)
    if not improve_only:
        shop.hint(run.solution)
    outcome = cpsat.minimise(
        shop.model, max(most, horizon), run, share, workers, lambda found: context.offer(shop.solution(found))
    )
    run.prove("cp_sat", incumbent if outcome.closed and not outcome.found else min(outcome.bound, incumbent))
