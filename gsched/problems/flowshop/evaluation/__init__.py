"""A job order under change, and what a change would cost. The searches see only what `Evaluation` lists."""

from typing import Protocol

from gsched.core.instance import Array
from gsched.problems.flowshop.evaluation.order import PartialSequence


class Evaluation(Protocol):
    """A bundle whose methods are routines. A search's kernel is compiled for the kind that it is given."""

    @property
    def order(self) -> PartialSequence: ...

    def value(self) -> int:
        """The objective of the jobs in the order."""

    def insert_best(self, job: int, least_idle: bool) -> None:
        """Inserts the job where it costs least. With `least_idle`, ties may be broken by idle time."""

    def descend(self, stream: Array, halt: Array) -> int:
        """Moves jobs until no move gains, and returns the value."""
