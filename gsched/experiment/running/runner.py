"""Carries out the runs that a plan has and its store lacks."""

import signal
import threading
from collections.abc import Callable, Container, Iterable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from gsched.core.errors import abridged, counted
from gsched.core.search.budget import core_count
from gsched.core.system.notices import notice
from gsched.core.units import Number
from gsched.experiment.planning.preparation import Experiment
from gsched.experiment.running.cluster import ClusterPool, cluster_pool
from gsched.experiment.running.pools import LocalPool
from gsched.experiment.running.store import LATE, STORE_FILE, StoreWriter, exclusively, final_runs, stored_lines
from gsched.experiment.running.worker import RunTask

MOST_FAILURES_SHOWN = 10


class RunCounts(NamedTuple):
    planned: int
    reused: int
    done: int = 0
    failed: int = 0


def tasks_of(experiment: Experiment) -> Iterator[RunTask]:
    for spec in experiment.plan.specs:
        yield (first := RunTask.of(spec, 0, experiment.instances[spec.instance], experiment.solvers.get(spec.key)))
        yield from (first._replace(seed=seed) for seed in range(1, spec.seeds))


def pending(tasks: Iterable[RunTask], done: Container[str]) -> tuple[list[RunTask], int]:
    """The distinct runs still to do, and the number of all distinct runs."""
    to_do, seen = [], set()
    for task in tasks:
        if (key := task.key) not in done and key not in seen:
            to_do.append(task)
        seen.add(key)
    return to_do, len(seen)


def explain_repeats(folder: Path, to_do: list[RunTask]) -> None:
    """Gives a notice if stored runs must be done again because their solver has changed."""
    if not to_do or not (folder / STORE_FILE).exists():
        return
    versions = {
        (run["instance"], run["algorithm"], run["seed"]): run.get("solver_version")
        for _, run in stored_lines(folder / STORE_FILE, warn=False)
        if "schedule" in run
    }
    labels = [
        task.spec.label
        for task in to_do
        if versions.get((task.spec.instance, task.spec.label, task.seed)) not in (None, task.solver_version)
    ]
    if labels:
        notice(
            f"the solver behind {abridged(dict.fromkeys(labels))} has changed, by an edit or with gsched's version, "
            f"so {counted(len(labels), 'stored run')} must be done again; "
            f"the earlier results stay in {STORE_FILE}, but leave the tables"
        )


def warn_if_crowded(tasks: list[RunTask], crowded: bool) -> None:
    if crowded and any(task.spec.seconds for task in tasks):
        notice("there are more workers than cores, so time-limited runs will share cores and do worse; use fewer")


class Runner:
    """A results folder that this process has to itself, and workers to fill its store. `open_runner` makes one."""

    def __init__(self, folder: Path, jobs: int, cluster: str | None, stack: ExitStack) -> None:
        self.folder, self._jobs, self._cluster, self._stack = folder, jobs, cluster, stack
        stored = final_runs(folder)
        # By run key; None for a run that has just failed.
        self.objectives: dict[str, Number | None] = {key: record.objective for key, record in stored.items()}
        self.late = {key for key, record in stored.items() if record.status == LATE}
        self.failures = 0
        self._store = stack.enter_context(closing(StoreWriter(folder)))
        self._warned = False

    @cached_property
    def _pool(self) -> LocalPool | ClusterPool:
        if self._cluster:
            return self._stack.enter_context(cluster_pool(self._cluster))
        return LocalPool(self._jobs, self._jobs > core_count(None))

    def complete(self, tasks: Iterable[RunTask], watch: Callable[[RunCounts], None] = lambda counts: None) -> RunCounts:
        """Does the runs that are not stored. Each run is in the store before the next is looked at."""
        to_do, planned = pending(tasks, self.objectives)
        counts = RunCounts(planned, planned - len(to_do))
        if not to_do:
            return counts
        warn_if_crowded(to_do, self._pool.crowded and not self._warned)
        self._warned = True
        watch(counts)
        with closing(self._pool.results(to_do)) as results:
            for finished in results:
                self._store.add(finished.line)
                self.objectives[finished.key] = finished.objective
                if finished.late:
                    self.late.add(finished.key)
                self.failures += bool(finished.failure)
                if finished.failure and self.failures <= MOST_FAILURES_SHOWN:
                    notice(f"failed: {finished.failure}")
                watch(counts := counts._replace(done=counts.done + 1, failed=counts.failed + bool(finished.failure)))
        return counts


@contextmanager
def open_runner(folder: Path, jobs: int | None, cluster: str | None) -> Iterator[Runner]:
    workers = core_count(jobs)
    with exclusively(folder), ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():  # SIGTERM then acts as Ctrl-C does
            usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
            stack.callback(signal.signal, signal.SIGTERM, usual)
        yield Runner(folder, workers, cluster, stack)
