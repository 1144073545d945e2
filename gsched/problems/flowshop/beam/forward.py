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
from gsched.problems.flowshop.beam.guide import BeamGuide
from gsched.problems.flowshop.beam.storage import BestChildren, JobColumns, new_best_children, new_job_columns
from gsched.problems.flowshop.evaluation.order import FRONT
from gsched.problems.flowshop.evaluation.sums import CompletionCosts
from gsched.problems.flowshop.evaluation.timing import FlowTiming
from gsched.problems.flowshop.model.instance import FlowShop

NODE = np.dtype(
    [
        ("last", np.int64),
        ("cost", np.int64),  # of the jobs placed, and the objective's offset
        ("flow_to_come", np.int64),  # the flow prices of the others
        ("work_to_come", np.int64),  # their times on the last machine
        ("placing", np.float64),
        ("key", np.int64),  # a hash of the set of jobs placed
    ]
)


@bundle
class GuideTerms(NamedTuple):
    """The guide's terms at one depth: the price of idle time by machine, and the others by column."""

    idle: Array
    placing: Array
    postponing: Array
    flow: Array
    lateness: Array
    dues: Array


@bundle
class ForwardTree(NamedTuple):
    """The nodes of one pass. Their arrays have two generations, for even and odd depths."""

    timing: FlowTiming
    makespan_weight: int
    costs: CompletionCosts
    keys: Array  # by job: random bits, whose exclusive or is a node's key
    columns: JobColumns  # its first table holds the times, and the others the set-ups after each job
    terms: GuideTerms
    releases: Array  # by column
    nodes: Array  # [generation, node]
    heads: Array  # [generation, node, machine]
    idle: Array  # [generation, node, machine]: the part of the head in which the machine did no work
    state: Any  # nodes
    children: BestChildren
    lane_heads: Array  # [machine, lane]
    lane_guides: Array


def bytes_per_node(timing: FlowTiming) -> int:
    _, jobs, machines = timing.times.shape
    return 2 * ((jobs + MOST_LANES + 2 * machines) * timing.times.itemsize + NODE.itemsize) + 80


