"""What every shop search starts from."""

from typing import NamedTuple

from gsched.core.instance import Array
from gsched.core.run import Run
from gsched.problems.shop.bounds.makespan import Bounds, find_bounds
from gsched.problems.shop.model.arrays import ShopArrays, prepare, value_of
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters


class Context(NamedTuple):
    instance: Shop
    arrays: ShopArrays
    bounds: Bounds
    run: Run

    def offer(self, solution: Array) -> None:
        self.run.offer(value_of(self.arrays, solution), solution)

    def prove_makespan(self, name: str, bound: int) -> None:
        self.run.prove(name, self.bounds.objective(self.arrays, bound))


def begin(instance: Shop, parameters: ShopParameters, run: Run) -> Context:
    """Refuses maintenance that cannot fit, proves the simple bounds, and takes up the start solution."""
    instance = parameters.applied_to(instance)
    arrays = prepare(instance, run)
    context = Context(instance, arrays, find_bounds(instance, arrays), run)
    context.prove_makespan("critical_path", context.bounds.critical_path)
    context.prove_makespan("load", context.bounds.load)
    if run.start is not None:
        context.offer(run.start)
    return context
