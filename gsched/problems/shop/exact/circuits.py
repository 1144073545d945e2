"""The order on a machine whose set-ups depend on it: a circuit through its options and its maintenance."""

from collections.abc import Iterator
from itertools import pairwise, permutations
from typing import Any

import numpy as np

from gsched.core.search import cpsat
from gsched.core.system.clock import checkpoint
from gsched.problems.shop.bounds.setups import least_setups, setup_times
from gsched.problems.shop.exact.variables import MaintenanceVariables, OptionVariables, Variables, time_of
from gsched.problems.shop.model.instance import Shop

OUTSIDE = 0  # the node of the circuit that stands for time 0 and for the end


def circuit_machines(shop: Shop) -> list[int]:
    """The machines whose set-ups depend on the order. On the others, each interval just includes its set-up."""
    longest, machines = shop.longest_setups, shop.option_machines
    intricate = {*machines[(longest > least_setups(shop).anywhere) | (shop.option_times == 0)].tolist()}
    intricate |= {*shop.batches, *machines[shop.setup_staff[shop.option_operations] > 0].tolist()}
    intricate |= {task.machine for task in shop.maintenance if not shop.calendars[task.machine].always_open}
    return sorted(intricate.intersection(machines[longest > 0].tolist()))


class MachineCircuit:
    def __init__(self, variables: Variables, machine: int) -> None:
        self.variables, self.model, self.machine = variables, variables.model, machine
        self.options, self.stops = variables.options[machine], variables.stops[machine]
        self.nodes = [-1, *(option.operation for option in self.options), *(stop.node for stop in self.stops)]
        self.arcs: dict[tuple[int, int], Any] = {}  # by pair of places in `nodes`: the second comes next
        self.entries: list[tuple[int, Any, Any, Any]] = []  # operation, arc to it, its set-up, and the end before
        self._setups: list[tuple[Any, int]] = []
        self._ends = [0, *(variables.operations[option.operation].end for option in self.options)]
        self._ends += [stop.start + stop.duration for stop in self.stops]
        self._add_steps_to_operations()
        self._add_steps_to_maintenance()
        self._close_circuit()
        self._keep_precedence_among_ties()

    @property
    def setup_time(self) -> Any:
        return cpsat.weighted_sum([arc for arc, _ in self._setups], [time for _, time in self._setups])

    def hint(self, running: list[int]) -> None:
        """Hints the order in which `running` lists this machine's operations and maintenance."""
        places = {node: place for place, node in enumerate(self.nodes)}
        taken = set(pairwise([OUTSIDE, *(places[node] for node in running), OUTSIDE]))
        for pair, arc in self.arcs.items():
            self.model.add_hint(arc, pair in taken)

    def running(self, values: Any) -> list[int]:
        """The nodes on this machine, in the order that a solution of CP-SAT gives them."""
        following, place, nodes = dict(pair for pair, arc in self.arcs.items() if values.value(arc)), OUTSIDE, []
        while (place := following[place]) != OUTSIDE:
            nodes.append(self.nodes[place])
        return nodes

    def _arc(self, first: int, second: int) -> Any:
        self.arcs[first, second] = arc = self.model.new_bool_var("")
        return arc

    def _add_steps_to_operations(self) -> None:
        shop, ranges = self.variables.shop, self.variables.ranges
        operations = np.array([option.operation for option in self.options], np.int64)
        families = np.array([shop.set_up_for[self.machine], *shop.families[operations], *[0] * len(self.stops)])
        frees = [0, *(option.work + option.extent for option in self.options), *map(self._work_after, self.stops)]
        soonest = [0, *(ranges.heads[option.operation] + option.time for option in self.options)]
        soonest += [0] * len(self.stops)
        for first, times in enumerate(setup_times(shop, self.machine, families, operations).tolist()):
            checkpoint()
            by_operation = dict(zip(operations.tolist(), times, strict=True))
            for second, (option, time) in enumerate(zip(self.options, times, strict=True), 1):
                if first != second and soonest[first] + time + option.time <= ranges.deadlines[option.operation]:
                    arc = self._arc(first, second)
                    self._setups.append((arc, time))
                    setup = time + self._more_for_members(option, arc, time, by_operation)
                    self.model.add(option.work >= frees[first] + setup).only_enforce_if(arc)
                    self.entries.append((option.operation, arc, setup, self._ends[first]))

    def _more_for_members(self, option: OptionVariables, arc: Any, time: int, times: dict[int, int]) -> Any:
        """What the longest set-up of a load adds to its leader's, if that arc is taken."""
        members = self.variables.members[option.operation]
        if not (extras := [(times[node] - time, joins) for node, joins in members if times.get(node, 0) > time]):
            return 0
        more = self.model.new_int_var(0, max(extra for extra, _ in extras), "")
        self.model.add_max_equality(more, 0, *(extra * (joins + arc - 1) for extra, joins in extras))
        self._setups.append((more, 1))
        return more

    def _work_after(self, stop: MaintenanceVariables) -> Any:
        """The first open tick after the maintenance, or any later one."""
        if not (clock := self.variables.clocks.get(self.machine)):
            return stop.start + stop.duration
        shop = self.variables.shop
        task = shop.maintenance[stop.node - len(shop.operations)]
        least, most = clock.work(task.earliest_end), clock.work(min(task.latest_end, shop.horizon + task.duration))
        work = self.model.new_int_var(least, most, "")
        self.model.add(time_of(self.model, clock, work, least, most) >= stop.start + stop.duration)
        return work

    def _add_steps_to_maintenance(self) -> None:
        for second, stop in enumerate(self.stops, 1 + len(self.options)):
            checkpoint()
            for first, end in enumerate(self._ends):
                if first != second:
                    self.model.add(stop.start >= end).only_enforce_if(self._arc(first, second))

    def _close_circuit(self) -> None:
        for first in range(len(self.nodes)):
            self._arc(first, OUTSIDE)
        for option in self.options:  # or else the operations could form a circuit of their own
            self.model.add_implication(option.chosen, ~self.arcs[OUTSIDE, OUTSIDE])
        if self.stops:
            self.model.add(self.arcs[OUTSIDE, OUTSIDE] == 0)
        elsewhere = [(place, place, ~option.chosen) for place, option in enumerate(self.options, 1)]
        self.model.add_circuit([*((*pair, arc) for pair, arc in self.arcs.items()), *elsewhere])

    def _keep_precedence_among_ties(self) -> None:
        """Times cannot order operations of no length at one instant, so their places on the circuit must."""
        if not (pairs := list(self._instant_precedences())):
            return
        ranks = [self.model.new_int_var(0, len(self.nodes), "") for _ in self.nodes]
        for (first, second), arc in self.arcs.items():
            if second != OUTSIDE:
                self.model.add(ranks[second] > ranks[first]).only_enforce_if(arc)
        for one, other in pairs:
            first, second = (ranks[self.nodes.index(option.operation)] for option in (one, other))
            self.model.add(first < second).only_enforce_if(one.chosen, other.chosen)

    def _instant_precedences(self) -> Iterator[tuple[OptionVariables, OptionVariables]]:
        """Pairs of options of no length of which the first must precede the second, perhaps at the same instant."""
        shop, instants = self.variables.shop, [option for option in self.options if not option.time]
        if len(instants) < 2:
            return
        brief = shop.shortest_times == 0
        arcs = shop.arcs[brief[shop.arcs[:, :2]].all(axis=1), :2]
        ancestors: dict[int, set[int]] = {node: set() for node in np.flatnonzero(brief).tolist()}
        for before, after in arcs[np.argsort(np.argsort(shop.order)[arcs[:, 1]])].tolist():
            ancestors[after] |= ancestors[before] | {before}
        yield from (pair for pair in permutations(instants, 2) if pair[0].operation in ancestors[pair[1].operation])
