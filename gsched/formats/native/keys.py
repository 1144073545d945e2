"""What native files share: the type of each kind of value, and the keys of each of a plant's tables."""

from datetime import date
from decimal import Decimal
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    NonNegativeFloat,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    WithJsonSchema,
    create_model,
    model_validator,
)

from gsched.core.dates import UNIT_SECONDS, Moment
from gsched.core.declaration import Declaration
from gsched.core.errors import InputError, counted
from gsched.core.instance import Array, Instance, numbered
from gsched.core.progress import STATUSES
from gsched.core.units import Time
from gsched.formats.decoding.moments import to_moment, to_single_date
from gsched.formats.decoding.numbers import int_if_whole, to_number
from gsched.formats.decoding.statuses import to_status
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import (
    Duration,
    Name,
    Predecessors,
    TimeOrGap,
    Times,
    optional_time,
    read_by,
    times_by_machine,
)
from gsched.problems import MODELS
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.fields import Kind, TableSpec
from gsched.problems.shop.model.measures import MEASURES

Content = dict[str, Any]  # of a native file, or of an entry in it


def _text(value: Any, expected: str) -> str:
    if not isinstance(value, str):
        raise ValueError(f"expected {expected}, found {'nothing' if value is None else f'{value!r:.40}'}")
    return value.strip()


def _date(value: Any) -> date:
    return to_single_date(_text(value, "a date"))


def _point(value: Any, signed: bool = False) -> Moment:
    return to_moment(_text(value, "a time or a date"), signed)


def _closed(value: Any) -> tuple[Moment, Moment | None]:
    if isinstance(value, list) and len(value) == 2:
        return _point(value[0], signed=True), _point(value[1], signed=True)
    if isinstance(value, str) and isinstance(day := _point(value), date):
        return day, None
    raise ValueError(f"expected a pair [from, to] or a whole date, found {value!r:.40}; write [[from, to]]")


def _weight(value: Any) -> Time:
    text = _text(value, "a weight")
    return to_number(text, None if "," in text else ".")


def _amount(value: Any, thing: str, above_zero: bool = False) -> Time:
    text = _text(value, thing)
    if (number := to_number(text, None if "," in text else ".")) < 0 or (above_zero and not number):
        raise ValueError(f"expected {thing} {'above' if above_zero else 'from'} 0, found {text}")
    return number


def _efficiency(value: Any) -> Time:
    if isinstance(value, str) and value.endswith("%"):
        return int_if_whole(Decimal(_efficiency(value[:-1].strip())) / 100)
    return _amount(value, "an efficiency", above_zero=True)


def _group(value: Any) -> int | list[str]:
    if isinstance(value, list) and value:
        return [_text(name, "a machine's name") for name in value]
    if isinstance(value, str) and value.isdecimal() and value.strip("0"):
        return int(to_number(value))
    raise ValueError(f"expected a list of machines, or a number of them from 1, found {value!r:.40}")


def _per_piece(value: Any) -> Any:
    """A bare number is for a step on no machine, or for all the machines under `times`."""
    return optional_time(value) if isinstance(value, str) else times_by_machine(value)


def _lags(value: Any) -> dict[str, Time]:
    if not isinstance(value, dict):
        raise ValueError('expected a map from predecessor to time, such as {"frame:1": 3}')
    return {name.strip(): optional_time(lag) or 0 for name, lag in value.items()}


def _counts(value: Any) -> dict[str, int]:
    """Reads a map from resource to number, or a list of names, which stands for one of each."""
    if value is None or not isinstance(value, dict):
        names = [_text(name, "a resource's name") for name in _listed(value) or []]
        return {name: names.count(name) for name in names}
    counts = {}
    for name, text in value.items():
        if not isinstance(count := to_number(_text(text, f"a number of '{name}'")), int) or count < 0:
            raise ValueError(f"the number of '{name}' must be a whole number from 0, not {text}")
        counts[name.strip()] = count
    return counts


def _staff(value: Any) -> dict[str, Time]:
    """Reads a map from skill to a number of workers or a share of one. A list of skills stands for one of each."""
    if not isinstance(value, dict):
        names = [_text(name, "a skill") for name in _listed(value) or []]
        return {name: names.count(name) for name in names}
    if any(text is None and name.isdecimal() for name, text in value.items()):
        raise ValueError("a comma parts the entries here; write a share with a point, as 0.25")
    return {name.strip(): _amount(text, f"a number of workers with '{name}'") for name, text in value.items()}


