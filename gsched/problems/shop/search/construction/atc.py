"""Dispatching by apparent tardiness cost with set-ups (Vepsalainen and Morton 1987; Lee and Pinedo 1997).

The index is taken as a logarithm and added to the operation's start, so that one score weighs urgency against idle
time over all machines. Each machine remembers its best candidate, and looks again only when that would be taken.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, fill, halted, inline, routine, scalar_kernel, signed, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.model.solution import OPTION, START, TURN
from gsched.problems.shop.search.construction.outlook import Outlook
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import CostFunction, mean_time, new_cost_function
from gsched.problems.shop.search.list_annealing.timed_list import OperationList
from gsched.problems.shop.timing.builder import objective
from gsched.problems.shop.timing.partial_schedule import (
    PartialSchedule,
    earliest,
    new_partial_schedule,
    place_node,
    place_stops,
    ready_on,
    turn_of,
)

CANDIDATE_VISITS = 2 * 10**7  # for a whole shop; a large one admits its jobs a few at a time, the most urgent first
LEAST_ADMITTED = 20
UNINTERRUPTED_OPTIONS = 20_000  # up to here dispatching takes hundredths of a second, and cut short it is far worse


class AtcWeights(NamedTuple):
    """What each thing adds to a candidate's score, in ticks of its start."""

    setup: float = 0.4
    pause: float = 0.25  # for each tick that it would hold a resource while its machine is closed
    slowness: float = 0.8  # for each tick above its shortest time
    weight: float = 0.15  # in mean times, off the score, for the logarithm of its job's weight
    work_left: float = 0.02  # likewise, onto the score, for the logarithm of its job's remaining work
    length: float = 0.05  # and of its own time
    lead: float = 1.4  # the factor on remaining work by which slack is estimated
    slack: float = 0.02
    overdue: float = 0.0  # for each tick of negative slack, off the score


@bundle
class MachineQueues(NamedTuple):
    partial: PartialSchedule
    solution: Array
    sequence: Array  # the operations as they were placed
    placed: Array  # by node
    waiting_for: Array
    biases: Array  # by operation: the part of its score that never changes
    latest_starts: Array
    shortest: Array
    holds: Array
    sources: Array  # the operations without predecessors, the most urgent first
    owners: Array  # by option
    queued: Array  # by slot: each machine's candidates, as options
    lengths: Array  # by machine, as are the next three
    scores: Array  # of its best candidate when it last looked
    candidates: Array
    looked_at: Array  # the number of operations placed by then
    loads: Array
    state: Any


