"""The most promising children of a beam's nodes."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.candidates import select
from gsched.kernels.jit import fill, inline, routine


@bundle
class Shortlist(NamedTuple):
    """It holds up to twice the beam's width, and drops the worse half when it is full."""

    width: int
    guides: Array  # by slot
    origins: Array  # by slot: whatever tells the tree how to make the child
    keys: Array  # by slot
    seen: Array
    slots: Array  # those in use come first
    state: Any  # the number kept; the guide that a child must be below; whether any was ever discarded

    @inline
    def clear(self) -> None:
        self.state.kept, self.state.threshold = 0, np.inf

    @inline
    def add(self, guide: float, origin: int, key: int) -> None:
        slot = self.slots[self.state.kept]
        self.guides[slot], self.origins[slot], self.keys[slot] = guide, origin, key
        self.state.kept += 1
        if self.state.kept == 2 * self.width:
            self.trim()

    @routine
    def trim(self) -> None:
        state, width = self.state, self.width
        if state.kept > width and len(self.seen):
            self._drop_repeats()
        if state.kept > width:
            select(self.guides, self.slots[: state.kept], width - 1)
            state.kept, state.threshold, state.discarded = width, self.guides[self.slots[width - 1]], 1

    @inline
    def _drop_repeats(self) -> None:
        """Of children with one key, the best stays. A clash in the hash table only lets a repeat through."""
        slots, seen, kept = self.slots, self.seen, 0
        fill(seen, -1)
        for index in range(self.state.kept):
            slot = slots[index]
            bucket = self.keys[slot] & (len(seen) - 1)
            rival = seen[bucket]
            if rival < 0 or self.keys[slots[rival]] != self.keys[slot]:
                seen[bucket], slots[index], slots[kept] = kept, slots[kept], slot
                kept += 1
            elif self.guides[slot] < self.guides[slots[rival]]:
                slots[index], slots[rival] = slots[rival], slot
        self.state.kept, self.state.discarded = kept, 1


def new_shortlist(width: int, distinct: bool = False) -> Shortlist:
    guides, origins, slots = np.zeros(2 * width, np.float32), np.zeros(2 * width, np.int64), np.arange(2 * width)
    seen = np.zeros(4 << width.bit_length() if distinct else 0, np.int32)
    return Shortlist(
        width,
        guides,
        origins,
        origins.copy(),
        seen,
        slots.astype(np.uint32),
        record(kept=0, threshold=np.inf, discarded=0),
    )
