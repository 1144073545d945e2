"""The types of value that YAML and JSON instances hold."""

from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, NonNegativeFloat, PlainValidator, PositiveInt

from gsched.core import limits
from gsched.core.instance import numbered
from gsched.core.units import Time
from gsched.formats.decoding.numbers import is_absent, to_number, to_time


def read_by(read: Callable[[Any], Any], written_as: Any) -> PlainValidator:
    """A value that a function of ours reads. `written_as` is the type that the JSON Schema gives it."""
    return PlainValidator(read, json_schema_input_type=written_as)


def one_or_more(written_as: Any) -> BeforeValidator:
    """A single word may stand for a list of one."""
    return BeforeValidator(
        lambda value: [value] if isinstance(value, str) else value, json_schema_input_type=list[written_as] | str
    )


def _time(value: Any) -> Time:
    if not isinstance(value, str):
        raise ValueError(f"expected a time, found {'nothing' if value is None else f'{value!r:.40}'}")
    return to_time(value, None if "," in value else ".")


def optional_time(value: Any) -> Time | None:
    return (
        None if value is None or (isinstance(value, str) and not value.isdigit() and is_absent(value)) else _time(value)
    )


def times_by_machine(value: Any) -> list[Time | None] | dict[str, Time | None]:
    if isinstance(value, dict):
        return {machine.strip(): optional_time(time) for machine, time in value.items()}
    if isinstance(value, list):
        return [optional_time(time) for time in value]
    raise ValueError("expected a list of times, one for each machine, or a map from machine name to time")


def _machines(value: Any) -> tuple[str, ...]:
    if isinstance(value, list) and all(isinstance(name, str) and name.strip() for name in value):
        return tuple(name.strip() for name in value)
    if not isinstance(value, str) or not isinstance(count := to_number(value), int) or count < 1:
        raise ValueError("expected a number of machines from 1, or a list of their names")
    limits.require_at_most(count, limits.MACHINES, "machines")
    return numbered("M", count)


def _predecessors(value: Any) -> dict[str, Time]:
    if isinstance(value, dict):
        return {name.strip(): optional_time(delay) or 0 for name, delay in value.items()}
    names = [] if value is None else value if isinstance(value, list) else [value]
    if not all(isinstance(name, str) for name in names):
        raise ValueError("expected a list of names, or a map from name to communication time")
    return dict.fromkeys((name.strip() for name in names), 0)


def _name(value: str) -> str:
    if not value.strip() or not value.encode(errors="ignore").decode() == value:
        raise ValueError("a name must be readable text")
    return value.strip()


def _blank_diagonal(rows: Any) -> Any:
    """Sets a matrix's diagonal to 0. It is never used, and files hold anything there: -1, a dash, infinity."""
    if not isinstance(rows, list):
        return rows
    return [
        [*row[:i], "0", *row[i + 1 :]] if isinstance(row, list) and i < len(row) else row for i, row in enumerate(rows)
    ]


Name = Annotated[str, AfterValidator(_name)]
Duration = Annotated[Time, read_by(_time, NonNegativeFloat)]
FromTo = Annotated[list[list[Duration]], BeforeValidator(_blank_diagonal, json_schema_input_type=list[list[Any]])]
TimeOrGap = NonNegativeFloat | Literal["-", "", "n/a"] | None
Times = Annotated[
    list[Time | None] | dict[str, Time | None], read_by(times_by_machine, list[TimeOrGap] | dict[str, TimeOrGap])
]
Machines = Annotated[tuple[str, ...], read_by(_machines, PositiveInt | list[str])]
Predecessors = Annotated[dict[str, Time], read_by(_predecessors, str | list[str] | dict[str, TimeOrGap] | None)]
