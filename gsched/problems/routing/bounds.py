"""A lower bound on the sum of completion times."""

import numpy as np

from gsched.core.instance import Array
from gsched.core.jit import kernel


def latency_bound(steps: Array, executors: int, returns: bool) -> int:
    """Bounds each k-th earliest completion, in O(places^2).

    It is no earlier than the k-th nearest place can be reached. And the first k places are entered by k steps, which
    the executors share, and none of which is shorter than the shortest step into its place.
    """
    quickest = steps[0] if len(steps) == 1 else steps.min(axis=0)
    reached, entered = np.full((2, len(quickest)), 2**62)
    reached[0] = 0
    _shortest_paths(quickest, reached, entered, np.zeros(len(quickest), np.bool_))
    completions = np.maximum(np.sort(reached[1:]), -(-np.cumsum(np.sort(entered[1:])) // executors))
    return int(completions.sum() + (completions[-1] + quickest[1:, 0].min() if returns else 0))


@kernel
def _shortest_paths(steps: Array, reached: Array, entered: Array, settled: Array) -> None:
    """Dijkstra's algorithm from the depot; on the way, the shortest step into each place."""
    for _ in range(len(steps)):
        nearest, least = 0, 1 << 62
        for place in range(len(steps)):
            if reached[place] < least and not settled[place]:
                nearest, least = place, reached[place]
        settled[nearest], own, row = True, entered[nearest], steps[nearest]
        for place in range(len(steps)):
            reached[place] = min(reached[place], least + row[place])
            entered[place] = min(entered[place], row[place])
        entered[nearest] = own
