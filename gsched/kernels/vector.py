"""Explicit SIMD for kernels (see `jit`): 256 bits of unsigned lanes, as wide as the array they came from.

The code is generic LLVM IR, which LLVM lowers to whatever the processor has. Vectors take + - * / and the comparisons
< <= == with a vector or a scalar on the right; a comparison gives a mask for `where` and `any_lane`.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from gsched.core.arrays import Array

BITS = 256
CACHE_LINE = 64
MOST_LANES = BITS // 16

Vector = Any


def lane_type(ceiling: int) -> type[np.unsignedinteger[Any]]:
    """The narrowest lane that holds every value up to `ceiling`, with one value above it to spare."""
    return np.uint16 if ceiling < 2**16 - 1 else np.uint32 if ceiling < 2**32 - 1 else np.uint64


def aligned_zeros(shape: tuple[int, ...], lane: Any) -> Array:
    """Zeros from the start of a cache line. A vector that straddles two is slow to store and load again."""
    size = math.prod(shape) * np.dtype(lane).itemsize
    raw = np.zeros(size + CACHE_LINE, np.uint8)
    first = -raw.ctypes.data % CACHE_LINE
    return raw[first : first + size].view(lane).reshape(shape)


class VectorType(types.Type):
    def __init__(self, element: Any, count: int) -> None:
        self.element, self.count = element, count
        super().__init__(f"{element}x{count}")

    @property
    def llvm(self) -> Any:
        if self.element == types.float32:
            return ir.VectorType(ir.FloatType(), self.count)
        return ir.VectorType(ir.IntType(1 if self.element == types.boolean else self.element.bitwidth), self.count)


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: VectorType) -> None:
        super().__init__(manager, vector, vector.llvm)


def _vector_of(array: Any) -> VectorType:
    return VectorType(array.dtype, BITS // array.dtype.bitwidth)


def _address(context: Any, builder: Any, array_type: Any, array: Any, index: Any, vector: VectorType) -> Any:
    view = context.make_array(array_type)(context, builder, array)
    if context.enable_boundscheck:
        for lane in (0, vector.count - 1):
            cgutils.do_boundscheck(context, builder, builder.add(index, index.type(lane)), view.nitems)
    return builder.bitcast(builder.gep(view.data, [index]), vector.llvm.as_pointer())


def _broadcast(context: Any, builder: Any, value: Any, value_type: Any, vector: VectorType) -> Any:
    if isinstance(value_type, VectorType):
        return value
    scalar = context.cast(builder, value, value_type, vector.element)
    first = builder.insert_element(ir.Constant(vector.llvm, None), scalar, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.Constant(ir.VectorType(ir.IntType(32), vector.count), None))


@intrinsic
def lanes(_: Any, array: Any) -> Any:
    """How many items of the array fill a vector."""
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, _vector_of(array).count)


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    vector = _vector_of(array)

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, args[0], args[1], vector), align=1, typ=vector.llvm)

    return vector(array, types.intp), emit


@intrinsic
def store(_: Any, array: Any, index: Any, value: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, args: Any) -> None:
        builder.store(args[2], _address(context, builder, array, args[0], args[1], value), align=1)

    return (types.void(array, types.intp, value), emit) if array.dtype == value.element else None


@intrinsic
def load_like(_: Any, array: Any, index: Any, like: Any) -> Any:
    """As many items as the vector `like` has lanes, however wide they are."""
    vector = VectorType(array.dtype, like.count)

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.load(_address(context, builder, array, args[0], args[1], vector), align=1, typ=vector.llvm)

    return vector(array, types.intp, like), emit


def _row_address(context: Any, builder: Any, table_type: Any, table: Any, row: Any) -> Any:
    view, vector = context.make_array(table_type)(context, builder, table), _vector_of(table_type)
    shape, strides = cgutils.unpack_tuple(builder, view.shape), cgutils.unpack_tuple(builder, view.strides)
    if context.enable_boundscheck:
        for index, size in zip((row, row.type(vector.count - 1)), shape, strict=False):
            cgutils.do_boundscheck(context, builder, index, size)
    if table_type.ndim == 1:
        return builder.gep(view.data, [row])
    first_byte = builder.gep(builder.bitcast(view.data, cgutils.voidptr_t), [builder.mul(row, strides[0])])
    return builder.bitcast(first_byte, vector.llvm.as_pointer())


@intrinsic
def load_row(_: Any, table: Any, row: Any) -> Any:
    """The first lanes of `table[row]`. A table of one dimension holds one value for all lanes."""
    vector = _vector_of(table)

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        address = _row_address(context, builder, table, *args)
        if table.ndim == 1:
            return _broadcast(context, builder, builder.load(address), table.dtype, vector)
        return builder.load(address, align=1, typ=vector.llvm)

    return (vector(table, types.intp), emit) if table.ndim == 2 or table.layout == "C" else None


@intrinsic
def store_row(_: Any, table: Any, row: Any, value: Any) -> Any:
    """The reverse of `load_row`. A table of one dimension takes the first lane."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> None:
        stored = builder.extract_element(args[2], ir.IntType(32)(0)) if table.ndim == 1 else args[2]
        builder.store(stored, _row_address(context, builder, table, args[0], args[1]), align=1)

    fits = value == _vector_of(table) and (table.ndim == 2 or table.layout == "C")
    return (types.void(table, types.intp, value), emit) if fits else None


