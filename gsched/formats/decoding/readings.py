"""A file that keeps the options for reading an export, so that tomorrow's is read as today's was."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from gsched.core.errors import InputError
from gsched.formats.decoding.hints import OPTIONS, Hints
from gsched.formats.decoding.source import ReadLog, Source, recording
from gsched.formats.documents.parsing import Document


def reading_text(given: Mapping[str, Any]) -> str:
    """`given` has the options as the user gave them."""
    values = {
        name: list(value) if isinstance(value, tuple) else value for name, value in given.items() if value is not None
    }
    return "# Options for reading; give this file as --reading.\n" + yaml.safe_dump(
        values, sort_keys=False, allow_unicode=True
    )


def with_reading(given: Mapping[str, Any], path: Path) -> dict[str, Any]:
    """The file's options, under those that are given. Those on columns and tables add up."""
    with recording(ReadLog()):
        document = Document(Source(path).text, str(path))
    if not isinstance(kept := document.value, dict):
        raise InputError("expected lines of 'option: value', as `gsched inspect --save` writes them", str(path))
    Hints.parse(kept, lambda name: document.locate((name,)))
    merged = kept | {name: value for name, value in given.items() if value is not None}
    for name in (name for name in ("column", "ignore", "table") if kept.get(name) and given.get(name)):
        both = [each for own in (kept[name], given[name]) for each in OPTIONS[name].convert(own)]
        merged[name] = list(dict.fromkeys(each if isinstance(each, str) else "=".join(each) for each in both))
    return merged
