"""Dispatching by apparent tardiness cost with set-ups (Vepsalainen and Morton 1987; Lee and Pinedo 1997).

The index is taken as a logarithm and added to the operation's start, so that one score weighs urgency against idle
time over all machines. Each machine remembers its best candidate, and looks again only when that would be taken.
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import fill, halted, inline, routine, scalar_kernel, signed, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.model.homes import FIXED
from gsched.problems.shop.model.solution import OPTION, START
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import backward_pass, new_cost_function
from gsched.problems.shop.search.fixed_rows import around_fixed_rows
from gsched.problems.shop.search.operation_list import OperationList
from gsched.problems.shop.timing.builder import ScheduleBuilder, new_builder
from gsched.problems.shop.timing.partial_schedule import choices_of, earliest, is_misfit, ready_on, set_choices
from gsched.problems.shop.timing.rules import Rules, move_price

MISFIT_SCORE = 1e18  # above any time
CANDIDATE_VISITS = 2 * 10**7  # for a whole shop; a large one admits its jobs a few at a time, the most urgent first
LEAST_ADMITTED = 20  # operations; more choose better, and take longer
UNINTERRUPTED_OPTIONS = 20_000  # up to here dispatching takes hundredths of a second, and cut short it is far worse


class AtcWeights(NamedTuple):
    """The rule's weights. The candidate with the least score goes next, and a score is its start plus these terms."""

    setup: float = 0.4  # for each tick of set-up
    pause: float = 0.25  # for each tick that it would hold a resource while its machine is closed
    slowness: float = 0.8  # for each tick above its shortest time
    weight: float = 0.15  # in mean times, off the score, for the logarithm of its job's weight
    work_left: float = 0.02  # likewise, onto the score, for the logarithm of its job's remaining work
    length: float = 0.05  # and of its own time
    lead: float = 1.4  # the factor on remaining work by which slack is estimated
    slack: float = 0.02  # for each tick of slack
    overdue: float = 0.0  # for each tick of negative slack, off the score
    waiting: float = 0.0  # when planning again: for each tick that it would start ahead of the old plan
    leaving: float = 0.0  # in mean times, if that would be a move


# These follow the old plan, but let work that is on time pass work that is held up.
LOYAL = AtcWeights(0.01, 0.03, 0.1, 0.015, 0.002, 0.005, 1.5, 0.001, 0.03, 0.7, 0.12)


@bundle
class MachineQueues(NamedTuple):
    builder: ScheduleBuilder
    sequence: Array  # the operations as they were placed
    placed: Array  # by node
    waiting_for: Array  # by node: the number of predecessors not yet placed
    biases: Array  # by operation: the part of its score that never changes
    latest_starts: Array
    shortest: Array
    holds: Array  # whether a pause costs more than time: it needs a resource, or it waits for staff on its machine
    sources: Array  # the operations without predecessors, the most urgent first
    owners: Array  # by option: its operation
    queued: Array  # by slot: each machine's candidates, as options
    lengths: Array  # by machine, as are the next three
    scores: Array  # of its best candidate when it last looked
    candidates: Array
    looked_at: Array  # the number of operations placed by then
    busy_lanes: Array  # the first `state.busy` have candidates. Most lanes have none, and are never looked at
    state: Any  # the weights; further sources wait while `admitted` operations are `ready`


