"""The disjunctive graph of a solution: machine sequences, a topological order, heads and tails.

A deadline is a tail: a maintenance task that must end by d is followed by `target` - d. The longest path is then
at most `target` just when all windows are kept and the makespan is at most `target`, so one search mends both.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import fill, inline, routine, signed, unsigned, unsigned32, view
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.timing.precedence import end_after, reach, ready_time

NEVER = -(2**61)


@bundle
class Graph(NamedTuple):
    """Arrays by node have one more item, for "no node"."""

    options: Array
    machines: Array
    times: Array
    sequences: Array  # by slot: each machine's nodes in order
    counts: Array  # by machine
    loads: Array
    places: Array  # by node: its place in its machine's sequence
    previous: Array  # on the machine
    following: Array
    order: Array  # topological
    ranks: Array  # by node: its place in `order`
    ends: Array  # head + time
    spans: Array  # time + tail
    job_heads: Array  # the start that release and precedence arcs alone allow
    job_tails: Array  # the tail that deadline and precedence arcs alone give
    own_tails: Array  # 0 for an operation, target - deadline for maintenance
    marks: Array
    scratch: Array


def new_graph(shop: ShopArrays) -> Graph:
    nodes, machines = len(shop.releases), machine_count(shop)

    def indexes(count: int = nodes + 1) -> Array:
        return np.zeros(count, np.uint32)

    def numbers(count: int = nodes + 1) -> Array:
        return np.zeros(count, np.int64)

    return Graph(
        options=indexes(),
        machines=indexes(),
        times=numbers(),
        sequences=indexes(len(shop.times)),
        counts=numbers(machines),
        loads=numbers(machines),
        places=numbers(),
        previous=indexes(),
        following=indexes(),
        order=indexes(nodes),
        ranks=numbers(),
        ends=numbers(),
        spans=numbers(),
        job_heads=numbers(),
        job_tails=numbers(),
        own_tails=numbers(),
        marks=np.zeros(nodes + 1, np.bool_),
        scratch=indexes(),
    )


@view
def sequence_of(shop: ShopArrays, graph: Graph, machine: int) -> Array:
    first = signed(shop.first_slot[machine])
    return graph.sequences[first : first + graph.counts[machine]]


@routine
def load(shop: ShopArrays, graph: Graph, options: Array, order: Array) -> None:
    """Sets up the graph in which each machine takes its nodes in the given topological order."""
    fill(graph.counts, 0)
    fill(graph.loads, 0)
    for rank in range(len(order)):
        node = order[rank]
        graph.order[rank], graph.ranks[node] = node, rank
        _link(shop, graph, node, options[node], graph.counts[shop.machines[options[node]]])
    update_heads(shop, graph, 0)


@routine
def aim(shop: ShopArrays, graph: Graph, target: int) -> None:
    """Turns the deadlines into tails for this target makespan."""
    for node in range(shop.operations, len(graph.order)):
        graph.own_tails[node] = target - shop.deadlines[node]
    graph.spans[len(graph.order)] = NEVER
    update_tails(shop, graph, len(graph.order) - 1)


@inline
def job_head(shop: ShopArrays, graph: Graph, node: int, machine: int) -> int:
    return ready_time(shop, None, node, machine, graph.ends, graph.machines)


@inline
def job_tail(shop: ShopArrays, graph: Graph, node: int, machine: int) -> int:
    if shop.chains:
        return max(graph.own_tails[node], graph.spans[shop.successors.only[node]])
    if node >= shop.operations:
        return graph.own_tails[node]
    return reach(shop.successors, None, node, machine, graph.spans, graph.machines)


@routine
def update_heads(shop: ShopArrays, graph: Graph, first_rank: int) -> None:
    for node in graph.order[first_rank:]:
        head = graph.job_heads[node] = job_head(shop, graph, node, graph.machines[node])
        graph.ends[node] = end_after(head, graph.ends[graph.previous[node]], graph.times[node])


@routine
def update_tails(shop: ShopArrays, graph: Graph, last_rank: int) -> None:
    for rank in range(last_rank, -1, -1):
        node = graph.order[unsigned(rank)]
        tail = graph.job_tails[node] = job_tail(shop, graph, node, graph.machines[node])
        graph.spans[node] = end_after(tail, graph.spans[graph.following[node]], graph.times[node])


@inline
def _link(shop: ShopArrays, graph: Graph, node: int, option: int, place: int) -> None:
    machine, none = shop.machines[option], unsigned32(len(graph.order))
    graph.options[node], graph.machines[node], graph.times[node] = option, machine, shop.times[option]
    graph.counts[machine] += 1
    graph.loads[machine] += shop.times[option]
    sequence = sequence_of(shop, graph, machine)
    for index in range(len(sequence) - 1, place, -1):
        other = sequence[unsigned(index)] = sequence[unsigned(index - 1)]
        graph.places[other] = index
    sequence[place], graph.places[node] = node, place
    before = graph.previous[node] = sequence[place - 1] if place else none
    after = graph.following[node] = sequence[place + 1] if place + 1 < len(sequence) else none
    graph.following[before] = graph.previous[after] = node


@inline
def _unlink(shop: ShopArrays, graph: Graph, node: int) -> None:
    machine, before, after = graph.machines[node], graph.previous[node], graph.following[node]
    graph.following[before], graph.previous[after] = after, before
    sequence = sequence_of(shop, graph, machine)
    for index in range(graph.places[node], len(sequence) - 1):
        other = sequence[unsigned(index)] = sequence[unsigned(index + 1)]
        graph.places[other] = index
    graph.counts[machine] -= 1
    graph.loads[machine] -= graph.times[node]


@routine
def move(shop: ShopArrays, graph: Graph, node: int, option: int, place: int) -> None:
    """Puts the node at `place` of the option's machine, counted without the node. That must close no cycle."""
    none, rank = len(graph.order), graph.ranks[node]
    _unlink(shop, graph, node)
    _link(shop, graph, node, option, place)
    before, after = graph.previous[node], graph.following[node]
    low = high = rank
    if before != none and graph.ranks[before] > rank:
        high = graph.ranks[before]
        _reorder(shop, graph, rank, high, 1)
    elif after != none and graph.ranks[after] < rank:
        low = graph.ranks[after]
        _reorder(shop, graph, rank, low, -1)
    update_heads(shop, graph, low)
    update_tails(shop, graph, high)


@routine
def _reorder(shop: ShopArrays, graph: Graph, start: int, stop: int, direction: int) -> None:
    """Carries the node at rank `start`, with all that depend on it in that direction, past the node at rank `stop`."""
    arcs = shop.predecessors if direction > 0 else shop.successors
    neighbours = graph.previous if direction > 0 else graph.following
    carried, free = 0, start
    for rank in range(start, stop + direction, direction):
        node = graph.order[rank]
        dependent = rank == start or graph.marks[neighbours[node]]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            dependent |= graph.marks[arcs.nodes[unsigned(arc)]]
        if dependent:
            graph.marks[node], graph.scratch[carried] = True, node
            carried += 1
        else:
            graph.order[free], graph.ranks[node] = node, free
            free += direction
    for node in graph.scratch[:carried]:
        graph.order[free], graph.ranks[node], graph.marks[node] = node, free, False
        free += direction
