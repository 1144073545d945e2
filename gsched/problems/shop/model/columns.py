"""A shop's arrays as the columns of its tables, for changes that treat all fields alike."""

from typing import Any

import numpy as np

from gsched.core.instance import Array
from gsched.problems.shop.model.fields import FieldSpec, Kind, TableSpec
from gsched.problems.shop.model.instance import NO_DUE, Shop
from gsched.problems.shop.model.tables import OPERATIONS

_WORKED_OUT = {OPERATIONS.title: ("pairs", "sizes")}  # arrays that no one field gives


def columns_of(shop: Shop, table: TableSpec) -> list[tuple[FieldSpec, Array]]:
    return [(field, getattr(shop, field.array)) for field in table.fields if field.array]


def blank(shop: Shop, field: FieldSpec) -> Any:
    """What the field's array holds where the table has nothing."""
    return {Kind.DEADLINE: NO_DUE, Kind.WEIGHT: shop.job_weight_divisor, Kind.SWITCH: field.default}.get(field.kind, 0)


def only_rows(shop: Shop, table: TableSpec, rows: Array) -> dict[str, Any]:
    """The table's arrays by name, as `dataclasses.replace` takes them."""
    names = [*(field.array for field in table.fields if field.array), *_WORKED_OUT.get(table.title, ())]
    return {name: getattr(shop, name)[rows] for name in names}


def with_rows(shop: Shop, table: TableSpec, count: int, **given: Any) -> dict[str, Any]:
    """Likewise, with so many more rows. They are blank but for the fields that are given."""
    return {
        field.array: np.insert(values, [len(values)] * count, given.get(field.name, blank(shop, field)), axis=0)
        for field, values in columns_of(shop, table)
    } | {name: np.append(getattr(shop, name), np.zeros(count, np.int64)) for name in _WORKED_OUT.get(table.title, ())}