class AtcDispatcher:
    """The working memory of one thread."""

    def __init__(self, context: Context) -> None:
        shop, instance = context.arrays, context.instance
        nodes, machines = len(shop.releases), machine_count(shop)
        self.context, self.outlook, self.unit = context, Outlook(context), mean_time(context)
        admitted = max(LEAST_ADMITTED, CANDIDATE_VISITS // len(shop.times))
        self.queues = MachineQueues(
            partial=new_partial_schedule(shop, context.rules),
            solution=np.array([shop.first_option[:-1], np.zeros(nodes), np.zeros(nodes)], np.int64),
            sequence=np.zeros(shop.operations, np.uint32),
            placed=np.zeros(nodes, np.bool_),
            waiting_for=np.zeros(nodes, np.int64),
            biases=np.zeros(shop.operations),
            latest_starts=np.zeros(shop.operations, np.int64),
            shortest=instance.shortest_times,
            holds=instance.needs.sum(axis=1) > 0,
            sources=np.flatnonzero(np.diff(shop.predecessors.first)[: shop.operations] == 0).astype(np.uint32),
            owners=instance.option_operations.astype(np.uint32),
            queued=np.zeros(len(shop.times), np.uint32),
            lengths=np.zeros(machines, np.int64),
            scores=np.zeros(machines),
            candidates=np.zeros(machines, np.uint32),
            looked_at=np.zeros(machines, np.int64),
            loads=np.zeros(machines, np.int64),
            state=record(admitted=admitted, ready=0, count=0, setups=0, **dict.fromkeys(AtcWeights._fields, 0.0)),
        )
        self.halt = context.run.halt if len(shop.times) > UNINTERRUPTED_OPTIONS else np.zeros_like(context.run.halt)
        self.blank = OperationList(
            np.append(instance.order, shop.stops).astype(np.uint32),
            np.append(self.outlook.quickest, shop.first_option[shop.operations : -1]),
        )

    def follow(self, policy: AtcWeights, costs: CostFunction) -> None:
        queues, unit = self.queues, self.unit
        queues.latest_starts[:], _, weights, work = self.outlook.under(costs, policy.lead)
        weights = np.maximum(weights / (weights.max() or 1), 1e-3)
        queues.biases[:] = unit * (
            policy.work_left * np.log1p(work / unit * 10)
            + policy.length * np.log1p(queues.shortest / unit * 10)
            - policy.weight * np.log(weights)
        )
        urgency = np.maximum(queues.latest_starts, self.context.arrays.releases[: len(work)]) + queues.biases
        queues.sources[:] = queues.sources[np.lexsort((queues.sources, urgency[queues.sources]))]
        for key, value in policy._asdict().items():
            queues.state[key] = value

    def dispatch(
        self, listing: OperationList | None = None, kept: int = 0, until: int = 2**62
    ) -> tuple[OperationList, int]:
        """Keeps the listing's first places, dispatches `until` operations in all, and lets the rest follow as listed.

        The schedule is offered to the run. Returns it, sorted by start from the kept places on, and its value.
        """
        shop, run, queues, listing = self.context.arrays, self.context.run, self.queues, listing or self.blank
        value = _dispatch(shop, queues, listing.order, listing.options, kept, until, self.halt)
        run.offer(value, queues.solution)
        if kept == len(listing.order):
            return listing, value
        sequence = np.append(queues.sequence, shop.stops)
        rest = sequence[~np.isin(sequence, listing.order[:kept], kind="table")]
        rest = rest[np.lexsort((queues.partial.ends[rest], queues.solution[START, rest]))]
        return OperationList(np.append(listing.order[:kept], rest), queues.solution[OPTION].astype(np.uint32)), value

    def offer(self, listing: OperationList) -> None:
        self.dispatch(listing, len(listing.order))


def dispatch_once(context: Context) -> None:
    """Offers the run a first schedule."""
    dispatcher = AtcDispatcher(context)
    dispatcher.follow(AtcWeights(), new_cost_function(context))
    dispatcher.dispatch()


@scalar_kernel
def _dispatch(
    shop: ShopArrays, queues: MachineQueues, order: Array, options: Array, kept: int, until: int, halt: Array
) -> int:
    partial, state = queues.partial, queues.state
    copy(partial.empty, partial.state)
    fill(queues.placed, False)
    fill(queues.lengths, 0)
    fill(queues.scores, np.inf)
    for node in range(shop.operations):
        queues.waiting_for[node] = shop.predecessors.first[node + 1] - shop.predecessors.first[node]
    state.count = state.setups = state.ready = 0
    for node in order[:kept]:
        _take(shop, queues, node, options[node], False)
    for node in order[kept:]:
        if shop.predecessors.first[node + 1] > shop.predecessors.first[node] and not queues.waiting_for[node]:
            _enqueue(shop, queues, node)
    next_source = 0
    while state.count < min(until, shop.operations) and not halted(halt):
        while state.ready < state.admitted and next_source < len(queues.sources):
            if not queues.placed[queues.sources[next_source]]:
                _enqueue(shop, queues, queues.sources[next_source])
            next_source += 1
        option = _choose(shop, queues)
        _take(shop, queues, queues.owners[option], option, True)
    for node in order[kept:]:
        if node < shop.operations and not queues.placed[node]:
            _take(shop, queues, node, options[node], False)
    for machine in range(len(queues.lengths)):
        place_stops(shop, partial, unsigned32(machine), signed(shop.first_stop[machine + 1]))
    for node in shop.stops:
        queues.solution[START, node] = partial.ends[node] - shop.times[shop.first_option[node]]
        queues.solution[TURN, node] = turn_of(shop, partial, node, shop.first_option[node], 0)
    return objective(shop, queues.solution[OPTION], partial.ends, state.setups, queues.loads)


@routine
def _take(shop: ShopArrays, queues: MachineQueues, node: int, option: int, dispatching: bool) -> None:
    start, _, setup = place_node(shop, queues.partial, node, option)
    queues.solution[OPTION, node], queues.solution[START, node], queues.placed[node] = option, start, True
    if node < shop.operations:
        queues.solution[TURN, node] = turn_of(shop, queues.partial, node, option, queues.state.count)
        queues.sequence[queues.state.count] = node
        queues.state.count += 1
        queues.state.setups += setup
    if dispatching:
        queues.state.ready -= 1
        queues.scores[shop.machines[option]] = -np.inf
    for successor in shop.successors.nodes[shop.successors.first[node] : shop.successors.first[node + 1]]:
        queues.waiting_for[successor] -= 1
        if dispatching and not queues.waiting_for[successor]:
            _enqueue(shop, queues, successor)


@routine
def _enqueue(shop: ShopArrays, queues: MachineQueues, node: int) -> None:
    queues.state.ready += 1
    for option in range(shop.first_option[node], shop.first_option[node + 1]):
        machine = shop.machines[option]
        queues.queued[shop.first_slot[machine] + queues.lengths[machine]] = option
        queues.lengths[machine] += 1
        queues.scores[machine], queues.looked_at[machine] = -np.inf, -1


@inline
def _choose(shop: ShopArrays, queues: MachineQueues) -> int:
    while True:
        best = 0
        for machine in range(len(queues.scores)):
            if queues.scores[machine] < queues.scores[best]:
                best = machine
        if queues.looked_at[best] == queues.state.count:
            return queues.candidates[best]
        _look(shop, queues, unsigned32(best))


@inline
def _look(shop: ShopArrays, queues: MachineQueues, machine: int) -> None:
    """Finds the machine's best candidate, and drops those that have gone elsewhere."""
    policy, queue, least, length = queues.state, queues.queued[shop.first_slot[machine] :], np.inf, 0
    for option in queue[: queues.lengths[machine]]:
        node, time = queues.owners[option], shop.times[option]
        if queues.placed[node]:
            continue
        queue[length], length = option, length + 1
        ready = ready_on(shop, queues.partial, node, machine)
        fixed = queues.biases[node] + policy.slowness * (time - queues.shortest[node])
        if policy.overdue <= 0 and ready + fixed >= least:
            continue
        start, end, setup, _, _ = earliest(shop, queues.partial, node, option, ready)
        slack = queues.latest_starts[node] - start
        score = start + fixed + policy.setup * setup + slack * (policy.slack if slack > 0 else policy.overdue)
        score += policy.pause * (end - start - time) * queues.holds[node]
        if score < least:
            least, queues.candidates[machine] = score, option
    queues.lengths[machine], queues.scores[machine], queues.looked_at[machine] = length, least, queues.state.count
