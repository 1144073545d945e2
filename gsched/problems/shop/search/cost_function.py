"""What the plant search minimises: the objective, with slopes added where it is flat.

A makespan or a count of late jobs says nothing about most moves. So jobs that end close to the makespan pay a little
too, and a late job pays more the later it is. Larger shares guide more moves, but stray further from the objective. A
job's cost depends on the end of its last node alone, which lets the rolling horizon put estimated costs on the nodes at
the edge of a window.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine, scalar_kernel
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.instance import NO_DUE
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.timing.rules import Rules, latest_start, wait_after

NEAR_PEAK_SHARE = 0.3  # of the weight of the makespan or the largest tardiness, paid by each job that is close to it
NEAR_PEAK_OPERATIONS = 1.5  # close is within this many mean operation times
WORK_SHARE = 0.5  # of those weights, shared among the machines, for all their time: it leaves room below the peak
LATE_FADE_SHARE = 0.2  # of a late job's cost; it comes in gradually
LATE_FADE_OPERATIONS = 4  # half of that share is in after this many mean operation times
SPREAD_SHARE = 0.5  # of the weight of the largest workload, paid for uneven loads

# Ending at e costs flow x e, past `due` also slope x (e - due) and the penalty, and past `second_due` likewise.
NODE_COST = np.dtype(
    [(field, np.float64) for field in ("flow", "due", "slope", "penalty", "second_due", "second_slope")]
)


@bundle
class CostFunction(NamedTuple):
    has_cost: Array  # by node: whether its end costs anything
    nodes: Array  # of NODE_COST
    machine_prices: Array  # for each tick of working time until the machine is free: what later work would pay
    pool_prices: Array  # the same for each unit of a resource
    pool_clocks: Array  # by pool: a machine in whose working time that is measured
    prices: Any  # of the measures that belong to no single job


def new_cost_function(context: Context) -> CostFunction:
    shop, instance, weights = context.arrays, context.instance, context.arrays.weights
    pools = len(context.rules.needs.first_lot) - 1 if context.rules else 0
    work_price = WORK_SHARE * (weights.makespan + weights.max_tardiness) / instance.width
    costs = CostFunction(
        has_cost=np.zeros(len(shop.releases), np.bool_),
        nodes=np.zeros(len(shop.releases), NODE_COST),
        machine_prices=np.zeros(len(instance.machines)),
        pool_prices=np.zeros(pools),
        pool_clocks=np.zeros(pools, np.uint32),
        prices=record(
            work=weights.total_workload + work_price,
            setup=weights.setup_time + work_price,
            max_workload=float(weights.max_workload),
            makespan=0.0,
            max_tardiness=0.0,
            fade=LATE_FADE_OPERATIONS * context.mean_time,
        ),
    )
    set_peaks(costs, context, context.bounds.best["makespan"] - NEAR_PEAK_OPERATIONS * context.mean_time, 0)
    return costs


def set_peaks(costs: CostFunction, context: Context, makespan: float, max_tardiness: float) -> None:
    """Sets each job's cost, given the makespan and the tardiness from which a job counts as close to the largest."""
    jobs, weights, own = context.arrays.jobs, context.arrays.weights, np.zeros(len(context.arrays.jobs), NODE_COST)
    for field, weight in (("flow", weights.flow_time), ("slope", weights.tardiness), ("penalty", weights.late_jobs)):
        own[field] = float(weight) * jobs["weight"]
    own["due"], own["second_due"] = jobs["due"], NO_DUE
    ends_a_path = np.diff(context.arrays.successors.first)[jobs["last"]] == 0
    for weight, peak, concerned in (
        (weights.makespan, np.full(len(jobs), makespan), ends_a_path),
        (weights.max_tardiness, jobs["due"] + max_tardiness, jobs["due"] < NO_DUE),
    ):
        if weight:
            own["second_due"][concerned] = np.minimum(own["second_due"], peak)[concerned]
            own["second_slope"][concerned] += NEAR_PEAK_SHARE * weight
    costs.has_cost[:], costs.machine_prices[:], costs.pool_prices[:] = False, 0, 0
    costs.has_cost[jobs["last"]], costs.nodes[jobs["last"]] = True, own
    costs.prices.makespan, costs.prices.max_tardiness = weights.makespan, weights.max_tardiness


def mean_slope(costs: CostFunction) -> float:
    """About what a tick's delay costs an average job."""
    return float(_urgencies(costs)[1][costs.has_cost].mean())


def _urgencies(costs: CostFunction) -> tuple[Array, Array]:
    """By node: from when on its delay costs, and about how much a tick."""
    own = costs.nodes
    dated = np.where(own["due"] < NO_DUE, own["slope"] + own["penalty"] / costs.prices.fade, 0)
    parts = np.array([own["flow"], dated, own["second_slope"]]) * costs.has_cost
    deadlines = np.choose(parts.argmax(axis=0), [0, own["due"], own["second_due"]])
    return np.where(parts.any(axis=0), deadlines, NO_DUE), parts.sum(axis=0)


@inline
def cost_of(costs: CostFunction, node: int, end: int) -> float:
    terms = costs.nodes[node]
    late = max(0.0, end - terms.due)
    cost = terms.flow * end + terms.slope * late + terms.second_slope * max(0.0, end - terms.second_due)
    if terms.penalty and late:
        cost += terms.penalty * (1 - LATE_FADE_SHARE * costs.prices.fade / (late + costs.prices.fade))
    return cost


@inline
def slope_of(costs: CostFunction, node: int, end: int) -> float:
    """What ending a tick sooner would save."""
    terms, fade = costs.nodes[node], costs.prices.fade
    slope = terms.flow + terms.second_slope * (end > terms.second_due)
    if end > terms.due:
        slope += terms.slope + terms.penalty * LATE_FADE_SHARE * fade / (end - terms.due + fade) ** 2
    return slope


@routine
def cost_of_loads(costs: CostFunction, loads: Array) -> float:
    total = most = squares = 0.0
    for load in loads:
        total, most, squares = total + load, max(most, load), squares + float(load) * load
    return costs.prices.work * total + costs.prices.max_workload * (most + SPREAD_SHARE * np.sqrt(squares))


def backward_pass(context: Context, costs: CostFunction, lead: float) -> tuple[Array, Array, Array, Array]:
    """Carries the jobs' deadlines and weights back along the arcs and through the calendars, on the quickest machines.

    Returns by operation its latest start and end if all work takes `lead` times as long, its weight, and the work left.
    """
    instance, (deadlines, weights), count = context.instance, _urgencies(costs), context.arrays.operations
    ends = np.minimum(deadlines[:count], min(instance.horizon, NO_DUE)).astype(np.int64)
    columns = np.zeros_like(ends), ends, weights[:count], np.zeros(count)
    quickest = context.options_by_time[instance.first_option[:-1]]
    _backward_pass(context.arrays, context.rules, instance.order[::-1].astype(np.uint32), quickest, lead, columns)
    return columns


@scalar_kernel
def _backward_pass(
    shop: ShopArrays, rules: Rules | None, order: Array, quickest: Array, lead: float, columns: tuple[Array, ...]
) -> None:
    starts, ends, weights, work = columns
    for node in order:
        for other in shop.successors.nodes[shop.successors.first[node] : shop.successors.first[node + 1]]:
            ends[node] = min(ends[node], starts[other] - wait_after(rules, node))
            weights[node], work[node] = max(weights[node], weights[other]), max(work[node], work[other])
        time = shop.times[quickest[node]]
        work[node] += time + wait_after(rules, node)
        starts[node] = latest_start(rules, shop.machines[quickest[node]], int(lead * time), ends[node])
