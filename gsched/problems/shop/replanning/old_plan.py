"""The old plan in the terms of the shop that the solvers get."""

from collections.abc import Container
from math import ceil
from typing import Any

import numpy as np

from gsched.core.instance import Array
from gsched.core.schedule import OPERATION, SETUP
from gsched.core.search.run import Run
from gsched.problems.shop.model.checker import check_again
from gsched.problems.shop.model.instance import Visit
from gsched.problems.shop.model.solution import from_schedule
from gsched.problems.shop.model.workable import workable
from gsched.problems.shop.replanning.pushing import UNKNOWN, pushed_later
from gsched.problems.shop.replanning.remainder import Remainder
from gsched.problems.shop.timing.floor import NODE
from gsched.problems.shop.timing.floor_rules import mark_of


class OldPlan:
    """Nodes are those of `shop`. `wholes` gives each its node among the facts, but stand-ins have none."""

    def __init__(self, remainder: Remainder) -> None:
        self.remainder, self.facts, self.shop = remainder, remainder.facts, workable(remainder.shop)
        tasks = (self.facts.stop_nodes.get(task) for task in remainder.tasks)
        self.wholes: dict[int, Any] = dict(enumerate(remainder.kept.tolist()))
        self.wholes |= dict(enumerate(tasks, len(self.shop.operations)))
        self.visits = self._visits()

    def pushed(self, run: Run) -> Array:
        """On a floor, pushing chooses the workers again. So an old plan that still holds is taken as it is."""
        shop, remainder = self.shop, self.remainder
        if shop.has_floor and check_again(self.facts, remainder.whole_schedule(old := remainder.old_schedule()), {}):
            return from_schedule(shop, old)
        return self.pushed_behind((), run)

    def pushed_behind(self, first: Container[int], run: Run) -> Array:
        """Those nodes are pushed among themselves, and all the others come behind them."""
        shop, choices = self.shop, None
        if shop.has_floor:
            choices = np.zeros(len(shop.operations) + len(shop.maintenance) + 1, NODE)
            for node, whole in enumerate(self.remainder.kept.tolist()):
                rows = (row for kind in (OPERATION, SETUP) for row in self.facts.old_staffing.get((kind, whole), ()))
                choices["wish"][node] = sum({mark_of(row.worker) for row in rows})
        return pushed_later(shop, self.visits, run, choices, first)

    def _visits(self) -> dict[int, Visit]:
        """In running order."""
        facts, shop, is_on_lane = self.facts, self.shop, self.shop.is_on_lane
        planned = ((facts.turns[whole], node, whole) for node, whole in self.wholes.items() if whole in facts.planned)
        visits = {}
        for _, node, whole in sorted(planned):
            start, end, entry = facts.planned[whole]
            machine = facts.machines.get(entry.machine, UNKNOWN)
            if not entry.machine and node < len(shop.operations) and is_on_lane[option := shop.first_option[node]]:
                machine = int(shop.option_machines[option])
            visits[node] = Visit(ceil(start), ceil(end), node, machine)
        return visits
