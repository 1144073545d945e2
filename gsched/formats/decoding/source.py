"""A file to be read, be it an instance, a config or a schedule: its text, its options, and how it was read."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.system.files import note_input
from gsched.core.system.notices import notice
from gsched.formats.decoding.characters import CONTROL, LINE_ENDS, plain
from gsched.formats.decoding.code_pages import guess_code_page, reads_as_latin
from gsched.formats.decoding.hints import Hints
from gsched.formats.decoding.xlsx import Workbook

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_WIDE = re.compile("[\u0080-\ud7ff]")
_STRAY = re.compile("[\udc80-\udcff]")


class ColumnRole(NamedTuple):
    sheet: str | None
    number: int  # from 1
    heading: str
    role: str
    evidence: str


class TableRole(NamedTuple):
    name: str
    role: str
    rows: int
    evidence: str


@dataclass
class ReadLog:
    """How a file was read, for `gsched inspect` and the summary of `solve`."""

    format: str | None = None
    encoding: str | None = None
    sheets: list[str] = field(default_factory=list)
    tables: list[TableRole] = field(default_factory=list)  # these two only for a set of tables
    joins: list[str] = field(default_factory=list)
    columns: list[ColumnRole] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)
    summary: str = ""  # of a table, in one line


_current: ContextVar[ReadLog | None] = ContextVar("read_log", default=None)


def current_log() -> ReadLog:
    return _current.get() or ReadLog()


@contextmanager
def recording(log: ReadLog) -> Iterator[ReadLog]:
    """Fills in the log for the file that is read inside the block, as far as the reading gets."""
    token = _current.set(log)
    try:
        yield log
    finally:
        _current.reset(token)


class Source:
    def __init__(self, path: Path, hints: Hints | None = None, data: bytes | None = None) -> None:
        self.path, self.where, self.name = path, str(path), path.stem
        self.hints = hints or Hints()
        if data is None:
            note_input(path)
        self.data = read_bytes(path) if data is None else data
        self.used_hints = {"problem", "format", "dates"}
        self.log = current_log()
        self.files: list[Source] = []  # if it stands for several, and has no data of its own
        self.was_named = False  # whether it is one of several that the user has named one by one
        self.title = ""  # these three where it stands for one table of a set
        self.is_ambiguous: Callable[[str], bool] = lambda heading: False  # whether another table has that heading
        self.other_rows: Iterable[list[str]] = ()  # whose dates show the order of day and month too

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(b"PK\x03\x04")

    @cached_property
    def text(self) -> str:
        return _decode(self.data, self.where, self.hint("encoding"))

    @cached_property
    def workbook(self) -> Workbook:
        return Workbook(self.data, self.where)

    @property
    def head(self) -> str:
        """Enough of the text to tell its format by."""
        return "" if self.is_workbook else self.text[: 2**16]

    def line(self, number: int) -> str:
        return f"{self.where}, {'row' if self.is_workbook else 'line'} {number}"

    def qualified(self, heading: str) -> str:
        """A column as a flag names it."""
        return f"{self.title}.{heading}" if self.title and self.is_ambiguous(heading) else heading

    def leave_out(self, what: str, verb: str = "ignored", where: str = "") -> None:
        self.log.left_out.append(what)
        notice(f"{where or self.where}: {verb} {what}")

    def hint(self, name: str, usual: Any = None) -> Any:
        """Returns the value of an option, or else `usual`. An option that no reader asks for gets a notice."""
        self.used_hints.add(name)
        return usual if (value := getattr(self.hints, name)) is None else value


def read_bytes(path: Path) -> bytes:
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


def _decode(data: bytes, where: str, encoding: str | None) -> str:
    """Returns a file's text with plain spaces and \\n line ends. Refuses one that is empty or is not text."""
    text = _to_unicode(data, where, encoding).rstrip("\x1a\x00")
    text = LINE_ENDS.sub("\n", plain(text))
    if text.lstrip().startswith("```"):  # copied from a page, with the fence around it
        text = re.sub(r"^ *```.*", "", text, flags=re.MULTILINE)
    if control := CONTROL.search(text):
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
    log = current_log()
    log.encoding = encoding or "utf-8"
    try:
        return data.decode(log.encoding)
    except UnicodeError as error:
        if stated and encoding == stated:
            line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            raise InputError(f"this is not {stated}; name another --encoding", f"{where}, line {line}") from None
        if encoding or 0 in sample:
            raise InputError("this is not a text file, or it is cut short; save it again as UTF-8", where) from None
    mixed = data.decode(errors="surrogateescape")
    if len(_WIDE.findall(mixed)) > 2 * len(_STRAY.findall(mixed)):
        strays = " ".join(run for run in re.findall(r"[A-Za-z\x80-\uffff]+", mixed) if _STRAY.search(run))
        if reads_as_latin(_strays_as_cp1252(strays)):
            notice(f"{where}: UTF-8 but for a few bytes, which were read as cp1252")
            return _strays_as_cp1252(mixed)
    log.encoding = guess_code_page(data, where)
    notice(f"{where}: not UTF-8, so read as {log.encoding}; if names look wrong, name the right --encoding")
    return data.decode(log.encoding, errors="replace")


def _strays_as_cp1252(text: str) -> str:
    return _STRAY.sub(lambda stray: bytes([ord(stray[0]) & 0xFF]).decode("cp1252", errors="replace"), text)
