"""The keys of the tables that a config declares."""

from collections.abc import Callable
from typing import Annotated, Literal, NamedTuple

from pydantic import BeforeValidator, Field

from gsched.core.declaration import Declaration
from gsched.formats.documents.value_types import Name, one_or_more

FORMULAS: dict[str, Callable[[float, float], float]] = {
    "ratio": lambda a, b: a / b,
    "percent_above": lambda a, b: 100 * (a - b) / b,
    "percent_below": lambda a, b: 100 * (b - a) / b,
}


Patterns = Annotated[list[str], one_or_more(str)]
WeightedValues = Annotated[
    dict[str, float],
    BeforeValidator(
        lambda name: {name: 1} if isinstance(name, str) else name, json_schema_input_type=dict[str, float] | str
    ),
]


class Selection(Declaration):
    """A row or a column. A cell shows the runs that both its row and its column select."""

    title: Name
    instances: Patterns | None = None
    algorithm: str | None = None
    published: list[float | None] | None = None


class Comparison(NamedTuple):
    formula: Callable[[float, float], float]
    titles: tuple[str, str]  # of earlier columns


class ColumnEntry(Selection):
    value: WeightedValues = Field({"objective": 1}, min_length=1)
    stat: Literal["mean", "best", "std"] = "mean"
    ratio: tuple[str, str] | None = None
    percent_above: tuple[str, str] | None = None
    percent_below: tuple[str, str] | None = None
    digits: int = Field(2, ge=0, le=9)

    @property
    def comparison(self) -> Comparison | None:
        return next(
            (Comparison(formula, pair) for key, formula in FORMULAS.items() if (pair := getattr(self, key))), None
        )

    @property
    def is_best_known(self) -> bool:
        return self.value == {"best_known": 1}


class Plot(Declaration):
    columns: list[str] = Field(min_length=1)
    label: str = ""


class TableEntry(Declaration):
    name: Name
    title: str = ""
    note: str = ""
    instances: Patterns = ["*"]
    by: Literal["instance", "group", "algorithm"] = "instance"
    rows: list[Selection] | None = None
    heading: str | None = None
    columns: list[ColumnEntry] = Field(min_length=1)
    mean_row: bool = False
    plot: Plot | None = None
