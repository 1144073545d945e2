"""Among plans that are as good as a given one, looks for the one closest to the old plan.

A plan is an option and a key for each node; placing the nodes by key gives the schedule. A trial puts some nodes back
on their old machine and time, or moves one. It is kept if the objective holds and the distance does not grow.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.run import Run
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import fill, scalar_kernel
from gsched.problems.shop.model.arrays import Arcs, ShopArrays, prepare
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.solution import OPTION, START, ends_of, running_order
from gsched.problems.shop.model.valuation import value_of
from gsched.problems.shop.search.operation_list import choices_in
from gsched.problems.shop.timing.builder import build_in_order, new_builder
from gsched.problems.shop.timing.partial_schedule import set_choices
from gsched.problems.shop.timing.rules import rules_of

LEAST_PATIENCE, PATIENCE_PER_CHANGE = 300, 40  # fruitless trials after which the search ends
MOST_TRIALS = 20_000  # where the clock must not decide
CHANGE = 2**32  # the distance that one changed operation adds; what is below it only guides the search


@bundle
class OldSequences(NamedTuple):
    machines: Array  # by node: its old one, or -1
    ranks: Array  # by node: its place in that machine's old order
    lengths: Array  # scratch space: by machine, by machine, and with a slot for each option
    lasts: Array
    runs: Array


def restore(shop: Shop, best: Array, pushed: Array, old_machines: Array, run: Run) -> None:
    """Offers plans to the run with their distance as their value. `pushed` is the old plan, made valid."""
    search = _ClosestPlanSearch(shop, best, pushed, old_machines, run)
    fruitless = 0
    for trial in range(MOST_TRIALS if run.budget.iterations or not run.budget.seconds else 2**62):
        if run.halt[0] or fruitless > LEAST_PATIENCE + PATIENCE_PER_CHANGE * (run.value // CHANGE):
            break
        before = run.value
        search.try_once(first=trial == 0)
        fruitless = 0 if run.value < before else fruitless + 1


class _ClosestPlanSearch:
    def __init__(self, shop: Shop, best: Array, pushed: Array, old_machines: Array, run: Run) -> None:
        self.shop, self.arrays, self.run = shop, prepare(shop, run), run
        self.builder, self.random = new_builder(self.arrays, rules_of(shop)), np.random.default_rng(run.stream())
        self.most = value_of(shop, best)
        set_choices(self.builder.partial, choices_in(shop, best))
        count, nodes = len(shop.operations), best.shape[1]
        self.topological = np.append(shop.order, np.arange(count, nodes)).astype(np.uint32)
        self.jobs = np.append(shop.operation_jobs, np.full(nodes - count, -1))
        old_order = running_order(shop, pushed)
        self.old_options, self.old_keys = pushed[OPTION], _keys(pushed[START], old_order)
        self.was_planned = (old_machines >= 0) | (self.jobs < 0)
        self.old_queues = old_order[np.argsort(old_machines[old_order], kind="stable")]
        scratch = *np.zeros((2, len(shop.machines)), np.int64), np.zeros(len(self.arrays.times), np.int64)
        self.old = OldSequences(old_machines, np.argsort(self.old_queues), *scratch)
        lasts = shop.first_operation[1:] - 1
        was_late = ends_of(shop, pushed)[lasts] > np.maximum(shop.dues, ends_of(shop, best)[lasts])
        self.made_less_late = np.append(was_late, False)[self.jobs]
        order = running_order(shop, best).astype(np.uint32)
        self._keep(best, order, self._distance(best, order))

    def try_once(self, first: bool) -> None:
        """The first trial puts back all but the jobs that the new plan has made less late; later ones are random."""
        options, keys = self.solution[OPTION].astype(np.uint32), self.keys.copy()
        for _ in range(1 if first else self.random.geometric(0.6)):
            if first or self.random.random() < 0.5:
                chosen = (~self.made_less_late if first else self._random_group()) & self.was_planned
                delay = 0 if self.random.random() < 0.5 else (keys - self.old_keys)[self.random.integers(len(keys))]
                options[chosen], keys[chosen] = self.old_options[chosen], self.old_keys[chosen] + abs(delay)
            else:
                self._move_one(options, keys)
        if self.random.random() < 0.5:
            _put_after(self.arrays.predecessors, self.topological, keys, 1.0)
        else:
            _put_after(self.arrays.successors, self.topological[::-1].copy(), keys, -1.0)
        order = self.topological[np.argsort(keys[self.topological], kind="stable")]
        if build_in_order(self.builder, order, options) <= self.most:
            solution = self.builder.result().copy()
            order = order[np.argsort(solution[START, order], kind="stable")]
            if (distance := self._distance(solution, order)) <= self.distance:
                self._keep(solution, order, distance)

    def _keep(self, solution: Array, order: Array, distance: int) -> None:
        self.solution, self.keys, self.distance = solution, _keys(solution[START], order), distance
        self.machines = self.arrays.machines[solution[OPTION]].astype(np.int64)
        queues = order[np.argsort(self.machines[order], kind="stable")]
        self.previous = np.empty_like(queues)
        self.previous[queues] = np.roll(queues, 1)
        on_old_machine = self.machines == self.old.machines
        was_behind = self.old.ranks[self.previous] > self.old.ranks
        overtaken = on_old_machine & was_behind & (self.keys[self.previous] < self.keys)
        self.changed = np.flatnonzero(overtaken | (~on_old_machine & (self.old.machines >= 0)))
        self.run.offer(distance, solution)

    def _distance(self, solution: Array, order: Array) -> int:
        return _distance(self.arrays, self.old, order, solution[OPTION].astype(np.uint32))

    def _random_node(self) -> int:
        if len(self.changed) and self.random.random() < 0.7:
            return int(self.changed[self.random.integers(len(self.changed))])
        return int(self.random.integers(len(self.keys)))

    def _random_group(self) -> Array:
        """One node, its job, its machine's work or all work: at any time, or within some time of it."""
        node, kind = self._random_node(), self.random.integers(4)
        groups = (np.arange(len(self.keys)), self.jobs, self.old.machines, np.zeros_like(self.jobs))[kind]
        chosen = groups == groups[node]
        if kind >= 2:
            reach = np.ptp(self.old_keys) * len(self.keys) ** -self.random.random()
            chosen &= np.abs(self.old_keys - self.old_keys[node]) <= reach
            chosen &= ~self.made_less_late | (self.random.random() < 0.5)
        return chosen

    def _move_one(self, options: Array, keys: Array) -> None:
        """Lets a node pass the one before it, puts it beside an old neighbour, or gives it another machine."""
        node, first_option = self._random_node(), self.arrays.first_option
        if (kind := self.random.integers(5)) == 0:
            keys[node] = np.nextafter(keys[self.previous[node]], -np.inf)
        elif kind == 1:
            keys[self.previous[node]] = np.nextafter(keys[node], np.inf)
        elif kind < 4 and self.was_planned[node]:
            side = 1 if kind == 2 else -1
            neighbour = self.old_queues[(self.old.ranks[node] + side) % len(keys)]
            options[node], keys[node] = self.old_options[node], np.nextafter(keys[neighbour], -side * np.inf)
        else:
            options[node] = self.random.integers(first_option[node], first_option[node + 1])


