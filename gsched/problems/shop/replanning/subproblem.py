"""Planning again, as `solving` sees it."""

from math import ceil

import numpy as np

from gsched.core.instance import Array
from gsched.core.result import Changes
from gsched.core.schedule import OPERATION, SETUP, Schedule, Verdict
from gsched.core.search.run import Run
from gsched.problems.shop.model.checker import check_again
from gsched.problems.shop.model.checker.facts import Facts
from gsched.problems.shop.model.instance import Shop, Visit
from gsched.problems.shop.model.solution import OPTION, from_schedule
from gsched.problems.shop.model.workable import workable
from gsched.problems.shop.replanning.changes import count_changes
from gsched.problems.shop.replanning.pushing import UNKNOWN, pushed_later
from gsched.problems.shop.replanning.remainder import Remainder
from gsched.problems.shop.replanning.restoring import restore
from gsched.problems.shop.timing.floor import NODE
from gsched.problems.shop.timing.floor_rules import mark_of
from gsched.problems.subproblem import Subproblem


class Replanning(Subproblem):
    instance: Shop
    refining_share = 0.1

    def __init__(self, facts: Facts) -> None:
        self.facts, self.remainder = facts, Remainder(facts)
        self.whole, self.instance, self.offset = facts.shop, workable(self.remainder.shop), self.remainder.offset

    @property
    def closing_seconds(self) -> float:
        return 1.5 * super().closing_seconds

    def first_solution(self, run: Run) -> Array:
        """On a floor, pushing chooses the workers again. So an old plan that still holds is taken as it is."""
        shop, remainder = self.instance, self.remainder
        if not shop.has_floor:
            return pushed_later(shop, self._old_visits(), run)
        if self.check(remainder.whole_schedule(old := remainder.old_schedule())):
            return from_schedule(shop, old)
        choices = np.zeros(len(shop.operations) + len(shop.maintenance) + 1, NODE)
        for node, whole in enumerate(remainder.kept.tolist()):
            rows = (row for kind in (OPERATION, SETUP) for row in self.facts.old_staffing.get((kind, whole), ()))
            choices["wish"][node] = sum({mark_of(row.worker) for row in rows})
        return pushed_later(shop, self._old_visits(), run, choices)

    def refine(self, first_solution: Array, run: Run) -> None:
        if not np.array_equal(run.start, first_solution):
            shop, homes = self.instance, np.full(first_solution.shape[1], UNKNOWN)
            for node, visit in self._old_visits().items():
                if node < len(shop.operations) and visit.machine == shop.option_machines[first_solution[OPTION, node]]:
                    homes[node] = visit.machine
            restore(shop, run.start, first_solution, homes, run)

    def schedule(self, solution: Array) -> Schedule:
        return self.remainder.whole_schedule(super().schedule(solution))

    def check(self, schedule: Schedule) -> Verdict:
        return check_again(self.facts, schedule)

    def changes(self, schedule: Schedule) -> Changes:
        return count_changes(self.facts, schedule)

    def _old_visits(self) -> dict[int, Visit]:
        """By node of the remainder, in running order."""
        facts, remainder, shop, is_on_lane = self.facts, self.remainder, self.instance, self.instance.is_on_lane
        tasks = (facts.stop_nodes.get(task) for task in remainder.tasks)
        wholes = dict(enumerate(remainder.kept.tolist())) | dict(enumerate(tasks, len(shop.operations)))
        planned = sorted((facts.turns[whole], node, whole) for node, whole in wholes.items() if whole in facts.planned)
        visits = {}
        for _, node, whole in planned:
            start, end, entry = facts.planned[whole]
            machine = facts.machines.get(entry.machine, UNKNOWN)
            if not entry.machine and node < len(shop.operations) and is_on_lane[option := shop.first_option[node]]:
                machine = int(shop.option_machines[option])
            visits[node] = Visit(ceil(start), ceil(end), node, machine)
        return visits