def new_tree(instance: FlowShop, timing: FlowTiming, width: int) -> ForwardTree:
    (jobs, machines), lane, costs = instance.times.shape, timing.times.dtype, instance.costs
    setups = timing.setups[FRONT, :, :jobs] if timing.has_setups else np.zeros((1, jobs, machines), lane)
    columns, nodes = new_job_columns(np.concatenate([timing.times[:1], setups]), width), np.zeros((2, width), NODE)
    nodes[0, 0] = (timing.no_job, costs.offset, costs.flow.sum(), instance.times[:, -1].sum(), 0, 0)
    return ForwardTree(
        timing=timing,
        makespan_weight=costs.makespan,
        costs=CompletionCosts(costs.flow, costs.lateness, costs.dues.copy()),
        keys=np.random.SeedSequence(0).generate_state(jobs, np.uint64).view(np.int64),
        columns=columns,
        terms=GuideTerms(np.zeros(machines, np.float32), *np.zeros((5, len(columns.lowest)), np.float32)),
        releases=np.zeros(len(columns.lowest), lane),
        nodes=nodes,
        heads=np.zeros((2, width, machines), lane),
        idle=np.zeros((2, width, machines), lane),
        state=record(nodes=1),
        children=new_best_children(width, distinct=True),
        lane_heads=aligned_zeros((machines, BITS // 8 // lane.itemsize), lane),
        lane_guides=np.zeros(MOST_LANES, np.float32),
    )


@scalar_kernel
def run_pass(tree: ForwardTree, guide: BeamGuide, upper: int, halt: Array) -> int:
    """Level by level, keeps the most promising children with a bound below `upper`. Returns the depth reached."""
    columns, terms, depth = tree.columns, tree.terms, 0
    while depth < len(columns.jobs) and tree.state.nodes and not halted(halt):
        for machine in range(len(terms.idle)):
            terms.idle[machine] = guide.idle_price(depth, machine)
        for column in range(columns.state.in_use):
            job = columns.jobs[column]
            terms.placing[column] = guide.placing_cost(depth, job)
            terms.postponing[column] = guide.postponing_cost(depth, job)
            tree.releases[column] = tree.timing.releases[FRONT, job]
            terms.flow[column] = tree.costs.flow[job]
            terms.lateness[column], terms.dues[column] = tree.costs.lateness[job], tree.costs.dues[job]
        _choose_children(tree, depth & 1, upper, halt)
        _make_children(tree, depth, halt)
        depth += 1
        columns.drop_placed_jobs(depth & 1, tree.state.nodes)
    return depth


@routine
def _choose_children(tree: ForwardTree, old: int, upper: int, halt: Array) -> None:
    """Ranks each child by the cost and placing costs of its jobs, the others' postponing costs, and its idle time."""
    columns, children, terms = tree.columns, tree.children, tree.terms
    children.clear()
    first = tree.nodes[old, 0].cost + tree.nodes[old, 0].placing  # guides are relative to it, for the floats' sake
    for number in range(tree.state.nodes):
        if halted(halt):
            return
        node = tree.nodes[old, number]
        own = node.cost + node.placing - first + _postponing_costs(tree, columns.places[old, number])
        for machine in range(len(terms.idle)):
            own += terms.idle[machine] * tree.idle[old, number, machine]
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
                    job, end = columns.jobs[column + lane], signed(tree.lane_heads[len(terms.idle) - 1, lane])
                    if _bound(tree, node, job, end) < upper:
                        key = node.key ^ tree.keys[job]
                        children.add(tree.lane_guides[lane], number << 32 | column + lane, key)
    children.trim()


@inline
def _postponing_costs(tree: ForwardTree, places: Array) -> float:
    sums = as_float(splat(places, 0))
    for column in range(0, tree.columns.state.in_use, lanes(places)):
        sums = where(load(places, column) == 0, sums + load_like(tree.terms.postponing, column, sums), sums)
    return total(sums)


@inline
def _guides(tree: ForwardTree, heads: Array, last: int, column: int) -> Vector:
    """What each of the jobs from this column on would add to a node's guide."""
    tables, terms, after = tree.columns.times, tree.terms, tree.lane_heads
    times, releases = tables[0, :, column:], tree.timing.releases_from(tree.releases, column)
    ends = tree.timing.follow(heads, times, tables[1 + last * tree.timing.has_setups, :, column:], releases, after)
    guides, end = load_like(terms.placing, column, ends) - load_like(terms.postponing, column, ends), as_float(ends)
    for machine in range(len(heads)):
        idle = load_row(after, machine) - load_row(times, machine) - load_row(heads, machine)
        guides = guides + as_float(idle) * terms.idle[machine]
    late = maximum(end - load_like(terms.dues, column, ends), 0)
    return guides + end * load_like(terms.flow, column, ends) + late * load_like(terms.lateness, column, ends)


@inline
def _bound(tree: ForwardTree, node: Any, job: int, end: int) -> int:
    """A lower bound for a child: no later job ends sooner, and the last machine has all their work still to do."""
    makespan = end + node.work_to_come - signed(tree.timing.times[FRONT, job, -1])
    flow_to_come = (node.flow_to_come - tree.costs.flow[job]) * end
    return node.cost + tree.costs.of_job(job, end) + flow_to_come + tree.makespan_weight * makespan


@routine
def _make_children(tree: ForwardTree, depth: int, halt: Array) -> None:
    old, new, children, places = depth & 1, 1 - (depth & 1), tree.children, tree.columns.places
    for number in range(children.state.kept):
        if halted(halt):
            return
        origin = children.origins[children.slots[number]]
        source, column = origin >> 32, origin & 0xFFFFFFFF
        parent, child, job = tree.nodes[old, source], tree.nodes[new, number], tree.columns.jobs[column]
        before, after, times = tree.heads[old, source], tree.heads[new, number], tree.timing.times[FRONT, job]
        end = tree.timing.append(parent.last, job, before, after)
        idle, new_idle = tree.idle[old, source], tree.idle[new, number]
        for machine in range(len(times)):
            new_idle[machine] = idle[machine] + after[machine] - before[machine] - times[machine]
        child.last, child.key = job, parent.key ^ tree.keys[job]
        child.cost = parent.cost + tree.costs.of_job(job, end)
        child.placing = parent.placing + tree.terms.placing[column]
        child.flow_to_come = parent.flow_to_come - tree.costs.flow[job]
        child.work_to_come = parent.work_to_come - signed(times[-1])
        copy(places[old, source], places[new, number])
        places[new, number, column] = depth + 1
    tree.state.nodes = children.state.kept
