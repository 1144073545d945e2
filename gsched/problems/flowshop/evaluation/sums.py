"""Flow time, tardiness and any weighted sum, under any rules: one job is tried at up to 16 places side by side.

A sum has no tails, so each lane runs on through the jobs behind its place. It can stop early, because no later job
ends sooner than it did, nor by less than the least delay that any machine has by then, unless a release takes it up.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import copy, halted, inline, routine, signed
from gsched.kernels.random import shuffle
from gsched.kernels.vector import (
    BITS,
    MOST_LANES,
    Vector,
    aligned_zeros,
    any_lane,
    lane_type,
    lanes,
    load_like,
    load_row,
    maximum,
    minimum,
    splat,
    store,
    store_row,
    where,
    widen,
)
from gsched.problems.flowshop.evaluation.order import FRONT, PartialSequence, new_sequence
from gsched.problems.flowshop.evaluation.timing import FlowTiming, setups_between
from gsched.problems.flowshop.model.instance import FlowShop

STEPS_BETWEEN_BOUNDS = 6  # a bound can end a trial early, but costs about as much as a step


@bundle
class CompletionCosts(NamedTuple):
    """What a job costs by the time at which it ends: `Costs` for kernels. Each array is by job, or by place."""

    flow: Array
    lateness: Array
    dues: Array  # in unsigned lanes, from 0 to the ceiling

    @inline
    def of_job(self, index: int, end: int) -> int:
        return signed(self.flow[index]) * end + signed(self.lateness[index]) * max(0, end - signed(self.dues[index]))

    @inline
    def of_lanes(self, first: int, ends: Vector) -> Vector:
        dues = load_like(self.dues, first, ends)
        late = maximum(ends, dues) - dues
        return load_like(self.flow, first, ends) * ends + load_like(self.lateness, first, ends) * late


@bundle
class WeightedSum(NamedTuple):
    order: PartialSequence
    timing: FlowTiming
    makespan_weight: int
    offset: int  # the cost of the time by which due dates lie before 0, less that of the time until the releases
    ceiling: int  # on the rest of the value
    by_job: CompletionCosts
    by_place: CompletionCosts  # these and the next six run on past the last place with jobs that take and cost nothing
    times: Array  # [machine, place]
    setups: Array  # [machine, place]: from the job before
    releases: Array  # [place]
    heads: Array  # [machine, count]
    prefix_costs: Array  # [count]: the cost of the first jobs
    prefix_rates: Array  # [count]: what one tick of delay would add to that
    departures: Array  # [machine]
    lane_heads: Array  # [machine, lane]
    lane_setups: Array
    lane_costs: Array
    shuffled: Array  # the jobs, in the order in which a descent tries them

    @routine
    def value(self) -> int:
        """The objective of the order. It brings the heads and the other tables by place up to date."""
        timing, order, departures, length = self.timing, self.order, self.departures, self.order.state.length
        for machine in range(len(departures)):
            departures[machine] = self.heads[machine, order.evaluated[FRONT]]
        for place in range(order.evaluated[FRONT], length):
            last, job = self.order.job_or_none(FRONT, place - 1), order.jobs[place]
            end = timing.append(last, job, departures, departures)
            times, setups = timing.times[FRONT, job], setups_between(timing, FRONT, last, job)
            for machine in range(len(departures)):
                self.heads[machine, place + 1], self.times[machine, place] = departures[machine], times[machine]
                if timing.has_setups:
                    self.setups[machine, place] = setups[machine]
            if timing.released is not None:
                self.releases[place] = timing.releases[FRONT, job]
            flow, lateness, due = self.by_job.flow[job], self.by_job.lateness[job], self.by_job.dues[job]
            self.by_place.flow[place], self.by_place.lateness[place], self.by_place.dues[place] = flow, lateness, due
            self.prefix_costs[place + 1] = signed(self.prefix_costs[place]) + self.by_job.of_job(job, end)
            rate = signed(flow) + signed(lateness) * (end >= signed(due))
            self.prefix_rates[place + 1] = signed(self.prefix_rates[place]) + rate
        order.evaluated[FRONT] = length
        self._pad(length)
        return self.offset + signed(self.prefix_costs[length]) + self.makespan_weight * signed(departures[-1])

    @inline
    def _pad(self, length: int) -> None:
        for machine in range(len(self.departures)):
            store_row(self.times[:, length:], machine, splat(self.departures, 0))
            store_row(self.setups[:, length:], machine, splat(self.departures, 0))
            store_row(self.heads[:, length:], machine, load_row(self.departures, machine))
        if self.timing.released is not None:
            store(self.releases, length, splat(self.departures, 0))
        for place in range(length, length + lanes(self.departures)):
            self.by_place.flow[place] = self.by_place.lateness[place] = 0
            self.prefix_costs[place], self.prefix_rates[place] = self.prefix_costs[length], self.prefix_rates[length]

    @inline
    def insert_best(self, job: int, least_idle: bool) -> None:
        self.insert_below(job, self.offset + self.ceiling + 1)

    @routine
    def descend(self, stream: Array, halt: Array) -> int:
        """Moves one job after another to its best place, until none of them gains."""
        order, value, length = self.order, self.value(), self.order.state.length
        shuffled = self.shuffled[:length]
        copy(order.jobs[:length], shuffled)
        shuffle(stream, shuffled)
        index = failures = 0
        while failures < length and not halted(halt):
            place = 0
            while order.jobs[place] != shuffled[index]:
                place += 1
            best = self.insert_below(order.remove(place), value + 1)
            failures = 1 if best < value else failures + 1
            value, index = best, (index + 1) % length
        return value

    @routine
    def insert_below(self, job: int, limit: int) -> int:
        """Inserts the job at the last of its best places, and returns the new value, which must be below the limit."""
        without, length, width = self.value() - self.offset, self.order.state.length, lanes(self.departures)
        best, best_place = limit - self.offset, length
        for first in range(length - length % width, -1, -width):
            if self._try_places(job, first, without, best):
                for lane in range(min(width - 1, length - first), -1, -1):
                    if signed(self.lane_costs[lane]) < best:
                        best, best_place = signed(self.lane_costs[lane]), first + lane
        self.order.insert(best_place, job)
        return best + self.offset

    @inline
    def _try_places(self, job: int, first: int, without: int, limit: int) -> bool:
        """Fills `lane_costs` for the job at the places from `first` on, unless none of them is below the limit."""
        timing, heads, length = self.timing, self.lane_heads, self.order.state.length
        if timing.has_setups:
            self._gather_setups(job, first, True)
        release = timing.release_of(FRONT, job)
        narrow_ends = timing.follow(self.heads[:, first:], timing.times[FRONT, job], self.lane_setups, release, heads)
        ends = widen(narrow_ends, self.prefix_costs)
        flow, lateness, due = self.by_job.flow[job], self.by_job.lateness[job], self.by_job.dues[job]
        costs = load_like(self.prefix_costs, first, ends) + ends * flow + (maximum(ends, due) - due) * lateness
        if timing.has_setups:
            self._gather_setups(job, first, False)
        for place in range(first, length):
            bounds_now = not timing.has_setups and (place - first) % STEPS_BETWEEN_BOUNDS == 0
            if not any_lane((costs + self._bound_on_rest(place, without) if bounds_now else costs) < limit):
                return False
            setups = self.lane_setups if place == first else self.setups[:, place:]
            release = timing.releases_from(self.releases, place)
            ends = widen(timing.follow(heads, self.times[:, place:], setups, release, heads), self.prefix_costs)
            costs = costs + self.by_place.of_lanes(place, ends)
        store(self.lane_costs, 0, costs + ends * self.makespan_weight)
        return True

    @inline
    def _bound_on_rest(self, place: int, without: int) -> Vector:
        """A bound on the cost of the jobs from each lane's place on. It fails with set-ups, which a job can shorten."""
        delay, undisturbed = splat(self.departures, -1), self.heads[:, place:]
        for machine in range(len(self.departures)):
            delay = minimum(delay, load_row(self.lane_heads, machine) - load_row(undisturbed, machine))
        if self.timing.released is not None:  # a job that waits for its release may take up the delay
            delay = where(load_row(undisturbed, 0) < self.timing.last_release, splat(self.departures, 0), delay)
        rate = load_like(self.prefix_rates, place, delay)
        whole_rate = signed(self.prefix_rates[self.order.state.length]) + self.makespan_weight
        wide = widen(delay, self.prefix_costs)
        return wide * whole_rate - wide * rate + without - load_like(self.prefix_costs, place, delay)

    @routine
    def _gather_setups(self, job: int, first: int, into_job: bool) -> None:
        for lane in range(lanes(self.departures)):
            place = min(first + lane, self.order.state.length)
            other = self.order.job_or_none(FRONT, place - into_job)
            before, after = (other, signed(job)) if into_job else (signed(job), other)
            setups = setups_between(self.timing, FRONT, before, after)
            for machine in range(len(setups)):
                self.lane_setups[machine, lane] = setups[machine]


