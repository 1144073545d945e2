"""The plan of an experiment: its instances and the runs on them. It is kept beside the store, for `gsched report`."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Any, NamedTuple

from gsched.core.errors import InputError
from gsched.core.system.files import write_file
from gsched.experiment.outside.solver import KINDS
from gsched.experiment.planning.config import Selection, TableEntry

FORMAT = 1  # of a results folder: the plan and the store
PLAN_FILE = "plan.json"
STORED_KEYS = {"infos": "subjects", "specs": "cells", "outlines": "backdrops"}  # fields with other keys in that file


@dataclass(frozen=True)
class InstanceInfo:
    """What tables need to know of an instance. Its fields are keys of plan.json."""

    name: str
    group: str
    tag: str = ""
    description: str = ""
    best_known: float | None = None
    lacking: str = ""  # why the instance could not be had
    set: str = ""  # of the catalog, for one that is lacking
    also: Sequence[tuple[str, str]] = ()  # the group and tag of each further entry that lists it

    def groups(self, patterns: Sequence[str]) -> list[str]:
        """The instance's groups in which a pattern matches its name, its tag or the group itself."""
        memberships = [(self.group, self.tag), *self.also]
        return list(dict.fromkeys(group for group, tag in memberships if _match((self.name, group, tag), patterns)))

    def matches(self, patterns: Sequence[str] | None) -> bool:
        return not patterns or bool(self.groups(patterns))

    @property
    def selectors(self) -> list[str]:
        return [text for text in (self.group, self.tag, self.name, *sum(map(tuple, self.also), ())) if text]


class NamedSet(NamedTuple):
    """A set of the catalog that the config names, so that readers will take a table to be about all of it."""

    name: str
    members: list[str]  # the names of its instances
    sample_of: str

    def shortfall(self, shown: set[str]) -> str:
        """Says in words how much of the published set these instances are; empty if they are all of it."""
        count, size = len(shown.intersection(self.members)), len(self.members)
        share = f"{count:,} of {size:,} instances" if count < size else ""
        return ", ".join(filter(None, [share, self.sample_of and f"a sample: {size:,} of {self.sample_of}"]))


def lacking_sets(infos: Iterable[InstanceInfo]) -> dict[str, str]:
    """One reason for each public set that lacks instances."""
    return {info.set: info.lacking for info in infos if info.lacking}


def _match(texts: Iterable[str], patterns: Sequence[str]) -> bool:
    return any(text == pattern or fnmatchcase(text, pattern) for text in texts if text for pattern in patterns)


@dataclass(frozen=True, slots=True)
class RunSpec:
    """One setting of one algorithm on one instance, to be run with each of its seeds."""

    instance: str
    label: str
    algorithm: str
    parameters: dict[str, Any]
    seconds: float | None
    iterations: int | None
    seeds: int
    key: str  # a hash of all that decides the outcome, but for the seed

    def run_key(self, seed: int) -> str:
        return f"{self.key}-{seed}"

    @property
    def run_keys(self) -> Iterator[str]:
        return map(self.run_key, range(self.seeds))

    @property
    def objective(self) -> str:
        """Its weights in words; empty for the instance's own objective. Only runs that agree in it are compared."""
        weights = None if self.algorithm in KINDS else self.parameters.get("weights")
        return "" if weights in (None, [0, 0, 1]) else "weights " + ",".join(f"{weight:g}" for weight in weights)


def require_known_format(version: Any, where: str) -> None:
    if version > FORMAT:
        raise InputError(
            f"a newer gsched wrote this (format {version}; this one reads {FORMAT}); upgrade gsched", where
        )


@dataclass
class ExperimentPlan:
    name: str
    infos: list[InstanceInfo]
    specs: list[RunSpec]
    description: str = ""
    tables: list[TableEntry] = field(default_factory=list)
    outlines: dict[str, dict[str, Any]] = field(default_factory=dict)  # for the instances that get a chart
    config: dict[str, Any] = field(default_factory=dict)  # with every default filled in
    environment: dict[str, str] = field(default_factory=dict)
    sets: list[NamedSet] = field(default_factory=list)

    def rows_of(self, entry: TableEntry) -> list[tuple[Selection, list[InstanceInfo]]]:
        infos = [info for info in self.infos if info.matches(entry.instances)]
        if entry.rows is not None:
            return [(row, [info for info in infos if info.matches(row.instances)]) for row in entry.rows]
        if entry.by == "algorithm":
            names = {info.name for info in infos}
            labels = dict.fromkeys(spec.label for spec in self.specs if spec.instance in names)
            return [(Selection(title=label, algorithm=label), infos) for label in labels]
        groups = defaultdict(list)
        for info in infos:
            for title in info.groups(entry.instances or ["*"]) if entry.by == "group" else [info.name]:
                groups[title].append(info)
        return [(Selection(title=title), members) for title, members in groups.items()]

    def shortfalls(self, infos: list[InstanceInfo]) -> list[str]:
        """A remark for each named set of which these instances are only a part."""
        names, shown = {each.name for each in infos}, {each.name for each in infos if not each.lacking}
        found = [(each.name, each.shortfall(shown)) for each in self.sets if names.intersection(each.members)]
        return list(dict.fromkeys(f"{name}: {shortfall}" for name, shortfall in found if shortfall))

    def save(self, folder: Path) -> None:
        content = vars(self) | {
            "infos": [vars(info) for info in self.infos],
            "specs": [{name: getattr(spec, name) for name in RunSpec.__slots__} for spec in self.specs],  # asdict: slow
            "tables": [table.model_dump(mode="json", exclude_defaults=True) for table in self.tables],
        }
        stored = {STORED_KEYS.get(name, name): value for name, value in content.items()}
        write_file(folder / PLAN_FILE, json.dumps({"format": FORMAT, **stored}) + "\n")

    @classmethod
    def load(cls, folder: Path) -> "ExperimentPlan":
        path, names = folder / PLAN_FILE, {key: name for name, key in STORED_KEYS.items()}
        try:
            content = {names.get(key, key): value for key, value in json.loads(path.read_bytes()).items()}
            require_known_format(content.pop("format"), str(path))
            content["infos"] = [_stored_info(info) for info in content["infos"]]
            content["specs"] = [RunSpec(**spec) for spec in content["specs"]]
            content["tables"] = [TableEntry.model_validate(table) for table in content["tables"]]
            content["sets"] = [NamedSet(*each) for each in content.get("sets", [])]
            return cls(**content)
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError):
            raise InputError(
                "the file is damaged; `gsched run` writes it anew and keeps all stored runs", str(path)
            ) from None


def _stored_info(stored: dict[str, Any]) -> InstanceInfo:
    """gsched 1.0 named the set of a lacking instance only within the reason."""
    named = re.match(r"the set '(.+?)'", stored["lacking"])
    return InstanceInfo(**{"set": named[1] if named else "", **stored})
