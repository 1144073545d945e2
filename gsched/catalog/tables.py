"""The catalog's data files. docs/architecture.md says how to add a set to them."""

import csv
from pathlib import Path


def rows_of(file: str) -> list[list[str]]:
    with Path(__file__).with_name(file).open(encoding="utf-8") as lines:
        return list(csv.reader(lines))[1:]


def options_of(text: str) -> dict[str, str]:
    """Reading options, from `key=value key=value`."""
    return dict(pair.split("=", 1) for pair in text.split())
