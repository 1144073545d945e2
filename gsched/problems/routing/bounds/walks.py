"""The routing problem relaxed to walks by position (Picard and Queyranne, 1978), at given prices.

A stop is in layer k if k more follow it on its route, so the step into it delays k + 1 completions, and the return.
A walk may come back to a workstation, though not right after the next one. Two rules have prices instead of being kept:

- Each workstation is visited once.
- A stay in a cluster is no longer than the cluster is large. So no more stops of a layer are in it than there are
  entries into it in that layer and the size - 1 before. Without this rule each walk would circle in one cluster.

All is in whole numbers, so the cheapest walks give a true bound, whatever the prices.
"""

from typing import NamedTuple

import numpy as np

from gsched.core.arrays import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import fill, halted, inline, routine, scalar_kernel, unsigned
from gsched.kernels.random import below
from gsched.problems.routing.bounds.clusters import TREES, Clusters

# A label is a cost with the next place in its low bits, so that `min` picks both without a branch.
PLACE_BITS = 10
MOST_PLACES = 1 << PLACE_BITS
PLACE = MOST_PLACES - 1
INFINITE = 1 << 62
FIRST_ARCS = 4  # candidates out of each place and into it, at first: more guide better, in slower rounds


@bundle
class RuleValues(NamedTuple):
    """A number for each relaxed rule: its price, or by how much the walks violate it."""

    visits: Array  # by place
    stays: Array  # [cluster, layer]


class WalkLimits(NamedTuple):
    """Which walks a round tries: the most stops, and how many arcs beside the candidates."""

    layers: int
    other_arcs: int  # from each stop, at random, beside its candidates


@bundle
class Walks(NamedTuple):
    steps: Array  # [kind, from, to]
    kinds: Array  # by executor
    returns: int
    clusters: Clusters
    arcs: Array  # [kind, from]: all other workstations, the candidates first
    candidate_counts: Array  # [kind, from]: how many those are
    labels: Array  # [kind, layer, place]: the cheapest walk from there to its end, and the cheapest by another place
    routes: Array  # [kind, stops]: the label of the cheapest walk of that length from the depot
    totals: Array  # [executors, stops]: the least cost at which the first so many executors make so many stops
    entry_prices: Array  # [layer, cluster]: what entering it and all clusters around it earns
    stay_prices: Array  # [layer, cluster]: what a stop in it and all clusters around it costs
    entries: Array  # [cluster, layer]
    stream: Array  # the same for every seed


def longest_route(steps: Array, best: int) -> int:
    """The most stops on a route that costs no more than `best`, if each is entered by its shortest step."""
    entering = np.sort(_shortest_entries(steps)[:, 1:])
    return int((entering.cumsum(axis=1).cumsum(axis=1) <= best).sum(axis=1).max())


def new_walks(steps: Array, kinds: Array, returns: int, clusters: Clusters, layers: int) -> Walks:
    """Needs at least three workstations. No route may have more than `layers` stops."""
    count, near = steps.shape[1], _near(steps)
    ranks = np.where(np.eye(count, dtype=bool), 2, ~near)[:, :, 1:]
    return Walks(
        steps=steps,
        kinds=kinds,
        returns=returns,
        clusters=clusters,
        arcs=(1 + np.argsort(ranks, kind="stable")[:, :, :-1]).astype(np.uint16),
        candidate_counts=(ranks == 0).sum(axis=2),
        labels=np.zeros((len(steps), layers, count, 2), np.int64),
        routes=np.zeros((len(steps), layers + 1), np.int64),
        totals=np.zeros((len(kinds) + 1, count), np.int64),
        entry_prices=np.zeros((layers, len(clusters.sizes)), np.int64),
        stay_prices=np.zeros((layers, len(clusters.sizes)), np.int64),
        entries=np.zeros((len(clusters.sizes), layers), np.int64),
        stream=np.zeros(1, np.uint64),
    )


def _shortest_entries(steps: Array) -> Array:
    """The shortest step into each place, for each kind."""
    return steps.min(axis=1, where=~np.eye(steps.shape[1], dtype=bool), initial=steps.max()).astype(np.int64)


def _near(steps: Array) -> Array:
    """Marks a few short steps out of each workstation and into it. A long service does not make a place far."""
    lengths = np.where(np.eye(steps.shape[1], dtype=bool), INFINITE, steps - _shortest_entries(steps)[:, None])
    lengths[:, 0] = lengths[:, :, 0] = INFINITE
    outward, inward = (lengths.argsort(axis, kind="stable").argsort(axis) for axis in (2, 1))
    return np.minimum(outward, inward) < FIRST_ARCS


@scalar_kernel
def cheapest_walks(walks: Walks, prices: RuleValues, violations: RuleValues, limits: WalkLimits, halt: Array) -> int:
    """The cost of the cheapest walks with a stop for each workstation, and in `violations` how they break each rule.

    Their arcs join the candidates. With all layers and arcs the cost is a lower bound, and takes O(places^3) for each
    kind; otherwise it is only a guide. After a halt it is 0.
    """
    _sum_cluster_prices(walks, prices)
    tasks = len(prices.visits) - 1
    for kind in range(len(walks.steps)):
        for layer in range(limits.layers):
            if halted(halt):
                return 0
            _label_layer(walks, prices, kind, layer, limits.other_arcs)
    _split_among_executors(walks, limits.layers)
    _count_violations(walks, violations)
    cost = walks.totals[len(walks.kinds), tasks]
    for place in range(1, tasks + 1):
        cost += prices.visits[place]
    return cost


