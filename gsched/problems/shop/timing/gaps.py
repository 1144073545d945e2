"""Timelines that take an operation into the first gap that fits it. They know none of a plant's rules."""

from typing import NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.candidates import count_up_to
from gsched.kernels.jit import inline, signed, unsigned
from gsched.problems.shop.model.arrays import ShopArrays, machine_count
from gsched.problems.shop.timing.precedence import end_after


@bundle
class Timelines(NamedTuple):
    starts: Array  # by slot, in time order on each machine
    ends: Array
    counts: Array  # by machine


def new_timelines(shop: ShopArrays) -> Timelines:
    slots = len(shop.times)
    return Timelines(np.zeros(slots, np.int64), np.zeros(slots, np.int64), np.zeros(machine_count(shop), np.int64))


@inline
def first_gap(
    shop: ShopArrays, timelines: Timelines, machine: int, ready: int, time: int, at_end: bool
) -> tuple[int, int]:
    """The slot that the operation would take, and its start."""
    first = signed(shop.first_slot[machine])
    slot = end = first + timelines.counts[machine]
    if at_end:
        return end, end_after(ready, timelines.ends[end - 1] if end > first else 0, time) - time
    if end > first and timelines.ends[unsigned(end - 1)] > ready:
        slot = first + count_up_to(timelines.ends[first:end], ready)
    while slot < end and ready + time > timelines.starts[unsigned(slot)]:
        ready = timelines.ends[unsigned(slot)]
        slot += 1
    return slot, ready


@inline
def occupy(shop: ShopArrays, timelines: Timelines, machine: int, slot: int, start: int, end: int) -> None:
    for later in range(shop.first_slot[machine] + timelines.counts[machine], slot, -1):
        timelines.starts[unsigned(later)] = timelines.starts[unsigned(later - 1)]
        timelines.ends[unsigned(later)] = timelines.ends[unsigned(later - 1)]
    timelines.starts[unsigned(slot)], timelines.ends[unsigned(slot)] = start, end
    timelines.counts[machine] += 1
