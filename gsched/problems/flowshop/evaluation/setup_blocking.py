"""The makespan under set-ups, blocking or releases: Taillard's acceleration, for up to 16 jobs in one sweep.

Each lane owns one job of a group, and carries the heads and tails of the order without that job. Groups go by job
number, so that the set-ups between one job and a whole group lie side by side.
A longest path may also begin at the release of a job behind the gap, so each tail comes with the longest such path.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import fill, halted, inline, routine, signed
from gsched.kernels.random import below
from gsched.kernels.vector import (
    BITS,
    Vector,
    aligned_zeros,
    lanes,
    load,
    load_row,
    maximum,
    minimum,
    splat,
    store,
    store_row,
    where,
)
from gsched.problems.flowshop.evaluation.order import BACK, FRONT, PartialSequence, new_sequence
from gsched.problems.flowshop.evaluation.timing import FlowTiming, setups_between


@bundle
class SetupBlockingMakespan(NamedTuple):
    order: PartialSequence
    timing: FlowTiming
    group_times: Array  # [group, machine, lane]
    group_setups: Array  # [group, side, job before, machine, lane]
    group_releases: Array  # [group, lane]
    heads: Array  # [even or odd count, machine, lane]
    tails: Array  # [count, machine, lane]
    floors: Array  # [count, lane]: the makespan that the releases of the last jobs force
    inserted: Array  # [machine, lane]
    departures: Array  # [machine]
    own_places: Array  # by lane, as are the next two; the largest value for a job that is not in the order
    spans: Array
    gaps: Array

    @routine
    def value(self) -> int:
        timing, before, end = self.timing, self.timing.no_job, 0
        fill(self.departures, 0)
        for job in self.order.jobs[: self.order.state.length]:
            before, end = signed(job), timing.append(before, job, self.departures, self.departures)
        return end

    @inline
    def insert_best(self, job: int, least_idle: bool) -> None:
        width = lanes(self.spans)
        self.evaluate_group(signed(job) // width)
        self.order.insert(signed(self.gaps[job % width]), job)

    @routine
    def descend(self, stream: Array, halt: Array) -> int:
        """Makes the best insertion move of each group of jobs, sideways moves too, until a round gains nothing."""
        span, length, groups = self.value(), self.order.state.length, len(self.group_times)
        group, failures = below(stream, groups), 0
        while length > 1 and failures < groups and not halted(halt):
            self.evaluate_group(group)
            best, ties, chosen = span, 0, 0
            for lane in range(lanes(self.spans)):
                value = signed(self.spans[lane])
                if value <= best and self.own_places[lane] < length:
                    ties = ties + 1 if value == best else 1
                    best = value
                    if below(stream, ties) == 0:
                        chosen = lane
            if ties:
                place, gap = signed(self.own_places[chosen]), signed(self.gaps[chosen])
                self.order.insert(gap - (gap > place), self.order.remove(place))
            failures = 0 if best < span else failures + 1
            span, group = best, (group + 1) % groups
        return span

    @routine
    def evaluate_group(self, group: int) -> None:
        """Finds each lane's best gap of the order, other than the two beside its job, in O(jobs x machines)."""
        timing, length, last = self.timing, self.order.state.length, len(self.departures) - 1
        fill(self.own_places, -1)
        for count in range(length):
            tail = self._extend(BACK, count, group, self.tails[count], self.tails[count + 1])
            if timing.released is not None:
                floor, release = load_row(self.floors, count), timing.releases[FRONT, self.order.job_at(BACK, count)]
                is_own = load(self.own_places, 0) == length - 1 - count
                store_row(self.floors, count + 1, where(is_own, floor, maximum(floor, tail + release)))
        own_places, releases = load(self.own_places, 0), timing.releases_from(self.group_releases[group], 0)
        best, best_gaps = splat(self.spans, -1), splat(self.spans, 0)
        heads, spare = self.tails[0], self.heads[0]
        for gap in range(length + 1):
            before = self.order.job_or_none(FRONT, gap - 1) * timing.has_setups
            after = self.order.job_or_none(FRONT, gap) * timing.has_setups
            setups = self.group_setups[group, FRONT, before]
            timing.follow(heads, self.group_times[group], setups, releases, self.inserted)
            tails, setups = self.tails[length - gap], self.group_setups[group, BACK, after]
            span = splat(self.spans, 0) if timing.released is None else load_row(self.floors, length - gap)
            for machine in range(last + 1):
                span = maximum(span, load_row(self.inserted, last - machine) + timing.ready(tails, setups, machine))
            span = where(own_places == gap, splat(self.spans, -1), span)
            if gap:
                span = where(own_places == gap - 1, splat(self.spans, -1), span)
            best_gaps = where(span < best, splat(self.spans, gap), best_gaps)
            best = minimum(best, span)
            if gap < length:
                self._extend(FRONT, gap, group, heads, spare)
                heads, spare = spare, self.heads[1 - (gap & 1)]
        store(self.spans, 0, best)
        store(self.gaps, 0, best_gaps)

    @inline
    def _extend(self, side: int, place: int, group: int, before: Array, after: Array) -> Vector:
        """Extends the heads or tails by the job at this place, in every lane but its own. Returns the job's end."""
        timing, order = self.timing, self.order
        previous, job = order.job_or_none(side, place - 1), order.job_or_none(side, place)
        setups, release = setups_between(timing, side, previous, job), timing.release_of(side, job)
        end = timing.follow(before, timing.times[side, job], setups, release, after)
        lane = job - group * lanes(before)
        if 0 <= lane < lanes(before):
            self.own_places[lane] = self.order.state.length - 1 - place if side else place
            # All lanes will add the set-up from this job to the next, so this one takes that off beforehand.
            following = self.order.job_or_none(side, place + 1)
            right = setups_between(timing, side, previous, following)
            wrong = setups_between(timing, side, job, following)
            for machine in range(len(before)):
                after[machine, lane] = before[machine, lane] + right[machine] - wrong[machine]
        return end


def in_groups(table: Array, jobs: int) -> Array:
    """Rearranges a table by [..., job, machine] to [group, ..., machine, lane], with a job in each lane."""
    width = BITS // 8 // table.itemsize
    grouped = aligned_zeros((-(-jobs // width), *table.shape[:-2], table.shape[-1], width), table.dtype)
    for group, first in enumerate(range(0, table.shape[-2], width)):
        some = table[..., first : min(first + width, jobs), :]
        if some.size:
            grouped[group, ..., : some.shape[-2]] = some.swapaxes(-1, -2)
    return grouped


def new_setup_blocking_makespan(timing: FlowTiming, group_setups: Array) -> SetupBlockingMakespan:
    jobs, lane = timing.no_job, timing.times.dtype
    times = in_groups(timing.times[FRONT], jobs)
    _, machines, width = times.shape
    return SetupBlockingMakespan(
        order=new_sequence(jobs),
        timing=timing,
        group_times=times,
        group_setups=group_setups,
        group_releases=in_groups(timing.releases[FRONT, :, None], jobs).reshape(-1, width),
        heads=aligned_zeros((2, machines, width), lane),
        tails=aligned_zeros((jobs + 1, machines, width), lane),
        floors=aligned_zeros((jobs + 1, width), lane),
        inserted=aligned_zeros((machines, width), lane),
        departures=np.zeros(machines, lane),
        own_places=np.zeros(width, lane),
        spans=np.zeros(width, lane),
        gaps=np.zeros(width, lane),
    )
