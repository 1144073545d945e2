"""One run, wherever it is carried out. A task holds all that it needs but an outside solver's files."""

import json
import os
import signal
import threading
import time
from collections.abc import Generator
from typing import Any, NamedTuple

import numpy.ma  # noqa: F401  (or np.unique would load it on the clock of each worker's first run)
import psutil

from gsched.core.errors import GschedError
from gsched.core.instance import Instance
from gsched.core.schedule import staffing_of
from gsched.core.search.budget import Budget
from gsched.core.units import Number
from gsched.experiment.outside.execution import OutsideSolverError, run_outside_solver
from gsched.experiment.outside.solver import OutsideSolver
from gsched.experiment.planning.environment import environment
from gsched.experiment.planning.plan import FORMAT, RunSpec
from gsched.experiment.running.store import FAILED, LATE, overran
from gsched.problems import solver_version
from gsched.problems.solving import solve

PARENT_POLL_SECONDS = 0.2
RECORDED_ENVIRONMENT = ("gsched", "numba", "ortools", "cpu")
QUOTED_CHARACTERS = 300

_stop_signals: dict[str, threading.Event] = {}


class RunTask(NamedTuple):
    spec: RunSpec
    seed: int
    instance: Instance
    solver_version: str
    outside: OutsideSolver | None

    @classmethod
    def of(cls, spec: RunSpec, seed: int, instance: Instance, outside: OutsideSolver | None) -> "RunTask":
        return cls(spec, seed, instance, outside.version if outside else solver_version(instance.problem), outside)

    @property
    def key(self) -> str:
        return self.spec.run_key(self.seed)


class FinishedRun(NamedTuple):
    key: str
    line: bytes  # for the store
    objective: Number | None
    failure: str | None = None
    late: bool = False


FinishedRuns = Generator[FinishedRun, None, None]


def execute(task: RunTask, batch: str = "") -> FinishedRun:
    """Does one run; a fault makes it a failed run. `batch` names the runs that `stop_batch` ends together."""
    try:
        outcome = (
            _by_outside_solver(task, task.outside, _stop_signal(batch)) if task.outside else _by_own_algorithm(task)
        )
    except OutsideSolverError as error:
        return failed(task, str(error), error.output)
    except GschedError as error:
        return failed(task, str(error))
    except Exception as error:  # one run's fault must not end the others
        return failed(task, f"{type(error).__name__}: {error}")
    if overran(outcome["seconds"], task.spec.seconds):
        outcome["status"] = LATE
    return FinishedRun(task.key, _line(task, outcome), outcome["objective"], late=outcome["status"] == LATE)


def stop_batch(batch: str) -> None:
    """Ends the outside solvers that this process runs for the batch."""
    _stop_signal(batch).set()


def _stop_signal(batch: str) -> threading.Event:
    return _stop_signals.setdefault(batch, threading.Event())


def _by_own_algorithm(task: RunTask) -> dict[str, Any]:
    spec = task.spec
    if solver_version(task.instance.problem) != task.solver_version:
        raise GschedError("this worker has another version of gsched; install the same one everywhere")
    result = solve(task.instance, spec.algorithm, spec.parameters, Budget(spec.seconds, spec.iterations), task.seed)
    if result.interrupted:
        raise KeyboardInterrupt
    kept = ("objective", "lower_bound", "status", "seconds", "iterations", "metrics", "bounds", "trace", "schedule")
    return {name: getattr(result, name) for name in kept} | ({"staffing": result.staffing} if result.staffing else {})


def _by_outside_solver(task: RunTask, solver: OutsideSolver, stop: threading.Event) -> dict[str, Any]:
    """Takes only the solver's schedule, and ignores any objective, bound or proof that it states."""
    schedule, verdict, ended = run_outside_solver(
        solver, task.instance, task.spec.parameters, task.seed, task.spec.seconds or 0, stop
    )
    seconds = round(ended.seconds, 6)
    remarks = {"interrupted": ended.cause == "interrupted", "output": ended.output, "staffing": staffing_of(schedule)}
    return {
        "objective": verdict.objective,
        "lower_bound": 0,
        "status": LATE if ended.cause else "feasible",
        "seconds": seconds,
        "iterations": 0,
        "metrics": verdict.metrics,
        "bounds": {},
        "trace": [(seconds, verdict.objective)],
        "schedule": schedule,
        **{key: value for key, value in remarks.items() if value},
    }


def failed(task: RunTask, cause: str, output: str = "") -> FinishedRun:
    """A failed run. Its error quotes the end of an outside solver's output, of which the store keeps more."""
    if last_words := " ".join(output.split())[-QUOTED_CHARACTERS:]:
        cause = f"{cause}. Its output ended: {last_words}"
    message = f"{task.spec.label} on {task.spec.instance}, seed {task.seed}: {cause}"
    outcome = {"status": FAILED, "error": cause} | ({"output": output} if output else {})
    return FinishedRun(task.key, _line(task, outcome), None, message)


def _line(task: RunTask, outcome: dict[str, Any]) -> bytes:
    spec = task.spec
    identity = {
        "format": FORMAT,
        "key": task.key,
        "problem": task.instance.problem,
        "instance": spec.instance,
        "algorithm": spec.label,
        "solver": spec.algorithm,
        "solver_version": task.solver_version,
        "parameters": spec.parameters,
        "budget": {"seconds": spec.seconds, "iterations": spec.iterations},
        "seed": task.seed,
        "environment": {name: environment()[name] for name in RECORDED_ENVIRONMENT},
    }
    return json.dumps(identity | outcome, separators=(",", ":")).encode() + b"\n"


def follow_parent(parent: int) -> None:
    """Starts a local worker: Ctrl-C is the parent's business, and the worker ends when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def watch() -> None:
        # On Windows an orphan keeps its parent's id; elsewhere a dead parent may linger as a zombie.
        while os.getppid() == first_parent and psutil.pid_exists(parent):
            time.sleep(PARENT_POLL_SECONDS)
        os._exit(1)

    first_parent = os.getppid() if os.name == "nt" else parent
    threading.Thread(target=watch, daemon=True).start()
