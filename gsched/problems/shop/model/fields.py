"""How a table of a plant is declared: as a dataclass for its rows, in which `declared` describes each field."""

import dataclasses
from dataclasses import MISSING
from enum import Enum, auto
from typing import Any, NamedTuple


class Kind(Enum):
    """The kind of a field's value. Readers and writers know kinds, and not fields."""

    NAME = auto()
    FAMILY = auto()
    ORDER = auto()  # a reference to a row of another table, as are the next three
    PRODUCT = auto()
    MACHINE = auto()
    WORKER = auto()
    DURATION = auto()
    MOMENT = auto()  # a point in time: a date, or a number from the start
    DEADLINE = auto()  # likewise, but a date with no time of day is the end of that day
    DATE = auto()
    COUNT = auto()
    WEIGHT = auto()
    QUANTITY = auto()
    AMOUNT = auto()  # of pieces
    FACTOR = auto()  # above 0
    SWITCH = auto()
    TIMES = auto()  # by machine
    PER_PIECE = auto()  # likewise
    GROUPS = auto()
    NEEDS = auto()  # by resource
    SKILLS = auto()
    STAFF = auto()  # by skill
    PREDECESSORS = auto()
    LAGS = auto()  # by predecessor
    SHIFTS = auto()
    DETAILS = auto()  # the planner's own columns
    STATUS = auto()
    UNIT = auto()
    OBJECTIVE = auto()


TIME_KINDS = (Kind.DURATION, Kind.MOMENT, Kind.DEADLINE)
# Each of these is read from one cell alone.
PLAIN_KINDS = (*TIME_KINDS, Kind.FAMILY, Kind.COUNT, Kind.WEIGHT, Kind.AMOUNT, Kind.SWITCH, Kind.NEEDS, Kind.STAFF)


class FieldSpec(NamedTuple):
    name: str  # the row's attribute
    kind: Kind
    help: str
    key: str  # in YAML and JSON
    heading: str  # in the workbook
    role: str  # of a column that holds it; the vocabulary has its other headings under this word
    default: Any = MISSING
    array: str = ""  # the attribute of `Shop` that holds its values, if any does
    signed: bool = False  # whether a number may be negative

    @property
    def required(self) -> bool:
        return self.default is MISSING


def declared(kind: Kind, help: str, default: Any = MISSING, **details: Any) -> Any:
    """`details` are those of `FieldSpec`. The key, heading and role follow the field's name unless they are given."""
    metadata = {"kind": kind, "help": help, "default": default, **details}
    if isinstance(default, dict):
        return dataclasses.field(default_factory=dict, metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata)


class TableSpec(NamedTuple):
    title: str
    help: str
    fields: tuple[FieldSpec, ...]

    @classmethod
    def of(cls, title: str, row: Any) -> "TableSpec":
        """From the dataclass of its rows, whose docstring is its help."""
        fields = []
        for field in filter(lambda field: field.metadata, dataclasses.fields(row)):
            key = field.metadata.get("key", field.name)
            usual = {"key": key, "heading": key.replace("_", " "), "role": key}
            fields.append(FieldSpec(field.name, **usual | dict(field.metadata)))
        return cls(title, row.__doc__, tuple(fields))

    def of_kind(self, *kinds: Kind) -> list[FieldSpec]:
        return [field for field in self.fields if field.kind in kinds]

    @property
    def plain(self) -> list[FieldSpec]:
        return self.of_kind(*PLAIN_KINDS)
