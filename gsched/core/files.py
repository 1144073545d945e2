"""Where gsched keeps its own files, and how it writes any file without ever leaving half of one."""

import os
import re
from pathlib import Path

from platformdirs import user_cache_path

from gsched.core.errors import InputError
from gsched.core.sources import PACKAGE


def cache_folder() -> Path:
    return Path(os.environ.get("GSCHED_CACHE") or user_cache_path("gsched"))


def shipped_folder(name: str) -> Path:
    """`configs` or `instances`: inside the package in a wheel, beside it in a checkout."""
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parent / name


def write_file(path: Path, content: str | bytes) -> None:
    """Replaces the file in one step, so that a failure leaves the old one whole."""
    data = content.encode() if isinstance(content, str) else content
    if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
        path.write_bytes(data)
        return
    path = path.resolve()
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.tmp")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def require_writable(path: Path, suffixes: tuple[str, ...]) -> None:
    """Refuses an output path before the work whose result it is to hold."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"cannot tell the file type; end the name with {' or '.join(suffixes)}", str(path))
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if path.is_dir() or not folder.is_dir() or not os.access(folder, os.W_OK):
        raise InputError("cannot write there; choose another path", str(path))


def file_name(name: str) -> str:
    """A user's name as a file name that stays inside its folder on every system."""
    return re.sub(r"[^\w.+-]+", "_", name).strip("._-")[:100] or "unnamed"
