"""How long a search may go on, and on how many cores."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from gsched.core.errors import InputError

MOST_CORES = 1024
MOST_WORK = 2**62  # kernels count work in 64 bits


def whole_number(value: object, rule: str, least: int, most: float = math.inf) -> int:
    """Any kind of integer, NumPy's too, as Python's. Anything else, or one out of range, is refused with the rule."""
    if not (isinstance(value, Integral) and least <= int(value) <= most):
        raise InputError(f"{rule}, not {value!r}")
    return int(value)


def valid_seed(seed: object) -> int:
    return whole_number(seed, "the seed must be a whole number from 0", 0)


@dataclass(frozen=True)
class Budget:
    """A search stops at whichever limit comes first. With neither, it runs to its own end."""

    seconds: float | None = None
    iterations: int | None = None

    def __post_init__(self) -> None:
        seconds: Any = self.seconds
        if seconds is not None:
            if not (isinstance(seconds, Real) and 0 < float(seconds) < math.inf):
                raise InputError(f"the time limit must be a positive number of seconds, not {seconds!r}")
            object.__setattr__(self, "seconds", int(seconds) if isinstance(seconds, Integral) else float(seconds))
        if self.iterations is not None:
            rule = "the number of iterations must be a positive whole number"
            object.__setattr__(self, "iterations", whole_number(self.iterations, rule, 1, 2**62 - 1))

    def __bool__(self) -> bool:
        return self.seconds is not None or self.iterations is not None

    def work(self, per_second: float, per_iteration: float) -> float:
        """The units of work that the tighter limit buys at these rates. It reads no clock, so a run can repeat."""
        return min((self.seconds or math.inf) * per_second, (self.iterations or math.inf) * per_iteration, MOST_WORK)


A_FEW_SECONDS = Budget(seconds=5)
TO_THE_END = Budget()


def core_count(jobs: int | None) -> int:
    """The number of cores that the user asked for, or else all that this process may use."""
    if jobs is None:
        from joblib import cpu_count  # it knows of affinity masks and container limits

        return cpu_count()
    return whole_number(
        jobs, f"the number of cores (jobs) must be a whole number from 1 to {MOST_CORES}", 1, MOST_CORES
    )