def _times_or_pairs(value: Any) -> Any:
    """A machine may have a time for each worker."""
    if not isinstance(value, dict) or not any(isinstance(each, dict) for each in value.values()):
        return times_by_machine(value)

    def on_one(times: Any) -> Any:
        if not isinstance(times, dict):
            return optional_time(times)
        return {name.strip(): time for name, text in times.items() if (time := optional_time(text)) is not None} or None

    return {machine.strip(): on_one(times) for machine, times in value.items()}


def _with_text(details: dict[str, str | None]) -> dict[str, str]:
    return {column: text for column, text in details.items() if text}


def _listed(value: Any) -> Any:
    return value if value is None or isinstance(value, list) else [value]


def _matrix(value: Any) -> list[list[Time | None]]:
    try:
        if all(isinstance(row, list) for row in value):
            read = cache(optional_time)
            return [list(map(read, row)) for row in value]
    except TypeError:
        pass
    raise ValueError("expected a row of times for each family")


Date = Annotated[date, read_by(_date, str)]
Point = Annotated[Moment, read_by(_point, str)]  # in the schema, text takes in numbers
SignedPoint = Annotated[Moment, read_by(lambda value: _point(value, signed=True), str)]
Weight = Annotated[Time, read_by(_weight, NonNegativeFloat)]
Quantity = Annotated[Time, read_by(lambda value: _amount(value, "a quantity"), NonNegativeFloat)]
Factor = Annotated[Time, read_by(_efficiency, PositiveFloat | Annotated[str, Field(pattern="%$")])]
Group = Annotated[int | list[str], read_by(_group, PositiveInt | list[str])]
Lags = Annotated[dict[str, Time], read_by(_lags, dict[str, NonNegativeFloat])]
PerPiece = Annotated[Any, read_by(_per_piece, NonNegativeFloat | list[TimeOrGap] | dict[str, TimeOrGap])]
Counts = Annotated[dict[str, int], read_by(_counts, dict[str, NonNegativeInt] | list[str] | str)]
Staff = Annotated[dict[str, Time], read_by(_staff, dict[str, NonNegativeFloat] | list[str] | str)]
TimesOrPairs = Annotated[Any, read_by(_times_or_pairs, list[TimeOrGap] | dict[str, TimeOrGap | dict[str, TimeOrGap]])]
Capacity = Annotated[Time, read_by(lambda value: _amount(value, "a capacity", above_zero=True), PositiveFloat)]
Names = Annotated[list[Name] | None, BeforeValidator(_listed, json_schema_input_type=list[str] | str | None)]
Closed = Annotated[tuple[Moment, Moment | None], read_by(_closed, tuple[str, str] | str)]
Spans = Annotated[list[Closed] | None, BeforeValidator(_listed, json_schema_input_type=list[Closed] | str | None)]
AnyObjective = Annotated[Any, read_by(lambda value: value, str | dict[str, NonNegativeFloat])]
Details = Annotated[dict[Name, str | None], AfterValidator(_with_text), WithJsonSchema({"type": "object"})]
Switch = Annotated[bool, WithJsonSchema({"enum": [True, False, "yes", "no"]})]
Status = Annotated[str, read_by(lambda value: to_status(_text(value, "a status")), Literal[STATUSES])]
TYPES: dict[Kind, Any] = {
    **dict.fromkeys((Kind.NAME, Kind.FAMILY, Kind.PRODUCT, Kind.MACHINE, Kind.UNIT), Name),
    **dict.fromkeys((Kind.MOMENT, Kind.DEADLINE), Point),
    Kind.DURATION: Duration,
    Kind.STATUS: Status,
    Kind.DATE: Date,
    Kind.COUNT: NonNegativeInt,
    Kind.WEIGHT: Weight,
    Kind.SWITCH: Switch,
    Kind.QUANTITY: Quantity,
    Kind.AMOUNT: Quantity,
    Kind.SKILLS: Names,
    Kind.STAFF: Staff,
    Kind.TIMES: Times,
    Kind.PER_PIECE: PerPiece,
    Kind.LAGS: Lags,
    Kind.NEEDS: Counts,
    Kind.PREDECESSORS: Predecessors,
    Kind.DETAILS: Details,
    Kind.OBJECTIVE: AnyObjective,
}
# For the JSON Schema, where a field's help shows the workbook's way of writing it, or no value at all.
EXAMPLES: dict[Kind, list[Any]] = {
    Kind.NEEDS: [{"crane": 1, "fixture": 2}],
    Kind.STAFF: [{"milling": 0.5, "helper": 1}],
    Kind.SKILLS: [["milling", "setting"]],
    Kind.PREDECESSORS: [["frame", "door:1"]],
    Kind.LAGS: [{"frame:1": 3}],
    Kind.UNIT: [*UNIT_SECONDS],
    Kind.OBJECTIVE: [*MEASURES],
}


