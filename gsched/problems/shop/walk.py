"""One tabu walk on the disjunctive graph: the local search of `grasp`, `tabu` and `auto`."""

import os
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.jit import copy, halted, inline, kernel, routine
from gsched.core.random import below
from gsched.problems.shop import solution as rows
from gsched.problems.shop.data import Data, weigh
from gsched.problems.shop.graph import Graph, aim, load, move, new_graph, sequence_of
from gsched.problems.shop.moves import (
    ALLOWED,
    ASPIRATION,
    BUSIEST,
    CLOCK,
    CRITICAL,
    FORBIDDEN,
    LENGTH,
    MOST_LOAD,
    NODE,
    OPTION,
    PLACE,
    SECOND_LOAD,
    TIES,
    TOTAL_LOAD,
    Moves,
    choose_move,
    new_moves,
    pair_slot,
)
from gsched.problems.shop.setting import Setting

K = {k: float(v) for k, v in (x.split("=") for x in os.environ.get("K", "").split(",") if x)}


class Layout(NamedTuple):
    """A solution without times. It may miss a maintenance window, which its value then pays for."""

    value: int
    options: Array
    order: Array


class Walk(NamedTuple):
    options: Array  # of the walk's best layout
    order: Array
    solution: Array  # the best valid solution, where it beats the run's
    values: Array  # of the best layout, and of that solution
    knobs: Array


class Walker:
    """The working memory of one thread's walks."""

    def __init__(self, setting: Setting, stream: Array) -> None:
        self.setting = setting
        self.graph = new_graph(setting.data)
        self.moves = new_moves(setting.data, stream)
        self.precedence_ranks = np.arange(len(setting.data.releases))
        self.precedence_ranks[setting.instance.order] = np.arange(setting.data.operations)

    def layout_of(self, solution: Array) -> Layout:
        options, starts = solution[rows.OPTION], solution[rows.START]
        order = np.lexsort((self.precedence_ranks, starts + self.setting.data.times[options], starts))
        return Layout(2**62, options.astype(np.uint32), order.astype(np.uint32))

    def walk(self, start: Layout, patience: int, most: int = 2**62, surcharges: Array | float = 0.0) -> tuple[Layout, int]:
        """Moves until `patience` moves in a row gain nothing. Returns the best layout and the number of moves.

        Any valid solution that beats the run's best is offered to it.
        """
        data, run, nodes = self.setting.data, self.setting.run, len(start.order)
        self.moves.surcharges[:] = surcharges
        known = run.value
        knobs = np.array([K.get("knob", 0), K.get("t0", 3), K.get("t1", 6), K.get("o0", 3), K.get("o1", 6), K.get("op", 0.5), K.get("tp", 0.2)])
        walk = Walk(start.options.copy(), start.order.copy(), np.zeros((2, nodes), np.int64), np.array([2**62, known]), knobs)
        done = _walk(data, self.graph, self.moves, walk, patience, most, run.bound, run.halt)
        if walk.values[1] < known:
            self.setting.offer(walk.solution)
        return Layout(int(walk.values[0]), walk.options, walk.order), done


@kernel
def _walk(data: Data, graph: Graph, moves: Moves, walk: Walk, patience: int, most: int, bound: int, halt: Array) -> int:
    load(data, graph, walk.options, walk.order)
    moves.facts[CLOCK] += 1 << 20  # forgets the tabus of the last walk
    moves.facts[CRITICAL] = 0
    for release in data.releases:
        moves.facts[CRITICAL] = max(moves.facts[CRITICAL], release + 1)
    target, done, last_gain = -1, 0, 0
    while True:
        makespan, lateness = _measure(data, graph, moves)
        value = weigh(data.weights, moves.facts[TOTAL_LOAD], moves.facts[MOST_LOAD], makespan)
        if lateness <= 0 and value < walk.values[1]:
            walk.values[1] = value
            for node in range(len(graph.order)):
                walk.solution[rows.OPTION, node] = graph.options[node]
                walk.solution[rows.START, node] = graph.ends[node] - graph.times[node]
        wanted = _target(data, walk.values[1], value, makespan)
        if target < 0 or (wanted != target and len(data.stops)):
            target = wanted
            aim(data, graph, target)
        moves.facts[LENGTH] = max(makespan, target + lateness)
        value += data.weights.makespan * (moves.facts[LENGTH] - makespan)
        if value < walk.values[0]:
            walk.values[0] = moves.facts[ASPIRATION] = value
            last_gain = done
            copy(graph.options[: len(graph.order)], walk.options)
            copy(graph.order, walk.order)
        if done >= most or done - last_gain >= patience or walk.values[1] <= bound or halted(halt):
            return done
        critical = choose_move(data, graph, moves, int(walk.knobs[0]))
        chosen = moves.chosen[ALLOWED if moves.chosen[ALLOWED, TIES] else FORBIDDEN]
        if not chosen[TIES]:
            return done
        _forbid_return(data, graph, moves, chosen, critical, walk.knobs)
        move(data, graph, np.uint32(chosen[NODE]), np.uint32(chosen[OPTION]), chosen[PLACE])
        moves.facts[CLOCK] += 1
        done += 1


@routine
def _measure(data: Data, graph: Graph, moves: Moves) -> tuple[int, int]:
    """Notes the workloads, and returns the makespan and how late the latest maintenance ends."""
    makespan = total = most = second = busiest = 0
    for machine in range(len(graph.counts)):
        sequence, work = sequence_of(data, graph, machine), graph.loads[machine]
        place = len(sequence) - 1
        while place >= 0 and sequence[place] >= data.operations:
            place -= 1
        if place >= 0:
            makespan = max(makespan, graph.ends[sequence[place]])
        total, second = total + work, max(second, min(work, most))
        if work > most:
            most, busiest = work, machine
    facts, lateness = moves.facts, -(1 << 61)
    facts[TOTAL_LOAD], facts[BUSIEST], facts[MOST_LOAD], facts[SECOND_LOAD] = total, busiest, most, second
    for node in data.stops:
        lateness = max(lateness, graph.ends[node] - data.deadlines[node])
    return makespan, lateness


@inline
def _target(data: Data, best: int, value: int, makespan: int) -> int:
    """The makespan at which the current workloads would beat the best solution."""
    if not data.weights.makespan:
        return 1 << 52
    return max(0, makespan + (best - 1 - value) // data.weights.makespan)


@inline
def _forbid_return(data: Data, graph: Graph, moves: Moves, chosen: Array, critical: int, knobs: Array) -> None:
    node, place, clock = chosen[NODE], chosen[PLACE], moves.facts[CLOCK]
    if chosen[OPTION] != graph.options[node]:
        moves.option_tabu[graph.options[node]] = clock + int(knobs[3]) + below(moves.stream, int(knobs[4] + knobs[5] * critical))
        return
    until = clock + int(knobs[1]) + below(moves.stream, int(knobs[2] + knobs[6] * critical))
    sequence, old_place = sequence_of(data, graph, graph.machines[node]), graph.places[node]
    for other in sequence[old_place + 1 : place + 1]:
        moves.pair_tabu[pair_slot(node, other)] = until
    for other in sequence[place:old_place]:
        moves.pair_tabu[pair_slot(other, node)] = until
