"""Gathers a file's faults, so that the user can mend them all in one go."""

from collections.abc import Iterator
from contextlib import contextmanager

from gsched.core.errors import InputError

MOST_FAULTS = 20


class FaultsError(InputError):
    """All that were gathered."""


class Faults:
    def __init__(self, most: int = MOST_FAULTS) -> None:
        self.most, self.messages = most, list[str]()

    def add(self, fault: InputError) -> None:
        if isinstance(fault, FaultsError):
            raise fault
        if str(fault) not in self.messages:
            self.messages.append(str(fault))
        if len(self.messages) >= self.most:
            self.raise_any()

    @contextmanager
    def gathering(self) -> Iterator[None]:
        try:
            yield
        except InputError as fault:
            self.add(fault)

    def raise_any(self) -> None:
        if len(self.messages) == 1:
            raise FaultsError(self.messages[0])
        if self.messages:
            count = f"{'the first ' * (len(self.messages) >= self.most)}{len(self.messages)} faults"
            raise FaultsError("\n  ".join([f"{count}:", *self.messages]))
