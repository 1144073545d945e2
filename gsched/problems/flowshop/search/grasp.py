"""The GRASP of Prabhaharan, Khan and Rakesh (2006), with the insertion local search that they leave out."""

from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from gsched.core.algorithm import Parameters
from gsched.core.instance import Array
from gsched.core.run import Run
from gsched.kernels.bundle import bundle, record
from gsched.kernels.candidates import Bias, bias_table, pick_by_rank
from gsched.kernels.jit import copy, fill, halted, kernel, routine, signed
from gsched.problems.flowshop.evaluation import Evaluation
from gsched.problems.flowshop.evaluation.plain import new_plain_makespan
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.search.neh import begin


class GraspParameters(Parameters):
    alpha: float = Field(0.5, ge=0, le=1, description="width of the candidate list: 0 is greedy, 1 is random")
    bias: Bias = Field("random", description="how a candidate's rank weighs on its chance")
    local_search: bool = Field(True, description="improve each construction by insertion moves")


@bundle
class Grasp(NamedTuple):
    alpha: float
    local_search: bool
    bias: Array
    stream: Array
    times: Array
    order: Array
    ends: Array  # per machine, of the jobs placed so far
    costs: Array
    scratch: Array
    best: Array
    values: Any  # best


def search(instance: FlowShop, parameters: GraspParameters, run: Run) -> None:
    begin(instance, run)
    jobs, machines = instance.times.shape

    def work(core: int) -> None:
        evaluation = new_plain_makespan(instance)
        state = Grasp(
            alpha=parameters.alpha,
            local_search=parameters.local_search,
            bias=bias_table(parameters.bias, jobs),
            stream=run.stream(core),
            times=instance.times.copy(),
            order=np.arange(jobs, dtype=np.uint32),
            ends=np.zeros(machines, np.int64),
            costs=np.zeros(jobs, np.int64),
            scratch=np.zeros(jobs, np.int64),
            best=np.zeros(jobs, np.uint32),
            values=record(best=2**62),
        )
        for quota in run.steps():
            run.count(_step(evaluation, state, quota, run.bound, run.halt))
            run.offer(state.values.best, state.best)

    run.on_every_core(work)


@kernel
def _step(evaluation: Evaluation, state: Grasp, quota: int, bound: int, halt: Array) -> int:
    for done in range(1, quota + 1):
        _construct(state.times, state, halt)
        evaluation.order.assign(state.order)
        span = evaluation.descend(state.stream, halt) if state.local_search else evaluation.value()
        if span < state.values.best:
            state.values.best = span
            copy(evaluation.order.jobs, state.best)
        if span <= bound or halted(halt):
            return done
    return quota


@routine
def _construct(times: Array, state: Grasp, halt: Array) -> None:
    """Appends one job at a time, drawn from those that would leave the last machine soonest."""
    order, ends = state.order, state.ends
    fill(ends, 0)
    for place in range(len(order)):
        if halted(halt):
            return
        waiting = order[place:]
        for index in range(len(waiting)):
            row, end = times[waiting[index]], 0
            for machine in range(len(ends)):
                end = max(end, ends[machine]) + signed(row[machine])
            state.costs[index] = end
        chosen = pick_by_rank(state.stream, state.costs[: len(waiting)], state.alpha, 0, state.bias, state.scratch)
        waiting[0], waiting[chosen] = waiting[chosen], waiting[0]
        end = 0
        for machine in range(len(ends)):
            end = ends[machine] = max(end, ends[machine]) + signed(times[waiting[0], machine])
