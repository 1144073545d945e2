"""Plain text as lines of numbers, for the benchmark layouts."""

import re
from dataclasses import dataclass, field
from itertools import takewhile
from typing import NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError, counted
from gsched.core.units import Time
from gsched.formats.decoding.characters import find_delimiter
from gsched.formats.decoding.numbers import decimal_mark, is_absent, looks_numeric, to_number, to_time
from gsched.formats.decoding.source import Source

COMMENT = re.compile(r"(#|//|%)(.*)")
_NAMED = re.compile(r"instance\s+(\S+)|(data\.\d+):", re.IGNORECASE)


class MismatchError(InputError):
    """The text does not fit a layout. Of several, the one that got furthest is the one that the user meant."""

    def __init__(self, cause: str, where: str, progress: float) -> None:
        super().__init__(cause, where)
        self.progress = progress


class TextLine(NamedTuple):
    number: int
    words: list[str]
    name: str = ""  # that stood before the numbers

    @property
    def is_data(self) -> bool:
        """Whether the line is mostly numbers, so that a row with a typing error is still reported as a row."""
        words = self.words[:8]
        numbers = sum(looks_numeric(word) or is_absent(word) or word == ":" for word in words)
        starts_so = words[0][0].isdigit() and 2 * numbers >= len(words)
        return any(map(looks_numeric, self.words)) and (starts_so or 4 * numbers >= 3 * len(words))

    @property
    def text(self) -> str:
        return " ".join(self.words)


def split_lines(source: Source) -> tuple[list[TextLine], str | None]:
    """Returns the lines that hold more than a comment, and the file's decimal mark."""
    text = source.text
    limits.require_at_most(text.count("\n"), limits.LINES, "lines", source.where)
    text = COMMENT.sub("", text).replace('"', " ")
    separator = find_delimiter(text)
    # A comma between spaced numbers is a decimal mark.
    spaced = re.search(r"^[ \d,.:-]*\d,\d+ +[\d:-]|^[ \d,.:-]*\d +\d+,\d[ \d,.:-]*$", text[: 2**16], re.MULTILINE)
    if separator in (";", "|") or (separator == "," and not spaced):
        text = re.sub(
            rf"(?<=\S) *\{separator}(?= *\{separator}[ \{separator}]*[^\s\{separator}])", f"{separator}-", text
        )
        text = text.replace(separator, " ")
    lines = [
        TextLine(number, words)
        for number, line in enumerate(text.replace(":", " : ").split("\n"), 1)
        if (words := line.split())
    ]
    marked = (word for line in lines for word in line.words) if "," in text else ()
    return lines, decimal_mark(marked, None if "," in text else ".")


