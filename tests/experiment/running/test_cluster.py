"""Real Dask schedulers and workers, on loopback."""

import logging
import os
import signal
import socket

import pytest

import gsched
from gsched.experiment.running.store import StoreWriter

pytestmark = [pytest.mark.usefixtures("no_figures"), pytest.mark.skipif(os.name == "nt", reason="POSIX signals")]

DEADLY = """
import os
from gsched.experiment.running import worker

worker.solve = lambda *arguments, honest=worker.solve: os._exit(1) if arguments[4] == 1 else honest(*arguments)
"""


def test_a_cluster_that_loses_a_worker_gives_the_local_results(lab, monkeypatch):
    unbroken, (address, workers), add = lab.busy(), lab.cluster(2, "--no-nanny"), StoreWriter.add
    monkeypatch.setattr(
        StoreWriter, "add", lambda *arguments: (add(*arguments), lab.stored() == 10 and workers[0].kill())
    )
    assert (lab.run(cluster=address).failed, lab.objectives()) == (0, unbroken)
    assert workers[0].wait(60) == -signal.SIGKILL


def test_a_run_that_keeps_killing_the_only_worker_fails_alone(lab, write, monkeypatch):
    monkeypatch.setenv("DASK_DISTRIBUTED__SCHEDULER__ALLOWED_FAILURES", "0")  # spares six restarts
    address, _ = lab.cluster(1, "--preload", write("deadly.py", DEADLY))
    outcome = lab.write(instances=["ta001"], algorithms=["neh"], seeds=5).run(cluster=address)
    assert outcome.failed == 1
    assert [(run["seed"], "worker died" in run["error"]) for run in lab.runs() if "error" in run] == [(1, True)]
    assert lab.stored() == 5


@pytest.mark.parametrize(("victim", "words"), [(1, "no worker for 1 s"), (0, "lost the cluster")])
def test_a_cluster_that_is_gone_is_reported(lab, monkeypatch, victim, words):
    monkeypatch.setattr("gsched.experiment.running.cluster.WAIT_FOR_WORKERS_SECONDS", 1)
    address, _ = lab.cluster(1, "--no-nanny")
    add = StoreWriter.add
    monkeypatch.setattr(StoreWriter, "add", lambda *arguments: (add(*arguments), lab.processes[victim].kill()))
    with pytest.raises(gsched.GschedError, match=words):
        lab.write(instances=["ta001"], algorithms=["neh"], seeds=500).run(cluster=address)
    assert 0 < lab.stored() < 500


def test_the_callers_logger_signals_and_settings_are_left_as_they_were(lab, caplog):
    address, _ = lab.cluster(1, "--no-nanny")
    dask = pytest.importorskip("dask")
    caplog.set_level(logging.INFO, "distributed")

    def state():
        return logging.getLogger("distributed").level, signal.getsignal(signal.SIGTERM), repr(dask.config.config)

    before = state()
    lab.write(instances=["ta001"], algorithms=["neh"], seeds=1).run(cluster=address)
    assert state() == before


def test_an_unreachable_scheduler_is_reported(lab, monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("gsched.experiment.running.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        with pytest.raises(gsched.InputError, match="cannot reach a Dask scheduler"):
            lab.write().run(cluster=f"tcp://127.0.0.1:{unheard.getsockname()[1]}")
