"""The disjunctive graph of a solution: machine sequences, a topological order, heads and tails.

A deadline is a tail: a maintenance task that must end by d is followed by `target` - d. The longest path is then
at most `target` just when all windows are kept and the makespan is at most `target`, so one search mends both.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import copy, fill, inline, routine, signed, unsigned, unsigned32, view
from gsched.problems.shop.model.arrays import Arcs, ShopArrays, machine_count
from gsched.problems.shop.timing.precedence import end_after, reach, ready_time

NEVER = -(2**61)


@bundle
class PathLengths(NamedTuple):
    """The heads of all nodes, or in the mirrored graph their tails."""

    arcs: Arcs  # that lead to each node
    neighbours: Array  # by node: the one before it on its machine
    lengths: Array  # by node: of the longest path up to it and through it. Then, by node again, a cell for its job
    anchors: Array  # by node: where `lengths` holds what its job alone puts before it; its job neighbour, or its cell
    origins: Array  # the nodes at which a longest path may begin

    @inline
    def by_job(self, node: int) -> int:
        """The head, or the tail, that release, deadline and precedence arcs alone give the node."""
        return self.lengths[self.anchors[node]]

    @inline
    def by_machine(self, node: int) -> int:
        return self.lengths[self.neighbours[node]]


@bundle
class DisjunctiveGraph(NamedTuple):
    """Arrays by node have one more item, for "no node"."""

    shop: ShopArrays
    options: Array
    machines: Array
    times: Array
    sequences: Array  # by slot: each machine's nodes in order
    counts: Array  # by machine
    loads: Array
    places: Array  # by node: its place in its machine's sequence
    order: Array  # topological
    ranks: Array  # by node: its place in `order`
    heads: PathLengths  # its lengths are the ends: head + time
    tails: PathLengths  # its lengths are the spans: time + tail
    anchored: bool  # whether the job's cells never change: arcs form chains, and releases bind only their first nodes
    marks: Array
    scratch: Array

    @inline
    def job_head(self, node: int, machine: int) -> int:
        return ready_time(self.shop, None, node, machine, self.heads.lengths, self.machines)

    @inline
    def job_tail(self, node: int, machine: int) -> int:
        if node >= self.shop.operations:
            return self.tails.by_job(node)
        return reach(self.shop.successors, None, node, machine, self.tails.lengths, self.machines)

    @inline
    def may_pass(self, near: PathLengths, far: PathLengths, direction: int, node: int, other: int) -> bool:
        """Whether the node surely closes no cycle by passing `other`: no path leads there from its job successor."""
        start = near.lengths[other] - self.times[other]
        if direction * (signed(self.ranks[other]) - signed(self.ranks[node])) < 0:
            return True
        if not self.shop.chains:
            return far.lengths[other] > far.by_job(node) or start < near.lengths[node]
        neighbour = far.arcs.only[node]
        return neighbour == len(self.order) or (
            other != neighbour
            and (far.lengths[other] > far.lengths[neighbour] - self.times[neighbour] or start < near.lengths[neighbour])
        )


def new_graph(shop: ShopArrays) -> DisjunctiveGraph:
    nodes, machines = len(shop.releases), machine_count(shop)

    def indexes(count: int = nodes + 1) -> Array:
        return np.zeros(count, np.uint32)

    def numbers(count: int = nodes + 1) -> Array:
        return np.zeros(count, np.int64)

    def side(arcs: Arcs, own: Array, origins: Array) -> PathLengths:
        anchors = np.arange(nodes + 1, 2 * nodes + 1, dtype=np.uint32)
        if anchored:
            np.copyto(anchors, arcs.only, where=arcs.only < nodes)
        lengths = np.concatenate([numbers(), own])
        return PathLengths(arcs, indexes(), lengths, anchors, np.flatnonzero(origins).astype(np.uint32))

    may_wait = shop.releases > np.append(shop.releases, -1)[shop.predecessors.only]
    anchored = shop.chains and not (may_wait & (shop.predecessors.only < nodes)).any()
    is_last = shop.successors.only[: shop.operations] == nodes
    return DisjunctiveGraph(
        shop=shop,
        options=indexes(),
        machines=indexes(),
        times=numbers(),
        sequences=indexes(len(shop.times)),
        counts=numbers(machines),
        loads=numbers(machines),
        places=numbers(),
        order=indexes(nodes),
        ranks=indexes(),
        heads=side(shop.predecessors, shop.releases, may_wait),
        tails=side(shop.successors, numbers(nodes), is_last),
        anchored=anchored,
        marks=np.zeros(nodes + 1, np.bool_),
        scratch=indexes(),
    )


@view
def sequence_of(graph: DisjunctiveGraph, machine: int) -> Array:
    first = signed(graph.shop.first_slot[machine])
    return graph.sequences[first : first + graph.counts[machine]]


@routine
def load(graph: DisjunctiveGraph, options: Array, order: Array) -> None:
    """Sets up the graph in which each machine takes its nodes in the given topological order."""
    fill(graph.counts, 0)
    copy(graph.shop.initial_loads, graph.loads)
    for rank in range(len(order)):
        node = order[rank]
        graph.order[rank], graph.ranks[node] = node, rank
        _link(graph, node, options[node], graph.counts[graph.shop.machines[options[node]]])
    _update_heads(graph, 0)


@routine
def set_target(graph: DisjunctiveGraph, target: int) -> None:
    """Turns the deadlines into tails for this target makespan."""
    for node in range(graph.shop.operations, len(graph.order)):
        graph.tails.lengths[graph.tails.anchors[node]] = target - graph.shop.deadlines[node]
    graph.tails.lengths[len(graph.order)] = NEVER
    _update_tails(graph, len(graph.order) - 1)


@inline
def _lengthen(graph: DisjunctiveGraph, side: PathLengths, node: int) -> None:
    side.lengths[node] = end_after(side.by_job(node), side.by_machine(node), graph.times[node])


@routine
def _update_heads(graph: DisjunctiveGraph, first_rank: int) -> None:
    heads = graph.heads
    if graph.anchored:  # half of a walk's time goes here and to its mirror image, so the test stays outside the loop
        for rank in range(first_rank, len(graph.order)):
            _lengthen(graph, heads, graph.order[unsigned(rank)])
        return
    for node in graph.order[first_rank:]:
        heads.lengths[heads.anchors[node]] = graph.job_head(node, graph.machines[node])
        _lengthen(graph, heads, node)


@routine
def _update_tails(graph: DisjunctiveGraph, last_rank: int) -> None:
    tails = graph.tails
    if graph.anchored:
        for rank in range(last_rank, -1, -1):
            _lengthen(graph, tails, graph.order[unsigned(rank)])
        return
    for rank in range(last_rank, -1, -1):
        node = graph.order[unsigned(rank)]
        tails.lengths[tails.anchors[node]] = graph.job_tail(node, graph.machines[node])
        _lengthen(graph, tails, node)


@inline
def _link(graph: DisjunctiveGraph, node: int, option: int, place: int) -> None:
    machine, time, none = graph.shop.machines[option], graph.shop.times[option], unsigned32(len(graph.order))
    graph.options[node], graph.machines[node], graph.times[node] = option, machine, time
    graph.counts[machine] += 1
    graph.loads[machine] += time
    sequence = sequence_of(graph, machine)
    for index in range(len(sequence) - 1, place, -1):
        other = sequence[unsigned(index)] = sequence[unsigned(index - 1)]
        graph.places[other] = index
    sequence[place], graph.places[node] = node, place
    _join(graph, sequence[place - 1] if place else none, node)
    _join(graph, node, sequence[place + 1] if place + 1 < len(sequence) else none)


@inline
def _join(graph: DisjunctiveGraph, before: int, after: int) -> None:
    graph.tails.neighbours[before], graph.heads.neighbours[after] = after, before


@inline
def _unlink(graph: DisjunctiveGraph, node: int) -> None:
    machine = graph.machines[node]
    _join(graph, graph.heads.neighbours[node], graph.tails.neighbours[node])
    sequence = sequence_of(graph, machine)
    for index in range(graph.places[node], len(sequence) - 1):
        other = sequence[unsigned(index)] = sequence[unsigned(index + 1)]
        graph.places[other] = index
    graph.counts[machine] -= 1
    graph.loads[machine] -= graph.times[node]


@routine
def move(graph: DisjunctiveGraph, node: int, option: int, place: int) -> None:
    """Puts the node at `place` of the option's machine, counted without the node. That must close no cycle."""
    none, rank = len(graph.order), signed(graph.ranks[node])
    _unlink(graph, node)
    _link(graph, node, option, place)
    before, after = graph.heads.neighbours[node], graph.tails.neighbours[node]
    low = high = rank
    if before != none and graph.ranks[before] > rank:
        high = signed(graph.ranks[before])
        _reorder(graph, graph.heads, rank, high, 1)
    elif after != none and graph.ranks[after] < rank:
        low = signed(graph.ranks[after])
        _reorder(graph, graph.tails, rank, low, -1)
    _update_heads(graph, low)
    _update_tails(graph, high)


@routine
def _reorder(graph: DisjunctiveGraph, side: PathLengths, start: int, stop: int, direction: int) -> None:
    """Carries the node at rank `start`, with all that depend on it in that direction, past the node at rank `stop`."""
    arcs, carried, free = side.arcs, 0, start
    for step in range(direction * (stop - start) + 1):
        node = graph.order[unsigned(start + direction * step)]
        dependent = (step == 0) | graph.marks[side.neighbours[node]]
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            dependent |= graph.marks[arcs.nodes[unsigned(arc)]]
        # It is written to both lists and stays in one, which spares a branch that nothing predicts.
        graph.marks[node], graph.scratch[unsigned(carried)] = dependent, node
        graph.order[unsigned(free)], graph.ranks[node] = node, free
        carried += signed(dependent)
        free += direction * (1 - signed(dependent))
    for node in graph.scratch[:carried]:
        graph.order[unsigned(free)], graph.ranks[node], graph.marks[node] = node, free, False
        free += direction
