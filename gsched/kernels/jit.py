"""The ways to compile a function.

Compiled code never allocates: Python makes the arrays and passes them in named tuples. That lets numba's reference
counting be switched off, which otherwise costs two atomic operations for each array of a tuple at each call.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from gsched.core.arrays import Array
from gsched.core.errors import InputError
from gsched.core.system.clock import off_the_clock
from gsched.kernels.cache import KernelCache
from gsched.kernels.compiler import Compiler, ScalarCompiler, with_room

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for compiled code. An unsigned index spares numba's test for a negative one.
signed: Callable[[Any], int] = np.int64  # type: ignore[assignment]
unsigned: Callable[[Any], int] = np.uint64  # type: ignore[assignment]
unsigned32: Callable[[Any], int] = np.uint32  # type: ignore[assignment]

STEPS_WORTH_COMPILING = 100_000  # Python takes about 0.2 s for them
_steps_taken: Counter[Any] = Counter()

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "pipeline_class": Compiler}


def kernel(function: Function) -> Function:
    """Callable from Python. It releases the GIL, is cached on disk, and compiles off the clock."""
    return _cached(_dispatcher(function, nogil=True))


def scalar_kernel(function: Function) -> Function:
    """A kernel whose loops are short or full of branches, so that to unroll and vectorise them would only bloat it."""
    return _cached(_dispatcher(function, nogil=True, pipeline_class=ScalarCompiler))


def _cached(dispatcher: Any) -> Any:
    dispatcher._cache = cache = KernelCache(dispatcher)
    compile_signature = dispatcher.compile

    def compile_once(signature: Any) -> Any:
        signature = _plain(signature)
        with off_the_clock(), cache.turn_to_compile(signature):
            return with_room(lambda: compile_signature(signature))

    dispatcher.compile = compile_once
    return dispatcher


def routine(function: Function) -> Function:
    """Callable from compiled code only, which makes it quicker to compile."""
    return _dispatcher(function, no_cpython_wrapper=True)


def subroutine(function: Function) -> Function:
    """A long routine. Any other is expanded wherever an `inline` caller is, and so is compiled again each time."""
    return _dispatcher(function, no_cpython_wrapper=True, forceinline=False)


def inline(function: Function) -> Function:
    """A routine so small or so hot that it is always expanded in its caller."""
    return _dispatcher(function, no_cpython_wrapper=True, forceinline=True)


def view(function: Function) -> Function:
    """Returns a slice of an array. Without reference counts that works only if numba pastes it into the caller."""
    return _dispatcher(function, inline="always")


def sparing(compiled: Function, steps: int) -> Function:
    """The kernel, or else Python in its place while a process has given it too few steps to be worth compiling.

    For kernels that call no routine and whose arithmetic cannot overflow, so that both ways give the same result.
    """
    dispatcher: Any = compiled
    _steps_taken[compiled] += steps
    if _steps_taken[compiled] > STEPS_WORTH_COMPILING or numba.config.DISABLE_JIT:
        return compiled
    return cast(Function, off_the_clock()(dispatcher.py_func))


def _dispatcher(function: Callable[..., Any], **options: Any) -> Any:
    if numba.config.DISABLE_JIT:
        return _Refusal()
    dispatcher = numba.njit(**_OPTIONS | options)(function)
    compile_signature = dispatcher.compile
    dispatcher.compile = lambda signature: compile_signature(_plain(signature))
    return dispatcher


def _plain(signature: Any) -> tuple[Any, ...]:
    """numba would compile a copy for each constant that a caller passes."""
    return tuple(map(numba.types.unliteral, signature))


class _Refusal:
    """Kernels use vector instructions and wrap-around arithmetic, so Python cannot run them."""

    def __call__(self, *_: Any) -> NoReturn:
        raise InputError("the solvers must be compiled, but NUMBA_DISABLE_JIT forbids it; unset that variable")

    compile = __call__


@intrinsic
def halted(_: Any, flag: Any) -> Any:
    """Whether the driver has set `Run.halt`. The load is atomic, or it would be hoisted out of loops."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        data = context.make_array(flag)(context, builder, args[0]).data
        value = builder.load_atomic(data, "monotonic", 4)
        return builder.icmp_unsigned("!=", value, value.type(0))

    return numba.types.boolean(flag), emit


@intrinsic
def _moved(_: Any, source: Any, target: Any) -> Any:
    """Copies with one call of memmove where the types allow it, and says whether they did."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        alike = source.dtype == target.dtype and all((kind.ndim, kind.layout) == (1, "C") for kind in (source, target))
        if not alike or context.enable_boundscheck:
            return cgutils.false_bit
        origin, goal = (
            context.make_array(kind)(context, builder, array) for kind, array in zip(signature.args, args, strict=True)
        )
        cgutils.raw_memmove(builder, goal.data, origin.data, origin.nitems, origin.itemsize)
        return cgutils.true_bit

    return numba.types.boolean(source, target), emit


@inline
def copy(source: Array, target: Array) -> None:
    """`target[:len(source)] = source`, which numba cannot do without allocating."""
    if not _moved(source, target):
        for index in range(len(source)):
            target[index] = source[index]


@inline
def fill(target: Array, value: Any) -> None:
    for index in range(len(target)):
        target[index] = value
