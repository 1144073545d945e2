"""Clock time as a CP-SAT expression of work, the count of a machine's open ticks.

It takes a literal for each closed time in the window, and one for each shift of a week, however many weeks there are.
"""

from bisect import bisect_right
from typing import Any

from gsched.core.search import cpsat
from gsched.problems.shop.model.working_time import Gaps, WorkingTime

MOST_WEEKS_TO_UNROLL = 3  # a literal for each shift of the window propagates better than a number of weeks


def time_of(model: Any, clock: WorkingTime, work: Any, least: int, most: int) -> Any:
    """When the open tick `work` begins, which lies from `least` to `most`."""
    in_shifts = _point(model, clock.closed, work, least, most)
    least, most = clock.closed.point(least), clock.closed.point(most)
    first, last = least // clock.weekly, most // clock.weekly
    if last - first < MOST_WEEKS_TO_UNROLL:
        gaps, before = clock.off_shift.repeated(clock.week, last - first + 1), first * clock.weekly
        return first * clock.week + _point(model, gaps, in_shifts - before, least - before, most - before)
    weeks, rest = model.new_int_var(first, last, ""), model.new_int_var(0, clock.weekly - 1, "")
    model.add(in_shifts == weeks * clock.weekly + rest)
    return weeks * clock.week + _point(model, clock.off_shift, rest, 0, clock.weekly - 1)


def _point(model: Any, gaps: Gaps, place: Any, least: int, most: int) -> Any:
    """`gaps.point(place)`."""
    first, end = bisect_right(gaps.places, least), bisect_right(gaps.places, most)
    if first == end:
        return place + gaps.skipped[first]
    point, passed = model.new_int_var(gaps.point(least), gaps.point(most), ""), []
    for gap in range(first, end):
        passed.append(literal := model.new_bool_var(""))
        model.add(place >= gaps.places[gap]).only_enforce_if(literal)
        model.add(place < gaps.places[gap]).only_enforce_if(~literal)
        model.add(point >= gaps.ends[gap]).only_enforce_if(literal)
        model.add(point < gaps.begins[gap]).only_enforce_if(~literal)
    lengths = [gaps.ends[gap] - gaps.begins[gap] for gap in range(first, end)]
    model.add(point == place + gaps.skipped[first] + cpsat.weighted_sum(passed, lengths))
    return point
