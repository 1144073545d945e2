"""The measures of a shop as CP-SAT variables, a method for each."""

from collections.abc import Iterator
from typing import Any

from gsched.core.search import cpsat
from gsched.problems.shop.bounds.objective import Bounds
from gsched.problems.shop.exact.constraints import Constraints


class MeasureVariables:
    """Each method keeps its variable from falling below the measure; minimising makes the two equal."""

    def __init__(self, constraints: Constraints, bounds: Bounds) -> None:
        self.constraints, self.variables, self.bounds = constraints, constraints.variables, bounds
        self.model, self.shop, self.ranges = constraints.model, constraints.shop, constraints.variables.ranges
        self.machines = range(len(self.shop.machines))
        self.by_name: dict[str, Any] = {}
        for name, least in self.ranges.least.items():
            self.by_name[name] = self.model.new_int_var(least, self.ranges.most[name], "")
            getattr(self, name)(self.by_name[name])

    def makespan(self, value: Any) -> None:
        for last in sorted(set(range(len(self.shop.operations))) - set(self.shop.arcs[:, 0].tolist())):
            self.model.add(value >= self.variables.operations[last].end)
        for machine, margin in enumerate(self.bounds.margins.tolist()):  # implied, but they tighten the bound
            self.model.add(value >= self.constraints.load(machine) + margin)
            if machine in self.constraints.circuits:
                self.model.add(value >= self.constraints.load(machine) + self.constraints.setup_time(machine))

    def total_workload(self, value: Any) -> None:
        self.model.add(value == sum(map(self.constraints.load, self.machines)) + int(self.shop.fixed_loads.sum()))

    def max_workload(self, value: Any) -> None:
        for machine, fixed in enumerate(self.shop.fixed_loads.tolist()):
            self.model.add(value >= self.constraints.load(machine) + fixed)

    def tardiness(self, value: Any) -> None:
        terms = []
        for end, due, weight, deadline in self._jobs_at_risk():
            if weight:
                self.model.add_max_equality(tardiness := self.model.new_int_var(0, deadline - due, ""), end - due, 0)
                terms.append(weight * tardiness)
        self.model.add(value == sum(terms))

    def late_jobs(self, value: Any) -> None:
        terms = []
        for end, due, weight, _ in self._jobs_at_risk():
            self.model.add(end <= due).only_enforce_if(~(late := self.model.new_bool_var("")))
            self.model.add(end > due).only_enforce_if(late)
            terms.append(weight * late)
        self.model.add(value == sum(terms))

    def max_tardiness(self, value: Any) -> None:
        for end, due, _, _ in self._jobs_at_risk():
            self.model.add(value >= end - due)

    def flow_time(self, value: Any) -> None:
        shop = self.shop
        ends = [self.variables.operations[end - 1].end for end in shop.first_operation[1:].tolist()]
        released = int(shop.job_weights @ shop.job_releases)
        self.model.add(value == cpsat.weighted_sum(ends, shop.job_weights.tolist()) - released)

    def setup_time(self, value: Any) -> None:
        self.model.add(value == sum(map(self.constraints.setup_time, self.machines)))

    def _jobs_at_risk(self) -> Iterator[tuple[Any, int, int, int]]:
        """The completion, due date, weight and latest completion of each job that could be late."""
        columns = (self.shop.first_operation[1:] - 1, self.shop.dues, self.shop.job_weights)
        for last, due, weight in zip(*(column.tolist() for column in columns), strict=True):
            if due < self.ranges.deadlines[last]:
                yield self.variables.operations[last].end, due, weight, self.ranges.deadlines[last]
