"""Chooses among the plain-text layouts by trying them all: a file is read only if exactly one reading fits."""

import math
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.limits import LimitError
from gsched.core.system.notices import held_notices, notice
from gsched.formats.benchmarks.cursor import Cursor, MismatchError, TextLine
from gsched.formats.benchmarks.headers import is_tasks_header, loose_variants, remarks, with_jobs_first
from gsched.formats.benchmarks.projects import opens_as_patterson
from gsched.formats.decoding.source import Source
from gsched.formats.registry import FORMATS, LAYOUTS

# Sections that other programs append, and what they hold.
TRAILERS = {"reldue": "release dates, due dates and weights", "neh :": "another program's result"}


class LayoutFit(NamedTuple):
    """What one layout makes of a file. It is `bare` if no header stated the sizes."""

    instances: list[Instance]
    notices: list[str]
    bare: bool


LayoutFault = tuple[float, str, InputError]  # how far a layout got, its name, and what stopped it
TOO_LARGE = math.inf  # it fits its header but not the limits, so no looser reading is sought


def read_layout(source: Source, lines: list[TextLine], mark: str | None) -> list[Instance]:
    lines = with_jobs_first(lines, remarks(source))
    names = _candidates(source, lines)
    fits, faults = _try(names, Cursor(source, lines, mark))
    if not fits or (not source.hints.format and all(fit.bare for fit in fits.values())):
        furthest = max((progress for progress, name, _ in faults if name != "patterson" or not names[1:]), default=0)
        for variant in loose_variants(lines) if furthest < TOO_LARGE else ():
            found, loose_faults = _try(names, Cursor(source, variant, mark, loose=True))
            fits |= {name: fit for name, fit in found.items() if not fit.bare}
            faults += [fault for fault in loose_faults if fault[0] > furthest + 1]
            if any(not fit.bare for fit in fits.values()):
                break
    elif not source.hints.format and fits.keys() <= {"job-rows", "machine-rows"}:
        routes = _try(["orlib"], Cursor(source, lines, mark, loose=True))[0]
        fits |= {name: fit for name, fit in routes.items() if _has_clear_pairs(lines)}
    if not fits:
        # Patterson's rows wrap, so it gets far in any file. Only the suffix tells that it was meant.
        is_rcp = source.path.suffix.lower() == ".rcp"
        _, name, fault = max(faults, key=lambda fault: ((fault[1] == "patterson") == is_rcp, fault[0]))
        sure = len(names) == 1 or not isinstance(fault, MismatchError)
        raise InputError(
            f"{fault}" if sure else f"{fault} (read as {FORMATS[name].meaning}; --format names another layout)"
        )
    source.log.format, fit = _choose_fit(source, fits, lines)
    for message in dict.fromkeys(fit.notices):
        notice(message)
    return fit.instances


def _try(names: list[str], start: Cursor) -> tuple[dict[str, LayoutFit], list[LayoutFault]]:
    fits, faults = {}, list[LayoutFault]()
    for name in names:
        cursor = replace(start)
        try:
            with held_notices() as notices:
                fits[name] = LayoutFit(_read_blocks(name, cursor), notices, cursor.bare)
        except MismatchError as mismatch:
            faults.append((mismatch.progress, name, mismatch))
        except InputError as error:  # the layout fits, and what it describes is wrong
            too_large = isinstance(error, LimitError) and not cursor.bare
            faults.append((TOO_LARGE if too_large else cursor.index + 0.5, name, error))
    return fits, faults


def _has_clear_pairs(lines: list[TextLine]) -> bool:
    """Whether the rows look so much like pairs of machine and time that it is hardly by chance."""
    header, *rows = [line.words for line in lines if line.is_data]
    times = [word for row in rows for word in row[1::2]]
    distinct = all(len(set(row[::2])) == len(row) // 2 > 1 for row in rows)
    return distinct and len(times) >= 6 and 2 * sum(len(word) > len(header[1]) for word in times) >= len(times)


def _choose_fit(source: Source, fits: dict[str, LayoutFit], lines: list[TextLine]) -> tuple[str, LayoutFit]:
    if asked := {name: r for name, r in fits.items() if r.instances[0].problem == source.hints.problem}:
        fits = asked
    if headed := {name: r for name, r in fits.items() if not r.bare}:
        fits = headed  # counts that add up are no coincidence
    firsts = [] if headed else [line.words[0] for line in lines if line.is_data]
    counting = len(firsts) > 2 and all(map(str.isdecimal, firsts)) and _rise(firsts)
    if len({tuple(instance.fingerprint() for instance in fit.instances) for fit in fits.values()}) > 1:
        choices = ["--column job=1 if the first column numbers the jobs"] * counting
        choices += [f"--format {name} for {FORMATS[name].meaning}" for name in fits]
        raise InputError(f"this file has more than one reading: add {', or '.join(choices)}", source.where)
    if counting and firsts[0] in ("0", "1") and firsts[-1] == str(int(firsts[0]) + len(firsts) - 1):
        notice(
            f"{source.where}: the first column counts the rows, but is read as times; if it is not, use --column job=1"
        )
    return next(iter(fits.items()))


def _rise(digits: list[str]) -> bool:
    return all((len(above), above) < (len(below), below) for above, below in pairwise(digits))


def _candidates(source: Source, lines: list[TextLine]) -> list[str]:
    if source.hints.format:
        return [source.hints.format]
    if any(is_tasks_header(line) for line in lines[:30]):
        return ["tasks"]
    if opens_as_patterson(lines):
        return ["patterson"]
    return [layout.name for layout in LAYOUTS if layout.name != "tasks"]


def _read_blocks(name: str, cursor: Cursor) -> list[Instance]:
    """Reads all the instances that follow one another in a file of the named layout."""
    instances: list[Instance] = []
    if name == "tasks":
        cursor.index = next((index for index, line in enumerate(cursor.lines) if is_tasks_header(line)), 0)
        instances.append(FORMATS[name].read(cursor))
        cursor.end()
    while cursor.skip_text():
        if instances and (trailer := next((key for key in TRAILERS if key in cursor.captions[-1:]), None)):
            notice(f"{cursor.source.where}: ignored the section '{trailer.strip(' :')}': {TRAILERS[trailer]}")
            cursor.index += len(cursor.numbers_ahead())
            continue
        if not instances:
            header_width = len(cursor.peek())
        elif len(cursor.peek()) != header_width:
            cursor.end()
        start = cursor.index
        try:
            instances.append(FORMATS[name].read(cursor))
        except MismatchError:
            if instances and cursor.index <= start + 2 and not cursor.captions:
                cursor.index = start
                cursor.end()
            raise
        cursor.name = ""
    if not instances:
        raise InputError(
            "found no numbers, and no table that gsched knows; docs/formats.md lists the formats", cursor.source.where
        )
    if len(instances) == 1:
        return [replace(instances[0], name=cursor.source.name)]
    return [
        replace(each, name=each.name or f"{cursor.source.name}-{number}") for number, each in enumerate(instances, 1)
    ]
