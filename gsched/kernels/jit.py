"""The ways to compile a function, and the cache behind them.

Compiled code never allocates: Python makes the arrays and passes them in named tuples. That lets numba's reference
counting be switched off, which otherwise costs two atomic operations for each array of a tuple at each call.
"""

import tempfile
from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

import numba
import numpy as np
from filelock import FileLock
from numba.extending import intrinsic

from gsched.core.clock import off_the_clock
from gsched.core.files import cache_folder
from gsched.core.instance import Array
from gsched.core.sources import PACKAGE, source_hash

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for compiled code. An unsigned index spares numba's test for a negative one.
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]
unsigned: Callable[[Any], int] = np.uint64  # type: ignore[assignment]
unsigned32: Callable[[Any], int] = np.uint32  # type: ignore[assignment]

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Callable from Python. It releases the GIL, is cached on disk, and compiles off the clock."""
    dispatcher = _dispatcher(function, nogil=True)
    lock: Callable[[], AbstractContextManager[Any]] = nullcontext
    if folder := _kernel_folder(PACKAGE.joinpath(*function.__module__.split(".")[1:3])):
        # numba reads this setting once, here; the user's own kernels keep their own cache.
        usual, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
        try:
            dispatcher.enable_caching()
        finally:
            numba.config.CACHE_DIR = usual
        lock = _folder_lock(folder)
    compile_signature = dispatcher.compile

    def compile_once(signature: Any) -> Any:
        # Under the lock one process compiles, and the others then load its work.
        with off_the_clock(), lock():
            return compile_signature(signature)

    dispatcher.compile = compile_once
    return dispatcher


def routine(function: Function) -> Function:
    """Callable from compiled code only, which makes it quicker to compile."""
    return _dispatcher(function, no_cpython_wrapper=True)


def inline(function: Function) -> Function:
    """A routine so small or so hot that it is always expanded in its caller."""
    return _dispatcher(function, no_cpython_wrapper=True, forceinline=True)


def view(function: Function) -> Function:
    """Returns a slice of an array. Without reference counts that works only if numba pastes it into the caller."""
    return _dispatcher(function, inline="always")


def _dispatcher(function: Callable[..., Any], **options: bool | str) -> Any:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    compile_signature = dispatcher.compile
    # numba would compile a copy for each constant that a caller passes.
    dispatcher.compile = lambda signature: compile_signature(tuple(map(numba.types.unliteral, signature)))
    return dispatcher


@cache
def _kernel_folder(source_folder: Path) -> Path | None:
    """numba misses edits to a callee in another file, so the folder's name is a hash of all the kernels."""
    checked = "-checked" if numba.config.BOUNDSCHECK else ""
    folder = cache_folder() / "kernels" / f"{source_folder.name}-{source_hash(source_folder, b'jit')}{checked}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


@cache
def _folder_lock(folder: Path) -> Callable[[], AbstractContextManager[Any]]:
    lock = FileLock(folder / "lock")
    return lambda: lock.acquire(poll_interval=0.005)


@intrinsic
def halted(_: Any, flag: Any) -> Any:
    """Whether the driver has set `Run.halt`. The load is atomic, or it would be hoisted out of loops."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(flag)(context, builder, args[0]).data
        value = builder.load_atomic(data, "monotonic", 4)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return numba.types.boolean(flag), emit


@inline
def copy(source: Array, target: Array) -> None:
    """`target[:len(source)] = source`, which numba cannot do without allocating."""
    for index in range(len(source)):
        target[index] = source[index]


@inline
def fill(target: Array, value: Any) -> None:
    for index in range(len(target)):
        target[index] = value
