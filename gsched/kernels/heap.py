"""Binary heaps of whole numbers, for kernels."""

from typing import NamedTuple

import numpy as np

from gsched.core.arrays import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import routine, signed, unsigned


@bundle
class MinHeaps(NamedTuple):
    """Several heaps in one pair of arrays. Heap h has its least key, and that key's item, at `firsts[h]`."""

    firsts: Array
    sizes: Array
    keys: Array
    items: Array


def new_heaps(capacities: Array) -> MinHeaps:
    ends = np.cumsum(capacities)
    return MinHeaps(ends - capacities, np.zeros_like(ends), np.zeros(ends[-1], np.int64), np.zeros(ends[-1], np.uint32))


@routine
def push(heaps: MinHeaps, heap: int, key: int, item: int) -> None:
    first, place = heaps.firsts[heap], heaps.sizes[heap]
    heaps.sizes[heap] += 1
    while place and heaps.keys[unsigned(first + (place - 1) // 2)] > key:
        here, parent = unsigned(first + place), unsigned(first + (place - 1) // 2)
        heaps.keys[here], heaps.items[here] = heaps.keys[parent], heaps.items[parent]
        place = (place - 1) // 2
    heaps.keys[first + place], heaps.items[first + place] = key, item


@routine
def pop(heaps: MinHeaps, heap: int) -> tuple[int, int]:
    """Removes and returns the least key and its item."""
    heaps.sizes[heap] -= 1
    first, size = heaps.firsts[heap], heaps.sizes[heap]
    top, key, place = (heaps.keys[first], signed(heaps.items[first])), heaps.keys[first + size], 0
    while 2 * place + 1 < size:
        child = 2 * place + 1
        child += heaps.keys[unsigned(first + child + 1)] < heaps.keys[unsigned(first + child)]
        here, lower = unsigned(first + place), unsigned(first + child)
        if heaps.keys[lower] >= key:
            break
        heaps.keys[here], heaps.items[here], place = heaps.keys[lower], heaps.items[lower], child
    heaps.keys[first + place], heaps.items[first + place] = key, heaps.items[first + size]
    return top
