"""Sets of times, as spans that are in order and do not overlap."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter

from gsched.core.spans import outside, union
from gsched.core.units import Number
from gsched.problems.outline import Span


def tidy(time: Number) -> Number:
    """Without the noise of floating-point sums."""
    rounded = round(time, 8)
    return int(rounded) if rounded == int(rounded) else rounded


def length(spans: Iterable[Span]) -> Number:
    return tidy(sum(end - start for start, end in spans))


def after_open_time(closed: Sequence[Span], start: Number, work: Number) -> Number:
    """When that much time outside the closed spans has passed."""
    index = bisect_right(closed, start, key=itemgetter(1))
    while work and index < len(closed) and closed[index][0] < start + work:
        work, start, index = work - max(0, closed[index][0] - start), closed[index][1], index + 1
    return start + work


def common(sets: Iterable[Sequence[Span]], end: Number) -> list[Span]:
    """The times from 0 to the end that lie in all the sets."""
    return outside(union(gap for spans in sets for gap in outside(spans, 0, end)), 0, end)
