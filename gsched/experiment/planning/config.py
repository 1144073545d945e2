"""The keys of an experiment's config, with those of its tables. docs/experiments.md explains them."""

import math
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple, Self

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from gsched.core import limits
from gsched.core.declaration import Declaration
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.core.search.budget import Budget
from gsched.core.system.files import shipped_folder
from gsched.experiment.outside.solver import SCRIPT_SUFFIXES
from gsched.formats.decoding.hints import OPTIONS
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Name, one_or_more

FORMULAS: dict[str, Callable[[float, float], float]] = {
    "ratio": lambda a, b: a / b,
    "percent_above": lambda a, b: 100 * (a - b) / b,
    "percent_below": lambda a, b: 100 * (b - a) / b,
}
OUTSIDE_KEYS = {"format", "files", "grace"}

Size = Literal["jobs", "machines", "operations"]
Seeds = Annotated[int, Field(ge=1, le=limits.RUNS)]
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


class ColumnEntry(Selection):
    value: WeightedValues = Field({"objective": 1}, min_length=1)
    stat: Literal["mean", "best", "std"] = "mean"
    ratio: tuple[str, str] | None = None
    percent_above: tuple[str, str] | None = None
    percent_below: tuple[str, str] | None = None
    digits: int = Field(2, ge=0, le=9)

    @property
    def comparison(self) -> tuple[str, tuple[str, str]] | None:
        """The key of its formula, and the titles of the two earlier columns that it compares."""
        return next(((key, pair) for key in FORMULAS if (pair := getattr(self, key))), None)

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


class BudgetEntry(Declaration):
    seconds: float | None = Field(None, gt=0)
    iterations: int | None = Field(None, gt=0, le=10**12)
    per: Annotated[list[Size], one_or_more(Size)] = Field([], max_length=3)

    def scaled(self, instance: Instance) -> Budget:
        factor = 1
        for measure in self.per:
            factor *= max(1, instance.size[measure])  # a project may have no machines
        return Budget(self.seconds and self.seconds * factor, self.iterations and self.iterations * factor)


def _add_reading_options(schema: dict[str, Any]) -> None:
    schema["properties"] |= {name: {"description": option.help} for name, option in OPTIONS.items()}


class InstanceEntry(Declaration):
    """A path, pattern or catalog name with hints on reading it; or a generator, whose settings are the other keys."""

    model_config = ConfigDict(extra="allow", json_schema_extra=_add_reading_options)

    path: str | None = None
    generate: str | None = None
    count: Seeds = 1
    seed: int = Field(0, ge=0)
    name: Name | None = None
    group: Name | None = None
    tag: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _bare_path(cls, entry: Any) -> Any:
        return {"path": entry} if isinstance(entry, str) else entry


class Override(Declaration):
    params: dict[str, Any] = {}
    budget: BudgetEntry | None = None


def _not_one_text(command: Any) -> Any:
    if isinstance(command, str):
        raise ValueError('no shell is involved, so list the arguments: [./solver, "{instance}", "{output}"]')
    if isinstance(command, list) and any(isinstance(word, dict) for word in command):
        raise ValueError('put an argument with braces in quotes: "{instance}"')
    return command


