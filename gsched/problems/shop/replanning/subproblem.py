"""Planning again, as `solving` sees it."""

import numpy as np

from gsched.core.checking import Slot
from gsched.core.instance import Array
from gsched.core.result import Changes
from gsched.core.schedule import Marks, Schedule, Verdict
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems.shop.model.arrays import prepare
from gsched.problems.shop.model.checker import check_again
from gsched.problems.shop.model.checker.facts import Facts
from gsched.problems.shop.model.checker.fixed_rows import pinned_nodes
from gsched.problems.shop.model.homes import options_for
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.solution import OPTION, START
from gsched.problems.shop.model.valuation import value_of
from gsched.problems.shop.replanning.changes import count_changes
from gsched.problems.shop.replanning.fixing import FixedRows
from gsched.problems.shop.replanning.old_plan import OldPlan
from gsched.problems.shop.replanning.pushing import UNKNOWN
from gsched.problems.shop.replanning.remainder import Remainder
from gsched.problems.shop.replanning.restoring import restore
from gsched.problems.shop.search.fixed_rows import around_fixed_rows
from gsched.problems.shop.search.operation_list import choices_in, list_order
from gsched.problems.shop.timing.builder import new_builder
from gsched.problems.shop.timing.partial_schedule import set_choices
from gsched.problems.shop.timing.rules import rules_of
from gsched.problems.subproblem import Subproblem


class Replanning(Subproblem):
    instance: Shop
    refining_share = 0.1

    def __init__(self, facts: Facts) -> None:
        self.facts, self.remainder = facts, Remainder(facts)
        self.old = OldPlan(self.remainder)
        self.whole, self.instance, self.offset = facts.shop, self.old.shop, self.remainder.offset

    @property
    def closing_seconds(self) -> float:
        return 1.5 * super().closing_seconds

    def first_solution(self, run: Run) -> Array:
        """Where rows are fixed or a change costs, this also gives the solvers' instance its homes."""
        self.pushed = pushed = self.old.pushed(run)
        self.fixed = fixed = FixedRows(self.old, pushed, run)
        if not (fixed.nodes or (self.whole.change_cost and self.old.visits)):
            return pushed
        self.instance = shop = fixed.anchored_shop()
        self.prices_moves, self.pushed, solution = (
            shop.prices_moves,
            self._anchored(pushed),
            self._anchored(fixed.solution),
        )
        if fixed.solution is pushed:
            return solution
        builder, order = new_builder(prepare(shop, run), rules_of(shop)), list_order(self.old.shop, pushed)
        set_choices(builder.partial, choices_in(self.old.shop, pushed))
        _, value = around_fixed_rows(shop, builder, order, self.pushed[OPTION].astype(np.uint32), pushed[START])
        return builder.result().copy() if value < value_of(shop, solution) else solution

    def _anchored(self, solution: Array) -> Array:
        """With the options of the shop that has homes."""
        plain, solution = self.old.shop, solution.copy()
        machines = plain.option_machines[solution[OPTION, : len(plain.operations)]]
        solution[OPTION] = options_for(self.instance, machines, solution[START])
        return solution

    def refine(self, first_solution: Array, run: Run) -> None:
        if not np.array_equal(run.start, self.pushed):
            shop, machines = self.instance, np.full(first_solution.shape[1], UNKNOWN)
            for node, visit in self.old.visits.items():
                if node < len(shop.operations) and visit.machine == shop.option_machines[self.pushed[OPTION, node]]:
                    machines[node] = visit.machine
            restore(shop, run.start, self.pushed, machines, run)

    def schedule(self, solution: Array) -> Schedule:
        return self.remainder.whole_schedule(super().schedule(solution))

    def check(self, schedule: Schedule) -> Verdict:
        return check_again(self.facts, schedule, self.fixed.places)

    def marks(self, schedule: Schedule) -> Marks:
        pinned = {self.fixed.places[node].entry[:5] for node in pinned_nodes(self.facts)}
        return Marks([row for row in schedule if row[:5] in pinned], reported=self.facts.reported)

    def changes(self, schedule: Schedule) -> Changes:
        return count_changes(self.facts, schedule)


def fixed_places(facts: Facts) -> dict[int, Slot]:
    """Where the fixed rows belong, by node."""
    old, run = OldPlan(Remainder(facts)), Run(Budget())
    return FixedRows(old, old.pushed(run), run).places