@routine
def _sum_cluster_prices(walks: Walks, prices: RuleValues) -> None:
    for cluster in range(1, len(walks.clusters.sizes)):
        size, parent = walks.clusters.sizes[cluster], walks.clusters.parents[cluster]
        stays, window = prices.stays[cluster], 0
        for layer in range(len(stays)):
            window += stays[layer] - (stays[layer - size] if layer >= size else 0)
            walks.entry_prices[layer, cluster] = walks.entry_prices[layer, parent] + window
            walks.stay_prices[layer, cluster] = walks.stay_prices[layer, parent] + stays[layer]


@routine
def _label_layer(walks: Walks, prices: RuleValues, kind: int, layer: int, others: int) -> None:
    """Labels one layer. A stop earns the entry prices of its clusters, less those that the stop before is in too."""
    steps, labels, route = walks.steps[kind], walks.labels[kind, layer], INFINITE
    for place in range(1, len(steps)):
        if layer:
            best, second = _two_best(walks, kind, layer - 1, place, others)
        else:
            best = second = walks.returns * steps[place, 0] << PLACE_BITS
        own, stop = walks.clusters.shared[place], -prices.visits[place]
        stop += _price(walks.stay_prices[layer], own, place) - _price(walks.entry_prices[layer], own, place)
        labels[place, 0], labels[place, 1] = best + (stop << PLACE_BITS), second + (stop << PLACE_BITS)
        route = min(route, _label((layer + 1 + walks.returns) * steps[0, place], place, labels[place, 0]))
    walks.routes[kind, layer + 1] = route


@inline
def _two_best(walks: Walks, kind: int, layer: int, place: int, others: int) -> tuple[int, int]:
    """The labels of the two cheapest walks from the place that go on into that layer."""
    steps, arcs, shared = walks.steps[kind, place], walks.arcs[kind, place], walks.clusters.shared[place]
    labels, paybacks, weight = walks.labels[kind, layer], walks.entry_prices[layer], layer + 1 + walks.returns
    best = second = INFINITE
    count = walks.candidate_counts[kind, place]
    others = min(others, len(arcs) - count)
    skipped = below(walks.stream, len(arcs) - count - others + 1)
    for index in range(count + others):
        target = arcs[unsigned(index if index < count else index + skipped)]
        step = weight * steps[target] + _price(paybacks, shared, target)
        label = _label(step, target, _onward(labels, place, target))
        best, second = min(best, label), min(second, max(best, label))
    return best, second


@inline
def _price(by_cluster: Array, shared: Array, place: int) -> int:
    total = 0
    for tree in range(TREES):
        total += by_cluster[shared[place, unsigned(tree)]]
    return total


@inline
def _label(step: int, target: int, onward: int) -> int:
    return (onward & ~PLACE) + (step << PLACE_BITS) + target


@inline
def _onward(labels: Array, origin: int, place: int) -> int:
    """The label of the cheapest walk from the place that does not go straight back."""
    return labels[place, unsigned(labels[place, 0] & PLACE == origin)]


@routine
def _split_among_executors(walks: Walks, longest: int) -> None:
    totals = walks.totals
    fill(totals[0, 1:], INFINITE)
    for executor in range(len(walks.kinds)):
        routes, before = walks.routes[walks.kinds[executor]], totals[executor]
        for stops in range(len(before)):
            least = INFINITE
            for own in range(min(stops, longest) + 1):
                least = min(least, before[unsigned(stops - own)] + (routes[unsigned(own)] >> PLACE_BITS))
            totals[executor + 1, stops] = least


@routine
def _count_violations(walks: Walks, violations: RuleValues) -> None:
    fill(violations.visits[1:], 1)
    for cluster in range(len(walks.clusters.sizes)):
        fill(violations.stays[cluster], 0)
        fill(walks.entries[cluster], 0)
    totals, left = walks.totals, len(violations.visits) - 1
    for executor in range(len(walks.kinds) - 1, -1, -1):
        kind, own = walks.kinds[executor], 0
        while totals[executor, left - own] + (walks.routes[kind, own] >> PLACE_BITS) != totals[executor + 1, left]:
            own += 1
        _count_walk(walks, violations, kind, own)
        left -= own
    for cluster in range(1, len(walks.clusters.sizes)):
        size, entries, window = walks.clusters.sizes[cluster], walks.entries[cluster], 0
        for layer in range(len(entries) - 1, -1, -1):
            window += entries[layer] - (entries[layer + size] if layer + size < len(entries) else 0)
            violations.stays[cluster, layer] -= window


@routine
def _count_walk(walks: Walks, violations: RuleValues, kind: int, stops: int) -> None:
    """Counts the visits, stays and entries of the cheapest walk of that length."""
    origin, place = 0, walks.routes[kind, stops] & PLACE
    for layer in range(stops - 1, -1, -1):
        violations.visits[place] -= 1
        for tree in range(TREES):
            cluster = walks.clusters.shared[place, place, tree]
            while cluster:
                violations.stays[cluster, layer] += 1
                walks.entries[cluster, layer] += cluster > walks.clusters.shared[origin, place, tree]
                cluster = walks.clusters.parents[cluster]
        if origin:
            _add_candidate(walks, kind, origin, place)
        origin, place = place, _onward(walks.labels[kind, layer], origin, place) & PLACE


@inline
def _add_candidate(walks: Walks, kind: int, origin: int, target: int) -> None:
    arcs, count, index = walks.arcs[kind, origin], walks.candidate_counts[kind, origin], 0
    while arcs[index] != target:
        index += 1
    if index >= count:
        arcs[index], arcs[count] = arcs[count], target
        walks.candidate_counts[kind, origin] += 1
