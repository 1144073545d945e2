"""Words around the numbers of a layout: a caption that orders the sizes, named sizes, and a name before each row."""

import re
from collections.abc import Iterator

from gsched.formats.benchmarks.cursor import COMMENT, TextLine
from gsched.formats.decoding.numbers import looks_numeric
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import means, words

_FILLER_WORDS = frozenset("number num nb no nr of the and by x count anzahl nombre de numero".split())
HEADER_WITHIN = 30  # lines


def _size_named(word: str) -> str | None:
    if word == "m" or means(word, "machine", "station"):
        return "machines"
    return "jobs" if word == "n" or means(word, "job", "task") else None


def _sizes_in(text: str) -> list[str | None]:
    """Returns the size that each word of a caption names: 'n_jobs' and 'nbJobs' both give 'jobs'."""
    own = words(re.sub(r"\bn_?(?=[A-Za-z]{3})(?!um|omb|ame)", "", re.sub(r"[()\[\]]", " ", text)))
    return [_size_named(word) for word in own if word not in _FILLER_WORDS]


def with_jobs_first(lines: list[TextLine], remarks: dict[int, str]) -> list[TextLine]:
    """Turns a header round where the caption above it, or a remark on it, reads 'machines jobs'."""
    transposed = list(lines)
    for index, line in enumerate(lines):
        if 2 <= len(line.words) <= 6 and line.words[0].isdigit() and line.words[1].isdigit():
            above = lines[index - 1] if index else None
            if above and above.words[0][0].isdigit() and line.number not in remarks:
                continue
            captions = [remarks.get(line.number), remarks.get(line.number - 1), above and above.text]
            if any(
                text and _sizes_in(text)[:2] == ["machines", "jobs"] and not re.search(r"\d", text) for text in captions
            ):
                transposed[index] = line._replace(words=[line.words[1], line.words[0], *line.words[2:]])
    return transposed


def loose_variants(lines: list[TextLine]) -> Iterator[list[TextLine]]:
    """Yields the lines as they are, then with named sizes made into a header, then without the names of rows."""
    yield lines
    if (gathered := _with_gathered_sizes(lines)) is not lines:
        yield gathered
    if named := _with_names_aside(gathered):
        yield named


def _with_gathered_sizes(lines: list[TextLine]) -> list[TextLine]:
    """Turns 'jobs: 5' and 'machines: 3', on one line or two, into the header '5 3'."""
    sizes: dict[str | None, str] = {}
    for index, line in enumerate(lines[:HEADER_WITHIN]):
        numbers = re.findall(r"\d+", line.text)
        named = _sizes_in(re.sub(r"\d+", " ", line.text))
        if numbers and len(named) == len(numbers) and None not in named:
            sizes |= zip(named, numbers, strict=True)
            if len(sizes) == 2:
                return [TextLine(line.number, [sizes["jobs"], sizes["machines"]]), *lines[index + 1 :]]
        elif line.is_data:
            break
    return lines


def _with_names_aside(lines: list[TextLine]) -> list[TextLine] | None:
    """Takes the leading name or running number off each row after the header; None unless every row has one."""
    header = next((index for index, line in enumerate(lines) if line.is_data), len(lines))
    rows = [line for line in lines[header + 1 :] if any(map(looks_numeric, line.words[1:]))]
    firsts = [line.words[0] for line in rows]
    counting = len(rows) > 1 and firsts in ([str(start + i) for i in range(len(rows))] for start in (0, 1))
    if not rows or not (counting or all(":" in line.words or not looks_numeric(line.words[0]) for line in rows)):
        return None
    named = []
    for line in rows:
        length = 2 if len(set(firsts[:2])) < len(firsts[:2]) else 1  # "Job 1"
        length = line.words.index(":") if ":" in line.words else length
        while length < len(line.words) and line.words[length].isalpha():
            length += 1
        if not (rest := [word for word in line.words[length:] if word != ":"]):
            return None
        named.append(TextLine(line.number, rest, "" if counting else " ".join(line.words[:length])))
    return [*lines[: header + 1], *named]


def remarks(source: Source) -> dict[int, str]:
    """The comments at the top of a file, by line."""
    lines = enumerate(source.head.split("\n", HEADER_WITHIN)[:HEADER_WITHIN], 1)
    return {number: match[2] for number, line in lines if (match := COMMENT.search(line))}


def is_tasks_header(line: TextLine) -> bool:
    return (
        line.words[0].casefold() == "tasks"
        and len(line.words) > 2
        and line.words[1].lstrip("-").replace(".", "").isdigit()
    )
