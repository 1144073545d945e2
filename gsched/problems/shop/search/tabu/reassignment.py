"""Moves between machines: the cycle-free places of Mastrolilli and Gambardella (2000)."""

from gsched.kernels.jit import inline, routine, unsigned, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.search.tabu.choice import TabuMoves, consider
from gsched.problems.shop.search.tabu.graph import (
    NEVER,
    DisjunctiveGraph,
    by_job,
    job_head,
    job_tail,
    may_pass,
    sequence_of,
)
from gsched.problems.shop.timing.precedence import end_after


@inline
def _workload_cost(shop: ShopArrays, graph: DisjunctiveGraph, moves: TabuMoves, node: int, option: int) -> int:
    """The weighted workloads after the node takes the option."""
    current, machine, time = moves.current, graph.machines[node], graph.times[node]
    most = max(current.most_load - time, current.second_load) if machine == current.busiest else current.most_load
    most = max(most, graph.loads[shop.machines[option]] + shop.times[option])
    return (
        shop.weights.total_workload * (current.total_load - time + shop.times[option])
        + shop.weights.max_workload * most
    )


@routine
def reassign(shop: ShopArrays, graph: DisjunctiveGraph, moves: TabuMoves, node: int, least_length: int) -> None:
    """Tries the node's best place on each other machine. The length cannot fall below `least_length`."""
    none, weight = len(graph.order), shop.weights.makespan
    heads, tails = graph.heads, graph.tails
    head, tail, ends, spans = by_job(heads, node), by_job(tails, node), heads.lengths, tails.lengths
    for index in range(shop.first_option[node], shop.first_option[node + 1]):
        option = unsigned32(index)
        if option == graph.options[node]:
            continue
        machine, time = shop.machines[option], shop.times[option]
        if not shop.chains:
            head, tail = job_head(shop, graph, node, machine), job_tail(shop, graph, node, machine)
        cost = _workload_cost(shop, graph, moves, node, option)
        surcharge = moves.surcharges[option] - moves.surcharges[graph.options[node]]
        if cost + weight * max(least_length, head + time + tail) + surcharge > moves.allowed.score:
            continue
        sequence = sequence_of(shop, graph, machine)
        place, size = 0, len(sequence)
        while size:  # the first node that ends after the head: going before it delays nothing less
            half = size >> 1
            early = ends[sequence[unsigned(place + half)]] <= head
            place, size = (place + half + 1, size - half - 1) if early else (place, half)
        while place and not may_pass(shop, graph, heads, tails, 1, node, sequence[unsigned(place - 1)]):
            place -= 1
        before, best, best_place = sequence[place - 1] if place else unsigned32(none), -NEVER, -1
        while True:
            after = sequence[unsigned(place)] if place < len(sequence) else unsigned32(none)
            length = end_after(head, ends[before], time) + max(tail, spans[after])
            if length < best and (after == none or may_pass(shop, graph, tails, heads, -1, node, after)):
                best, best_place = length, place
            if spans[after] <= tail or not may_pass(shop, graph, heads, tails, 1, node, after):
                break
            before, place = after, place + 1
        if best_place >= 0:
            estimate, tabu = cost + weight * max(least_length, best), moves.option_tabu[option] > moves.current.clock
            consider(moves, node, option, best_place, estimate, estimate + surcharge, tabu)
