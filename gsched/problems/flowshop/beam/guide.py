"""The guide of a beam search that appends jobs: the value by which it ranks partial orders of different jobs.

To their cost it adds idle time, which delays every job still to come (Libralesso et al., 2022), and with due dates the
earliness of jobs that take a more urgent one's turn (Fernandez-Viagas, Valente and Framinan, 2018).
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline
from gsched.problems.flowshop.model.instance import FlowShop
from gsched.problems.flowshop.model.solution import completions

SUM_TILTS, MAKESPAN_TILTS = (0.5, 0.3), (0.6, -0.2)  # at the first and the last job; see `GuideWeights`
LONGEST_SHARE = 0.7  # the most that a job's length counts before tuning; more favours short jobs over heavy ones
SAMPLES = 50  # depths tried to find a job's best one: more are exact, but slow the start of each pass


class GuideWeights(NamedTuple):
    """Offsets from the guide's usual weights. The best are within about 1 of 0, and differ between instances."""

    idle: float = 0  # the price of idle time
    first_tilt: float = 0  # how much more of that falls on the first machines, at the first job
    last_tilt: float = 0  # and at the last
    earliness: float = 0
    late_only: float = 0  # how far only the jobs that are late in the best order count as delayed
    length: float = 0  # the price of a job's own length


@bundle
class BeamGuide(NamedTuple):
    ends: Array  # by depth, as are the next three: when the job there ends in a good order
    delay_prices: Array  # what it costs if all later jobs end one tick later
    depth_prices: Array  # the dual prices of an assignment of jobs to depths
    tilts: Array
    idle_factor: float
    slopes: Array  # by machine, from 1 down to -1
    earliness_factor: float
    flow: Array  # by job, as are the rest
    lateness: Array
    dues: Array
    excess: Array  # the part of its length above the mean that counts
    best_depths: Array
    least_costs: Array  # what it costs at its best depth, so what placing it takes off the cost to come

    @inline
    def idle_price(self, depth: int, machine: int) -> float:
        return self.idle_factor * self.delay_prices[depth] * (1 + self.tilts[depth] * self.slopes[machine])

    @inline
    def placing_cost(self, depth: int, job: int) -> float:
        """What the guide adds for placing the job at this depth."""
        earliness = self.earliness_factor * self.lateness[job] * max(0.0, self.dues[job] - self.ends[depth])
        return earliness + self.delay_prices[depth] * self.excess[job] - self.least_costs[job]

    @inline
    def postponing_cost(self, depth: int, job: int) -> float:
        """What the guide adds while the job waits past its best depth. Without this, such a job would go last."""
        if depth <= self.best_depths[job]:
            return 0.0
        end = self.ends[depth]
        cost = self.flow[job] * end + self.lateness[job] * max(0.0, end - self.dues[job])
        return cost + self.delay_prices[depth] * self.excess[job] - self.depth_prices[depth] - self.least_costs[job]


def new_guide(instance: FlowShop, order: Array, tuned: GuideWeights, idle_weight: float) -> BeamGuide:
    """The guide takes the time at which each depth ends from `order`, which should be a good one."""
    costs, machines = instance.costs, len(instance.machines)
    ends = completions(instance, order)[:, -1].astype(float)
    dues, spared = np.minimum(costs.dues, ends[-1]), np.clip(0.4 + 0.5 * tuned.late_only, 0, 1)
    prices = costs.flow[order] + costs.lateness[order] * np.where(ends > costs.dues[order], 1, 1 - spared)
    delay_prices = costs.makespan + prices.sum() - np.cumsum(prices)
    tilts = np.add(SUM_TILTS if prices.any() else MAKESPAN_TILTS, [0.3 * tuned.first_tilt, 0.3 * tuned.last_tilt])
    # Among equal weights the cost so far favours short jobs enough. Unequal ones must be set against the lengths.
    weights, lengths = costs.flow + costs.lateness, instance.times.mean(axis=1)
    share = min(LONGEST_SHARE, 1.5 * weights.std() / max(weights.mean(), 1e-9)) + 0.15 * tuned.length
    excess = min(share, 1) * (lengths - lengths.mean())
    # At these prices the jobs, taken by Smith's rule, would each keep their own depth.
    by_smith = np.argsort(-weights / np.maximum(lengths.mean() + excess, 1e-9), kind="stable")[1:]
    depth_prices = np.append(0, np.cumsum(weights[by_smith] * np.diff(ends) + excess[by_smith] * np.diff(delay_prices)))
    depths = np.arange(len(order))
    tried = np.array(np.broadcast_arrays(np.interp(dues, ends, depths), *depths[:: 1 + len(order) // SAMPLES]))
    end, delay_price, depth_price = (np.interp(tried, depths, each) for each in (ends, delay_prices, depth_prices))
    net = costs.flow * end + costs.lateness * np.maximum(end - dues, 0) + delay_price * excess - depth_price
    return BeamGuide(
        ends=ends,
        delay_prices=delay_prices,
        depth_prices=depth_prices,
        tilts=np.linspace(tilts[0], tilts[1], len(order)).clip(-1, 1),
        idle_factor=idle_weight * 1.6**tuned.idle / machines,
        slopes=np.linspace(1, -1, machines),
        earliness_factor=1.6**tuned.earliness - 1,
        flow=costs.flow,
        lateness=costs.lateness,
        dues=dues,
        excess=excess,
        best_depths=tried[net.argmin(axis=0), depths],
        least_costs=net.min(axis=0),
    )
