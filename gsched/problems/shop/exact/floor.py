"""Workers, batches and overlap as CP-SAT constraints. A load is its longest member, which the others join."""

from collections import defaultdict
from itertools import permutations
from typing import Any

import numpy as np

from gsched.core.instance import Array
from gsched.core.search import cpsat
from gsched.core.system.clock import checkpoint
from gsched.problems.shop.exact.stretches import (
    MOST_CHOICES,
    Demand,
    Stretches,
    TooManyChoicesError,
    keep_workers_apart,
)
from gsched.problems.shop.exact.variables import OptionVariables, Variables
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.people import WHOLE, Crew, Mode, Skill
from gsched.problems.shop.model.solution import START, STRETCH, with_floor


class FloorConstraints:
    def __init__(self, variables: Variables) -> None:
        self.variables, self.model, self.shop = variables, variables.model, variables.shop
        self.modes = [self._modes(node) for node in range(len(self.shop.operations))]
        self.stretches: dict[tuple[int, bool], Stretches] = {}  # by operation, and whether they are of its set-up
        self.works: dict[int, Any] = {}  # by operation: its workload
        for machine in self.shop.batches:
            self._loads(machine)

    def finish(self, setups: dict[int, tuple[Any, Any]]) -> None:
        """`setups` has, for each operation whose set-up may be staffed, its time and when its machine is free."""
        overlapping = {node - back for node in self.shop.transfers[:, 0].tolist() for back in (0, 1)}
        for node in range(len(self.modes)):
            self._work(node, node in overlapping)
        for node, (time, free) in setups.items():
            self._setup(node, time, free)
        keep_workers_apart(self.variables)

    def _modes(self, node: int) -> list[tuple[Mode, Any]]:
        """Each with the literal that chooses it."""
        checkpoint()
        model, operation, modes = self.model, self.variables.operations[node], list[tuple[Mode, Any]]()
        for machine, option in operation.options.items():
            own = self.shop.modes[option.number]
            literals = [model.new_bool_var("") for _ in own] if own[1:] else [option.present]
            model.add(sum(literals) == option.present)
            modes += zip(own, literals, strict=True)
            if (last_open := self.shop.calendars[machine].last_open) < FOREVER:
                model.add(operation.end <= last_open).only_enforce_if(option.present)
                model.add(operation.start < last_open).only_enforce_if(option.present)
        model.add(operation.time == sum(mode.time * chosen for mode, chosen in modes))
        model.add(operation.takes_time == sum(chosen for mode, chosen in modes if mode.time))
        return modes

    def _loads(self, machine: int) -> None:
        model, shop, variables = self.model, self.shop, self.variables
        options, capacity, leaders = variables.options[machine], shop.batches[machine], defaultdict(list)
        if len(options) ** 2 > MOST_CHOICES:
            raise TooManyChoicesError
        for leader, option in permutations(options, 2):
            if self._may_join(option, leader, capacity):
                joins = model.new_bool_var("")
                first, second = variables.operations[leader.operation], variables.operations[option.operation]
                model.add_bool_and(leader.chosen, first.takes_time).only_enforce_if(joins)
                rules = [second.start == first.start, second.end == first.end, second.time <= first.time]
                for rule in rules + [first.duration == first.time] * (not shop.pausable[option.operation]):
                    model.add(rule).only_enforce_if(joins)
                variables.members[leader.operation].append((option.operation, joins))
                leaders[option.operation].append(joins)
        for option in options:
            model.add(option.present == option.chosen + sum(leaders[option.operation]))
        for option in options:
            if members := variables.members[option.operation]:
                sizes = shop.sizes[[node for node, _ in members]].tolist()
                room = max(0, capacity - shop.sizes.item(option.operation))
                model.add(cpsat.weighted_sum([joins for _, joins in members], sizes) <= room).only_enforce_if(
                    option.chosen
                )

    def _may_join(self, option: OptionVariables, leader: OptionVariables, capacity: int) -> bool:
        shop, nodes = self.shop, [option.operation, leader.operation]
        is_fixed = not shop.pairs[nodes].any()
        return (
            sum(shop.sizes[nodes].tolist()) <= capacity
            and len({shop.setups.families[family] for family in shop.families[nodes]}) == 1
            and (not is_fixed or (option.time, option.number) < (leader.time, leader.number))
        )

    def _work(self, node: int, overlaps: bool) -> None:
        model, variables, operation = self.model, self.variables, self.variables.operations[node]
        crews = [(mode.crew, chosen) for mode, chosen in self.modes[node]]
        for member, joins in variables.members[node]:
            crews += [(mode.crew, self._both(joins, chosen)) for mode, chosen in self.modes[member] if mode.crew]
        demand, is_staffed = self._demand(crews), model.new_bool_var("")
        model.add_max_equality(is_staffed, 0, *(chosen for crew, chosen in crews if crew))
        model.add(operation.extent >= operation.time)
        for literal in (~is_staffed, ~operation.takes_time):
            model.add(operation.extent == operation.time).only_enforce_if(literal)
        work = self.works[node] = self._if(operation.leads, operation.time, self._longest(node))
        if demand or overlaps:
            window = variables.ranges.heads[node], variables.ranges.deadlines[node]
            self.stretches[node, False] = Stretches(
                variables, operation, window, demand, (operation.start, operation.end), work
            )

    def _setup(self, node: int, time: Any, free: Any) -> None:
        variables, operation, crews = self.variables, self.variables.operations[node], self.shop.people.crews
        members = [(node, operation.leads), *variables.members[node]]
        own = [(crews[self.shop.setup_staff[member]], literal) for member, literal in members]
        if demand := self._demand(own):
            self.model.add_max_equality(is_staffed := self.model.new_bool_var(""), [each for crew, each in own if crew])
            window = 0, variables.ranges.deadlines[node]
            end = self.model.new_int_var(*window, "")
            self.model.add(end <= operation.start)
            work = self._if(is_staffed, time, self.shop.horizon)
            self.stretches[node, True] = Stretches(variables, operation, window, demand, (free, end), work)

    def _demand(self, crews: list[tuple[Crew, Any]]) -> Demand:
        """Of each skill, the most that any of the crews needs whose literal holds."""
        model, amounts, demand = self.model, defaultdict[Skill, list[tuple[int, Any]]](list), defaultdict[Any, Any](int)
        for crew, literal in crews:
            for skill, amount in crew:
                amounts[skill].append((amount, literal))
        for skill, own in amounts.items():
            is_more: Any = 0
            for amount in sorted({amount for amount, _ in own}, reverse=True):
                at_least: Any = 1
                if any(crew != crews[0][0] for crew, _ in crews):
                    model.add_max_equality(at_least := model.new_bool_var(""), [each for n, each in own if n >= amount])
                for share, count in ((WHOLE, amount // WHOLE), (amount % WHOLE, amount % WHOLE > 0)):
                    if count:
                        demand[skill, share] += int(count) * (at_least - is_more)
                is_more = at_least
        return dict(demand)

    def transfer(self, after: int, gap: Any, pieces: int, quantity: int, until: int) -> None:
        """In place of the arc from the step before, with `gap` for its wait. That step may be work already begun."""
        model, shop, taker = self.model, self.shop, self.variables.operations[after]
        has_giver = shop.operations[after][1] > 1
        giver, overlaps = self.variables.operations[after - 1], model.new_bool_var("")
        supplied = giver.end + gap if has_giver else until
        ends = (giver, taker) if has_giver else (taker,)
        in_ovens = [
            option.present for each in ends for machine, option in each.options.items() if machine in shop.batches
        ]
        model.add_max_equality(1 - overlaps, 0, *in_ovens)
        model.add(taker.start >= supplied).only_enforce_if(~overlaps)
        model.add(taker.end >= supplied)

        def part(node: int) -> Any:
            return sum(shop.part_of(mode.time, pieces, quantity) * chosen for mode, chosen in self.modes[node])

        model.add(self.stretches[after, False].done_by(supplied) <= taker.time - part(after)).only_enforce_if(overlaps)
        if has_giver:
            model.add(taker.start >= giver.start + gap)
            model.add(self.stretches[after - 1, False].done_by(taker.start - gap) >= part(after - 1)).only_enforce_if(
                overlaps
            )

    def load(self, machine: int) -> Any:
        options = self.variables.options[machine]
        return sum(
            self._if(option.chosen, self.variables.operations[option.operation].time, self._longest(option.operation))
            if self.shop.pairs[option.operation]
            else option.time * option.chosen
            for option in options
        )

    def solution(self, values: Any, solution: Array) -> Array:
        """Adds the floor's rows. A staffed load's start and end become those of its work, which can only help."""
        operations = self.variables.operations
        ends, stretches = [values.value(operation.end) for operation in operations], []
        for (node, is_setup), own in self.stretches.items():
            bookings = own.bookings(values)
            stretches += [(node, is_setup, *booking) for booking in bookings]
            members = [node, *(member for member, joins in self.variables.members[node] if values.value(joins))]
            for member in members if bookings and not is_setup else ():
                solution[START, member], ends[member] = min(bookings).start, max(each.end for each in bookings)
        works = np.array([values.value(self.works[node]) for node in range(len(operations))])
        return with_floor(solution, np.array(ends), works, np.array(stretches, STRETCH))

    def _longest(self, node: int) -> int:
        return max(mode.time for mode, _ in self.modes[node])

    def _both(self, one: Any, other: Any) -> Any:
        self.model.add_min_equality(both := self.model.new_bool_var(""), one, other)
        return both

    def _if(self, literal: Any, value: Any, most: int) -> Any:
        """The value, or else 0."""
        result = self.model.new_int_var(0, most, "")
        self.model.add(result == value).only_enforce_if(literal)
        self.model.add(result == 0).only_enforce_if(~literal)
        return result
