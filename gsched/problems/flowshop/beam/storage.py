"""What both beam searches store: the jobs that each node has placed, and the best children for the next level."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.candidates import select
from gsched.kernels.jit import fill, inline, routine
from gsched.kernels.vector import MOST_LANES, aligned_zeros, lanes, load, minimum, store


@bundle
class JobColumns(NamedTuple):
    """The jobs of a beam, one to a column. Those that every node has placed are swapped out, to keep the lanes full."""

    jobs: Array  # [column]
    times: Array  # [table, machine, column]
    places: Array  # [generation, node, column]: the job's position from 1, or 0 while it is free
    lowest: Array  # [column]: scratch space
    state: Any  # in_use

    @routine
    def drop_placed_jobs(self, generation: int, nodes: int) -> None:
        places, lowest, state = self.places[generation, :nodes], self.lowest, self.state
        fill(lowest, 1)
        for node in range(nodes):
            for column in range(0, state.in_use, lanes(lowest)):
                store(lowest, column, minimum(load(lowest, column), load(places[node], column)))
        for column in range(state.in_use - 1, -1, -1):
            if lowest[column]:
                state.in_use -= 1
                last = state.in_use
                self.jobs[column], self.jobs[last] = self.jobs[last], self.jobs[column]
                _swap(places, column, last)
                for table in range(len(self.times)):
                    _swap(self.times[table], column, last)

    def order(self, generation: int, node: int) -> Array:
        return self.jobs[np.argsort(self.places[generation, node, : len(self.jobs)])]


@inline
def _swap(table: Array, first: int, second: int) -> None:
    for row in range(len(table)):
        table[row, first], table[row, second] = table[row, second], table[row, first]


def new_job_columns(tables: Array, width: int) -> JobColumns:
    """Takes times by [table, job, machine], and starts with one node that has placed no job."""
    count, jobs, machines = tables.shape
    lane, columns = tables.dtype, -(-jobs // MOST_LANES) * MOST_LANES
    times, places = aligned_zeros((count, machines, columns), lane), aligned_zeros((2, width, columns), lane)
    times[..., :jobs] = tables.transpose(0, 2, 1)
    places[0, 0, jobs:] = 1  # padding counts as placed
    return JobColumns(
        np.arange(jobs, dtype=np.uint32), times, places, aligned_zeros((columns,), lane), record(in_use=jobs)
    )


@bundle
class BestChildren(NamedTuple):
    """The children with the lowest guide. It holds up to twice the beam's width, and drops the worse half when full."""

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


def new_best_children(width: int, distinct: bool = False) -> BestChildren:
    guides, slots = np.zeros(2 * width, np.float32), np.arange(2 * width, dtype=np.uint32)
    origins, keys = np.zeros((2, 2 * width), np.int64)
    seen = np.zeros(4 << width.bit_length() if distinct else 0, np.int32)
    return BestChildren(width, guides, origins, keys, seen, slots, record(kept=0, threshold=np.inf, discarded=0))
