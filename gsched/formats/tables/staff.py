"""Reads the cells that name workers and skills."""

import re
from decimal import Decimal

from gsched.core.errors import suggestion
from gsched.core.units import Time
from gsched.formats.decoding.numbers import int_if_whole, to_number

_AMOUNT = r"(?P<amount>\d*[.,]?\d+)(?: ?/ ?(?P<parts>[1-9]\d?)| ?(?P<percent>%))?"
_AMOUNT_LAST = re.compile(rf"(?P<name>.+?)(?: *[:=] *| [x\u00d7] ?| ){_AMOUNT}")
_AMOUNT_FIRST = re.compile(rf"{_AMOUNT}(?: ?[x\u00d7])? (?P<name>.+)")


class Skills:
    """The skills and the workers' names. A cell may have them in another case."""

    def __init__(self) -> None:
        self.names: dict[str, str] = {}  # by their lower case

    def add(self, name: str) -> str:
        """Returns its usual spelling, which is the first."""
        return self.names.setdefault(name.casefold(), name)

    def find(self, name: str) -> str:
        """Raises ValueError."""
        if (usual := self.names.get(name.casefold())) is None:
            advice = suggestion(name, self.names.values()) if self.names else "list them on the sheet Workers"
            if re.search(r"/|\bor\b", name):
                advice = "for one of several, give them all a skill and name that"
            elif re.fullmatch(r"[\d.,]+", name):
                advice = f"name the skill too, as in milling: {name}"
            raise ValueError(f"no worker has the skill or name '{name}'; {advice}")
        return usual

    def find_all(self, text: str) -> list[str]:
        parts = [text] if text.casefold() in self.names else re.split("[;,\n]", text)
        return [self.find(part.strip()) for part in parts if part.strip()]

    def staff(self, text: str) -> dict[str, Time]:
        """'milling: 0.5; helper' is half a miller and one helper. Raises ValueError."""
        staff: dict[str, Time] = {}
        for part in filter(None, map(str.strip, re.split("\n" if "\n" in text else r";|,(?!\d)", text))):
            found = (
                None if part.casefold() in self.names else _AMOUNT_LAST.fullmatch(part) or _AMOUNT_FIRST.fullmatch(part)
            )
            amount = to_number(found["amount"].replace(",", "."), ".") if found else 1
            if found and (parts := 100 if found["percent"] else int(found["parts"] or 0)):
                amount = int_if_whole(Decimal(amount) / parts)
            name = self.find(found["name"] if found else part)
            staff[name] = staff.get(name, 0) + amount
        return staff
