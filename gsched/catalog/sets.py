"""The named instances, and the sets that they belong to."""

from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gsched.catalog.download import Download, downloads
from gsched.catalog.tables import rows_of
from gsched.core.errors import InputError, counted, suggestion
from gsched.core.system.files import shipped_folder
from gsched.core.system.notices import notice
from gsched.problems.flowshop.model.taillard import TAILLARD

TAILLARD_VARIANTS = {"flow-time": "objective=flow_time", "no-wait": "no_wait=true", "blocking": "blocking=true"}
ALIASES = {"carlier": "orlib", "heller": "orlib", "reeves": "orlib"}


class CatalogEntry(NamedTuple):
    name: str
    set: str
    origin: Download | Path | None  # None: generated
    options: str = ""  # with which its file is read
    basis: str = ""  # the instance that those options turn into this variant


class InstanceSet(NamedTuple):
    name: str
    members: list[CatalogEntry]
    sample_of: str = ""  # empty where the catalog has the whole published set

    @property
    def downloads(self) -> list[Download]:
        return list(dict.fromkeys(member.origin for member in self.members if isinstance(member.origin, Download)))

    @property
    def extent(self) -> str:
        count = len(self.members)
        return f"a sample: {count:,} of {self.sample_of}" if self.sample_of else counted(count, "instance")


@cache
def listings() -> dict[str, CatalogEntry]:
    """Every named instance, by its name in lower case."""
    shipped = sorted(shipped_folder("instances").glob("*.*"))
    options = {name: options for name, options, *_ in rows_of("sets.csv")}
    every = [
        *(CatalogEntry(name, "taillard", None) for name in TAILLARD),
        *(
            CatalogEntry(f"{variant}-{name}", variant, None, rules, name)
            for variant, rules in TAILLARD_VARIANTS.items()
            for name in TAILLARD
        ),
        *(
            CatalogEntry(path.stem, "rajkumar" if path.stem.startswith("nfa-") else "examples", path)
            for path in shipped
        ),
        *(
            CatalogEntry(name, download.set, download, f"{options.get(download.set, '')} {download.options}")
            for download in downloads()
            for name in download.instances
        ),
    ]
    return {entry.name.casefold(): entry for entry in every}


@cache
def sets() -> dict[str, InstanceSet]:
    found: dict[str, InstanceSet] = {}
    for entry in listings().values():
        found.setdefault(entry.set, InstanceSet(entry.set, [])).members.append(entry)
    for name, _, sample_of, borrows in rows_of("sets.csv"):
        own = found[name].members if name in found else []
        found[name] = InstanceSet(name, own + [listings()[each.casefold()] for each in borrows.split()], sample_of)
    return found


def find_set(name: str) -> InstanceSet:
    if (key := ALIASES.get(name.casefold(), name.casefold())) not in sets():
        raise InputError(f"no set '{name}'; {suggestion(name, sets())}")
    return sets()[key]


def matching(pattern: str) -> list[CatalogEntry]:
    """Taillard's flow shops (ta001) and job shops (ta01) have like names; a pattern that fits both means the first."""
    found = [entry for name, entry in listings().items() if fnmatchcase(name, pattern.casefold())]
    if pattern.casefold().startswith("t") and {"taillard", "ta"} <= {entry.set for entry in found}:
        notice(f"'{pattern}' stands for Taillard's flow shops; his job shops are the set 'ta'")
        return [entry for entry in found if entry.set not in ("ta", "tai")]
    return found
