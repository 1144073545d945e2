"""One level of the bidirectional beam search of Libralesso, Focke, Secardin and Jost (2022), on SIMD lanes.

A node fixes some jobs at the front of the order and some at the back. Its children are evaluated one job to a lane.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, halted, inline, kernel, routine, signed, unsigned
from gsched.kernels.vector import (
    MOST_LANES,
    aligned_zeros,
    any_lane,
    as_float,
    lanes,
    load,
    maximum,
    minimum,
    splat,
    store,
    total,
    where,
)
from gsched.problems.flowshop.beam.storage import BestChildren, JobColumns, new_best_children, new_job_columns
from gsched.problems.flowshop.evaluation.order import BACK, FRONT
from gsched.problems.flowshop.evaluation.timing import mirrored_times
from gsched.problems.flowshop.model.instance import FlowShop


@bundle
class BidirectionalTree(NamedTuple):
    """The nodes of one pass. Their arrays have two generations, for even and odd depths."""

    columns: JobColumns  # with a table of times for each side
    work: Array  # [side, machine]: of all jobs
    heads: Array  # [generation, node, side, machine]
    idle: Array  # [generation, node, side, machine]
    placed_in_front: Array  # [generation, node]
    state: Any  # nodes
    children: BestChildren
    rest: Array  # [side, machine]: the node's work that is not on that side, plus the other side's idle time
    bounds: Array  # [side, column]
    lane_guides: Array


def bytes_per_node(instance: FlowShop) -> int:
    jobs, machines = instance.times.shape
    return 2 * (jobs + MOST_LANES + 4 * machines) * mirrored_times(instance).itemsize + 56


def new_tree(instance: FlowShop, width: int) -> BidirectionalTree:
    sides, machines = mirrored_times(instance), len(instance.machines)
    columns, lane = new_job_columns(sides, width), sides.dtype
    return BidirectionalTree(
        columns=columns,
        work=sides.sum(axis=1, dtype=lane),
        heads=np.zeros((2, width, 2, machines), lane),
        idle=np.zeros((2, width, 2, machines), lane),
        placed_in_front=np.zeros((2, width), np.int64),
        state=record(nodes=1),
        children=new_best_children(width),
        rest=np.zeros((2, machines), lane),
        bounds=aligned_zeros((2, len(columns.lowest)), lane),
        lane_guides=np.zeros(MOST_LANES, np.float32),
    )


@kernel
def next_level(tree: BidirectionalTree, depth: int, upper: int, idle_weight: float, halt: Array) -> None:
    """Replaces the beam by its most promising children with a bound below `upper`.

    The guide adds two terms. One is the share of its time that a machine has idled, on both sides, in the mean.
    The other is upper / (upper - bound), which takes over as a node's slack runs out.
    """
    old, children = depth & 1, tree.children
    children.clear()
    for node in range(tree.state.nodes):
        if halted(halt):
            return
        side = _bound_children(tree, old, node, upper)
        heads, idle, times = tree.heads[old, node], tree.idle[old, node], tree.columns.times[side]
        other_side = np.float32(0)
        for machine in range(heads.shape[1]):
            # An empty side counts as all idle, or nodes would shun it.
            other_side += np.float32(idle[1 - side, machine] + 1) / np.float32(heads[1 - side, machine] + 1)
        heads, idle = heads[side], idle[side]
        for column in range(0, tree.columns.state.in_use, lanes(times)):
            bound = load(tree.bounds[side], column)
            if not any_lane(bound < upper):
                continue
            end = splat(times, 0)
            idle_shares = as_float(end) + other_side
            for machine in range(len(heads)):
                start = maximum(end, heads[machine])
                end = start + load(times[machine], column)
                idled = start - (heads[machine] - idle[machine])
                idle_shares = idle_shares + as_float(idled) / as_float(maximum(end, 1))
            limit = splat(times, upper)
            guide = idle_shares * (idle_weight / len(heads)) + as_float(limit) / as_float(limit - bound)
            guide = where(bound < upper, guide, np.inf)
            if not any_lane(guide < children.state.threshold):
                continue
            store(tree.lane_guides, 0, guide)
            for lane in range(lanes(times)):
                if tree.lane_guides[lane] < children.state.threshold:
                    children.add(tree.lane_guides[lane], (node * 2 + side) << 32 | column + lane, 0)
    children.trim()
    _make_children(tree, depth, halt)
    tree.columns.drop_placed_jobs(1 - old, tree.state.nodes)


@inline
def _bound_children(tree: BidirectionalTree, generation: int, node: int, upper: int) -> int:
    """Bounds the children on both sides, and returns the side with fewer survivors, or else with higher bounds."""
    heads, idle, rest, times = tree.heads[generation, node], tree.idle[generation, node], tree.rest, tree.columns.times
    last = heads.shape[1] - 1
    for side in range(2):
        for machine in range(last + 1):
            done = heads[side, machine] - idle[side, machine]
            rest[side, machine] = tree.work[side, machine] - done + idle[1 - side, unsigned(last - machine)]
    zero = splat(times, 0)
    front_count = back_count = zero
    difference = as_float(zero)
    for column in range(0, tree.columns.state.in_use, lanes(times)):
        front_end = back_end = zero
        front = back = where(load(tree.columns.places[generation, node], column) == 0, zero, -1)
        for machine in range(last + 1):
            front_start, back_start = maximum(front_end, heads[FRONT, machine]), maximum(back_end, heads[BACK, machine])
            front = maximum(front, front_start + rest[FRONT, machine])
            back = maximum(back, back_start + rest[BACK, machine])
            front_end = front_start + load(times[FRONT, machine], column)
            back_end = back_start + load(times[BACK, machine], column)
        store(tree.bounds[FRONT], column, front)
        store(tree.bounds[BACK], column, back)
        front_count = where(front < upper, front_count + 1, front_count)
        back_count = where(back < upper, back_count + 1, back_count)
        difference = difference + (as_float(minimum(front, upper)) - as_float(minimum(back, upper)))
    surplus = total(front_count) - total(back_count)
    return FRONT if surplus < 0 or (surplus == 0 and total(difference) >= 0) else BACK


@routine
def _make_children(tree: BidirectionalTree, depth: int, halt: Array) -> None:
    old, new, children = depth & 1, 1 - (depth & 1), tree.children
    for child in range(children.state.kept):
        if halted(halt):
            return
        origin = children.origins[children.slots[child]]
        parent, side, column = origin >> 33, origin >> 32 & 1, origin & 0xFFFFFFFF
        copy(tree.heads[old, parent, 1 - side], tree.heads[new, child, 1 - side])
        copy(tree.idle[old, parent, 1 - side], tree.idle[new, child, 1 - side])
        heads, idle, end = tree.heads[old, parent, side], tree.idle[old, parent, side], 0
        new_heads, new_idle = tree.heads[new, child, side], tree.idle[new, child, side]
        for machine in range(len(heads)):
            start = max(end, signed(heads[machine]))
            end = start + signed(tree.columns.times[side, machine, column])
            new_heads[machine], new_idle[machine] = end, signed(idle[machine]) + start - signed(heads[machine])
        in_front = tree.placed_in_front[old, parent]
        copy(tree.columns.places[old, parent], tree.columns.places[new, child])
        tree.columns.places[new, child, column] = (
            in_front + 1 if side == FRONT else len(tree.columns.jobs) - (depth - in_front)
        )
        tree.placed_in_front[new, child] = in_front + (side == FRONT)
    tree.state.nodes = children.state.kept
