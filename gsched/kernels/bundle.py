"""Passes a named tuple of arrays to kernels (see `gsched.kernels.jit`) by reference.

numba passes such a tuple by value, seven words for each array. With the fifty arrays of a tabu search that made each
call cost 200 ns, and most of the compile time. A bundle is unpacked once, on the way in from Python.

A bundle's methods are routines too, so one kernel can serve several kinds of bundle, and is compiled for each.
"""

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
    def __init__(self, content: Any) -> None:
        self.content = content
        super().__init__(f"&{content}")

    @property
    def key(self) -> Any:
        return self.content


class _MethodType(types.Callable):
    """`bundle.routine`. Its value is the bundle, which becomes the routine's first argument."""

    def __init__(self, bundled: BundleType, routine: Any) -> None:
        self.bundled, self.content, self.routine = bundled, bundled.content, types.Dispatcher(routine)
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
        super().__init__(manager, bundled, manager.lookup(bundled.content).get_value_type().as_pointer())


@unbox(BundleType)
def _unbox(bundled: BundleType, value: Any, call: Any) -> Any:
    content = call.unbox(bundled.content, value)
    return NativeValue(cgutils.alloca_once_value(call.builder, content.value), content.is_error, content.cleanup)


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
    def load(address: Any) -> Any:
        kind = address.type.pointee
        if not isinstance(kind, ir.Aggregate):
            word = builder.load(address)
            word.set_metadata("invariant.load", builder.module.add_metadata([]))  # so it is hoisted out of loops
            return word
        whole = ir.Constant(kind, ir.Undefined)
        for index in range(len(kind.elements)):
            whole = builder.insert_value(whole, load(cgutils.gep_inbounds(builder, address, 0, index)), index)
        return whole

    if name not in bundled.content.fields:
        return pointer
    return load(cgutils.gep_inbounds(builder, pointer, 0, bundled.content.fields.index(name)))
