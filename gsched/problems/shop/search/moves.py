"""The tabu search's neighbourhood: moves of the nodes on one critical path, estimated from heads and tails.

Within a machine: the block moves of Zhang et al. (2007) with the estimate of Balas and Vazacopoulos (1998), found in
O(1) for each place. Between machines: the cycle-free places of Mastrolilli and Gambardella (2000).
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, routine, signed, unsigned, unsigned32
from gsched.kernels.random import below
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.graph import NEVER, Graph, job_head, job_tail, sequence_of
from gsched.problems.shop.timing.precedence import end_after, lag

ALLOWED, FORBIDDEN = 0, 1
NODE, OPTION, PLACE, TIES = range(4)
CLOCK, LENGTH, ASPIRATION, TOTAL_LOAD, BUSIEST, MOST_LOAD, SECOND_LOAD = range(7)
PAIR_SLOTS = 1 << 14
LEAST_TENURE, TENURE_RANGE = 4, 6


@bundle
class Moves(NamedTuple):
    stream: Array
    surcharges: Array  # by option: steers the search toward assignments that leave room
    option_tabu: Array  # by option: the iteration until which a node may not return to it
    pair_tabu: Array  # hashed by (a, b): the iteration until which a may not be put before b again
    facts: Array  # about the current solution: CLOCK to SECOND_LOAD; ASPIRATION is the walk's best value
    path: Array
    scores: Array  # of the best ALLOWED move
    chosen: Array  # [ALLOWED or FORBIDDEN, NODE to TIES]: the best allowed move, and a random forbidden one


def new_moves(shop: ShopArrays, stream: Array) -> Moves:
    return Moves(
        stream=stream,
        surcharges=np.zeros(len(shop.times)),
        option_tabu=np.zeros(len(shop.times), np.int64),
        pair_tabu=np.zeros(PAIR_SLOTS, np.int64),
        facts=np.zeros(7, np.int64),
        path=np.zeros(len(shop.releases), np.uint32),
        scores=np.zeros(1),
        chosen=np.zeros((2, 4), np.int64),
    )


@inline
def _pair_slot(first: int, second: int) -> int:
    return (signed(first) * 10_141 + signed(second)) & (PAIR_SLOTS - 1)


@inline
def _consider(moves: Moves, node: int, option: int, place: int, estimate: int, score: float, tabu: bool) -> None:
    kind = FORBIDDEN if tabu and estimate >= moves.facts[ASPIRATION] else ALLOWED
    chosen = moves.chosen[kind]
    if kind == ALLOWED:
        if score > moves.scores[0]:
            return
        if score < moves.scores[0]:
            moves.scores[0], chosen[TIES] = score, 0
    elif moves.chosen[ALLOWED, TIES]:
        return
    chosen[TIES] += 1
    if below(moves.stream, chosen[TIES]) == 0:
        chosen[NODE], chosen[OPTION], chosen[PLACE] = node, option, place


@routine
def _critical_path(shop: ShopArrays, graph: Graph, moves: Moves) -> int:
    """Writes a random longest path into `path`, from its start, and returns its number of nodes."""
    none, length, ties = len(graph.order), moves.facts[LENGTH], 0
    node = unsigned32(none)
    for machine in range(len(graph.counts)):
        for first in sequence_of(shop, graph, machine):
            head = graph.ends[first] - graph.times[first]
            if head == shop.releases[first] and head + graph.spans[first] == length:
                ties += 1
                if below(moves.stream, ties) == 0:
                    node = first
            if head > shop.latest_release:
                break
    count = 0
    while node != none:
        moves.path[count] = node
        count += 1
        tail, current, node, ties = graph.spans[node] - graph.times[node], node, unsigned32(none), 0
        if graph.spans[graph.following[current]] == tail:
            node, ties = graph.following[current], 1
        for arc in range(shop.successors.first[current], shop.successors.first[current + 1]):
            other = shop.successors.nodes[arc]
            if graph.spans[other] + lag(shop.successors, arc, graph.machines[current], graph.machines[other]) == tail:
                ties += 1
                if ties == 1 or below(moves.stream, ties) == 0:
                    node = other
    return count


@inline
def _may_follow(graph: Graph, node: int, other: int) -> bool:
    """Proves that no path leads from a job successor of the node to `other`."""
    return (
        graph.spans[other] > graph.job_tails[node]
        or graph.ranks[other] < graph.ranks[node]
        or graph.ends[other] - graph.times[other] < graph.ends[node]
    )


@inline
def _may_precede(graph: Graph, node: int, other: int) -> bool:
    """Proves that no path leads from `other` to a job predecessor of the node."""
    return (
        graph.ends[other] > graph.job_heads[node]
        or graph.ranks[other] > graph.ranks[node]
        or graph.spans[other] - graph.times[other] < graph.spans[node]
    )


@inline
def _is_clear_of(graph: Graph, lengths: Array, neighbour: int, other: int) -> bool:
    """A sharper proof where a node has one job neighbour: `other` overlaps it in `ends`, or in `spans`."""
    return other != neighbour and (
        neighbour == len(graph.order) or lengths[other] - graph.times[other] < lengths[neighbour]
    )


@inline
def _fixed_cost(shop: ShopArrays, moves: Moves) -> int:
    return shop.weights.total_workload * moves.facts[TOTAL_LOAD] + shop.weights.max_workload * moves.facts[MOST_LOAD]


@inline
def _shift_later(shop: ShopArrays, graph: Graph, moves: Moves, node: int, first_place: int, last_place: int) -> None:
    """Tries the node behind each of its machine's nodes from `first_place` to `last_place`."""
    sequence, clock = sequence_of(shop, graph, graph.machines[node]), moves.facts[CLOCK]
    end, passed, tabu = graph.ends[graph.previous[node]], NEVER, False
    successor = shop.successors.only[node]
    for place in range(graph.places[node] + 1, last_place + 1):
        other = sequence[unsigned(place)]
        if not (_may_follow(graph, node, other) or (shop.chains and _is_clear_of(graph, graph.ends, successor, other))):
            return
        end = end_after(graph.job_heads[other], end, graph.times[other])
        passed = max(passed, end + graph.job_tails[other])
        tabu |= moves.pair_tabu[_pair_slot(other, node)] > clock
        if place >= first_place:
            tail = max(graph.job_tails[node], graph.spans[graph.following[other]])
            length = max(passed, end_after(graph.job_heads[node], end, graph.times[node]) + tail)
            estimate = _fixed_cost(shop, moves) + shop.weights.makespan * length
            _consider(moves, node, graph.options[node], place, estimate, estimate, tabu)


