"""The strongest routing solver: dynamic programming where that is quick, else GRASP and the Lagrangian bound."""

from gsched.core.search.algorithm import Parameters
from gsched.core.search.run import Run
from gsched.problems.routing import exact
from gsched.problems.routing.bounds.lagrangian import prove_lagrangian_bound
from gsched.problems.routing.model.instance import Routing
from gsched.problems.routing.search.grasp import RoutingGrasp, RoutingGraspParameters
from gsched.problems.routing.search.network import begin

QUICK_EXACT_STEPS = 10**8  # about 0.1 s; a larger instance is left to GRASP, which may not prove its optimum
WARM_UP_SHARE = 0.01  # for GRASP before the dynamic program, which has no answer until it ends
BOUND_SHARE = 0.1  # of one core: more gives a tighter bound, and less search
# The bound waits for good routes: for this share of the budget, but no longer than these.
LEAD_SHARE, LEAD_SECONDS, LEAD_ITERATIONS = 0.2, 0.5, 10_000


def search(instance: Routing, _: Parameters, run: Run) -> None:
    network, parameters = begin(instance, run), RoutingGraspParameters()
    tasks, executors = instance.size["jobs"], len(instance.machines)
    if executors * 2**tasks * tasks**2 + (executors - 1) * 3**tasks <= QUICK_EXACT_STEPS:
        RoutingGrasp(network, parameters, run, 0).improve(WARM_UP_SHARE)  # an answer in hand, should time run out
        exact.optimise(network, run)

    def work(core: int) -> None:
        grasp = RoutingGrasp(network, parameters, run, core)
        if core == 0:
            grasp.improve(_share_before_bound(run))
            prove_lagrangian_bound(network.steps, network.kinds, network.returns, run, BOUND_SHARE)
        grasp.improve()

    run.on_every_core(work)


def _share_before_bound(run: Run) -> float:
    iterations, seconds = run.budget.iterations, run.budget.seconds
    return min(LEAD_SHARE, LEAD_ITERATIONS / iterations if iterations else LEAD_SECONDS / (seconds or 1))
