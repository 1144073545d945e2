"""One pass of a beam search that appends jobs, for any objective and rules, with one child in each SIMD lane."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, halted, inline, routine, scalar_kernel, signed
from gsched.kernels.vector import (
    BITS,
    MOST_LANES,
    Vector,
    aligned_zeros,
    any_lane,
    as_float,
    lanes,
    load,
    load_like,
    load_row,
    maximum,
    splat,
    store,
    total,
    where,
)
from gsched.problems.flowshop.beam.guide import Guide
from gsched.problems.flowshop.beam.storage import Columns, Shortlist, new_columns, new_shortlist
from gsched.problems.flowshop.evaluation.order import FRONT
from gsched.problems.flowshop.evaluation.sums import Prices
from gsched.problems.flowshop.evaluation.timing import Line
from gsched.problems.flowshop.model.instance import FlowShop

NODE = np.dtype(
    [
        ("last", np.int64),
        ("cost", np.int64),  # of the jobs placed
        ("flow_to_come", np.int64),  # the flow prices of the others
        ("work_to_come", np.int64),  # their times on the last machine
        ("tolls", np.float64),
        ("key", np.int64),  # a hash of the set of jobs placed
    ]
)


@bundle
class Rates(NamedTuple):
    """What the guide charges at one depth: for idle time by machine, the rest by column."""

    idle: Array
    tolls: Array
    fines: Array
    flow: Array
    lateness: Array
    dues: Array


@bundle
class Forward(NamedTuple):
    """Arrays of nodes have two generations, for even and odd depths."""

    line: Line
    makespan_price: int
    costs: Prices
    keys: Array  # by job: random bits, whose exclusive or is a node's key
    columns: Columns  # its first table holds the times, and the others the set-ups after each job
    rates: Rates
    nodes: Array  # [generation, node]
    heads: Array  # [generation, node, machine]
    idle: Array  # [generation, node, machine]: the part of the head in which the machine did no work
    state: Any  # nodes
    children: Shortlist
    lane_heads: Array  # [machine, lane]
    lane_guides: Array


def bytes_per_node(line: Line) -> int:
    _, jobs, machines = line.times.shape
    return 2 * ((jobs + MOST_LANES + 2 * machines) * line.times.itemsize + NODE.itemsize) + 80


def new_forward(instance: FlowShop, line: Line, width: int) -> Forward:
    (jobs, machines), lane, costs = instance.times.shape, line.times.dtype, instance.costs
    setups = line.setups[FRONT, :, :jobs] if line.has_setups else np.zeros((1, jobs, machines), lane)
    columns, nodes = new_columns(np.concatenate([line.times[:1], setups]), width), np.zeros((2, width), NODE)
    nodes[0, 0] = (line.nothing, 0, costs.flow.sum(), instance.times[:, -1].sum(), 0, 0)
    return Forward(
        line=line,
        makespan_price=costs.makespan,
        costs=Prices(costs.flow, costs.lateness, costs.dues.copy()),
        keys=np.random.SeedSequence(0).generate_state(jobs, np.uint64).view(np.int64),
        columns=columns,
        rates=Rates(np.zeros(machines, np.float32), *np.zeros((5, len(columns.lowest)), np.float32)),
        nodes=nodes,
        heads=np.zeros((2, width, machines), lane),
        idle=np.zeros((2, width, machines), lane),
        state=record(nodes=1),
        children=new_shortlist(width, distinct=True),
        lane_heads=aligned_zeros((machines, BITS // 8 // lane.itemsize), lane),
        lane_guides=np.zeros(MOST_LANES, np.float32),
    )


@scalar_kernel
def grow(tree: Forward, guide: Guide, upper: int, halt: Array) -> int:
    """Level by level, keeps the most promising children with a bound below `upper`. Returns the depth reached."""
    columns, rates, depth = tree.columns, tree.rates, 0
    while depth < len(columns.jobs) and tree.state.nodes and not halted(halt):
        for machine in range(len(rates.idle)):
            rates.idle[machine] = guide.idle_price(depth, machine)
        for column in range(columns.state.in_use):
            job = columns.jobs[column]
            rates.tolls[column], rates.fines[column] = guide.toll(depth, job), guide.fine(depth, job)
            rates.flow[column] = tree.costs.flow[job]
            rates.lateness[column], rates.dues[column] = tree.costs.lateness[job], tree.costs.dues[job]
        _choose_children(tree, depth & 1, upper, halt)
        _make_children(tree, depth, halt)
        depth += 1
        columns.retire(depth & 1, tree.state.nodes)
    return depth


@routine
def _choose_children(tree: Forward, old: int, upper: int, halt: Array) -> None:
    """A child's guide adds the cost and the tolls of its jobs, the others' fines, and the price of idle time."""
    columns, children, rates = tree.columns, tree.children, tree.rates
    children.clear()
    first = tree.nodes[old, 0].cost + tree.nodes[old, 0].tolls  # guides are relative to it, for the floats' sake
    for number in range(tree.state.nodes):
        if halted(halt):
            return
        node = tree.nodes[old, number]
        own = node.cost + node.tolls - first + _fines(tree, columns.places[old, number])
        for machine in range(len(rates.idle)):
            own += rates.idle[machine] * tree.idle[old, number, machine]
        for column in range(0, columns.state.in_use, lanes(tree.heads)):
            free = load(columns.places[old, number], column) == 0
            if not any_lane(free):
                continue
            guides = where(free, _guides(tree, tree.heads[old, number], node.last, column) + own, np.inf)
            if not any_lane(guides < children.state.threshold):
                continue
            store(tree.lane_guides, 0, guides)
            for lane in range(lanes(tree.heads)):
                if tree.lane_guides[lane] < children.state.threshold:
                    job, end = columns.jobs[column + lane], signed(tree.lane_heads[len(rates.idle) - 1, lane])
                    if _bound(tree, node, job, end) < upper:
                        key = node.key ^ tree.keys[job]
                        children.add(tree.lane_guides[lane], number << 32 | column + lane, key)
    children.trim()


@inline
def _fines(tree: Forward, places: Array) -> float:
    fines = as_float(splat(places, 0))
    for column in range(0, tree.columns.state.in_use, lanes(places)):
        fines = where(load(places, column) == 0, fines + load_like(tree.rates.fines, column, fines), fines)
    return total(fines)


@inline
def _guides(tree: Forward, heads: Array, last: int, column: int) -> Vector:
    """What each of the jobs from this column on would add to a node's guide."""
    tables, rates, after = tree.columns.times, tree.rates, tree.lane_heads
    times = tables[0, :, column:]
    ends = tree.line.follow(heads, times, tables[1 + last * tree.line.has_setups, :, column:], after)
    guides, end = load_like(rates.tolls, column, ends) - load_like(rates.fines, column, ends), as_float(ends)
    for machine in range(len(heads)):
        idle = load_row(after, machine) - load_row(times, machine) - load_row(heads, machine)
        guides = guides + as_float(idle) * rates.idle[machine]
    late = maximum(end - load_like(rates.dues, column, ends), 0)
    return guides + end * load_like(rates.flow, column, ends) + late * load_like(rates.lateness, column, ends)


