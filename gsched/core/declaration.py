"""Typed declarations of user input (parameters, configs, native files), and their errors in plain words."""

import typing
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from operator import or_
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, TypeAdapter, ValidationError
from pydantic.json_schema import GenerateJsonSchema

from gsched.core.errors import InputError, suggestion

KeyPath = tuple[str | int, ...]


class Declaration(BaseModel):
    """A set of keys, each declared once with its type, default, range and description."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    @classmethod
    def parse(cls, values: Any, locate: Callable[[KeyPath], str]) -> Self:
        """Validates the values; `locate` turns the path of a faulty key into the place that the message names."""
        try:
            return cls.model_validate(values)
        except ValidationError as error:
            # A misspelt key also shows up as a missing one; the misspelling is the cause.
            fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
            raise InputError(_explain(cls, fault), locate(fault["loc"])) from None

    @classmethod
    def describe(cls) -> Iterator[tuple[str, str, str, str]]:
        """Name, default, allowed values and meaning of each key."""
        schemas = cls.model_json_schema()["properties"]
        for name, field in cls.model_fields.items():
            default = "" if field.default is None else str(field.default)
            yield name, default.lower(), _allowed(schemas[name]), field.description or ""


class _SchemaGenerator(GenerateJsonSchema):
    def str_schema(self, schema: Any) -> dict[str, Any]:
        """A name may be written as a number."""
        return super().str_schema(schema) | {"type": ["string", "number"]}


def json_schema(declarations: Iterable[type[Declaration]]) -> dict[str, Any]:
    """Of a file that follows any one of them."""
    adapter: TypeAdapter[Any] = TypeAdapter(reduce(or_, declarations))
    return {"$schema": _SchemaGenerator.schema_dialect, **adapter.json_schema(schema_generator=_SchemaGenerator)}


def key_text(path: KeyPath) -> str:
    """('jobs', 0, 'name') as 'jobs[1].name': users count from 1."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")


def _explain(root: type[BaseModel], fault: Any) -> str:
    kind, path = fault["type"], fault["loc"]
    if kind == "extra_forbidden":
        return f"unknown key '{path[-1]}'; {suggestion(str(path[-1]), _keys_at(root, path[:-1]))}"
    if kind == "missing":
        return f"the key '{path[-1]}' is missing; add it"
    if kind == "value_error":
        return str(fault["ctx"]["error"])
    found = "nothing" if fault["input"] is None else f"{fault['input']!r:.60}"
    if kind in ("model_type", "dict_type"):
        return f"expected lines of 'key: value', found {found}"
    expected = fault["msg"].split(", unable")[0].split(" after validation")[0].replace("Input should", "should")
    return f"{expected[0].lower()}{expected[1:]}, found {found}"


def _keys_at(model: type[BaseModel], path: KeyPath) -> list[str]:
    for part in path:
        if isinstance(part, str) and part in model.model_fields:
            model = _model_inside(model.model_fields[part].annotation) or model
    return [field.alias or name for name, field in model.model_fields.items()]


def _model_inside(annotation: Any) -> type[BaseModel] | None:
    if typing.get_origin(annotation) is None and isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return annotation
    return next(filter(None, map(_model_inside, typing.get_args(annotation))), None)


def _allowed(schema: dict[str, Any]) -> str:
    schema = schema.get("anyOf", [schema])[0]
    if "enum" in schema:
        return ", ".join(schema["enum"])
    if schema.get("type") == "boolean":
        return "true, false"
    low = schema.get("minimum", schema.get("exclusiveMinimum"))
    if low is None:
        return ""
    return f"{low:,.13g} to {schema['maximum']:,.13g}" if "maximum" in schema else f"from {low:,.13g}"
