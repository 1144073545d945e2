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
    def __init__(self, cause: str, of_this_file: bool = False) -> None:
        super().__init__(cause)
        self.of_this_file = of_this_file  # else the network or the server is at fault, and other files would fail too


class _TransientError(Exception):
    def __init__(self, cause: str, asked_seconds: float = 0) -> None:
        super().__init__(cause)
        self.asked_seconds = asked_seconds


def get(url: str) -> bytes:
    attempt = 1
    while True:
        try:
            return _get_once(url)
        except _TransientError as error:
            if error.asked_seconds > LONGEST_PAUSE_SECONDS:
                raise TransferError(f"the server asks to wait for {error.asked_seconds:,.0f} s") from None
            if attempt == ATTEMPTS:
                raise TransferError(f"the download failed {ATTEMPTS} times ({error})") from None
            # At random, so that files fetched side by side do not all come back at once.
            sleep(max(error.asked_seconds, FIRST_PAUSE_SECONDS * 2**attempt * random.uniform(0.4, 0.6)))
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
            raise _TransientError(cause, _asked_seconds(error.headers.get("Retry-After", ""))) from None
        raise TransferError(f"the download failed ({cause})", of_this_file=True) from None
    except (OSError, ValueError, http.client.HTTPException) as error:
        reason = getattr(error, "reason", error)
        if isinstance(reason, TimeoutError):
            raise _TransientError("timed out") from None
        if isinstance(reason, ConnectionResetError | http.client.IncompleteRead):
            raise _TransientError("the connection was cut before the file was complete") from None
        raise TransferError(f"the download failed ({reason})", isinstance(reason, FileNotFoundError)) from None


def _asked_seconds(retry_after: str) -> float:
    """The header holds a number of seconds or a date."""
    if retry_after.strip().isdecimal():
        return float(retry_after)
    with suppress(ValueError):
        return parsedate_to_datetime(retry_after).timestamp() - time()
    return 0
