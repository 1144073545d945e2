"""Other people's benchmark files: found in GSCHED_DATA or the cache, or else fetched from a pinned address."""

import hashlib
import os
from collections.abc import Callable, Iterable
from functools import cache
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from gsched.catalog.tables import rows_of
from gsched.core.errors import InputError
from gsched.core.system.files import cache_folder, write_file
from gsched.core.system.notices import notice

HOST = "https://raw.githubusercontent.com"
AT_ONCE = 8
SEARCHED_LEVELS = ("*", "*/*", "*/*/*")  # of GSCHED_DATA

OnDownload = Callable[[int, int], None]  # it is told how many files have been fetched, and of how many


class Download(NamedTuple):
    set: str
    instances: tuple[str, ...]
    file: str  # within the data folder
    address: str  # repository, commit and path
    sha256: str  # of the file at that address; that of an archive's member may follow
    options: str = ""  # for reading, beyond those of its set

    def is_content(self, data: bytes) -> bool:
        return hashlib.sha256(data).hexdigest() in self.sha256.split()

    def unavailable(self, cause: str) -> InputError:
        return InputError(
            f"the set '{self.set}' is not all on this machine, and {cause}; run `gsched fetch {self.set}` "
            f"with a network, or set GSCHED_DATA to a folder that holds {self.file}"
        )


@cache
def downloads() -> list[Download]:
    return [Download(name, tuple(instances.split()), *rest) for name, instances, *rest in rows_of("downloads.csv")]


def local_copy(download: Download) -> Path | None:
    """The file in GSCHED_DATA or the cache. Outside its usual place it is known by its name and its checksum."""
    candidates = [_cached(download)]
    if folder := os.environ.get("GSCHED_DATA"):
        if (path := Path(folder, download.file)).is_file():
            return path
        candidates += _files_by_stem(folder).get(Path(download.file).stem.casefold(), [])
    return next((path for path in candidates if path.is_file() and download.is_content(path.read_bytes())), None)


def obtain(download: Download) -> Path:
    if path := local_copy(download):
        return path
    for error in fetch([download]).values():
        raise error
    return _cached(download)


def fetch(wanted: Iterable[Download], watch: OnDownload = lambda done, total: None) -> dict[str, InputError]:
    """Downloads, side by side, the files that are not at hand. Returns by file why some could not be had."""
    missing = [each for each in {each.file: each for each in wanted}.values() if not local_copy(each)]
    if not missing or os.environ.get("GSCHED_OFFLINE", "0") not in ("", "0"):
        return {each.file: each.unavailable("GSCHED_OFFLINE forbids downloads") for each in missing}
    from multiprocessing.pool import ThreadPool  # unlike an executor's, its threads do not hold up Ctrl-C

    from gsched.catalog import transfer

    host = os.environ.get("GSCHED_MIRROR", HOST).rstrip("/")
    outage, faults = list[str](), dict[str, InputError]()

    def fetch_one(download: Download) -> tuple[Download, str]:
        """Returns the download with the cause of its failure, which is empty on success."""
        if outage:  # hundreds of files must not each wait for a server that is gone
            return download, outage[0]
        try:
            data = transfer.get(f"{host}/{download.address}")
        except transfer.TransferError as error:
            if not error.of_this_file:
                outage.append(str(error))
            return download, str(error)
        if not download.is_content(data):
            return download, "the downloaded file has the wrong SHA-256 checksum, so it was discarded"
        write_file(_cached(download), data)
        return download, ""

    what = f"{host}/{missing[0].address}" if len(missing) == 1 else f"{len(missing):,} files from {host}"
    notice(f"downloading {what}")
    watch(0, len(missing))
    with ThreadPool(min(AT_ONCE, len(missing))) as threads:
        for done, (download, cause) in enumerate(threads.imap_unordered(fetch_one, missing), 1):
            if cause:
                faults[download.file] = download.unavailable(cause)
            watch(done, len(missing))
    return faults


def _cached(download: Download) -> Path:
    return cache_folder() / "data" / download.file


@cache
def _files_by_stem(folder: str) -> dict[str, list[Path]]:
    found: dict[str, list[Path]] = {}
    for path in chain.from_iterable(map(Path(folder).glob, SEARCHED_LEVELS)):
        found.setdefault(path.stem.casefold(), []).append(path)
    return found
