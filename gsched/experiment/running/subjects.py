"""Turns a config's `instances` into instances."""

import fnmatch
import glob
import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from gsched import catalog
from gsched.catalog.download import UnavailableError
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.experiment.running import grids
from gsched.experiment.running.config import ConfigFile, InstanceEntry
from gsched.formats import Hints
from gsched.problems import MODELS, part


@dataclass(frozen=True)
class Subject:
    """An instance's place in an experiment: all that tables need to know of it."""

    name: str
    group: str
    tag: str = ""
    description: str = ""
    best_known: float | None = None
    lacking: str = ""  # why the instance could not be had
    set: str = ""  # of the catalog

    def matches(self, patterns: list[str]) -> bool:
        texts = (self.name, self.group, self.tag)
        return any(
            text == pattern or fnmatch.fnmatchcase(text, pattern) for pattern in patterns for text in texts if text
        )


def lacking_sets(subjects: list[Subject]) -> dict[str, str]:
    """One reason for each public set that is missing."""
    return {subject.set: subject.lacking for subject in subjects if subject.lacking}


Found = tuple[Subject, Instance | None]


def count_generated(entry: InstanceEntry) -> int:
    return entry.count * math.prod(map(len, grids.axes(entry.model_extra or {}).values())) if entry.generate else 1


def find_subjects(file: ConfigFile) -> list[Found]:
    """In the config's order. An instance that is listed twice counts once; two of one name get numbers."""
    found: dict[str, Found] = {}
    for index, entry in enumerate(file.config.instances):
        for subject, instance in (_generated if entry.generate else _read)(file, index):
            name, copy = subject.name, 1
            while name in found and not _same(found[name][1], instance):
                name = f"{subject.name} ({(copy := copy + 1)})"
            known = file.config.best_known.get(name, subject.best_known)
            subject = replace(subject, name=name, tag=entry.tag or "", best_known=known)
            found.setdefault(name, (subject, instance and replace(instance, name=name)))
    for name in file.config.best_known.keys() - found.keys():
        raise InputError(f"no instance '{name}'; {suggestion(name, found)}", file.document.locate(("best_known", name)))
    return list(found.values())


def _same(one: Instance | None, other: Instance | None) -> bool:
    return (one and one.fingerprint()) == (other and other.fingerprint())


def _subject(name: str, group: str | None, instance: Instance, best_known: float | None = None) -> Found:
    size = instance.size
    group = grids.fill_in(group or "{jobs}x{machines}", size)
    return Subject(name, group, description=instance.describe(), best_known=best_known), instance


def _generated(file: ConfigFile, index: int) -> Iterator[Found]:
    entry, kind = file.config.instances[index], file.config.instances[index].generate or ""
    if kind not in MODELS or entry.path:
        cause = (
            "give `generate` or `path`, not both"
            if entry.path
            else f"unknown problem '{kind}'; {suggestion(kind, MODELS)}"
        )
        raise InputError(cause, file.document.locate(("instances", index, "generate")))
    settings = entry.model_extra or {}
    for point in grids.points(grids.axes(settings), str(file.path), entry.count):
        values = settings | point
        generator = (
            part(kind, "generator")
            .GENERATORS[kind]
            .parse(values, lambda at: file.document.locate(("instances", index, *at)))
        )
        group = (
            grids.fill_in(entry.group, values) if entry.group else "-".join([kind, *map(grids.shown, values.values())])
        )
        for seed in range(entry.seed, entry.seed + entry.count):
            name = grids.fill_in(entry.name or "{group}_{seed}", values | {"seed": seed, "group": group})
            yield _subject(name, group, generator.generate(name, seed))


def _read(file: ConfigFile, index: int) -> Iterator[Found]:
    entry = file.config.instances[index]
    given = entry.model_dump(exclude_unset=True, exclude={"path", "generate", "name", "group", "tag"})
    hints = Hints.parse(given, lambda key: file.document.locate(("instances", index, key)), InstanceEntry.model_fields)
    if entry.path is None:
        raise InputError("the key 'path' is missing; add it", file.document.locate(("instances", index)))
    if not (references := _expand(entry.path, file.path.parent)):
        raise InputError(f"no file or catalog name matches '{entry.path}'", file.document.locate(("instances", index)))
    for reference in references:
        try:
            for instance, known in catalog.load_all(reference, hints, file.path.parent):
                name = grids.fill_in(entry.name or "{name}", {"name": instance.name})
                yield _subject(name, entry.group, instance, known and known.value)
        except UnavailableError as error:
            yield Subject(reference, entry.group or error.set, lacking=str(error), set=error.set), None
        except InputError as error:
            raise InputError(f"{error} (listed in {file.document.locate(('instances', index))})") from None


def _expand(pattern: str, folder: Path) -> list[str]:
    """Files first; then the catalog's names, or one of its sets."""
    listings = catalog.listings().values()
    if (folder / pattern).is_file():
        return [pattern]
    if not any(char in pattern for char in "*?["):
        return [listing.name for listing in listings if listing.set == pattern] or [pattern]
    pattern = pattern.replace("\\", "/")
    files = sorted(path for path in glob.glob(pattern, root_dir=folder, recursive=True) if (folder / path).is_file())
    return files or [
        listing.name for listing in listings if fnmatch.fnmatchcase(listing.name.casefold(), pattern.casefold())
    ]
