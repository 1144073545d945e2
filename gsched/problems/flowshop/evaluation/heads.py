"""The heads and tails of a plain flow shop, which price an insertion in O(machines) (Taillard, 1990).

A flow shop run backward has the same makespan, so tails are the heads of the mirrored shop.
"""

from typing import NamedTuple

from gsched.core.instance import Array
from gsched.kernels.bundle import bundle
from gsched.kernels.jit import inline, routine, signed, unsigned
from gsched.problems.flowshop.evaluation.order import BACK, FRONT, Order


@bundle
class Heads(NamedTuple):
    order: Order
    times: Array  # [side, job, machine]
    ends: Array  # [side, count, machine]: when the machine is done with that side's first `count` jobs

    @routine
    def refresh(self, front_jobs: int, back_jobs: int) -> None:
        """Brings each side up to date, for that many of its jobs."""
        order = self.order
        for side in range(2):
            ends, wanted = self.ends[side], back_jobs if side else front_jobs
            for place in range(order.evaluated[side], wanted):
                times, before, after = self.times[side, order.job_at(side, place)], ends[place], ends[place + 1]
                end = 0
                for machine in range(len(times)):
                    end = max(end, signed(before[machine])) + signed(times[machine])
                    after[machine] = end
            order.evaluated[side] = max(order.evaluated[side], wanted)

    @routine
    def makespan(self) -> int:
        """Joins the sides where the known heads end."""
        front_jobs = self.order.evaluated[FRONT]
        back_jobs = self.order.state.length - front_jobs
        self.refresh(front_jobs, back_jobs)
        heads, tails = self.ends[FRONT, front_jobs], self.ends[BACK, back_jobs]
        span = 0
        for machine in range(len(heads)):
            span = max(span, signed(heads[machine]) + signed(tails[len(heads) - 1 - machine]))
        return span

    @routine
    def best_place(self, job: int, least_idle: bool) -> int:
        """Where the job adds least to the makespan. Ties go to the first or the least idle place."""
        length, times = self.order.state.length, self.times[FRONT, job]
        self.refresh(length, length)
        last = len(times) - 1
        best, best_place, best_idle = 1 << 62, 0, -1.0
        for place in range(length + 1):
            heads, tails = self.ends[FRONT, place], self.ends[BACK, length - place]
            end = span = 0
            for machine in range(last + 1):
                end = max(end, signed(heads[machine])) + signed(times[machine])
                span = max(span, end + signed(tails[unsigned(last - machine)]))
            if span < best:
                best, best_place, best_idle = span, place, -1.0
            elif span == best and least_idle:
                if best_idle < 0:
                    best_idle = self._added_idle(job, best_place)
                idle = self._added_idle(job, place)
                if idle < best_idle:
                    best_place, best_idle = place, idle
        return best_place

    @inline
    def _added_idle(self, job: int, place: int) -> float:
        """How much later, over all machines, the next job ends (Fernandez-Viagas and Framinan, 2014)."""
        times, heads = self.times[FRONT, job], self.ends[FRONT]
        at_end = place == self.order.state.length
        following = times if at_end else self.times[FRONT, self.order.jobs[place]]
        end = next_end = 0
        delay = 0.0
        for machine in range(len(times)):
            end = max(end, signed(heads[place, machine])) + signed(times[machine])
            if at_end:
                delay += end - signed(heads[place, machine])
            else:
                next_end = max(next_end, end) + signed(following[machine])
                delay += next_end - signed(heads[place + 1, machine])
        return delay
