"""What a beam that appends jobs charges, beside their cost, so that orders of different jobs can be compared.

Idle time delays every job still to come, and is charged so (Libralesso et al., 2022). With due dates, a job placed
early takes the turn of a more urgent one, and pays for that (Fernandez-Viagas, Valente and Framinan, 2018).
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline
from gsched.problems.flowshop.model.instance import Costs, FlowShop
from gsched.problems.flowshop.model.solution import completions

SUM_TILTS, MAKESPAN_TILTS = (0.5, 0.3), (0.6, -0.2)
SAMPLES = 50  # times at which a job's cost is looked at


class Tuning(NamedTuple):
    """Each is best within about 1 of 0, but where differs between instances."""

    idle: float = 0  # the price of idle time
    first_tilt: float = 0  # how much more of that falls on the first machines, at the first job
    last_tilt: float = 0  # and at the last
    earliness: float = 0
    late_only: float = 0  # how far only the jobs that are late in the best order count as delayed
    length: float = 0  # the price of a job's own length


@bundle
class Guide(NamedTuple):
    ends: Array  # by depth, as are the next two: when the job there ends in a good order
    delay_prices: Array  # what it costs if all later jobs end one tick later
    tilts: Array
    idle_factor: float
    slopes: Array  # by machine, from 1 down to -1
    dues: Array  # by job, as are the rest
    earliness_prices: Array
    lengths: Array
    rewards: Array

    @inline
    def idle_price(self, depth: int, machine: int) -> float:
        return self.idle_factor * self.delay_prices[depth] * (1 + self.tilts[depth] * self.slopes[machine])

    @inline
    def toll(self, depth: int, job: int) -> float:
        earliness = self.earliness_prices[job] * max(0.0, self.dues[job] - self.ends[depth])
        return earliness + self.delay_prices[depth] * self.lengths[job] - self.rewards[job]


def new_guide(instance: FlowShop, order: Array, tuning: Tuning, idle_weight: float) -> Guide:
    """It takes the times of each depth from the order."""
    costs, machines, lengths = instance.costs, len(instance.machines), instance.times.mean(axis=1)
    ends = completions(instance, order)[:, -1].astype(float)
    dues, spared = np.minimum(costs.dues, ends[-1]), np.clip(0.4 + 0.5 * tuning.late_only, 0, 1)
    prices = costs.flow[order] + costs.lateness[order] * np.where(ends > costs.dues[order], 1, 1 - spared)
    tilts = np.add(SUM_TILTS if prices.any() else MAKESPAN_TILTS, [0.3 * tuning.first_tilt, 0.3 * tuning.last_tilt])
    return Guide(
        ends=ends,
        delay_prices=costs.makespan + prices.sum() - np.cumsum(prices),
        tilts=np.linspace(tilts[0], tilts[1], len(order)).clip(-1, 1),
        idle_factor=idle_weight * 1.6**tuning.idle / machines,
        slopes=np.linspace(1, -1, machines),
        dues=dues,
        earliness_prices=costs.lateness * (1.6**tuning.earliness - 1),
        lengths=0.1 * tuning.length * (lengths - lengths.mean()),
        rewards=_rewards(costs, dues, ends),
    )


def _rewards(costs: Costs, dues: Array, ends: Array) -> Array:
    """What placing each job takes off the cost to come: its dual price, if the heaviest jobs get the first turns."""
    turns = np.cumsum(np.sort(costs.flow + costs.lateness)[::-1] * np.diff(ends, prepend=0))
    times = np.broadcast_arrays(np.maximum(dues, 0), *ends[:: 1 + len(ends) // SAMPLES])
    own = costs.flow * times + costs.lateness * np.maximum(times - dues, 0)
    rewards = (own - np.interp(times, np.append(0, ends), np.append(0, turns))).min(axis=0)
    return rewards - rewards.mean()
