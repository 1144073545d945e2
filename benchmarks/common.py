"""What the suites share."""

import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import psutil

from gsched.catalog.best_known import table
from gsched.catalog.sets import sets
from gsched.core.instance import Instance
from gsched.problems import find_generator

OUT = Path(__file__).parent / "out"


class Finding(NamedTuple):
    what: str
    measured: str
    target: str
    met: bool


class Usage(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the largest process
    own_megabytes: float  # the peak of the command's own process
    output: str
    status: int


class Effort(NamedTuple):
    seeds: range
    factor: float  # on time limits

    @property
    def quick(self) -> bool:
        return self.factor < 1


def members(name: str, step: int = 1) -> list[str]:
    return [member.name for member in sets()[name].members[::step]]


def best_known(name: str) -> float:
    return table()[name, ""].value


def gap(name: str, objective: float) -> float:
    return 100 * (objective / best_known(name) - 1)


def generate(problem: str, seed: int = 0, **settings: Any) -> Instance:
    return find_generator(problem)(**settings).generate(problem, seed)


def detail(*cells: object) -> None:
    print("       ", *(f"{cell:10.2f}" if isinstance(cell, float) else f"{cell!s:>10}" for cell in cells), flush=True)


def report(finding: Finding) -> None:
    verdict = "met" if finding.met else "MISSED"
    print(f"{verdict:7} {finding.what}: {finding.measured} (target: {finding.target})", flush=True)


def command(*arguments: object, **options: Any) -> Usage:
    """Runs gsched as a user would, and watches its memory."""
    OUT.mkdir(exist_ok=True)
    with (OUT / "stdout").open("w+") as output:
        began, peaks = time.perf_counter(), {}
        process = psutil.Popen(
            [sys.executable, "-m", "gsched", *map(str, arguments)], stdout=output, stderr=subprocess.DEVNULL, **options
        )
        while process.poll() is None:
            with suppress(psutil.Error):
                for each in (process, *process.children()):
                    peaks[each.pid] = max(peaks.get(each.pid, 0), each.memory_info().rss / 2**20)
            with suppress(psutil.TimeoutExpired):
                process.wait(0.05)
        seconds = time.perf_counter() - began
        output.seek(0)
        return Usage(
            seconds, max(peaks.values(), default=0), peaks.get(process.pid, 0), output.read(), process.returncode
        )


def succeeding(*arguments: object, **options: Any) -> Usage:
    if (usage := command(*arguments, **options)).status:
        raise RuntimeError(f"gsched {' '.join(map(str, arguments))} ended with status {usage.status}")
    return usage
