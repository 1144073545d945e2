"""What parts the cells of a line of text."""

import io
import re
from itertools import islice

DELIMITERS = "\t;,|"
SAMPLE_LINES = 200


def find_delimiter(text: str) -> str | None:
    """The one on the most lines. On a tie a comma loses, since it may be a decimal mark."""
    if declared := re.match(r'"?sep=(.)', text):
        return declared[1]
    lines = [re.sub(r'"[^"]*"', "", line).rstrip("\t ") for line in islice(io.StringIO(text[: 2**20]), SAMPLE_LINES)]
    counts = {delimiter: sum(delimiter in line.strip() for line in lines) for delimiter in DELIMITERS}
    best = max(counts, key=lambda delimiter: counts[delimiter])
    return best if counts[best] else None
