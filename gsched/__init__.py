"""gsched solves scheduling problems and runs experiments on them.

The names in `__all__` are the whole public interface; every submodule is private. They load on first use, so that
the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from gsched.core.errors import GschedError, InfeasibleError, InputError

if TYPE_CHECKING:
    from gsched.api import check, read, run, solve, tune

__all__ = ["GschedError", "InfeasibleError", "InputError", "check", "read", "run", "solve", "tune"]


def __getattr__(name: str) -> Any:
    if name in __all__:
        return getattr(import_module("gsched.api"), name)
    raise AttributeError(f"module 'gsched' has no attribute '{name}'")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
