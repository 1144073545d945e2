"""The programs that gsched is measured against."""

import subprocess
from functools import cache
from pathlib import Path

from benchmarks.common import OUT
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.shop.model.instance import Shop


@cache
def build_c_baseline() -> None:
    subprocess.run(
        ["cc", "-O3", "-march=native", Path(__file__).with_name("ig.c"), "-o", OUT / "ig", "-lm"], check=True
    )


def c_iterated_greedy(shop: FlowShop, seconds: float, seed: int) -> tuple[int, int]:
    """The best makespan, and the number of best-insertion evaluations."""
    text = "\n".join(" ".join(map(str, row)) for row in [shop.times.shape, *shop.times.T])
    done = subprocess.run(
        [OUT / "ig", str(seconds), str(seed + 1)], input=text, capture_output=True, text=True, check=True
    )
    _, best, evaluations = map(int, done.stdout.split())
    return best, evaluations


def pyjobshop_makespan(shop: Shop, seconds: float, cores: int) -> float:
    """Infinite where it finds no schedule."""
    from pyjobshop import Model

    model = Model()
    machines, jobs = [model.add_machine() for _ in shop.machines], {job: model.add_job() for job in shop.job_names}
    tasks = [model.add_task(job=jobs[job]) for job, _ in shop.operations]
    for task, times in zip(tasks, shop.times_by_machine(), strict=True):
        for machine, time in times.items():
            model.add_mode(task, machines[machine], time)
    for before, after, _ in shop.arcs.tolist():
        model.add_end_before_start(tasks[before], tasks[after])
    return model.solve(time_limit=seconds, display=False, num_workers=cores).objective
