"""The options on how to read an instance. Flags, the arguments of `read` and a config's keys follow from `Hints`."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple

from gsched.core import limits
from gsched.core.dates import unit_named
from gsched.core.errors import InputError, suggestion
from gsched.core.units import Time
from gsched.formats.decoding.dates import DATE_ORDERS, looks_like_date
from gsched.formats.decoding.numbers import to_number
from gsched.formats.registry import FORMATS
from gsched.problems import MODELS
from gsched.problems.shop.model.fields import Kind
from gsched.problems.shop.model.tables import OPERATIONS, ORDERS_OWN

ROLES = (
    *"job product operation machine duration per_piece rate times quantity base_quantity unit".split(),
    *"id after before lag outline_level".split(),
    *(field.role for field in (*ORDERS_OWN, *OPERATIONS.plain) if field.kind is not Kind.NEEDS),
    *"worker skills batch status made remaining".split(),
    *"count group efficiency shifts capacity earliest_end latest_end".split(),
    *"name x y latitude longitude service from to".split(),
)
TABLE_ROLES = (
    *"orders products routings operations machines links".split(),
    *"setups workers closed overtime resources maintenance progress settings ignore".split(),
)
YES_OR_NO = {"true": True, "yes": True, "on": True, "1": True, "false": False, "no": False, "off": False, "0": False}
ROLE_ALIASES = {"task": "job", "order": "job", "step": "operation", "time": "duration", "predecessors": "after"}


class OptionSpec(NamedTuple):
    convert: Callable[[Any], Any]  # from a flag's text, a config's value or an argument; raises ValueError
    metavar: str  # empty for a switch
    help: str
    flags: tuple[str, ...] = ()  # where they are not just the option's name
    repeats: bool = False


def option(*declaration: Any, **details: Any) -> Any:
    return field(default=None, metadata={"option": OptionSpec(*declaration, **details)})


def one_of(thing: str, choices: Collection[str]) -> Callable[[Any], str]:
    def convert(value: Any) -> str:
        if str(value) not in choices:
            raise ValueError(f"unknown {thing} '{value}'; {suggestion(str(value), choices)}")
        return str(value)

    return convert


def switch(value: Any) -> bool:
    if (word := str(value).casefold()) not in YES_OR_NO:
        raise ValueError(f"expected yes or no, or true or false, found {value!r:.40}")
    return YES_OR_NO[word]


def _machines(value: Any) -> int:
    if not (str(value).isdecimal() and len(str(value)) < 10 and 1 <= int(value) <= limits.MACHINES):
        raise ValueError(f"the number of machines must be a whole number from 1 to {limits.MACHINES:,}")
    return int(value)


def _speeds(value: Any) -> tuple[Time, ...]:
    given = value if isinstance(value, Iterable) and not isinstance(value, str) else str(value).split(",")
    speeds = tuple(to_number(str(speed).strip()) for speed in given)
    if not (0 < len(speeds) <= limits.MACHINES and min(speeds) > 0):
        raise ValueError("the speeds must be numbers above 0, one for each machine")
    return speeds


def _objective(value: Any) -> str | Mapping[str, Any]:
    """Checks only the type, since the measures are not known until the instance is read."""
    if not isinstance(value, str | Mapping):
        raise ValueError(f"expected a measure's name, or measures with weights; found {value!r:.40}")
    return value


def _due_factor(value: Any) -> Time:
    if (factor := to_number(str(value))) < 0:
        raise ValueError(f"the factor must be 0 or more, not {value}")
    return factor


def _texts(value: Any) -> tuple[str, ...]:
    return tuple(str(each).strip() for each in (value if isinstance(value, list | tuple | set) else [value]))


def _columns(value: Any) -> tuple[tuple[str, str], ...]:
    pairs = _pairs(value, "ROLE=HEADING; write for example job=Part, or job=1")
    return tuple((one_of("role", ROLES)(ROLE_ALIASES.get(role, role)), heading) for role, heading in pairs)


def _tables(value: Any) -> tuple[tuple[str, str], ...]:
    pairs = _pairs(value, "ROLE=NAME; write for example orders=Backlog")
    return tuple((one_of("role", TABLE_ROLES)(role), name) for role, name in pairs)


def _pairs(value: Any, form: str) -> Iterator[tuple[str, str]]:
    """Yields roles with names, from `ROLE=NAME`, a list of such, or a map from roles to names."""
    if isinstance(value, Mapping):
        value = [f"{role}={name}" for role, names in value.items() for name in _texts(names)]
    for text in _texts(value):
        role, _, name = (part.strip() for part in text.partition("="))
        if not name:
            raise ValueError(f"'{text}' is not {form}")
        yield role.casefold().replace("-", "_").replace(" ", "_"), name


def _day(value: Any) -> Time:
    if not 0 < (hours := to_number(str(value), None)) <= 24:
        raise ValueError(f"a working day has more than 0 hours and at most 24, not {value}")
    return hours


def _encoding(value: Any) -> str:
    try:
        b"1234".decode(str(value), "ignore")
    except (LookupError, ValueError):
        raise ValueError(f"unknown encoding '{value}'; name one such as cp1252, gbk or shift_jis") from None
    return str(value)


def _unit(value: Any) -> str:
    return unit_named(str(value))


def _begin(value: Any) -> str:
    """Keeps the date as text, since the file may have to show the order of its day and month."""
    if not looks_like_date(text := str(value).strip()):
        raise ValueError(f"'{text:.40}' is not a date; write it like 2026-03-02 or '2026-03-02 06:00'")
    return text


@dataclass(frozen=True)
class Hints:
    """The reading options. None stands for one that was not given."""

    problem: str | None = option(
        one_of("problem", MODELS), "KIND", "tasks, jobshop, flowshop or routing, where the file leaves doubt."
    )
    format: str | None = option(
        one_of("format", FORMATS), "NAME", f"The file's format, where its content leaves doubt: {', '.join(FORMATS)}."
    )
    objective: str | Mapping[str, Any] | None = option(
        _objective, "NAME", "What to minimise: a measure such as tardiness, or a weighted sum as NAME=W,NAME=W."
    )
    no_wait: bool | None = option(switch, "", "In a flow shop, no job waits between two machines.")
    blocking: bool | None = option(switch, "", "In a flow shop, a job stays on its machine until the next is free.")
    due_factor: Time | None = option(  # noqa: RUF009
        _due_factor, "F", "Make each job due at F times its work, with the weights of Singer and Pinedo."
    )
    machines: int | None = option(
        _machines, "N", "Identical machines or executors, if the file names none.", ("--machines", "--executors")
    )
    speeds: Sequence[Time] | None = option(_speeds, "A,B,...", "Or one machine for each of these relative speeds.")
    no_machine: bool | None = option(switch, "", "Steps that name no machine take none: any number run at once.")
    rounding: str | None = option(
        one_of("rounding", ("nint", "floor", "ceil")), "nint|floor|ceil", "Of Euclidean distances."
    )
    return_to_depot: bool | None = option(
        switch, "", "Count the trip back to the depot, or not.", ("--return/--no-return",)
    )
    column: Sequence[tuple[str, str]] | None = option(
        _columns,
        "ROLE=HEADING",
        f"A column's role, by heading, TABLE.HEADING or number from 1: {', '.join(ROLES)}.",
        repeats=True,
    )
    ignore: Sequence[str] | None = option(_texts, "HEADING", "Leave this column out.", repeats=True)
    table: Sequence[tuple[str, str]] | None = option(
        _tables, "ROLE=NAME", f"What a sheet or file is: {', '.join(TABLE_ROLES)}.", repeats=True
    )
    sheet: str | None = option(str, "NAME", "The sheet that holds the table.")
    transpose: bool | None = option(
        switch, "", "The table has a column for each job, or not.", ("--transpose/--no-transpose",)
    )
    encoding: str | None = option(_encoding, "NAME", "The code page of a file that is not UTF-8, such as gbk.")
    zero: str | None = option(
        one_of("meaning of zero", ("cannot", "time")), "cannot|time", "What 0 means among a row's machines."
    )
    unit: str | None = option(_unit, "UNIT", "seconds, minutes, hours or days: the unit of a table and the result.")
    begin: str | None = option(_begin, "DATE", "The date of time 0, for a table with dates.")
    shifts: Sequence[str] | None = option(
        _texts, "SHIFT", "When a table's machines are open, such as 'Mon-Fri 06:00-14:00'.", repeats=True
    )
    day: Time | None = option(_day, "HOURS", "The working hours that a duration of 1d stands for.")  # noqa: RUF009
    colon: str | None = option(one_of("meaning", ("h:mm", "mm:ss")), "h:mm|mm:ss", "What a duration such as 1:30 is.")
    dates: str | None = option(
        one_of("order", DATE_ORDERS), "dmy|mdy", "Whether the day or the month leads in 3/2/2026."
    )

    @classmethod
    def parse(
        cls, values: Mapping[str, Any], locate: Callable[[str], str] = str, others: Iterable[str] = ()
    ) -> "Hints":
        """`locate` turns an option's name into the place that a message names. A typo may mean one of the `others`."""
        converted = {}
        for name, value in values.items():
            try:
                if name not in OPTIONS:
                    known = [key for key in (*OPTIONS, *others) if key != name]
                    raise ValueError(f"unknown key '{name}'; {suggestion(name, known)}")
                converted[name] = None if value is None else OPTIONS[name].convert(value)
            except ValueError as error:
                raise InputError(str(error), locate(name)) from None
        return cls(**converted)


OPTIONS: dict[str, OptionSpec] = {each.name: each.metadata["option"] for each in fields(Hints)}


def flags(name: str) -> tuple[str, ...]:
    return OPTIONS[name].flags or (f"--{name.replace('_', '-')}",)
