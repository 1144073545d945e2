"""The best published objective of each public instance. For reports only: no solver can import this."""

from functools import cache
from typing import NamedTuple

from gsched.catalog.tables import rows_of


class BestKnown(NamedTuple):
    value: int
    optimal: bool
    source: str  # docs/benchmarks.md spells these out
    date: str  # empty where the source gives none

    @property
    def citation(self) -> str:
        return f"{self.source} ({self.date})" if self.date not in self.source else self.source


@cache
def table() -> dict[tuple[str, str], BestKnown]:
    """All values, by the instance's name and the reading options that give it the value's rules and objective."""
    return {
        (name, options): BestKnown(int(value), optimal == "1", *source)
        for name, options, value, optimal, *source in rows_of("best_known.csv")
    }


@cache
def variants(name: str) -> dict[str, BestKnown]:
    """One instance's values, by reading options."""
    return {options: known for (listed, options), known in table().items() if listed == name}
