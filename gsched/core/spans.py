"""Spans of time, each from its start up to but not including its end."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from operator import itemgetter
from typing import TypeVar

Edge = TypeVar("Edge", bound=float)


def union(spans: Iterable[tuple[Edge, Edge]]) -> list[tuple[Edge, Edge]]:
    """The same times as spans that are in order, are not empty, and neither touch nor overlap."""
    joined: list[tuple[Edge, Edge]] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], end)
        elif start < end:
            joined.append((start, end))
    return joined


def outside(spans: Sequence[tuple[Edge, Edge]], start: Edge, end: Edge) -> list[tuple[Edge, Edge]]:
    """What the spans, which are in order and do not overlap, leave of the time from start to end."""
    left, index = [], bisect_right(spans, start, key=itemgetter(1))
    while index < len(spans) and spans[index][0] < end:
        if start < spans[index][0]:
            left.append((start, spans[index][0]))
        start, index = spans[index][1], index + 1
    return [*left, (start, end)] if start < end else left
