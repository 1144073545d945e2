"""The rules of a shop as CP-SAT constraints, a method for each."""

from typing import Any

import numpy as np

from gsched.core.instance import Array
from gsched.core.search import cpsat
from gsched.core.system.clock import checkpoint
from gsched.problems.shop.bounds.setups import least_setups
from gsched.problems.shop.exact.circuits import MachineCircuit, circuit_machines
from gsched.problems.shop.exact.floor import FloorConstraints
from gsched.problems.shop.exact.variables import OperationVariables, OptionVariables, Variables, time_of
from gsched.problems.shop.model.working_time import WorkingTime


class Constraints:
    def __init__(self, variables: Variables) -> None:
        self.variables, self.model, self.shop = variables, variables.model, variables.shop
        self.least_setups = least_setups(self.shop).anywhere.tolist()
        self.circuits: dict[int, MachineCircuit] = {}  # by machine
        self.floor = FloorConstraints(variables) if self.shop.has_floor else None
        self.one_machine_each()
        self.releases()
        self.calendars()
        self.one_at_a_time()
        self.setups()
        self.resources()
        if self.floor:
            self.floor.finish(self._staffed_setups())
        self.precedences()

    def one_machine_each(self) -> None:
        for operation in self.variables.operations:
            checkpoint()
            self.model.add_exactly_one(option.present for option in operation.options.values())
            for option in operation.options.values():
                pausable = self.shop.pausable[option.operation]
                may_pause = option.machine in self.variables.clocks and pausable
                rule = operation.duration >= option.extent if may_pause else operation.duration == option.extent
                self.model.add(rule).only_enforce_if(option.chosen)
                if self.floor and not pausable:
                    self.model.add(operation.duration == operation.time).only_enforce_if(option.chosen)

    def releases(self) -> None:
        """Only releases that differ by machine need a constraint: the variables' ranges hold the others."""
        releases = self.shop.option_releases.tolist()
        for operation, head in zip(self.variables.operations, self.variables.ranges.heads, strict=True):
            for option in operation.options.values():
                if releases[option.number] > head:
                    self.model.add(operation.start >= releases[option.number]).only_enforce_if(option.present)

    def precedences(self) -> None:
        operations, waits = self.variables.operations, self.shop.waits.tolist()
        transfers = {row[0]: row[1:] for row in self.shop.transfers.tolist()}
        for before, after, delay in self.shop.arcs.tolist():
            checkpoint()
            first, second, wait = operations[before], operations[after], waits[before]
            if self.floor and after == before + 1 and after in transfers and self.shop.operations[after][1] > 1:
                pieces, quantity, own_wait, _ = transfers.pop(after)
                gap = self.model.new_int_var(wait := max(wait, own_wait), max(wait, delay), "")
                self.floor.transfer(after, gap, pieces, quantity, 0)
            else:
                self.model.add((gap := second.start - first.end) >= wait)
            for machine, option in first.options.items() if delay > wait else ():
                apart = [option.present, *([~second.options[machine].present] if machine in second.options else [])]
                self.model.add(gap >= delay).only_enforce_if(apart)
        for after, (pieces, quantity, _, until) in transfers.items():
            assert self.floor
            self.floor.transfer(after, 0, pieces, quantity, until)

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
                last_tick = operation.takes_time if self.floor else min(option.time, 1)
                model.add(last == first + option.extent - last_tick).only_enforce_if(option.chosen)
                model.add(operation.end == last_begins + last_tick).only_enforce_if(option.chosen)

    def one_at_a_time(self) -> None:
        """Operations take up open time, with their least set-ups; maintenance takes up clock time."""
        model, operations, setups = self.model, self.variables.operations, self.least_setups
        for machine, (options, stops) in enumerate(zip(self.variables.options, self.variables.stops, strict=True)):
            checkpoint()
            spans = [self._span(option, setups[option.number]) for option in options]
            if stops and machine in self.variables.clocks:
                model.add_no_overlap(spans)
                spans = [model.new_optional_interval_var(*operations[o.operation][:3], o.chosen, "") for o in options]
            model.add_no_overlap(spans + [stop.span for stop in stops])

    def _span(self, option: OptionVariables, setup: int) -> Any:
        model, start, length = self.model, option.work - setup, setup + option.extent
        if isinstance(length, int):
            return model.new_optional_fixed_size_interval_var(start, length, option.chosen, "")
        end = model.new_int_var(0, self.variables.ranges.deadlines[option.operation], "")
        return model.new_optional_interval_var(start, length, end, option.chosen, "")

    def setups(self) -> None:
        for options in self.variables.options:
            for option in options:
                if setup := self.least_setups[option.number]:
                    self.model.add(option.work >= setup).only_enforce_if(option.chosen)
        self.circuits = {machine: MachineCircuit(self.variables, machine) for machine in circuit_machines(self.shop)}

    def _staffed_setups(self) -> dict[int, tuple[Any, Any]]:
        """By operation: the time of its set-up, and a time from which its machine is free."""
        model, setups = self.model, dict[int, Any]()
        for circuit in self.circuits.values():
            for node, arc, time, end in circuit.entries if self.shop.setup_staff.any() else ():
                if node not in setups:
                    setups[node] = tuple(model.new_int_var(0, self.shop.horizon, "") for _ in range(2)), []
                (setup, free), arcs = setups[node]
                model.add(setup == time).only_enforce_if(arc)
                model.add(free >= end).only_enforce_if(arc)
                arcs.append(arc)
        for (setup, _), arcs in setups.values():
            model.add(setup == 0).only_enforce_if([~arc for arc in arcs])
        return {node: own for node, (own, _) in setups.items()}

    def _use(self, node: int, needs: Array) -> tuple[Any, Any]:
        """An operation's interval and its units of one resource. A load has the most that any member needs."""
        model, operation, members = self.model, self.variables.operations[node], self.variables.members[node]
        if not operation.options.keys() & self.shop.batches.keys():
            return operation.span, needs.item(node)
        units = model.new_int_var(0, int(needs.max()), "")
        model.add_max_equality(units, needs.item(node), *(needs.item(member) * joins for member, joins in members))
        return model.new_optional_interval_var(*operation[:3], operation.leads, ""), units

    def resources(self) -> None:
        shop, model = self.shop, self.model
        for resource, (capacity, needs) in enumerate(zip(shop.capacities.tolist(), shop.needs.T, strict=True)):
            leaders = [node for node, members in self.variables.members.items() if members and needs.any()]
            uses = [self._use(node, needs) for node in sorted({*np.flatnonzero(needs).tolist(), *leaders})]
            for _, units, until in shop.past.held[shop.past.held[:, 0] == resource].tolist() if shop.past else ():
                uses.append((model.new_fixed_size_interval_var(0, until, ""), units))
            if uses:
                model.add_cumulative(*zip(*uses, strict=True), capacity)

    def load(self, machine: int) -> Any:
        """The sum of the times of its chosen options."""
        if self.floor:
            return self.floor.load(machine)
        options = self.variables.options[machine]
        return cpsat.weighted_sum([option.chosen for option in options], [option.time for option in options])

    def setup_time(self, machine: int) -> Any:
        if machine in self.circuits:
            return self.circuits[machine].setup_time
        options = self.variables.options[machine]
        return cpsat.weighted_sum([o.chosen for o in options], [self.least_setups[o.number] for o in options])
