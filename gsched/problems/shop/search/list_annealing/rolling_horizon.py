"""A rolling horizon for large plants: anneals a window of the list, fixes its first part, and dispatches the rest anew.

Annealing all at once fails there, since each move disturbs thousands of later operations that are not worth keeping as
they are. A window sees those only through estimates. A job that goes on past the window's end pays for missing two
deadlines, worked back from its due date at a quick and at a slow pace. Each machine and resource charges for its time
what a delay costs the jobs beyond, on average over their critical paths.
"""

import numpy as np

from gsched.problems.shop.model.working_time import working_times
from gsched.problems.shop.search.construction.atc import AtcDispatcher
from gsched.problems.shop.search.cooling import AdaptiveTemperature
from gsched.problems.shop.search.cost_function import NODE_COST, backward_pass, mean_slope
from gsched.problems.shop.search.list_annealing import tuned
from gsched.problems.shop.search.list_annealing.annealer import ListAnnealer
from gsched.problems.shop.search.list_annealing.critical_paths import MACHINE, POOL
from gsched.problems.shop.search.operation_list import OperationList


class RollingHorizon:
    """Borrows the annealer's cost function, and changes it for each window. If `loyal`, it keeps to the old plan."""

    def __init__(
        self, annealer: ListAnnealer, dispatcher: AtcDispatcher, start: OperationList, loyal: bool = False
    ) -> None:
        annealer.load(start)
        self.annealer, self.dispatcher, self.current = annealer, dispatcher, start
        self.context, costs = annealer.context, annealer.costs
        self.original = costs.has_cost.copy(), costs.nodes.copy(), costs.prices.makespan, costs.prices.max_tardiness
        self.homes = self.context.instance.homes if loyal else None
        self.least_price = (tuned.LOYAL_LEAST_PRICE if loyal else tuned.LEAST_PRICE) * mean_slope(costs)
        _, self.late_deadlines, self.weights, _ = backward_pass(self.context, costs, tuned.LEADS[0])
        _, self.early_deadlines, _, _ = backward_pass(self.context, costs, tuned.LEADS[1])
        self.uses = np.zeros((len(start.order), len(costs.pool_prices)), np.bool_)  # [node, pool]
        if rules := self.context.rules:
            self.uses[np.repeat(np.arange(len(start.order)), np.diff(rules.needs.first)), rules.needs.pools] = True
            self._choose_pool_clocks()

    def roll(self, first_temperature: float, until: float) -> None:
        """Goes once through the list, and gives each window an equal part of the budget up to the share `until`."""
        run, annealer, nodes = self.context.run, self.annealer, len(self.current.order)
        temperature = AdaptiveTemperature(
            run, tuned.EACH_WINDOW if self.homes is None else tuned.STEADY, first_temperature
        )
        stride = int(tuned.ADVANCE_SHARE * tuned.WINDOW)
        firsts = range(0, max(1, nodes - tuned.WINDOW + stride), stride)
        for index, first in enumerate(firsts):
            if not run.going(until):
                break
            end = min(first + tuned.WINDOW, nodes)
            ahead = min(end + tuned.WINDOWS_AHEAD * tuned.WINDOW, nodes)
            if end < nodes:
                self._price_time((first + end) // 2, ahead)
                self._set_deadlines(end)
            annealer.load_window(self.current, first, end)
            window_until = run.progress + max(until - run.progress, 0) / (len(firsts) - index)
            temperature.cool(annealer.anneal, window_until, min_iterations=tuned.LEAST_ITERATIONS)
            kept = first + int(tuned.UNTOUCHED_SHARE * tuned.WINDOW) if end < nodes else nodes
            self.current, _ = self.dispatcher.dispatch(annealer.best(), kept, ahead)
            self._restore_costs()

    def _restore_costs(self) -> None:
        costs = self.annealer.costs
        costs.has_cost[:], costs.nodes[:], costs.prices.makespan, costs.prices.max_tardiness = self.original
        costs.machine_prices[:], costs.pool_prices[:] = 0, 0

    def _price_time(self, first: int, end: int) -> None:
        """Prices each machine and resource at the mean delay cost of the nodes that wait for it in those places."""
        shop, costs, paths = self.context.arrays, self.annealer.costs, self.annealer.paths
        costs.prices.makespan = costs.prices.max_tardiness = 0  # neither is known before the last window
        self.annealer.load_window(self.current, first, end)
        nodes = self.current.order[first:end]
        options, (users, pools) = self.current.options[nodes], np.nonzero(self.uses[nodes])
        for prices, reason, owners, rows in (
            (costs.machine_prices, MACHINE, shop.machines[options], np.arange(len(nodes))),
            (costs.pool_prices, POOL, pools, users),
        ):
            times = shop.times[options[rows]]
            delay_costs = (paths.delay_costs[nodes] * (paths.reasons[nodes] == reason))[rows]
            total, work = (np.bincount(owners, each, len(prices)) for each in (times * delay_costs, times))
            prices[:] = self.least_price + total / (work + 1)

    def _set_deadlines(self, end: int) -> None:
        """Gives its two deadlines to each operation that has a successor beyond the window's end."""
        costs, arcs, places = self.annealer.costs, self.context.instance.arcs, self.annealer.timed.places
        edge, beyond, _ = arcs[(places[arcs[:, 0]] < end) & (places[arcs[:, 1]] >= end)].T
        terms = np.zeros(len(edge), NODE_COST)
        terms["due"], terms["second_due"] = self.late_deadlines[edge], self.early_deadlines[edge]
        terms["slope"] = terms["second_slope"] = self.weights[edge] / 2
        if self.homes is not None:  # the second deadline is then the next step's old start
            terms["second_due"] = self.homes["start"][beyond] - self.context.instance.waits[edge]
            terms["second_slope"] = tuned.LOYAL_SLOPE * self.weights[edge]
        costs.has_cost[edge], costs.nodes[edge] = True, terms

    def _choose_pool_clocks(self) -> None:
        """A resource is of use while any of its machines is open, so the one that is open longest measures its time."""
        instance, until = self.context.instance, int(self.annealer.timed.ends.max())
        open_times = np.array([clock.work(until) for clock in working_times(instance.calendars)])
        for pool, users in enumerate(self.uses[instance.option_operations].T):
            machines = instance.option_machines[users]
            self.annealer.costs.pool_clocks[pool] = machines[open_times[machines].argmax()] if len(machines) else 0
