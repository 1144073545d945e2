"""Annealing in rounds. In a round each core sweeps its own stretch of one topological order, window by window.

A core sees the other stretches as they were when the round began. That blurs its prices a little, but whatever the
cores do within their stretches, these join to a topological order again.
"""

import math

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.arrays import machine_count
from gsched.problems.shop.model.solution import OPTION
from gsched.problems.shop.search.context import Context
from gsched.problems.shop.search.operation_list import OperationList, list_by_time, offer_operations
from gsched.problems.shop.search.soft_annealing.graph import LONGEST, USUAL_TIME, bonuses_for, new_front
from gsched.problems.shop.search.soft_annealing.passes import improve, new_sweeps
from gsched.problems.shop.search.tabu.tuned import INITIAL_SHARE

# Heat and softness are in usual times, the mean of the operations' times.
MOST_HEAT, SWEEPS_FOR_MOST_HEAT = 0.35, 1000  # fewer sweeps could not undo so much disorder
FIRST_SOFTNESS, LAST_SOFTNESS, LEAST_SOFTNESS = 0.35, 0.06, 0.02
RIPENING_SWEEPS = 1500
USUAL_ROOM, MOST_THRIFT = 0.04, 10.0  # so far above the load bound, a reassignment pays its whole cost
WINDOW_PER_MACHINE, LEAST_WINDOW, MOST_WINDOW = 32, 8192, 32_768  # operations
LEAST_STRETCH, MOST_STRETCHES = 1000, 8
# A window is swept there and back so many times: enough to outweigh the work between two rounds.
LEAST_RETURNS, MOST_RETURNS, VISITS_PER_STRETCH = 4, 16, 100_000
VISITS_PER_SECOND = 10_000_000  # on the slow side


def weighs_only_makespan(context: Context) -> bool:
    weights = context.arrays.weights
    return bool(weights.makespan) and not (weights.total_workload or weights.max_workload)


def can_anneal(context: Context) -> bool:
    """Whether the sweeps see all of a textbook shop. They are blind to the deadlines of maintenance."""
    return weighs_only_makespan(context) and not len(context.arrays.stops)


class SoftAnnealer:
    """It works on all cores, or else in the calling thread with the random `stream` given. An iteration is a round."""

    def __init__(self, context: Context, costs: Array, stream: Array | None = None) -> None:
        self.context, self.run = context, context.run
        shop, run = context.arrays, context.run
        self.usual_ticks = float(shop.times[run.solution[OPTION]].mean()) or 1.0
        self.window = min(max(WINDOW_PER_MACHINE * machine_count(shop), LEAST_WINDOW), MOST_WINDOW)
        cores = min(run.cores, MOST_STRETCHES, max(1, shop.operations // LEAST_STRETCH))
        streams = [run.stream(core) for core in range(cores)] if stream is None else [stream]
        self.returns = min(max(VISITS_PER_STRETCH * len(streams) // (2 * shop.operations), LEAST_RETURNS), MOST_RETURNS)
        costs = np.minimum(costs * USUAL_TIME / self.usual_ticks, LONGEST)
        self.fronts = [new_front(shop, self.usual_ticks) for _ in streams]
        self.sweeps = [new_sweeps(each, costs, self.window) for each in streams]
        self.random = np.random.RandomState(streams[0].view(np.uint32))

    def anneal(self, until: float) -> None:
        """Heats the run's best solution, and cools it until that share of the budget is spent."""
        run = self.run
        order, options = list_by_time(self.context, run.solution, by_middle=True)
        value, began, rounds = run.value, run.progress, 0
        most = self.rounds_in_time(until - began)
        while run.going(until) and rounds < most:
            spent, span = run.progress - began, until - began
            pace = spent / span / rounds if rounds and spent else 1.0  # the share of the cooling that a round takes
            cooled = max(spent / span + pace, (rounds + 1) / most)
            self._set_climate(min(1.0, cooled), (2 * self.returns + 1) / max(pace, 1 / most), value)
            options, order = self._round(options, order)
            value = offer_operations(self.context, order, options)
            run.count(1)
            rounds += 1

    def rounds_in_time(self, share: float) -> float:
        """Those that fit that share of a time limit which comes with an iteration budget; else there is no such cap.

        The run's progress then ignores the clock and may hardly move. This ignores it too, so that the run repeats.
        """
        budget = self.run.budget
        if budget.seconds is None or budget.iterations is None:
            return math.inf
        visits = (2 * self.returns + 1) * self.context.arrays.operations
        return max(1.0, share * budget.seconds * VISITS_PER_SECOND / visits)

    def ripen(self, solution: Array) -> OperationList:
        """A short annealing, which makes a better founder for the tabu search than a walk of the same length."""
        order, options = list_by_time(self.context, solution, by_middle=True)
        rounds = RIPENING_SWEEPS // (2 * self.returns + 1)
        for done in range(1, rounds + 1):
            if self.run.going(INITIAL_SHARE):
                self._set_climate(done / rounds, RIPENING_SWEEPS, self.run.value)
                options, order = self._round(options, order)
                self.run.count(1)
        return OperationList(order, options)

    def _set_climate(self, cooled: float, sweep_count: float, value: int) -> None:
        run, bounds = self.run, self.context.bounds
        temperature = MOST_HEAT * min(1.0, sweep_count / SWEEPS_FOR_MOST_HEAT) ** 0.25 * (1 - cooled)
        # Near the bound, differences far below a usual time are all that is left.
        gap = (run.value - run.bound) / self.context.arrays.weights.makespan / self.usual_ticks
        last_softness = min(max(LAST_SOFTNESS * gap, LEAST_SOFTNESS), LAST_SOFTNESS)
        bonuses = bonuses_for(FIRST_SOFTNESS ** (1 - cooled) * last_softness**cooled)
        # The fuller the machines, the dearer their time.
        room = value / max(1, bounds.objective(bounds.load)) - 1
        cost_weight = min((USUAL_ROOM / room) ** 2, MOST_THRIFT) if room > 0 else MOST_THRIFT
        for front, sweeps in zip(self.fronts, self.sweeps, strict=True):
            front.bonuses[:], sweeps.state.temperature, sweeps.state.cost_weight = (
                bonuses,
                USUAL_TIME * temperature,
                cost_weight,
            )

    def _round(self, options: Array, order: Array) -> tuple[Array, Array]:
        """No move crosses a border, so the borders lie elsewhere in each round."""
        count = len(self.fronts)
        shares = np.arange(count + 1) + np.r_[0, self.random.uniform(-0.05, 0.05, count - 1), 0]
        cuts, offset = (shares * len(order) // count).astype(int), self.random.randint(1, self.window)
        joined = options.copy(), order.copy()

        def work(core: int) -> None:
            if core < count:
                first, end = cuts[core : core + 2]
                inner = range(first + offset, end, self.window) if end - first > self.window else ()
                own_options, own_order, borders = options.copy(), order.copy(), np.array([first, *inner, end])
                arguments = self.fronts[core], self.sweeps[core], own_options, own_order, borders, self.returns
                improve(self.context.arrays, *arguments, self.run.halt)
                nodes = joined[1][first:end] = own_order[first:end]
                joined[0][nodes] = own_options[nodes]

        if count == 1:
            work(0)
        else:
            self.run.on_every_core(work)
        return joined
