"""What tables need to know of an experiment's instances."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from typing import NamedTuple


@dataclass(frozen=True)
class InstanceInfo:
    """An instance's place in an experiment."""

    name: str
    group: str
    tag: str = ""
    description: str = ""
    best_known: float | None = None
    lacking: str = ""  # why the instance could not be had
    set: str = ""  # of the catalog, for one that is lacking
    also: Sequence[tuple[str, str]] = ()  # the group and tag of each further entry that lists it

    def groups(self, patterns: Sequence[str]) -> list[str]:
        """Those of its groups in which a pattern matches its name, its tag or the group."""
        memberships = [(self.group, self.tag), *self.also]
        return list(dict.fromkeys(group for group, tag in memberships if _match((self.name, group, tag), patterns)))

    def matches(self, patterns: Sequence[str] | None) -> bool:
        return not patterns or bool(self.groups(patterns))

    @property
    def selectors(self) -> list[str]:
        return [text for text in (self.group, self.tag, self.name, *sum(map(tuple, self.also), ())) if text]

    def listed_again(self, again: "InstanceInfo") -> "InstanceInfo":
        known = again.best_known if self.best_known is None else self.best_known
        return replace(self, also=(*self.also, (again.group, again.tag)), best_known=known)


class NamedSet(NamedTuple):
    """A set of the catalog that the config names, so that readers will take a table to be about all of it."""

    name: str
    members: list[str]  # the names of its subjects
    sample_of: str

    def shortfall(self, shown: set[str]) -> str:
        """How many of how many are among these instances; empty if that is all of the published set."""
        count, size = len(shown.intersection(self.members)), len(self.members)
        share = f"{count:,} of {size:,} instances" if count < size else ""
        return ", ".join(filter(None, [share, self.sample_of and f"a sample: {size:,} of {self.sample_of}"]))


def lacking_sets(infos: Iterable[InstanceInfo]) -> dict[str, str]:
    """One reason for each public set that lacks instances."""
    return {info.set: info.lacking for info in infos if info.lacking}


def _match(texts: Iterable[str], patterns: Sequence[str]) -> bool:
    return any(text == pattern or fnmatchcase(text, pattern) for text in texts if text for pattern in patterns)
