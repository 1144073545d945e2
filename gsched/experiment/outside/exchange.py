"""The files exchanged with an outside solver: the instance that it reads, and the schedule that it writes."""

import csv
import json
import re
from collections import Counter
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from gsched.core.errors import InputError, abridged
from gsched.core.instance import Instance
from gsched.core.schedule import Schedule
from gsched.core.system.notices import held_notices
from gsched.formats import Hints, read_file
from gsched.formats.benchmarks.writing import WRITERS
from gsched.formats.decoding.source import Source
from gsched.formats.native.writing import native_content, native_text
from gsched.formats.schedules.reading import read_schedule
from gsched.problems import part

NAMING_FIELDS = ("machines", "jobs", "operations")  # a layout of numbers may lose these, and nothing else


class InstanceFile(NamedTuple):
    file: str
    text: str
    as_read: Instance  # what the file holds: the instance, perhaps under other names

    def in_names_of(self, instance: Instance, schedule: Schedule) -> Schedule:
        if self.as_read is instance:
            return schedule
        jobs: dict[str | None, str] = dict(zip(self.as_read.job_names, instance.job_names, strict=True))
        machines: dict[str | None, str] = dict(zip(self.as_read.machines, instance.machines, strict=True))
        return [
            row._replace(job=jobs.get(row.job, row.job), machine=machines.get(row.machine, row.machine))
            for row in schedule
        ]


def export_instance(instance: Instance, format: str) -> InstanceFile:
    """The instance in the solver's format. Text formats are read back and compared, so nothing is lost unnoticed."""
    if format not in WRITERS:
        return InstanceFile("instance.json", native_text(instance, as_json=True), instance)
    writer, file = WRITERS[format], "instance.fjs" if format == "fjs" else "instance.txt"
    unsuited = f"is for {writer.meaning}"
    if instance.problem not in writer.problems:
        raise _refusal(instance, format, unsuited)
    try:
        text = writer.write(instance)
        with held_notices():
            (as_read,) = read_file(Path(file), Hints(problem=instance.problem, format=format), text.encode())
    except InputError:
        raise _refusal(instance, format, unsuited) from None
    names: dict[str, Any] = {
        each.name: getattr(instance, each.name) for each in fields(instance) if each.name in NAMING_FIELDS
    }
    if (renamed := replace(as_read, **names)).fingerprint() != instance.fingerprint():
        lost = _keys(native_content(instance)) - _keys(native_content(renamed)) - {"times", *instance.machines}
        raise _refusal(instance, format, f"would lose {abridged(sorted(lost), 8)}" if lost else unsuited)
    return InstanceFile(file, text, as_read)


def _refusal(instance: Instance, format: str, cause: str) -> InputError:
    return InputError(
        f"the format {format} cannot hold {instance.name} ({instance.describe()}): it {cause}; leave out `format` "
        "to get JSON, or keep the solver off this instance with `only`"
    )


def _keys(content: Any) -> set[str]:
    if isinstance(content, dict):
        return {*content}.union(*(_keys(value) for key, value in content.items() if key in ("jobs", "operations")))
    return set().union(*map(_keys, content)) if isinstance(content, list) else set()


def read_answer(path: Path, instance: Instance) -> Schedule:
    """Reads any schedule that `gsched check` reads, or a flow shop's jobs in order."""
    source = Source(path)
    if instance.problem == "flowshop" and not source.is_workbook and (items := _items(source.text, instance.job_names)):
        order = np.array(_positions(items, instance.job_names), np.uint32)
        return part(instance.problem, "solution").to_schedule(instance, order)
    return read_schedule(path, instance)


def _items(text: str, jobs: tuple[str, ...]) -> list[str | int] | None:
    """The jobs of a sequence, as written; None if the text is a schedule of rows instead."""
    with suppress(ValueError, RecursionError):
        content = json.loads(text)
        if isinstance(content, dict):
            content = None if "schedule" in content else content.get("order")
            return content if _is_flat(content) else None
        if isinstance(content, list):
            return content if _is_flat(content) else None
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    words = [word.strip("'\"") for word in re.findall(r"[^\s,;\[\]]+", text)]
    for items in (lines, _csv_cells(lines), words):
        if all(item in jobs or item.isdecimal() for item in items):
            return [*items]
    has_headings = {"machine", "start"} <= {word.casefold().strip('":') for word in words}
    return None if has_headings or len(words) > 2 * len(jobs) else [*words]


def _is_flat(content: Any) -> bool:
    return isinstance(content, list) and all(isinstance(item, str | int | float) for item in content)


def _csv_cells(lines: list[str]) -> list[str]:
    with suppress(csv.Error):
        return [cell.strip() for row in csv.reader(lines, skipinitialspace=True) for cell in row if cell.strip()]
    return lines


def _positions(items: list[str | int], jobs: tuple[str, ...]) -> list[int]:
    """The jobs' indices. Where both would fit, text is taken for names, and JSON's numbers for positions from 1."""
    words = [item if isinstance(item, str) else f"{item}".removesuffix(".0") for item in items]
    by_name, by_number = {job: index for index, job in enumerate(jobs)}, {str(i + 1): i for i in range(len(jobs))}
    keys = (by_name, by_number) if isinstance(items[0], str) else (by_number, by_name)
    key = max(keys, key=lambda each: sum(word in each for word in words))
    if unknown := [word[:40] for word in words if word not in key]:
        raise InputError(
            f"the order has {abridged(unknown, 3)}, which is no job; give names, or numbers from 1 to {len(jobs)}"
        )
    counts = Counter(words)
    faults = [f"{word} {'is missing' if not counts[word] else 'is repeated'}" for word in key if counts[word] != 1]
    if faults:
        raise InputError(f"the order must have each job once, but {abridged(faults, 3)}")
    return [key[word] for word in words]
