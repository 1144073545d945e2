"""Hashes of the solvers' source, which key the kernel cache and stored runs."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parents[2]


def files_hash(paths: Iterable[Path]) -> str:
    """A hash of the files' text, the same on every platform."""
    digest = hashlib.sha256()
    for path in paths:
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


@cache
def source_hash(folder: Path) -> str:
    """A hash of the Python files in `core`, `kernels` and `folder`."""
    folders = PACKAGE / "core", PACKAGE / "kernels", folder
    return files_hash(path for each in folders for path in sorted(each.rglob("*.py")))
