"""Hashes of the solvers' source, which key the kernel cache and stored runs."""

import hashlib
from functools import cache
from pathlib import Path

PACKAGE = Path(__file__).parent.parent


@cache
def source_hash(folder: Path, containing: bytes = b"") -> str:
    """A hash of the Python files in `core`, `kernels` and `folder`, the same on every platform."""
    digest = hashlib.sha256()
    for path in [
        path for each in (PACKAGE / "core", PACKAGE / "kernels", folder) for path in sorted(each.rglob("*.py"))
    ]:
        if containing in (text := path.read_bytes()):
            digest.update(text.replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]
