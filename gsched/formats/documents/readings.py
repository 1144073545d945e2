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
    """The file's options, under those that are given. Those on columns and tables add up, if on different ones."""
    with recording(ReadLog()):
        document = Document(Source(path).text, str(path))
    if not isinstance(kept := document.value, dict):
        raise InputError("expected lines of 'option: value', as `gsched inspect --save` writes them", str(path))
    Hints.parse(kept, lambda name: document.locate((name,)))
    merged = kept | {name: value for name, value in given.items() if value is not None}
    for names in (("column", "ignore"), ("table",)):
        flags = {
            name: [OPTIONS[name].convert(own[name]) if own.get(name) else () for own in (kept, given)] for name in names
        }
        restated = {_subject(flag) for _, new in flags.values() for flag in new}
        for name, (old, new) in flags.items():
            both = [*(flag for flag in old if _subject(flag) not in restated), *new]
            merged[name] = [flag if isinstance(flag, str) else "=".join(flag) for flag in both] or None
    return merged


def _subject(flag: str | tuple[str, str]) -> str:
    """The column or the table that it speaks of."""
    return (flag if isinstance(flag, str) else flag[1]).casefold()
