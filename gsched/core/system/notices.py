"""Remarks that are not errors. They go to the `gsched` logger, which prints to standard error by default."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

logger = logging.getLogger("gsched")
_held: ContextVar[list[str] | None] = ContextVar("held_notices", default=None)


def notice(message: str) -> None:
    if (held := _held.get()) is None:
        logger.warning("%s", message)
    else:
        held.append(message)


@contextmanager
def held_notices() -> Iterator[list[str]]:
    """Collects notices instead of showing them, for work whose outcome may be thrown away."""
    messages: list[str] = []
    token = _held.set(messages)
    try:
        yield messages
    finally:
        _held.reset(token)


@contextmanager
def silenced(library: str) -> Iterator[None]:
    """The logger is the caller's too, so it gets its own level back, also where that was to inherit one."""
    logger = logging.getLogger(library)
    usual = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        logger.setLevel(usual)
