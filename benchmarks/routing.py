"""`auto` on TSPLIB's circuits, against the best known values, on one core."""

from collections.abc import Iterator
from statistics import fmean

import gsched
from benchmarks.common import Finding, detail, effort, gap, two_at_a_time
from gsched.catalog.best_known import table
from gsched.catalog.sets import listings


def _solve(name: str, seconds: float, seed: int) -> tuple[float, float]:
    result = gsched.solve(name, time_limit=seconds, seed=seed, jobs=1)
    return result.objective, result.trace[-1][0]


def measure(quick: bool) -> Iterator[Finding]:
    seeds, factor = effort(quick)
    valued = [each.name for each in listings().values() if each.set == "tsplib" and (each.name, "") in table()]
    runs = [(name, 1, seed) for name in valued if gsched.read(name).size["jobs"] < 107 for seed in seeds]
    results = two_at_a_time(_solve, runs)
    misses = [
        (name, seed, gap(name, value))
        for (name, _, seed), (value, _) in zip(runs, results, strict=True)
        if gap(name, value) > 0
    ]
    for miss in misses:
        detail(*miss)
    measured = (
        f"{len(runs) - len(misses)} of {len(runs)} runs, after {fmean(at for _, at in results):.2f} s in the mean"
    )
    yield Finding("up to 107 nodes, best known in 1 s", measured, "all", not misses)
    values = [value for value, _ in two_at_a_time(_solve, [("rat195", 5 * factor, seed) for seed in seeds])]
    yield Finding("rat195 in 5 s", f"{fmean(values):,.0f}, from {values}", "218,721", fmean(values) <= 218_721)
    runs = [(name, 30 * factor, seed) for name in ("lin318", "pr439", "att532") for seed in seeds]
    results = two_at_a_time(_solve, runs)
    for name in ("lin318", "pr439", "att532"):
        gaps = [gap(name, value) for run, (value, _) in zip(runs, results, strict=True) if run[0] == name]
        yield Finding(f"{name} in 30 s", f"{fmean(gaps):.2f}%, at worst {max(gaps):.2f}%", "0.5%", fmean(gaps) <= 0.5)
