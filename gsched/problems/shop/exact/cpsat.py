"""Runs a CP-SAT model within a run: its share of the budget, its cores, its seed, and its stop signal."""

from collections.abc import Callable
from typing import Any, NamedTuple

from gsched.core.clock import off_the_clock
from gsched.core.run import Run

# Under an iteration budget CP-SAT is limited by its own deterministic clock, which makes it repeatable.
DETERMINISTIC_SECONDS_PER_ITERATION = 3e-4


class Outcome(NamedTuple):
    closed: bool  # proved optimal, or proved infeasible
    found: bool
    bound: int


def library() -> Any:
    with off_the_clock():
        from ortools.sat.python import cp_model
    return cp_model


def minimise(model: Any, run: Run, share: float, workers: int, on_solution: Callable[[Any], None]) -> Outcome:
    """Solves for at most that share of the whole budget. `on_solution` gets an object with `value(variable)`."""
    cp_model = library()
    solver, budget = cp_model.CpSolver(), run.budget
    settings: dict[str, Any] = {"num_workers": workers, "random_seed": run.seed % 2**31, "catch_sigint_signal": False}
    if budget.iterations is not None:
        settings["max_deterministic_time"] = share * budget.iterations * DETERMINISTIC_SECONDS_PER_ITERATION
    if budget.seconds is not None:
        allowed = budget.seconds if budget.iterations else share * budget.seconds
        settings["max_time_in_seconds"] = max(0.0, min(allowed, budget.seconds - run.clock.seconds()))
    for name, value in settings.items():
        setattr(solver.parameters, name, value)

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[name-defined]
        def on_solution_callback(self) -> None:
            on_solution(self)

    with run.stopping(solver.stop_search):
        if run.halt[0]:
            return Outcome(False, False, 0)
        status = solver.solve(model, Listener())
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    # The whole-number bound, since a float cannot hold every objective.
    bound = solver.response_proto.inner_objective_lower_bound if found or status == cp_model.UNKNOWN else 0
    return Outcome(status in (cp_model.OPTIMAL, cp_model.INFEASIBLE), found, max(0, bound))
