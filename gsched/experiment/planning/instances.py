"""Turns a config's `instances` into instances: read, fetched or generated."""

import glob
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from gsched import catalog
from gsched.catalog import sets
from gsched.catalog.download import Download, OnDownload, fetch
from gsched.core import limits
from gsched.core.declaration import KeyPath
from gsched.core.errors import InputError, suggestion
from gsched.core.instance import Instance
from gsched.experiment.planning import grids
from gsched.experiment.planning.config import ConfigFile, InstanceEntry
from gsched.experiment.planning.plan import InstanceInfo, NamedSet
from gsched.formats import Hints
from gsched.formats.decoding.hints import OPTIONS
from gsched.formats.decoding.source import Source
from gsched.formats.reinterpretation import as_asked
from gsched.problems import GENERATED, find_generator

InfoAndInstance = tuple[InstanceInfo, Instance | None]


@dataclass
class InstanceCollection:
    """The instances that a config lists."""

    infos: dict[str, InstanceInfo] = field(default_factory=dict)  # by name, in the config's order
    instances: dict[str, Instance] = field(default_factory=dict)  # those that are not lacking
    sets: list[NamedSet] = field(default_factory=list)

    def add(self, info: InstanceInfo, instance: Instance | None) -> str:
        """An instance that is listed twice counts once; two of one name get numbers. Returns the name."""
        name, copy = info.name, 1
        while name in self.infos and _identity(self.instances.get(name)) != _identity(instance):
            name = f"{info.name} ({(copy := copy + 1)})"
        if first := self.infos.get(name):
            known = info.best_known if first.best_known is None else first.best_known
            self.infos[name] = replace(first, also=(*first.also, (info.group, info.tag)), best_known=known)
            return name
        self.infos[name] = replace(info, name=name)
        if instance:
            self.instances[name] = replace(instance, name=name)
        return name

    def matching(self, patterns: list[str]) -> list[str]:
        """The names of the loaded instances that a pattern selects."""
        return [name for name in self.instances if self.infos[name].matches(patterns)]


class _LocatedEntry(NamedTuple):
    """An item of a config's list of instances, with its place there for error messages."""

    keys: InstanceEntry
    file: ConfigFile
    path: KeyPath

    def locate(self, *key: str | int) -> str:
        return self.file.document.locate((*self.path, *key))

    def points(self) -> Iterator[dict[str, Any]]:
        """A generator's settings, for each point of its grid."""
        settings = self.keys.model_extra or {}
        return (settings | point for point in grids.points(grids.axes(settings), str(self.file.path), self.keys.count))


def _count_generated(entry: InstanceEntry) -> int:
    return entry.count * math.prod(map(len, grids.axes(entry.model_extra or {}).values())) if entry.generate else 1


def collect_instances(
    file: ConfigFile, listed: list[InstanceEntry], key: KeyPath, runs_on_each: int, watch: OnDownload
) -> InstanceCollection:
    """The instances that are listed under that key of the config. `watch` follows the downloads."""
    limits.require_at_most(runs_on_each * sum(map(_count_generated, listed)), limits.RUNS, "runs", str(file.path))
    entries = [_LocatedEntry(keys, file, (*key, index)) for index, keys in enumerate(listed)]
    references = [[] if entry.keys.generate else _references(entry) for entry in entries]
    origins = [each.origin for own in references for each in own if isinstance(each, sets.CatalogEntry)]
    unavailable = fetch([origin for origin in origins if isinstance(origin, Download)], watch)
    ambiguous = _ambiguous_groups([entry for entry in entries if entry.keys.generate and not entry.keys.group])
    collection = InstanceCollection()
    for entry, own in zip(entries, references, strict=True):
        found = _generated(entry, ambiguous) if entry.keys.generate else _read(entry, own, unavailable)
        names = [collection.add(replace(info, tag=entry.keys.tag or ""), instance) for info, instance in found]
        if (whole := sets.sets().get(entry.keys.path or "")) and own == whole.members:
            collection.sets.append(NamedSet(whole.name, names, whole.sample_of))
    for name in file.config.best_known.keys() & collection.infos.keys():
        collection.infos[name] = replace(collection.infos[name], best_known=file.config.best_known[name])
    return collection


def _identity(instance: Instance | None) -> str | None:
    return instance.fingerprint() if instance else None


