"""What a search sees of the world: its budget, its random streams, and the best solution and bound so far."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

import numpy as np

from gsched.core.instance import Array
from gsched.core.search.budget import Budget
from gsched.core.system.clock import Clock

STEP_SECONDS = 0.02


class Run:
    """The state that the threads of one search share. Values are whole numbers, and lower is better."""

    def __init__(self, budget: Budget, seed: int = 0, cores: int = 1, start: Any = None) -> None:
        self.budget = budget
        self.seed = seed
        # Threads race, so a search that must be repeatable uses one.
        self.cores = cores if budget.iterations is None else 1
        self.start = start
        self.clock = Clock()
        self.halt = np.zeros(1, np.int32)  # kernels poll this, and give up their current iteration once it is set
        self.iterations = 0
        self.value = 2**62
        self.solution: Any = None
        self.bound = 0
        self.bounds: dict[str, int] = {}
        self.trace: list[tuple[float, int]] = []
        self._lock = threading.RLock()
        self._stoppers: list[Callable[[], None]] = []

    def offer(self, value: int, solution: Any) -> None:
        """Keeps a copy of the solution if it is the best so far."""
        with self._lock:
            if value < self.value:
                self.value, self.solution = int(value), solution.copy()
                self.trace.append((self.clock.seconds(), self.value))
        self._stop_if_proved()

    def prove(self, name: str, bound: int) -> None:
        """Records that no solution is below `bound`."""
        with self._lock:
            self.bounds[name] = max(self.bounds.get(name, 0), int(bound))
            self.bound = max(self.bound, int(bound))
        self._stop_if_proved()

    def best(self) -> tuple[Any, int]:
        """The solution and its value at one moment: other threads may be offering."""
        with self._lock:
            return self.solution, self.value

    def snapshot(self) -> tuple[Any, int, dict[str, int], list[tuple[float, int]]]:
        """The solution, bound, bounds and trace at one moment: a search that is slow to stop may still add to them."""
        with self._lock:
            return self.solution, self.bound, dict(self.bounds), list(self.trace)

    def count(self, iterations: int) -> None:
        with self._lock:
            self.iterations += int(iterations)

    def _stop_if_proved(self) -> None:
        if self.value <= self.bound:
            self.stop()

    def stop(self) -> None:
        self.halt[0] = 1
        if self.solution is not None:
            self.clock.abandon()
        for stopper in list(self._stoppers):
            stopper()

    @contextmanager
    def stopping(self, stopper: Callable[[], None]) -> Iterator[None]:
        """Has `stopper` called when the run stops: for solvers that cannot poll `halt`."""
        self._stoppers.append(stopper)
        try:
            yield
        finally:
            self._stoppers.remove(stopper)

    @property
    def progress(self) -> float:
        """The share of the budget that is spent. It ignores the clock under an iteration budget."""
        if self.budget.iterations is not None:
            return self.iterations / self.budget.iterations
        return self.clock.seconds() / (self.budget.seconds or math.inf)

    def going(self, until: float = 1.0) -> bool:
        """Whether the search should go on, within the share `until` of its budget."""
        self.clock.running.wait()  # no free search time while another thread compiles
        return not self.halt[0] and self.progress < until

    def allowance(self, wanted: int, until: float = 1.0) -> int:
        """As many of the wanted iterations as the budget has left."""
        if self.budget.iterations is None:
            return wanted
        return min(wanted, math.ceil(until * self.budget.iterations) - self.iterations)

    def steps(self, until: float = 1.0) -> Iterator[int]:
        """Yields how many iterations a kernel should do next, so that it returns many times a second.

        A run with no solution yet gets its step even when the time is up.
        """
        quota = 1
        while self.going(until) or (self.solution is None and not self.clock.abandoned):
            began = time.perf_counter()
            yield self.allowance(quota, until)
            if time.perf_counter() - began < STEP_SECONDS / 2:
                quota *= 2

    def part(self, budget: Budget, cores: int = 1) -> "Run":
        """A run for one step of this one, with its own budget and best solution. The two clocks pause together."""
        inner = Run(budget, self.seed, cores)
        inner.clock = Clock(self.clock)
        return inner

    def sequel(self, budget: Budget) -> "Run":
        """A run that follows this one's end. It starts from the best solution, but values solutions its own way."""
        self.clock.take_up_again()
        inner = self.part(budget)
        inner.start = inner.solution = self.solution
        return inner

    def stream(self, index: int = 0) -> Array:
        """The state of an independent random stream, for `gsched.kernels.random`."""
        return np.random.SeedSequence([self.seed, index]).generate_state(1, np.uint64)

    def on_every_core(self, work: Callable[[int], None]) -> None:
        """Calls `work(index)` in one thread for each core, and waits for them all."""

        def guarded(index: int) -> None:
            self.clock.adopt_thread()
            try:
                work(index)
            except BaseException:
                self.stop()
                raise

        with ThreadPoolExecutor(self.cores) as pool:
            others = [pool.submit(guarded, index) for index in range(1, self.cores)]
            guarded(0)
            for other in others:
                other.result()
