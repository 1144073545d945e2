"""A random stream for kernels: SplitMix64 (Steele, Lea and Flood, 2014), its state in an array of one word."""

import numpy as np

from gsched.core.arrays import Array
from gsched.kernels.jit import inline, signed


@inline
def _next_word(stream: Array) -> np.uint64:
    stream[0] += np.uint64(0x9E3779B97F4A7C15)
    word = stream[0]
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inline
def below(stream: Array, count: int) -> int:
    """A whole number from 0 to count - 1."""
    return signed(((_next_word(stream) >> np.uint64(32)) * np.uint64(count)) >> np.uint64(32))


@inline
def uniform(stream: Array) -> float:
    """A number in [0, 1)."""
    return float(_next_word(stream) >> np.uint64(11)) * 2.0**-53


@inline
def shuffle(stream: Array, items: Array) -> None:
    for index in range(1, len(items)):
        other = below(stream, index + 1)
        items[index], items[other] = items[other], items[index]


@inline
def accepts(stream: Array, worsening: float, temperature: float) -> bool:
    """The Metropolis rule."""
    return worsening <= 0 or uniform(stream) < np.exp(-worsening / temperature)
