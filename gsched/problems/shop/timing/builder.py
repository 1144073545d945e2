"""The objective of a complete solution, for the kernels. `model.valuation` is the same for Python."""

from gsched.core.instance import Array
from gsched.kernels.jit import copy, routine
from gsched.problems.shop.model.arrays import ShopArrays, weigh


@routine
def objective(shop: ShopArrays, options: Array, ends: Array, setups: int, loads: Array) -> int:
    """Given each node's option and end, and the sum of the set-ups. `loads` is scratch space, by machine."""
    weights, total, most = shop.weights, 0, 0
    if weights.total_workload or weights.max_workload:
        copy(shop.past_loads, loads)
        for option in options:
            loads[shop.machines[option]] += shop.times[option]
        for load in loads:
            total, most = total + load, max(most, load)
    value, makespan, latest = weights.setup_time * setups, 0, 0
    for job in shop.jobs:
        late = max(0, ends[job.last] - job.due)
        makespan, latest = max(makespan, ends[job.last]), max(latest, late)
        flow = ends[job.last] - job.release
        value += job.weight * (weights.tardiness * late + weights.late_jobs * (late > 0) + weights.flow_time * flow)
    return value + weights.max_tardiness * latest + weigh(weights, total, most, makespan)
