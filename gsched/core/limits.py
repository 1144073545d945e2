"""The sizes that gsched refuses to go past. docs/formats.md lists them."""

from gsched.core.errors import InputError

FILE_BYTES = 128 * 2**20
OPERATIONS = 1_000_000
LINES = 2 * OPERATIONS  # or rows
OPTIONS = 10_000_000  # (operation, eligible machine) pairs
MACHINES = 10_000
FAMILIES = 4_000
SETUP_TIMES = 2 * (FAMILIES + 1) ** 2  # from family to family, over all machines whose rules differ
RESOURCES = 1_000
WORKERS = 2_000
STRETCHES = 2_000_000  # rows of staffing
CAPACITY = 1_000_000
PLACES = 10_000
TRAVEL_TIMES = PLACES**2  # over all executors that differ
NESTING = 32
ALIASED_VALUES = 2_000_000
RUNS = 1_000_000
DECIMAL_PLACES = 6
WEIGHT = 10**6  # of a job, or of a measure in an objective
HORIZON = 10**15  # in ticks; below it a float holds every tick exactly
OBJECTIVE = 2**59  # leaves the kernels room to add penalties inside 64 bits


class LimitError(InputError):
    """The input is understood, and too large."""


def require_at_most(count: int, limit: int, things: str, where: object = "") -> None:
    if count > limit:
        raise LimitError(f"{count:,} {things} are more than the limit of {limit:,}; check that number", str(where))
