"""The names in a table's cells: when two are the same, how step labels sort, and how a cell lists several."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache

from gsched.core.system.notices import notice
from gsched.formats.decoding.characters import plain_cell
from gsched.formats.decoding.vocabulary import heading_key, synonyms

_SEPARATORS = ("^$", "\n", "[;|\n]", "[;|\n,]", r"[;|,\s]", r"[;|,\n&+/\uff0c\u3001]| and ")
LIST_SEPARATOR = re.compile(r"\s*(?:[;|,/\n\uff0c\uff1b\u3001\u6216]|\s(?:or|oder|ou|o|oppure)\s)\s*")


@lru_cache(maxsize=2**12)
def spelling_key(name: str) -> str:
    """What cannot be seen does not count, nor an escape that a table has brought along from its workbook."""
    words = unicodedata.normalize("NFKC", plain_cell(name)).casefold().split()
    return without_zero_decimal("".join(filter(str.isprintable, " ".join(words))).rstrip("."))


def without_zero_decimal(text: str) -> str:
    """A data frame writes 2 as 2.0 in a column that has a gap."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


class NameMatcher:
    def __init__(self, listed: Iterable[str] = ()) -> None:
        """Names that are `listed` stay apart, however alike."""
        self.listed = dict.fromkeys(listed)
        self.known = {name: name for name in self.listed}
        self.first = {spelling_key(name): name for name in reversed(self.listed)}

    def match(self, name: str, place: object) -> str:
        if name not in self.known:
            self.known[name] = self.first.setdefault(spelling_key(name), name)
            if self.known[name] != name:
                notice(f"{place}: '{name}' is taken for '{self.known[name]}'")
        return self.known[name]


@lru_cache(maxsize=2**12)
def plain_label(text: str) -> str:
    """1, 01 and 1.0 are the same."""
    return str(int(match[1])) if (match := re.fullmatch(r"(\d{1,18})([.,]0*)?", text)) else text


@lru_cache(maxsize=2**12)
def numbered_label(label: str) -> tuple[str, Decimal] | None:
    match = re.fullmatch(r"(\D*)(\d{1,18}(?:\.\d{1,18})?)", label, re.ASCII)
    return (match[1].casefold(), Decimal(match[2])) if match else None


def are_numbered(labels: Iterable[str]) -> bool:
    found = {number and number[0] for number in map(numbered_label, labels)}
    return len(found) == 1 and None not in found


def in_order(labels: Iterable[str]) -> list[str]:
    """By number where steps are numbered (10, 20 or Op1, Op2), else as they first appear."""
    distinct = list(dict.fromkeys(labels))
    return sorted(distinct, key=lambda label: numbered_label(label) or ()) if are_numbered(distinct) else distinct


def reference_key(name: str) -> str:
    """A project plan writes 3FS for the usual link, from finish to start; 3EA in German, 3FD in French."""
    return plain_label(re.sub(r"(?<=\d)(fs|ea|fd)$", "", spelling_key(name)))


def listed_names(cell: str, is_known: Callable[[str], object]) -> list[str]:
    """By the coarsest split that names only known things, or else by the usual one."""
    for text in dict.fromkeys((cell, re.sub(r"""^[\[({]|[\])}]$|['"]""", "", cell))):
        for separators in _SEPARATORS:
            names = [name.strip() for name in re.split(separators, text) if name.strip()]
            if all(map(is_known, names)):
                return names
    return [] if _says_none(cell) else [name.strip() for name in re.split("[;|\n,]", cell) if name.strip()]


def _says_none(cell: str) -> bool:
    """Unless something is called so."""
    return cell in ("0", "[]", "()", "{}", "/") or heading_key(cell) in synonyms("no_predecessor")


def machine_list(cell: str) -> list[str]:
    """'Saw, Mill', '[1, 2]' or 'M1 M2'."""
    names = [name.strip("'\"") for name in LIST_SEPARATOR.split(cell.strip("[]{}")) if name]
    is_spaced = re.fullmatch(r"([A-Za-z]{0,2})\d+( +\1\d+)+", cell)
    return cell.split() if is_spaced else names or [cell]
