"""Instances by name: Taillard's, those that ship with gsched, and the public sets."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from gsched.catalog.best_known import BestKnown, variants
from gsched.catalog.download import obtain
from gsched.catalog.sets import CatalogEntry, listings
from gsched.catalog.tables import options_of
from gsched.core import limits
from gsched.core.errors import InputError, abridged, suggestion
from gsched.core.instance import Instance
from gsched.core.system.notices import held_notices, notice
from gsched.formats import Hints, read_file, read_tables
from gsched.formats.decoding.source import Source, current_log, recording
from gsched.formats.reinterpretation import as_asked
from gsched.problems.flowshop.model.builder import build_flow_shop
from gsched.problems.flowshop.model.taillard import TAILLARD, taillard_times


class LoadedInstance(NamedTuple):
    instance: Instance
    best_known: BestKnown | None = None
    reading: str = ""  # how a table was understood, in a line
    date_order: str | None = None  # --dates, which holds for the instance's schedules too


def load(references: str | Sequence[str], hints: Hints, folder: Path = Path()) -> LoadedInstance:
    """The one instance that a path, a `path:name` or a catalog name stands for, or that several tables make."""
    reference, *more = [references] if isinstance(references, str) else references
    with recording(current_log()) as log:
        if more:
            paths = [folder / Path(each).expanduser() for each in references]
            first, *others = found = list(map(LoadedInstance, read_tables(paths, hints)))
        else:
            first, *others = found = load_all(reference, hints, folder)
    if others:
        names = abridged(each.instance.name for each in found)
        raise InputError(
            f"the file holds {len(found)} instances; choose one as {reference}:NAME from {names}", reference
        )
    return first._replace(reading=log.summary, date_order=hints.dates)


def load_all(reference: str, hints: Hints, folder: Path = Path()) -> list[LoadedInstance]:
    path, (file, _, member) = folder / Path(reference).expanduser(), reference.rpartition(":")
    if not _is_file(path):
        if file and _is_file(container := folder / Path(file).expanduser()):
            return [LoadedInstance(_member(read_file(container, hints), member, file))]
        if entry := listings().get(reference.casefold()):
            if os.path.isdir(path):
                notice(f"{reference} is the catalog's instance; for the folder of that name, write {reference}{os.sep}")
            return [load_listed(entry, hints)]
        if reference and os.path.isdir(path):
            return list(map(LoadedInstance, read_tables([path], hints)))
        if len(path.name) < 200 and not path.exists():
            nearby = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
            guess = suggestion(path.name, [*(entry.name for entry in listings().values()), *nearby])
            advice = guess if guess.endswith("?") else "`gsched instances` lists the catalog"
            raise InputError(f"no such file, and no instance of that name in the catalog; {advice}", reference)
    return [LoadedInstance(instance) for instance in read_file(path, hints)]


def _is_file(path: Path) -> bool:
    """True also for a pipe, and false for a name that the system refuses."""
    return os.path.exists(path) and not os.path.isdir(path)


def _member(instances: list[Instance], member: str, file: str) -> Instance:
    by_name = {str(number): instance for number, instance in enumerate(instances, 1)}
    by_name |= {instance.name.casefold(): instance for instance in instances}
    if member.casefold() not in by_name:
        raise InputError(
            f"no instance '{member}' in the file; {suggestion(member, [each.name for each in instances])}", file
        )
    return by_name[member.casefold()]


def load_listed(entry: CatalogEntry, hints: Hints) -> LoadedInstance:
    if entry.basis:
        loaded = load_listed(listings()[entry.basis], _with_own_options(entry, hints))
        return loaded._replace(instance=replace(loaded.instance, name=entry.name))
    instance = _read_listed(entry, hints)
    return LoadedInstance(instance, _best_known(entry, instance, hints))


def _best_known(entry: CatalogEntry, instance: Instance, hints: Hints) -> BestKnown | None:
    """The listed value, if any, whose reading options give this very instance, with every rule and the objective."""
    listed = [(Hints.parse(options_of(options)), known) for options, known in variants(entry.name).items()]
    if same_options := [known for options, known in listed if options == hints]:
        return same_options[0]
    with held_notices():
        alike = (
            known for options, known in listed if _read_listed(entry, options).fingerprint() == instance.fingerprint()
        )
        return next(alike, None)


def _with_own_options(entry: CatalogEntry, hints: Hints) -> Hints:
    given = {key: value for key, value in vars(hints).items() if value is not None}
    return replace(Hints.parse(options_of(entry.options)), **given)


def _read_listed(entry: CatalogEntry, hints: Hints) -> Instance:
    hints = _with_own_options(entry, hints)
    if entry.origin is None:
        shop = build_flow_shop(entry.name, taillard_times(*TAILLARD[entry.name]))
        return as_asked([shop], Source(Path(entry.name), hints, b""))[0]
    path = entry.origin if isinstance(entry.origin, Path) else obtain(entry.origin)
    found = read_file(path, hints, _unzipped(path) if path.suffix == ".zip" else None)
    return replace(found[0], name=entry.name) if len(found) == 1 else _member(found, entry.name, str(path))


def _unzipped(path: Path) -> bytes:
    """The archive's largest member: one made on a Mac also has one for the file's attributes."""
    import zipfile

    try:
        with (
            zipfile.ZipFile(path) as archive,
            archive.open(max(archive.infolist(), key=lambda each: each.file_size)) as member,
        ):
            return member.read(limits.FILE_BYTES)
    except (zipfile.BadZipFile, ValueError):
        raise InputError("the archive is damaged; remove it, and fetch its set again", str(path)) from None