class AlgorithmEntry(Override):
    name: str | None = None
    command: Annotated[list[str], BeforeValidator(_not_one_text)] | None = Field(None, min_length=1)
    python: str | None = None
    label: Name | None = None
    seeds: Seeds | None = None
    only: Patterns = ["*"]
    groups: dict[str, Override] = {}
    format: Literal["json", "fjs", "orlib", "taillard"] = "json"
    files: Patterns = []  # beside the program and its script, those whose edits make it another solver
    grace: float = Field(5, ge=0, le=10**6)

    @model_validator(mode="before")
    @classmethod
    def _bare_name(cls, entry: Any) -> Any:
        return {"name": entry} if isinstance(entry, str) else entry

    @model_validator(mode="after")
    def _one_kind(self) -> Self:
        if sum(map(bool, (self.name, self.command, self.python))) != 1:
            raise ValueError("give one of `name`, `command` and `python`; `label` names any of them in tables")
        if self.name and (keys := sorted(self.model_fields_set & OUTSIDE_KEYS)):
            raise ValueError(f"`{keys[0]}` is for an outside solver; remove it")
        if self.python and self.format != "json":
            raise ValueError("a function gets the native mapping; remove `format`, or run it by a `command`")
        return self

    @property
    def title(self) -> str:
        """Its name in tables. Without a label, an outside solver goes by the name of its file."""
        words = [self.python.rpartition(":")[0]] if self.python else self.command or [""]
        script = next((word for word in words if Path(word).suffix.casefold() in SCRIPT_SUFFIXES), words[0])
        return self.label or self.name or Path(script).stem

    @property
    def to_tune(self) -> list[str]:
        return [
            key for key, value in self.params.items() if isinstance(value, dict) and value.keys() & {"range", "choice"}
        ]

    def filled_in(self) -> dict[str, Any]:
        return self.model_dump(mode="json", exclude_none=True, exclude=OUTSIDE_KEYS if self.name else None)


class TuneEntry(Declaration):
    trials: int = Field(ge=1, le=100_000)
    test: Annotated[list[InstanceEntry], one_or_more(InstanceEntry | str)] = Field(min_length=1)
    batch: int = Field(4, ge=1, le=1000)  # settings that are drawn before any of them is judged
    seed: int = Field(0, ge=0, lt=2**32)


class Config(Declaration):
    name: Name | None = None
    description: str = ""
    instances: Annotated[list[InstanceEntry], one_or_more(InstanceEntry | str)] = Field(min_length=1)
    algorithms: Annotated[list[AlgorithmEntry], one_or_more(AlgorithmEntry | str)] = Field(min_length=1)
    seeds: Seeds = 1
    budget: BudgetEntry = BudgetEntry()
    best_known: dict[str, float] = {}
    tables: list[TableEntry] = []
    tune: TuneEntry | None = None
    base: str = ""  # the folder that paths are relative to, from the config's own


class ConfigFile(NamedTuple):
    config: Config
    path: Path
    document: Document

    @property
    def name(self) -> str:
        return self.config.name or self.path.stem

    @property
    def folder(self) -> Path:
        """What the config's paths are relative to."""
        return self.path.parent / self.config.base


def read_config(reference: str) -> ConfigFile:
    """From a path, or the name of a config that ships with gsched."""
    path, shipped = Path(reference), {path.stem: path for path in sorted(shipped_folder("configs").glob("*.yaml"))}
    if not path.is_file() and reference in shipped:
        path = shipped[reference]
    elif not path.exists():
        raise InputError(
            f"no such file, and no shipped config of that name; {suggestion(path.stem, shipped)}", reference
        )
    return config_from(path, Source(path).text)


def config_from(path: Path, text: str) -> ConfigFile:
    document = Document(text, str(path))
    config = Config.parse(document.value, document.locate)
    if any(entry.python for entry in config.algorithms):
        # No declaration gives a function's parameters their types, so they get them from how they are written.
        typed_entries = Document(text, str(path), as_written).value["algorithms"]
        for entry, typed in zip(config.algorithms, typed_entries, strict=True):
            if entry.python:
                entry.params.update(typed.get("params", {}))
                for pattern, override in entry.groups.items():
                    override.params.update(typed["groups"][pattern].get("params", {}))
    return ConfigFile(config, path, document)


def as_written(word: str) -> bool | int | float | str:
    if re.fullmatch(r"[-+]?(0|[1-9]\d{0,99})", word):
        return int(word)
    if re.fullmatch(r"[-+]?(\d+\.\d*|\.\d+|\d+(?=e))(e[-+]?\d+)?", word.lower()) and math.isfinite(float(word)):
        return float(word)
    return {"true": True, "false": False}.get(word.lower(), word)
