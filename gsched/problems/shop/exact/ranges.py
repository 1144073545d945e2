"""What a ceiling on the objective leaves open: the most that each measure can be, and each operation's latest end."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.bounds.objective import Bounds
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.valuation import completion_measures


class VariableRanges(NamedTuple):
    least: dict[str, int]  # by measure of the objective
    most: dict[str, int]
    heads: list[int]  # by operation
    deadlines: list[int]


def find_ranges(shop: Shop, bounds: Bounds, ceiling: int, until: int) -> VariableRanges:
    """No range is empty, so that a ceiling that is too low makes the model infeasible, not invalid."""
    least = {name: bounds.best[name] for name in shop.objective.weights}
    slack, worst = max(0, ceiling - bounds.objective({})), _worst(shop)
    most = {name: min(worst[name], bound + slack // getattr(bounds.weights, name)) for name, bound in least.items()}
    earliest = bounds.earliest
    deadlines = np.minimum(
        min(most.get("makespan", shop.horizon), until) - earliest.tails,
        _latest_completions(shop, bounds, most)[shop.operation_jobs] - earliest.job_tails,
    )
    return VariableRanges(least, most, earliest.heads.tolist(), np.maximum(deadlines, earliest.ends).tolist())


def _worst(shop: Shop) -> dict[str, int]:
    load = shop.horizon + int(shop.fixed_loads.sum())
    latest = completion_measures(shop, np.full(len(shop.operations), shop.horizon))
    return latest | {"total_workload": load, "max_workload": load, "setup_time": shop.horizon}


def _latest_completions(shop: Shop, bounds: Bounds, most: dict[str, int]) -> Array:
    """A job may use up all that a measure has to spare when the other jobs end as early as they can."""
    ends, weights, dues = bounds.earliest.ends[shop.first_operation[1:] - 1], shop.job_weights, shop.dues
    spare = {name: most[name] - bounds.critical_path[name] for name in most}
    latest = np.full(len(dues), shop.horizon)
    for name, free_until in (("tardiness", np.maximum(ends, dues)), ("flow_time", ends)):
        if name in most:
            np.minimum(latest, free_until + spare[name] // np.maximum(weights, 1), out=latest, where=weights > 0)
    if "max_tardiness" in most:
        np.minimum(latest, dues + most["max_tardiness"], out=latest)
    if "late_jobs" in most:
        np.minimum(latest, dues, out=latest, where=(ends <= dues) & (weights > spare["late_jobs"]))
    return latest