@inline
def _bound(tree: Forward, node: Any, job: int, end: int) -> int:
    """No later job ends sooner than this one, and the last machine has all their work to do."""
    makespan = end + node.work_to_come - signed(tree.line.times[FRONT, job, -1])
    flow_to_come = (node.flow_to_come - tree.costs.flow[job]) * end
    return node.cost + tree.costs.of_one(job, end) + flow_to_come + tree.makespan_price * makespan


@routine
def _make_children(tree: Forward, depth: int, halt: Array) -> None:
    old, new, children, places = depth & 1, 1 - (depth & 1), tree.children, tree.columns.places
    for number in range(children.state.kept):
        if halted(halt):
            return
        origin = children.origins[children.slots[number]]
        source, column = origin >> 32, origin & 0xFFFFFFFF
        parent, child, job = tree.nodes[old, source], tree.nodes[new, number], tree.columns.jobs[column]
        before, after, times = tree.heads[old, source], tree.heads[new, number], tree.line.times[FRONT, job]
        end = tree.line.append(parent.last, job, before, after)
        idle, new_idle = tree.idle[old, source], tree.idle[new, number]
        for machine in range(len(times)):
            new_idle[machine] = idle[machine] + after[machine] - before[machine] - times[machine]
        child.last, child.key = job, parent.key ^ tree.keys[job]
        child.cost, child.tolls = parent.cost + tree.costs.of_one(job, end), parent.tolls + tree.rates.tolls[column]
        child.flow_to_come = parent.flow_to_come - tree.costs.flow[job]
        child.work_to_come = parent.work_to_come - signed(times[-1])
        copy(places[old, source], places[new, number])
        places[new, number, column] = depth + 1
    tree.state.nodes = children.state.kept
