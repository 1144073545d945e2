"""Real processes, really killed."""

import errno
import os
import random
import signal
import socket
import subprocess
import time

import psutil
import pytest

import gsched
from gsched.experiment.planning.preparation import prepare_experiment
from gsched.experiment.running import runner
from gsched.experiment.running.pools import WorkerDiedError
from gsched.experiment.running.store import exclusively

pytestmark = [pytest.mark.usefixtures("no_figures"), pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")]


def busy(lab, seeds=40):
    """An experiment of short runs, and the objectives of an unbroken one."""
    lab.write(instances=["ta051"], algorithms=["ig"], seeds=seeds, budget={"iterations": 300})
    lab.run(out=lab.out.with_name("unbroken"))
    return lab.objectives(lab.out.with_name("unbroken"))


def workers_of(process):
    return [child for child in psutil.Process(process.pid).children() if "LokyProcess" in " ".join(child.cmdline())]


def are_gone(processes):
    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(is_gone, processes))


def test_killed_at_twenty_moments_and_resumed(lab):
    unbroken, moments = busy(lab, seeds=200), random.Random(0)
    for attempt in range(20):
        before, process = lab.stored(), lab.start("--jobs", 2 if attempt % 4 == 0 else 1)
        if attempt % 5 == 1:
            time.sleep(moments.uniform(0.2, 0.7))  # while it plans or opens the store
        else:
            lab.wait_until(lambda count=before, run=process: lab.stored() > count or run.poll() is not None)
            time.sleep(moments.uniform(0, 0.03))
        children = psutil.Process(process.pid).children()
        process.kill()
        process.wait()
        lab.wait_until(lambda orphans=children: are_gone(orphans))
        assert lab.stored() >= before
    assert lab.stored() > 0
    lab.run()
    assert lab.objectives() == unbroken


@pytest.mark.parametrize(("stop", "jobs"), [(signal.SIGINT, 1), (signal.SIGINT, 2), (signal.SIGTERM, 2)])
def test_an_interrupt_ends_cleanly_and_stores_no_half_run(lab, stop, jobs):
    lab.write(instances=["ta051"], algorithms=["neh", {"name": "ig", "budget": {"seconds": 600}}], seeds=3)
    process = lab.start("--jobs", jobs, start_new_session=True)
    lab.wait_until(lambda: lab.stored() == 3)
    children = psutil.Process(process.pid).children()
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    errors = process.communicate(timeout=60)[1]
    assert (process.returncode, lab.stored()) == (130, 3)
    assert "finished runs are stored" in errors
    assert "Traceback" not in errors
    lab.wait_until(lambda: are_gone(children))


def test_a_killed_worker_loses_nothing(lab):
    unbroken, process = busy(lab, seeds=100), lab.start("--jobs", 2)
    lab.wait_until(lambda: lab.stored() > 0)
    workers_of(process)[0].kill()
    errors = process.communicate(timeout=120)[1]
    assert (process.returncode, lab.objectives()) == (0, unbroken)
    assert "a worker died" in errors


def test_a_run_that_always_kills_its_worker_is_recorded_as_failed(lab):
    class Fragile:
        def results(self, tasks):
            for task in tasks:
                if task.seed == 1:
                    raise WorkerDiedError
                yield runner.Finished(task.key, b"", None)

    tasks, _ = runner.pending_tasks(
        prepare_experiment(str(lab.write(instances=["ta001"], algorithms=["neh"], seeds=4).config)), lab.out
    )
    failures = [finished.failure for finished in runner._surviving_deaths(Fragile(), tasks)]
    assert failures == [None, "neh on ta001, seed 1: its worker died twice, perhaps for lack of memory", None, None]


def test_a_full_disk_keeps_the_store_whole(lab):
    import resource

    unbroken = busy(lab, seeds=10)
    process = lab.start("--jobs", 1, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000)))
    errors = process.communicate(timeout=120)[1]
    assert process.returncode == 1
    assert f"cannot store a run: {os.strerror(errno.EFBIG)}" in errors
    assert 0 < len(lab.runs()) < 10
    lab.run()
    assert lab.objectives() == unbroken


def test_a_second_run_on_the_folder_is_turned_away(lab):
    with exclusively(lab.out):
        process = lab.write().start()
        assert "another gsched run" in process.communicate(timeout=60)[1]
    assert (process.returncode, lab.stored()) == (1, 0)


def test_a_cluster_that_loses_a_worker_gives_the_local_results(lab, tmp_path):
    distributed = pytest.importorskip("distributed")
    unbroken, description = busy(lab, seeds=150), tmp_path / "scheduler.json"
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": tmp_path}
    loopback = (
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        description,
    )
    lab.spawn("distributed.cli.dask_scheduler", "--port", 0, *loopback, **quiet)
    workers = [
        lab.spawn("distributed.cli.dask_worker", "--nthreads", 1, "--no-nanny", *loopback, **quiet) for _ in range(2)
    ]
    with distributed.Client(scheduler_file=description, timeout=60) as client:
        client.wait_for_workers(2, timeout=60)
        address = client.scheduler.address
    process = lab.start("--cluster", address)
    lab.wait_until(lambda: lab.stored() >= 10 or process.poll() is not None)
    workers[0].kill()
    assert lab.stored() < 150
    errors = process.communicate(timeout=120)[1]
    assert (process.returncode, lab.objectives()) == (0, unbroken), errors


def test_an_unreachable_scheduler_is_reported(lab, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("gsched.experiment.running.pools.CONNECT_SECONDS", 0.3)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(gsched.InputError, match="cannot reach a Dask scheduler"):
            lab.write().run(cluster=f"tcp://127.0.0.1:{unheard.getsockname()[1]}")
