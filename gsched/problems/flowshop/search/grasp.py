"""The GRASP of Prabhaharan, Khan and Rakesh (2006), with the insertion local search that they leave out."""

from typing import Any, NamedTuple

import numpy as np
from pydantic import Field

from gsched.core.instance import Array
from gsched.core.search.algorithm import Parameters
from gsched.core.search.run import Run
from gsched.kernels.bundle import bundle, record
from gsched.kernels.candidates import Bias, bias_table, pick_by_rank
from gsched.kernels.jit import copy, fill, halted, kernel, routine, signed
from gsched.problems.flowshop.evaluation import Evaluation
from gsched.problems.flowshop.evaluation.choice import evaluations
from gsched.problems.flowshop.evaluation.timing import FlowTiming, new_timing
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.solution import value_of
from gsched.problems.flowshop.search.neh import begin


class FlowGraspParameters(Parameters):
    alpha: float = Field(0.5, ge=0, le=1, description="width of the candidate list: 0 is greedy, 1 is random")
    bias: Bias = Field("random", description="how a candidate's rank weighs on its chance")
    local_search: bool = Field(True, description="improve each construction by insertion moves")


@bundle
class FlowGraspState(NamedTuple):
    alpha: float
    local_search: bool
    bias: Array
    stream: Array
    timing: FlowTiming
    dues: Array  # 0 unless tardiness counts
    order: Array
    departures: Array  # by machine: when the jobs placed so far have left it
    trial: Array
    costs: Array
    scratch: Array
    best: Array
    values: Any  # best


def search(instance: FlowShop, parameters: FlowGraspParameters, run: Run) -> None:
    begin(instance, run)
    (jobs, machines), timing, costs = instance.times.shape, new_timing(instance), instance.costs
    new_evaluation = evaluations(instance, run.halt)

    def work(core: int) -> None:
        evaluation = new_evaluation()
        grasp = FlowGraspState(
            alpha=parameters.alpha,
            local_search=parameters.local_search,
            bias=bias_table(parameters.bias, jobs),
            stream=run.stream(core),
            timing=timing,
            dues=costs.dues.clip(0, instance.ceiling) * costs.lateness.any(),
            order=np.arange(jobs, dtype=np.uint32),
            departures=np.zeros(machines, timing.times.dtype),
            trial=np.zeros(machines, timing.times.dtype),
            costs=np.zeros(jobs, np.int64),
            scratch=np.zeros(jobs, np.int64),
            best=np.zeros(jobs, np.uint32),
            values=record(best=2**62),
        )
        if run.halt[0]:
            run.offer(value_of(instance, grasp.order), grasp.order)
        for quota in run.steps():
            run.count(_step(evaluation, grasp, quota, run.bound, run.halt))
            run.offer(grasp.values.best, grasp.best)

    run.on_every_core(work)


@kernel
def _step(evaluation: Evaluation, grasp: FlowGraspState, quota: int, bound: int, halt: Array) -> int:
    for done in range(1, quota + 1):
        _construct(grasp, halt)
        evaluation.order.assign(grasp.order)
        value = evaluation.descend(grasp.stream, halt) if grasp.local_search else evaluation.value()
        if value < grasp.values.best:
            grasp.values.best = value
            copy(evaluation.order.jobs, grasp.best)
        if value <= bound or halted(halt):
            return done
    return quota


@routine
def _construct(grasp: FlowGraspState, halt: Array) -> None:
    """Appends one job at a time, drawn from those that would end soonest. An early one counts as ending when due."""
    last = grasp.timing.no_job
    fill(grasp.departures, 0)
    for place in range(len(grasp.order)):
        if halted(halt):
            return
        waiting = grasp.order[place:]
        for index, job in enumerate(waiting):
            grasp.costs[index] = max(grasp.timing.append(last, job, grasp.departures, grasp.trial), grasp.dues[job])
        chosen = pick_by_rank(grasp.stream, grasp.costs[: len(waiting)], grasp.alpha, 0, grasp.bias, grasp.scratch)
        waiting[0], waiting[chosen] = waiting[chosen], waiting[0]
        grasp.timing.append(last, waiting[0], grasp.departures, grasp.departures)
        last = signed(waiting[0])