def _keys(starts: Array, order: Array) -> Array:
    """The starts, with a fraction added that keeps nodes of one instant in that order."""
    keys = starts.astype(np.float64)
    keys[order] += np.arange(len(order)) / len(order)
    return keys


@scalar_kernel
def _put_after(arcs: Arcs, order: Array, keys: Array, sign: float) -> None:
    """Moves each key, in the direction of `sign`, until none of its neighbours' lies beyond it."""
    for node in order:
        for other in arcs.nodes[arcs.first[node] : arcs.first[node + 1]]:
            keys[node] = sign * max(sign * keys[node], sign * keys[other])


@scalar_kernel
def _distance(shop: ShopArrays, old: OldSequences, order: Array, options: Array) -> int:
    """The operations on another machine or outside the longest run in old order, and how far they leap back."""
    fill(old.lengths, 0)
    fill(old.lasts, 0)
    distance = 0
    for node in order:
        machine, rank = shop.machines[options[node]], old.ranks[node]
        if machine != old.machines[node]:
            distance += (CHANGE + len(order)) * (old.machines[node] >= 0)
            continue
        run, length = old.runs[shop.first_slot[machine] :], old.lengths[machine]
        while length and run[length - 1] > rank:
            length -= 1
        run[length] = rank
        if length == old.lengths[machine]:
            old.lengths[machine] += 1
        else:
            distance += CHANGE + max(0, old.lasts[machine] - rank)
        old.lasts[machine] = rank
    return distance
