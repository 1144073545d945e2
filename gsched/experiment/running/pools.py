"""Does runs side by side on this machine."""

import os
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, ThreadPoolExecutor, wait
from contextlib import closing
from dataclasses import dataclass
from uuid import uuid4

from joblib import Parallel, delayed, parallel_config

from gsched.core.system.notices import notice
from gsched.experiment.running.worker import (
    FinishedRun,
    FinishedRuns,
    RunTask,
    execute,
    failed,
    follow_parent,
    stop_batch,
)

POLL_SECONDS = 0.2  # on Windows, Ctrl-C does not break a wait


@dataclass
class LocalPool:
    workers: int
    crowded: bool  # there are more workers than cores

    def results(self, tasks: list[RunTask]) -> FinishedRuns:
        """Yields each run as it finishes. A task that keeps killing its worker fails, and no other with it."""
        yield from self._in_processes([task for task in tasks if not task.outside])
        yield from self._from_threads([task for task in tasks if task.outside])

    def _from_threads(self, tasks: list[RunTask]) -> FinishedRuns:
        """Starts outside solvers from threads, so that the schedules that they have at Ctrl-C can still be stored."""
        batch, waiting, in_flight = uuid4().hex, tasks[::-1], set[Future[FinishedRun]]()
        with ThreadPoolExecutor(self.workers) as threads:
            try:
                while waiting or in_flight:
                    while waiting and len(in_flight) < self.workers:
                        in_flight.add(threads.submit(execute, waiting.pop(), batch))
                    for future in wait(in_flight, POLL_SECONDS, FIRST_COMPLETED).done:
                        in_flight.remove(future)
                        yield future.result()
            except KeyboardInterrupt:
                stop_batch(batch)
                yield from (future.result() for future in in_flight if not future.result().failure)
                raise
            finally:
                stop_batch(batch)

    def _in_processes(self, tasks: list[RunTask]) -> FinishedRuns:
        """A dead worker ends joblib's whole batch. The runs then in flight are tried alone, to find any culprit."""
        waiting, in_flight = tasks[::-1], dict[str, RunTask]()

        def dispatched() -> Iterator[RunTask]:
            while waiting:
                task = waiting.pop()
                in_flight[task.key] = task
                yield task

        while waiting:
            try:
                for finished in self._through_joblib(dispatched()):
                    del in_flight[finished.key]
                    yield finished
            except BrokenExecutor:
                notice("a worker died; its runs will be done again")
            while in_flight:
                task = in_flight.popitem()[1]
                try:
                    yield from self._through_joblib([task])
                except BrokenExecutor:
                    yield failed(task, "its worker died twice, perhaps for lack of memory")

    def _through_joblib(self, tasks: Iterable[RunTask]) -> FinishedRuns:
        # One run to a batch, or a batch sized on quick runs would hold slow ones back from the store.
        # Large arrays must not become read-only maps: kernels would compile again for those.
        with parallel_config(backend="loky", initializer=follow_parent, initargs=(os.getpid(),)):
            parallel = Parallel(self.workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="joblib")  # it remarks on cancelled tasks
            with closing(parallel(delayed(execute)(task) for task in tasks)) as finished:
                yield from finished