def _with_info(name: str, group: str | None, instance: Instance, best_known: float | None = None) -> InfoAndInstance:
    usual = "{jobs}x{machines}" + ("" if instance.objective == type(instance).objective else f" {instance.objective}")
    group = grids.fill_in(group or usual, instance.size)
    return InstanceInfo(name, group, description=instance.describe(), best_known=best_known), instance


def _short_group(kind: str | None, settings: Mapping[str, Any]) -> str:
    return "-".join([str(kind), *map(grids.shown, settings.values())])


def _ambiguous_groups(entries: list[_LocatedEntry]) -> set[str]:
    """The short group names that would stand for different settings, as for 20 jobs here and 20 machines there."""
    meanings = defaultdict(set)
    for entry in entries:
        for settings in entry.points():
            meaning = frozenset((key, grids.shown(value)) for key, value in settings.items())
            meanings[_short_group(entry.keys.generate, settings)].add(meaning)
    return {name for name, found in meanings.items() if len(found) > 1}


def _generated(entry: _LocatedEntry, ambiguous: set[str]) -> Iterator[InfoAndInstance]:
    keys, kind = entry.keys, entry.keys.generate or ""
    if keys.path:
        raise InputError("give `generate` or `path`, not both", entry.locate("generate"))
    if kind not in GENERATED:
        raise InputError(f"unknown problem '{kind}'; {suggestion(kind, GENERATED)}", entry.locate("generate"))
    declaration = find_generator(kind)
    for settings in entry.points():
        options = {
            key: value for key, value in settings.items() if key in OPTIONS and key not in declaration.model_fields
        }
        own = {key: value for key, value in settings.items() if key not in options}
        generator, hints = declaration.parse(own, lambda at: entry.locate(*at)), Hints.parse(options, entry.locate)
        group = grids.fill_in(keys.group, settings) if keys.group else _short_group(kind, settings)
        if group in ambiguous and not keys.group:
            group = "-".join([kind, *(f"{key}={grids.shown(value)}" for key, value in settings.items())])
        for seed in range(keys.seed, keys.seed + keys.count):
            name = grids.fill_in(keys.name or "{group}_{seed}", settings | {"seed": seed, "group": group})
            (instance,) = as_asked([generator.generate(name, seed)], Source(Path(name), hints, b""))
            yield _with_info(name, group, instance)


def _read(
    entry: _LocatedEntry, references: list[str | sets.CatalogEntry], unavailable: Mapping[str, InputError]
) -> Iterator[InfoAndInstance]:
    keys = entry.keys
    given = keys.model_dump(exclude_unset=True, exclude={"path", "generate", "name", "group", "tag"})
    hints = Hints.parse(given, entry.locate, InstanceEntry.model_fields)

    def named(name: str) -> str:
        return grids.fill_in(keys.name or "{name}", {"name": name})

    for reference in references:
        try:
            if isinstance(reference, str):
                loaded = catalog.load_all(reference, hints, entry.file.folder)
            elif isinstance(reference.origin, Download) and (why := unavailable.get(reference.origin.file)):
                group = keys.group or reference.set
                yield InstanceInfo(named(reference.name), group, lacking=str(why), set=reference.set), None
                continue
            else:
                loaded = [catalog.load_listed(reference, hints)]
        except InputError as error:
            raise InputError(f"{error} (listed in {entry.locate()})") from None
        for instance, best_known, *_ in loaded:
            yield _with_info(named(instance.name), keys.group, instance, best_known and best_known.value)


def _references(entry: _LocatedEntry) -> list[str | sets.CatalogEntry]:
    """The files that the entry's `path` stands for, or if there are none, the instances of the catalog."""
    pattern, folder = entry.keys.path, entry.file.folder
    if pattern is None:
        raise InputError("the key 'path' is missing; add it", entry.locate())
    if (folder / pattern).is_file():
        return [pattern]
    if pattern in sets.sets():
        return [*sets.sets()[pattern].members]
    if not any(char in pattern for char in "*?["):
        return [sets.listings().get(pattern.casefold(), pattern)]
    pattern = pattern.replace("\\", "/")
    files = sorted(path for path in glob.glob(pattern, root_dir=folder, recursive=True) if (folder / path).is_file())
    if not (found := files or sets.matching(pattern)):
        raise InputError(f"no file or catalog name matches '{pattern}'", entry.locate())
    return [*found]
