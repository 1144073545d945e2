"""Other people's benchmark files: found in GSCHED_DATA or the cache, or else fetched from a pinned address."""

import csv
import hashlib
import http.client
import os
import urllib.request
from functools import cache
from pathlib import Path
from typing import NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.files import cache_folder, write_file
from gsched.core.notices import notice

HOST = "https://raw.githubusercontent.com"
TIMEOUT_SECONDS = 20


class Download(NamedTuple):
    set: str
    instances: list[str]
    file: str  # within the data folder
    address: str  # repository, commit and path
    sha256: str


class UnavailableError(InputError):
    """A public instance is not on this machine, and cannot be fetched now."""

    def __init__(self, download: Download, cause: str) -> None:
        super().__init__(
            f"the set '{download.set}' is not on this machine, and {cause}; run `gsched fetch {download.set}` with a "
            f"network, or set GSCHED_DATA to a folder that holds {download.file}"
        )
        self.set = download.set


@cache
def downloads() -> list[Download]:
    with Path(__file__).with_name("downloads.csv").open(encoding="utf-8") as file:
        return [Download(name, instances.split(), *rest) for name, instances, *rest in list(csv.reader(file))[1:]]


def local_copy(download: Download) -> Path | None:
    if (folder := os.environ.get("GSCHED_DATA")) and (path := Path(folder, download.file)).is_file():
        return path
    path = cache_folder() / "data" / download.file
    return path if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == download.sha256 else None


def obtain(download: Download) -> Path:
    if path := local_copy(download):
        return path
    if os.environ.get("GSCHED_OFFLINE", "0") not in ("", "0"):
        raise UnavailableError(download, "GSCHED_OFFLINE forbids downloads")
    url = f"{os.environ.get('GSCHED_MIRROR', HOST).rstrip('/')}/{download.address}"
    notice(f"downloading {url}")
    try:
        with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as response:
            data = response.read(limits.FILE_BYTES)
            if getattr(response, "length", 0):
                raise UnavailableError(download, "the connection was cut before the file was complete")
    except UnavailableError:
        raise
    except (OSError, ValueError, http.client.HTTPException) as error:
        raise UnavailableError(download, f"the download failed ({getattr(error, 'reason', error)})") from None
    if hashlib.sha256(data).hexdigest() != download.sha256:
        raise UnavailableError(download, "the downloaded file has the wrong SHA-256 checksum, so it was discarded")
    write_file(path := cache_folder() / "data" / download.file, data)
    return path
