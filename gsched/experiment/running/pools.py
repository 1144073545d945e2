"""Where runs are carried out, and the pool that is this machine's processes."""

import os
import warnings
from collections.abc import Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from typing import Protocol

from joblib import Parallel, delayed, parallel_config

from gsched.core.budget import core_count
from gsched.core.notices import notice
from gsched.experiment.running.worker import Finished, Task, carry_out, failed, follow_parent

Results = Generator[Finished, None, None]


class Pool(Protocol):
    crowded: bool  # there are more workers than cores

    def results(self, tasks: list[Task]) -> Results:
        """One for each task, as they finish. A task that keeps killing its worker fails, and no other with it."""


@dataclass
class LocalPool:
    workers: int
    crowded: bool

    def results(self, tasks: list[Task]) -> Results:
        """A dead worker ends joblib's whole batch. The runs then in flight are tried alone, to find any culprit."""
        waiting, in_flight = tasks[::-1], dict[str, Task]()

        def dispatched() -> Iterator[Task]:
            while waiting:
                task = waiting.pop()
                in_flight[task.key] = task
                yield task

        while waiting:
            try:
                for finished in self._batch(dispatched()):
                    del in_flight[finished.key]
                    yield finished
            except BrokenExecutor:
                notice("a worker died; its runs will be done again")
            while in_flight:
                task = in_flight.popitem()[1]
                try:
                    yield from self._batch([task])
                except BrokenExecutor:
                    yield failed(task, "its worker died twice, perhaps for lack of memory")

    def _batch(self, tasks: Iterable[Task]) -> Results:
        # One run to a batch, or a batch sized on quick runs would hold slow ones back from the store.
        # Large arrays must not become read-only maps: kernels would compile again for those.
        parallel = Parallel(self.workers, return_as="generator_unordered", batch_size=1, max_nbytes=None)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="joblib")  # it remarks on cancelled tasks
            with closing(parallel(delayed(carry_out)(task) for task in tasks)) as finished:
                yield from finished


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    with parallel_config(backend="loky", initializer=follow_parent, initargs=(os.getpid(),)):
        yield LocalPool(jobs, jobs > core_count(None))
