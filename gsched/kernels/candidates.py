"""GRASP's restricted candidate list, with the rank biases of Bresina (1996)."""

from typing import Literal

import numpy as np

from gsched.core.arrays import Array
from gsched.kernels.jit import inline, routine
from gsched.kernels.random import below, shuffle, uniform

Bias = Literal["random", "linear", "log", "exponential", "polynomial"]
ALPHA_DRAWN = -1.0  # stands for "draw a new alpha in each iteration"


def bias_table(bias: Bias, ranks: int) -> Array:
    """The running total of the weights of ranks 1 to `ranks`."""
    rank = np.arange(1.0, ranks + 1)
    weights = {
        "random": np.ones(ranks),
        "linear": 1 / rank,
        "log": 1 / np.log(rank + 1),
        "exponential": np.exp(-np.minimum(rank, 700)),
        "polynomial": rank**-2,
    }
    return np.cumsum(weights[bias])


@inline
def count_up_to(ascending: Array, value: float) -> int:
    """How many of the items are at most `value`."""
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) >> 1
        if ascending[middle] <= value:
            low = middle + 1
        else:
            high = middle
    return low


@inline
def draw_rank(stream: Array, table: Array, count: int) -> int:
    """A rank from 0 to count - 1, drawn with the weights of a `bias_table`."""
    return count_up_to(table[: count - 1], uniform(stream) * table[count - 1])


@routine
def restrict(costs: Array, alpha: float, slack: int, chosen: Array) -> int:
    """Lists in `chosen` the indexes whose cost is within slack + alpha x range of the least, and counts them."""
    least = most = costs[0]
    for cost in costs:
        least, most = min(least, cost), max(most, cost)
    threshold = least + slack + int(alpha * (most - least) + 1e-9)
    count = 0
    for index in range(len(costs)):
        chosen[count] = index
        count += costs[index] <= threshold
    return count


@inline
def pick_uniformly(stream: Array, costs: Array, alpha: float, scratch: Array) -> int:
    """The index of a random member of the restricted candidate list."""
    return scratch[below(stream, restrict(costs, alpha, 0, scratch))]


@routine
def pick_by_rank(stream: Array, costs: Array, alpha: float, slack: int, table: Array, scratch: Array) -> int:
    """The index of a member of the restricted candidate list, biased by its rank. Equal costs rank at random."""
    members = scratch[: restrict(costs, alpha, slack, scratch)]
    shuffle(stream, members)
    rank = draw_rank(stream, table, len(members))
    select(costs, members, rank)
    return members[rank]


@routine
def select(keys: Array, indexes: Array, rank: int) -> None:
    """Reorders `indexes` so that none before `rank` has a larger key and none after it a smaller (Hoare's FIND)."""
    low, high = 0, len(indexes) - 1
    while low < high:
        pivot, left, right = keys[indexes[rank]], low, high
        while left <= right:
            while keys[indexes[left]] < pivot:
                left += 1
            while pivot < keys[indexes[right]]:
                right -= 1
            if left <= right:
                indexes[left], indexes[right] = indexes[right], indexes[left]
                left, right = left + 1, right - 1
        if right < rank:
            low = left
        if rank < left:
            high = right