@intrinsic
def first_lane(_: Any, vector: Any) -> Any:
    return vector.element(vector), lambda _, builder, __, args: builder.extract_element(args[0], ir.IntType(32)(0))


@intrinsic
def widen(_: Any, vector: Any, array: Any) -> Any:
    """The same lanes, each as wide as the array's items."""
    result = VectorType(array.dtype, vector.count)
    return result(vector, array), lambda _, builder, __, args: builder.zext(args[0], result.llvm)


@intrinsic
def splat(_: Any, array: Any, value: Any) -> Any:
    """The value in every lane of a vector of the array's type."""
    vector = _vector_of(array)
    return vector(array, value), lambda context, builder, _, args: _broadcast(context, builder, args[1], value, vector)


@intrinsic
def as_float(_: Any, vector: Any) -> Any:
    result = VectorType(types.float32, vector.count)
    return result(vector), lambda _, builder, __, args: builder.uitofp(args[0], result.llvm)


@intrinsic
def where(_: Any, mask: Any, if_true: Any, if_false: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.select(args[0], args[1], _broadcast(context, builder, args[2], if_false, if_true))

    return if_true(mask, if_true, if_false), emit


@intrinsic
def any_lane(_: Any, mask: Any) -> Any:
    bits = ir.IntType(mask.count)

    def emit(_: Any, builder: Any, __: Any, args: Any) -> Any:
        return builder.icmp_unsigned("!=", builder.bitcast(args[0], bits), bits(0))

    return types.boolean(mask), emit


@intrinsic
def total(_: Any, vector: Any) -> Any:
    """The sum of the lanes, as a float."""

    def emit(context: Any, builder: Any, _: Any, args: Any) -> Any:
        terms = [builder.extract_element(args[0], ir.IntType(32)(lane)) for lane in range(vector.count)]
        while len(terms) > 1:
            add = builder.fadd if vector.element == types.float32 else builder.add
            terms = [add(a, b) for a, b in zip(terms[: len(terms) // 2], terms[len(terms) // 2 :], strict=True)]
        return context.cast(builder, terms[0], vector.element, types.float64)

    return types.float64(vector), emit


Emitter = Callable[[Any, Any, Any, bool], Any]


def _binary(emit: Emitter, gives_mask: bool = False) -> Any:
    @intrinsic
    def apply(_: Any, left: Any, right: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
            other = _broadcast(context, builder, args[1], right, left)
            return emit(builder, args[0], other, left.element == types.float32)

        return (VectorType(types.boolean, left.count) if gives_mask else left)(left, right), generate

    return apply


def _arithmetic(on_integers: str, on_floats: str) -> Emitter:
    return lambda builder, a, b, floats: getattr(builder, on_floats if floats else on_integers)(a, b)


def _comparison(sign: str) -> Emitter:
    return lambda builder, a, b, floats: (builder.fcmp_ordered if floats else builder.icmp_unsigned)(sign, a, b)


def _extreme(sign: str) -> Emitter:
    return lambda builder, a, b, floats: builder.select(_comparison(sign)(builder, a, b, floats), a, b)


def _define(symbol: Callable[..., Any], apply: Any) -> None:
    @overload(symbol, jit_options={"forceinline": True, "_nrt": False})
    def _(left, right):  # type: ignore[no-untyped-def]  # numba wants the same signature as the lambda's
        return (lambda left, right: apply(left, right)) if isinstance(left, VectorType) else None


maximum = _binary(_extreme(">"))
minimum = _binary(_extreme("<"))
_define(operator.add, _binary(_arithmetic("add", "fadd")))
_define(operator.sub, _binary(_arithmetic("sub", "fsub")))
_define(operator.mul, _binary(_arithmetic("mul", "fmul")))
_define(operator.truediv, _binary(_arithmetic("udiv", "fdiv")))
_define(operator.lt, _binary(_comparison("<"), gives_mask=True))
_define(operator.le, _binary(_comparison("<="), gives_mask=True))
_define(operator.eq, _binary(_comparison("=="), gives_mask=True))
