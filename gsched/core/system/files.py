"""Where gsched keeps its own files, and how it writes any file: never half of one, and never over an input."""

import os
import re
import shutil
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from gsched.core.errors import InputError
from gsched.core.system.sources import PACKAGE

Identity = tuple[int, int] | Path  # of a file, whatever its names: device and inode
_inputs: ContextVar[dict[Identity, Path] | None] = ContextVar("inputs", default=None)


def cache_folder() -> Path:
    return Path(os.environ.get("GSCHED_CACHE") or _usual_cache_folder())


@cache
def _usual_cache_folder() -> Path:
    from platformdirs import user_cache_path

    return user_cache_path("gsched")


def shipped_folder(name: str) -> Path:
    """`configs` or `instances`: inside the package in a wheel, beside it in a checkout."""
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parent / name


@contextmanager
def guarding_inputs() -> Iterator[None]:
    """Spans one command: no file that is read within it can be written or removed within it."""
    token = _inputs.set(dict(_inputs.get() or {}))
    try:
        yield
    finally:
        _inputs.reset(token)


def note_input(path: Path) -> None:
    """Every reader of a user's file calls this."""
    if (inputs := _inputs.get()) is not None and (identity := _identity(path)):
        inputs.setdefault(identity, path)


def input_at(path: Path) -> Path | None:
    """The input that this path leads to, by whatever spelling or link, under the name by which it was read."""
    return (_inputs.get() or {}).get(identity) if (identity := _identity(path)) else None


def is_taken(path: Path) -> bool:
    return os.path.lexists(_target(path))


def require_not_input(path: Path) -> None:
    if source := input_at(path):
        cause = f"writing here would overwrite the input {source}; choose another name for the output"
        raise InputError(cause, str(path))


def require_writable(*paths: Path) -> None:
    """Refuses outputs before the work whose results they are to hold. Call it once the inputs are read."""
    earlier: dict[object, Path] = {}
    for path in paths:
        require_not_input(path)
        if (key := _identity(path) or os.path.normcase(_target(path))) in earlier:
            raise InputError(f"this is the same file as the output {earlier[key]}; give each its own name", str(path))
        earlier[key] = path
        try:
            _try_writing(path)
        except OSError as error:
            raise InputError(f"cannot write there ({error.strerror}); choose another path", str(path)) from None


def write_file(path: Path, content: str | bytes) -> None:
    """Replaces the file in one step, so that a failure leaves the old one whole."""
    require_not_input(path)
    data, target = content.encode() if isinstance(content, str) else content, _target(path)
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            path.write_bytes(data)
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        with _draft(target) as draft:
            draft.write_bytes(data)
            if target.exists():
                with suppress(OSError):  # some file systems have no modes
                    shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from None


def remove_file(path: Path) -> None:
    """Removes a leftover of an earlier command, unless this command has read it."""
    if not input_at(path):
        path.unlink(missing_ok=True)


def file_name(name: str) -> str:
    """A user's name as a file name that stays inside its folder on every system."""
    return re.sub(r"[^\w.+-]+", "_", name).strip("._-")[:100] or "unnamed"


def _target(path: Path) -> Path:
    """Where a write would land, also by way of folders that do not exist yet."""
    return Path(os.path.realpath(path))


def _identity(path: Path) -> Identity | None:
    """None unless there is a plain file: nothing is lost by writing to a terminal or a pipe."""
    try:
        status = _target(path).stat()
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else _target(path)  # some network drives number no files


@contextmanager
def _draft(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".gsched-{os.urandom(6).hex()}.tmp")
    try:
        yield draft
    finally:
        with suppress(OSError):
            draft.unlink()


def _try_writing(path: Path) -> None:
    """Does what `write_file` will do, and undoes it. Permissions alone miss a full disk, a lock and a bad name."""
    if path.exists() and not (path.is_file() or path.is_dir()):
        return  # opening a pipe would end it for its reader
    target = _target(path)
    with ExitStack() as undo:
        for folder in reversed([parent for parent in target.parents if not parent.exists()]):
            folder.mkdir(exist_ok=True)
            undo.callback(_remove_if_empty, folder)
        if os.path.lexists(target):
            target.open("r+b").close()
        else:
            target.touch()
            target.unlink()
        with _draft(target) as draft:
            draft.write_bytes(b"?")


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):  # another command may have begun to use it
        folder.rmdir()
