"""How long a search may go on, and on how many cores."""

import math
from dataclasses import dataclass

from gsched.core.errors import InputError

MOST_CORES = 1024


@dataclass(frozen=True)
class Budget:
    """A search stops at whichever limit comes first. With neither, it runs to its own end."""

    seconds: float | None = None
    iterations: int | None = None

    def __post_init__(self) -> None:
        if self.seconds is not None and not (isinstance(self.seconds, int | float) and 0 < self.seconds < math.inf):
            raise InputError(f"the time limit must be a positive number of seconds, not {self.seconds!r}")
        if self.iterations is not None and not (isinstance(self.iterations, int) and 0 < self.iterations < 2**62):
            raise InputError(f"the number of iterations must be a positive whole number, not {self.iterations!r}")

    def __bool__(self) -> bool:
        return self.seconds is not None or self.iterations is not None


A_FEW_SECONDS = Budget(seconds=5)
TO_THE_END = Budget()


def core_count(jobs: int | None) -> int:
    """The number that the user asked for, or else all that this process may use."""
    if jobs is None:
        from joblib import cpu_count  # it knows of affinity masks and container limits

        return cpu_count()
    if not (isinstance(jobs, int) and 1 <= jobs <= MOST_CORES):
        raise InputError(f"the number of cores (jobs) must be a whole number from 1 to {MOST_CORES}, not {jobs!r}")
    return jobs
