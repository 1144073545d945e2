"""A stopwatch that stands still while kernels compile or a solver library loads."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_current = threading.local()
_compilations: list[None] = []  # one for each under way in this process; a list, since threads share it


class Abandoned(BaseException):
    """Unwinds a search whose further work nobody wants."""


class _Stopwatch:
    def __init__(self) -> None:
        self._origin = time.perf_counter()
        self._paused_at = 0.0
        self._pauses = 0
        self._lock = threading.Lock()
        self.running = threading.Event()
        self.running.set()

    def seconds(self) -> float:
        with self._lock:
            return (self._paused_at if self._pauses else time.perf_counter()) - self._origin

    @contextmanager
    def paused(self) -> Iterator[None]:
        with self._lock:
            if not self._pauses:
                self._paused_at = time.perf_counter()
                self.running.clear()
            self._pauses += 1
        try:
            yield
        finally:
            with self._lock:
                self._pauses -= 1
                if not self._pauses:
                    self._origin += time.perf_counter() - self._paused_at
                    self.running.set()


class Clock:
    """That of a part of a run reads the run's own stopwatch, so that a pause of either is a pause of both."""

    def __init__(self, parent: "Clock | None" = None) -> None:
        self._parent, self._abandoned = parent, False
        self._stopwatch: _Stopwatch = parent._stopwatch if parent else _Stopwatch()
        self._origin = self._stopwatch.seconds()
        self.running, self.paused = self._stopwatch.running, self._stopwatch.paused

    def adopt_thread(self) -> None:
        """Makes `off_the_clock` in the calling thread pause this clock."""
        _current.clock = self

    def abandon(self) -> None:
        """From here on, `checkpoint` raises in the threads of this clock."""
        self._abandoned = True

    def take_up_again(self) -> None:
        self._abandoned = False

    @property
    def abandoned(self) -> bool:
        return self._abandoned or (self._parent is not None and self._parent.abandoned)

    def seconds(self) -> float:
        return self._stopwatch.seconds() - self._origin


def checkpoint() -> None:
    """For long work that cannot see the run, such as compiling: raises `Abandoned` once the run has no use for it."""
    if (clock := getattr(_current, "clock", None)) and clock.abandoned:
        raise Abandoned


@contextmanager
def off_the_clock() -> Iterator[None]:
    """For work that is done once in a process, and so says nothing about an algorithm's speed."""
    with (getattr(_current, "clock", None) or Clock()).paused():
        yield


@contextmanager
def compiling() -> Iterator[None]:
    """Marks the wait for a kernel that is not in the cache. Loading one is off the clock too, but is no news."""
    _compilations.append(None)
    try:
        yield
    finally:
        _compilations.pop()


def is_compiling() -> bool:
    return bool(_compilations)
