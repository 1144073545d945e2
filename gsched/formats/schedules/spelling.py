"""How names are written in a table, and how they are known again after a spreadsheet has been at them."""

import unicodedata
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from gsched.core.system.names import printable
from gsched.formats.decoding.numbers import to_number


class Spelling:
    """Spreadsheets turn the names 007 and 1.50 into 7 and 1.5. Where that leaves no doubt, this turns them back."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = set(names)
        self._written: dict[str, str] = {}
        for name in sorted(name for name in self.names if printable(name) != name):
            text = printable(name)
            while text in self.names or text in self._written.values():  # another name holds that very escape
                text += "~"
            self._written[name] = text
        self._exactly = {text: name for name, text in self._written.items()}

    def written(self, name: str) -> str:
        return self._written.get(name, name)

    def restored(self, text: str) -> str:
        if text in self.names or text in self._exactly:
            return self._exactly.get(text, text)
        alike = self._by_value.get(_value(text), [])
        return alike[0] if len(alike) == 1 else text

    @cached_property
    def _by_value(self) -> dict[Any, list[str]]:
        names = defaultdict(list)
        for name in self.names:
            names[_value(self.written(name))].append(name)
        return names


def _value(text: str) -> Any:
    """Returns a key for a name that survives what a spreadsheet does to case, spaces, accents, quotes and zeros."""
    try:
        return to_number(text, None)
    except ValueError:
        letters = unicodedata.normalize("NFC", text).casefold().lstrip("'")
        return " ".join("".join(letter for letter in letters if unicodedata.category(letter) != "Cf").split())
