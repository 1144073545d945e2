"""The machines' sequences where each job is one operation and machines share nothing, so that each is timed alone.

A sequence keeps running sums of its jobs' costs and slopes. Costs are convex, so where nothing makes a machine wait,
slope x shift bounds from below what moving a stretch of jobs costs, in O(1).
"""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine, signed, unsigned
from gsched.problems.shop.model.arrays import ShopArrays
from gsched.problems.shop.model.measures import CALENDARS
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.cost_function import CostFunction, cost_of, new_cost_function, slope_of
from gsched.problems.shop.search.sequence_annealing import tuned
from gsched.problems.shop.timing.rules import Rules, family_of, fit, setup_time

SEQUENCE_MEASURES = {"makespan", "tardiness", "flow_time", "setup_time", "total_workload"}  # those that it can price

# `cost` and `slope` add up the sequence so far.
SLOT = np.dtype(
    [(field, np.uint32) for field in ("node", "option")]
    + [(field, np.int64) for field in ("family", "setup", "end")]
    + [(field, np.float64) for field in ("cost", "slope")]
)


@bundle
class MachineSequences(NamedTuple):
    """Machine m's jobs are in the slots after `sentinels[m]` up to `lasts[m]`. The first is its state at time 0."""

    shop: ShopArrays
    rules: Rules | None
    costs: CostFunction
    never_waits: bool  # no release or calendar ever makes a machine wait
    jobs_cost: bool  # jobs have costs of their own
    only_makespan: bool  # no machine waits, and only the makespan counts
    time_price: float  # for each tick until a machine is done
    releases: Array  # by option
    owners: Array  # by option: its job
    options_on: Array  # [job, machine], or -1
    sentinels: Array
    lasts: Array
    penalties: Array  # by machine: for each tick past the target
    slots: Array  # of SLOT
    places: Array  # by job: its slot
    look_at: Array  # by job: its don't-look bit, inverted; set when its predecessor on its machine changes
    predecessors: Array  # by job
    stream: Array
    by_time: Array  # each job's options, the quickest first
    longest_setup: float  # on average over the options
    most_timings: int  # in one scan
    trials: Array  # two rows of options, for the sequences that a move would give
    state: Any  # the `target` lies just below the makespan of the solution with the `least` value so far

    @inline
    def setup_between(self, machine: int, before: int, after: int) -> int:
        """The set-up between the jobs of two slots, were they neighbours on the machine."""
        return setup_time(self.rules, machine, self.slots[unsigned(before)].family, self.slots[unsigned(after)].node)

    @inline
    def setup_change(self, machine: int, before: int, after: int) -> int:
        """How much longer the set-up at the slot `after` takes behind that other job; 0 past the machine's last."""
        if after > self.lasts[machine]:
            return 0
        return self.setup_between(machine, before, after) - self.slots[unsigned(after)].setup

    @inline
    def cost_of_end(self, machine: int, end: int) -> float:
        """Stands for the makespan: all time has a price, and time past the target pays the machine's penalty too."""
        overrun = self.penalties[machine] * max(0, end - self.state.target)
        return self.time_price * end + self.costs.prices.makespan * overrun

    @inline
    def cost_of_machine(self, machine: int) -> float:
        last = self.slots[self.lasts[machine]]
        return last.cost + self.cost_of_end(machine, last.end)

    @inline
    def margin_left(self, after: int, last: int, shift: int, margin: float) -> float:
        """Takes from `margin` what slope x shift overlooks in that stretch: the jobs that cross their due date."""
        slot = unsigned(last)
        while signed(slot) > after and margin >= 0:
            terms = self.costs.nodes[self.slots[slot].node]
            late = self.slots[slot].end - terms.due
            margin -= terms.slope * max(0.0, -late - shift if late > 0 else late + shift)
            slot -= unsigned(1)
        return margin

    @routine
    def append(self, row: Array, count: int, first: int, last: int) -> int:
        """Appends the options of those slots to the `count` in the row, and returns the new count."""
        for slot in range(first, last + 1):
            row[unsigned(count + slot - first)] = self.slots[unsigned(slot)].option
        return count + max(0, last + 1 - first)

    @routine
    def retime(self, machine: int, before: int, options: Array, max_rise: float, keep: bool) -> float:
        """The machine's cost with these options behind the slot `before`, or infinity once it exceeds `max_rise`."""
        shop, costs, slot = self.shop, self.costs, self.slots[before]
        free, family, cost, slope, open_until = slot.end, slot.family, slot.cost, slot.slope, 0
        for option in options:
            node, time = self.owners[option], shop.times[option]
            setup = setup_time(self.rules, machine, family, node)
            _, free, open_until = fit(self.rules, node, machine, time, self.releases[option], free, open_until, setup)
            family = family_of(self.rules, node)
            cost += costs.prices.work * time + costs.prices.setup * setup + cost_of(costs, node, free)
            if keep:
                self.look_at[node] |= self.predecessors[node] != slot.node
                self.predecessors[node] = slot.node
                before, slope = before + 1, slope + slope_of(costs, node, free)
                slot, self.places[node] = self.slots[unsigned(before)], before
                slot.node, slot.option, slot.family, slot.setup = node, option, family, setup
                slot.end, slot.cost, slot.slope = free, cost, slope
            elif cost > max_rise:
                return np.inf
        if keep:
            self.lasts[machine] = signed(before)
        return cost + self.cost_of_end(machine, free)


def new_sequences(context: Context, stream: Array) -> MachineSequences:
    instance, shop, costs = context.instance, context.arrays, new_cost_function(context)
    options_on = np.full((shop.operations, len(instance.machines)), -1, np.int32)
    options_on[instance.option_operations, instance.option_machines] = np.arange(len(shop.times))
    sentinels = shop.first_slot[:-1] + 2 * np.arange(len(instance.machines))
    slots = np.zeros(len(shop.times) + 2 * len(sentinels), SLOT)
    slots["node"][sentinels], slots["family"][sentinels] = shop.operations, instance.set_up_for
    # Each machine's end is at hand, so the makespan needs none of the cost function's added slopes.
    costs.nodes["second_slope"] = 0
    costs.prices.work, costs.prices.setup = shop.weights.total_workload, shop.weights.setup_time
    never_waits = CALENDARS not in instance.rules and not instance.option_releases.any()
    return MachineSequences(
        shop=shop,
        rules=context.rules,
        costs=costs,
        never_waits=never_waits,
        jobs_cost=bool(shop.weights.tardiness or shop.weights.flow_time),
        only_makespan=never_waits and shop.weights.makespan == sum(shop.weights),
        time_price=shop.weights.makespan + tuned.TIME_PRICE * float(costs.nodes["slope"].mean()),
        releases=np.array(instance.option_releases, np.int64),
        owners=instance.option_operations.astype(np.uint32),
        options_on=options_on,
        sentinels=sentinels,
        lasts=sentinels.copy(),
        penalties=np.ones(len(sentinels)),
        slots=slots,
        places=np.zeros(shop.operations, np.int64),
        look_at=np.zeros(shop.operations, np.bool_),
        predecessors=np.zeros(shop.operations, np.uint32),
        stream=stream,
        by_time=context.options_by_time,
        longest_setup=float(instance.longest_setups.mean()),
        most_timings=tuned.MOST_TIMINGS if len(sentinels) > 1 else 2**62,
        trials=np.zeros((2, shop.operations), np.uint32),
        state=record(least=np.inf, target=2**62),
    )
