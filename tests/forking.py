"""Commands in real processes, forked from one that has loaded the libraries: that is most of a short command's time."""

import multiprocessing
import os
import signal
import sys
from contextlib import suppress
from importlib import import_module

import psutil

LOADED = [
    "gsched.cli",
    "gsched.workflows",
    "gsched.problems.flowshop.algorithms",
    "gsched.report.experiment.build",
    "distributed.cli.dask_scheduler",
    "distributed.cli.dask_worker",
]


class Forked:
    """Runs a module's `main` in a session of its own. It answers to the names of `subprocess.Popen`."""

    def __init__(self, log, module, *arguments, prepare=None):
        context = multiprocessing.get_context("forkserver")
        context.set_forkserver_preload(LOADED)
        command = [module, *map(str, arguments)]
        self.log, self.process = log, context.Process(target=_run, args=(log, command, dict(os.environ), prepare))
        self.process.start()
        self.pid = self.process.pid

    @property
    def returncode(self):
        return self.process.exitcode

    def poll(self):
        return self.returncode

    def wait(self, timeout=None):
        self.process.join(timeout)
        return self.returncode

    def communicate(self, timeout):
        assert self.wait(timeout) is not None, "it did not end"
        return None, self.log.read_text()

    def send_signal(self, number):
        if self.returncode is None:
            with suppress(ProcessLookupError):
                os.kill(self.pid, number)

    def kill(self):
        self.send_signal(signal.SIGKILL)


def children_of(process):
    with suppress(psutil.NoSuchProcess):
        return psutil.Process(process.pid).children() if process.poll() is None else []
    return []


def _run(log, command, environment, prepare):
    os.setsid()
    os.chdir(log.parent)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    os.dup2(os.open(log, os.O_WRONLY | os.O_CREAT), 2)
    os.environ.clear()
    os.environ.update(environment)
    if dask := sys.modules.get("dask"):
        dask.config.refresh()
    report = import_module("gsched.report.experiment.build")
    report._figures = report._charts = lambda study: []  # as under the fixture `no_figures`
    if prepare:
        prepare()
    sys.argv[:] = command
    import_module(command[0]).main()
