"""Gives the fixed rows their places, and the other operations the price of leaving theirs."""

import math
from dataclasses import replace
from datetime import timedelta

import numpy as np

from gsched.core import limits
from gsched.core.checking import Slot
from gsched.core.dates import as_datetime
from gsched.core.errors import InputError, abridged
from gsched.core.instance import Array
from gsched.core.schedule import MAINTENANCE, OPERATION, Entry
from gsched.core.search.run import Run
from gsched.core.system.notices import notice
from gsched.problems.shop.model.calendars import FOREVER
from gsched.problems.shop.model.checker.facts import MOST_NAMED
from gsched.problems.shop.model.checker.fixed_rows import fixed_nodes
from gsched.problems.shop.model.homes import FIXED, HOME, NOWHERE, with_homes
from gsched.problems.shop.model.instance import Shop, Visit
from gsched.problems.shop.model.solution import START, to_schedule, visits_of
from gsched.problems.shop.replanning.old_plan import OldPlan
from gsched.problems.shop.search.operation_list import list_order


class FixedRows:
    """`solution` has them in their places. It is the `pushed` plan, unless that moves any of them."""

    def __init__(self, old: OldPlan, pushed: Array, run: Run) -> None:
        self.old, self.shop, self.solution = old, old.shop, pushed
        wholes = fixed_nodes(old.facts)
        self.nodes = _with_ancestors(old.shop, {node for node, whole in old.wholes.items() if whole in wholes})
        if any(visit != old.visits.get(visit.node) for visit in self._visits() if visit.node in old.wholes):
            self.solution = old.pushed_behind(self.nodes, run)
            to_schedule(self.shop, self.solution)  # which refuses work that has found no time
        self.visits = self._visits()
        self.places = {old.wholes[visit.node]: self._slot(visit) for visit in self.visits if visit.node in old.wholes}
        self._mention_pushes()

    def _visits(self) -> list[Visit]:
        return (
            [visit for visit in visits_of(self.shop, self.solution) if visit.node in self.nodes] if self.nodes else []
        )

    def _slot(self, visit: Visit) -> Slot:
        whole, (start, end, node, machine) = self.old.facts.shop, visit
        job, number = whole.operations[self.old.wholes[node]] if node < len(self.shop.operations) else (None, None)
        where = self.shop.machines[machine] or None, whole.scale.units(start), whole.scale.units(end)
        return Slot(start, end, Entry(MAINTENANCE if job is None else OPERATION, job, number, *where))

    def _mention_pushes(self) -> None:
        facts, pushes = self.old.facts, []
        for start, _, node, machine in sorted(self.visits):
            if (old := self.old.visits.get(node)) and (old.start, old.machine) != (start, machine):
                slot, moment = self.places[self.old.wholes[node]], facts.shop.moment
                there = f" on {slot.entry.machine}" * (old.machine != machine)
                pushes.append(f"{facts.name(slot)}{there} at {moment(start)}, not {moment(old.start)}")
        if pushes:
            notice(f"fixed work cannot start as in the old plan: {abridged(pushes, MOST_NAMED)}")

    def anchored_shop(self) -> Shop:
        """The shop with a home for each operation of the old plan. Fixed maintenance loses its window."""
        shop, count, tasks = self.shop, len(self.shop.operations), list(self.shop.maintenance)
        homes, price = np.zeros(count, HOME), shop.change_cost * shop.whole_weights()[1] * shop.scale.ticks_per_unit
        if price * count > limits.OBJECTIVE // 4:
            raise InputError("the objective could pass what 64 bits hold; lower `change_cost`", shop.name)
        homes["machine"], homes["until"] = NOWHERE, FOREVER
        for start, _, node, machine in self.old.visits.values() if price else ():
            if node < count:
                homes[node] = machine, *_same_day(shop, int(start)), FOREVER, int(price), start, NOWHERE
        for start, end, node, machine in self.visits:
            if node < count:
                homes[node] = machine, start, start, end, FIXED, start, NOWHERE
            else:
                tasks[node - count] = tasks[node - count]._replace(earliest_end=int(end), latest_end=int(end))
        order = list_order(shop, self.solution).tolist() if self.nodes else []
        fixed = sorted((node for node in order if node in self.nodes and node < count), key=self.solution[START].item)
        return with_homes(replace(shop, maintenance=tuple(tasks)), homes, fixed)


def _with_ancestors(shop: Shop, nodes: set[int]) -> set[int]:
    """Among them are the stand-ins for lags."""
    found, places = set(nodes), np.argsort(shop.order)
    for before, after, _ in shop.arcs[np.argsort(-places[shop.arcs[:, 1]])].tolist() if nodes else ():
        if after in found:
            found.add(before)
    return found


def _same_day(shop: Shop, start: int) -> tuple[int, int]:
    """The first and the last start that are no move."""
    if not (clock := shop.wall_clock):
        return start, start
    midnight = clock.time_of(as_datetime(clock.start.date())) * shop.scale.ticks_per_unit
    day = clock.length(timedelta(days=1)) * shop.scale.ticks_per_unit
    begin = midnight + (start - midnight) // day * day
    return math.ceil(begin), math.ceil(begin + day) - 1
