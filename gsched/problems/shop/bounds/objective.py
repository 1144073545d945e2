"""A bound for each measure, and so for any weighted sum of them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.core.system.clock import checkpoint
from gsched.problems.shop.bounds import load
from gsched.problems.shop.bounds.earliest import Earliest, earliest_times
from gsched.problems.shop.bounds.pools import Backlog, CapacityPool, find_pools, largest_lateness
from gsched.problems.shop.bounds.setups import least_setup_time, least_setups
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import Weights
from gsched.problems.shop.model.valuation import completion_measures

OF_JOBS = {"tardiness", "late_jobs", "max_tardiness", "flow_time"}
SHARE, LEAST_SECONDS = 0.25, 0.5  # of a time limit; what is not worked out by then only weakens the bounds


class Bounds(NamedTuple):
    """`critical_path` and `load` give a bound for each measure: from jobs that never queue, and from capacity."""

    weights: Weights
    critical_path: dict[str, int]
    load: dict[str, int]
    earliest: Earliest
    margins: Array  # by machine: time within the makespan that is surely not spent on operations
    prices: Array  # by machine: what a tick of its time is worth to the load bound, 1 on average

    @property
    def best(self) -> dict[str, int]:
        return {name: max(bound, self.load[name]) for name, bound in self.critical_path.items()}

    def objective(self, measures: dict[str, int]) -> int:
        """The bound on the objective that follows from those on some measures, and the best on the others."""
        return sum(getattr(self.weights, name) * bound for name, bound in (self.best | measures).items())


def find_bounds(shop: Shop, arrays: ShopArrays, run: Run) -> Bounds:
    """The simple bounds. Only the measures of the objective get bounds that take any time to find."""
    in_time = _time_check(run)
    weights, setups = shop.weights, least_setups(shop, in_time)
    earliest = earliest_times(shop, arrays, setups)
    shop = load.by_shares(shop)
    paths = completion_measures(shop, earliest.ends) | load.least_workloads(shop)
    paths["makespan"] = int((earliest.ends + earliest.tails).max())
    paths["setup_time"] = least_setup_time(shop, setups) if weights.setup_time else 0
    margins = load.margins(shop, earliest)
    makespan, prices = load.load_bound(shop, margins)
    loads = paths | {"makespan": makespan}
    if ((shop.rules and weights.makespan) or OF_JOBS & shop.objective.weights.keys()) and in_time():
        for pool in find_pools(shop, earliest.heads, setups):
            _raise_by_pool(loads, shop, earliest, pool, paths)
            if not in_time():
                break
    return Bounds(weights, paths, loads, earliest, margins, prices)


def _time_check(run: Run) -> Callable[[], bool]:
    """Makes a test of whether more bounds have time. Under an iteration budget they do, so that runs repeat."""
    least = run.clock.seconds() + LEAST_SECONDS
    until = 1.0 if run.budget.iterations else run.progress + SHARE

    def in_time() -> bool:
        checkpoint()
        return run.clock.seconds() < least or run.going(until)

    return in_time


def pooled_makespan(shop: Shop, bounds: Bounds) -> int:
    """What groups of machines prove of the makespan. For a plant, `find_bounds` has worked that out already."""
    bound = bounds.load["makespan"]
    for pool in find_pools(shop, bounds.earliest.heads, least_setups(shop)):
        bound = max(bound, largest_lateness(pool, -bounds.earliest.tails, bound, shop.horizon))
    return bound


def _raise_by_pool(
    bounds: dict[str, int], shop: Shop, earliest: Earliest, pool: CapacityPool, paths: dict[str, int]
) -> None:
    """Raises the bounds by one pool. A sum adds what the pool forces to what the earliest completions already cost."""
    ends, weights, tails = earliest.ends[shop.first_operation[1:] - 1], shop.job_weights, earliest.job_tails

    def largest(name: str, dues: Array) -> int:
        return largest_lateness(pool, dues, bounds[name], shop.horizon)

    def beyond(dues: Array) -> int:
        return Backlog(shop, pool, tails, dues, weights).weighted_tardiness()

    def late() -> int:
        return Backlog(shop, pool, tails, shop.dues, weights * (ends <= shop.dues)).late_weight()

    methods = {
        "makespan": lambda: largest("makespan", -earliest.tails),
        "max_tardiness": lambda: largest("max_tardiness", shop.dues[shop.operation_jobs] - tails),
        "tardiness": lambda: paths["tardiness"] + beyond(np.maximum(ends, shop.dues)),
        "flow_time": lambda: paths["flow_time"] + beyond(ends),
        "late_jobs": lambda: paths["late_jobs"] + late(),
    }
    for name in methods.keys() & shop.objective.weights.keys():
        bounds[name] = max(bounds[name], methods[name]())
