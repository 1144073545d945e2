"""Names that are typed again on every row drift in case and spacing; the first spelling stands for them all."""

import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from gsched.core.system.notices import notice
from gsched.formats.decoding.characters import plain_cell


@lru_cache(maxsize=2**12)
def spelling_key(name: str) -> str:
    """What cannot be seen does not count, nor an escape that a table has brought along from its workbook."""
    words = unicodedata.normalize("NFKC", plain_cell(name)).casefold().split()
    return without_point("".join(filter(str.isprintable, " ".join(words))).rstrip("."))


def without_point(text: str) -> str:
    """A data frame writes 2 as 2.0 in a column that has a gap."""
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


class Spellings:
    def __init__(self, listed: Iterable[str] = ()) -> None:
        """Names that are `listed` stay apart, however alike."""
        self.listed = dict.fromkeys(listed)
        self.known = {name: name for name in self.listed}
        self.first = {spelling_key(name): name for name in reversed(self.listed)}

    def usual(self, name: str, place: object) -> str:
        if name not in self.known:
            self.known[name] = self.first.setdefault(spelling_key(name), name)
            if self.known[name] != name:
                notice(f"{place}: '{name}' is taken for '{self.known[name]}'")
        return self.known[name]
