"""The makespan of a plain flow shop, by heads and tails, which price an insertion in O(machines) (Taillard, 1990).

A flow shop run backward has the same makespan, so tails are the heads of the mirrored shop. The descent finds the best
new places of up to 16 neighbouring jobs in one sweep, with a job in each SIMD lane.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import halted, inline, routine, signed, unsigned
from gsched.kernels.random import below
from gsched.kernels.vector import (
    MOST_LANES,
    Vector,
    aligned_zeros,
    lanes,
    load,
    maximum,
    minimum,
    splat,
    store,
    where,
)
from gsched.problems.flowshop.evaluation.order import BACK, FRONT, PartialSequence, new_sequence
from gsched.problems.flowshop.evaluation.timing import mirrored_times
from gsched.problems.flowshop.model.instance import FlowShop


@bundle
class PlainMakespan(NamedTuple):
    order: PartialSequence
    times: Array  # [side, job, machine]
    ends: Array  # [side, count, machine]: when the machine is done with that side's first `count` jobs
    lane_heads: Array  # [machine x lane]
    lane_times: Array
    lane_numbers: Array
    lane_spans: Array  # [side, lane]
    lane_places: Array

    @routine
    def value(self) -> int:
        """The makespan, from the heads that are still known and the tails of the other jobs."""
        front_jobs = self.order.evaluated[FRONT]
        back_jobs = self.order.state.length - front_jobs
        self._refresh(front_jobs, back_jobs)
        heads, tails = self.ends[FRONT, front_jobs], self.ends[BACK, back_jobs]
        span = 0
        for machine in range(len(heads)):
            span = max(span, signed(heads[machine]) + signed(tails[len(heads) - 1 - machine]))
        return span

    @routine
    def insert_best(self, job: int, least_idle: bool) -> None:
        """Inserts the job where it adds least to the makespan. Ties go to the first or the least idle place."""
        length, times = self.order.state.length, self.times[FRONT, job]
        self._refresh(length, length)
        last = len(times) - 1
        best, best_place, best_idle = 1 << 62, 0, -1.0
        for place in range(length + 1):
            heads, tails = self.ends[FRONT, place], self.ends[BACK, length - place]
            end = span = 0
            for machine in range(last + 1):
                end = max(end, signed(heads[machine])) + signed(times[machine])
                span = max(span, end + signed(tails[unsigned(last - machine)]))
            if span < best:
                best, best_place, best_idle = span, place, -1.0
            elif span == best and least_idle:
                if best_idle < 0:
                    best_idle = self._added_idle(job, best_place)
                idle = self._added_idle(job, place)
                if idle < best_idle:
                    best_place, best_idle = place, idle
        self.order.insert(best_place, job)

    @inline
    def _added_idle(self, job: int, place: int) -> float:
        """How much later, over all machines, the next job ends (Fernandez-Viagas and Framinan, 2014)."""
        times, heads = self.times[FRONT, job], self.ends[FRONT]
        at_end = place == self.order.state.length
        following = times if at_end else self.times[FRONT, self.order.jobs[place]]
        end = next_end = 0
        delay = 0.0
        for machine in range(len(times)):
            end = max(end, signed(heads[place, machine])) + signed(times[machine])
            if at_end:
                delay += end - signed(heads[place, machine])
            else:
                next_end = max(next_end, end) + signed(following[machine])
                delay += next_end - signed(heads[place + 1, machine])
        return delay

    @routine
    def _refresh(self, front_jobs: int, back_jobs: int) -> None:
        """Brings the heads of that many jobs at the front, and the tails of that many at the back, up to date."""
        order = self.order
        for side in range(2):
            ends, wanted = self.ends[side], back_jobs if side else front_jobs
            for place in range(order.evaluated[side], wanted):
                times, before, after = self.times[side, order.job_at(side, place)], ends[place], ends[place + 1]
                end = 0
                for machine in range(len(times)):
                    end = max(end, signed(before[machine])) + signed(times[machine])
                    after[machine] = end
            order.evaluated[side] = max(order.evaluated[side], wanted)

    @routine
    def descend(self, stream: Array, halt: Array) -> int:
        """Makes the best insertion move of each window of jobs, sideways moves too, until a round gains nothing."""
        span, length = self.value(), self.order.state.length
        count = min(lanes(self.lane_heads), length)
        if length < 2:
            return span
        windows = (length + count - 1) // count
        window, failures = below(stream, windows), 0
        while failures < windows and not halted(halt):
            first = min(window * count, length - count)
            self.evaluate_window(first, count)
            best, ties, source, target = span, 0, 0, 0
            for side in range(2):
                for lane in range(count):
                    value = self.lane_spans[side, lane]
                    if value <= unsigned(best):
                        ties = ties + 1 if value == unsigned(best) else 1
                        best = signed(value)
                        if below(stream, ties) == 0:
                            source, target = first + lane, signed(self.lane_places[side, lane])
                            if side == BACK:
                                source, target = first + count - 1 - lane, length - 1 - target
            if ties:
                self.order.insert(target, self.order.remove(source))
            failures = 0 if best < span else failures + 1
            span, window = best, (window + 1) % windows
        return span

    @routine
    def evaluate_window(self, first: int, count: int) -> None:
        """Fills `lane_spans` and `lane_places` for the jobs at `count` places from `first`, in O(jobs x machines).

        Side FRONT holds the moves to a later place, side BACK those to an earlier one, with lanes and places mirrored.
        A job with nowhere to go gets the largest value of its lane.
        """
        length = self.order.state.length
        self._refresh(first + count - 1, length - first - 1)
        for side in range(2):
            self._sweep(side, first if side == FRONT else length - first - count, count)

    @inline
    def _sweep(self, side: int, first: int, count: int) -> None:
        """Moves the jobs at places first to first + count - 1 toward the other side, one in each lane.

        Each lane carries the heads of the order without its job; the tails beyond are the same for all lanes.
        """
        heads = self.ends[side, first]
        width = lanes(heads)
        for machine in range(len(heads)):
            store(self.lane_heads, machine * width, splat(heads, heads[machine]))
        for lane in range(count):
            times = self.times[side, self.order.job_at(side, first + lane)]
            for machine in range(len(times)):
                self.lane_times[unsigned(machine * width + lane)] = times[machine]
        own_place = load(self.lane_numbers, 0) + first
        best, best_place = splat(heads, -1), own_place
        for place in range(first, self.order.state.length):
            if place < first + count:
                span = where(own_place < place, self._makespans_behind(side, place, own_place, True), -1)
            else:
                span = self._makespans_behind(side, place, own_place, False)
            best_place = where(span <= best, splat(heads, place), best_place)
            best = minimum(best, span)
        store(self.lane_spans[side], 0, best)
        store(self.lane_places[side], 0, best_place)

    @inline
    def _makespans_behind(self, side: int, place: int, own_place: Vector, in_window: bool) -> Vector:
        """Per lane, the makespan with that lane's job moved to just behind the job at `place`."""
        times = self.times[side, self.order.job_at(side, place)]
        tails = self.ends[1 - side, self.order.state.length - 1 - place]
        width, last = lanes(times), len(times) - 1
        passing = moved = span = splat(times, 0)
        for machine in range(last + 1):
            before = load(self.lane_heads, machine * width)
            passing = maximum(passing, before) + times[machine]
            store(
                self.lane_heads, machine * width, where(own_place == place, before, passing) if in_window else passing
            )
            moved = maximum(moved, passing) + load(self.lane_times, machine * width)
            span = maximum(span, moved + tails[unsigned(last - machine)])
        return span


def new_plain_makespan(instance: FlowShop) -> PlainMakespan:
    jobs, machines = instance.times.shape
    sides = mirrored_times(instance)
    lane = sides.dtype
    return PlainMakespan(
        order=new_sequence(jobs),
        times=sides,
        ends=np.zeros((2, jobs + 1, machines), lane),
        lane_heads=aligned_zeros((machines * MOST_LANES,), lane),
        lane_times=aligned_zeros((machines * MOST_LANES,), lane),
        lane_numbers=np.arange(MOST_LANES, dtype=lane),
        lane_spans=np.zeros((2, MOST_LANES), lane),
        lane_places=np.zeros((2, MOST_LANES), lane),
    )
