"""What every shop search starts from."""

from typing import NamedTuple

from gsched.core.instance import Array
from gsched.core.run import Run
from gsched.problems.shop.bounds.makespan import Bounds, find_bounds
from gsched.problems.shop.model.arrays import Data, prepare, value_of
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters, Weights


class Setting(NamedTuple):
    instance: Shop
    data: Data
    bounds: Bounds
    run: Run

    def offer(self, solution: Array) -> None:
        self.run.offer(value_of(self.data, solution), solution)

    def prove_makespan(self, name: str, bound: int) -> None:
        self.run.prove(name, self.bounds.objective(self.data, bound))


def begin(instance: Shop, parameters: ShopParameters, run: Run) -> Setting:
    """Refuses maintenance that cannot fit, proves the simple bounds, and takes up the start solution."""
    data = prepare(instance, Weights(**parameters.weighting()[0]))
    setting = Setting(instance, data, find_bounds(instance, data), run)
    setting.prove_makespan("critical_path", setting.bounds.critical_path)
    setting.prove_makespan("load", setting.bounds.load)
    if run.start is not None:
        setting.offer(run.start)
    return setting
