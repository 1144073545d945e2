"""Sweeps of the front to and fro through a window of the topological order, with a move tried at each operation.

A move changes only the paths through a few operations at the front, so their soft length before and after prices it.
No move can close a cycle: the order in which the front passes the operations is the next topological order.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, fill, halted, inline, routine, scalar_kernel, signed, unsigned, unsigned32
from gsched.kernels.random import below
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.soft_annealing.graph import (
    EARLY,
    LATE,
    NO_PATH,
    SoftGraph,
    assign,
    cut,
    fixed_point,
    is_free,
    job_length,
    push,
    soft_max,
)

MOST_OVERTAKEN = 3
MOST_OPTIONS_TRIED = 8
SWEEPS_PER_SORT = 3  # odd, so that both sides have their turn
DRAWS = 1024


@bundle
class Sweeps(NamedTuple):
    stream: Array
    costs: Array  # by option, in the fixed point: the worth of the machine time that it takes
    draws: Array  # quantiles of the exponential distribution
    window: Array  # its nodes as they stood before a sweep or a sort
    buckets: Array
    queue: Array
    state: Any  # `temperature` is in the fixed point; `cost_weight` is the share of its cost that a reassignment pays


def new_sweeps(stream: Array, costs: Array, window: int) -> Sweeps:
    """For windows of up to that many operations."""
    return Sweeps(
        stream=stream,
        costs=costs,
        draws=-np.log((np.arange(DRAWS) + 0.5) / DRAWS),
        window=np.zeros(window, np.uint32),
        buckets=np.zeros(window + 1, np.uint32),
        queue=np.zeros(MOST_OVERTAKEN + 1, np.uint32),
        state=record(temperature=0.0, cost_weight=0.0),
    )


@scalar_kernel
def improve(
    shop: ShopArrays,
    front: SoftGraph,
    sweeps: Sweeps,
    options: Array,
    order: Array,
    borders: Array,
    returns: int,
    halt: Array,
) -> None:
    """Changes `options` and `order` between the first and the last of the borders, window by window."""
    cut(shop, front, options, order, borders[0])
    for index in range(len(borders) - 1):
        window = order[borders[index] : borders[index + 1]]
        for turn in range(2 * returns + 1):
            if halted(halt):
                break
            side = turn & 1
            _sweep(shop, front, sweeps, window, side)
            if turn % SWEEPS_PER_SORT == 0:
                _sort(front, sweeps, window, side)
        for node in window:
            options[node] = front.nodes[node].option


@routine
def _sweep(shop: ShopArrays, front: SoftGraph, sweeps: Sweeps, window: Array, side: int) -> None:
    """Brings the window's nodes over to that side."""
    size = len(window)
    for index in range(size):
        node = sweeps.window[index] = window[unsigned(index if side == EARLY else size - 1 - index)]
        front.nodes[node].pending = True
    place, step = (0, 1) if side == EARLY else (size - 1, -1)
    for node in sweeps.window[:size]:
        own = front.nodes[node]
        while own.pending:
            overtaken = _choose(shop, front, sweeps, node, side)
            if overtaken:
                chosen = _withdraw(shop, front, sweeps.queue[: overtaken + 1], 1 - side)
            else:
                chosen, front.nearest[1 - side, own.machine] = node, own.outward
                if len(shop.times) > len(shop.releases):
                    _reassign(shop, front, sweeps, node, side)
            push(front, chosen, side, job_length(shop, front, chosen, front.nodes[chosen].machine, side))
            window[unsigned(place)] = chosen
            place += step


@inline
def _withdraw(shop: ShopArrays, front: SoftGraph, queue: Array, side: int) -> int:
    """Takes the last of the queue off its machine, and returns it. The queue leads away from the front on that side."""
    taken = front.nodes[queue[len(queue) - 1]]
    outward = taken.outward
    for index in range(len(queue) - 2, -1, -1):
        node = queue[unsigned(index)]
        own, job = front.nodes[node], job_length(shop, front, node, taken.machine, side)
        own.outward, own.length = outward, soft_max(front, front.nodes[outward].length, job) + own.time
        outward = node
    return queue[len(queue) - 1]


@inline
def _tolerance(sweeps: Sweeps) -> int:
    """The Metropolis rule: how much longer a move may make its paths, this time."""
    return signed(sweeps.state.temperature * sweeps.draws[unsigned(below(sweeps.stream, DRAWS))])


