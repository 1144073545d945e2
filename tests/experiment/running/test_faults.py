"""Real processes, really killed."""

import errno
import os
import random
import signal
import time
from concurrent.futures import BrokenExecutor
from functools import partial
from multiprocessing import active_children

import psutil
import pytest

import gsched
from gsched.experiment.planning.preparation import prepare_experiment
from gsched.experiment.running.pools import LocalPool
from gsched.experiment.running.runner import tasks_of
from gsched.experiment.running.store import StoreWriter, exclusively
from gsched.experiment.running.worker import FinishedRun
from tests.forking import children_of

pytestmark = [pytest.mark.usefixtures("no_figures"), pytest.mark.skipif(os.name == "nt", reason="POSIX signals")]


def are_gone(processes):
    def is_gone(process):
        try:
            return process.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    return all(map(is_gone, processes))


def test_killed_at_twenty_moments_and_resumed(lab):
    unbroken, moments = lab.busy(seeds=70), random.Random(0)
    for attempt in range(20):
        before, process = lab.stored(), lab.start("--jobs", 2 if attempt % 9 == 0 else 1)
        if attempt % 5 == 1:
            time.sleep(moments.uniform(0, 0.2))  # while it plans or opens the store
        else:
            lab.wait_until(lambda count=before, run=process: lab.stored() > count or run.poll() is not None)
            time.sleep(moments.uniform(0, 0.03))
        children = children_of(process)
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
    process = lab.start_afresh("--jobs", jobs)
    lab.wait_until(lambda: lab.stored() == 3)
    children = children_of(process)
    (os.killpg if stop == signal.SIGINT else os.kill)(process.pid, stop)
    errors = process.communicate(timeout=60)[1]
    assert (process.returncode, lab.stored()) == (130, 3)
    assert "finished runs are stored" in errors
    assert "Traceback" not in errors
    lab.wait_until(lambda: are_gone(children))


def test_a_killed_worker_loses_nothing(lab, monkeypatch, caplog):
    unbroken, add = lab.busy(seeds=20), StoreWriter.add

    def add_and_kill(*arguments):
        add(*arguments)
        if lab.stored() == 1:
            os.kill(next(child.pid for child in active_children() if "LokyProcess" in child.name), signal.SIGKILL)

    monkeypatch.setattr(StoreWriter, "add", add_and_kill)
    assert (lab.run(jobs=2).failed, lab.objectives()) == (0, unbroken)
    assert "a worker died" in caplog.text


def test_a_run_that_always_kills_its_worker_is_recorded_as_failed(lab):
    class Fragile(LocalPool):
        def _through_joblib(self, tasks):
            for task in tasks:
                if task.seed == 1:
                    raise BrokenExecutor
                yield FinishedRun(task.key, b"", 0)

    experiment = prepare_experiment(str(lab.write(instances=["ta001"], algorithms=["neh"], seeds=4).config))
    failures = [finished.failure for finished in Fragile(1, False).results(list(tasks_of(experiment)))]
    assert failures == [None, "neh on ta001, seed 1: its worker died twice, perhaps for lack of memory", None, None]


@pytest.mark.parametrize(
    "name", ["summary.csv", "runs.csv", "mine.csv", "plan.json", "runs.jsonl", ".lock", "figures/a.png"]
)
def test_results_never_overwrite_an_instance(lab, cli, write, name):
    instance = write(name, text := '{"problem": "jobshop", "machines": 1, "jobs": [{"operations": [[3]]}]}')
    lab.write(
        instances=[name],
        algorithms=["heft"],
        tables=[{"name": "mine", "columns": [{"title": "a", "algorithm": "heft"}]}],
    )
    assert "would overwrite the input" in cli("run", lab.config, "--out", ".", status=2).stderr
    assert instance.read_text() == text


def test_nor_the_config_by_any_path(lab, tmp_path):
    config = lab.write().config.rename(tmp_path / "plan.json")
    (tmp_path / "link").symlink_to(tmp_path)
    with pytest.raises(gsched.InputError, match="would overwrite the input"):
        gsched.run(config, out=tmp_path / "link")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["link", "plan.json"]


def test_an_input_is_not_cleared_away_as_a_leftover(lab, write, tmp_path):
    write(".derived", "old.csv\n")
    instance = write("old.csv", "1,2\n3,4\n")
    lab.write(instances=["old.csv"], algorithms=["neh"]).run(out=tmp_path)
    assert instance.exists()


def test_a_report_that_cannot_be_written_is_found_out_before_the_runs(lab):
    (lab.out / "summary.md").mkdir(parents=True)
    with pytest.raises(gsched.InputError, match=r"summary\.md: cannot write there"):
        lab.write().run()
    assert lab.stored() == 0


def test_a_full_disk_keeps_the_store_whole(lab):
    import resource

    unbroken = lab.busy(seeds=10)
    process = lab.start("--jobs", 1, prepare=partial(resource.setrlimit, resource.RLIMIT_FSIZE, (150_000, 150_000)))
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
