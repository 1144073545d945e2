"""Shops in which each job is one operation and machines share nothing: each machine's line is timed on its own.

A line keeps running sums of its jobs' costs and slopes. Costs are convex, so where nothing makes a machine wait,
slope x shift bounds from below what moving a stretch of jobs costs, in O(1).
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine, signed, unsigned
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.measures import CALENDARS, RESOURCES
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import CostFunction, cost_of, slope_of
from gsched.problems.shop.timing.rules import Rules, family_of, fit, setup_time

MEASURES = {"makespan", "tardiness", "flow_time", "setup_time", "total_workload"}
MOST_PAIRS = 10**7  # of a job and a machine
HASTE = 0.1  # in mean slopes of a job: with loose due dates most moves cost nothing, and saving time still helps

# `cost` and `slope` add up the line so far.
SLOT = np.dtype(
    [(field, np.uint32) for field in ("node", "option")]
    + [(field, np.int64) for field in ("family", "setup", "end")]
    + [(field, np.float64) for field in ("cost", "slope")]
)


@bundle
class MachineSequences(NamedTuple):
    """Machine m's jobs are in the slots after `heads[m]` up to `lasts[m]`. The head stands for its state at time 0."""

    shop: ShopArrays
    rules: Rules | None
    costs: CostFunction
    never_waits: bool  # no release or calendar ever makes a machine wait
    jobs_cost: bool  # jobs have costs of their own
    only_makespan: bool  # it is rigid, and only the makespan counts
    time_price: float
    releases: Array  # by option
    owners: Array
    options_on: Array  # [job, machine], or -1
    heads: Array
    lasts: Array
    penalties: Array
    slots: Array  # of SLOT
    places: Array  # by job: its slot
    look_at: Array  # by job: whether its predecessor on the line has changed since a descent looked there
    predecessors: Array  # by job
    state: Any  # the `target` lies just below the makespan of the solution with the `least` value so far


def suits_lines(context: Context) -> bool:
    instance = context.instance
    return (
        not (len(instance.arcs) or instance.maintenance or RESOURCES in instance.rules)
        and instance.objective.weights.keys() <= MEASURES
        and len(instance.operations) * len(instance.machines) <= MOST_PAIRS
    )


def new_sequences(context: Context, costs: CostFunction) -> MachineSequences:
    instance, shop = context.instance, context.arrays
    options_on = np.full((shop.operations, len(instance.machines)), -1, np.int32)
    options_on[instance.option_operations, instance.option_machines] = np.arange(len(shop.times))
    heads = shop.first_slot[:-1] + 2 * np.arange(len(instance.machines))
    slots = np.zeros(len(shop.times) + 2 * len(heads), SLOT)
    slots["node"][heads], slots["family"][heads] = shop.operations, instance.set_up_for
    # A line knows when its machine is done, and needs no stand-ins for the makespan.
    costs.nodes["near_slope"] = 0
    costs.prices.work, costs.prices.setup = shop.weights.total_workload, shop.weights.setup_time
    never_waits = CALENDARS not in instance.rules and not instance.option_releases.any()
    return MachineSequences(
        shop=shop,
        rules=context.rules,
        costs=costs,
        never_waits=never_waits,
        jobs_cost=bool(shop.weights.tardiness or shop.weights.flow_time),
        only_makespan=never_waits and shop.weights.makespan == sum(shop.weights),
        time_price=shop.weights.makespan + HASTE * float(costs.nodes["slope"].mean()),
        releases=np.array(instance.option_releases, np.int64),
        owners=instance.option_operations.astype(np.uint32),
        options_on=options_on,
        heads=heads,
        lasts=heads.copy(),
        penalties=np.ones(len(heads)),
        slots=slots,
        places=np.zeros(shop.operations, np.int64),
        look_at=np.zeros(shop.operations, np.bool_),
        predecessors=np.zeros(shop.operations, np.uint32),
        state=record(least=np.inf, target=2**62),
    )


@inline
def setup_between(sequences: MachineSequences, machine: int, before: int, after: int) -> int:
    """The set-up between the jobs of two slots, were they neighbours on the machine."""
    return setup_time(
        sequences.rules, machine, sequences.slots[unsigned(before)].family, sequences.slots[unsigned(after)].node
    )


@inline
def setup_change(sequences: MachineSequences, machine: int, before: int, after: int) -> int:
    """How much longer the set-up at the machine's slot `after` takes behind that other job; 0 past the line's end."""
    if after > sequences.lasts[machine]:
        return 0
    return setup_between(sequences, machine, before, after) - sequences.slots[unsigned(after)].setup


@inline
def cost_of_end(sequences: MachineSequences, machine: int, end: int) -> float:
    """Stands for the makespan: all time has a price, and time past the target pays the machine's penalty too."""
    overrun = sequences.penalties[machine] * max(0, end - sequences.state.target)
    return sequences.time_price * end + sequences.costs.prices.makespan * overrun


@inline
def cost_of_machine(sequences: MachineSequences, machine: int) -> float:
    last = sequences.slots[sequences.lasts[machine]]
    return last.cost + cost_of_end(sequences, machine, last.end)


@inline
def room_left(sequences: MachineSequences, after: int, last: int, shift: int, room: float) -> float:
    """The room less what slope x shift overlooks in that stretch: the jobs that cross their due date. Stops below 0."""
    slot = unsigned(last)
    while signed(slot) > after and room >= 0:
        terms = sequences.costs.nodes[sequences.slots[slot].node]
        late = sequences.slots[slot].end - terms.due
        room -= terms.slope * max(0.0, -late - shift if late > 0 else late + shift)
        slot -= unsigned(1)
    return room


@routine
def retime(sequences: MachineSequences, machine: int, before: int, options: Array, most: float, keep: bool) -> float:
    """The line's cost with these options behind the slot `before`; or infinity, as soon as it exceeds `most`."""
    shop, costs, slot = sequences.shop, sequences.costs, sequences.slots[before]
    free, family, cost, slope, open_until = slot.end, slot.family, slot.cost, slot.slope, 0
    for option in options:
        node, time = sequences.owners[option], shop.times[option]
        setup = setup_time(sequences.rules, machine, family, node)
        _, free, open_until = fit(
            sequences.rules, node, machine, time, sequences.releases[option], free, open_until, setup
        )
        family = family_of(sequences.rules, node)
        cost += costs.prices.work * time + costs.prices.setup * setup + cost_of(costs, node, free)
        if keep:
            sequences.look_at[node] |= sequences.predecessors[node] != slot.node
            sequences.predecessors[node] = slot.node
            before, slope = before + 1, slope + slope_of(costs, node, free)
            slot, sequences.places[node] = sequences.slots[unsigned(before)], before
            slot.node, slot.option, slot.family, slot.setup = node, option, family, setup
            slot.end, slot.cost, slot.slope = free, cost, slope
        elif cost > most:
            return np.inf
    if keep:
        sequences.lasts[machine] = signed(before)
    return cost + cost_of_end(sequences, machine, free)
