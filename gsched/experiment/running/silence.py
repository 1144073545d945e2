"""Keeps a library's log quiet while we use it."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager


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
