import json
import subprocess
import sys
import time
from contextlib import suppress

import psutil
import pytest

import gsched


class Lab:
    """A config and its results folder."""

    def __init__(self, folder):
        self.config, self.out = folder / "study.yaml", folder / "out"
        self.store = self.out / "runs.jsonl"
        self.processes = []

    def write(self, **keys):
        usual = {
            "instances": ["ta001", "ta011"],
            "algorithms": ["neh", "grasp"],
            "seeds": 2,
            "budget": {"iterations": 5},
        }
        self.config.write_text(json.dumps(usual | keys, indent=1))
        return self

    def run(self, **options):
        return gsched.run(self.config, **({"out": self.out, "jobs": 1} | options))

    def runs(self, folder=None):
        return [json.loads(line) for line in ((folder or self.out) / "runs.jsonl").read_text().splitlines()]

    def objectives(self, folder=None):
        return sorted((run["instance"], run["algorithm"], run["seed"], run["objective"]) for run in self.runs(folder))

    def busy(self, seeds=40):
        """An experiment of short runs, and the objectives of an unbroken one."""
        self.write(instances=["ta021"], algorithms=["ig"], seeds=seeds, budget={"iterations": 150})
        self.run(out=self.out.with_name("unbroken"))
        return self.objectives(self.out.with_name("unbroken"))

    def cluster(self, workers, *options):
        """Starts a Dask scheduler and one-thread workers on loopback. Returns its address and the workers."""
        distributed = pytest.importorskip("distributed")
        description = self.config.with_name("scheduler.json")
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL, "cwd": self.config.parent}
        loopback = (
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
            "--scheduler-file",
            description,
        )
        self.spawn("distributed.cli.dask_scheduler", "--port", 0, *loopback, **quiet)
        started = [
            self.spawn("distributed.cli.dask_worker", "--nthreads", 1, *options, *loopback, **quiet)
            for _ in range(workers)
        ]
        with distributed.Client(scheduler_file=description, timeout=120) as client:
            client.wait_for_workers(workers, timeout=120)
            return client.scheduler.address, started

    def spawn(self, *arguments, **options):
        process = subprocess.Popen([sys.executable, "-m", *map(str, arguments)], text=True, **options)
        self.processes.append(process)
        return process

    def start(self, *arguments, **options):
        pipes = {"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE}
        return self.spawn("gsched", "run", self.config, "--out", self.out, *arguments, **pipes, **options)

    def stored(self):
        return self.store.read_bytes().count(b"\n") if self.store.exists() else 0

    def wait_until(self, condition):
        deadline = time.monotonic() + 120
        while not condition():
            assert time.monotonic() < deadline, "gave up waiting"
            time.sleep(0.005)


@pytest.fixture
def lab(tmp_path):
    yield (lab := Lab(tmp_path))
    for process in lab.processes:
        with suppress(psutil.Error):
            for each in (
                (psutil.Process(process.pid), *psutil.Process(process.pid).children()) if process.poll() is None else ()
            ):
                each.kill()
        process.wait()


@pytest.fixture
def no_figures(monkeypatch):
    """Drawing takes most of a small experiment's time; tests/report covers it."""
    monkeypatch.setattr("gsched.report.experiment.build._figures", lambda study: [])
    monkeypatch.setattr("gsched.report.experiment.build._charts", lambda study: [])
