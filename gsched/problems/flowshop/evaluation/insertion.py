"""The insertion neighbourhood on SIMD lanes: the best new place of up to 16 neighbouring jobs in one sweep."""

from gsched.core.instance import Array
from gsched.kernels.jit import halted, inline, routine, signed, unsigned
from gsched.kernels.random import below
from gsched.kernels.vector import Vector, lanes, load, maximum, minimum, splat, store, where
from gsched.problems.flowshop.evaluation.sequence import BACK, FRONT, Sequence, insert, job_at, refresh, remove, span_of


@inline
def _overtake(sequence: Sequence, side: int, place: int, own_place: Vector, in_window: bool) -> Vector:
    """Per lane, the makespan with that lane's job moved to just behind the job at `place`."""
    times = sequence.times[side, job_at(sequence, side, place)]
    tails = sequence.heads[1 - side, sequence.length[0] - 1 - place]
    width, last = lanes(times), len(times) - 1
    passing = moved = span = splat(times, 0)
    for machine in range(last + 1):
        before = load(sequence.lane_heads, machine * width)
        passing = maximum(passing, before) + times[machine]
        store(
            sequence.lane_heads, machine * width, where(own_place == place, before, passing) if in_window else passing
        )
        moved = maximum(moved, passing) + load(sequence.lane_times, machine * width)
        span = maximum(span, moved + tails[unsigned(last - machine)])
    return span


@inline
def _sweep(sequence: Sequence, side: int, first: int, count: int) -> None:
    """Moves the jobs at places first to first + count - 1 toward the other side, one in each lane.

    Each lane carries the heads of the order without its job; the tails beyond are the same for all lanes.
    """
    heads = sequence.heads[side, first]
    width = lanes(heads)
    for machine in range(len(heads)):
        store(sequence.lane_heads, machine * width, splat(heads, heads[machine]))
    for lane in range(count):
        times = sequence.times[side, job_at(sequence, side, first + lane)]
        for machine in range(len(times)):
            sequence.lane_times[unsigned(machine * width + lane)] = times[machine]
    own_place = load(sequence.lane_numbers, 0) + first
    best, best_place = splat(heads, -1), own_place
    for place in range(first, sequence.length[0]):
        if place < first + count:
            span = where(own_place < place, _overtake(sequence, side, place, own_place, True), -1)
        else:
            span = _overtake(sequence, side, place, own_place, False)
        best_place = where(span <= best, splat(heads, place), best_place)
        best = minimum(best, span)
    store(sequence.lane_spans[side], 0, best)
    store(sequence.lane_places[side], 0, best_place)


@routine
def evaluate_window(sequence: Sequence, first: int, count: int) -> None:
    """Fills `lane_spans` and `lane_places` for the jobs at `count` places from `first`, in O(jobs x machines).

    Side FRONT holds the moves to a later place, side BACK those to an earlier one, with lanes and places mirrored.
    A job with nowhere to go gets the largest value of its lane.
    """
    refresh(sequence, first + count - 1, sequence.length[0] - first - 1)
    for side in range(2):
        _sweep(sequence, side, first if side == FRONT else sequence.length[0] - first - count, count)


@routine
def descend(sequence: Sequence, stream: Array, halt: Array) -> int:
    """Makes the best move of each window, level moves included, until a whole round gains nothing."""
    span, length = span_of(sequence), sequence.length[0]
    count = min(lanes(sequence.lane_heads), length)
    if length < 2:
        return span
    windows = (length + count - 1) // count
    window, fruitless = below(stream, windows), 0
    while fruitless < windows and not halted(halt):
        first = min(window * count, length - count)
        evaluate_window(sequence, first, count)
        best, ties, source, target = span, 0, 0, 0
        for side in range(2):
            for lane in range(count):
                value = sequence.lane_spans[side, lane]
                if value <= unsigned(best):
                    ties = ties + 1 if value == unsigned(best) else 1
                    best = signed(value)
                    if below(stream, ties) == 0:
                        source, target = first + lane, signed(sequence.lane_places[side, lane])
                        if side == BACK:
                            source, target = first + count - 1 - lane, length - 1 - target
        if ties:
            insert(sequence, target, remove(sequence, source))
        fruitless = 0 if best < span else fruitless + 1
        span, window = best, (window + 1) % windows
    return span
