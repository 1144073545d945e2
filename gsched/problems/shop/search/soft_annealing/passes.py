"""Moves the cut forward and backward through a window of the topological order, and tries a move at each operation.

A move changes only the paths through a few operations at the cut, so their soft length before and after prices it. No
move can close a cycle: the order in which the operations cross the cut is the next topological order.
"""

from gsched.core.instance import Array
from gsched.kernels.jit import copy, fill, halted, inline, routine, scalar_kernel, signed, unsigned, unsigned32
from gsched.kernels.random import below
from gsched.problems.shop.search.soft_annealing import tuned
from gsched.problems.shop.search.soft_annealing.graph import DRAWS, EARLY, LATE, NO_PATH, SoftGraph


@scalar_kernel
def improve(graph: SoftGraph, options: Array, order: Array, borders: Array, passes: int, halt: Array) -> None:
    """Changes `options` and `order` between the first and last border, with an odd number of passes a window."""
    graph.cut_at(options, order, borders[0])
    for index in range(len(borders) - 1):
        window = order[borders[index] : borders[index + 1]]
        for turn in range(passes):
            if halted(halt):
                break
            side = turn & 1
            _pass_over(graph, window, side)
            if turn % tuned.PASSES_PER_SORT == 0:
                _sort(graph, window, side)
        for node in window:
            options[node] = graph.nodes[node].option


@routine
def _pass_over(graph: SoftGraph, window: Array, side: int) -> None:
    """Brings the window's nodes over to that side of the cut. Each may be overtaken, or else change its machine."""
    size = len(window)
    for index in range(size):
        node = graph.window[index] = window[unsigned(index if side == EARLY else size - 1 - index)]
        graph.nodes[node].pending = True
    place, step = (0, 1) if side == EARLY else (size - 1, -1)
    for node in graph.window[:size]:
        own = graph.nodes[node]
        while own.pending:
            overtaken = _choose(graph, node, side)
            if overtaken:
                chosen = _withdraw(graph, graph.queue[: overtaken + 1], 1 - side)
            else:
                chosen, graph.nearest[1 - side, own.machine] = node, own.outward
                if len(graph.shop.times) > len(graph.shop.releases):
                    _reassign(graph, node, side)
            graph.push(chosen, side, graph.job_length(chosen, graph.nodes[chosen].machine, side))
            window[unsigned(place)] = chosen
            place += step


@inline
def _withdraw(graph: SoftGraph, queue: Array, side: int) -> int:
    """Takes the last of the queue off its machine, and returns it. The queue leads away from the cut on that side."""
    taken = graph.nodes[queue[len(queue) - 1]]
    outward = taken.outward
    for index in range(len(queue) - 2, -1, -1):
        node = queue[unsigned(index)]
        own, job = graph.nodes[node], graph.job_length(node, taken.machine, side)
        own.outward, own.length = outward, graph.soft_max(graph.nodes[outward].length, job) + own.time
        outward = node
    return queue[len(queue) - 1]


@inline
def _tolerance(graph: SoftGraph) -> int:
    """The Metropolis rule: how much longer a move may make its paths, this time."""
    return signed(graph.state.temperature * graph.draws[unsigned(below(graph.stream, DRAWS))])


