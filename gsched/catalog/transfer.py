"""One file over HTTP, tried again where the fault may pass."""

import http.client
import random
import urllib.error
import urllib.request
from contextlib import suppress
from email.utils import parsedate_to_datetime
from time import sleep, time

from gsched.core import limits

TIMEOUT_SECONDS = 20
ATTEMPTS = 5
FIRST_PAUSE_SECONDS = 0.5  # doubles with each attempt
LONGEST_PAUSE_SECONDS = 120


class TransferError(Exception):
    def __init__(self, cause: str, of_this_file: bool = False, retry_after: float | None = None) -> None:
        super().__init__(cause)
        self.of_this_file = of_this_file  # else the network or the server is at fault, and other files would fail too
        self.retry_after = retry_after  # the seconds that the server asks for; None if the fault will not pass


def get(url: str) -> bytes:
    attempt = 1
    while True:
        try:
            return _get_once(url)
        except TransferError as error:
            if error.retry_after is None:
                raise
            if error.retry_after > LONGEST_PAUSE_SECONDS:
                raise TransferError(f"the server asks to wait for {error.retry_after:,.0f} s") from None
            if attempt == ATTEMPTS:
                raise TransferError(f"the download failed {ATTEMPTS} times ({error})") from None
            # At random, so that files fetched side by side do not all come back at once.
            sleep(max(error.retry_after, FIRST_PAUSE_SECONDS * 2**attempt * random.uniform(0.4, 0.6)))
            attempt += 1


def _get_once(url: str) -> bytes:
    try:
        with urllib.request.urlopen(url, timeout=TIMEOUT_SECONDS) as response:
            data = response.read(limits.FILE_BYTES)
            if getattr(response, "length", 0) and len(data) < limits.FILE_BYTES:
                raise http.client.IncompleteRead(data)
            return data
    except urllib.error.HTTPError as error:
        error.close()
        cause = f"{error.code} {error.reason}"
        if error.code in (408, 429) or error.code >= 500:
            raise TransferError(cause, retry_after=_asked_seconds(error.headers.get("Retry-After", ""))) from None
        raise TransferError(f"the download failed ({cause})", of_this_file=True) from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        if isinstance(reason, TimeoutError):
            raise TransferError("timed out", retry_after=0) from None
        if isinstance(reason, ConnectionResetError | http.client.IncompleteRead):
            raise TransferError("the connection was cut before the file was complete", retry_after=0) from None
        raise TransferError(f"the download failed ({reason})", isinstance(reason, FileNotFoundError)) from None


def _asked_seconds(retry_after: str) -> float:
    """The header holds a number of seconds or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    with suppress(ValueError):
        return parsedate_to_datetime(retry_after).timestamp() - time()
    return 0
