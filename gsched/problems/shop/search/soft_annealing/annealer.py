"""Annealing in rounds. In a round each core passes over its own stretch of one topological order, window by window.

A core sees the other stretches as they were when the round began. That blurs its prices a little, but whatever the
cores do within their stretches, these join to a topological order again.
"""

import math

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.solution import OPTION
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.operation_list import OperationList, list_by_time, offer_operations
from gsched.problems.shop.search.soft_annealing import tuned
from gsched.problems.shop.search.soft_annealing.graph import MEAN_TIME, bonuses_for, new_soft_graph
from gsched.problems.shop.search.soft_annealing.passes import improve


class SoftAnnealer:
    """It works on all cores, or else in the calling thread with the random `stream` given. An iteration is a round."""

    def __init__(self, context: Context, stream: Array | None = None) -> None:
        self.context, self.run = context, context.run
        shop, run = context.arrays, context.run
        self.mean_ticks = float(shop.times[run.solution[OPTION]].mean()) or 1.0
        self.window = min(max(tuned.WINDOW_PER_MACHINE * context.instance.width, tuned.LEAST_WINDOW), tuned.MOST_WINDOW)
        cores = min(run.cores, tuned.MOST_STRETCHES, max(1, shop.operations // tuned.LEAST_STRETCH))
        streams = [run.stream(core) for core in range(cores)] if stream is None else [stream]
        returns = tuned.VISITS_PER_STRETCH * len(streams) // (2 * shop.operations)
        self.passes = 2 * min(max(returns, tuned.LEAST_RETURNS), tuned.MOST_RETURNS) + 1  # in a round
        self.graphs = [new_soft_graph(shop, self.mean_ticks, context.option_costs, own, self.window) for own in streams]
        self.random = np.random.RandomState(streams[0].view(np.uint32))

    def anneal(self, until: float) -> None:
        """Heats the run's best solution, and cools it until that share of the budget is spent."""
        run = self.run
        current = list_by_time(self.context, run.solution, by_middle=True)
        value, began, rounds = run.value, run.progress, 0
        most = self.rounds_in_time(until - began)
        while run.going(until) and rounds < most:
            spent, span = run.progress - began, until - began
            pace = spent / span / rounds if rounds and spent else 1.0  # the share of the cooling that a round takes
            cooled = max(spent / span + pace, (rounds + 1) / most)
            self._cool_to(min(1.0, cooled), self.passes / max(pace, 1 / most), value)
            current = self._round(current)
            value = offer_operations(self.context, current.order, current.options)
            run.count(1)
            rounds += 1

    def rounds_in_time(self, share: float) -> float:
        """How many rounds fit into that share of the time limit, if there is an iteration budget too; else infinity.

        The run's progress then ignores the clock and may hardly move. This ignores it too, so that the run repeats.
        """
        budget = self.run.budget
        if budget.seconds is None or budget.iterations is None:
            return math.inf
        visits = self.passes * self.context.arrays.operations
        return max(1.0, share * budget.seconds * tuned.VISITS_PER_SECOND / visits)

    def anneal_briefly(self, solution: Array, until: float) -> OperationList:
        """It makes a better initial member for the tabu search than a walk of the same length does."""
        current, rounds = list_by_time(self.context, solution, by_middle=True), tuned.BRIEF_PASSES // self.passes
        for done in range(1, rounds + 1):
            if self.run.going(until):
                self._cool_to(done / rounds, tuned.BRIEF_PASSES, self.run.value)
                current = self._round(current)
                self.run.count(1)
        return current

    def _cool_to(self, cooled: float, passes: float, value: int) -> None:
        """Sets temperature, softness and cost weight for that share of a cooling of so many passes."""
        run, bounds = self.run, self.context.bounds
        first_temperature = tuned.MOST_TEMPERATURE * min(1.0, passes / tuned.PASSES_FOR_MOST_TEMPERATURE) ** 0.25
        # Near the bound, differences far below a mean time are all that is left.
        gap = (run.value - run.bound) / self.context.arrays.weights.makespan / self.mean_ticks
        last_softness = min(max(tuned.LAST_SOFTNESS * gap, tuned.LEAST_SOFTNESS), tuned.LAST_SOFTNESS)
        bonuses = bonuses_for(tuned.FIRST_SOFTNESS ** (1 - cooled) * last_softness**cooled)
        # The fuller the machines, the dearer their time.
        room = value / max(1, bounds.objective(bounds.load)) - 1
        cost_weight = min((tuned.USUAL_ROOM / room) ** 2 if room > 0 else math.inf, tuned.MOST_COST_WEIGHT)
        for graph in self.graphs:
            graph.bonuses[:], graph.state.cost_weight = bonuses, cost_weight
            graph.state.temperature = MEAN_TIME * (first_temperature * (1 - cooled))

    def _round(self, current: OperationList) -> OperationList:
        """No move crosses the border of a stretch or a window, so the borders lie elsewhere in each round."""
        count, joined = len(self.graphs), OperationList(current.order.copy(), current.options.copy())
        shares = np.arange(count + 1) + np.r_[0, self.random.uniform(-0.05, 0.05, count - 1), 0]
        stretches, offset = (shares * len(current.order) // count).astype(int), self.random.randint(1, self.window)

        def work(core: int) -> None:
            if core < count:
                first, end = stretches[core : core + 2]
                inner = range(first + offset, end, self.window) if end - first > self.window else ()
                order, options = current.order.copy(), current.options.copy()
                improve(self.graphs[core], options, order, np.array([first, *inner, end]), self.passes, self.run.halt)
                nodes = joined.order[first:end] = order[first:end]
                joined.options[nodes] = options[nodes]

        if count == 1:
            work(0)
        else:
            self.run.on_every_core(work)
        return joined