class AtcDispatcher:
    """The working memory of one thread."""

    def __init__(self, context: Context) -> None:
        shop, instance = context.arrays, context.instance
        nodes, machines = len(shop.releases), machine_count(shop)
        self.context, self.costs = context, new_cost_function(context)
        admitted = max(LEAST_ADMITTED, CANDIDATE_VISITS // len(shop.times))
        self.queues = MachineQueues(
            builder=new_builder(shop, context.rules),
            sequence=np.zeros(shop.operations, np.uint32),
            placed=np.zeros(nodes, np.bool_),
            waiting_for=np.zeros(nodes, np.int64),
            biases=np.zeros(shop.operations),
            latest_starts=np.zeros(shop.operations, np.int64),
            shortest=instance.shortest_times,
            holds=(instance.needs.sum(axis=1) > 0) | (instance.staff > 0),
            sources=np.flatnonzero(np.diff(shop.predecessors.first)[: shop.operations] == 0).astype(np.uint32),
            owners=instance.option_operations.astype(np.uint32),
            queued=np.zeros(len(shop.times), np.uint32),
            lengths=np.zeros(machines, np.int64),
            scores=np.zeros(machines),
            candidates=np.zeros(machines, np.uint32),
            looked_at=np.zeros(machines, np.int64),
            busy_lanes=np.zeros(instance.lanes, np.uint32),
            state=record(admitted=admitted, ready=0, busy=0, **dict.fromkeys(AtcWeights._fields, 0.0)),
        )
        self.halt = context.run.halt if len(shop.times) > UNINTERRUPTED_OPTIONS else np.zeros_like(context.run.halt)
        quickest = np.append(
            context.options_by_time[instance.first_option[:-1]], shop.first_option[shop.operations : -1]
        )
        self.fallback = OperationList(np.append(instance.order, shop.stops).astype(np.uint32), quickest)
        self.set_weights(AtcWeights())

    def set_weights(self, rule: AtcWeights) -> None:
        """Works out each operation's latest start and the fixed part of its score under these weights."""
        queues, unit = self.queues, self.context.mean_time
        queues.latest_starts[:], _, weights, work = backward_pass(self.context, self.costs, rule.lead)
        weights = np.maximum(weights / (weights.max() or 1), 1e-3)
        queues.biases[:] = unit * (
            rule.work_left * np.log1p(work / unit * 10)
            + rule.length * np.log1p(queues.shortest / unit * 10)
            - rule.weight * np.log(weights)
        )
        urgency = np.maximum(queues.latest_starts, self.context.arrays.releases[: len(work)]) + queues.biases
        queues.sources[:] = queues.sources[np.lexsort((queues.sources, urgency[queues.sources]))]
        for key, value in rule._asdict().items():
            queues.state[key] = value
        queues.state.leaving *= unit

    def dispatch(
        self, listed: OperationList | None = None, kept: int = 0, max_placed: int = 2**62
    ) -> tuple[OperationList, int]:
        """Keeps the list's first places, dispatches up to `max_placed` operations, and appends the rest as listed.

        The schedule is offered to the run. Returns its list, sorted by start behind the kept places, and its value.
        """
        shop, builder, (order, options, choices) = self.context.arrays, self.queues.builder, listed or self.fallback
        if choices is not None:
            choices = choices.copy()
            choices[order[kept:]] = 0
        set_choices(builder.partial, choices)
        value = _dispatch(shop, self.queues, order, options, kept, max_placed, self.halt)
        sequence = np.append(self.queues.sequence, shop.stops)
        rest = sequence[~np.isin(sequence, order[:kept], kind="table")]
        if not builder.partial.floor:  # there, the order also decides who gets the workers
            rest = rest[np.lexsort((builder.partial.ends[rest], builder.solution[START, rest]))]
        order, options = np.append(order[:kept], rest), builder.solution[OPTION].astype(np.uint32)
        if value == FIXED:
            order, value = around_fixed_rows(self.context.instance, builder, order, options, builder.solution[START])
        self.context.run.offer(value, builder.result())
        return OperationList(order, options, choices_of(builder.partial)), value


@scalar_kernel
def _dispatch(
    shop: ShopArrays, queues: MachineQueues, order: Array, options: Array, kept: int, max_placed: int, halt: Array
) -> int:
    builder, state = queues.builder, queues.state
    builder.reset()
    fill(queues.placed, False)
    fill(queues.lengths, 0)
    fill(queues.scores, np.inf)
    for node in range(shop.operations):
        queues.waiting_for[node] = shop.predecessors.first[node + 1] - shop.predecessors.first[node]
    state.ready = state.busy = 0
    for node in order[:kept]:
        _take(shop, queues, node, options[node], False)
    for node in order[kept:]:
        if shop.predecessors.first[node + 1] > shop.predecessors.first[node] and not queues.waiting_for[node]:
            _enqueue(shop, queues, node)
    next_source = 0
    while builder.state.placed < min(max_placed, shop.operations) and not halted(halt):
        while state.ready < state.admitted and next_source < len(queues.sources):
            if not queues.placed[queues.sources[next_source]]:
                _enqueue(shop, queues, queues.sources[next_source])
            next_source += 1
        option = _choose(shop, queues)
        _take(shop, queues, queues.owners[option], option, True)
    for node in order[kept:]:
        if node < shop.operations and not queues.placed[node]:
            _take(shop, queues, node, options[node], False)
    return builder.finish()


@routine
def _take(shop: ShopArrays, queues: MachineQueues, node: int, option: int, dispatching: bool) -> None:
    if node < shop.operations:
        queues.sequence[queues.builder.state.placed] = node
    queues.builder.append(node, option)
    queues.placed[node] = True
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
        if machine >= len(queues.scores) - len(queues.busy_lanes) and queues.scores[machine] == np.inf:
            queues.busy_lanes[queues.state.busy] = machine
            queues.state.busy += 1
        queues.scores[machine], queues.looked_at[machine] = -np.inf, -1


@inline
def _choose(shop: ShopArrays, queues: MachineQueues) -> int:
    """The option with the least score. A machine's old score stands for its new one until it would win."""
    while True:
        best = 0
        for machine in range(len(queues.scores) - len(queues.busy_lanes)):
            if queues.scores[machine] < queues.scores[best]:
                best = machine
        for index in range(queues.state.busy - 1, -1, -1):
            lane = signed(queues.busy_lanes[index])
            if queues.scores[lane] == np.inf:
                queues.state.busy -= 1
                queues.busy_lanes[index] = queues.busy_lanes[queues.state.busy]
            elif queues.scores[lane] < queues.scores[best]:
                best = lane
        if queues.looked_at[best] == queues.builder.state.placed:
            return queues.candidates[best]
        _look(shop, queues, unsigned32(best))


@inline
def _look(shop: ShopArrays, queues: MachineQueues, machine: int) -> None:
    """Finds the machine's best candidate, and drops those that have gone elsewhere."""
    rule, queue, least, length = queues.state, queues.queued[shop.first_slot[machine] :], np.inf, 0
    for option in queue[: queues.lengths[machine]]:
        node, time = queues.owners[option], shop.times[option]
        if queues.placed[node]:
            continue
        queue[length], length = option, length + 1
        ready = ready_on(shop, queues.builder.partial, node, machine)
        fixed = queues.biases[node] + rule.slowness * (time - queues.shortest[node])
        if rule.overdue <= 0 and ready + fixed >= least:
            continue
        start, end, setup, _, _ = earliest(shop, queues.builder.partial, node, option, ready)
        slack = queues.latest_starts[node] - start
        score = start + fixed + rule.setup * setup + slack * (rule.slack if slack > 0 else rule.overdue)
        score += rule.pause * (end - start - time) * queues.holds[node]
        if rule.waiting:
            score += _disloyalty(queues.builder.partial.rules, rule, node, machine, start, end)
        score += MISFIT_SCORE * is_misfit(queues.builder.partial.floor)
        if score < least:
            least, queues.candidates[machine] = score, option
    queues.lengths[machine], queues.scores[machine] = length, least
    queues.looked_at[machine] = queues.builder.state.placed


@inline
def _disloyalty(rules: Rules | None, rule: Any, node: int, machine: int, start: int, end: int) -> float:
    if rules is None:
        return 0.0
    ahead = max(0, rules.homes[node].start - start)
    return rule.waiting * ahead + rule.leaving * (move_price(rules, node, machine, start, end) > 0)