@inline
def _choose(graph: SoftGraph, node: int, side: int) -> int:
    """Lists the node and the next on its machine in `queue`. Returns the place of the one to go first."""
    own = graph.nodes[node]
    other, machine = own.outward, own.machine
    if not graph.is_free(other, side):
        return 0
    least, chosen, graph.queue[0] = _tolerance(graph), 0, node
    free = graph.nodes[graph.nearest[side, machine]].length
    head, tail = graph.job_length(node, machine, side), graph.job_length(node, machine, 1 - side)
    # Paths through the overtaken nodes enter by the machine or by a job, and leave by the machine or by a job.
    machine_machine, machine_job = own.time, own.time + tail
    job_machine, job_job = head + own.time, head + own.time + tail
    end = graph.soft_max(free, head) + own.time
    left = end + tail
    for place in range(1, tuned.MOST_OVERTAKEN + 1):
        graph.queue[place] = other
        time, beyond = graph.nodes[other].time, graph.nodes[graph.nodes[other].outward].length
        head, tail = graph.job_length(other, machine, side), graph.job_length(other, machine, 1 - side)
        end = graph.soft_max(end, head) + time
        left = graph.soft_max(left, end + tail)
        old = graph.soft_max(left, end + beyond)
        first_end = graph.soft_max(free, head) + time
        by_jobs = graph.soft_max(first_end + graph.soft_max(tail, machine_job), job_job)
        new = graph.soft_max(by_jobs, graph.soft_max(first_end + machine_machine, job_machine) + beyond)
        if new - old < least:
            chosen, least = place, new - old
        other = graph.nodes[other].outward
        if not graph.is_free(other, side):
            break
        machine_machine += time
        machine_job = graph.soft_max(machine_job, machine_machine + tail)
        job_machine = graph.soft_max(job_machine, head) + time
        job_job = graph.soft_max(job_job, job_machine + tail)
    return chosen


@routine
def _reassign(graph: SoftGraph, node: int, side: int) -> None:
    """Tries the node, which is on neither side, at the cut on its other machines."""
    shop, own, first = graph.shop, graph.nodes[node], signed(graph.shop.first_option[node])
    count = signed(shop.first_option[node + 1]) - first
    if count == 1:
        return
    head, tail = graph.job_length(node, own.machine, side), graph.job_length(node, own.machine, 1 - side)
    free, beyond = _around(graph, own.machine, side)
    here, without = graph.soft_max(free, head) + own.time + graph.soft_max(beyond, tail), free + beyond
    least, chosen = _tolerance(graph), own.option
    offset = below(graph.stream, count)
    for _ in range(min(count, tuned.MOST_OPTIONS_TRIED)):
        offset = offset + 1 if offset + 1 < count else 0
        option = unsigned32(first + offset)
        surcharge = signed(graph.state.cost_weight * (graph.costs[option] - graph.costs[own.option]))
        if option == own.option or surcharge > least + own.time:
            continue
        machine, time = shop.machines[option], graph.fixed_point(shop.times[option])
        if graph.delays:
            head, tail = graph.job_length(node, machine, side), graph.job_length(node, machine, 1 - side)
        free, beyond = _around(graph, machine, side)
        old = graph.soft_max(here, free + beyond)
        new = graph.soft_max(without, graph.soft_max(free, head) + time + graph.soft_max(beyond, tail))
        new += surcharge
        if new - old < least:
            chosen, least = option, new - old
    graph.assign(node, chosen)


@inline
def _around(graph: SoftGraph, machine: int, side: int) -> tuple[int, int]:
    """The machine's lengths on that side of the cut and on the other."""
    behind, ahead = graph.nodes[graph.nearest[side, machine]], graph.nodes[graph.nearest[1 - side, machine]]
    return max(behind.length, 0), max(ahead.length, 0)


@routine
def _sort(graph: SoftGraph, window: Array, side: int) -> None:
    """Orders the window roughly by time, so that nodes which meet at the cut are near in time.

    Lengths grow along every arc and the sort is stable, so the order stays topological.
    """
    size, sign = len(window), -1 if side == LATE else 1
    least, most, shift = -NO_PATH, NO_PATH, 0
    for node in window:
        least, most = min(least, sign * graph.nodes[node].length), max(most, sign * graph.nodes[node].length)
    while (most - least) >> shift >= size:
        shift += 1
    copy(window, graph.window)
    fill(graph.buckets[: size + 1], 0)
    for node in window:
        graph.buckets[unsigned(((sign * graph.nodes[node].length - least) >> shift) + 1)] += 1
    for bucket in range(size):
        graph.buckets[bucket + 1] += graph.buckets[bucket]
    for node in graph.window[:size]:
        bucket = unsigned((sign * graph.nodes[node].length - least) >> shift)
        window[graph.buckets[bucket]] = node
        graph.buckets[bucket] += 1
