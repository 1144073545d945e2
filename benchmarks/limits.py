"""Each stated limit near its edge, under caps on memory and time: what a solve costs, and how soon Ctrl-C answers."""

import json
import os
import random
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.common import OUT, Effort, Finding
from gsched.core import limits

TIME_LIMIT = 2
MOST_BYTES, MOST_SECONDS = 8 * 2**30, 600  # the caps: on address space, and on the clock
MOST_CPU_SECONDS, MOST_SECONDS_TO_ANSWER = 60, 5
INTERRUPTED_AT = 0.6  # of the time that the whole command takes
DATED = {"start": "2026-03-02 06:00", "unit": "minutes"}
SHIFTS = {"shifts": ["Mon-Fri 06:00-10:00", "Mon-Fri 10:30-14:00"]}
Content = dict[str, Any]


def _shop(jobs: int, steps: int, machines: int, choices: int = 1, **keys: Any) -> Content:
    rng = random.Random(0)

    def operation() -> Content:
        return {"times": {f"M{1 + each}": rng.randint(1, 99) for each in rng.sample(range(machines), choices)}}

    orders = [{"operations": [operation() for _ in range(steps)]} for _ in range(jobs)]
    return {"problem": "jobshop", "machines": machines, "jobs": orders, **keys}


def _each_job(shop: Content, keys: Callable[[int], Content]) -> Content:
    return shop | {"jobs": [job | keys(index) for index, job in enumerate(shop["jobs"])]}


def _families(families: int, machines: int, own_rules: int) -> Content:
    rules = [{"time": 15}] + [{"machine": f"M{1 + index}", "time": 16 + index} for index in range(own_rules)]
    shop = _shop(12 * families, 1, machines, setups=rules, objective={"setup_time": 1, "makespan": 1})
    return _each_job(shop, lambda index: {"family": f"F{index % families}"})


def _calendars(machines: int) -> Content:
    """No two are alike, and all have a mistyped year."""
    own = [{"machines": [f"M{1 + index}"], "closed": [[index, index + 60]]} for index in range(machines)]
    calendars = [SHIFTS | {"closed": ["8026-12-25"]}, *own]
    shop = _shop(machines, 5, machines, calendars=calendars, objective="tardiness", **DATED)
    return _each_job(shop, lambda index: {"due": index % 2000})


