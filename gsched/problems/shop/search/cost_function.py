"""What the plant search minimises: the objective, with slopes added where it is flat.

A makespan or a count of late jobs says nothing about most moves. So jobs that end close to the makespan pay a little
too, and a late job pays more the later it is. Each job's part hangs on one node, which lets a window of time put its
own estimates on the nodes at its edge.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine
from gsched.problems.shop.model.instance import NO_DUE
from gsched.problems.shop.search.context import Context

NEAR_PEAK_SHARE = 0.3  # of the weight of the makespan or the largest tardiness, paid by each job that is close to it
NEAR_PEAK_OPERATIONS = 1.5  # close is within this many mean operation times
THRIFT = 0.5  # of those weights, shared among the machines, for all their time: it leaves room below the peak
LATE_FADE_SHARE = 0.2  # of a late job's cost; it comes in gradually
LATE_FADE_OPERATIONS = 4
SPREAD_SHARE = 0.5  # of the weight of the largest workload, paid for uneven loads

# The cost of ending at e: flow x e, slope x (e - due) and step if that is above 0, near_slope x (e - near) likewise.
STAKE = np.dtype([(field, np.float64) for field in ("flow", "due", "slope", "step", "near", "near_slope")])


@bundle
class Stakes(NamedTuple):
    pays: Array  # by node: whether it has a stake
    nodes: Array  # of STAKE
    machine_prices: Array  # for each tick of working time until the machine is free: what later work would pay
    pool_prices: Array  # the same for each unit of a resource
    pool_clocks: Array  # by pool: a machine in whose working time that is measured
    prices: Any  # of the measures that belong to no single job


def mean_time(context: Context) -> float:
    """Of an operation with its set-up: the scale of a move."""
    instance = context.instance
    return max(1.0, float(instance.shortest_times.mean() + instance.longest_setups.mean() / 4))


def new_stakes(context: Context) -> Stakes:
    shop, instance, weights = context.arrays, context.instance, context.arrays.weights
    pools = len(context.rules.needs.first_lot) - 1 if context.rules else 0
    thrift = THRIFT * (weights.makespan + weights.max_tardiness) / len(instance.machines)
    stakes = Stakes(
        pays=np.zeros(len(shop.releases), np.bool_),
        nodes=np.zeros(len(shop.releases), STAKE),
        machine_prices=np.zeros(len(instance.machines)),
        pool_prices=np.zeros(pools),
        pool_clocks=np.zeros(pools, np.uint32),
        prices=record(
            work=weights.total_workload + thrift,
            setup=weights.setup_time + thrift,
            max_workload=float(weights.max_workload),
            makespan=0.0,
            max_tardiness=0.0,
            fade=LATE_FADE_OPERATIONS * mean_time(context),
        ),
    )
    aim(stakes, context, context.bounds.best["makespan"] - NEAR_PEAK_OPERATIONS * mean_time(context), 0)
    return stakes


def aim(stakes: Stakes, context: Context, makespan: float, max_tardiness: float) -> None:
    """Sets the stakes for the whole shop, given the two levels from which a job counts as close to the peak."""
    jobs, weights, own = context.arrays.jobs, context.arrays.weights, np.zeros(len(context.arrays.jobs), STAKE)
    for field, weight in (("flow", weights.flow_time), ("slope", weights.tardiness), ("step", weights.late_jobs)):
        own[field] = float(weight) * jobs["weight"]
    own["due"], own["near"] = jobs["due"], NO_DUE
    ends_a_path = np.diff(context.arrays.successors.first)[jobs["last"]] == 0
    for weight, peak, concerned in (
        (weights.makespan, np.full(len(jobs), makespan), ends_a_path),
        (weights.max_tardiness, jobs["due"] + max_tardiness, jobs["due"] < NO_DUE),
    ):
        if weight:
            own["near"][concerned] = np.minimum(own["near"], peak)[concerned]
            own["near_slope"][concerned] += NEAR_PEAK_SHARE * weight
    stakes.pays[:], stakes.machine_prices[:], stakes.pool_prices[:] = False, 0, 0
    stakes.pays[jobs["last"]], stakes.nodes[jobs["last"]] = True, own
    stakes.prices.makespan, stakes.prices.max_tardiness = weights.makespan, weights.max_tardiness


def urgencies(stakes: Stakes) -> tuple[Array, Array]:
    """By node: from when on its delay costs, and about how much a tick."""
    own = stakes.nodes
    dated = np.where(own["due"] < NO_DUE, own["slope"] + own["step"] / stakes.prices.fade, 0)
    parts = np.array([own["flow"], dated, own["near_slope"]]) * stakes.pays
    deadlines = np.choose(parts.argmax(axis=0), [0, own["due"], own["near"]])
    return np.where(parts.any(axis=0), deadlines, NO_DUE), parts.sum(axis=0)


@inline
def cost_of(stakes: Stakes, node: int, end: int) -> float:
    stake = stakes.nodes[node]
    late = max(0.0, end - stake.due)
    cost = stake.flow * end + stake.slope * late + stake.near_slope * max(0.0, end - stake.near)
    if stake.step and late:
        cost += stake.step * (1 - LATE_FADE_SHARE * stakes.prices.fade / (late + stakes.prices.fade))
    return cost


@inline
def slope_of(stakes: Stakes, node: int, end: int) -> float:
    """What ending a tick sooner would save."""
    stake, fade = stakes.nodes[node], stakes.prices.fade
    slope = stake.flow + stake.near_slope * (end > stake.near)
    if end > stake.due:
        slope += stake.slope + stake.step * LATE_FADE_SHARE * fade / (end - stake.due + fade) ** 2
    return slope


@routine
def cost_of_loads(stakes: Stakes, loads: Array) -> float:
    total = most = squares = 0.0
    for load in loads:
        total, most, squares = total + load, max(most, load), squares + float(load) * load
    return stakes.prices.work * total + stakes.prices.max_workload * (most + SPREAD_SHARE * np.sqrt(squares))
