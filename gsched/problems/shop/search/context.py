"""What every shop search starts from."""

from typing import NamedTuple

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.problems.shop.bounds.objective import Bounds, find_bounds
from gsched.problems.shop.model.arrays import ShopArrays, prepare
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.valuation import value_of
from gsched.problems.shop.timing.rules import Rules, rules_of


class Context(NamedTuple):
    instance: Shop
    arrays: ShopArrays
    rules: Rules | None
    bounds: Bounds
    run: Run

    @property
    def is_plant(self) -> bool:
        """Whether it is beyond the tabu search, which knows no rules and only the makespan and the workloads."""
        return any(solvers is not None for solvers in self.instance.solvers_by_need().values())

    def offer(self, solution: Array) -> None:
        self.run.offer(value_of(self.instance, solution), solution)

    def prove_makespan(self, name: str, bound: int) -> None:
        self.run.prove(name, self.bounds.objective({"makespan": bound}))


def begin(instance: Shop, parameters: ShopParameters, run: Run) -> Context:
    """Refuses maintenance that cannot fit, proves the simple bounds, and takes up the start solution."""
    instance = parameters.applied_to(instance)
    arrays = prepare(instance, run)
    context = Context(instance, arrays, rules_of(instance), find_bounds(instance, arrays, run), run)
    run.prove("critical_path", context.bounds.objective(context.bounds.critical_path))
    run.prove("load", context.bounds.objective(context.bounds.load))
    if run.start is not None:
        context.offer(run.start)
    return context