def _resources(resources: int, operations: int, capacity: int) -> Content:
    shop = _shop(operations // 10, 10, 100, resources={f"R{index}": capacity for index in range(resources)})
    rng = random.Random(0)
    for job in shop["jobs"]:
        for operation in job["operations"]:
            operation["needs"] = {f"R{each}": rng.randint(1, capacity) for each in rng.sample(range(resources), 3)}
    return shop


def _weights(weight: float) -> Content:
    shop = _shop(100, 5, 10, objective="late_jobs")
    return _each_job(shop, lambda index: {"due": 50 * index, "weight": weight - index})


def _long_times(total: int) -> Content:
    shop = _shop(20, 5, 5, calendars=[SHIFTS], **DATED)
    for job in shop["jobs"]:
        for operation in job["operations"]:
            operation["times"] = {name: time * (total // 25_000) for name, time in operation["times"].items()}
    return shop


def _flow_shop(jobs: int, machines: int, setups: bool = False) -> Content:
    rng = random.Random(0)

    def matrix(rows: int, columns: int, longest: int) -> list[list[int]]:
        return [rng.choices(range(1, longest + 1), k=columns) for _ in range(rows)]

    keys = {"setups": [matrix(jobs, jobs, 9) for _ in range(machines)]} if setups else {}
    return {"problem": "flowshop", "times": matrix(jobs, machines, 99), **keys}


def _routing(places: int, executors: int, kinds: int) -> Content:
    rng = random.Random(0)
    points = [[rng.randrange(10_000), rng.randrange(10_000)] for _ in range(places)]
    services = [{"service": [index % kinds] * (places - 1)} for index in range(executors)]
    return {"problem": "routing", "coordinates": points, "executors": services}


def _lines(count: int) -> str:
    """Every other one is blank, or the tasks would be too many."""
    tasks = count // 2 - 1
    rows = (f"{1 + task % 9} {1 + task % 7} : {task // 2 or ''}\n\n" for task in range(1, tasks + 1))
    return f"tasks {tasks} machines 2\n" + "".join(rows)


def _aliases(values: int) -> str:
    return f"problem: flowshop\ntimes:\n- &row {[1 + index % 9 for index in range(20)]}\n" + "- *row\n" * (values // 42)


def _nested(depth: int) -> str:
    return "digraph {" + "{" * (depth - 1) + "a [size=3]; b [size=4]; a -> b" + "}" * depth


def _padded(size: int) -> str:
    text = json.dumps(_shop(10, 5, 5))
    return text + " " * (size - len(text))


# By file name: what makes it. The argument shrinks a size for a quick run.
EDGES: dict[str, Callable[[Callable[[int], int]], Content | str]] = {
    "bytes.json": lambda near: _padded(near(limits.FILE_BYTES)),
    "lines.txt": lambda near: _lines(near(limits.LINES)),
    "operations.json": lambda near: _shop(near(limits.OPERATIONS) // 100, 100, 100),
    "operations-plant.json": lambda near: _shop(near(limits.OPERATIONS) // 10, 10, 100, calendars=[SHIFTS], **DATED),
    "operations-flow.json": lambda near: _flow_shop(near(limits.OPERATIONS) // 20, 20),
    "processing-times.json": lambda near: _shop(near(limits.OPTIONS) // 1000, 10, 100, 100),
    "machines.json": lambda near: _shop(near(limits.MACHINES), 10, near(limits.MACHINES), 2),
    "machines-flow.json": lambda near: _flow_shop(100, near(limits.MACHINES)),
    "calendars.json": lambda near: _calendars(near(limits.MACHINES)),
    "executors.json": lambda near: _routing(1000, near(limits.MACHINES), 1),
    "families.json": lambda near: _families(near(limits.FAMILIES), 1, 1),
    "families-by-machine.json": lambda near: _families(near(560), 100, 100),
    "flow-setups.json": lambda near: _flow_shop(near(1264), 20, setups=True),
    "resources.json": lambda near: _resources(near(limits.RESOURCES), 10_000, limits.CAPACITY),
    "weights.json": lambda _: _weights(limits.WEIGHT - 10**-limits.DECIMAL_PLACES),
    "places.json": lambda near: _routing(near(limits.PLACES), 5, 1),
    "places-by-executor.json": lambda near: _routing(near(1000), 100, 100),
    "nesting.dot": lambda _: _nested(limits.NESTING),
    "aliases.yaml": lambda near: _aliases(near(limits.ALIASED_VALUES)),
    "times.json": lambda _: _long_times(limits.HORIZON),
}


class Cost(NamedTuple):
    status: int
    seconds: float
    cpu_seconds: float
    megabytes: float


def _cap() -> None:
    import resource  # POSIX only

    resource.setrlimit(resource.RLIMIT_AS, (MOST_BYTES, MOST_BYTES))
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # a background job starts with it ignored
    signal.alarm(MOST_SECONDS)


def _solve(path: Path, interrupt_after: float = MOST_SECONDS) -> Cost:
    arguments = [sys.executable, "-m", "gsched", "solve", str(path), "--time-limit", str(TIME_LIMIT)]
    arguments += ["--machines", "2"] * (path.suffix == ".dot")
    process = subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, preexec_fn=_cap)
    began, interrupted = time.perf_counter(), False
    while not (ended := os.wait4(process.pid, os.WNOHANG))[0]:
        if not interrupted and (interrupted := time.perf_counter() - began > interrupt_after):
            os.kill(process.pid, signal.SIGINT)
        time.sleep(0.02)
    process.returncode, used = os.waitstatus_to_exitcode(ended[1]), ended[2]
    return Cost(process.returncode, time.perf_counter() - began, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)


def _write(name: str, shrink: int) -> None:
    content = EDGES[name](lambda size: size // shrink)
    (OUT / name).write_text(content if isinstance(content, str) else json.dumps(content, separators=(",", ":")))


def _finding(name: str, quick: bool) -> Finding:
    for shrink in (10, 10 if quick else 1):  # the first run compiles the kernels
        with ProcessPoolExecutor(1) as pool:  # a command's peak counts the memory of the process that started it
            pool.submit(_write, name, shrink).result()
        whole = _solve(OUT / name)
    moment = INTERRUPTED_AT * whole.seconds
    answer = _solve(OUT / name, moment).seconds - moment
    (OUT / name).unlink()
    interrupt = f"Ctrl-C in {answer:.1f} s" if answer > 0 else "over before Ctrl-C"
    measured = f"{whole.cpu_seconds:.0f} s of CPU, {whole.megabytes:.0f} MB, {interrupt}"
    met = not whole.status and whole.cpu_seconds <= MOST_CPU_SECONDS and answer <= MOST_SECONDS_TO_ANSWER
    target = f"{MOST_CPU_SECONDS} s, {MOST_BYTES // 2**30} GB, {MOST_SECONDS_TO_ANSWER} s"
    return Finding(name, measured + f", status {whole.status}" * bool(whole.status), target, met)


def measure(effort: Effort) -> Iterator[Finding]:
    return (_finding(name, effort.quick) for name in EDGES)
