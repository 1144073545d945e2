"""One run, wherever it is carried out. A task holds all that it needs, so workers share no files."""

import json
import os
import signal
import threading
import time
from typing import Any, NamedTuple

import psutil

from gsched.core.budget import Budget
from gsched.core.errors import GschedError
from gsched.core.instance import Instance
from gsched.core.units import Number
from gsched.experiment.planning.environment import environment
from gsched.experiment.planning.plan import FORMAT, Cell, run_key
from gsched.problems import solver_version
from gsched.problems.solving import solve

PARENT_POLL_SECONDS = 0.2
RECORDED_ENVIRONMENT = ("gsched", "numba", "ortools", "cpu")


class Task(NamedTuple):
    cell: Cell
    seed: int
    instance: Instance
    solver_version: str

    @property
    def key(self) -> str:
        return run_key(self.cell.key, self.seed)


class Finished(NamedTuple):
    key: str
    line: bytes  # for the store
    objective: Number | None
    failure: str | None = None


def carry_out(task: Task) -> Finished:
    cell = task.cell
    try:
        if solver_version(task.instance.problem) != task.solver_version:
            raise GschedError("this worker has another version of gsched; install the same one everywhere")
        result = solve(task.instance, cell.algorithm, cell.parameters, Budget(cell.seconds, cell.iterations), task.seed)
    except GschedError as error:
        return failed(task, str(error))
    except Exception as error:  # one run's fault must not end the others
        return failed(task, f"{type(error).__name__}: {error}")
    if result.interrupted:
        raise KeyboardInterrupt
    kept = ("objective", "lower_bound", "status", "seconds", "iterations", "metrics", "bounds", "trace", "schedule")
    return Finished(task.key, _line(task, {name: getattr(result, name) for name in kept}), result.objective)


def failed(task: Task, cause: str) -> Finished:
    message = f"{task.cell.label} on {task.cell.instance}, seed {task.seed}: {cause}"
    return Finished(task.key, _line(task, {"status": "failed", "error": cause}), None, message)


def _line(task: Task, outcome: dict[str, Any]) -> bytes:
    cell = task.cell
    identity = {
        "format": FORMAT,
        "key": task.key,
        "problem": task.instance.problem,
        "instance": cell.instance,
        "algorithm": cell.label,
        "solver": cell.algorithm,
        "solver_version": task.solver_version,
        "parameters": cell.parameters,
        "budget": {"seconds": cell.seconds, "iterations": cell.iterations},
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
