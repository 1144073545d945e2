"""The timing rule of a flow shop with any rules: when a job that follows another leaves each machine.

It works on SIMD lanes. Each of its tables has a row per machine, with a value for each lane or one for all.
Every rule but releases reads the same backward, so the mirrored shop gives tails as it does in a plain flow shop.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, signed, view
from gsched.kernels.vector import MOST_LANES, Vector, first_lane, lane_type, load, load_row, maximum, splat, store_row
from gsched.problems.flowshop.evaluation.order import FRONT
from gsched.problems.flowshop.model.instance import FlowShop


@bundle
class FlowTiming(NamedTuple):
    no_wait: bool
    blocking: bool
    has_setups: bool
    no_job: int  # stands for the job before the first and after the last
    times: Array  # [side, job, machine]
    setups: Array  # [side, job before, job after, machine]; without set-ups, one row of zeros
    releases: Array  # [side, job]: none is below 0, and the mirrored shop has only zeros
    last_release: int
    released: bool | None  # None if no job is held back, so that the kernels are compiled without releases

    @inline
    def follow(self, before: Array, times: Array, setups: Array, release: Vector, after: Array) -> Vector:
        """Fills `after` with a job's departure from each machine, given those of the job `before`. Returns its end."""
        end, last = splat(times, 0), len(times) - 1
        if self.blocking:
            end = maximum(release, self.ready(before, setups, 0))
            for machine in range(last):
                end = maximum(end + load_row(times, machine), self.ready(before, setups, machine + 1))
                store_row(after, machine, end)
            end = end + load_row(times, last)
            store_row(after, last, end)
            return end
        if self.no_wait:  # the start that finds every machine ready
            for machine in range(last, -1, -1):
                time = load_row(times, machine)
                end = maximum(maximum(end, time) - time, self.ready(before, setups, machine))
        end = maximum(end, release)
        for machine in range(last + 1):
            end = maximum(end, self.ready(before, setups, machine)) + load_row(times, machine)
            store_row(after, machine, end)
        return end

    @inline
    def append(self, last: int, job: int, before: Array, after: Array) -> int:
        """Times one job behind the job `last`, as `follow` does for a vector of jobs, and returns its end."""
        setups, release = setups_between(self, FRONT, last, job), self.release_of(FRONT, job)
        return signed(first_lane(self.follow(before, self.times[FRONT, job], setups, release, after)))

    @inline
    def release_of(self, side: int, job: int) -> Vector:
        return splat(self.releases, 0 if self.released is None else signed(self.releases[side, job]))

    @inline
    def releases_from(self, releases: Array, first: int) -> Vector:
        """A release for each lane."""
        return splat(releases, 0) if self.released is None else load(releases, first)

    @inline
    def ready(self, before: Array, setups: Array, machine: int) -> Vector:
        departure = load_row(before, machine)
        return departure + load_row(setups, machine) if self.has_setups else departure


@view
def setups_between(timing: FlowTiming, side: int, before: int, after: int) -> Array:
    return timing.setups[side, before * timing.has_setups, after * timing.has_setups]


def mirrored_times(instance: FlowShop) -> Array:
    """Both sides of the times, in the narrowest lanes that hold every makespan and every position."""
    lane = lane_type(max(instance.ceiling, len(instance.jobs) + MOST_LANES))
    return np.stack([instance.times, instance.times[:, ::-1]]).astype(lane, order="C")


def new_timing(instance: FlowShop) -> FlowTiming:
    times, (jobs, machines) = mirrored_times(instance), instance.times.shape
    size = 1 if instance.setups is None else jobs + 1
    setups = np.zeros((2, size, size, machines), times.dtype)
    if instance.setups is not None:
        setups[0, :jobs, :jobs] = instance.setups
        setups[1] = setups[0].transpose(1, 0, 2)[..., ::-1]
    releases = np.stack([instance.arrivals, np.zeros(jobs, np.int64)]).astype(times.dtype)
    blocking, last = instance.blocking and not instance.no_wait, instance.last_release
    return FlowTiming(instance.no_wait, blocking, size > 1, jobs, times, setups, releases, last, last > 0 or None)
