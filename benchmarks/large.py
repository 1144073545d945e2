"""Time limits and memory on very large instances, through the command line."""

import json
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.common import OUT, Effort, Finding, generate, succeeding
from gsched.formats.native.writing import write_instance

CASES = (
    ("5,000x60 flow shop", "flowshop", {"jobs": 5000, "machines": 60}),
    ("job shop of 20,000 operations", "jobshop", {"jobs": 1000, "operations": 20, "machines": 50}),
    ("20,000 tasks", "tasks", {"tasks": 20_000, "machines": 20}),
    ("5,000 places", "routing", {"tasks": 4999, "layout": "plane", "max_travel": 10_000}),
)
# Jobs, machines, the time limit, and the most megabytes. Da Col and Teppan (2022) drew theirs in the same way.
CLASSIC = ((100, 100, 5, 500), (1000, 100, 5, 600), (1000, 1000, 20, 1500))
FLOOR = {"jobs": 1040, "machines": 60, "workers": 60, "ovens": 2, "overlap": 0.1}  # some 5,000 operations


def measure(effort: Effort) -> Iterator[Finding]:
    for what, problem, settings in CASES:
        write_instance(generate(problem, **settings), path := OUT / f"large-{problem}.json")
        for limit in (3,) if effort.quick else (2, 10):
            yield _solved(what, path, limit, 1000)
    for jobs, machines, limit, megabytes in CLASSIC[:2] if effort.quick else CLASSIC:
        yield _solved(f"{jobs:,}x{machines:,} job shop", _classic(jobs, machines), limit, megabytes)
    write_instance(generate("plant", **FLOOR), path := OUT / "large-plant.json")
    succeeding("solve", path, "--time-limit", 1)  # compiles
    for limit in (3,) if effort.quick else (1, 10):
        yield _solved("plant with 60 workers and two ovens", path, limit, 500)
    first = json.loads(succeeding("solve", path, "--time-limit", 3, "--json").output)["trace"][0][0]
    yield Finding("that plant's first plan", f"after {first:.2f} s", "within 1 s", first <= 1)


def _classic(jobs: int, machines: int) -> Path:
    """Each job visits every machine, in a random order, for 1 to 1,000."""
    random, path = np.random.RandomState(0), OUT / f"large-{jobs}x{machines}.txt"
    pairs = np.dstack([random.rand(jobs, machines).argsort(), random.randint(1, 1001, (jobs, machines))])
    np.savetxt(path, pairs.reshape(jobs, -1), "%d", header=f"{jobs} {machines}", comments="")
    return path


def _solved(what: str, path: Path, limit: int, megabytes: int) -> Finding:
    used = succeeding("solve", path, "--time-limit", limit, "--json")
    result = json.loads(used.output)
    bound = result["lower_bound"]
    excess = f", {100 * (result['objective'] / bound - 1):.1f}% above the bound" if bound else ""
    times = f"{result['seconds']:.2f} s ({used.seconds:.1f} s with reading and writing)"
    measured, over = f"{times}, {used.megabytes:.0f} MB{excess}", max(0.2, 0.02 * limit)
    met = result["seconds"] <= limit + over and used.megabytes < megabytes
    return Finding(f"{what} in {limit} s", measured, f"{over:g} s over at most, under {megabytes:,} MB", met)
