"""The keys of an experiment's config. docs/experiments.md explains them."""

from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator, ConfigDict, Field, model_validator

from gsched.core import limits
from gsched.core.budget import Budget
from gsched.core.declaration import Declaration
from gsched.core.errors import InputError, suggestion
from gsched.core.files import shipped_folder
from gsched.core.instance import Instance
from gsched.experiment.planning.table_entries import Patterns, TableEntry, listed
from gsched.formats.decoding.source import Source
from gsched.formats.documents.parsing import Document
from gsched.formats.documents.value_types import Name

Seeds = Annotated[int, Field(ge=1, le=limits.RUNS)]


class BudgetEntry(Declaration):
    seconds: float | None = Field(None, gt=0)
    iterations: int | None = Field(None, gt=0, le=10**12)
    per: Annotated[list[Literal["jobs", "machines", "operations"]], BeforeValidator(listed)] = Field([], max_length=3)

    def scaled(self, instance: Instance) -> Budget:
        factor = 1
        for measure in self.per:
            factor *= instance.size[measure]
        return Budget(self.seconds and self.seconds * factor, self.iterations and self.iterations * factor)


class InstanceEntry(Declaration):
    """A path, pattern or catalog name with hints on reading it; or a generator, whose settings are the other keys."""

    model_config = ConfigDict(extra="allow")

    path: str | None = None
    generate: str | None = None
    count: Seeds = 1
    seed: int = Field(0, ge=0)
    name: Name | None = None
    group: Name | None = None
    tag: Name | None = None

    @model_validator(mode="before")
    @classmethod
    def _one_source(cls, entry: Any) -> Any:
        return {"path": entry} if isinstance(entry, str) else entry


class Override(Declaration):
    params: dict[str, Any] = {}
    budget: BudgetEntry | None = None


class AlgorithmEntry(Override):
    name: str
    label: Name | None = None
    seeds: Seeds | None = None
    only: Patterns = ["*"]
    groups: dict[str, Override] = {}

    @model_validator(mode="before")
    @classmethod
    def _bare_name(cls, entry: Any) -> Any:
        return {"name": entry} if isinstance(entry, str) else entry


class Config(Declaration):
    name: Name | None = None
    description: str = ""
    instances: Annotated[list[InstanceEntry], BeforeValidator(listed)] = Field(min_length=1)
    algorithms: Annotated[list[AlgorithmEntry], BeforeValidator(listed)] = Field(min_length=1)
    seeds: Seeds = 1
    budget: BudgetEntry = BudgetEntry()
    best_known: dict[str, float] = {}
    tables: list[TableEntry] = []


class ConfigFile(NamedTuple):
    config: Config
    path: Path
    document: Document

    @property
    def folder(self) -> Path:
        """What the config's paths are relative to."""
        return self.path.parent


def read_config(reference: str) -> ConfigFile:
    """From a path, or the name of a config that ships with gsched."""
    path, shipped = Path(reference), {path.stem: path for path in sorted(shipped_folder("configs").glob("*.yaml"))}
    if not path.is_file() and reference in shipped:
        path = shipped[reference]
    elif not path.exists():
        raise InputError(
            f"no such file, and no shipped config of that name; {suggestion(path.stem, shipped)}", reference
        )
    source = Source(path)
    document = Document(source.text, source.where)
    return ConfigFile(Config.parse(document.value, document.locate), path, document)
