"""A shop as a CP-SAT model: its variables, constraints and objective, and the way to and from a solution."""

from collections.abc import Callable
from typing import Any

import numpy as np

from gsched.core.instance import Array
from gsched.core.search import cpsat
from gsched.problems.shop.exact.circuits import circuit_machines
from gsched.problems.shop.exact.constraints import Constraints
from gsched.problems.shop.exact.objective import MeasureVariables
from gsched.problems.shop.exact.ranges import find_ranges
from gsched.problems.shop.exact.variables import Variables
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.homes import FIXED, options_for
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.solution import OPTION, START, TURN, running_order
from gsched.problems.shop.search.context import Context

MOST_NEIGHBOURS = 120_000  # pairs that may follow each other across a set-up
MANY_NEIGHBOURS = 1000  # from here on, the whole presolve takes seconds
BRIEF_PRESOLVE = {"cp_model_probing_level": 0, "max_presolve_iterations": 1}


def neighbours(shop: Shop) -> int:
    """The number of arcs in the machines' circuits, which decides the size of the model."""
    machines = np.append(shop.option_machines, [task.machine for task in shop.maintenance]).astype(np.int64)
    return int((np.bincount(machines)[circuit_machines(shop)] ** 2).sum())


class ShopModel:
    """The CP-SAT model of the schedules whose objective is at most `ceiling`, and that are over by `until`."""

    def __init__(self, context: Context, ceiling: int, until: int = FOREVER) -> None:
        self.shop, self.run, self.model = context.instance, context.run, cpsat.library().CpModel()
        ranges = find_ranges(self.shop, context.bounds, ceiling, until)
        self.variables = Variables(self.model, self.shop, ranges)
        self.constraints = Constraints(self.variables)
        self.measures = MeasureVariables(self.constraints, context.bounds).by_name
        weights = [getattr(context.bounds.weights, name) for name in self.measures]
        objective = cpsat.weighted_sum(list(self.measures.values()), weights)
        moves, dearest = self._price_of_moves()
        objective, most = objective + moves, min(ceiling, context.bounds.objective(ranges.most) + dearest)
        self.model.add_linear_constraint(objective, min(context.run.bound, most), most)
        self.model.minimize(objective)
        self.largest = max(most, self.shop.horizon)

    def _price_of_moves(self) -> tuple[Any, int]:
        """And the most that it can be. A fixed row may not move at any price."""
        model, moves, prices = self.model, [], []
        for operation, home in zip(
            self.variables.operations, () if self.shop.homes is None else self.shop.homes, strict=False
        ):
            machine, first, last, until, price = home.tolist()[:5]
            if price == FIXED:
                model.add(operation.start == first)
                model.add(operation.end <= until)
            elif price:
                moves.append(moved := model.new_bool_var(""))
                prices.append(price)
                model.add_linear_constraint(operation.start, first, last).only_enforce_if(~moved)
                model.add_bool_or(moved, *(option.present for on, option in operation.options.items() if on == machine))
        return cpsat.weighted_sum(moves, prices) if moves else 0, sum(prices)

    def minimise(self, share: float, workers: int, on_solution: Callable[[Array], None]) -> cpsat.CpSatOutcome:
        def found(values: Any) -> None:
            on_solution(self._solution(values))

        tuning = BRIEF_PRESOLVE if neighbours(self.shop) > MANY_NEIGHBOURS else {}
        return cpsat.minimise(self.model, self.largest, self.run, share, workers, found, **tuning)

    def hint(self, solution: Array) -> None:
        model, (options, starts) = self.model, solution[:TURN].tolist()
        for operation, taken, start in zip(self.variables.operations, options, starts, strict=False):
            model.add_hint(operation.start, start)
            for clock, work in operation.works.items():
                model.add_hint(work, clock.work(start))
            for option in operation.options.values():
                model.add_hint(option.present, option.machine == self.shop.option_machines[taken])
        for stops in self.variables.stops:
            for stop in stops:
                model.add_hint(stop.start, starts[stop.node])
        if self.constraints.circuits and not self.shop.batches:
            order, count = running_order(self.shop, solution), len(self.shop.operations)
            stop_machines = [task.machine for task in self.shop.maintenance]
            machines = np.append(self.shop.option_machines[options[:count]], stop_machines)
            for machine, circuit in self.constraints.circuits.items():
                circuit.hint(order[machines[order] == machine].tolist())

    def _solution(self, values: Any) -> Array:
        count = len(self.shop.operations)
        solution = np.zeros((3, count + len(self.shop.maintenance)), np.int64)
        solution[OPTION, count:] = len(self.shop.option_times) + np.arange(len(self.shop.maintenance))
        for node, operation in enumerate(self.variables.operations):
            taken = next(option for option in operation.options.values() if values.value(option.present))
            solution[:TURN, node] = taken.number, values.value(operation.start)
        for stops in self.variables.stops:
            for stop in stops:
                solution[START, stop.node] = values.value(stop.start)
        solution[TURN, :count] = np.argsort(self.shop.order)
        for circuit in self.constraints.circuits.values():
            running = circuit.running(values)
            solution[TURN, running] = np.arange(len(running))
        if self.constraints.floor:
            solution = self.constraints.floor.solution(values, solution)
        if self.shop.homes is not None:
            solution[OPTION] = options_for(
                self.shop, self.shop.option_machines[solution[OPTION, :count]], solution[START]
            )
        return solution
