"""Keeps Python's cycle collector out of work that makes many objects and frees none."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager

YOUNG_OBJECTS = 200_000  # Python's own 700 suits small programs


@contextmanager
def no_garbage_collection() -> Iterator[None]:
    """The collector walks everything made so far again and again, which is worse than linear."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()


@contextmanager
def whole_program() -> Iterator[None]:
    """For a command: collects rarely while the large libraries load, and spares the last collection at exit."""
    gc.set_threshold(YOUNG_OBJECTS)
    try:
        yield
    finally:
        gc.freeze()
