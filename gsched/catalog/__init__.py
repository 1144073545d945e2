"""Instances by name: Taillard's, those that ship with gsched, and the public sets."""

from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gsched.catalog.best_known import BestKnown, best_known
from gsched.catalog.download import Download, downloads, obtain
from gsched.core.errors import InputError, abridged, suggestion
from gsched.core.files import shipped_folder
from gsched.core.instance import Instance
from gsched.formats import Hints, read_file
from gsched.formats.decoding.source import Source
from gsched.formats.reinterpretation import as_asked
from gsched.problems.flowshop.model.instance import build_flow_shop
from gsched.problems.flowshop.model.taillard import TAILLARD, taillard_times


class Listing(NamedTuple):
    name: str
    set: str
    origin: Download | Path | None  # None: generated


class Loaded(NamedTuple):
    instance: Instance
    best_known: BestKnown | None = None


@cache
def listings() -> dict[str, Listing]:
    """By name in lower case."""
    shipped = sorted(shipped_folder("instances").glob("*.*"))
    every = [
        *(Listing(name, "taillard", None) for name in TAILLARD),
        *(Listing(path.stem, "rajkumar" if path.stem.startswith("nfa-") else "examples", path) for path in shipped),
        *(Listing(name, download.set, download) for download in downloads() for name in download.instances),
    ]
    return {listing.name.casefold(): listing for listing in every}


def load(reference: str, hints: Hints, folder: Path = Path()) -> Loaded:
    """The one instance that a path, a `path:name` or a catalog name stands for."""
    first, *others = found = load_all(reference, hints, folder)
    if others:
        names = abridged(each.instance.name for each in found)
        raise InputError(
            f"the file holds {len(found)} instances; choose one as {reference}:NAME from {names}", reference
        )
    return first


def load_all(reference: str, hints: Hints, folder: Path = Path()) -> list[Loaded]:
    path, (file, _, member) = folder / Path(reference).expanduser(), reference.rpartition(":")
    if not _is_file(path):
        if file and _is_file(container := folder / Path(file).expanduser()):
            return [Loaded(_member(read_file(container, hints), member, file))]
        if listing := listings().get(reference.casefold()):
            return [_from_catalog(listing, hints)]
        if len(path.name) < 200 and not path.exists():
            nearby = [entry.name for entry in path.parent.iterdir()] if path.parent.is_dir() else []
            guess = suggestion(path.name, [*(listing.name for listing in listings().values()), *nearby])
            advice = guess if guess.endswith("?") else "`gsched instances` lists the catalog"
            raise InputError(f"no such file, and no instance of that name in the catalog; {advice}", reference)
    return [Loaded(instance) for instance in read_file(path, hints)]


def _is_file(path: Path) -> bool:
    try:
        return path.exists() and not path.is_dir()
    except (OSError, ValueError):
        return False


def _member(instances: list[Instance], member: str, file: str) -> Instance:
    by_name = {str(number): instance for number, instance in enumerate(instances, 1)}
    by_name |= {instance.name.casefold(): instance for instance in instances}
    if member.casefold() not in by_name:
        raise InputError(
            f"no instance '{member}' in the file; {suggestion(member, [each.name for each in instances])}", file
        )
    return by_name[member.casefold()]


def _from_catalog(listing: Listing, hints: Hints) -> Loaded:
    if listing.origin is None:
        shop = build_flow_shop(listing.name, taillard_times(*TAILLARD[listing.name]))
        instance, usual_problem = as_asked([shop], Source(Path(listing.name), hints, b""))[0], shop.problem
    else:
        path = listing.origin if isinstance(listing.origin, Path) else obtain(listing.origin)
        found = read_file(path, hints)
        instance = replace(found[0], name=listing.name) if len(found) == 1 else _member(found, listing.name, str(path))
        usual_problem = listing.origin.file.split("/")[0] if isinstance(listing.origin, Download) else instance.problem
    as_published = instance.problem == usual_problem and replace(hints, problem=None, format=None) == Hints()
    return Loaded(instance, best_known(instance, as_published))
