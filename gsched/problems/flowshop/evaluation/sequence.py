"""A partial job order with its heads and tails, which price an insertion in O(machines) (Taillard, 1990).

A flow shop run backward has the same makespan, so tails are the heads of the mirrored shop. Each table has two sides:
side 0 counts jobs and machines from the front, side 1 from the back.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, routine, signed, unsigned
from gsched.kernels.vector import MOST_LANES, aligned_zeros, lane_type
from gsched.problems.flowshop.bounds import ceiling

FRONT, BACK = 0, 1


@bundle
class Sequence(NamedTuple):
    times: Array  # [side, job, machine]
    order: Array
    length: Array  # one item: how much of `order` is in use
    heads: Array  # [side, count, machine]: when the machine is done with that side's first `count` jobs
    current: Array  # [side]: up to which count `heads` is up to date
    lane_heads: Array  # this and the following are scratch space for `insertion`
    lane_times: Array
    lane_numbers: Array
    lane_spans: Array
    lane_places: Array


def mirrored_times(times: Array) -> Array:
    """Both sides of the times, in the narrowest lanes that hold every makespan and every position."""
    return np.stack([times, times[:, ::-1]]).astype(lane_type(max(ceiling(times), len(times) + MOST_LANES)), order="C")


def new_sequence(times: Array) -> Sequence:
    jobs, machines = times.shape
    sides = mirrored_times(times)
    lane = sides.dtype
    return Sequence(
        times=sides,
        order=np.zeros(jobs, np.uint32),
        length=np.zeros(1, np.int64),
        heads=np.zeros((2, jobs + 1, machines), lane),
        current=np.zeros(2, np.int64),
        lane_heads=aligned_zeros((machines * MOST_LANES,), lane),
        lane_times=aligned_zeros((machines * MOST_LANES,), lane),
        lane_numbers=np.arange(MOST_LANES, dtype=lane),
        lane_spans=np.zeros((2, MOST_LANES), lane),
        lane_places=np.zeros((2, MOST_LANES), lane),
    )


@inline
def job_at(sequence: Sequence, side: int, place: int) -> int:
    return sequence.order[sequence.length[0] - 1 - place if side else place]


@routine
def assign(sequence: Sequence, order: Array) -> None:
    """Takes over the order, and keeps the heads and tails of the ends that it shares with the old one."""
    old, new = sequence.length[0], len(order)
    front = back = 0
    while front < min(new, sequence.current[FRONT]) and sequence.order[front] == order[front]:
        front += 1
    while back < min(new, sequence.current[BACK]) and sequence.order[old - 1 - back] == order[new - 1 - back]:
        back += 1
    for place in range(new):
        sequence.order[place] = order[place]
    sequence.length[0], sequence.current[FRONT], sequence.current[BACK] = new, front, back


@inline
def _outdate(sequence: Sequence, jobs_before: int, jobs_after: int) -> None:
    sequence.current[FRONT] = min(sequence.current[FRONT], jobs_before)
    sequence.current[BACK] = min(sequence.current[BACK], jobs_after)


@inline
def remove(sequence: Sequence, place: int) -> int:
    job = sequence.order[place]
    sequence.length[0] -= 1
    rest = sequence.order[place : sequence.length[0] + 1]
    for index in range(len(rest) - 1):
        rest[index] = rest[index + 1]
    _outdate(sequence, place, sequence.length[0] - place)
    return job


@inline
def insert(sequence: Sequence, place: int, job: int) -> None:
    for index in range(sequence.length[0], place, -1):
        sequence.order[unsigned(index)] = sequence.order[unsigned(index - 1)]
    sequence.order[place] = job
    _outdate(sequence, place, sequence.length[0] - place)
    sequence.length[0] += 1


@routine
def refresh(sequence: Sequence, front_jobs: int, back_jobs: int) -> None:
    """Brings the heads of each side up to date, for that many of its jobs."""
    for side in range(2):
        heads, wanted = sequence.heads[side], back_jobs if side else front_jobs
        for place in range(sequence.current[side], wanted):
            times, before, after = sequence.times[side, job_at(sequence, side, place)], heads[place], heads[place + 1]
            end = 0
            for machine in range(len(times)):
                end = max(end, signed(before[machine])) + signed(times[machine])
                after[machine] = end
        sequence.current[side] = max(sequence.current[side], wanted)


@routine
def span_of(sequence: Sequence) -> int:
    """The makespan, from where the known heads end."""
    front_jobs = sequence.current[FRONT]
    refresh(sequence, front_jobs, sequence.length[0] - front_jobs)
    heads, tails = sequence.heads[FRONT, front_jobs], sequence.heads[BACK, sequence.length[0] - front_jobs]
    span = 0
    for machine in range(len(heads)):
        span = max(span, signed(heads[machine]) + signed(tails[len(heads) - 1 - machine]))
    return span


@routine
def insert_best(sequence: Sequence, job: int, least_idle: bool) -> int:
    """Inserts the job where the makespan grows least, and returns that. Ties go to the first or least idle place."""
    length, times = sequence.length[0], sequence.times[FRONT, job]
    refresh(sequence, length, length)
    last = len(times) - 1
    best, best_place, best_idle = 1 << 62, 0, -1.0
    for place in range(length + 1):
        heads, tails = sequence.heads[FRONT, place], sequence.heads[BACK, length - place]
        end = span = 0
        for machine in range(last + 1):
            end = max(end, signed(heads[machine])) + signed(times[machine])
            span = max(span, end + signed(tails[unsigned(last - machine)]))
        if span < best:
            best, best_place, best_idle = span, place, -1.0
        elif span == best and least_idle:
            if best_idle < 0:
                best_idle = _added_idle(sequence, job, best_place)
            idle = _added_idle(sequence, job, place)
            if idle < best_idle:
                best_place, best_idle = place, idle
    insert(sequence, best_place, job)
    return best


@inline
def _added_idle(sequence: Sequence, job: int, place: int) -> float:
    """How much later, over all machines, the next job ends: the tie-break of Fernandez-Viagas and Framinan (2014)."""
    times, heads = sequence.times[FRONT, job], sequence.heads[FRONT]
    at_end = place == sequence.length[0]
    following = times if at_end else sequence.times[FRONT, sequence.order[place]]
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
