"""NEH (Nawaz, Enscore and Ham, 1983) with Taillard's acceleration: O(jobs^2 x machines)."""

import numpy as np

from gsched.core.algorithm import Parameters
from gsched.core.instance import Array
from gsched.core.run import Run
from gsched.kernels.jit import halted, kernel
from gsched.problems.flowshop.bounds import taillard_bound
from gsched.problems.flowshop.evaluation import Evaluation
from gsched.problems.flowshop.evaluation.plain import new_plain_makespan
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.solution import value_of


def search(instance: FlowShop, _: Parameters, run: Run) -> None:
    begin(instance, run)
    construct(instance, run, least_idle=False)
    run.count(1)


def begin(instance: FlowShop, run: Run) -> None:
    """What every flow shop search does first."""
    run.prove("taillard", taillard_bound(instance.times))
    if run.start is not None:
        run.offer(value_of(instance, run.start), run.start)


def construct(instance: FlowShop, run: Run, least_idle: bool) -> None:
    """Longest job first, ties by job number. If time runs out, the jobs not yet placed go last."""
    evaluation = new_plain_makespan(instance)
    evaluation.order.jobs[:] = np.argsort(-instance.times.sum(axis=1), kind="stable")
    _insert_all(evaluation, least_idle, run.halt)
    run.offer(value_of(instance, evaluation.order.jobs), evaluation.order.jobs)


@kernel
def _insert_all(evaluation: Evaluation, least_idle: bool, halt: Array) -> None:
    order = evaluation.order
    while order.state.length < len(order.jobs) and not halted(halt):
        evaluation.insert_best(order.jobs[order.state.length], least_idle)
