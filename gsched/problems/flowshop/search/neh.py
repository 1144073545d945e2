"""NEH (Nawaz, Enscore and Ham, 1983): each job in turn goes to its best place among those before it."""

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.algorithm import Parameters
from gsched.core.search.run import Run
from gsched.kernels.jit import halted, kernel
from gsched.problems.flowshop.bounds import lower_bounds
from gsched.problems.flowshop.evaluation import Evaluation
from gsched.problems.flowshop.evaluation.choice import evaluations
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.solution import value_of


def search(instance: FlowShop, _: Parameters, run: Run) -> None:
    begin(instance, run)
    construct(instance, evaluations(instance, run.halt)(), run, least_idle=False)
    run.count(1)


def begin(instance: FlowShop, run: Run) -> None:
    """Proves the simple bounds and takes up the start solution, as every flow shop search does first."""
    for name, bound in lower_bounds(instance).items():
        run.prove(name, bound)
    if run.start is not None:
        run.offer(value_of(instance, run.start), run.start)


def construct(instance: FlowShop, evaluation: Evaluation, run: Run, least_idle: bool) -> None:
    """Offers the run NEH's order. If time runs out, the jobs not yet placed go last."""
    evaluation.order.jobs[:] = by_priority(instance)
    _insert_all(evaluation, least_idle, run.halt)
    run.offer(value_of(instance, evaluation.order.jobs), evaluation.order.jobs)


def by_priority(instance: FlowShop) -> Array:
    """The most urgent job first. One that is not released by its turn, at the mean time for each job, comes later."""
    order = _by_urgency(instance)
    turns = np.arange(len(order)) * instance.times.mean()
    return order[np.argsort(np.maximum(turns, instance.arrivals[order]), kind="stable")]


def _by_urgency(instance: FlowShop) -> Array:
    """Earliest due date first for tardiness, least work per weight for flow time, else most work. Ties by number."""
    costs, work = instance.costs, instance.times.sum(axis=1)
    if costs.lateness.any():
        return np.lexsort((work, costs.dues, costs.lateness == 0)).astype(np.uint32)
    return np.argsort(work / (costs.flow + 1e-9) if costs.flow.any() else -work, kind="stable").astype(np.uint32)


@kernel
def _insert_all(evaluation: Evaluation, least_idle: bool, halt: Array) -> None:
    order = evaluation.order
    while order.state.length < len(order.jobs) and not halted(halt):
        evaluation.insert_best(order.jobs[order.state.length], least_idle)
