"""Reading and writing files. `read_file` takes an instance in any format; docs/formats.md lists them."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from gsched.formats.decoding.hints import Hints

if TYPE_CHECKING:
    from gsched.core.instance import Instance

__all__ = ["Hints", "read_file", "read_tables"]


def read_file(path: Path, hints: Hints, data: bytes | None = None) -> "list[Instance]":
    """Returns all the instances in a file, or in `data` as if that were the file's content."""
    from gsched.formats.decoding.source import Source
    from gsched.formats.detection import read_source  # late, so that the flags load without NumPy

    return read_source(Source(path, hints, data))


def read_tables(paths: Sequence[Path], hints: Hints) -> "list[Instance]":
    """Returns the instance that several files, or those in a folder, make together."""
    from gsched.formats.decoding.several_files import several_files
    from gsched.formats.detection import read_source

    return read_source(several_files(paths, hints))