@inline
def _shift_earlier(shop: ShopArrays, graph: Graph, moves: Moves, node: int, first_place: int, last_place: int) -> None:
    """The mirror image of `_shift_later`."""
    sequence, clock = sequence_of(shop, graph, graph.machines[node]), moves.facts[CLOCK]
    span, passed, tabu = graph.spans[graph.following[node]], NEVER, False
    predecessor = shop.predecessors.only[node]
    for place in range(graph.places[node] - 1, last_place - 1, -1):
        other = sequence[unsigned(place)]
        if not (
            _may_precede(graph, node, other) or (shop.chains and _is_clear_of(graph, graph.spans, predecessor, other))
        ):
            return
        span = end_after(graph.job_tails[other], span, graph.times[other])
        passed = max(passed, span + graph.job_heads[other])
        tabu |= moves.pair_tabu[_pair_slot(node, other)] > clock
        if place <= first_place:
            head = max(graph.job_heads[node], graph.ends[graph.previous[other]])
            length = max(passed, head + end_after(graph.job_tails[node], span, graph.times[node]))
            estimate = _fixed_cost(shop, moves) + shop.weights.makespan * length
            _consider(moves, node, graph.options[node], place, estimate, estimate, tabu)


@inline
def _workload_cost(shop: ShopArrays, graph: Graph, moves: Moves, node: int, option: int) -> int:
    """The weighted workloads after the node takes the option."""
    facts, machine, time = moves.facts, graph.machines[node], graph.times[node]
    most = max(facts[MOST_LOAD] - time, facts[SECOND_LOAD]) if machine == facts[BUSIEST] else facts[MOST_LOAD]
    most = max(most, graph.loads[shop.machines[option]] + shop.times[option])
    return (
        shop.weights.total_workload * (facts[TOTAL_LOAD] - time + shop.times[option]) + shop.weights.max_workload * most
    )


