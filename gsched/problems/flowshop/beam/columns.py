"""A beam holds its jobs in columns. One that every node has placed is swapped out, so that the lanes stay full."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import fill, inline, routine
from gsched.kernels.vector import MOST_LANES, aligned_zeros, lanes, load, minimum, store


@bundle
class Columns(NamedTuple):
    jobs: Array  # [column]
    times: Array  # [table, machine, column]
    places: Array  # [generation, node, column]: the job's position from 1, or 0 while it is free
    lowest: Array  # [column]: scratch space
    state: Any  # in_use

    @routine
    def retire(self, generation: int, nodes: int) -> None:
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


def new_columns(tables: Array, width: int) -> Columns:
    """From times by [table, job, machine], with one node that has placed nothing."""
    count, jobs, machines = tables.shape
    lane, columns = tables.dtype, -(-jobs // MOST_LANES) * MOST_LANES
    times, places = aligned_zeros((count, machines, columns), lane), aligned_zeros((2, width, columns), lane)
    times[..., :jobs] = tables.transpose(0, 2, 1)
    places[0, 0, jobs:] = 1  # padding counts as placed
    return Columns(
        np.arange(jobs, dtype=np.uint32), times, places, aligned_zeros((columns,), lane), record(in_use=jobs)
    )
