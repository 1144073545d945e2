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
def first_gap(shop: ShopArrays, lines: Timelines, machine: int, ready: int, time: int, at_end: bool) -> tuple[int, int]:
    """The slot that the operation would take, and its start."""
    first = signed(shop.first_slot[machine])
    slot = end = first + lines.counts[machine]
    if at_end:
        return end, end_after(ready, lines.ends[end - 1] if end > first else 0, time) - time
    if end > first and lines.ends[unsigned(end - 1)] > ready:
        slot = first + count_up_to(lines.ends[first:end], ready)
    while slot < end and ready + time > lines.starts[unsigned(slot)]:
        ready = lines.ends[unsigned(slot)]
        slot += 1
    return slot, ready


@inline
def occupy(shop: ShopArrays, lines: Timelines, machine: int, slot: int, start: int, end: int) -> None:
    for later in range(shop.first_slot[machine] + lines.counts[machine], slot, -1):
        lines.starts[unsigned(later)] = lines.starts[unsigned(later - 1)]
        lines.ends[unsigned(later)] = lines.ends[unsigned(later - 1)]
    lines.starts[unsigned(slot)], lines.ends[unsigned(slot)] = start, end
    lines.counts[machine] += 1
