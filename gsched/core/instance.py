"""What the rest of the program knows about an instance of any problem."""

import dataclasses
import hashlib
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Sequence

import numpy as np

from gsched.core.arrays import Array as Array
from gsched.core.errors import InputError
from gsched.core.units import Scale


@dataclasses.dataclass(frozen=True, eq=False, repr=False)
class Instance(ABC):
    """Validated, immutable problem data. Times are in ticks of `scale`."""

    name: str
    problem: str
    scale: Scale
    machines: tuple[str, ...]

    def __post_init__(self) -> None:
        # Kernels trust what was validated, so nobody may change it afterwards.
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    @property
    @abstractmethod
    def size(self) -> dict[str, int]:
        """The numbers of jobs, machines and operations."""

    @property
    @abstractmethod
    def job_names(self) -> tuple[str, ...]:
        """What a schedule's `job` column can hold."""

    @abstractmethod
    def describe(self) -> str:
        """The problem and its size, in words."""

    def fingerprint(self) -> str:
        """A hash of everything but the name."""
        digest = hashlib.sha256()
        for field in dataclasses.fields(self):
            if field.name != "name":
                value = getattr(self, field.name)
                if isinstance(value, np.ndarray):
                    digest.update(np.ascontiguousarray(value, "<f8").data)
                    value = value.shape
                digest.update(repr(value).encode())
        return digest.hexdigest()[:24]

    def __repr__(self) -> str:
        return f"<{self.name}: {self.describe()}>"


def numbered(prefix: str, count: int) -> tuple[str, ...]:
    """The names of unnamed things: J1, J2 and so on."""
    return tuple(f"{prefix}{number}" for number in range(1, count + 1))


def require_names(names: Sequence[str], thing: str, where: str) -> None:
    """There is at least one name, and no two are equal."""
    if not names:
        raise InputError(f"there is no {thing}; add at least one", where)
    name, count = Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f"the {thing} name '{name}' is used {count} times; give each its own name", where)
