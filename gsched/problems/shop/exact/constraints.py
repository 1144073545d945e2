"""The rules of a shop as CP-SAT constraints, a method for each."""

from typing import Any

import numpy as np

from gsched.core.search import cpsat
from gsched.core.system.clock import checkpoint
from gsched.problems.shop.bounds.setups import least_setups
from gsched.problems.shop.exact.circuits import MachineCircuit, circuit_machines
from gsched.problems.shop.exact.variables import OperationVariables, Variables, time_of
from gsched.problems.shop.model.working_time import WorkingTime


class Constraints:
    def __init__(self, variables: Variables) -> None:
        self.variables, self.model, self.shop = variables, variables.model, variables.shop
        self.least_setups = least_setups(self.shop).anywhere.tolist()
        self.circuits: dict[int, MachineCircuit] = {}  # by machine
        self.one_machine_each()
        self.releases()
        self.precedences()
        self.calendars()
        self.one_at_a_time()
        self.setups()
        self.resources()

    def one_machine_each(self) -> None:
        for operation in self.variables.operations:
            checkpoint()
            self.model.add_exactly_one(option.chosen for option in operation.options.values())
            for option in operation.options.values():
                may_pause = option.machine in self.variables.clocks and self.shop.pausable[option.operation]
                rule = operation.duration >= option.time if may_pause else operation.duration == option.time
                self.model.add(rule).only_enforce_if(option.chosen)

    def releases(self) -> None:
        """Only releases that differ by machine need a constraint: the variables' ranges hold the others."""
        releases = self.shop.option_releases.tolist()
        for operation, head in zip(self.variables.operations, self.variables.ranges.heads, strict=True):
            for option in operation.options.values():
                if releases[option.number] > head:
                    self.model.add(operation.start >= releases[option.number]).only_enforce_if(option.chosen)

    def precedences(self) -> None:
        operations, waits = self.variables.operations, self.shop.waits.tolist()
        for before, after, delay in self.shop.arcs.tolist():
            checkpoint()
            first, second = operations[before], operations[after]
            self.model.add(second.start >= first.end + waits[before])
            for machine, option in first.options.items() if delay > waits[before] else ():
                apart = [option.chosen, *([~second.options[machine].chosen] if machine in second.options else [])]
                self.model.add(second.start >= first.end + delay).only_enforce_if(apart)

    def calendars(self) -> None:
        ranges = self.variables.ranges
        for operation, head, deadline in zip(self.variables.operations, ranges.heads, ranges.deadlines, strict=True):
            checkpoint()
            for clock in operation.works:
                self._follow_calendar(operation, clock, clock.work(head), clock.work(deadline))

    def _follow_calendar(self, operation: OperationVariables, clock: WorkingTime, least: int, most: int) -> None:
        """An operation starts with its first open tick, and ends with its last."""
        model, first = self.model, operation.works[clock]
        last = model.new_int_var(least, most, "")
        start, last_begins = (time_of(model, clock, work, least, most) for work in (first, last))
        for option in operation.options.values():
            if self.variables.clocks.get(option.machine) is clock:
                model.add(operation.start == start).only_enforce_if(option.chosen)
                model.add(last == first + max(option.time - 1, 0)).only_enforce_if(option.chosen)
                model.add(operation.end == last_begins + min(option.time, 1)).only_enforce_if(option.chosen)

    def one_at_a_time(self) -> None:
        """Operations take up open time, with their least set-ups; maintenance takes up clock time."""
        model, operations, setups = self.model, self.variables.operations, self.least_setups
        for machine, (options, stops) in enumerate(zip(self.variables.options, self.variables.stops, strict=True)):
            checkpoint()
            spans = [
                model.new_optional_fixed_size_interval_var(work - setups[number], setups[number] + time, chosen, "")
                for number, _, _, time, chosen, work in options
            ]
            if stops and machine in self.variables.clocks:
                model.add_no_overlap(spans)
                spans = [model.new_optional_interval_var(*operations[o.operation][:3], o.chosen, "") for o in options]
            model.add_no_overlap(spans + [stop.span for stop in stops])

    def setups(self) -> None:
        for options in self.variables.options:
            for option in options:
                if setup := self.least_setups[option.number]:
                    self.model.add(option.work >= setup).only_enforce_if(option.chosen)
        self.circuits = {machine: MachineCircuit(self.variables, machine) for machine in circuit_machines(self.shop)}

    def resources(self) -> None:
        shop, model = self.shop, self.model
        for resource, (capacity, needs) in enumerate(zip(shop.capacities.tolist(), shop.needs.T, strict=True)):
            uses = [(self.variables.operations[node].span, needs.item(node)) for node in np.flatnonzero(needs)]
            for _, units, until in shop.past.held[shop.past.held[:, 0] == resource].tolist() if shop.past else ():
                uses.append((model.new_fixed_size_interval_var(0, until, ""), units))
            if uses:
                model.add_cumulative(*zip(*uses, strict=True), capacity)

    def setup_time(self, machine: int) -> Any:
        if machine in self.circuits:
            return self.circuits[machine].setup_time
        options = self.variables.options[machine]
        return cpsat.weighted_sum([o.chosen for o in options], [self.least_setups[o.number] for o in options])