def keys_of(table: TableSpec) -> Any:
    """Makes a base class with a table's keys, but for those that a file gives by nesting or under `calendars`."""
    keys: dict[str, Any] = {}
    for field in (field for field in table.fields if field.kind in TYPES):
        kind, default = SignedPoint if field.signed else TYPES[field.kind], ... if field.required else field.default
        alias = None if field.key == field.name else field.key
        if default is None or field.kind is Kind.OBJECTIVE:
            kind, default = kind | None, None
        usual: Any = {"default_factory": dict} if default == {} else {"default": default}  # a copy of {} is slow
        keys[field.name] = kind, Field(**usual, alias=alias, description=field.help, examples=EXAMPLES.get(field.kind))
    return create_model(table.title, __base__=Declaration, **keys)


SettingsKeys: Any = keys_of(tables.SETTINGS)
OrderKeys: Any = keys_of(tables.ORDERS)
ProductKeys: Any = keys_of(tables.PRODUCTS)
StepKeys: Any = keys_of(tables.OPERATIONS)
WorkerKeys: Any = keys_of(tables.WORKERS)
SetupKeys: Any = keys_of(tables.SETUPS)
MaintenanceKeys: Any = keys_of(tables.MAINTENANCE)
ProgressKeys: Any = keys_of(tables.PROGRESS)


def one_needed(*names: str) -> ConfigDict:
    """Tells the JSON Schema that an entry needs at least one of these keys."""
    return ConfigDict(json_schema_extra={"anyOf": [{"required": [name]} for name in names]})


class OperationKeys(StepKeys):
    model_config = one_needed("times", "per_piece", "duration")

    times: TimesOrPairs | None = Field(
        None, description="How long it takes on each machine, or with each worker there."
    )
    duration: Duration | None = Field(None, description="In place of times: how long a step on no machine takes.")


class SetupRule(SetupKeys):
    """One rule, or with `families` and `times` one for each pair: the row is the family before."""

    time: Duration | None = None
    families: list[Name] | None = None
    times: Annotated[list[list[Time | None]], read_by(_matrix, list[list[TimeOrGap]])] | None = None

    @model_validator(mode="after")
    def _rule_or_matrix(self) -> "SetupRule":
        if self.families is None and self.times is None:
            if self.time is None:
                raise ValueError("the key 'time' is missing; add it")
        elif self.families is None or self.times is None or self.before or self.after or self.time is not None:
            raise ValueError("a matrix of set-ups has `families` and `times`, and no `from`, `to` or `time`")
        return self


class NativeProgress(ProgressKeys):
    job: Name
    operation: PositiveInt | None = Field(None, description="In place of `step`: its number in the job, from 1.")


class Presence(Declaration):
    shifts: Names = None
    closed: Spans = None
    open: Spans = None


class CalendarEntry(Presence):
    machines: Names = None
    workers: Names = None


class NativeWorker(Presence, WorkerKeys):
    pass


class NativeFile(Declaration):
    problem: str = Field("", json_schema_extra={"enum": [*MODELS]})
    name: Name | None = None
    description: str | None = None


def require_width(document: Document, path: tuple[str | int, ...], rows: list[list[Any]], width: int) -> None:
    for index, row in enumerate(rows):
        if len(row) != width:
            raise InputError(f"this row has {counted(len(row), 'time')}; give {width}", document.locate((*path, index)))


def filled(**keys: Any) -> Content:
    return {key: value for key, value in keys.items() if value}


def in_units(instance: Instance, ticks: Array) -> list[Any]:
    return (
        [in_units(instance, row) for row in ticks] if ticks.ndim > 1 else [*map(instance.scale.units, ticks.tolist())]
    )


def machine_names(instance: Instance) -> int | list[str]:
    count = len(instance.machines)
    return count if instance.machines == numbered("M", count) else list(instance.machines)
