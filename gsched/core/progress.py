"""What the shop floor reports of an order or of one of its steps."""

from typing import Any, NamedTuple

from gsched.core.units import Number

DONE, RUNNING, OPEN, CANCELLED = STATUSES = ("done", "running", "open", "cancelled")


class Report(NamedTuple):
    """In the user's names and units. Without a status, a step runs if the old plan has begun it, and is else open."""

    job: str
    operation: int | None  # None for the whole job
    status: str | None
    machine: str | None = None
    start: Number | None = None
    end: Number | None = None
    made: Number | None = None
    remaining: Number | None = None
    where: str = ""
    is_exported: bool = False  # an export cannot be asked which machine of a work centre it means

    @property
    def tells_what_is_left(self) -> bool:
        return self.remaining is not None or bool(self.made)

    @property
    def is_news(self) -> bool:
        """That a step is open says nothing, unless there is an old plan."""
        return self.status not in (OPEN, None) or self.tells_what_is_left

    def to_dict(self) -> dict[str, Any]:
        return {key: value for key, value in zip(self._fields[:-2], self, strict=False) if value is not None}
