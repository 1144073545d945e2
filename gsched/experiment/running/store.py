"""`runs.jsonl`: a line for each finished run. Lines are only ever added."""

import json
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from filelock import FileLock, Timeout

from gsched.core.errors import GschedError, InputError
from gsched.core.system.notices import notice
from gsched.core.units import Number
from gsched.experiment.planning.plan import require_known_format

STORE_FILE = "runs.jsonl"
LOCK_FILE = ".lock"
# The statuses of runs that are not in order. A late one has a valid schedule, but overran its time or had to be ended.
FAILED, INTERRUPTED, LATE = "failed", "interrupted", "late"
SPARE_SHARE, SPARE_SECONDS = 0.1, 1  # beyond its budget, for a run to start its process and hand in its schedule
SYNC_SECONDS = 0.1  # a line reaches the system at once, which a killed process cannot undo; the disk, within this


class StoredRun(NamedTuple):
    """What stays in memory of a stored run. Its schedule and trace stay on disk."""

    offset: int
    error: str | None
    objective: Number
    lower_bound: Number
    status: str
    seconds: float
    iterations: int
    metrics: dict[str, Number]
    bounds: dict[str, Number]

    @property
    def is_final(self) -> bool:
        return self.status not in (FAILED, INTERRUPTED)


def overran(seconds: float, budget: float | None) -> bool:
    return budget is not None and seconds > (1 + SPARE_SHARE) * budget + SPARE_SECONDS


def _status(run: dict[str, Any]) -> str | None:
    """The run's status by today's rules: older stores call a run late only if it had to be ended."""
    if run.get("error") or run.get("interrupted"):
        return FAILED if run.get("error") else INTERRUPTED
    return LATE if overran(run.get("seconds", 0), run.get("budget", {}).get("seconds")) else run.get("status")


def stored_lines(path: Path, warn: bool = True) -> Iterator[tuple[int, dict[str, Any]]]:
    """The offset and content of each whole line."""
    with path.open("rb") as file:
        offset = 0
        for number, line in enumerate(file, 1):
            try:
                content = json.loads(line)
                require_known_format(content["format"], f"{path}, line {number}")
                if (
                    not {"key", "instance", "algorithm", "seed"} <= content.keys()
                    or not {"error", "schedule"} & content.keys()
                ):
                    raise ValueError
                yield offset, content
            except InputError:
                raise
            except (ValueError, KeyError, TypeError):
                if warn and line.strip():
                    fault = "is damaged" if line.endswith(b"\n") else "was cut short"
                    notice(f"{path}, line {number} {fault}; its run counts as not done")
            offset += len(line)


def read_store(folder: Path, warn: bool = True) -> dict[str, StoredRun]:
    """The stored runs by their keys. Of several with one key, a completed one outranks any failed or interrupted."""
    records: dict[str, StoredRun] = {}
    if (path := folder / STORE_FILE).exists():
        for offset, run in stored_lines(path, warn):
            if run["key"] not in records or not records[run["key"]].is_final:
                run["status"] = _status(run)
                records[run["key"]] = StoredRun(offset, *(run.get(name) for name in StoredRun._fields[1:]))  # type: ignore[arg-type]
    return records


def final_runs(folder: Path) -> dict[str, StoredRun]:
    """The stored runs that need not be done again, by their keys."""
    return {key: record for key, record in read_store(folder).items() if record.is_final}


def read_run(folder: Path, record: StoredRun) -> dict[str, Any]:
    with (folder / STORE_FILE).open("rb") as file:
        file.seek(record.offset)
        return json.loads(file.readline())


@contextmanager
def exclusively(folder: Path) -> Iterator[None]:
    """Locks a results folder. The system drops the lock when its holder dies, so none is ever stale."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / LOCK_FILE).acquire(timeout=0)
    except Timeout:
        raise GschedError(
            f"{folder}: another gsched run is using this folder; wait for it, or choose another with --out"
        ) from None
    except (FileExistsError, NotADirectoryError, PermissionError) as error:
        raise InputError(
            f"cannot keep results here ({error.strerror}); choose another folder with --out", str(folder)
        ) from None
    with lock:
        yield


class StoreWriter:
    """Adds lines to the store; for the holder of the folder's lock."""

    def __init__(self, folder: Path) -> None:
        self.path, self._synced = folder / STORE_FILE, 0.0
        self._file: BinaryIO = self.path.open("a+b", buffering=0)
        self._mend_last_line()

    def _mend_last_line(self) -> None:
        """Ends a whole last line that lacks its line end, and removes one that was cut short."""
        start = size = self._file.seek(0, os.SEEK_END)
        tail = b""
        while start and b"\n" not in tail:
            start = self._file.seek(max(0, start - 2**20))
            tail = self._file.read()
        if tail := tail.rpartition(b"\n")[2]:
            try:
                json.loads(tail)
            except ValueError:
                self._file.truncate(size - len(tail))
            else:
                self._file.write(b"\n")

    def add(self, line: bytes) -> None:
        size = self._file.seek(0, os.SEEK_END)
        try:
            while line:
                line = line[self._file.write(line) :]
            if time.monotonic() - self._synced > SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            with suppress(OSError):
                self._file.truncate(size)
            raise GschedError(
                f"{self.path}: cannot store a run: {error.strerror}. All earlier runs are safe; make room and run again"
            ) from None

    def close(self) -> None:
        with self._file, suppress(OSError):
            os.fsync(self._file.fileno())
