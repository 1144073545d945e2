"""Carries out the runs that a plan has and its store lacks."""

import signal
import threading
from collections.abc import Callable, Generator, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from gsched.core.budget import core_count
from gsched.core.notices import notice
from gsched.experiment.planning.preparation import Experiment
from gsched.experiment.running.pools import Pool, WorkerDiedError, cluster_pool, local_pool
from gsched.experiment.running.store import Appender, read_records
from gsched.experiment.running.worker import Finished, Task, failed
from gsched.problems import solver_version

MOST_FAILURES_SHOWN = 10


class Tally(NamedTuple):
    planned: int
    reused: int
    done: int = 0
    failed: int = 0


def pending_tasks(experiment: Experiment, folder: Path) -> tuple[list[Task], int]:
    """The runs still to do, failed ones included, and the number of distinct runs in the plan."""
    stored = {key for key, record in read_records(folder).items() if not record.error}
    tasks, planned = [], set()
    for cell in experiment.plan.cells:
        instance = experiment.instances[cell.instance]
        for seed, key in enumerate(cell.run_keys):
            if key not in stored and key not in planned:
                tasks.append(Task(cell, seed, instance, solver_version(instance.problem)))
            planned.add(key)
    return tasks, len(planned)


def warn_if_crowded(tasks: list[Task], crowded: bool) -> None:
    if crowded and any(task.cell.seconds for task in tasks):
        notice("there are more workers than cores, so time-limited runs will share cores and do worse; use fewer")


def run_pending(
    experiment: Experiment, folder: Path, jobs: int | None, cluster: str | None, watch: Callable[[Tally], None]
) -> Tally:
    """For the holder of the folder's lock. Each run is in the store before the next is looked at."""
    tasks, planned = pending_tasks(experiment, folder)
    tally, workers = Tally(planned, planned - len(tasks)), core_count(jobs)
    with _terminate_as_interrupt(), closing(Appender(folder)) as store:
        experiment.plan.save(folder)
        if not tasks:
            return tally
        with cluster_pool(cluster) if cluster else local_pool(workers) as pool:
            warn_if_crowded(tasks, pool.crowded)
            watch(tally)
            with closing(_surviving_deaths(pool, tasks)) as results:
                for finished in results:
                    store.add(finished.line)
                    tally = tally._replace(done=tally.done + 1, failed=tally.failed + bool(finished.failure))
                    if finished.failure and tally.failed <= MOST_FAILURES_SHOWN:
                        notice(f"failed: {finished.failure}")
                    watch(tally)
    return tally


def _surviving_deaths(pool: Pool, tasks: list[Task]) -> Generator[Finished, None, None]:
    """A dead worker ends joblib's whole batch. The runs then in flight are tried alone, to find a culprit if any."""
    waiting, in_flight = tasks[::-1], dict[str, Task]()

    def dispatched() -> Iterator[Task]:
        while waiting:
            task = waiting.pop()
            in_flight[task.key] = task
            yield task

    while waiting:
        try:
            for finished in pool.results(dispatched()):
                del in_flight[finished.key]
                yield finished
        except WorkerDiedError:
            notice("a worker died; its runs will be done again")
        while in_flight:
            task = in_flight.popitem()[1]
            try:
                yield from pool.results([task])
            except WorkerDiedError:
                yield failed(task, "its worker died twice, perhaps for lack of memory")


@contextmanager
def _terminate_as_interrupt() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)
