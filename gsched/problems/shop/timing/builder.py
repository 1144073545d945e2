"""Builds a whole solution node by node, and works out its objective. `model.valuation` does the latter in Python."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import copy, inline, routine, scalar_kernel, signed, unsigned32
from gsched.problems.shop.model.arrays import ShopArrays, machine_count, weigh
from gsched.problems.shop.model.homes import FIXED
from gsched.problems.shop.model.solution import HOLD, MISFIT, OPTION, PLACE, START, TURN, with_floor
from gsched.problems.shop.timing.floor import Floor
from gsched.problems.shop.timing.partial_schedule import (
    PartialSchedule,
    fitting_option,
    new_partial_schedule,
    place_node,
    place_stops,
)
from gsched.problems.shop.timing.rules import Rules, has_home, move_price


@bundle
class ScheduleBuilder(NamedTuple):
    """A partial schedule that also writes down its solution. Every dispatcher and construction appends to one."""

    shop: ShopArrays
    partial: PartialSchedule
    solution: Array
    loads: Array  # scratch space, by machine
    state: Any  # the number of operations `placed`, and the sums of their `setups` and `moves`

    @inline
    def reset(self) -> None:
        copy(self.partial.empty, self.partial.state)
        self.state.placed = self.state.setups = self.state.moves = 0
        self.forget_staffing()

    @inline
    def forget_staffing(self) -> None:
        _keep_staffing(self.partial.floor, False)

    @inline
    def append(self, node: int, option: int) -> None:
        """Puts the node at the end of the option's machine, as early as the timing rule allows."""
        option = fitting_option(self.shop, self.partial, self.partial.floor, node, unsigned32(option))
        start, _, setup = place_node(self.shop, self.partial, node, option)
        if node < self.shop.operations:
            self.note(node, option, start, setup)

    @inline
    def note(self, node: int, option: int, start: int, setup: int) -> None:
        """Writes down the operation that was just placed.

        The turns on a machine count its maintenance first, since that is placed along the way and is not in `placed`.
        """
        stops_before = self.partial.machines[self.shop.machines[option]].next_stop
        self.solution[OPTION, node], self.solution[START, node] = option, start
        self.solution[TURN, node] = stops_before * len(self.partial.ends) + self.state.placed
        self.state.placed += 1
        self.state.setups += setup
        if has_home(self.partial.rules, node):
            price = move_price(self.partial.rules, node, self.shop.machines[option], start, self.partial.ends[node])
            self.state.moves = min(FIXED, self.state.moves + price)
        _keep_staffing(self.partial.floor, True)

    @routine
    def finish(self) -> int:
        """Places the remaining maintenance, writes all of it down, and returns the objective."""
        shop, partial, solution = self.shop, self.partial, self.solution
        for machine in range(len(self.loads)):
            place_stops(shop, partial, unsigned32(machine), signed(shop.first_stop[machine + 1]))
        for stop, node in enumerate(shop.stops):
            option = solution[OPTION, node] = shop.first_option[node]
            solution[START, node] = partial.ends[node] - shop.times[option]
            solution[TURN, node] = (stop + 1) * len(partial.ends) - 1
        value = objective(shop, partial.floor, solution[OPTION], partial.ends, self.state.setups, self.loads)
        return with_moves(value, self.state.moves)

    def result(self) -> Array:
        """The finished solution. It may be the builder's own array."""
        if not (floor := self.partial.floor):
            return self.solution
        nodes, stretches = floor.nodes[:-1], floor.roster.log[: floor.roster.state.kept]
        solution = with_floor(self.solution, self.partial.ends[:-1], nodes["work"], stretches)
        solution[PLACE : HOLD + 1] = self.solution[TURN] % len(self.partial.ends) + 1, nodes["wish"], nodes["hold"]
        return solution


@inline
def _keep_staffing(floor: Floor | None, keeps: bool) -> None:
    """Adds the last operation's rows to the log, or else empties it."""
    if floor is not None:
        floor.roster.state.kept = floor.roster.state.rows * keeps


def new_builder(shop: ShopArrays, rules: Rules | None) -> ScheduleBuilder:
    solution, loads = np.zeros((3, len(shop.releases)), np.int64), np.zeros(machine_count(shop), np.int64)
    return ScheduleBuilder(
        shop, new_partial_schedule(shop, rules), solution, loads, record(placed=0, setups=0, moves=0)
    )


@scalar_kernel
def build_in_order(builder: ScheduleBuilder, order: Array, options: Array) -> int:
    """Appends the nodes in that order, each with its option, and returns the objective. Maintenance may be left out."""
    builder.reset()
    for node in order:
        builder.append(node, options[node])
    return builder.finish()


@routine
def objective(shop: ShopArrays, floor: Floor | None, options: Array, ends: Array, setups: int, loads: Array) -> int:
    """Given each node's option and end, and the sum of the set-ups. `loads` is scratch space, by machine."""
    weights, total, most = shop.weights, 0, 0
    if weights.total_workload or weights.max_workload:
        copy(shop.initial_loads, loads)
        for option in options:
            loads[shop.machines[option]] += shop.times[option]
        add_surplus(floor, loads)
        for load in loads:
            total, most = total + load, max(most, load)
    value, makespan, latest = weights.setup_time * setups, 0, 0
    for job in shop.jobs:
        late = max(0, ends[job.last] - job.due)
        makespan, latest = max(makespan, ends[job.last]), max(latest, late)
        flow = ends[job.last] - job.release
        value += job.weight * (weights.tardiness * late + weights.late_jobs * (late > 0) + weights.flow_time * flow)
    value += weights.max_tardiness * latest + weigh(weights, total, most, makespan)
    return MISFIT + misfits(floor) if misfits(floor) else value


@inline
def with_moves(value: int, moves: int) -> int:
    """The objective and the price of the moves, as `value_of` adds them."""
    return FIXED if moves >= FIXED else value + moves * (value < MISFIT)


@inline
def add_surplus(floor: Floor | None, loads: Array) -> None:
    """Corrects the workloads for batches, and for times that depend on the worker."""
    if floor is not None:
        for machine in range(len(loads)):
            loads[machine] += floor.surplus[machine]


@inline
def misfits(floor: Floor | None) -> int:
    if floor is None:
        return 0
    return floor.totals[0].misfits
