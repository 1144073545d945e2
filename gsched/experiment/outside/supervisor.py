"""A script: runs one solver, and sees to it that neither it nor any process that it starts outlives its time.

It is a process of its own so that this holds also when gsched is killed. A byte on its standard input ends the solver
at once, and so does the end of that input, which means that gsched is gone. It prints the solver's process id, and at
last one line of JSON. It imports nothing of gsched.
"""

import ctypes
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from typing import Any

import psutil

POLL_SECONDS = 0.05
TERMINATION_SECONDS = 1.0  # between SIGTERM and SIGKILL
KILLING_SECONDS = 10  # a process that is stuck in the kernel cannot be waited for
KEPT_BYTES = 4000
PR_SET_CHILD_SUBREAPER = 36


class SolverProcess:
    def __init__(self, arguments: list[str], folder: str) -> None:
        # Orphans become our children on Linux. Elsewhere we must have seen them before their parent died.
        self.adopts = sys.platform == "linux" and ctypes.CDLL(None).prctl(PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) == 0
        self.seen: set[psutil.Process] = set()
        self.tail, self.exited = b"", threading.Event()
        self.began = self.ended = time.monotonic()
        group: dict[str, Any] = {} if sys.platform == "win32" else {"process_group": 0}
        self.process = subprocess.Popen(
            arguments, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, **group
        )
        self.reader = threading.Thread(target=self._keep_the_tail, daemon=True)
        self.reader.start()
        threading.Thread(target=self._await_exit, daemon=True).start()

    def _keep_the_tail(self) -> None:
        while self.process.stdout and (chunk := os.read(self.process.stdout.fileno(), 2**16)):
            self.tail = (self.tail + chunk)[-KEPT_BYTES:]

    def _await_exit(self) -> None:
        self.process.wait()
        self.ended = time.monotonic()
        self.exited.set()

    def wait(self, seconds: float, output: str, most_bytes: int, stop: threading.Event) -> str:
        """Why it has to be ended; empty if it has ended by itself."""
        while not self.exited.wait(POLL_SECONDS):
            if stop.is_set():
                return "interrupted"
            if time.monotonic() - self.began > seconds:
                return "late"
            with suppress(OSError):
                if os.path.getsize(output) > most_bytes:
                    return "too large"
            if not self.adopts:
                self._descendants()
        return ""

    def end(self) -> None:
        if not self.exited.is_set():
            for process in self._descendants():
                with suppress(psutil.Error):
                    process.terminate()
            self.exited.wait(TERMINATION_SECONDS)
        deadline = time.monotonic() + KILLING_SECONDS
        kill_group(self.process.pid)
        while (descendants := self._descendants()) and time.monotonic() < deadline:
            for process in descendants:
                with suppress(psutil.Error):
                    process.kill()
            self.exited.wait(TERMINATION_SECONDS)
            psutil.wait_procs(descendants, POLL_SECONDS)
        self.reader.join(TERMINATION_SECONDS)

    def _descendants(self) -> list[psutil.Process]:
        self.seen = {*filter(psutil.Process.is_running, self.seen), *psutil.Process().children(recursive=True)}
        return list(self.seen)


def kill_group(leader: int) -> None:
    if sys.platform != "win32":
        with suppress(OSError):
            os.killpg(leader, signal.SIGKILL)


def supervise(arguments: list[str], folder: str, seconds: float, output: str, most_bytes: int) -> dict[str, Any]:
    stop, orphaned = threading.Event(), threading.Event()

    def listen() -> None:
        while os.read(0, 1):
            stop.set()
        orphaned.set()
        stop.set()

    threading.Thread(target=listen, daemon=True).start()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    try:
        solver = SolverProcess(arguments, folder)
    except (OSError, ValueError) as error:
        return {"cause": "not started", "status": None, "seconds": 0, "output": str(error)}
    try:
        print(solver.process.pid, flush=True)
        cause = solver.wait(seconds, output, most_bytes, stop)
    finally:
        solver.end()
        if orphaned.is_set():
            shutil.rmtree(folder, ignore_errors=True)
    said, lasted = solver.tail.decode(errors="replace"), solver.ended - solver.began
    return {"cause": cause, "status": solver.process.returncode, "seconds": lasted, "output": said}


if __name__ == "__main__":
    with suppress(BrokenPipeError):
        print(json.dumps(supervise(**json.loads(sys.argv[1]))), flush=True)
    os._exit(0)
