"""The one decoding layer: bytes on disk to clean text, for instances, configs and schedules alike."""

import codecs
import re
import unicodedata
from pathlib import Path

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.files import note_input
from gsched.core.notices import notice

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
_WIDE = re.compile("[\u0080-\ud7ff]")
_STRAY = re.compile("[\udc80-\udcff]")
_LEGACY_SAMPLE = 2**16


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


def decode(data: bytes, where: str) -> str:
    """Text with plain spaces and \\n line ends."""
    text = _to_unicode(data, where).rstrip("\x1a\x00")
    if not text.isascii():
        text = unicodedata.normalize("NFC", _ODD_SPACES.sub(" ", _INVISIBLE.sub("", text)))
    text = _LINE_ENDS.sub("\n", text)
    if _CONTROL.search(text):
        raise InputError("this is not a text file; save it as CSV, .xlsx or plain text", where)
    if not text or text.isspace():
        raise InputError("the file is empty", where)
    return text


def _to_unicode(data: bytes, where: str) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    sample = data[:4096]
    if not encoding and sample.count(0) > len(sample) // 4:
        encoding = "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding or 0 in sample:
            raise InputError("this is not a text file, or it is cut short; save it again as UTF-8", where) from None
    mixed = data.decode(errors="surrogateescape")
    if len(_WIDE.findall(mixed)) > 2 * len(_STRAY.findall(mixed)):
        notice(f"{where}: UTF-8 but for a few bytes, which were read as cp1252")
        return _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", errors="replace"), mixed)
    encoding = _legacy_encoding(data)
    notice(f"{where}: not UTF-8, so read as {encoding}; if names look wrong, save the file as UTF-8")
    return data.decode(encoding, errors="replace")


def _legacy_encoding(data: bytes) -> str:
    """A few accented letters cannot tell code pages apart, so the commonest one wins wherever it reads as words."""
    lines = b"\n".join(line for line in data.splitlines() if not line.isascii())[:_LEGACY_SAMPLE]
    if not re.search(rb"[\x80-\xff]{3}", lines):
        for encoding in ("cp1252", "mac_roman", "cp850"):
            words = re.findall(r"[A-Za-z][^\x00-\x7f]+[a-z]", lines.decode(encoding, errors="replace"))
            if all(word.replace("\u2019", "").isalpha() and word[1:].islower() for word in words):
                return encoding
    elif all(
        re.fullmatch(rb"[\xc0-\xff\xa8\xb8]?[\xe0-\xff\xb8]*", word) for word in re.findall(rb"[\x80-\xff]+", lines)
    ):
        return "cp1251"  # whole words in its upper and lower case
    from charset_normalizer import from_bytes

    common = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gb18030", "cp949", "big5"]
    guess = from_bytes(lines, cp_isolation=common).best()
    return guess.encoding if guess else "cp1252"
