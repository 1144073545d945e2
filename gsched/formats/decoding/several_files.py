"""Several files, or a folder of them, as one source: a set of tables."""

import os
from collections.abc import Sequence
from pathlib import Path

from gsched.core.errors import InputError
from gsched.formats.decoding.hints import Hints
from gsched.formats.decoding.source import Source, read_bytes

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm")  # of the files that are taken from a folder


def several_files(paths: Sequence[Path], hints: Hints) -> Source:
    """It is named after its folder."""
    folder = paths[0] if paths[0].is_dir() else paths[0].parent
    whole = Source(folder, hints, b"")
    whole.where, whole.name = ", ".join(map(str, paths)), folder.resolve().name or "plant"
    for path in dict.fromkeys(file for each in paths for file in (_files_in(each) if each.is_dir() else [each])):
        whole.files.append(file := Source(path, hints, read_bytes(path)))
        file.used_hints, file.was_named = whole.used_hints, path in paths
    return whole


def _files_in(folder: Path) -> list[Path]:
    """Without hidden files, and the locks that a spreadsheet leaves beside an open one."""
    try:
        names = sorted(name for name in os.listdir(folder) if not name.startswith((".", "~$")))
    except OSError as error:
        raise InputError(f"cannot read the folder: {error.strerror}; check the path", str(folder)) from None
    files = [path for name in names if (path := folder / name).suffix.lower() in SUFFIXES and path.is_file()]
    if not files:
        raise InputError(
            f"this folder holds no table; name a file, or put in some {' or '.join(SUFFIXES[::2])}", str(folder)
        )
    return files
