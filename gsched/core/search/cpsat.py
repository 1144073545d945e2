"""Runs a CP-SAT model within a run: its share of the budget, its cores, its seed, and its stop signal."""

import math
from collections.abc import Callable
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from gsched.core.search.run import Run
from gsched.core.system.clock import off_the_clock
from gsched.core.system.notices import notice

# Under an iteration budget CP-SAT is limited by its own deterministic clock, which makes it repeatable.
DETERMINISTIC_SECONDS_PER_ITERATION = 3e-4
ITERATIONS_PER_SOLUTION = 100  # that clock misses most of the work of a solution, so they are counted as well
FREE_SOLUTIONS = 100

SETTINGS = {
    "catch_sigint_signal": False,
    # In OR-Tools 9.15 this step of the presolve adds coefficients in 32 bits, and so cuts off optima from about 1e9.
    "presolve_inclusion_work_limit": 0,
}
# With numbers from this size it may gain a tick at a time, for hours, unless it halves the objective's range first.
FINE_GRAINED = 100_000
# `use_strong_propagation_in_disjunctive` would help too, but calls some models with tasks of no length infeasible.
BISECTING = {"binary_search_num_conflicts": 100}
# With these settings and numbers up to this size, `test_large_numbers` holds its proofs against brute force.
LARGEST_TRUSTED = 2**53


class CpSatOutcome(NamedTuple):
    closed: bool = False  # proved optimal, or proved infeasible
    found: bool = False
    bound: int = 0


@cache
def library() -> Any:
    with off_the_clock():
        from ortools.sat.python import cp_model
    return cp_model


def weighted_sum(terms: list[Any], weights: list[int]) -> Any:
    return library().LinearExpr.weighted_sum(terms, weights)


def minimise(
    model: Any, largest: int, run: Run, share: float, workers: int, on_solution: Callable[[Any], None], **tuning: Any
) -> CpSatOutcome:
    """Solves for at most that share of the whole budget. `on_solution` gets an object with `value(variable)`.

    `largest` is the most that a time or the objective can be. Beyond the trusted size, only solutions are taken.
    """
    cp_model = library()
    solver = cp_model.CpSolver()
    settings = tuning | SETTINGS | (BISECTING if largest >= FINE_GRAINED else {}) | _limits(run, share)
    for name, value in (settings | {"num_workers": workers, "random_seed": run.seed % 2**31}).items():
        setattr(solver.parameters, name, value)
    solutions, most = count(1), FREE_SOLUTIONS + share * (run.budget.iterations or math.inf) / ITERATIONS_PER_SOLUTION

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[name-defined]
        def on_solution_callback(self) -> None:
            on_solution(self)
            if next(solutions) >= most:
                self.stop_search()

    with run.stopping(solver.stop_search):
        if run.halt[0]:
            return CpSatOutcome()
        status = solver.solve(model, Listener())
    if status == cp_model.MODEL_INVALID:
        cause = solver.response_proto.solution_info.partition("\n")[0].rstrip(" {")
        notice(f"CP-SAT calls its model invalid ({cause}), so it proves nothing; try a coarser unit or smaller weights")
        return CpSatOutcome()
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    if largest > LARGEST_TRUSTED:
        return CpSatOutcome(found=found)
    # The whole-number bound, since a float cannot hold every objective.
    bound = 0 if status == cp_model.INFEASIBLE else solver.response_proto.inner_objective_lower_bound
    return CpSatOutcome(status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), found, max(0, bound))


def _limits(run: Run, share: float) -> dict[str, float]:
    budget, limits = run.budget, {}
    if budget.iterations is not None:
        limits["max_deterministic_time"] = share * budget.iterations * DETERMINISTIC_SECONDS_PER_ITERATION
    if budget.seconds is not None:
        allowed = budget.seconds if budget.iterations else share * budget.seconds
        limits["max_time_in_seconds"] = max(0.0, min(allowed, budget.seconds - run.clock.seconds()))
    return limits
