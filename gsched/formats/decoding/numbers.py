"""Numbers as people and spreadsheets write them."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal
from functools import lru_cache

from gsched.core import limits
from gsched.core.units import Time

_PLAIN = re.compile(r"[+-]?(\d{1,40}(\.\d{0,60})?|\.\d{1,60})([eE][+-]?\d{1,3})?", re.ASCII)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, '\u2019]\d{3})+(\.\d+)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. '\u2019]\d{3})+(,\d+)?"),
}
_NUMBER_LIKE = re.compile(r"[+-]?[\d., '\u2019]*\d")
_NOTHING = {"", "null", "none", "n/a", "na", "#n/a"}


@lru_cache(maxsize=2**12)
def is_absent(text: str) -> bool:
    """Whether a cell is empty, a null, or dashes of any kind. Among times, that means "cannot run here"."""
    return text.casefold() in _NOTHING or all(char == "\u2212" or unicodedata.category(char) == "Pd" for char in text)


def decimal_mark(cells: Iterable[str], usual: str | None) -> str | None:
    """The decimal mark that the cells show beyond doubt, or else the usual one for that kind of file."""
    marks = set()
    for cell in cells:
        if "." in cell or "," in cell:
            fitting = [mark for mark in ".," if _GROUPED[mark].fullmatch(cell) or _is_decimal(cell, mark)]
            if len(fitting) == 1:
                marks.add(fitting[0])
            elif fitting and usual == "," and "." in cell:
                usual = None  # 1.250 among semicolons: either a thousand, or a program that writes points
    return marks.pop() if len(marks) == 1 else None if marks else usual


def _is_decimal(cell: str, mark: str) -> bool:
    return mark in cell and bool(_PLAIN.fullmatch(cell.replace(mark, ".")))


def to_number(text: str, mark: str | None = ".") -> Time:
    """Reads a number, or raises ValueError with the cause and remedy. `mark` is the decimal mark, if it is known."""
    if text.isdigit() and text.isascii() and len(text) < 40:
        return int(text)
    plain = unicodedata.normalize("NFKC", text).strip().lstrip("'").replace("\u2212", "-").replace("\u2013", "-")
    if mark is None and _EITHER_WAY.fullmatch(plain):
        whole, rest = re.split("[.,]", plain)
        raise ValueError(
            f"'{text}' may be {whole}{rest} or a decimal; write {whole}{rest}, or add a last 0 to the decimal"
        )
    mark = mark or max(".,", key=plain.rfind)
    if _GROUPED[mark].fullmatch(plain):
        plain = re.sub(rf"[^\d+\-{mark}]", "", plain)
    if not _PLAIN.fullmatch(plain := plain.replace(mark, ".")):
        advice = "write a time as one number, such as 90 or 1.5" if ":" in text else "write a number such as 12 or 1.5"
        raise ValueError(f"'{text:.40}' is not a number; {advice}")
    return int_if_whole(Decimal(plain))


def int_if_whole(number: Decimal) -> Time:
    return int(number) if number == number.to_integral_value() else number


def to_time(text: str, mark: str | None = ".") -> Time:
    time = to_number(text, mark)
    if time < 0:
        raise ValueError(f"the time {text} is negative; times are 0 or more")
    if time > limits.HORIZON:
        raise ValueError(f"the time {text:.40} is too large; the limit is {limits.HORIZON:.0e}")
    return time


def looks_numeric(text: str) -> bool:
    return text.isdigit() or bool(_PLAIN.fullmatch(text.replace("\u2212", "-")) or _NUMBER_LIKE.fullmatch(text))
