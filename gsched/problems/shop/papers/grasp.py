"""GRASP on a shop: Tupia's construction for task graphs, Rajkumar's for job shops, each with a local search."""

from collections.abc import Callable

from pydantic import Field

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.kernels.candidates import Bias
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.papers import rajkumar, tupia
from gsched.problems.shop.papers.ready_list import Constructor
from gsched.problems.shop.search.context import Context, begin
from gsched.problems.shop.search.list_annealing.annealer import ListAnnealer
from gsched.problems.shop.search.operation_list import list_by_time, list_in_start_order, offer_list
from gsched.problems.shop.search.tabu.walk import TabuWalker


class ShopGraspParameters(ShopParameters):
    local_search: bool = Field(True, description="improve each construction: reassign, resequence, shift maintenance")
    patience: int = Field(200, ge=1, le=10**9, description="moves without a gain after which the local search ends")


class TaskParameters(ShopGraspParameters):
    alpha: float = Field(0.2, ge=0, le=1, description="width of the candidate list of tasks: 0 is greedy")
    theta: float = Field(0.01, ge=0, le=1, description="width of the candidate list of machines: 0 is greedy")


class JobParameters(ShopGraspParameters):
    alpha: float | None = Field(None, ge=0, le=1, description="width of the candidate lists (default: drawn each time)")
    bias: Bias = Field("linear", description="how a candidate's rank weighs on its chance")


def greedy(instance: Shop, parameters: ShopParameters, run: Run) -> None:
    context = begin(instance, parameters, run)
    done, solution = tupia.constructor(context, 0, 0, None)(1)
    run.count(done)
    context.offer(solution)


def search_tasks(instance: Shop, parameters: TaskParameters, run: Run) -> None:
    context = begin(instance, parameters, run)
    _repeat(context, parameters, lambda stream: tupia.constructor(context, parameters.alpha, parameters.theta, stream))


def search_jobs(instance: Shop, parameters: JobParameters, run: Run) -> None:
    context = begin(instance, parameters, run)
    _repeat(
        context, parameters, lambda stream: rajkumar.constructor(context, parameters.alpha, parameters.bias, stream)
    )


def _repeat(context: Context, parameters: ShopGraspParameters, make: Callable[[Array], Constructor]) -> None:
    """An iteration is one construction, with its local search."""
    run = context.run

    def work(core: int) -> None:
        stream = run.stream(core)
        construct, improve = make(stream), _local_search(context, stream, parameters.patience)
        for quota in run.steps():
            done, solution = construct(1 if parameters.local_search else quota)
            run.count(done)
            context.offer(solution)
            if parameters.local_search and not run.halt[0]:
                improve(solution)

    run.on_every_core(work)


def _local_search(context: Context, stream: Array, patience: int) -> Callable[[Array], object]:
    if context.is_plant:
        annealer = ListAnnealer(context, stream)
        return lambda solution: offer_list(context, *annealer.descend(list_in_start_order(context, solution), patience))
    walker = TabuWalker(context, stream)
    return lambda solution: walker.walk(list_by_time(context, solution), patience)
