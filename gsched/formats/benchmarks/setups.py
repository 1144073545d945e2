"""Public sets with a set-up between any two jobs, in which each job is therefore a family of its own."""

import re
from collections.abc import Iterator

import numpy as np

from gsched.core import limits
from gsched.core.errors import InputError, counted
from gsched.core.instance import Array, Instance, numbered
from gsched.core.objective import Objective
from gsched.formats.decoding.source import Source
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import JobRow, OperationRow, PlantTables, SetupMatrix

_WHOLE_NUMBERS = re.compile(r"-?\d{1,15}(\s+-?\d{1,15})*", re.ASCII)


class _StrictLines:
    """Reads the lines that are not blank in turn. Unlike `Cursor`, it allows no comments and only whole numbers."""

    def __init__(self, source: Source) -> None:
        self.source, self.number = source, 0
        lines = enumerate(map(str.strip, source.text.split("\n")), 1)
        self.rest: Iterator[tuple[int, str]] = ((number, line) for number, line in lines if line)

    def fault(self, cause: str) -> InputError:
        return InputError(cause, self.source.line(self.number))

    def next(self, what: str) -> str:
        self.number, line = next(self.rest, (self.number, ""))
        if not line:
            raise self.fault(f"the file ends before {what}; it may be cut short")
        return line

    def expect(self, heading: str) -> None:
        if (line := self.next(f"'{heading}'")).casefold() != heading.casefold():
            raise self.fault(f"expected '{heading}', found '{line:.40}'; check the counts at the top")

    def numbers(self, count: int, what: str, signed: int = 0) -> Array:
        """A line of whole numbers, of which only the first `signed` may be negative."""
        if not _WHOLE_NUMBERS.fullmatch(line := self.next(what)) or len(words := line.split()) != count:
            raise self.fault(f"expected {counted(count, 'whole number')} for {what}, found '{line:.40}'")
        if ((numbers := np.array(words, np.int64))[signed:] < 0).any():
            raise self.fault(f"a number for {what} is negative; give 0 or more")
        return numbers

    def size(self, text: str, things: str, limit: int) -> int:
        if not (text.isascii() and text.isdigit() and len(text) < 16 and 1 <= int(text) <= limit):
            raise self.fault(f"the number of {things} must be from 1 to the limit of {limit:,}, not '{text:.40}'")
        return int(text)

    def end(self) -> None:
        self.number, line = next(self.rest, (self.number, ""))
        if line:
            raise self.fault("there are more rows than the counts at the top promise; correct one or the other")


def recognises_parallel(source: Source) -> bool:
    return source.head.lstrip()[:1].isdigit() and bool(re.search(r"\n[ \t]*SSD\s*\n\s*M0\b", source.text))


def read_parallel(source: Source) -> Instance:
    """Vallada and Ruiz (2011): unrelated machines, with no set-up before a machine's first job."""
    lines = _StrictLines(source)
    header = [*lines.next("the numbers of jobs and machines").split(), ""]
    count, width = lines.size(header[0], "jobs", limits.FAMILIES), lines.size(header[1], "machines", limits.MACHINES)
    lines.next("its second line")
    jobs, operations, plant = numbered("J", count), [], PlantTables()
    for job in jobs:
        machines, times = lines.numbers(2 * width, f"the machines and times of {job}").reshape(-1, 2).T.tolist()
        if sorted(machines) != list(range(width)):
            raise lines.fault(f"the row of {job} must name each machine from 0 to {width - 1} once")
        operations.append(OperationRow(job, 1, dict(zip(machines, times, strict=True)), family=job))
    lines.expect("SSD")
    for machine in range(width):
        lines.expect(f"M{machine}")
        matrix = np.array([lines.numbers(count, f"the set-ups after {job}") for job in jobs])
        plant.setups.append(SetupMatrix(machine, jobs, jobs, matrix))
    lines.end()
    return build_shop(source.name, "jobshop", numbered("M", width), operations, (), source.where, plant)


def recognises_single(source: Source) -> bool:
    return source.head.lstrip().startswith("Problem Instance:")


def read_single(source: Source) -> Instance:
    """Cicirello (2003): weighted tardiness on one machine, with a set-up before the first job too."""
    lines, count = _StrictLines(source), 0
    while (line := lines.next("'Begin Problem Specification'")) != "Begin Problem Specification":
        if line.startswith("Problem Size:"):
            count = lines.size(line.partition(":")[2].strip(), "jobs", limits.FAMILIES)
    if not count:
        raise lines.fault("the line 'Problem Size:' is missing before this one; add it")
    jobs, columns = numbered("J", count), []
    for heading, signed in (("Process Times", 0), ("Weights", 0), ("Duedates", 1)):
        lines.expect(f"{heading}:")
        columns.append([lines.numbers(1, f"{job} under '{heading}'", signed).item() for job in jobs])
    lines.expect("Setup Times:")
    matrix = np.full((count + 1, count), -1)
    for _ in range(count * count):
        before, after, time = lines.numbers(3, "a set-up", signed=1).tolist()
        if not (-1 <= before < count and after < count) or before == after or matrix[before + 1, after] >= 0:
            raise lines.fault(f"expected each pair of two jobs from 0 to {count - 1} once, with -1 for no job before")
        matrix[before + 1, after] = time
    lines.expect("End Problem Specification")
    lines.end()
    times, weights, dues = columns
    plant = PlantTables(objective=Objective.of({"tardiness": 1}, stated=True))
    plant.setups = [SetupMatrix(None, [None, *jobs], jobs, matrix)]
    for job, due, weight in zip(jobs, dues, weights, strict=True):
        plant.jobs[job] = JobRow(job, due=due, weight=weight, family=job)
    operations = [OperationRow(job, 1, {0: time}) for job, time in zip(jobs, times, strict=True)]
    return build_shop(source.name, "jobshop", ["M1"], operations, (), source.where, plant)
