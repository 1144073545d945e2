"""The search on a large shop: constructions, a short annealing, a trial of tabu walks, and a long annealing."""

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.bounds import longest_paths
from gsched.problems.shop.search.construction.initial_schedules import by_remaining_work
from gsched.problems.shop.search.construction.non_delay import dispatch
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.operation_list import list_by_time, offer_operations
from gsched.problems.shop.search.soft_annealing.annealer import SoftAnnealer, weighs_only_makespan
from gsched.problems.shop.search.tabu.tuned import USUAL_COST_WEIGHT
from gsched.problems.shop.search.tabu.walk import TabuWalker

LEAST_OPERATIONS = 1200
MOST_TO_WALK = 40_000  # operations; a tabu move takes time in proportion
MOST_TO_LIST = 500_000  # options; a list schedule looks through each one's machine for a gap
HASTES = (0.1, 0.0, 0.03, 0.3)  # how far a dispatching rule prefers short operations
LIST_THRIFTS = (32, 8, 2, 0)
CONSTRUCTION_SHARE, LIST_SHARE, OPENING_SHARE, TRIAL_SHARE = 0.03, 0.3, 0.04, 0.02
TRIAL_WORK = 200_000  # a walk's iterations, times the nodes and arcs that each of its moves visits
FRUITFUL = 0.1  # of the gap to the bound
NEAR = 0.005  # of the bound
WITH_MAINTENANCE, HALFWAY, NEARLY_ALL = 0.25, 0.6, 0.98  # of the budget: where the tabu search takes over


def is_large(context: Context) -> bool:
    return context.arrays.operations >= LEAST_OPERATIONS and weighs_only_makespan(context)


class LargeSearch:
    def __init__(self, context: Context) -> None:
        """Makes the first schedules."""
        self.context, self.run = context, context.run
        shop = context.arrays
        self.costs = context.option_costs
        self._dispatch(self._cheapest_options())
        if len(shop.times) <= MOST_TO_LIST and (len(shop.times) > shop.operations or not shop.chains):
            self._list()

    def search(self) -> None:
        """Leaves part of the budget where the tabu search can use it, and much of it where that promises more."""
        run, can_walk = self.run, self.context.arrays.operations <= MOST_TO_WALK
        if not run.going():
            return
        annealer, promising = SoftAnnealer(self.context, self.costs), False
        annealer.anneal(self._after(OPENING_SHARE))
        while can_walk and run.going() and self._walks_are_fruitful(annealer.rounds_in_time(TRIAL_SHARE)):
            promising = True
        promising |= run.value <= (1 + NEAR) * run.bound
        handover = WITH_MAINTENANCE if len(self.context.arrays.stops) else HALFWAY if promising else NEARLY_ALL
        if can_walk:
            annealer.anneal(handover)
        while not can_walk and run.going():
            annealer.anneal(1.0)

    def _after(self, share: float) -> float:
        return min(1.0, self.run.progress + share)

    def _cheapest_options(self) -> Array:
        """Chance breaks the ties, or else one of several equal machines would get all their work."""
        random = np.random.RandomState(self.run.stream().view(np.uint32))
        costs, firsts = (self.costs + 1) * random.uniform(1, 1.02, len(self.costs)), self.context.arrays.first_option
        cheapest = np.flatnonzero(costs == np.repeat(np.minimum.reduceat(costs, firsts[:-1]), np.diff(firsts)))
        return cheapest[np.searchsorted(cheapest, firsts[:-1])].astype(np.uint32)

    def _dispatch(self, options: Array) -> None:
        """By most work remaining, less a share of it for a long operation; forward, and on the mirrored shop."""
        instance, shop, run = self.context.instance, self.context.arrays, self.run
        times, until = shop.times[options], self._after(CONSTRUCTION_SHARE)
        lengths = np.minimum(times / (times.mean() or 1), 1 / max(HASTES))
        for backward in (False, True):
            if backward:
                work = longest_paths.heads(instance, shop, times, shop.releases)
            else:
                work = longest_paths.tails(instance, shop, times, with_delays=True)
            for haste in HASTES:
                offer_operations(self.context, dispatch(shop, options, work * (1 - haste * lengths), backward), options)
                if not run.going(until):
                    return

    def _list(self) -> None:
        times, until = self.context.instance.shortest_times.astype(float), self._after(LIST_SHARE)
        for cost_weight in LIST_THRIFTS:
            if self.run.going(until):
                self.context.offer(by_remaining_work(self.context, times, cost_weight * self.costs))

    def _walks_are_fruitful(self, most_iterations: float) -> bool:
        """A walk follows the one longest path, which beats the soft makespan where few paths are nearly as long."""
        run, before, until = self.run, self.run.value, self._after(TRIAL_SHARE)
        last = run.iterations + most_iterations
        shop = self.context.arrays
        surcharges = shop.weights.makespan * USUAL_COST_WEIGHT * self.costs
        iterations = 1 + TRIAL_WORK // (shop.operations + len(shop.successors.nodes))

        def walk(core: int) -> None:
            walker = TabuWalker(self.context, run.stream(core))
            while run.going(until) and run.iterations < last:
                walker.counted_walk(list_by_time(self.context, run.solution), surcharges, iterations=iterations)

        run.on_every_core(walk)
        return before - run.value >= FRUITFUL * (before - run.bound)
