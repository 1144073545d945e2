"""One algorithm on one instance, from the budget to a checked result."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from gsched.core.dates import iso_text
from gsched.core.errors import InputError, SolverError, listed
from gsched.core.instance import Instance
from gsched.core.moves import moves_between
from gsched.core.result import JobOutcome, Result
from gsched.core.schedule import OPERATION, Schedule, StaffedSchedule, marks_of, staffing_of
from gsched.core.search.budget import TO_THE_END, Budget, valid_seed
from gsched.core.search.driver import drive
from gsched.core.search.run import Run
from gsched.core.system.clock import is_compiling
from gsched.core.system.garbage import no_garbage_collection
from gsched.core.system.notices import notice
from gsched.core.units import Number, shown
from gsched.problems import algorithms, find_algorithm, find_facts, takeover_time
from gsched.problems.subproblem import Subproblem

TRACE_POINTS = 40


class Progress(NamedTuple):
    seconds: float
    objective: Number | None
    lower_bound: Number
    compiling: bool


def solve(
    instance: Instance,
    algorithm: str = "auto",
    parameters: Mapping[str, Any] | None = None,
    budget: Budget = TO_THE_END,
    seed: int = 0,
    cores: int = 1,
    start: Schedule | None = None,
    watch: Callable[[Progress], None] | None = None,
    now: Fraction | None = None,
    freeze: Fraction | None = None,
) -> Result:
    """An empty budget stands for the algorithm's default. With `now`, `start` is the plan that was being followed."""
    seed = valid_seed(seed)
    method = find_algorithm(instance.problem, algorithm)
    settings = method.parse(parameters or {})
    instance = settings.applied_to(instance)
    run = Run(budget := budget or method.default_budget, seed, cores)
    if now is None and start is not None and (instance.has_progress or marks_of(start).progress):
        notice(f"the progress is taken as of time 0, {instance.moment(0)}; if it is later, add --now")
    now = takeover_time(instance, start, now, freeze)
    subproblem = _subproblem(instance, start, now, freeze)
    solvable = subproblem.instance
    require_served(solvable, algorithm)
    _mention_missing_due_dates(instance)
    run.budget = _less(budget, subproblem.closing_seconds + subproblem.refining_share * (budget.seconds or 0))
    per_unit = solvable.whole_weights()[1] * solvable.scale.ticks_per_unit

    def units(value: int) -> Number:
        return shown(Fraction(value, per_unit) + subproblem.offset)

    def report() -> None:
        if watch:
            best = None if run.solution is None else units(run.value)
            watch(Progress(run.clock.seconds(), best, units(run.bound), is_compiling()))

    def search() -> None:
        run.start = subproblem.first_solution(run)
        method.search(subproblem.instance, settings, run)

    interrupted = drive(search, run, report)
    solution, bound, bounds, trace = run.snapshot()
    if subproblem.prices_moves:  # what CP-SAT proves is then of the objective and the moves together
        bounds.pop("cp_sat", None)
        bound = max(bounds.values(), default=0)
    if subproblem.refining_share and not interrupted:
        left = _less(budget, subproblem.closing_seconds + run.clock.seconds(), subproblem.refining_share / 2)
        refining = run.sequel(left)
        interrupted = drive(partial(subproblem.refine, run.start, refining), refining, report)
        solution = refining.solution
    with no_garbage_collection():
        schedule = subproblem.schedule(solution)
        verdict = subproblem.check(schedule)
    value = (verdict.exact - subproblem.offset) * per_unit
    if not verdict or value < bound:
        fault = verdict.violations[0] if verdict.violations else "its lower bound exceeds its objective"
        raise SolverError(f"{algorithm} failed the check on {instance.name}: {fault}. This is a fault in gsched")
    marks = subproblem.marks(schedule)
    moves = moves_between(start or [], schedule, now, marks.reported) if now is not None else ()
    moved = [move for move in moves if move.counts(instance.wall_clock)]
    return Result(
        problem=instance.problem,
        instance=instance.name,
        algorithm=algorithm,
        parameters=settings.model_dump(mode="json", exclude_none=True),
        seed=seed,
        objective=verdict.objective,
        lower_bound=units(bound),
        status="optimal" if value <= bound and not (moved and subproblem.prices_moves) else "feasible",
        seconds=round(run.clock.seconds(), 6),
        iterations=run.iterations,
        metrics=verdict.metrics,
        bounds={name: units(each) for name, each in bounds.items()},
        interrupted=interrupted,
        trace=[(round(seconds, 6), units(value)) for seconds, value in _thinned(trace)],
        schedule=list(schedule),
        staffing=staffing_of(schedule) if isinstance(schedule, StaffedSchedule) else None,
        jobs=job_outcomes(subproblem.whole, schedule),
        now=None if now is None else shown(now),
        changes=subproblem.changes(schedule),
        moved=None if now is None else moved,
        pinned=list(marks.pinned) or None,
        reported=list(marks.reported) or None,
        start=iso_text(instance.start) if instance.start else None,
        unit=instance.unit if instance.start else None,
    )


def _subproblem(
    instance: Instance, start: Schedule | None, now: Fraction | None, freeze: Fraction | None
) -> Subproblem:
    if now is None:
        return Subproblem(instance, start)
    from gsched.problems.shop.replanning.subproblem import Replanning

    return Replanning(find_facts(instance, start, now, freeze))


def job_outcomes(instance: Instance, schedule: Schedule) -> list[JobOutcome]:
    scale, completions = instance.scale, dict[str | None, Number]()
    for kind, job, _, _, _, end in schedule:
        if kind == OPERATION and end >= completions.get(job, end):
            completions[job] = end
    outcomes = []
    for job, due in zip(instance.job_names, instance.due_dates(), strict=True):
        if job not in completions:  # done or cancelled, with no rows
            continue
        tardiness = 0 if due is None else scale.units(max(0, scale.exact_ticks(completions[job]) - due))
        outcomes.append(JobOutcome(job, completions[job], None if due is None else scale.units(due), tardiness))
    return outcomes


def require_served(instance: Instance, algorithm: str) -> None:
    """Refuses an algorithm that would ignore a rule or a measure, and names those that would not."""
    needs = {need: solvers for need, solvers in instance.solvers_by_need().items() if solvers is not None}
    if unmet := [need for need, solvers in needs.items() if algorithm not in solvers]:
        able = [name for name in algorithms(instance.problem) if all(name in solvers for solvers in needs.values())]
        remedy = f"use {listed(able, 'or')}" if able else "no algorithm can"
        raise InputError(f"{algorithm} cannot respect {listed(unmet)} of {instance.name}; {remedy}")


def _mention_missing_due_dates(instance: Instance) -> None:
    idle = [name for name in instance.objective.weights if instance.measures[name].needs_due_dates]
    if idle and not instance.has_due_dates:
        notice(f"{instance.name}: no job has a due date, so every schedule has 0 for {listed(idle)}")


def _less(budget: Budget, reserve: float, least_share: float = 0.1) -> Budget:
    if budget.seconds is None:
        return budget
    return replace(budget, seconds=max(budget.seconds - reserve, least_share * budget.seconds))


def _thinned(trace: list[tuple[float, int]]) -> list[tuple[float, int]]:
    return trace[: -1 : 1 + len(trace) // TRACE_POINTS] + trace[-1:]