@dataclass
class Cursor:
    """Walks over the lines of one file for one layout."""

    source: Source
    lines: list[TextLine]
    mark: str | None  # the decimal mark
    loose: bool = False  # no layout fits as it was published, so its common departures are allowed
    index: int = 0
    name: str = ""  # from the last label, such as "instance ft06"
    bare: bool = False  # the numbers came with no header that states their sizes
    captions: list[str] = field(default_factory=list)  # the text lines since the last line of numbers

    @property
    def done(self) -> bool:
        return self.index >= len(self.lines)

    @property
    def is_named(self) -> bool:
        return bool(self.lines[-1].name)

    def row_names(self, count: int) -> list[str] | None:
        names = [line.name for line in self.lines if line.name] if self.is_named else []
        return names if len(names) == count else None

    def skip_text(self) -> bool:
        """Moves to the next line of numbers, and says whether there is one."""
        self.captions = []
        while not self.done and not (line := self.lines[self.index]).is_data:
            self.captions.append(line.text.casefold())
            if named := _NAMED.fullmatch(line.text.replace(" :", ":")):
                self.name = named[1] or named[2]
            self.index += 1
        return not self.done

    def peek(self) -> list[str]:
        return [] if self.done else self.lines[self.index].words

    def numbers_ahead(self) -> list[TextLine]:
        """The lines of numbers from here to the next line of text."""
        return list(takewhile(lambda line: line.is_data, self.lines[self.index :]))

    def take(self, what: str, count: int | None = None) -> list[str]:
        """Moves past the next line and returns its words. Messages call that line `what`."""
        if self.done:
            raise self.fault(f"the file ends where {what} should follow; check the counts at its top")
        self.index += 1
        words = self.lines[self.index - 1].words
        if count is not None and len(words) != count:
            near = 0.5 if abs(len(words) - count) == 1 and count > 2 else 0.0
            raise self.fault(f"{what} should have {counted(count, 'number')}, but has {len(words)}", near - 1)
        return words

    @property
    def where(self) -> str:
        return self.source.line(self.lines[max(self.index, 1) - 1].number) if self.lines else self.source.where

    def fault(self, cause: str, credit: float = -0.25) -> MismatchError:
        """Makes the error for the current line. `credit`, from -1 to 0, says how much of that line did fit."""
        return MismatchError(cause, self.where, self.index + credit)

    def time(self, word: str) -> Time:
        try:
            return to_time(word, self.mark)
        except ValueError as error:
            raise self.fault(str(error), -0.1) from None

    def times(self, what: str, count: int) -> list[Time]:
        return [self.time(word) for word in self.take(what, count)]

    def whole(self, word: str, what: str, least: int, most: int) -> int:
        try:
            number = to_number(word, self.mark)
        except ValueError:
            number = -1
        if number > most >= limits.MACHINES:
            raise self.fault(f"{what} is {word:.40}, more than the limit of {most:,}; check that number")
        if not isinstance(number, int) or not least <= number <= most:
            raise self.fault(f"{what} should be a whole number from {least} to {most:,}, but is {word:.40}", -0.75)
        return number

    def wholes(self, what: str, count: int, each: str, least: int, most: int) -> list[int]:
        return [self.whole(word, each, least, most) for word in self.take(what, count)]

    def sizes(self, words: list[str]) -> tuple[int, int]:
        """The numbers of jobs and machines at the start of a header."""
        jobs = self.whole(words[0], "the number of jobs", 1, limits.OPERATIONS)
        return jobs, self.whole(words[1], "the number of machines", 1, limits.MACHINES)

    def sizes_on_two_lines(self) -> tuple[int, int]:
        return self.sizes([*self.take("the number of jobs", 1), *self.take("the number of machines", 1)])

    def end(self) -> None:
        if self.skip_text():
            self.index += 1
            raise self.fault("there are more rows than the counts at the top promise; correct one or the other", -1)


class WordReader:
    """Reads, word by word, a row whose length depends on the counts in it. It may go on over several lines."""

    def __init__(self, cursor: Cursor, what: str, may_wrap: bool = False) -> None:
        self.cursor, self.what, self.may_wrap = cursor, what, may_wrap
        self.rest = iter(cursor.take(what))

    def next(self) -> str:
        while (word := next(self.rest, None)) is None:
            if not self.may_wrap:
                raise self.cursor.fault(f"the row of {self.what} is too short for the counts in it", -0.5)
            self.rest = iter(self.cursor.take(f"the rest of {self.what}"))
        return word

    def whole(self, what: str, least: int, most: int) -> int:
        return self.cursor.whole(self.next(), what, least, most)

    def time(self) -> Time:
        return self.cursor.time(self.next())

    def options(self, machines: int) -> dict[int, Time]:
        """Reads a count and that many `machine time` pairs. Machines keep the file's numbers, from 0 or from 1."""
        times = {}
        for _ in range(self.whole("the number of eligible machines", 0, machines)):
            if (machine := self.whole("a machine", 0, machines)) in times:
                raise self.cursor.fault(f"machine {machine} is listed twice for one operation of {self.what}", -0.75)
            times[machine] = self.time()
        if not times:
            raise self.cursor.fault(f"no machine can run an operation of {self.what}; give it at least one", -0.75)
        return times

    def end(self) -> None:
        if next(self.rest, None) is not None:
            raise self.cursor.fault(f"the row of {self.what} is too long for the counts in it", -0.75)
