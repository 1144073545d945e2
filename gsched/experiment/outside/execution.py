"""One run of an outside solver, from the instance's file to the checker's verdict."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from gsched.core import limits
from gsched.core.errors import GschedError, InputError, abridged
from gsched.core.instance import Instance
from gsched.core.schedule import SETUP, Schedule, Verdict, staffed, staffing_of
from gsched.core.system.notices import held_notices
from gsched.experiment.outside import supervisor
from gsched.experiment.outside.exchange import InstanceFile, export_instance, read_answer
from gsched.experiment.outside.solver import OutsideSolver
from gsched.problems import check

OUTPUT_FILE = "schedule.json"  # its content decides how it is read; some programs insist on a suffix
SCHEDULE_BYTES, BYTES_PER_OPERATION = 2**20, 4000  # together, the most that it may hold
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


class SolverExit(NamedTuple):
    """How the solver's process ended, as the supervisor reports it."""

    cause: str  # why the solver was ended; empty if it ended by itself
    status: int | None
    seconds: float
    output: str  # the end of what it printed


class OutsideSolverError(GschedError):
    def __init__(self, cause: str, output: str) -> None:
        super().__init__(cause)
        self.output = output


def run_outside_solver(
    solver: OutsideSolver,
    instance: Instance,
    parameters: Mapping[str, Any],
    seed: int,
    seconds: float,
    stop: threading.Event,
) -> tuple[Schedule, Verdict, SolverExit]:
    """Returns a valid schedule or raises. Setting `stop` ends the solver early."""
    solver.require_unchanged()
    exported = export_instance(instance, solver.format)
    most_bytes = min(limits.FILE_BYTES, SCHEDULE_BYTES + BYTES_PER_OPERATION * instance.size["operations"])
    with tempfile.TemporaryDirectory(prefix="gsched-run-", ignore_cleanup_errors=True) as folder:
        given, output = Path(folder, exported.file), Path(folder, OUTPUT_FILE)
        given.write_text(exported.text, encoding="utf-8", newline="\n")
        run_values = {"instance": given, "output": output, "seed": seed, "seconds": _tidy(seconds)}
        request = {"arguments": solver.arguments(run_values, parameters), "folder": folder, "output": str(output)}
        ended = _supervised(request | {"seconds": seconds + solver.grace, "most_bytes": most_bytes}, stop)
        try:
            _require_output(ended, output, most_bytes)
            return *_checked(output, exported, instance), ended
        except InputError as error:
            when = f"ended after {seconds:g} s and a grace of {solver.grace:g} s, " if ended.cause == "late" else ""
            raise OutsideSolverError(when + str(error).replace(str(output), "its schedule"), ended.output) from None


def _tidy(seconds: float) -> float:
    """5 for 5.0, which a program that expects a whole number would refuse; 0.3 for 0.30000000000000004."""
    return int(seconds) if seconds == int(seconds) else float(f"{seconds:.12g}")


def _supervised(request: dict[str, Any], stop: threading.Event) -> SolverExit:
    with subprocess.Popen(
        [sys.executable, "-P", supervisor.__file__, json.dumps(request)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        env={**ONE_THREAD, **os.environ},
        start_new_session=True,  # Ctrl-C is the runner's business
    ) as process:
        assert process.stdin and process.stdout
        lines: list[bytes] = []
        (reader := threading.Thread(target=lines.extend, args=(process.stdout,), daemon=True)).start()
        while reader.is_alive():
            reader.join(supervisor.POLL_SECONDS)
            if stop.is_set():
                with suppress(OSError):
                    process.stdin.write(b"!")
    if lines and lines[-1].startswith(b"{"):
        return SolverExit(**json.loads(lines[-1]))
    for line in lines:
        supervisor.kill_group(int(line))
    raise GschedError("the process that watched over it was killed")


def _require_output(ended: SolverExit, output: Path, most_bytes: int) -> None:
    size = output.stat().st_size if output.is_file() else 0
    if ended.cause == "not started":
        raise InputError("it could not be started")
    if size > most_bytes or ended.cause == "too large":
        raise InputError(f"its schedule is larger than the limit of {most_bytes:,} bytes for this instance")
    if ended.status and not ended.cause:
        how = f"exit status {ended.status}" if ended.status > 0 else signal.strsignal(-ended.status)
        raise InputError(f"it crashed ({how})")
    if not size:
        raise InputError("it wrote no schedule")


def _checked(output: Path, exported: InstanceFile, instance: Instance) -> tuple[Schedule, Verdict]:
    with held_notices():
        schedule = exported.in_names_of(instance, read_answer(output, exported.as_read))
    if not (verdict := check(instance, schedule)):
        raise InputError(f"its schedule is not valid: {abridged((each[:300] for each in verdict.violations), 3)}")
    rows = [row for row in schedule if row.kind != SETUP]  # the checker has not looked at those
    return staffed(rows, staffing_of(schedule)), verdict
