"""Simulated annealing on several machines, and on one machine iterated local search with the same acceptance rule.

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
from gsched.problems.shop.search.cooling import MOVES_PER_ITERATION, AnnealingStep, CoolingSchedule
from gsched.problems.shop.search.operation_list import OperationList
from gsched.problems.shop.search.sequence_annealing import tuned
from gsched.problems.shop.search.sequence_annealing.moves import change_machine, exchange_blocks, move_block, swap
from gsched.problems.shop.search.sequence_annealing.sequences import MachineSequences, new_sequences


@bundle
class BestSequences(NamedTuple):
    options: Array  # machine by machine
    state: Any  # its `value`; `fresh` until the loaded list has been timed


class SequenceAnnealer:
    """The working memory of one thread. It serves the plant search as `ListAnnealer` does."""

    def __init__(self, context: Context, stream: Array) -> None:
        self.context, self.sequences, instance = context, new_sequences(context, stream), context.instance
        self._best = BestSequences(np.zeros(context.arrays.operations, np.uint32), record(fresh=1, value=0.0))
        self._flow_before_release = context.arrays.weights.flow_time * int(instance.job_weights @ instance.job_releases)

    def cooling_for(self, most_iterations: float) -> tuple[CoolingSchedule, int]:
        """How hot it starts, and from how many schedules. Neither depends on the budget."""
        single = len(self.sequences.sentinels) == 1
        return (tuned.ONE_MACHINE, tuned.ONE_MACHINE_STARTS) if single else (tuned.SEVERAL_MACHINES, 1)

    def load(self, start: OperationList) -> None:
        options = start.options[start.order]
        self._best.options[:] = options[np.argsort(self.context.arrays.machines[options], kind="stable")]
        self._best.state.fresh, self._best.state.value = 1, math.inf

    def anneal(self, iterations: int, temperature: float) -> AnnealingStep:
        share, mean_cost = _anneal(self.sequences, self._best, iterations, float(temperature), self.context.run.halt)
        return AnnealingStep(share, mean_cost, self._best.state.value - self._flow_before_release)

    def current(self) -> OperationList:
        return self._as_list(self.sequences.slots["option"][np.sort(self.sequences.places)])

    def best(self) -> OperationList:
        return self._as_list(self._best.options)

    def _as_list(self, options: Array) -> OperationList:
        order = self.sequences.owners[options]
        return OperationList(order, options[np.argsort(order)])


@scalar_kernel
def _anneal(
    sequences: MachineSequences, best: BestSequences, iterations: int, temperature: float, halt: Array
) -> tuple[float, float]:
    single = len(sequences.sentinels) == 1
    if best.state.fresh:
        _load(sequences, best)
    moves = iterations if single else iterations * MOVES_PER_ITERATION
    cost, total, worsenings = _keep_if_best(sequences, best), 0.0, 0
    for done in range(moves):
        if halted(halt):
            break
        max_rise = -temperature * np.log(1 - uniform(sequences.stream))
        change = _kick_and_descend(sequences, max_rise) if single else _move(sequences, max_rise)
        adapts = sequences.costs.prices.makespan and done % tuned.PENALTY_MOVES == 0
        if adapts:
            _adapt_penalties(sequences)
        if change <= max_rise or adapts:
            cost = _keep_if_best(sequences, best)
        total, worsenings = total + cost, worsenings + (1e-9 * temperature < change <= max_rise)
    return worsenings / moves, total / moves


@inline
def _move(sequences: MachineSequences, max_rise: float) -> float:
    stream, slot = sequences.stream, sequences.places[below(sequences.stream, len(sequences.places))]
    machine = signed(sequences.shop.machines[sequences.slots[slot].option])
    if uniform(stream) > tuned.WITHIN_SHARE:
        return change_machine(sequences, machine, slot, max_rise)
    max_setup = 2 * sequences.longest_setup * uniform(stream) ** 3
    if below(stream, 5) == 0:
        return swap(sequences, machine, slot, max_setup, max_rise)
    final = slot + below(stream, 1 + below(stream, min(tuned.LONGEST_BLOCK, sequences.lasts[machine] + 1 - slot)))
    return move_block(sequences, machine, slot, final, max_setup, max_rise)


@inline
def _kick_and_descend(sequences: MachineSequences, max_rise: float) -> float:
    """Exchanges two neighbouring blocks and descends: where neighbours changed, and if that looks good, all around."""
    stream, last, old = sequences.stream, sequences.lasts[0], sequences.cost_of_machine(0)
    before_kick = sequences.trials[1]  # only moves between machines use this row
    sequences.append(before_kick, 0, 1, last)
    fill(sequences.look_at, False)
    middle = min(last, 2 + below(stream, last - 1))
    first = max(1, middle - 1 - below(stream, tuned.LONGEST_KICK))
    final = min(last, middle + below(stream, tuned.LONGEST_KICK))
    exchange_blocks(sequences, 0, first, middle, final)
    low, high, thorough = max(1, middle - tuned.REACH), min(last, middle + tuned.REACH), False
    max_setup = sequences.longest_setup * (tuned.SETUP_SHARE if below(stream, 8) else 1.0)
    slot, fruitless, change = low + below(stream, high + 1 - low), 0, sequences.cost_of_machine(0) - old
    while True:
        node, slot, fruitless = sequences.slots[slot].node, slot + 1 if slot < high else low, fruitless + 1
        if sequences.look_at[node] or thorough:
            if _improve_at(sequences, sequences.places[node], max_setup, -1e-9 * (old + 1), sequences.look_at[node]):
                fruitless, change = 0, sequences.cost_of_machine(0) - old
                if change == 0:  # most likely the kick is undone
                    return change
            else:
                sequences.look_at[node] = False
        if fruitless > high - low:
            if thorough or change > max_rise + tuned.NEARLY * old:
                break
            thorough, fruitless = True, 0
    if change > max_rise:
        sequences.retime(0, 0, before_kick, np.inf, True)
    return change


@inline
def _improve_at(sequences: MachineSequences, slot: int, max_setup: float, max_rise: float, both_sides: bool) -> bool:
    """Tries the blocks that begin at the slot, and perhaps those that end before it."""
    for length in range(tuned.LONGEST_BLOCK):
        for side in range(1 + both_sides):
            first = slot - side * (length + 1)
            fits = first >= 1 and first + length <= sequences.lasts[0]
            if fits and move_block(sequences, 0, first, first + length, max_setup, max_rise) <= max_rise:
                return True
    return swap(sequences, 0, slot, max_setup, max_rise) <= max_rise


@inline
def _load(sequences: MachineSequences, best: BestSequences) -> None:
    first = end = best.state.fresh = 0
    for machine in range(len(sequences.sentinels)):
        while end < len(best.options) and sequences.shop.machines[best.options[end]] == machine:
            end += 1
        sequences.retime(machine, sequences.sentinels[machine], best.options[first:end], np.inf, True)
        first = end


@inline
def _adapt_penalties(sequences: MachineSequences) -> None:
    """A machine that keeps overrunning gets dearer, until shedding a job onto a slower one pays."""
    for machine in range(len(sequences.sentinels)):
        overruns = sequences.slots[sequences.lasts[machine]].end > sequences.state.target
        penalty = sequences.penalties[machine] * (tuned.PENALTY_RISE if overruns else tuned.PENALTY_FALL)
        sequences.penalties[machine] = min(max(penalty, tuned.LEAST_PENALTY), tuned.MOST_PENALTY)


@routine
def _keep_if_best(sequences: MachineSequences, best: BestSequences) -> float:
    """Keeps the solution if it is the best, sets the target just below its makespan, and returns its cost."""
    value, cost, makespan = 0.0, 0.0, 0
    for machine in range(len(sequences.sentinels)):
        last = sequences.slots[sequences.lasts[machine]]
        value, cost, makespan = value + last.cost, cost + sequences.cost_of_machine(machine), max(makespan, last.end)
    value += sequences.costs.prices.makespan * makespan
    if value < best.state.value:
        best.state.value, count = value, 0
        for machine in range(len(sequences.sentinels)):
            count = sequences.append(best.options, count, sequences.sentinels[machine] + 1, sequences.lasts[machine])
        if value <= sequences.state.least:
            sequences.state.least, sequences.state.target = value, makespan - 1
    return cost
