"""A quick lower bound, from the shortest steps."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import halted, inline, kernel

MOST_PLACES_FOR_TREE = 2000  # it needs a second matrix


@bundle
class SpanningTree(NamedTuple):
    order: Array  # the places as they were joined
    parents: Array  # by place
    edges: Array  # by place: the length of the edge to its parent


def latency_bound(steps: Array, executors: int, returns: int, halt: Array) -> int | None:
    """Bounds each k-th earliest completion, in O(places^2). None if it is halted.

    It is no earlier than the k-th nearest place can be reached. And the first k places are entered by k steps, which
    the executors share. None is shorter than the shortest step into its place, and together they are a forest, so no
    shorter than the k shortest edges of a minimum spanning tree.
    """
    quickest = steps[0] if len(steps) == 1 else steps.min(axis=0)
    reached, entered = np.full((2, len(quickest)), 2**62)
    reached[0] = 0
    _shortest_paths(quickest, reached, entered, np.zeros(len(quickest), np.bool_), halt)
    if halt[0]:
        return None
    travelled = np.cumsum(np.sort(entered[1:]))
    if len(quickest) <= MOST_PLACES_FOR_TREE:
        edges = spanning_tree(np.minimum(quickest, quickest.T)).edges
        travelled = np.maximum(travelled, np.cumsum(np.sort(edges[1:])))
    completions = np.maximum(np.sort(reached[1:]), -(-travelled // executors))
    return int(completions.sum() + (completions[-1] + quickest[1:, 0].min() if returns else 0))


@kernel
def _shortest_paths(steps: Array, reached: Array, entered: Array, settled: Array, halt: Array) -> None:
    """Dijkstra's algorithm from the depot; on the way, the shortest step into each place."""
    for _ in range(len(steps)):
        if halted(halt):
            return
        nearest = _settle_nearest(reached, settled)
        least, own, row = reached[nearest], entered[nearest], steps[nearest]
        for place in range(len(steps)):
            reached[place] = min(reached[place], least + row[place])
            entered[place] = min(entered[place], row[place])
        entered[nearest] = own


def spanning_tree(lengths: Array) -> SpanningTree:
    """A minimum spanning tree, grown from the depot by Prim's algorithm. `lengths` is symmetric."""
    tree = SpanningTree(*np.zeros((3, len(lengths)), np.int64))
    tree.edges[1:] = 2**62
    _prim(lengths, tree, np.zeros(len(lengths), np.bool_))
    return tree


@kernel
def _prim(lengths: Array, tree: SpanningTree, settled: Array) -> None:
    for index in range(len(lengths)):
        nearest = tree.order[index] = _settle_nearest(tree.edges, settled)
        for place in range(len(lengths)):
            if lengths[nearest, place] < tree.edges[place] and not settled[place]:
                tree.edges[place], tree.parents[place] = lengths[nearest, place], nearest


@inline
def _settle_nearest(lengths: Array, settled: Array) -> int:
    nearest, least = 0, 1 << 62
    for place in range(len(lengths)):
        if lengths[place] < least and not settled[place]:
            nearest, least = place, lengths[place]
    settled[nearest] = True
    return nearest
