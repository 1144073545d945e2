"""JobShopLib's JSON: matrices with a row for each job and a cell for each operation, and machines from 0."""

from typing import Annotated, Any

from pydantic import Field

from gsched.core import limits
from gsched.core.errors import InputError, abridged
from gsched.core.instance import Instance, numbered
from gsched.formats.decoding.source import Source
from gsched.formats.documents.collections import OtherProgramKeys, is_marked_by
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Duration, one_or_more
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import OperationRow, PlantTables

DATES = ("release_dates_matrix", "due_dates_matrix", "deadlines_matrix")
Eligible = Annotated[list[Annotated[int, Field(ge=0, lt=limits.MACHINES)]], Field(min_length=1), one_or_more(int)]


class ShopMatrices(OtherProgramKeys):
    duration_matrix: list[Annotated[list[Duration], Field(min_length=1)]] = Field(min_length=1)
    machines_matrix: list[list[Eligible]]
    release_dates_matrix: list[list[Duration | None]] | None = None
    due_dates_matrix: list[list[Duration | None]] | None = None
    deadlines_matrix: list[list[Duration | None]] | None = None
    metadata: dict[str, Any] | None = None


def recognises(value: Any) -> bool:
    return is_marked_by(value, "duration_matrix")


def read(source: Source, document: Document) -> Instance:
    shop = ShopMatrices.parse(document.value, document.locate)
    for key in filter((shop.metadata or {}).get, DATES):
        raise InputError("move this out of 'metadata', beside 'duration_matrix'", document.locate(("metadata", key)))
    shape = list(map(len, shop.duration_matrix))
    for key in ("machines_matrix", *DATES):
        if (rows := getattr(shop, key)) is not None and list(map(len, rows)) != shape:
            cause = f"this must have the shape of duration_matrix; give rows of {abridged(shape)} values"
            raise InputError(cause, document.locate((key,)))
    if any(deadline is not None for row in shop.deadlines_matrix or () for deadline in row):
        cause = "gsched has no hard deadlines; give them as due_dates_matrix, and add --objective tardiness"
        raise InputError(cause, document.locate(("deadlines_matrix",)))
    operations, plant = [], PlantTables()
    for i, job in enumerate(numbered("J", len(shape))):
        for k, time in enumerate(shop.duration_matrix[i]):
            release = shop.release_dates_matrix[i][k] if shop.release_dates_matrix else None
            times, place = dict.fromkeys(shop.machines_matrix[i][k], time), document.place("duration_matrix", i, k)
            operations.append(OperationRow(job, k + 1, times, release=release, where=place))
        if shop.due_dates_matrix:
            *earlier, plant.job(job).due = shop.due_dates_matrix[i]
            if set(earlier) - {None, plant.job(job).due}:
                cause = "gsched has one due date for a job; keep that of its last operation, and make the others null"
                raise InputError(cause, document.locate(("due_dates_matrix", i)))
    if unused := [key for key in document.value if key not in (*ShopMatrices.model_fields, "name")]:
        source.leave_out(f"the keys {abridged(unused)}")
    if shop.metadata:
        source.leave_out(f"the metadata ({abridged(shop.metadata)})")
    machines = numbered("M", 1 + max(max(operation.times) for operation in operations))
    return build_shop(source.name, "jobshop", machines, operations, where=source.where, plant=plant)
