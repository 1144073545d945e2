"""The measures and the objective of a valid solution, in the solvers' whole numbers."""

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.checker.changeovers import Changeovers
from gsched.problems.shop.model.homes import FIXED, price_of_moves
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.solution import MISFIT, OPTION, PLACE, START, WORK, ends_of, visits_of


def value_of(shop: Shop, solution: Array) -> int:
    weights, misfits = shop.weights, int((solution[WORK:PLACE] < 0).sum())
    moves = 0 if shop.homes is None else _moves(shop, solution)
    if misfits or moves == FIXED:
        return FIXED if moves == FIXED else MISFIT + misfits
    return moves + sum(getattr(weights, name) * value for name, value in measures_of(shop, solution).items())


def _moves(shop: Shop, solution: Array) -> int:
    assert shop.homes is not None
    options, starts = solution[: START + 1, : len(shop.operations)]
    return price_of_moves(shop.homes, shop.option_machines[options], starts, ends_of(shop, solution))


def measures_of(shop: Shop, solution: Array) -> dict[str, int]:
    """Those that the objective names."""
    options, ends, named = solution[OPTION, : len(shop.operations)], ends_of(shop, solution), shop.objective.weights
    loads = shop.fixed_loads
    work = solution[WORK, : len(options)] if len(solution) > WORK else shop.option_times[options]
    np.add.at(loads, shop.option_machines[options], work)
    measures = {"total_workload": int(loads.sum()), "max_workload": int(loads.max())} | completion_measures(shop, ends)
    if "setup_time" in named:
        measures["setup_time"] = sum(changeover.time for changeover in Changeovers(shop).of(visits_of(shop, solution)))
    return {name: measures[name] for name in named}


def completion_measures(shop: Shop, ends: Array) -> dict[str, int]:
    """From the operations' ends. A sum that the objective does not name may overflow."""
    completions, weights = ends[shop.first_operation[1:] - 1], shop.job_weights
    tardiness = np.maximum(completions - shop.dues, 0)
    return {
        "makespan": int(ends.max()),
        "tardiness": int(weights @ tardiness),
        "late_jobs": int(weights @ (tardiness > 0)),
        "max_tardiness": int(tardiness.max()),
        "flow_time": int(weights @ (completions - shop.job_releases)),
    }
