"""What the solvers are asked, and how their answer becomes the user's. Planning again changes both."""

from fractions import Fraction
from typing import Any

from gsched.core.errors import InputError, abridged
from gsched.core.instance import Instance
from gsched.core.result import Changes
from gsched.core.schedule import Marks, Schedule, Verdict, times_in
from gsched.core.search.run import Run
from gsched.problems import MODELS, check, part
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.rescaling import fine_enough
from gsched.problems.shop.model.workable import workable


class Subproblem:
    """An instance as a whole, perhaps with a valid schedule to go on from."""

    offset = Fraction()  # what the objective has beyond the solvers' value
    refining_share = 0.0  # of the time limit
    prices_moves = False  # whether the solvers' value also has the cost of changes

    def __init__(self, instance: Instance, start: Schedule | None) -> None:
        instance.require_exact_objective()
        if start and isinstance(instance, Shop) and instance.has_floor:
            instance = fine_enough(instance, times_in(start))  # to round such a plan down could break it
        self.whole, self.start = instance, start
        self.instance = workable(instance) if isinstance(instance, Shop) else instance

    @property
    def closing_seconds(self) -> float:
        """About what `schedule`, `check` and `changes` take together."""
        return self.whole.checking_seconds

    def first_solution(self, run: Run) -> Any:
        if self.start is None:
            return None
        if not (verdict := self.check(self.start)):
            again = ", and --now plans again after a change" if MODELS[self.whole.problem] == "shop" else ""
            faults = abridged(verdict.violations, 3)
            raise InputError(f"the start schedule is not valid: {faults}; `gsched check` lists all{again}")
        return part(self.instance.problem, "solution").from_schedule(self.instance, self.start)

    def refine(self, first_solution: Any, run: Run) -> None:
        """The run starts from the search's answer. It is offered solutions no worse, that the user would prefer."""

    def schedule(self, solution: Any) -> Schedule:
        return part(self.instance.problem, "solution").to_schedule(self.instance, solution)

    def check(self, schedule: Schedule) -> Verdict:
        return check(self.whole, schedule)

    def marks(self, schedule: Schedule) -> Marks:
        return Marks()

    def changes(self, schedule: Schedule) -> Changes | None:
        return None
