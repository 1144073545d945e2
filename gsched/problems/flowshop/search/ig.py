"""Iterated greedy (Ruiz and Stützle, 2007), with local search on the partial order (Dubois-Lacoste et al., 2017)."""

from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from gsched.core.instance import Array
from gsched.core.search.algorithm import Parameters
from gsched.core.search.run import Run
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, halted, kernel
from gsched.kernels.random import accepts, below
from gsched.problems.flowshop.evaluation import Evaluation
from gsched.problems.flowshop.evaluation.choice import evaluations
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.solution import completions, value_of
from gsched.problems.flowshop.search import neh


class IgParameters(Parameters):
    removed: int = Field(2, ge=1, le=100, description="jobs taken out and put back in each iteration")
    temperature: float = Field(0.45, gt=0, description="tolerance for worse orders, in tenths of the mean time")
    partial_search: bool = Field(True, description="improve the partial order before the jobs go back")


@bundle
class IgState(NamedTuple):
    temperature: float
    partial_search: bool
    stream: Array
    removed: Array
    current: Array
    best: Array
    values: Any  # of those two orders


def search(instance: FlowShop, parameters: IgParameters, run: Run) -> None:
    neh.begin(instance, run)
    new_evaluation = evaluations(instance, run.halt)
    neh.construct(instance, new_evaluation(), run, least_idle=True)
    run.on_every_core(lambda core: improve(instance, new_evaluation(), parameters, run, run.stream(core)))


def improve(
    instance: FlowShop, evaluation: Evaluation, parameters: IgParameters, run: Run, stream: Array, until: float = 1.0
) -> None:
    """Searches on from the run's best order, until that share of the budget is spent."""
    if not run.going(until):
        return
    start = run.solution
    value = value_of(instance, start)
    state = IgState(
        temperature=parameters.temperature * _mean_time(instance) / 10 * _cost_of_a_delay(instance, start),
        partial_search=parameters.partial_search,
        stream=stream,
        removed=np.zeros(min(parameters.removed, len(start)), np.uint32),
        current=start.copy(),
        best=start.copy(),
        values=record(current=value, best=value),
    )
    for quota in run.steps(until):
        run.count(_step(evaluation, state, quota, run.bound, run.halt))
        run.offer(state.values.best, state.best)


def _mean_time(instance: FlowShop) -> float:
    return float(instance.times.mean() + (0 if instance.setups is None else instance.setups.mean()))


def _cost_of_a_delay(instance: FlowShop, order: Array) -> float:
    """About what it costs if the second half of the order is one tick later."""
    costs = instance.costs
    late = completions(instance, order)[:, -1] > costs.dues[order]
    return max(1, costs.makespan + float(costs.flow.sum() + costs.lateness[order] @ late) / 2)


@kernel
def _step(evaluation: Evaluation, state: IgState, quota: int, bound: int, halt: Array) -> int:
    order, values, stream = evaluation.order, state.values, state.stream
    for done in range(1, quota + 1):
        order.assign(state.current)
        for index in range(len(state.removed)):
            state.removed[index] = order.remove(below(stream, order.state.length))
        if state.partial_search:
            evaluation.descend(stream, halt)
        for job in state.removed:
            evaluation.insert_best(job, True)
        value = evaluation.descend(stream, halt)
        if accepts(stream, value - values.current, state.temperature):
            values.current = value
            copy(order.jobs, state.current)
        if value < values.best:
            values.best = value
            copy(order.jobs, state.best)
        if value <= bound or halted(halt):
            return done
    return quota
