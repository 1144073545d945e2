"""A hash of all that decides a kernel's machine code, and of nothing else.

It follows the names in the kernel's bytecode to the routines and constants that they stand for, in whatever file.
Paths, dates, comments and the Python code around a kernel do not count.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import llvmlite
import numba
import numpy as np
from numba.extending import is_jitted

from gsched.core.system.sources import files_hash
from gsched.kernels.bundle import BundleType

TOOLKIT = Path(__file__).parent


def fingerprint(dispatcher: Any, signature: Any) -> str:
    processor = dispatcher.targetctx.codegen().magic_tuple()
    words = [_compiler(), repr(processor), *_words((dispatcher, tuple(signature)), set())]
    return hashlib.sha256("\0".join(words).encode()).hexdigest()[:24]


@cache
def _compiler() -> str:
    settings = [getattr(numba.config, name) for name in ("BOUNDSCHECK", "OPT")]
    versions = [sys.version, numba.__version__, llvmlite.__version__, np.__version__]
    return repr([*settings, *versions, files_hash(sorted(TOOLKIT.glob("*.py")))])


def _words(value: Any, seen: set[int]) -> Iterator[str]:
    """Spells out a value that compiled code can name, the same way in every process."""
    if is_jitted(value):
        yield repr((sorted(value.targetoptions.items()), value._compiler.pipeline_class.__name__))
        yield from _function_words(value.py_func, seen)
    elif isinstance(value, FunctionType):  # numba finds its implementation by `overload`, somewhere in its module
        yield from _module_words(value.__module__, seen)
    elif isinstance(value, CodeType):
        yield repr((value.co_code, value.co_names, value.co_varnames, value.co_argcount))
        yield from _words(value.co_consts, seen)
    elif isinstance(value, BundleType):
        yield "bundle"
        methods = tuple(filter(is_jitted, vars(value.content.instance_class).values()))
        yield from _words((value.content, methods), seen)
    elif isinstance(value, numba.types.BaseTuple):
        yield from _words((getattr(value, "instance_class", None), tuple(value)), seen)
    elif isinstance(value, tuple):
        yield repr((len(value), getattr(value, "_fields", ())))
        for item in value:
            yield from _words(item, seen)
    elif isinstance(value, np.ndarray):
        yield repr((value.dtype, value.shape, value.tobytes()))
    elif isinstance(value, type):
        members = [getattr(value, name, None) for name in ("_fields", "_field_defaults", "__members__")]
        yield repr((value.__module__, value.__qualname__, members))
    elif isinstance(value, ModuleType):
        yield value.__name__
    elif hasattr(value, "_defn"):  # an intrinsic
        yield from _words(value._defn, seen)
    elif isinstance(value, frozenset):
        yield repr(sorted(map(repr, value)))
    else:
        yield repr(value).partition(" at 0x")[0]


def _function_words(function: FunctionType, seen: set[int]) -> Iterator[str]:
    yield f"{function.__module__}.{function.__qualname__}"
    if id(function) not in seen:
        seen.add(id(function))
        captured = tuple(cell.cell_contents for cell in function.__closure__ or ())
        named = tuple(_globals_read(function.__code__, function.__globals__))
        yield from _words((function.__code__, function.__defaults__, captured, named), seen)


def _globals_read(code: CodeType, namespace: dict[str, Any]) -> Iterator[Any]:
    """The values of the global names in the code, with `module.name` looked up."""
    value = None
    for instruction in dis.get_instructions(code):
        if instruction.opname == "LOAD_GLOBAL":
            yield (value := namespace.get(instruction.argval))
        elif instruction.opname in ("LOAD_ATTR", "LOAD_METHOD") and isinstance(value, ModuleType | type):
            yield (value := getattr(value, instruction.argval, None))
        elif instruction.opname != "EXTENDED_ARG":
            value = None
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _globals_read(constant, namespace)


def _module_words(name: str, seen: set[int]) -> Iterator[str]:
    """The text of one of our modules and all that it names. `_compiler` covers the toolkit and the libraries."""
    yield name
    module = sys.modules[name]
    if name.startswith("gsched.") and not name.startswith(f"{__package__}.") and id(module) not in seen:
        seen.add(id(module))
        yield files_hash([Path(str(module.__file__))])
        yield from _words(tuple(value for key, value in vars(module).items() if not key.startswith("__")), seen)