def new_weighted_sum(instance: FlowShop, timing: FlowTiming) -> WeightedSum:
    (jobs, machines), costs, narrow = instance.times.shape, instance.costs, timing.times.dtype
    overdue = int(costs.lateness @ np.maximum(-costs.dues, 0))
    ceiling = instance.cost_ceiling - overdue
    whole_rate = costs.makespan + int(costs.flow.sum() + costs.lateness.sum())
    wide = np.result_type(lane_type(max(ceiling, whole_rate)), narrow, np.uint32)
    places, width = jobs + MOST_LANES, BITS // 8 // narrow.itemsize
    return WeightedSum(
        order=new_sequence(jobs),
        timing=timing,
        makespan_weight=costs.makespan,
        offset=overdue + costs.offset,
        ceiling=ceiling,
        by_job=CompletionCosts(
            *(each.astype(wide) for each in (costs.flow, costs.lateness, costs.dues.clip(0, instance.ceiling)))
        ),
        by_place=CompletionCosts(*np.zeros((3, places), wide)),
        times=np.zeros((machines, places), narrow),
        setups=np.zeros((machines, places), narrow),
        releases=np.zeros(places, narrow),
        heads=np.zeros((machines, places), narrow),
        prefix_costs=np.zeros(places, wide),
        prefix_rates=np.zeros(places, wide),
        departures=np.zeros(machines, narrow),
        lane_heads=aligned_zeros((machines, width), narrow),
        lane_setups=aligned_zeros((machines, width), narrow),
        lane_costs=np.zeros(width, wide),
        shuffled=np.zeros(jobs, np.uint32),
    )
