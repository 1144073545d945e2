"""Chooses among the plain-text layouts by trying them all: a file is read only if exactly one reading fits."""

from dataclasses import replace
from typing import NamedTuple

from gsched.core.errors import InputError
from gsched.core.instance import Instance
from gsched.core.notices import held_notices, notice
from gsched.formats.benchmarks.cursor import Cursor, Line, MismatchError
from gsched.formats.decoding.source import Source
from gsched.formats.registry import FORMATS, LAYOUTS

# Sections that other programs append, and what they hold.
TRAILERS = {"reldue": "release dates, due dates and weights", "neh :": "another program's result"}


class Reading(NamedTuple):
    instances: list[Instance]
    notices: list[str]
    bare: bool


def read_layout(source: Source, lines: list[Line], mark: str | None) -> list[Instance]:
    readings, faults = {}, list[tuple[float, str, InputError]]()
    for name in _candidates(source, lines):
        cursor = Cursor(source, lines, mark)
        try:
            with held_notices() as notices:
                readings[name] = Reading(_read_blocks(name, cursor), notices, cursor.bare)
        except MismatchError as mismatch:
            faults.append((mismatch.progress, name, mismatch))
        except InputError as error:  # the layout fits, and what it describes is wrong
            faults.append((cursor.index + 0.5, name, error))
    if asked := {name: r for name, r in readings.items() if r.instances[0].problem == source.hints.problem}:
        readings = asked
    if headed := {name: r for name, r in readings.items() if not r.bare}:
        readings = headed  # counts that add up are no coincidence
    if not readings:
        _, name, fault = max(faults, key=lambda fault: fault[0])
        sure = len(faults) == 1 or not isinstance(fault, MismatchError)
        raise InputError(
            f"{fault}" if sure else f"{fault} (read as {FORMATS[name].meaning}; --format names another layout)"
        )
    if len({tuple(instance.fingerprint() for instance in reading.instances) for reading in readings.values()}) > 1:
        choices = ", or ".join(f"--format {name} for {FORMATS[name].meaning}" for name in readings)
        raise InputError(f"this file has more than one reading: add {choices}", source.where)
    reading = next(iter(readings.values()))
    for message in dict.fromkeys(reading.notices):
        notice(message)
    return reading.instances


def _candidates(source: Source, lines: list[Line]) -> list[str]:
    if source.hints.format:
        return [source.hints.format]
    if any(is_tasks_header(line) for line in lines[:30]):
        return ["tasks"]
    return [layout.name for layout in LAYOUTS if layout.name != "tasks"]


def is_tasks_header(line: Line) -> bool:
    return (
        line.words[0].casefold() == "tasks"
        and len(line.words) > 2
        and line.words[1].lstrip("-").replace(".", "").isdigit()
    )


def _read_blocks(name: str, cursor: Cursor) -> list[Instance]:
    """A file may hold several instances, one after another."""
    instances: list[Instance] = []
    if name == "tasks":
        cursor.index = next((index for index, line in enumerate(cursor.lines) if is_tasks_header(line)), 0)
        instances.append(FORMATS[name].read(cursor))
        cursor.end()
    while cursor.skip_text():
        if instances and (trailer := next((key for key in TRAILERS if key in cursor.captions[-1:]), None)):
            notice(f"{cursor.source.where}: ignored the section '{trailer.strip(' :')}': {TRAILERS[trailer]}")
            while not cursor.done and cursor.lines[cursor.index].is_data:
                cursor.index += 1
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