@inline
def _choose(shop: ShopArrays, front: SoftGraph, sweeps: Sweeps, node: int, side: int) -> int:
    """Lists the node and the next on its machine in `queue`. Returns the place of the one to go first."""
    own = front.nodes[node]
    other, machine = own.outward, own.machine
    if not is_free(shop, front, other, side):
        return 0
    least, chosen, sweeps.queue[0] = _tolerance(sweeps), 0, node
    free = front.nodes[front.nearest[side, machine]].length
    head, tail = job_length(shop, front, node, machine, side), job_length(shop, front, node, machine, 1 - side)
    # Paths through the overtaken nodes enter by the machine or by a job, and leave by the machine or by a job.
    machine_machine, machine_job = own.time, own.time + tail
    job_machine, job_job = head + own.time, head + own.time + tail
    end = soft_max(front, free, head) + own.time
    left = end + tail
    for place in range(1, MOST_OVERTAKEN + 1):
        sweeps.queue[place] = other
        time, beyond = front.nodes[other].time, front.nodes[front.nodes[other].outward].length
        head, tail = job_length(shop, front, other, machine, side), job_length(shop, front, other, machine, 1 - side)
        end = soft_max(front, end, head) + time
        left = soft_max(front, left, end + tail)
        old = soft_max(front, left, end + beyond)
        first_end = soft_max(front, free, head) + time
        by_jobs = soft_max(front, first_end + soft_max(front, tail, machine_job), job_job)
        new = soft_max(front, by_jobs, soft_max(front, first_end + machine_machine, job_machine) + beyond)
        if new - old < least:
            chosen, least = place, new - old
        other = front.nodes[other].outward
        if not is_free(shop, front, other, side):
            break
        machine_machine += time
        machine_job = soft_max(front, machine_job, machine_machine + tail)
        job_machine = soft_max(front, job_machine, head) + time
        job_job = soft_max(front, job_job, job_machine + tail)
    return chosen


@routine
def _reassign(shop: ShopArrays, front: SoftGraph, sweeps: Sweeps, node: int, side: int) -> None:
    """Tries the node, which is on neither side, at the front of its other machines."""
    own, first = front.nodes[node], signed(shop.first_option[node])
    count = signed(shop.first_option[node + 1]) - first
    if count == 1:
        return
    head, tail = job_length(shop, front, node, own.machine, side), job_length(shop, front, node, own.machine, 1 - side)
    free, beyond = _around(front, own.machine, side)
    here, without = soft_max(front, free, head) + own.time + soft_max(front, beyond, tail), free + beyond
    least, chosen = _tolerance(sweeps), own.option
    offset = below(sweeps.stream, count)
    for _ in range(min(count, MOST_OPTIONS_TRIED)):
        offset = offset + 1 if offset + 1 < count else 0
        option = unsigned32(first + offset)
        surcharge = signed(sweeps.state.cost_weight * (sweeps.costs[option] - sweeps.costs[own.option]))
        if option == own.option or surcharge > least + own.time:
            continue
        machine, time = shop.machines[option], fixed_point(front, shop.times[option])
        if front.delays:
            head, tail = job_length(shop, front, node, machine, side), job_length(shop, front, node, machine, 1 - side)
        free, beyond = _around(front, machine, side)
        old = soft_max(front, here, free + beyond)
        new = soft_max(front, without, soft_max(front, free, head) + time + soft_max(front, beyond, tail))
        new += surcharge
        if new - old < least:
            chosen, least = option, new - old
    assign(shop, front, node, chosen)


@inline
def _around(front: SoftGraph, machine: int, side: int) -> tuple[int, int]:
    """The machine's lengths on that side of the front and on the other."""
    behind, ahead = front.nodes[front.nearest[side, machine]], front.nodes[front.nearest[1 - side, machine]]
    return max(behind.length, 0), max(ahead.length, 0)


@routine
def _sort(front: SoftGraph, sweeps: Sweeps, window: Array, side: int) -> None:
    """Orders the window roughly by time, so that nodes which meet at the front are near in time.

    Lengths grow along every arc and the sort is stable, so the order stays topological.
    """
    size, sign = len(window), -1 if side == LATE else 1
    least, most, shift = -NO_PATH, NO_PATH, 0
    for node in window:
        least, most = min(least, sign * front.nodes[node].length), max(most, sign * front.nodes[node].length)
    while (most - least) >> shift >= size:
        shift += 1
    copy(window, sweeps.window)
    fill(sweeps.buckets[: size + 1], 0)
    for node in window:
        sweeps.buckets[unsigned(((sign * front.nodes[node].length - least) >> shift) + 1)] += 1
    for bucket in range(size):
        sweeps.buckets[bucket + 1] += sweeps.buckets[bucket]
    for node in sweeps.window[:size]:
        bucket = unsigned((sign * front.nodes[node].length - least) >> shift)
        window[sweeps.buckets[bucket]] = node
        sweeps.buckets[bucket] += 1
