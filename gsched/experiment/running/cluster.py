"""Does runs side by side on a Dask cluster."""

import os
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any
from uuid import uuid4

from gsched.core.errors import GschedError, InputError
from gsched.core.system.notices import notice, silenced
from gsched.experiment.running.worker import FinishedRun, FinishedRuns, RunTask, execute, failed, stop_batch

CONNECT_SECONDS = 5
WAIT_FOR_WORKERS_SECONDS = 600  # a batch system may take a while to start one
POLL_SECONDS = 0.005
RECOUNT_SECONDS = 1  # between counts of the workers, who come and go
RUNS_PER_THREAD = 2  # sent at a time: Dask blames a worker's death on every run that it holds


class ClusterPool:
    def __init__(self, client: Any, address: str) -> None:
        self.client, self.address = client, address
        self._counted_at, self._thread_count = 0.0, 0
        self._threads()
        cores, by_host = client.run(os.cpu_count, on_error="ignore"), Counter[str]()
        for worker, count in client.nthreads().items():
            by_host[worker.rpartition(":")[0]] += count
        self.crowded = any(by_host[worker.rpartition(":")[0]] > count for worker, count in cores.items())

    def results(self, tasks: list[RunTask]) -> FinishedRuns:
        """Yields each run as it finishes. A task that keeps killing its worker fails, and no other with it."""
        suspects: list[RunTask] = []
        yield from self._side_by_side(tasks, suspects)
        if suspects:
            notice("a worker died several times; its runs will be done again, one by one")
        for task in suspects:
            culprits: list[RunTask] = []
            yield from self._side_by_side([task], culprits)
            if culprits:
                yield failed(task, "its worker died again and again, perhaps for lack of memory")

    def _side_by_side(self, tasks: list[RunTask], suspects: list[RunTask]) -> FinishedRuns:
        """The tasks that the scheduler gives up on, because workers died with them, go to `suspects`."""
        from distributed import as_completed

        batch, waiting, in_flight = uuid4().hex, tasks[::-1], dict[Any, RunTask]()
        # Results are fetched in the background: waiting here for one whose worker has died could last for ever.
        completed = as_completed(loop=self.client.loop, with_results=True, raise_errors=False)
        try:
            while waiting or in_flight:
                room = RUNS_PER_THREAD * self._threads()
                while waiting and len(in_flight) < room:
                    task = waiting.pop()
                    # Bound to the function, since Dask would take a tuple apart.
                    future = self.client.submit(partial(execute, task, batch), key=f"gsched-{batch}-{len(waiting)}")
                    in_flight[future] = task
                    completed.add(future)
                # `completed` misses a run that fails while it is done again for a result that was lost.
                ready = [
                    *completed.next_batch(block=False),
                    *((each, None) for each in in_flight if each.status == "error"),
                ]
                for future, outcome in dict(ready).items():
                    if future in in_flight:
                        yield from _finished_or_suspect(future, outcome, in_flight.pop(future), suspects)
                time.sleep(0 if ready else POLL_SECONDS)
        finally:
            with suppress(OSError, CancelledError):
                if in_flight and self.client.status == "running":
                    self.client.cancel(list(in_flight))
                    self.client.run(stop_batch, batch, on_error="ignore")

    def _threads(self) -> int:
        """The number of the workers' threads. Waits for a worker where there is none, also when the last has died."""
        if time.monotonic() - self._counted_at > RECOUNT_SECONDS:
            deadline, told = time.monotonic() + WAIT_FOR_WORKERS_SECONDS, False
            while not (count := self._count_threads()):
                if time.monotonic() > deadline:
                    raise OSError(f"it has had no worker for {WAIT_FOR_WORKERS_SECONDS} s")
                if not told:
                    notice(f"waiting for a worker to join {self.address}")
                told = True
                time.sleep(RECOUNT_SECONDS / 4)
            self._counted_at, self._thread_count = time.monotonic(), count
        return self._thread_count

    def _count_threads(self) -> int:
        if self.client.status != "running":
            raise OSError("its scheduler is gone")
        return sum(self.client.nthreads().values())


def _finished_or_suspect(future: Any, outcome: Any, task: RunTask, suspects: list[RunTask]) -> FinishedRuns:
    from distributed import KilledWorker

    if isinstance(outcome, FinishedRun):
        yield outcome
    elif future.cancelled():
        raise OSError("its scheduler dropped a run")
    elif future.status != "error" or isinstance(error := future.exception(), KilledWorker):
        suspects.append(task)
    else:
        yield failed(task, f"its worker could not start it ({error!r}); install the same gsched everywhere")


@contextmanager
def cluster_pool(address: str) -> Iterator[ClusterPool]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--cluster needs Dask; install gsched with its extra: pip install '.[cluster]'") from None
    with silenced("distributed"), ExitStack() as stack:  # its faults reach us as exceptions
        try:
            client = stack.enter_context(Client(address, timeout=CONNECT_SECONDS, set_as_default=False))
        except (OSError, ValueError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {address} ({error}); check that it runs there"
            ) from None
        try:
            yield ClusterPool(client, address)
        except (OSError, CancelledError) as error:
            raise GschedError(
                f"lost the cluster at {address} ({error}). Finished runs are stored; run again to go on"
            ) from None
