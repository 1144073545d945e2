"""How late work must be for lack of one pool's capacity (see `pools`)."""

from bisect import bisect_left

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.bounds.pools import ROUNDING, Pool
from gsched.problems.shop.model.instance import Shop

MOST_DATES = 64
MOST_MOMENTS = 256
MOST_CELLS = 100_000  # moments x jobs


def largest_lateness(pool: Pool, dues: Array, known: int, horizon: int) -> int:
    """Jackson's (1955) rule: all that is due by a date must fit by that date plus the lateness. Dues by operation."""
    order = np.flatnonzero((pool.work > 0) & (dues < horizon))
    if not len(order):
        return known
    order = order[np.argsort(dues[order], kind="stable")]
    lasts = _thinned(np.flatnonzero(np.diff(dues[order], append=horizon)), MOST_DATES)
    dates, work = dues[order[lasts]], np.cumsum(pool.work[order])[lasts]

    def fits(lateness: int) -> bool:
        return bool((work <= pool.capacity(dates + lateness)).all())

    return known if fits(known) else known + bisect_left(range(known, horizon - int(dates[0])), True, key=fits)


class Backlog:
    """The jobs' work in a pool. At any moment, a fractional knapsack gives the least weight that is overdue."""

    def __init__(self, shop: Shop, pool: Pool, job_tails: Array, dues: Array, weights: Array) -> None:
        firsts, self.pool, self.horizon = shop.first_operation[:-1], pool, shop.horizon
        work = np.add.reduceat(pool.work, firsts)
        dues = dues - np.minimum.reduceat(np.where(pool.work > 0, job_tails, self.horizon), firsts)
        jobs = np.flatnonzero((work > 0) & (weights > 0) & (dues < self.horizon))
        jobs = jobs[np.argsort(work[jobs] / weights[jobs], kind="stable")]
        self.work, self.dues, self.weights = work[jobs], dues[jobs], weights[jobs].astype(float)
        self.moments = int(np.clip(MOST_CELLS // max(len(jobs), 1), 4, MOST_MOMENTS))

    def late_weight(self) -> int:
        dates = _thinned(np.unique(self.dues), self.moments)
        return max(self._unfinished(dates, dates), default=0)

    def weighted_tardiness(self) -> int:
        """The overdue weight, summed over time."""
        if not len(self.dues):
            return 0
        first, total = int(self.dues.min()), self.work.sum()
        room = bisect_left(range(self.horizon), True, key=lambda time: self.pool.capacity(np.array([time]))[0] >= total)
        edges = np.unique(np.linspace(first, max(first, room), self.moments + 1).astype(np.int64))
        overdue = self._unfinished(edges[:-1], edges[1:] - 1)
        return sum(weight * length for weight, length in zip(overdue, np.diff(edges).tolist(), strict=True))

    def _unfinished(self, dates: Array, times: Array) -> list[int]:
        """For each pair: the least weight of the jobs due by the date that are not over by the time."""
        due = self.dues <= dates[:, None]
        beyond = np.cumsum(self.work * due, axis=1) - self.pool.capacity(times)[:, None]
        weights = (np.clip(beyond / self.work, 0, 1) * due) @ self.weights
        return [int(weight) for weight in np.ceil(weights * (1 - ROUNDING))]


def _thinned(items: Array, most: int) -> Array:
    """Evenly spaced ones, with the last."""
    return items[:: -(1 + len(items) // most)][::-1]
