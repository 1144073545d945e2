"""Compiled kernels on disk, a file for each, named by its fingerprint.

The cache is a convenience. A file that is damaged is compiled again and replaced; where nothing can be written or
locked, each process compiles for itself.
"""

import hashlib
import pickle
from collections.abc import Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path
from typing import Any

from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps

from gsched.core.system.clock import checkpoint, compiling
from gsched.core.system.files import cache_folder, write_file
from gsched.kernels.fingerprint import fingerprint

PATIENCE_SECONDS = 20.0  # longer than any kernel takes to compile: the holder of an older lock is stuck or gone
POLL_SECONDS = 0.1
CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(NullCache):
    """Stands in for numba's own cache, which goes by a file's path and date, and misses edits in other files."""

    def __init__(self, dispatcher: Any) -> None:
        self._dispatcher = dispatcher
        self._names: dict[Any, str] = {}

    def path(self, signature: Any) -> Path:
        if signature not in self._names:
            self._names[signature] = f"{self._dispatcher.__name__}-{fingerprint(self._dispatcher, signature)}"
        return cache_folder() / "kernels" / self._names[signature]

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            content = self.path(signature).read_bytes()
        except OSError:
            return None
        checksum, payload = content[:CHECKSUM_BYTES], content[CHECKSUM_BYTES:]
        if hashlib.sha256(payload).digest() != checksum:
            return None
        context.refresh()
        return CompileResult._rebuild(context, *pickle.loads(payload))

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if not compiled.library.has_dynamic_globals:  # addresses hold in one process only
            payload = dumps(compiled._reduce())
            with suppress(OSError):
                write_file(self.path(signature), hashlib.sha256(payload).digest() + payload)

    @contextmanager
    def turn_to_compile(self, signature: Any) -> Iterator[None]:
        """Lets one process compile a missing kernel while the others wait, and then load its work."""
        path = self.path(signature)
        with ExitStack() as held:
            with suppress(OSError, NotImplementedError):
                if not path.exists():
                    held.enter_context(compiling())
                    held.enter_context(_lock(path))
            yield


def _lock(path: Path) -> AbstractContextManager[Any]:
    from filelock import FileLock

    lock = FileLock(f"{path}.lock")
    for _ in range(round(PATIENCE_SECONDS / POLL_SECONDS)):
        checkpoint()
        with suppress(TimeoutError):
            return lock.acquire(POLL_SECONDS)
    return nullcontext()
