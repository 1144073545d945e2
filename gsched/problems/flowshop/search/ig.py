"""Iterated greedy (Ruiz and Stützle, 2007), with local search on the partial order (Dubois-Lacoste et al., 2017)."""

from typing import NamedTuple

import numpy as np
from pydantic import Field

from gsched.core.algorithm import Parameters
from gsched.core.instance import Array
from gsched.core.run import Run
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import copy, halted, kernel
from gsched.kernels.random import accepts, below
from gsched.problems.flowshop.evaluation.insertion import descend
from gsched.problems.flowshop.evaluation.sequence import Sequence, assign, insert_best, new_sequence, remove
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.solution import makespan
from gsched.problems.flowshop.search import neh

CURRENT, BEST = 0, 1


class IgParameters(Parameters):
    removed: int = Field(2, ge=1, le=100, description="jobs taken out and put back in each iteration")
    temperature: float = Field(0.45, gt=0, description="tolerance for worse orders, in tenths of the mean time")
    partial_search: bool = Field(True, description="improve the partial order before the jobs go back")


@bundle
class Greedy(NamedTuple):
    temperature: float
    partial_search: bool
    stream: Array
    removed: Array
    orders: Array  # CURRENT and BEST
    values: Array


def search(instance: FlowShop, parameters: IgParameters, run: Run) -> None:
    neh.begin(instance, run)
    neh.construct(instance, run, least_idle=True)
    run.on_every_core(lambda core: improve(instance, parameters, run, run.stream(core)))


def improve(instance: FlowShop, parameters: IgParameters, run: Run, stream: Array, until: float = 1.0) -> None:
    """Searches on from the run's best order, until that share of the budget is spent."""
    sequence, start = new_sequence(instance.times), run.solution
    state = Greedy(
        temperature=parameters.temperature * float(instance.times.mean()) / 10,
        partial_search=parameters.partial_search,
        stream=stream,
        removed=np.zeros(min(parameters.removed, len(start)), np.uint32),
        orders=np.stack([start, start]),
        values=np.full(2, makespan(instance, start)),
    )
    for quota in run.steps(until):
        run.count(_step(sequence, state, quota, run.bound, run.halt))
        run.offer(state.values[BEST], state.orders[BEST])


@kernel
def _step(sequence: Sequence, state: Greedy, quota: int, bound: int, halt: Array) -> int:
    for done in range(1, quota + 1):
        assign(sequence, state.orders[CURRENT])
        for index in range(len(state.removed)):
            state.removed[index] = remove(sequence, below(state.stream, sequence.length[0]))
        if state.partial_search:
            descend(sequence, state.stream, halt)
        for job in state.removed:
            insert_best(sequence, job, True)
        span = descend(sequence, state.stream, halt)
        if accepts(state.stream, span - state.values[CURRENT], state.temperature):
            state.values[CURRENT] = span
            copy(sequence.order, state.orders[CURRENT])
        if span < state.values[BEST]:
            state.values[BEST] = span
            copy(sequence.order, state.orders[BEST])
        if span <= bound or halted(halt):
            return done
    return quota