@routine
def _reassign(shop: ShopArrays, graph: Graph, moves: Moves, node: int, floor: int) -> None:
    """Tries the node's best place on each other machine. The length cannot fall below `floor`."""
    none, weight = len(graph.order), shop.weights.makespan
    head, tail = graph.job_heads[node], graph.job_tails[node]
    for index in range(shop.first_option[node], shop.first_option[node + 1]):
        option = unsigned32(index)
        if option == graph.options[node]:
            continue
        machine, time = shop.machines[option], shop.times[option]
        if not shop.chains:
            head, tail = job_head(shop, graph, node, machine), job_tail(shop, graph, node, machine)
        cost = _workload_cost(shop, graph, moves, node, option)
        surcharge = moves.surcharges[option] - moves.surcharges[graph.options[node]]
        if cost + weight * max(floor, head + time + tail) + surcharge > moves.scores[0]:
            continue
        sequence = sequence_of(shop, graph, machine)
        place, size = 0, len(sequence)
        while size:  # the first node that ends after the head: going before it delays nothing less
            half = size >> 1
            early = graph.ends[sequence[unsigned(place + half)]] <= head
            place, size = (place + half + 1, size - half - 1) if early else (place, half)
        while place and not _may_follow(graph, node, sequence[unsigned(place - 1)]):
            place -= 1
        before, best, best_place = sequence[place - 1] if place else unsigned32(none), -NEVER, -1
        while True:
            after = sequence[unsigned(place)] if place < len(sequence) else unsigned32(none)
            length = end_after(head, graph.ends[before], time) + max(tail, graph.spans[after])
            if length < best and (after == none or _may_precede(graph, node, after)):
                best, best_place = length, place
            if graph.spans[after] <= tail or not _may_follow(graph, node, after):
                break
            before, place = after, place + 1
        if best_place >= 0:
            estimate, tabu = cost + weight * max(floor, best), moves.option_tabu[option] > moves.facts[CLOCK]
            _consider(moves, node, option, best_place, estimate, estimate + surcharge, tabu)


@routine
def choose_move(shop: ShopArrays, graph: Graph, moves: Moves) -> tuple[int, int, int]:
    """The node, option and place of the best allowed move, or else of a forbidden one; the node is -1 if there is none.

    The move's reversal becomes tabu.
    """
    moves.scores[0], moves.chosen[ALLOWED, TIES], moves.chosen[FORBIDDEN, TIES] = np.inf, 0, 0
    path = moves.path[: _critical_path(shop, graph, moves)]
    start = 0
    while start < len(path):
        end = start + 1
        while end < len(path) and graph.following[path[end - 1]] == path[end]:
            end += 1
        first, last = graph.places[path[start]], graph.places[path[end - 1]]
        # A new first node of the path's first block gains nothing, but for release times; likewise at the other end.
        front_matters = start > 0 or graph.job_heads[path[0]] > 0
        back_matters = end < len(path) or path[end - 1] >= shop.operations
        for node in path[start:end]:
            place = graph.places[node]
            if place < last and (back_matters or place == first):
                _shift_later(shop, graph, moves, node, place + 1 if place == first and start > 0 else last, last)
            if place > first and (front_matters or place == last):
                _shift_earlier(
                    shop, graph, moves, node, place - 1 if place == last and end < len(path) else first, first
                )
            _reassign(shop, graph, moves, node, 0)
        start = end
    if shop.weights.total_workload or shop.weights.max_workload:
        for node in graph.order:
            if graph.ends[node] - graph.times[node] + graph.spans[node] < moves.facts[LENGTH]:
                _reassign(shop, graph, moves, node, moves.facts[LENGTH])
    chosen = moves.chosen[ALLOWED if moves.chosen[ALLOWED, TIES] else FORBIDDEN]
    if not chosen[TIES]:
        return -1, 0, 0
    _forbid_return(shop, graph, moves, chosen[NODE], chosen[OPTION], chosen[PLACE], len(path))
    return chosen[NODE], chosen[OPTION], chosen[PLACE]


@inline
def _forbid_return(
    shop: ShopArrays, graph: Graph, moves: Moves, node: int, option: int, place: int, path_nodes: int
) -> None:
    """Tenures are random, and longer on a longer critical path."""
    soonest = moves.facts[CLOCK] + LEAST_TENURE
    moves.facts[CLOCK] += 1
    if option != graph.options[node]:
        moves.option_tabu[graph.options[node]] = soonest + below(moves.stream, TENURE_RANGE + path_nodes // 2)
        return
    until = soonest + below(moves.stream, TENURE_RANGE + path_nodes // 4)
    sequence, old_place = sequence_of(shop, graph, graph.machines[node]), graph.places[node]
    for other in sequence[old_place + 1 : place + 1]:
        moves.pair_tabu[_pair_slot(node, other)] = until
    for other in sequence[place:old_place]:
        moves.pair_tabu[_pair_slot(other, node)] = until
