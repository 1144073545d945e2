"""The names in a table's cells: when two are the same, how step labels sort, and how a cell lists several."""

import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from gsched.core.system.notices import notice
from gsched.formats.decoding.characters import plain_cell
from gsched.formats.decoding.vocabulary import heading_key, synonyms

_SEPARATORS = ("^$", "\n", "[;|\n]", "[;|\n,]", r"[;|,\s]", r"[;|,\n&+/\uff0c\u3001]| and ")
_FINISH_TO_START = ("FS", "EA", "FD", "FC", "FI", "TI")  # in English, German, French, Spanish, Italian and Portuguese
_KINDS = "|".join([*_FINISH_TO_START, *"SS FF SF AA EE AE DD DF CC CF II IF TT IT".split()])
_LAG = r" ?\d+(?:[.,]\d+)?(?: ?[^\W\d]+[.?]?| ?%)?"
_LINKS = (
    re.compile(rf"(.+?)(?:(?<=\d)| )({_KINDS})(?: ?([+-]{_LAG}))?", re.IGNORECASE | re.DOTALL),
    re.compile(rf"(.+?)() ?(\+{_LAG})", re.DOTALL),
)
LIST_SEPARATOR = re.compile(r"\s*(?:[;|,/\n\uff0c\uff1b\u3001\u6216]|\s(?:or|oder|ou|o|oppure)\s)\s*")


@lru_cache(maxsize=2**12)
def spelling_key(name: str) -> str:
    """Returns a key that is equal for names which differ only in case, spacing or characters that cannot be seen."""
    words = unicodedata.normalize("NFKC", plain_cell(name)).casefold().split()
    return without_zero_decimal("".join(filter(str.isprintable, " ".join(words))).rstrip("."))


def without_zero_decimal(text: str) -> str:
    """Turns '2.0' into '2'. A data frame writes whole numbers so in a column that has a gap."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


class NameMatcher:
    """Matches names that drift in case and spacing from row to row. The first spelling stands for them all."""

    def __init__(self, listed: Iterable[str] = ()) -> None:
        """Names that are `listed` stay apart, however alike."""
        self.listed = dict.fromkeys(listed)
        self.known = {name: name for name in self.listed}
        self.first = {spelling_key(name): name for name in reversed(self.listed)}
        self.unpadded = {plain_label(key): name for key, name in self.first.items()}  # 0042 in one table, 42 in another

    def match(self, name: str, place: object) -> str:
        if name not in self.known:
            self.known[name] = self.first.setdefault(
                key := spelling_key(name), self.unpadded.get(plain_label(key), name)
            )
            if self.known[name] != name and not (name.isdecimal() and self.known[name].isdecimal()):
                notice(f"{place}: '{name}' is taken for '{self.known[name]}'")
        return self.known[name]


@lru_cache(maxsize=2**12)
def plain_label(text: str) -> str:
    """Returns a step's label without needless zeros, so that 1, 01 and 1.0 are the same."""
    return str(int(match[1])) if (match := re.fullmatch(r"(\d{1,18})([.,]0*)?", text)) else text


@lru_cache(maxsize=2**12)
def numbered_label(label: str) -> tuple[str, Decimal] | None:
    match = re.fullmatch(r"(\D*)(\d{1,18}(?:\.\d{1,18})?)", label, re.ASCII)
    return (match[1].casefold(), Decimal(match[2])) if match else None


def are_numbered(labels: Iterable[str]) -> bool:
    found = {number and number[0] for number in map(numbered_label, labels)}
    return len(found) == 1 and None not in found


def in_order(labels: Iterable[str]) -> list[str]:
    """Sorts step labels by number if they are numbered (10, 20 or Op1, Op2), and else keeps their first order."""
    distinct = list(dict.fromkeys(labels))
    return sorted(distinct, key=lambda label: numbered_label(label) or ()) if are_numbered(distinct) else distinct


def reference_key(name: str) -> str:
    """Returns the key by which a cell names another row. It drops a project plan's finish-to-start FS, EA or FD."""
    return plain_label(re.sub(r"(?<=\d)(fs|ea|fd)$", "", spelling_key(name)))


class Link(NamedTuple):
    """A predecessor as a project plan writes it, such as '2FS+3 days'."""

    name: str
    is_finish_to_start: bool
    lag: str  # with its sign; empty for none


def as_link(text: str) -> Link | None:
    match = _LINKS[0].fullmatch(text) or _LINKS[1].fullmatch(text)
    return match and Link(match[1].strip(), (match[2] or "FS").upper() in _FINISH_TO_START, match[3] or "")


def listed_names(cell: str, is_known: Callable[[str], object]) -> list[str]:
    """Splits a cell into names: by the coarsest separators that give only known names, or else by the usual ones."""
    for text in dict.fromkeys((cell, re.sub(r"""^(?:frozenset\()?[\[({]|(?:\}\)|[\])}])$|['"]""", "", cell))):
        for separators in _SEPARATORS:
            names = [name.strip() for name in re.split(separators, text) if name.strip()]
            if all(map(is_known, names)):
                return names
    return [] if _says_none(cell) else [name.strip() for name in re.split("[;|\n,]", cell) if name.strip()]


def _says_none(cell: str) -> bool:
    """Whether a cell of predecessors says that there are none."""
    return cell in ("0", "[]", "()", "{}", "/", "set()", "frozenset()") or heading_key(cell) in synonyms(
        "no_predecessor"
    )


def machine_list(cell: str) -> list[str]:
    """Splits a cell such as 'Saw, Mill', '[1, 2]' or 'M1 M2' into the names of machines."""
    if is_tuple := re.fullmatch(r"\(([^()]*,[^()]*)\)", cell):
        cell = is_tuple[1]
    names = [name.strip("'\"") for name in LIST_SEPARATOR.split(cell.strip("[]{}")) if name]
    if re.fullmatch(r"\[ *('[^']+'\s*){2,}\]", cell):  # as NumPy prints names
        return re.findall("'([^']+)'", cell)
    is_spaced = re.fullmatch(r"([A-Za-z]{0,2})\d+(\s+\1\d+)*", inner := cell.strip("[]{}").strip())
    return inner.split() if is_spaced else names or [cell]
