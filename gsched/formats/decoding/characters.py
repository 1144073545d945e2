"""Cleans text of what cannot be seen, and finds the delimiter between its cells."""

import io
import re
import unicodedata
from itertools import islice

_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u200e\u200f]")
_ODD_SPACES = re.compile("[\u00a0\u2000-\u200a\u202f\u205f\u3000]")
LINE_ENDS = re.compile("\r+\n|[\r\x0b\x0c\x85\u2028\u2029]")
CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f]")
# Only what a spreadsheet has cause to escape: a part may well be called Plate_x1200_B.
_ESCAPE = re.compile("_x(00[01][0-9A-Fa-f]|0020|00[57][Ff])_")
DELIMITERS = "\t;,|"
SAMPLE_LINES = 200


def plain(text: str) -> str:
    """Returns the text with composed accents, ordinary spaces, and nothing invisible."""
    return text if text.isascii() else unicodedata.normalize("NFC", _ODD_SPACES.sub(" ", _INVISIBLE.sub("", text)))


def plain_cell(text: str) -> str:
    """Like `plain`, but also drops control characters, and undoes a workbook's escapes such as _x000D_."""
    if "_x" in text:
        text = _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text)
    return plain(text if text.isprintable() else CONTROL.sub("", LINE_ENDS.sub("\n", text))).strip()


def find_delimiter(text: str) -> str | None:
    """Returns the delimiter that is on the most lines. On a tie a comma loses, since it may be a decimal mark."""
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    lines = [re.sub(r'"[^"]*"', "", line).rstrip("\t ") for line in islice(io.StringIO(text[: 2**20]), SAMPLE_LINES)]
    counts = {delimiter: sum(delimiter in line.strip() for line in lines) for delimiter in DELIMITERS}
    best = max(counts, key=lambda delimiter: counts[delimiter])
    return best if counts[best] else None
