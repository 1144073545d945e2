"""Passes a named tuple of arrays to kernels (see `gsched.kernels.jit`) by reference.

numba passes such a tuple by value, seven words for each array. With the fifty arrays of a tabu search that made each
call cost 200 ns, and most of the compile time. A bundle is unpacked once, on the way in from Python.

A bundle's methods are routines too, so one kernel can serve several kinds of bundle, and is compiled for each.
"""

from functools import reduce
from typing import Any, TypeVar

import numpy as np
from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    is_jitted,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)
from numba.np.numpy_support import as_dtype

Fields = TypeVar("Fields", bound=type)


def bundle(fields: Fields) -> Fields:
    """Marks a NamedTuple. Compiled code can read its fields and call its routines, but cannot make or return one."""
    typeof_impl.register(fields)(lambda value, _: BundleType(types.BaseTuple.from_types([*map(typeof, value)], fields)))
    return fields


def record(**fields: int | float) -> Any:
    """Named numbers, as a bundle's field, that kernels and Python can both change: `walk.state.moves += 1`."""
    kinds = [(name, np.float64 if isinstance(value, float) else np.int64) for name, value in fields.items()]
    return np.array([tuple(fields.values())], (np.record, kinds))[0]


class BundleType(types.Type):
    """The compiler hashes and prints a type at every step, so this one has a short name, and is a plain address."""

    def __init__(self, content: Any) -> None:
        self.content, self._hash = content, hash(content)
        self.offsets: dict[int, int] = {}  # by field, in bytes
        super().__init__(f"&{content.instance_class.__name__}")

    @property
    def key(self) -> Any:
        return self.content

    def __hash__(self) -> int:
        return self._hash

    def __reduce__(self) -> Any:
        return BundleType, (self.content,)  # a hash holds in one process only


class _MethodType(types.Callable):
    """`bundle.routine`. Its value is the bundle, which becomes the routine's first argument."""

    def __init__(self, bundled: BundleType, routine: Any) -> None:
        self.bundled, self.routine = bundled, types.Dispatcher(routine)
        super().__init__(f"{bundled}.{routine.__name__}")

    def get_call_type(self, context: Any, arguments: Any, keywords: Any) -> Any:
        return self.routine.get_call_type(context, (self.bundled, *arguments), keywords).as_method()

    def get_call_signatures(self) -> Any:
        return self.routine.get_call_signatures()

    def get_impl_key(self, signature: Any) -> Any:
        return self.routine.get_impl_key(signature)

    @property
    def key(self) -> Any:
        return self.bundled, self.routine


@register_model(BundleType)
@register_model(_MethodType)
class _BundleModel(models.PrimitiveModel):
    def __init__(self, manager: Any, bundled: BundleType | _MethodType) -> None:
        super().__init__(manager, bundled, cgutils.voidptr_t)


@unbox(BundleType)
def _unbox(bundled: BundleType, value: Any, call: Any) -> Any:
    """An array needs no test, since its type was read from this very object, and so takes a single call."""
    builder, others = call.builder, []
    whole = cgutils.alloca_once(builder, call.context.get_value_type(bundled.content))
    for index, kind in enumerate(bundled.content):
        item, slot = call.pyapi.tuple_getitem(value, index), cgutils.gep_inbounds(builder, whole, 0, index)
        if isinstance(kind, types.Array):
            call.pyapi.numba_array_adaptor(item, builder.bitcast(slot, cgutils.voidptr_t))
        else:
            others.append(call.unbox(kind, item))
            builder.store(others[-1].value, slot)

    def clean_up() -> None:
        for other in reversed(others):
            if other.cleanup:
                other.cleanup()

    failed = reduce(builder.or_, (other.is_error for other in others), cgutils.false_bit)
    return NativeValue(builder.bitcast(whole, cgutils.voidptr_t), failed, clean_up)


@infer_getattr
class _FieldTypes(AttributeTemplate):
    key = BundleType

    def generic_resolve(self, bundled: BundleType, name: str) -> Any:
        content = bundled.content
        if name in content.fields:
            return content[content.fields.index(name)]
        routine = getattr(content.instance_class, name, None)
        return _MethodType(bundled, routine) if is_jitted(routine) else None


@lower_getattr_generic(BundleType)
def _get_field(context: Any, builder: Any, bundled: BundleType, pointer: Any, name: str) -> Any:
    if name not in bundled.content.fields:
        return pointer
    index = bundled.content.fields.index(name)
    kind = bundled.content[index]
    if index not in bundled.offsets:
        fields = ir.LiteralStructType(context.get_value_type(bundled.content).elements)
        bundled.offsets[index] = fields.get_element_offset(context.target_data, index)
    address = builder.gep(pointer, [cgutils.intp_t(bundled.offsets[index])], inbounds=True)
    address = builder.bitcast(address, context.get_value_type(kind).as_pointer())
    if isinstance(kind, types.Array) and (kind.ndim, kind.layout) == (1, "C"):
        return _load_vector(context, builder, kind, address)
    return _load(builder, address)


def _load(builder: Any, pointer: Any, *path: int) -> Any:
    """Word by word, each marked as unchanging so that it is hoisted out of loops."""
    kind = pointer.type.pointee
    for index in path:
        kind = kind.elements[index]
    if not isinstance(kind, ir.Aggregate):
        word = builder.load(cgutils.gep_inbounds(builder, pointer, 0, *path))
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    whole = ir.Constant(kind, ir.Undefined)
    for index in range(len(kind.elements)):
        whole = builder.insert_value(whole, _load(builder, pointer, *path, index), index)
    return whole


def _load_vector(context: Any, builder: Any, kind: Any, pointer: Any) -> Any:
    """Two of its seven words are enough, which spares the compiler a good part of its work."""
    model = context.data_model_manager[kind]
    place, size = model.get_field_position, cgutils.intp_t(as_dtype(kind.dtype).itemsize)
    words = [member(None) for member in model.get_value_type().elements]
    words[place("itemsize")], words[place("strides")] = size, ir.Constant.literal_array([size])
    length, data = (_load(builder, pointer, place(name)) for name in ("nitems", "data"))
    whole = builder.insert_value(ir.Constant(model.get_value_type(), words), data, place("data"))
    return builder.insert_value(builder.insert_value(whole, length, place("nitems")), length, [place("shape"), 0])
