"""Bounds on lateness from one pool of capacity: all the machines of a shop, a group of them, a resource or a skill.

Whatever the schedule, the work of the operations that are over by some time is at most the pool's capacity until then.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.core.spans import union
from gsched.problems.shop.bounds.load import find_prices
from gsched.problems.shop.bounds.setups import LeastSetups
from gsched.problems.shop.model.calendars import FOREVER, Calendar, weekly_union
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.measures import WORKERS
from gsched.problems.shop.model.people import ANYONE, WHOLE
from gsched.problems.shop.model.working_time import WorkingTime, working_times

MOST_POOLS = 5  # of machine groups, and again of resources and of skills: the busiest
MOST_CALENDARS = 50  # in a pool; each costs a step of Python whenever its capacity is asked for
ROUNDING = 1e-9  # capacities are raised by this share, which is more than their floating-point error
MOST_DATES = 64  # due dates tried for the largest lateness; as with the next two, more are tighter and slower
MOST_MOMENTS = 256  # at which the overdue weight is worked out
MOST_CELLS = 100_000  # moments x jobs


class PoolMembers(NamedTuple):
    """Machines with one calendar, or the units of a resource."""

    clock: WorkingTime
    idle: Array  # for each: the open time that passes before it can begin
    rates: Array  # for each: what an open tick yields


class CapacityPool(NamedTuple):
    work: Array  # by operation
    members: list[PoolMembers]

    def capacity(self, times: Array) -> Array:
        times = np.maximum(times, 0)
        parts = (np.maximum(clock.work(times)[:, None] - idle, 0) @ rates for clock, idle, rates in self.members)
        return sum(parts, np.zeros(len(times))) * (1 + ROUNDING)


def find_pools(shop: Shop, heads: Array, setups: LeastSetups) -> Iterator[CapacityPool]:
    """Yields the pools of all machines, and of the busiest groups, resources and skills, one at a time."""
    machines = _MachinePools(shop, heads, setups)
    pools = map(machines.pool, chain([machines.balancing_prices()], machines.busiest_groups()))
    return (pool for pool in chain(pools, _resource_pools(shop, heads), _worker_pools(shop, heads)) if pool.work.any())


class _MachinePools:
    """Makes pools of machines. Work includes set-ups; a machine's first may be less, which comes off its idle time."""

    def __init__(self, shop: Shop, heads: Array, setups: LeastSetups) -> None:
        self.shop, self.clocks, self.times = shop, working_times(shop.calendars), shop.option_times + setups.later
        self.open_shares = np.array([max(clock.weekly, 1) / clock.week for clock in self.clocks])
        starts = np.maximum(heads[shop.option_operations], shop.option_releases)
        for calendar, options in shop.by_calendar(shop.option_machines).items():
            starts[options] = WorkingTime(calendar).work(starts[options])
        self.idle = np.maximum(starts, setups.anywhere) - setups.later  # by option

    def balancing_prices(self) -> Array:
        times = self.times / self.open_shares[self.shop.option_machines]
        return find_prices(self.shop, times, np.zeros(len(self.clocks))) / self.open_shares

    def busiest_groups(self) -> Iterator[Array]:
        """Sets of machines that some operations cannot leave, as prices of 1 and 0."""
        shop, loads = self.shop, Counter[tuple[int, ...]]()
        machines, times = shop.option_machines.tolist(), np.minimum.reduceat(self.times, shop.first_option[:-1])
        for (first, end), time in zip(pairwise(shop.first_option.tolist()), times.tolist(), strict=True):
            loads[tuple(machines[first:end])] += time
        groups = sorted(loads, key=lambda group: -loads[group] / self.open_shares[list(group)].sum())
        yield from (np.isin(range(len(self.clocks)), group) * 1.0 for group in groups[:MOST_POOLS])

    def pool(self, prices: Array) -> CapacityPool:
        shop, idle = self.shop, np.full(len(prices), FOREVER)
        work = np.minimum.reduceat(prices[shop.option_machines] * self.times, shop.first_option[:-1])
        inside = (work > 0)[shop.option_operations]
        np.minimum.at(idle, shop.option_machines[inside], self.idle[inside])
        groups = _alike(shop.calendars, np.flatnonzero(idle < FOREVER).tolist())
        return CapacityPool(work, [self._members(own, idle[own], prices[own]) for own in groups])

    def _members(self, machines: list[int], idle: Array, rates: Array) -> PoolMembers:
        """Treats machines as one calendar, open whenever any of theirs is. Each counts from when it can begin."""
        clocks = [self.clocks[machine] for machine in machines]
        if len(set(clocks)) == 1:
            return PoolMembers(clocks[0], idle, rates)
        shared = WorkingTime(_any_open({self.shop.calendars[machine] for machine in machines}))
        begins = np.array([clock.time(max(work, 0)) for clock, work in zip(clocks, idle.tolist(), strict=True)])
        return PoolMembers(shared, shared.work(begins) + np.minimum(idle, 0), rates)


