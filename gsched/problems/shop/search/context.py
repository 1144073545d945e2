"""What every shop search starts from."""

from enum import Enum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.problems.shop.bounds.objective import Bounds, find_bounds
from gsched.problems.shop.model.arrays import ShopArrays, prepare
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.valuation import value_of
from gsched.problems.shop.timing.rules import Rules, rules_of

PRICE_SHARE = 0.8  # of an option's cost, at the load bound's price of its machine; the rest is its plain time


class SearchMethod(Enum):
    """What `auto.choose_search` chooses from. The last three are run by `plant.PlantSearch`."""

    TABU = "tabu search"
    TABU_FROM_ANNEALED = "tabu search whose initial population is annealed on the soft makespan"
    SOFT_ANNEALING = "annealing on the soft makespan, then tabu search"
    SEQUENCE_ANNEALING = "annealing on each machine's sequence"
    LIST_ANNEALING = "annealing on the whole operation list"
    ROLLING_HORIZON = "annealing on one window of the operation list at a time"


class _ContextFields(NamedTuple):
    instance: Shop
    arrays: ShopArrays
    rules: Rules | None
    bounds: Bounds
    run: Run


class Context(_ContextFields):
    """The shop, its bounds and the run, shared by all threads. It is a subclass, since a NamedTuple caches nothing."""

    @property
    def is_plant(self) -> bool:
        """Whether it has a plant's rules, or an objective other than the makespan and the workloads."""
        return any(solvers is not None for solvers in self.instance.solvers_by_need().values())

    @cached_property
    def option_costs(self) -> Array:
        """The worth of the machine time that each option takes: the busier its machine, the dearer."""
        return self.arrays.times * (PRICE_SHARE * self.bounds.prices[self.arrays.machines] + 1 - PRICE_SHARE)

    @cached_property
    def options_by_time(self) -> Array:
        """Each operation's options, the quickest first."""
        return np.lexsort((self.instance.option_times, self.instance.option_operations)).astype(np.uint32)

    @cached_property
    def mean_time(self) -> float:
        """The time of an operation with its set-up. Tuned numbers are multiples of it, so no unit of time matters."""
        return max(1.0, float(self.instance.shortest_times.mean() + self.instance.longest_setups.mean() / 4))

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
