"""A job order under construction, which tracks for how many jobs at each end the heads and tails still hold."""

from typing import Any, NamedTuple

import numpy as np

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle, record
from gsched.kernels.jit import inline, routine, signed, unsigned

FRONT, BACK = 0, 1  # the sides: one counts jobs and machines from the first, the other from the last


@bundle
class PartialSequence(NamedTuple):
    jobs: Array
    state: Any  # length: how much of `jobs` is in use
    evaluated: Array  # [side]: for how many jobs the evaluation's tables still hold

    @inline
    def job_at(self, side: int, place: int) -> int:
        return self.jobs[self.state.length - 1 - place if side else place]

    @inline
    def job_or_none(self, side: int, place: int) -> int:
        """Outside the order it is the number of jobs, which stands for no job."""
        return signed(self.job_at(side, place)) if 0 <= place < self.state.length else len(self.jobs)

    @routine
    def assign(self, jobs: Array) -> None:
        old, new = self.state.length, len(jobs)
        front = back = 0
        while front < min(new, self.evaluated[FRONT]) and self.jobs[front] == jobs[front]:
            front += 1
        while back < min(new, self.evaluated[BACK]) and self.jobs[old - 1 - back] == jobs[new - 1 - back]:
            back += 1
        for place in range(new):
            self.jobs[place] = jobs[place]
        self.state.length, self.evaluated[FRONT], self.evaluated[BACK] = new, front, back

    @inline
    def remove(self, place: int) -> int:
        job = self.jobs[place]
        self.state.length -= 1
        rest = self.jobs[place : self.state.length + 1]
        for index in range(len(rest) - 1):
            rest[index] = rest[index + 1]
        self._outdate(place)
        return job

    @inline
    def insert(self, place: int, job: int) -> None:
        for index in range(self.state.length, place, -1):
            self.jobs[unsigned(index)] = self.jobs[unsigned(index - 1)]
        self.jobs[place] = job
        self._outdate(place)
        self.state.length += 1

    @inline
    def _outdate(self, place: int) -> None:
        self.evaluated[FRONT] = min(self.evaluated[FRONT], place)
        self.evaluated[BACK] = min(self.evaluated[BACK], self.state.length - place)


def new_sequence(jobs: int) -> PartialSequence:
    return PartialSequence(np.zeros(jobs, np.uint32), record(length=0), np.zeros(2, np.int64))
