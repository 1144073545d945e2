"""Where runs are carried out: in this machine's processes, or on a Dask cluster. Both go through joblib."""

import logging
import os
import warnings
from collections import Counter
from collections.abc import Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field
from typing import Any

from joblib import Parallel, delayed, parallel_config

from gsched.core.budget import core_count
from gsched.core.errors import GschedError, InputError
from gsched.core.notices import notice
from gsched.experiment.running.worker import Finished, Task, carry_out, follow_parent

CONNECT_SECONDS = 5
WAIT_FOR_WORKERS_SECONDS = 600  # a batch system may take a while to start the first
LEAST_QUEUED_ON_CLUSTER = 64  # so that workers who join later find work


class WorkerDiedError(Exception):
    """A worker died, and the runs in flight with it."""


@dataclass
class Pool:
    workers: int
    crowded: bool  # there are more workers than cores
    options: dict[str, Any] = field(default_factory=dict)
    deaths: tuple[type[BaseException], ...] = (BrokenExecutor,)

    def results(self, tasks: Iterable[Task]) -> Iterator[Finished]:
        # One run to a batch, or a batch sized on quick runs would hold slow ones back from the store.
        parallel = Parallel(return_as="generator_unordered", batch_size=1, **self.options)
        try:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", module="joblib")  # it remarks on cancelled tasks
                with closing(parallel(delayed(carry_out)(task) for task in tasks)) as finished:
                    yield from finished
        except self.deaths as error:
            raise WorkerDiedError from error


@contextmanager
def local_pool(jobs: int) -> Iterator[Pool]:
    with parallel_config(backend="loky", initializer=follow_parent, initargs=(os.getpid(),)):
        # Large arrays must not become read-only maps: kernels would compile again for those.
        yield Pool(jobs, jobs > core_count(None), {"n_jobs": jobs, "max_nbytes": None})


@contextmanager
def cluster_pool(address: str) -> Iterator[Pool]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("--cluster needs Dask; install gsched with its extra: pip install '.[cluster]'") from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # its faults reach us as exceptions
    with ExitStack() as stack:
        try:
            client = stack.enter_context(Client(address, timeout=CONNECT_SECONDS))
        except (OSError, ValueError) as error:
            raise InputError(
                f"cannot reach a Dask scheduler at {address} ({error}); check that it runs there"
            ) from None
        try:
            if not client.nthreads():
                notice(f"waiting for a worker to join {address}")
                client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS_SECONDS)
            threads, cores = client.nthreads(), client.run(os.cpu_count, on_error="ignore")
            by_host = Counter[str]()
            for worker, count in threads.items():
                by_host[worker.rpartition(":")[0]] += count
            crowded = any(by_host[worker.rpartition(":")[0]] > count for worker, count in cores.items())
            workers = sum(threads.values())
            options = {"n_jobs": max(2, workers), "pre_dispatch": max(2 * workers, LEAST_QUEUED_ON_CLUSTER)}
            with parallel_config(backend="dask", client=client):
                yield Pool(workers, crowded, options, (KilledWorker,))
        except (OSError, CancelledError) as error:
            raise GschedError(
                f"lost the cluster at {address} ({error}). Finished runs are stored; run again to go on"
            ) from None
