"""One level of the bidirectional beam search of Libralesso, Focke, Secardin and Jost (2022), on SIMD lanes.

A node fixes some jobs at the front of the order and some at the back. Its children are evaluated one job to a lane.
Jobs are held in columns; one that every node of the beam has placed is swapped out, so that the lanes stay full.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.candidates import select
from gsched.kernels.jit import copy, fill, halted, inline, kernel, routine, signed, unsigned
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
from gsched.problems.flowshop.evaluation.order import BACK, FRONT
from gsched.problems.flowshop.evaluation.plain import mirrored_times
from gsched.problems.flowshop.model.instance import FlowShop


@bundle
class Tree(NamedTuple):
    """Arrays of nodes have two generations, for even and odd depths."""

    times: Array  # [side, machine, column]
    work: Array  # [side, machine]: of all jobs
    jobs: Array  # [column]
    heads: Array  # [generation, node, side, machine]
    idle: Array  # [generation, node, side, machine]
    placed_in_front: Array  # [generation, node]
    places: Array  # [generation, node, column]: the job's position from 1, or 0 while it is free
    state: Any  # the nodes in the beam, the columns in use, and whether a child was discarded
    guides: Array  # of the children kept so far, in twice as many slots as the beam is wide
    origins: Array  # (node x 2 + side) << 32 | column
    slots: Array
    rest: Array  # [side, machine]: the node's work that is not on that side, plus the other side's idle time
    bounds: Array  # [side, column]
    lane_guides: Array
    free_somewhere: Array


def bytes_per_node(instance: FlowShop) -> int:
    jobs, machines = instance.times.shape
    return 2 * (jobs + MOST_LANES + 4 * machines) * mirrored_times(instance).itemsize + 56


def new_tree(instance: FlowShop, width: int) -> Tree:
    jobs, machines = instance.times.shape
    sides = mirrored_times(instance).transpose(0, 2, 1)
    lane, columns = sides.dtype, -(-jobs // MOST_LANES) * MOST_LANES
    places, padded = aligned_zeros((2, width, columns), lane), aligned_zeros((2, machines, columns), lane)
    padded[..., :jobs] = sides
    places[0, 0, jobs:] = 1  # padding counts as placed
    return Tree(
        times=padded,
        work=np.ascontiguousarray(sides.sum(axis=2, dtype=lane)),
        jobs=np.arange(jobs, dtype=np.uint32),
        heads=np.zeros((2, width, 2, machines), lane),
        idle=np.zeros((2, width, 2, machines), lane),
        placed_in_front=np.zeros((2, width), np.int64),
        places=places,
        state=record(nodes=1, columns=jobs, discarded=0),
        guides=np.zeros(2 * width, np.float32),
        origins=np.zeros(2 * width, np.int64),
        slots=np.arange(2 * width, dtype=np.uint32),
        rest=np.zeros((2, machines), lane),
        bounds=aligned_zeros((2, columns), lane),
        lane_guides=np.zeros(MOST_LANES, np.float32),
        free_somewhere=aligned_zeros((columns,), lane),
    )


@kernel
def advance(tree: Tree, depth: int, upper: int, idle_weight: float, halt: Array) -> None:
    """Replaces the beam by its most promising children with a bound below `upper`.

    The guide adds two terms. One is the share of its time that a machine has idled, on both sides, in the mean.
    The other is upper / (upper - bound), which takes over as a node's slack runs out.
    """
    old, width = depth & 1, tree.places.shape[1]
    kept, threshold = 0, np.float32(np.inf)
    for node in range(tree.state.nodes):
        if halted(halt):
            return
        side = _bound_children(tree, old, node, upper)
        heads, idle, times = tree.heads[old, node], tree.idle[old, node], tree.times[side]
        other_side = np.float32(0)
        for machine in range(heads.shape[1]):
            # An empty side counts as all idle, or nodes would shun it.
            other_side += np.float32(idle[1 - side, machine] + 1) / np.float32(heads[1 - side, machine] + 1)
        heads, idle = heads[side], idle[side]
        for column in range(0, tree.state.columns, lanes(times)):
            bound = load(tree.bounds[side], column)
            if not any_lane(bound < upper):
                continue
            end = splat(times, 0)
            wasted = as_float(end) + other_side
            for machine in range(len(heads)):
                start = maximum(end, heads[machine])
                end = start + load(times[machine], column)
                wasted = wasted + as_float(start - (heads[machine] - idle[machine])) / as_float(maximum(end, 1))
            limit = splat(times, upper)
            guide = wasted * (idle_weight / len(heads)) + as_float(limit) / as_float(limit - bound)
            guide = where(bound < upper, guide, np.inf)
            if not any_lane(guide < threshold):
                continue
            store(tree.lane_guides, 0, guide)
            for lane in range(lanes(times)):
                if tree.lane_guides[lane] < threshold:
                    slot = tree.slots[kept]
                    tree.guides[slot], tree.origins[slot] = (
                        tree.lane_guides[lane],
                        (node * 2 + side) << 32 | column + lane,
                    )
                    kept += 1
                    if kept == 2 * width:
                        kept, threshold = width, _keep_best(tree, kept, width)
    if kept > width:
        kept, threshold = width, _keep_best(tree, kept, width)
    _make_children(tree, depth, kept)
    _retire_columns(tree, 1 - old)


@inline
def _bound_children(tree: Tree, generation: int, node: int, upper: int) -> int:
    """Bounds the children on both sides, and returns the side with fewer survivors, or else with higher bounds."""
    heads, idle, rest, times = tree.heads[generation, node], tree.idle[generation, node], tree.rest, tree.times
    last = heads.shape[1] - 1
    for side in range(2):
        for machine in range(last + 1):
            done = heads[side, machine] - idle[side, machine]
            rest[side, machine] = tree.work[side, machine] - done + idle[1 - side, unsigned(last - machine)]
    zero = splat(times, 0)
    front_count = back_count = zero
    difference = as_float(zero)
    for column in range(0, tree.state.columns, lanes(times)):
        front_end = back_end = zero
        front = back = where(load(tree.places[generation, node], column) == 0, zero, -1)
        for machine in range(last + 1):
            front_start, back_start = maximum(front_end, heads[FRONT, machine]), maximum(back_end, heads[BACK, machine])
            front, back = (
                maximum(front, front_start + rest[FRONT, machine]),
                maximum(back, back_start + rest[BACK, machine]),
            )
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
def _keep_best(tree: Tree, kept: int, width: int) -> np.float32:
    select(tree.guides, tree.slots[:kept], width - 1)
    tree.state.discarded = 1
    return tree.guides[tree.slots[width - 1]]


@routine
def _make_children(tree: Tree, depth: int, count: int) -> None:
    old, new = depth & 1, 1 - (depth & 1)
    for child in range(count):
        origin = tree.origins[tree.slots[child]]
        parent, side, column = origin >> 33, origin >> 32 & 1, origin & 0xFFFFFFFF
        copy(tree.heads[old, parent, 1 - side], tree.heads[new, child, 1 - side])
        copy(tree.idle[old, parent, 1 - side], tree.idle[new, child, 1 - side])
        heads, idle, end = tree.heads[old, parent, side], tree.idle[old, parent, side], 0
        new_heads, new_idle = tree.heads[new, child, side], tree.idle[new, child, side]
        for machine in range(len(heads)):
            start = max(end, signed(heads[machine]))
            end = start + signed(tree.times[side, machine, column])
            new_heads[machine], new_idle[machine] = end, signed(idle[machine]) + start - signed(heads[machine])
        in_front = tree.placed_in_front[old, parent]
        copy(tree.places[old, parent], tree.places[new, child])
        tree.places[new, child, column] = in_front + 1 if side == FRONT else len(tree.jobs) - (depth - in_front)
        tree.placed_in_front[new, child] = in_front + (side == FRONT)
    tree.state.nodes = count


@routine
def _retire_columns(tree: Tree, generation: int) -> None:
    places, lowest = tree.places[generation], tree.free_somewhere
    fill(lowest, 1)
    for node in range(tree.state.nodes):
        for column in range(0, tree.state.columns, lanes(lowest)):
            store(lowest, column, minimum(load(lowest, column), load(places[node], column)))
    for column in range(tree.state.columns - 1, -1, -1):
        if lowest[column]:
            tree.state.columns -= 1
            last = tree.state.columns
            tree.jobs[column], tree.jobs[last] = tree.jobs[last], tree.jobs[column]
            _swap_columns(places[: tree.state.nodes], column, last)
            _swap_columns(tree.times[FRONT], column, last)
            _swap_columns(tree.times[BACK], column, last)


@inline
def _swap_columns(table: Array, first: int, second: int) -> None:
    for row in range(len(table)):
        table[row, first], table[row, second] = table[row, second], table[row, first]
