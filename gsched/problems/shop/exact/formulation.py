"""The shop as a CP-SAT model: an optional interval for each option, and no overlap on a machine."""

from typing import Any

import numpy as np

from gsched.core import cpsat
from gsched.core.instance import Array
from gsched.problems.shop.exact.assignment import operation_loads
from gsched.problems.shop.model.solution import OPTION, START
from gsched.problems.shop.search.context import Context


class ShopModel:
    """All schedules with a makespan up to `horizon`. Options that cannot fit are left out.

    Building stops early if the run does; `complete` says whether it did not.
    """

    def __init__(self, context: Context, horizon: int) -> None:
        instance, bounds = context.instance, context.bounds
        self.context, self.model = context, cpsat.library().CpModel()
        self.makespan = self.model.new_int_var(0, horizon, "")
        self.starts: list[Any] = []
        self.ends: list[Any] = []
        self.chosen: dict[int, Any] = {}  # by option
        self._options: list[dict[int, int]] = []  # by operation: machine to option
        self._intervals: list[list[Any]] = [[] for _ in instance.machines]
        self.complete = False
        for node, (head, tail) in enumerate(zip(bounds.heads.tolist(), bounds.tails.tolist(), strict=True)):
            if context.run.halt[0]:
                return
            self._add_operation(node, head, horizon - tail)
        for before, after, delay in instance.arcs.tolist():
            self._add_arc(before, after, delay)
        for last in np.setdiff1d(instance.order, instance.arcs[:, 0]).tolist():
            self.model.add(self.makespan >= self.ends[last])
        for task in instance.maintenance:
            self.starts.append(
                self.model.new_int_var(task.earliest_start, min(task.latest_start, instance.horizon), "")
            )
            self._intervals[task.machine].append(
                self.model.new_fixed_size_interval_var(self.starts[-1], task.duration, "")
            )
        self.max_workload = self.model.new_int_var(bounds.max_workload, instance.horizon, "")
        self.total_workload = self.model.new_int_var(bounds.total_workload, instance.horizon, "")
        loads, upkeep = operation_loads(context, self.chosen), instance.maintenance_loads.tolist()
        for machine, load in enumerate(loads):
            self.model.add_no_overlap(self._intervals[machine])
            self.model.add(load + int(bounds.margins[machine]) <= self.makespan)  # implied, but it tightens the bound
            self.model.add(load + upkeep[machine] <= self.max_workload)
        self.model.add(sum(loads) + sum(upkeep) == self.total_workload)
        self.complete = True

    @property
    def measures(self) -> tuple[Any, Any, Any]:
        return self.total_workload, self.max_workload, self.makespan

    def _add_operation(self, node: int, earliest: int, latest: int) -> None:
        model, instance = self.model, self.context.instance
        every = range(instance.first_option[node], instance.first_option[node + 1])
        times = {option: int(instance.option_times[option]) for option in every}
        # The quickest always stays, so that a horizon that is too short makes the model infeasible, not invalid.
        latest = max(latest, earliest + min(times.values()))
        times = {option: time for option, time in times.items() if earliest + time <= latest}
        start = model.new_int_var(earliest, latest - min(times.values()), "")
        end = model.new_int_var(earliest + min(times.values()), latest, "")
        duration = model.new_int_var_from_domain(cpsat.library().Domain.from_values(sorted(set(times.values()))), "")
        model.new_interval_var(start, duration, end, "")
        self._options.append({})
        for option, time in times.items():
            machine = int(instance.option_machines[option])
            self.chosen[option], self._options[node][machine] = (literal := model.new_bool_var("")), option
            self._intervals[machine].append(model.new_optional_fixed_size_interval_var(start, time, literal, ""))
            model.add(duration == time).only_enforce_if(literal)
        model.add_exactly_one(self.chosen[option] for option in times)
        self.starts.append(start)
        self.ends.append(end)

    def _add_arc(self, before: int, after: int, delay: int) -> None:
        self.model.add(self.starts[after] >= self.ends[before])
        for machine, option in self._options[before].items() if delay else ():
            same = self._options[after].get(machine)
            apart = [self.chosen[option], *([] if same is None else [~self.chosen[same]])]
            self.model.add(self.starts[after] >= self.ends[before] + delay).only_enforce_if(apart)

    def hint(self, solution: Array) -> None:
        for start, time in zip(self.starts, solution[START].tolist(), strict=True):
            self.model.add_hint(start, time)
        taken = set(solution[OPTION].tolist())
        for option, literal in self.chosen.items():
            self.model.add_hint(literal, option in taken)

    def solution(self, values: Any) -> Array:
        options = [next(o for o in own.values() if values.value(self.chosen[o])) for own in self._options]
        options += self.context.arrays.first_option[len(options) : -1].tolist()
        return np.array([options, [values.value(start) for start in self.starts]], np.int64)
