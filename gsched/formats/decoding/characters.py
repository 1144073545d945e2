"""The one decoding layer: bytes on disk to clean text, for instances, configs and schedules alike."""

import codecs
import re
import unicodedata
from pathlib import Path

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.system.files import note_input
from gsched.core.system.notices import notice
from gsched.formats.decoding.account import current_account
from gsched.formats.decoding.code_pages import guess_code_page, reads_as_latin

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u200e\u200f]")
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
_LINE_ENDS = re.compile("\r+\n|[\r\x0b\x0c\x85\u2028\u2029]")
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f]")
# Only what a spreadsheet has cause to escape: a part may well be called Plate_x1200_B.
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|0020|00[57][Ff])_")
_WIDE = re.compile("[\u0080-\ud7ff]")
_STRAY = re.compile("[\udc80-\udcff]")


def read_bytes(path: Path) -> bytes:
    note_input(path)
    try:
        if path.is_dir():
            raise InputError("this is a folder; name a file", str(path))
        limits.require_at_most(path.stat().st_size, limits.FILE_BYTES, "bytes", str(path))
        with path.open("rb") as file:
            data = file.read(limits.FILE_BYTES + 1)  # a pipe or a device states no size
    except OSError as error:
        raise InputError(f"cannot read the file: {error.strerror}; check the path", str(path)) from None
    limits.require_at_most(len(data), limits.FILE_BYTES, "bytes", str(path))
    return data


def plain(text: str) -> str:
    """With composed accents, ordinary spaces, and nothing invisible."""
    return text if text.isascii() else unicodedata.normalize("NFC", _ODD_SPACES.sub(" ", _INVISIBLE.sub("", text)))


def plain_cell(text: str) -> str:
    """Also without control characters, and with \\n line ends. A workbook holds a carriage return as _x000D_."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return plain(text if text.isprintable() else _CONTROL.sub("", _LINE_ENDS.sub("\n", text))).strip()


def decode(data: bytes, where: str, encoding: str | None = None) -> str:
    """Text with plain spaces and \\n line ends."""
    text = _to_unicode(data, where, encoding).rstrip("\x1a\x00")
    text = _LINE_ENDS.sub("\n", plain(text))
    if text.lstrip().startswith("```"):  # copied from a page, with the fence around it
        text = re.sub(r"^ *```.*", "", text, flags=re.MULTILINE)
    if control := _CONTROL.search(text):
        line = text.count("\n", 0, control.start()) + 1
        cause = f"this is not a text file, or the control character {control[0]!a} has strayed into it"
        raise InputError(f"{cause}; remove that, or save it as CSV, .xlsx or plain text", f"{where}, line {line}")
    if not text or text.isspace():
        raise InputError("the file is empty", where)
    return text


def _to_unicode(data: bytes, where: str, stated: str | None) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), stated)
    sample = data[:4096]
    if not encoding and sample.count(0) > len(sample) // 4:
        encoding = "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    account = current_account()
    account.encoding = encoding or "utf-8"
    try:
        return data.decode(account.encoding)
    except UnicodeError as error:
        if stated and encoding == stated:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"this is not {stated}; name another --encoding", f"{where}, line {line}") from None
        if encoding or 0 in sample:
            raise InputError("this is not a text file, or it is cut short; save it again as UTF-8", where) from None
    mixed = data.decode(errors="surrogateescape")
    if len(_WIDE.findall(mixed)) > 2 * len(_STRAY.findall(mixed)):
        strays = " ".join(run for run in re.findall(r"[A-Za-z\x80-\uffff]+", mixed) if _STRAY.search(run))
        if reads_as_latin(_mended(strays)):
            notice(f"{where}: UTF-8 but for a few bytes, which were read as cp1252")
            return _mended(mixed)
    account.encoding = guess_code_page(data, where)
    notice(f"{where}: not UTF-8, so read as {account.encoding}; if names look wrong, name the right --encoding")
    return data.decode(account.encoding, errors="replace")


def _mended(text: str) -> str:
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", errors="replace"), text)
