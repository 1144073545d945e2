"""Finds an order for each machine's maintenance tasks that keeps every window, or names those that cannot fit."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import Any

from gsched.core.errors import InfeasibleError, UndecidedError, abridged, counted
from gsched.core.search import cpsat
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.core.system.clock import checkpoint
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.solution import START

MOST_TASKS_TO_NARROW = 30  # each step of narrowing a conflict may call CP-SAT
LEAST_SECONDS = 0.5  # without an order there is no schedule at all, so a shorter time limit is stretched
LEAST_ITERATIONS = 500  # likewise
WITHOUT_A_BUDGET = Budget(iterations=10_000)


def maintenance_order(instance: Shop, run: Run) -> list[int]:
    """The indexes of all tasks, machine by machine in a feasible order."""
    sequencer, order = _Sequencer(instance, run), []
    for group in _independent_groups(instance):
        if (ordered := sequencer.order(group)) is None:
            raise InfeasibleError(_conflict(instance, sequencer.narrowed(group)))
        order += ordered
    return order


def _independent_groups(instance: Shop) -> Iterator[list[int]]:
    """Tasks of one machine whose windows overlap, directly or through others."""
    group: list[int] = []
    reach = (-1, 0)
    for index, task in sorted(
        enumerate(instance.maintenance), key=lambda item: (item[1].machine, item[1].earliest_start)
    ):
        if group and (task.machine, task.earliest_start) >= reach:
            yield group
            group = []
        group.append(index)
        reach = max(reach, (task.machine, task.latest_end))
    if group:
        yield group


class _Sequencer:
    def __init__(self, instance: Shop, run: Run) -> None:
        self.instance, self.tasks, self.run = instance, instance.maintenance, run

    def order(self, group: list[int]) -> list[int] | None:
        """Earliest deadline first nearly always works. The problem is NP-hard, so CP-SAT decides the rest."""
        tasks = self.tasks
        if any(tasks[index].latest_start < 0 for index in group):
            return None
        by_deadline = sorted(group, key=lambda index: (tasks[index].latest_end, tasks[index].earliest_start))
        if self._fits(by_deadline):
            return by_deadline
        given = self.run.start
        starts = self._solve(by_deadline) if given is None else given[START, len(self.instance.operations) :]
        return None if starts is None else sorted(group, key=lambda index: (starts[index], tasks[index].duration))

    def narrowed(self, group: list[int]) -> list[int]:
        """A part of the conflict from which no task can be spared, as far as the budget allows."""
        with suppress(UndecidedError):
            for index in list(group) if len(group) <= MOST_TASKS_TO_NARROW else []:
                if (rest := [other for other in group if other != index]) and self.order(rest) is None:
                    group = rest
        return group

    def _fits(self, order: list[int]) -> bool:
        free, tasks = 0, (self.tasks[index] for index in order)
        return all((free := max(free, task.earliest_start) + task.duration) <= task.latest_end for task in tasks)

    def _solve(self, by_deadline: list[int]) -> Any:
        """The starts by index, or None if there are none."""
        model, tasks = cpsat.library().CpModel(), {index: self.tasks[index] for index in by_deadline}
        starts = {index: model.new_int_var(task.earliest_start, task.latest_start, "") for index, task in tasks.items()}
        model.add_no_overlap(model.new_fixed_size_interval_var(starts[i], tasks[i].duration, "") for i in tasks)
        # Of two tasks of one length, one whose window opens and closes no later may as well come first.
        for first, second in pairwise(sorted(tasks, key=lambda index: tasks[index].duration)):
            one, other = tasks[first], tasks[second]
            if one.duration == other.duration and one.earliest_start <= other.earliest_start:
                model.add(starts[first] + one.duration <= starts[second])
        found: dict[int, int] = {}

        def keep(values: Any) -> None:
            found.update({index: values.value(start) for index, start in starts.items()})

        own_run = self._own_run()
        with self.run.stopping(lambda: own_run.stop() if self.run.clock.abandoned else None):
            outcome = cpsat.minimise(model, tasks[by_deadline[-1]].latest_end, own_run, 1.0, 1, keep)
        checkpoint()
        if not (outcome.found or outcome.closed):
            raise UndecidedError(_undecided(self.instance, by_deadline))
        return found or None

    def _own_run(self) -> Run:
        """For one question. Each gets the least budget anew, or many easy ones would add up to no schedule."""
        budget = self.run.budget or WITHOUT_A_BUDGET
        seconds = budget.seconds and max(budget.seconds - self.run.clock.seconds(), LEAST_SECONDS)
        iterations = budget.iterations and max(budget.iterations, LEAST_ITERATIONS)
        own_run = self.run.part(Budget(seconds, iterations))
        own_run.seed = 0  # so that the order is the instance's, whatever the run
        return own_run


def _undecided(instance: Shop, group: list[int]) -> str:
    machine = instance.machines[instance.maintenance[group[0]].machine]
    return (
        f"{instance.name}: no schedule was found, and there may be none: the budget ran out before "
        f"{counted(len(group), 'maintenance task')} on {machine} could be fitted into their windows; "
        "widen a window, or give a longer time limit"
    )


def _conflict(instance: Shop, group: list[int]) -> str:
    units, tasks = instance.scale.units, instance.maintenance
    described = abridged(
        f"task {index + 1} (length {units(tasks[index].duration)}, ending between "
        f"{units(tasks[index].earliest_end)} and {units(tasks[index].latest_end)})"
        for index in sorted(group)
    )
    fault = "would have to start before time 0" if len(group) == 1 else "cannot all end inside their windows"
    machine = instance.machines[tasks[group[0]].machine]
    return (
        f"{instance.name}: no schedule exists: on {machine}, maintenance {described} {fault}; "
        "widen a window or shorten a task"
    )