def _alike(calendars: tuple[Calendar, ...], machines: list[int]) -> list[list[int]]:
    """The machines by calendar; if those are too many, by their shifts; and else all together."""
    for keys in (calendars, [calendar.shifts for calendar in calendars]):
        groups: dict[object, list[int]] = {}
        for machine in machines:
            groups.setdefault(keys[machine], []).append(machine)
        if len(groups) <= MOST_CALENDARS:
            return list(groups.values())
    return [machines]


def _resource_pools(shop: Shop, heads: Array) -> Iterator[CapacityPool]:
    """Yields a pool for each of the busiest resources. A resource works only while a machine that it serves is open."""
    shortest = shop.shortest_times.astype(float)
    loads = shortest @ shop.needs / np.maximum(shop.capacities, 1)
    for resource in np.argsort(-loads, kind="stable")[: min(MOST_POOLS, np.count_nonzero(loads))]:
        work = shortest * shop.needs[:, resource]
        served = np.unique(shop.option_machines[(work > 0)[shop.option_operations]])
        clock = WorkingTime(_any_open({shop.calendars[machine] for machine in served}))
        idle = clock.work(heads[work > 0].min(keepdims=True))
        yield CapacityPool(work, [PoolMembers(clock, idle, shop.capacities[[resource]].astype(float))])


def _worker_pools(shop: Shop, heads: Array) -> Iterator[CapacityPool]:
    """Yields a pool for all workers, and for the busiest skills. It has the work that nobody outside it can do."""
    people, shortest = shop.people, shop.shortest_times.astype(float)
    if WORKERS not in shop.rules:
        return
    is_paired = np.array([modes[0].worker != ANYONE for modes in shop.modes])
    everyone, works = frozenset(range(len(people.workers))), {}
    for group in dict.fromkeys([everyone, *(frozenset(skill.workers) for crew in people.crews for skill, _ in crew)]):
        inside = (
            np.array([sum(n for skill, n in crew if group.issuperset(skill.workers)) for crew in people.crews]) / WHOLE
        )
        doers = np.minimum.reduceat(is_paired, shop.first_option[:-1]) * (group is everyone)
        works[group] = shortest * np.maximum(inside[shop.staff], doers)
    for group in sorted(filter(None, works), key=lambda group: -works[group].sum() / len(group))[:MOST_POOLS]:
        members, begin = [], heads[works[group] > 0].min(initial=shop.horizon)
        for own in _alike(people.calendars, sorted(group)):
            clock = WorkingTime(_any_open({people.calendars[worker] for worker in own}))
            members.append(PoolMembers(clock, np.array([clock.work(int(begin))]), np.array([float(len(own))])))
        yield CapacityPool(works[group], members)


def _any_open(calendars: set[Calendar]) -> Calendar:
    """Open at least whenever one of the calendars is."""
    closed = tuple(union(set.intersection(*(set(calendar.closed) for calendar in calendars))))
    week, every = min(calendar.week for calendar in calendars), (each for own in calendars for each in own.shifts)
    if not week or (shifts := weekly_union(every, week)) is None:
        return Calendar(closed=closed)
    opened = tuple(union(span for calendar in calendars for span in calendar.opened))
    return Calendar(week, shifts, closed, opened=opened)


def largest_lateness(pool: CapacityPool, dues: Array, known: int, horizon: int) -> int:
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

    def __init__(self, shop: Shop, pool: CapacityPool, job_tails: Array, dues: Array, weights: Array) -> None:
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
    """At most about `most` of the items, evenly spaced and with the last."""
    return items[:: -(1 + len(items) // most)][::-1]
