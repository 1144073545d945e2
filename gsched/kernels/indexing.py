"""Short code for `array[index]`, which is most of what a kernel does.

numba's serves every kind of index, with dozens of instructions that LLVM must then read and throw away.
"""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.compiler_machinery import register_pass
from numba.core.lowering import Lower
from numba.core.typed_passes import NativeLowering


class _Lower(Lower):
    def lower_getitem(self, wanted: Any, expression: Any, array: Any, index: Any, signature: Any) -> Any:
        if not self._is_plain(array, index):
            return super().lower_getitem(wanted, expression, array, index, signature)
        element = self.typeof(array.name).dtype
        value = self.context.unpack_value(self.builder, element, self._address(array, index))
        return self.context.cast(self.builder, value, element, wanted)

    def lower_setitem(self, array: Any, index: Any, value: Any, signature: Any) -> Any:
        if not self._is_plain(array, index):
            return super().lower_setitem(array, index, value, signature)
        element = self.typeof(array.name).dtype
        return self.context.pack_value(
            self.builder, element, self._cast_var(value, element), self._address(array, index)
        )

    def _is_plain(self, array: Any, index: Any) -> bool:
        """Whether this is one number or record of a contiguous array, with bounds checks off."""
        kind, indexes = self.typeof(array.name), self._index_types(index)
        return (
            not self.context.enable_boundscheck
            and isinstance(kind, types.Array)
            and isinstance(kind.dtype, (types.Number | types.Boolean | types.Record) if kind.aligned else types.Record)
            and (kind.layout, kind.ndim) == ("C", len(indexes))
            and all(isinstance(each, types.Integer) for each in indexes)
        )

    def _index_types(self, index: Any) -> list[Any]:
        kind = self.typeof(index.name)
        return list(kind) if isinstance(kind, types.BaseTuple) else [kind]

    def _address(self, array: Any, index: Any) -> Any:
        builder, fields = self.builder, self.context.data_model_manager[self.typeof(array.name)]
        whole, given = self.loadvar(array.name), self.loadvar(index.name)
        places = cgutils.unpack_tuple(builder, given) if hasattr(given.type, "elements") else [given]
        offset = None
        for axis, (place, kind) in enumerate(zip(places, self._index_types(index), strict=True)):
            place = self.context.cast(builder, place, kind, types.intp)
            length = builder.extract_value(whole, [fields.get_field_position("shape"), axis])
            if kind.signed:  # a negative index counts from the end
                place = builder.select(cgutils.is_neg_int(builder, place), builder.add(place, length), place)
            offset = place if offset is None else builder.add(builder.mul(offset, length), place)
        return builder.gep(fields.get(builder, whole, "data"), [offset])


@register_pass(mutates_CFG=True, analysis_only=False)
class Lowering(NativeLowering):
    _name = "gsched_lowering"
    lowering_class = _Lower
