"""Longest paths through the precedence arcs alone."""

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.jit import kernel, sparing
from gsched.problems.shop.model.arrays import Arcs, ShopArrays
from gsched.problems.shop.model.instance import Shop


def heads(instance: Shop, shop: ShopArrays, times: Array, releases: Array) -> Array:
    """For each operation, the longest path that leads up to its start."""
    lengths = releases.copy()
    sparing(_lengthen, len(times) + len(instance.arcs))(shop.predecessors, instance.order.copy(), times, 0, lengths)
    return lengths


def tails(instance: Shop, shop: ShopArrays, times: Array, with_delays: bool = False) -> Array:
    """For each operation, the longest path that follows its end."""
    lengths = np.zeros_like(times)
    sparing(_lengthen, len(times) + len(instance.arcs))(
        shop.successors, instance.order[::-1].copy(), times, int(with_delays), lengths
    )
    return lengths


@kernel
def _lengthen(arcs: Arcs, order: Array, times: Array, delay_factor: int, lengths: Array) -> None:
    for node in order:
        for arc in range(arcs.first[node], arcs.first[node + 1]):
            other = arcs.nodes[arc]
            lengths[node] = max(lengths[node], lengths[other] + times[other] + delay_factor * arcs.delays[arc])
