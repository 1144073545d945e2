"""The search on lines: simulated annealing, or on a single machine iterated local search with the same acceptance.

An iteration is a hundred moves of the one, or a kick and a descent of the other.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import fill, halted, inline, routine, scalar_kernel, signed
from gsched.kernels.random import below, uniform
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import new_cost_function
from gsched.problems.shop.search.list_annealing.annealer import MOVES_PER_ITERATION
from gsched.problems.shop.search.operation_list import OperationList
from gsched.problems.shop.search.sequence_annealing.moves import (
    REACH,
    Mover,
    append,
    change_machine,
    exchange_blocks,
    move_block,
    new_mover,
    swap,
)
from gsched.problems.shop.search.sequence_annealing.sequences import (
    MachineSequences,
    cost_of_machine,
    new_sequences,
    retime,
)

LONGEST_BLOCK = 20
WITHIN_SHARE = 0.2  # of the moves, where there are several machines
PENALTY_MOVES = 1000  # between changes of the machines' penalties
PENALTY_RISE, PENALTY_FALL, LEAST_PENALTY, MOST_PENALTY = 1.05, 0.98, 2.0, 12.0
LONGEST_KICK = 16
NEARLY = 0.005  # of the cost: a descent that ends this close to being accepted looks at all blocks
SETUP_SHARE = 0.25  # of the longest set-up: what a descent's moves may add, in most descents


@bundle
class BestSequences(NamedTuple):
    mover: Mover
    kept: Array  # the options before a kick
    best: Array  # the options, line by line
    state: Any


class SequenceAnnealer:
    """The working memory of one thread. It serves the plant search as `Annealer` does."""

    def __init__(self, context: Context, stream: Array) -> None:
        instance, jobs = context.instance, context.arrays.operations
        self.context, self.sequences = context, new_sequences(context, new_cost_function(context))
        self._search = BestSequences(
            mover=new_mover(context, stream, 3 if len(instance.machines) > 1 else 2**62),
            kept=np.zeros(jobs, np.uint32),
            best=np.zeros(jobs, np.uint32),
            state=record(fresh=1, value=0.0, worsenings=0.0, mean_cost=0.0),
        )
        self._flow_before_release = context.arrays.weights.flow_time * int(instance.job_weights @ instance.job_releases)

    def take_up(self, listing: OperationList) -> None:
        options = listing.options[listing.order]
        self._search.best[:] = options[np.argsort(self.context.arrays.machines[options], kind="stable")]
        self._search.state.fresh, self._search.state.value = 1, math.inf

    def anneal(self, iterations: int, temperature: float) -> float:
        _anneal(self.sequences, self._search, iterations, float(temperature), self.context.run.halt)
        return float(self._search.state.worsenings)

    def _listing(self, options: Array) -> OperationList:
        order = self.sequences.owners[options]
        return OperationList(order, options[np.argsort(order)])

    @property
    def current(self) -> OperationList:
        return self._listing(self.sequences.slots["option"][np.sort(self.sequences.places)])

    @property
    def best(self) -> OperationList:
        return self._listing(self._search.best)

    @property
    def best_value(self) -> float:
        return self._search.state.value - self._flow_before_release

    @property
    def mean_cost(self) -> float:
        return float(self._search.state.mean_cost)


@scalar_kernel
def _anneal(
    sequences: MachineSequences, search: BestSequences, iterations: int, temperature: float, halt: Array
) -> None:
    state, single = search.state, len(sequences.heads) == 1
    if state.fresh:
        _load(sequences, search)
    moves = iterations if single else iterations * MOVES_PER_ITERATION
    cost, total, worsenings = _review(sequences, search), 0.0, 0
    for done in range(moves):
        if halted(halt):
            break
        most = -temperature * np.log(1 - uniform(search.mover.stream))
        change = _kick_and_descend(sequences, search, most) if single else _move(sequences, search.mover, most)
        adapts = sequences.costs.prices.makespan and done % PENALTY_MOVES == 0
        if adapts:
            _adapt_penalties(sequences)
        if change <= most or adapts:
            cost = _review(sequences, search)
        total, worsenings = total + cost, worsenings + (1e-9 * temperature < change <= most)
    state.mean_cost, state.worsenings = total / moves, worsenings / moves


@inline
def _move(sequences: MachineSequences, mover: Mover, most: float) -> float:
    stream, slot = mover.stream, sequences.places[below(mover.stream, len(sequences.places))]
    machine = signed(sequences.shop.machines[sequences.slots[slot].option])
    if uniform(stream) > WITHIN_SHARE:
        return change_machine(sequences, mover, machine, slot, most)
    setups = 2 * mover.longest_setup * uniform(stream) ** 3
    if below(stream, 5) == 0:
        return swap(sequences, mover, machine, slot, setups, most)
    final = slot + below(stream, 1 + below(stream, min(LONGEST_BLOCK, sequences.lasts[machine] + 1 - slot)))
    return move_block(sequences, mover, machine, slot, final, setups, most)


@inline
def _kick_and_descend(sequences: MachineSequences, search: BestSequences, most: float) -> float:
    """Exchanges two neighbouring blocks and descends: where neighbours changed, and if that looks good, all around."""
    mover, stream, last, old = search.mover, search.mover.stream, sequences.lasts[0], cost_of_machine(sequences, 0)
    append(sequences, search.kept, 0, 1, last)
    fill(sequences.look_at, False)
    middle = min(last, 2 + below(stream, last - 1))
    first, final = (
        max(1, middle - 1 - below(stream, LONGEST_KICK)),
        min(last, middle + below(stream, LONGEST_KICK)),
    )
    exchange_blocks(sequences, mover, 0, first, middle, final)
    low, high, thorough = max(1, middle - REACH), min(last, middle + REACH), False
    setups = mover.longest_setup * (SETUP_SHARE if below(stream, 8) else 1.0)
    slot, fruitless, change = low + below(stream, high + 1 - low), 0, cost_of_machine(sequences, 0) - old
    while True:
        node, slot, fruitless = sequences.slots[slot].node, slot + 1 if slot < high else low, fruitless + 1
        if sequences.look_at[node] or thorough:
            if _improve_at(
                sequences, mover, sequences.places[node], setups, -1e-9 * (old + 1), sequences.look_at[node]
            ):
                fruitless, change = 0, cost_of_machine(sequences, 0) - old
                if change == 0:  # most likely the kick is undone
                    return change
            else:
                sequences.look_at[node] = False
        if fruitless > high - low:
            if thorough or change > most + NEARLY * old:
                break
            thorough, fruitless = True, 0
    if change > most:
        retime(sequences, 0, 0, search.kept, np.inf, True)
    return change


@inline
def _improve_at(
    sequences: MachineSequences, mover: Mover, slot: int, setups: float, most: float, both_sides: bool
) -> bool:
    """Tries the blocks that begin at the slot, and perhaps those that end before it."""
    for length in range(LONGEST_BLOCK):
        for side in range(1 + both_sides):
            first = slot - side * (length + 1)
            fits = first >= 1 and first + length <= sequences.lasts[0]
            if fits and move_block(sequences, mover, 0, first, first + length, setups, most) <= most:
                return True
    return swap(sequences, mover, 0, slot, setups, most) <= most


@inline
def _load(sequences: MachineSequences, search: BestSequences) -> None:
    first = end = search.state.fresh = 0
    for machine in range(len(sequences.heads)):
        while end < len(search.best) and sequences.shop.machines[search.best[end]] == machine:
            end += 1
        retime(sequences, machine, sequences.heads[machine], search.best[first:end], np.inf, True)
        first = end


@inline
def _adapt_penalties(sequences: MachineSequences) -> None:
    """A machine that keeps overrunning gets dearer, until shedding a job onto a slower one pays."""
    for machine in range(len(sequences.heads)):
        overruns = sequences.slots[sequences.lasts[machine]].end > sequences.state.target
        penalty = sequences.penalties[machine] * (PENALTY_RISE if overruns else PENALTY_FALL)
        sequences.penalties[machine] = min(max(penalty, LEAST_PENALTY), MOST_PENALTY)


@routine
def _review(sequences: MachineSequences, search: BestSequences) -> float:
    """Keeps the solution if it is the best, aims just below its makespan, and returns its cost."""
    value, cost, makespan = 0.0, 0.0, 0
    for machine in range(len(sequences.heads)):
        last = sequences.slots[sequences.lasts[machine]]
        value, cost, makespan = value + last.cost, cost + cost_of_machine(sequences, machine), max(makespan, last.end)
    value += sequences.costs.prices.makespan * makespan
    if value < search.state.value:
        search.state.value, count = value, 0
        for machine in range(len(sequences.heads)):
            count = append(sequences, search.best, count, sequences.heads[machine] + 1, sequences.lasts[machine])
        if value <= sequences.state.least:
            sequences.state.least, sequences.state.target = value, makespan - 1
    return cost
