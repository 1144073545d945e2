"""What the native files of all three models share."""

from typing import Any

from pydantic import Field

from gsched.core.declaration import Declaration
from gsched.core.errors import InputError, counted
from gsched.core.instance import Array, Instance, numbered
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Name
from gsched.problems import MODELS


class NativeFile(Declaration):
    problem: str = Field("", json_schema_extra={"enum": [*MODELS]})
    name: Name | None = None
    description: str | None = None


def require_width(document: Document, path: tuple[str | int, ...], rows: list[list[Any]], width: int) -> None:
    for index, row in enumerate(rows):
        if len(row) != width:
            raise InputError(f"this row has {counted(len(row), 'time')}; give {width}", document.locate((*path, index)))


def in_units(instance: Instance, ticks: Array) -> list[Any]:
    return (
        [in_units(instance, row) for row in ticks] if ticks.ndim > 1 else [*map(instance.scale.units, ticks.tolist())]
    )


def machine_names(instance: Instance) -> int | list[str]:
    count = len(instance.machines)
    return count if instance.machines == numbered("M", count) else list(instance.machines)
