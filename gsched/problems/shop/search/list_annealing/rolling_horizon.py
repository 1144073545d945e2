"""A rolling horizon for large plants: anneals a window of the list, fixes its front, and dispatches the rest anew.

Annealing all at once fails there, since each move disturbs thousands of later operations that are not worth keeping
as they are. A window sees those only through estimates. A job that goes on past its edge pays for missing two
deadlines, worked back from its due date at a quick and at a slow pace. Each machine and resource charges for its time
what a delay costs the jobs beyond, on average over their critical paths.
"""

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.working_time import working_times
from gsched.problems.shop.search.construction.atc import AtcDispatcher
from gsched.problems.shop.search.cooling import AdaptiveTemperature
from gsched.problems.shop.search.cost_function import CostFunction, backward_pass, urgencies
from gsched.problems.shop.search.list_annealing.annealer import ListAnnealer
from gsched.problems.shop.search.list_annealing.critical_paths import MACHINE, POOL
from gsched.problems.shop.search.operation_list import OperationList

FIXED_SHARE = 1 / 3  # of a window, when it moves on
KEPT_SHARE = 0.8  # of a window; the rest is dispatched anew
WINDOWS_AHEAD = 8  # over which prices are averaged
PACES = (1.5, 3.0)  # as factors on the remaining work
LEAST_PRICE = 0.5  # in mean slopes of a job: a machine that delays nobody yet soon would if its time were free
LEAST_ITERATIONS = 30  # for a window; a sweep that cannot afford them stops short


class RollingHorizon:
    def __init__(
        self, annealer: ListAnnealer, dispatcher: AtcDispatcher, temperature: AdaptiveTemperature, size: int
    ) -> None:
        self.annealer, self.dispatcher, self.temperature, self.size = annealer, dispatcher, temperature, size
        self.context, costs = annealer.context, annealer.costs
        self.whole = costs.has_cost.copy(), costs.nodes.copy(), costs.prices.makespan, costs.prices.max_tardiness
        self.least_price = LEAST_PRICE * float(urgencies(costs)[1][costs.has_cost].mean())
        _, self.quick_ends, self.weights, _ = backward_pass(self.context, costs, PACES[0])
        _, self.slow_ends, _, _ = backward_pass(self.context, costs, PACES[1])
        if rules := self.context.rules:
            self._choose_pool_clocks(costs, rules.needs.first, rules.needs.pools)

    def run(self, listing: OperationList, until: float) -> None:
        run, annealer, nodes = self.context.run, self.annealer, len(listing.order)
        stride = int(FIXED_SHARE * self.size)
        firsts = range(0, max(1, nodes - self.size + stride), stride)
        for index, first in enumerate(firsts):
            if not run.going(until):
                break
            window = range(first, min(first + self.size, nodes))
            self._restore_stakes()
            if window.stop < nodes:
                self._estimate_the_rest(listing, window)
            annealer.adopt(listing, window)
            self.temperature.cool(
                lambda iterations, temperature, _: annealer.anneal(iterations, temperature),
                run.progress + max(until - run.progress, 0) / (len(firsts) - index),
                least=LEAST_ITERATIONS,
            )
            kept = first + int(KEPT_SHARE * self.size) if window.stop < nodes else nodes
            listing, _ = self.dispatcher.dispatch(annealer.best, kept, window.stop + WINDOWS_AHEAD * self.size)
        self._restore_stakes()

    def _restore_stakes(self) -> None:
        costs = self.annealer.costs
        costs.has_cost[:], costs.nodes[:], costs.prices.makespan, costs.prices.max_tardiness = self.whole
        costs.machine_prices[:], costs.pool_prices[:] = 0, 0

    def _estimate_the_rest(self, listing: OperationList, window: range) -> None:
        costs, arcs = self.annealer.costs, self.context.instance.arcs
        costs.prices.makespan = costs.prices.max_tardiness = 0
        self._set_prices(listing, window)
        places = self.annealer.timed.places
        edge = arcs[(places[arcs[:, 0]] < window.stop) & (places[arcs[:, 1]] >= window.stop), 0]
        own = np.zeros(len(edge), costs.nodes.dtype)
        own["due"], own["near"] = self.quick_ends[edge], self.slow_ends[edge]
        own["slope"] = own["near_slope"] = self.weights[edge] / 2
        costs.has_cost[edge], costs.nodes[edge] = True, own

    def _set_prices(self, listing: OperationList, window: range) -> None:
        annealer, shop, rules = self.annealer, self.context.arrays, self.context.rules
        middle = (window.start + window.stop) // 2
        ahead = range(middle, min(window.stop + WINDOWS_AHEAD * self.size, len(listing.order)))
        annealer.adopt(listing, ahead)
        nodes, costs = listing.order[ahead.start : ahead.stop], annealer.costs
        times, machines = shop.times[listing.options[nodes]], shop.machines[listing.options[nodes]]
        delay_costs, reasons = annealer.paths.delay_costs[nodes], annealer.paths.reasons[nodes]

        def price(owners: Array, count: int, time: Array, flow: Array) -> Array:
            mean_flows = np.bincount(owners, time * flow, count) / (np.bincount(owners, time, count) + 1)
            return self.least_price + mean_flows

        costs.machine_prices[:] = price(machines, len(costs.machine_prices), times, delay_costs * (reasons == MACHINE))
        if rules:
            users, pools = np.nonzero(self.uses[nodes])
            costs.pool_prices[:] = price(
                pools, len(costs.pool_prices), times[users], (delay_costs * (reasons == POOL))[users]
            )

    def _choose_pool_clocks(self, costs: CostFunction, first: Array, pools: Array) -> None:
        """A resource is of use while any of its machines is open, so the one that is open longest measures its time."""
        instance = self.context.instance
        self.uses = np.zeros((len(first) - 1, len(costs.pool_clocks)), np.bool_)
        self.uses[np.repeat(np.arange(len(first) - 1), np.diff(first)), pools] = True
        until = int(self.annealer.timed.ends.max())
        open_times = np.array([clock.work(until) for clock in working_times(instance.calendars)])
        for pool, users in enumerate(self.uses[instance.option_operations].T):
            machines = instance.option_machines[users]
            costs.pool_clocks[pool] = machines[open_times[machines].argmax()] if len(machines) else 0
