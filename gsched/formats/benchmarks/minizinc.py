"""MiniZinc data (.dzn), and OPL's like it: a matrix of times with or without one of machines, or lists of options."""

import re
from typing import NamedTuple

from gsched.core import limits
from gsched.core.errors import InputError, abridged
from gsched.core.instance import Instance, numbered
from gsched.core.units import Time
from gsched.formats.benchmarks.jobshop import operation_rows
from gsched.formats.decoding.numbers import to_number, to_time
from gsched.formats.decoding.source import Source
from gsched.formats.decoding.vocabulary import mentions, words
from gsched.problems.flowshop.model.builder import build_flow_shop
from gsched.problems.shop.model.builder import build_shop

_COMMENT = re.compile(r"(%|//).*|/\*(?s:.*?)(\*/|\Z)")
_SHORT = {
    "duration": {"d", "p", "t", "pt", "dur", "durs"},
    "machine": {"m", "mc", "ms", "mach", "mu", "sigma", "route"},
}
_FLEXIBLE = ("tasks", "optts", "optt_mach", "optt_dur")  # the names of the MiniZinc benchmarks' model


class _Variable(NamedTuple):
    text: str
    where: str

    def numbers(self, text: str | None = None) -> list[Time]:
        try:
            return [to_time(word) for word in re.findall(r"[^\s,|\[\]]+", self.text if text is None else text)]
        except ValueError as error:
            raise InputError(str(error), self.where) from None

    def matrix(self, scalars: dict[str, str]) -> list[list[Time]] | None:
        if shaped := re.fullmatch(r"array2d\s*\(([^,\[]*),([^,\[]*),\s*\[([^\]]*)\]\s*\)", self.text):
            numbers, width = self.numbers(shaped[3]), _length(shaped[2], scalars)
            height = _length(shaped[1], scalars)
            if not (width := width or (height and len(numbers) // height)):
                raise InputError("cannot tell this array's shape; write its ranges as 1..N", self.where)
            rows = [numbers[start : start + width] for start in range(0, len(numbers), width)]
        elif re.match(r"\[\s*[|\[]", self.text) and not re.match(r"\[\s*\[\s*[\[<]", self.text):
            rows = [row for text in re.split(r"[|\]]", self.text) if (row := self.numbers(text))]
        else:
            return None
        if len({len(row) for row in rows}) != 1:
            raise InputError("the rows differ in length; give each as many numbers", self.where)
        return rows

    def sets(self, count: int) -> list[list[int]]:
        """Reads sets written as `1..3` or `{1, 2, 3}`, of numbers from 1 to `count`. Returns them counted from 0."""
        sets = []
        for low, high, listed in re.findall(r"(\d{1,9})\s*\.\.\s*(\d{1,9})|\{([\d,\s]*)\}", self.text):
            members = range(int(low), int(high) + 1) if low else self.numbers(listed)
            if not members or len(members) > count or not 1 <= min(members) <= max(members) <= count:
                raise InputError(f"each set must hold numbers from 1 to {count}", self.where)
            sets.append([int(member) - 1 for member in members])
        limits.require_at_most(sum(map(len, sets)), count, "members of these sets", self.where)
        return sets


def _length(span: str, scalars: dict[str, str]) -> int:
    """Returns the length of a range such as `1..n` or `0..n-1`, or 0 if it cannot be told."""
    plain = re.sub(r"[A-Za-z_]\w*", lambda name: scalars.get(name[0], "?"), span).replace(" ", "")
    ends = re.fullmatch(r"\s*(\d{1,9})\.\.(\d{1,9})([-+]\d{1,9})?\s*", plain)
    return max(0, int(ends[2]) + int(ends[3] or 0) - int(ends[1]) + 1) if ends else 0


def recognises(source: Source) -> bool:
    first = re.match(r"\s*(?:[\w .,\[\]]{1,80}:\s*)?\w+\s*=[^;]*(;|\Z)", _COMMENT.sub("", source.head))
    return bool(first and re.search(r"=\s*(\[|array\dd)", source.head)) or source.path.suffix.lower() == ".dzn"


def read(source: Source) -> Instance:
    items, line = {}, 1
    for statement in _COMMENT.sub(lambda comment: "\n" * comment[0].count("\n"), source.text).split(";"):
        left, equals, value = statement.partition("=")
        if equals and (names := re.findall(r"\w+", left)):
            where = source.line(line + left.count("\n"))
            items[names[-1]] = _Variable(value.strip(), f"{where} ({names[-1]})")
        line += statement.count("\n")
    if items.keys() >= set(_FLEXIBLE):
        _leave_out(source, items, set(_FLEXIBLE))
        return _flexible(source, *(items[name] for name in _FLEXIBLE))
    scalars = {name: item.text for name, item in items.items() if item.text.isdecimal()}
    matrices = {name: rows for name, item in items.items() if (rows := item.matrix(scalars))}
    routes = _pick(matrices, "machine") or next((name for name in matrices if _are_routes(matrices[name])), None)
    others = [name for name in matrices if name != routes]
    times = _pick({name: matrices[name] for name in others}, "duration") or (others[0] if len(others) == 1 else None)
    if times is None and routes and not others:
        times, routes = routes, None
    if times is None:
        raise InputError("found no matrix of times; call it `duration`, and that of machines `machine`", source.where)
    _leave_out(source, items, {times, routes})
    if routes is None:
        return _flow_shop(source, matrices[times], scalars)
    return _job_shop(source, matrices[times], matrices[routes], items[routes].where)


def _pick(matrices: dict[str, list[list[Time]]], meaning: str) -> str | None:
    def says(name: str, meaning: str) -> bool:
        return (
            mentions(name, meaning)
            or mentions(name.rstrip("s"), meaning)
            or not _SHORT[meaning].isdisjoint(words(name))
        )

    named = [name for name in matrices if says(name, meaning) and not (meaning == "machine" and says(name, "duration"))]
    return min(named, key=lambda name: len(words(name)), default=None)


def _are_routes(rows: list[list[Time]]) -> bool:
    return any(all(sorted(row) == [*range(start, start + len(row))] for row in rows) for start in (0, 1))


def _leave_out(source: Source, items: dict[str, _Variable], used: set[str | None] | set[str]) -> None:
    if arrays := [name for name, item in items.items() if name not in used and "[" in item.text]:
        source.leave_out(f"the data {abridged(arrays)}")


def _flow_shop(source: Source, rows: list[list[Time]], scalars: dict[str, str]) -> Instance:
    if not source.hints.problem:
        cause = "one matrix has several readings: add --problem flowshop if every job passes through all the machines"
        raise InputError(f"{cause}, or --problem tasks if each runs on one of them", source.where)
    stated = {to_number(text) for name, text in scalars.items() if name == "n" or "job" in name.casefold()}
    if source.hint("transpose", stated == {len(rows[0])} != {len(rows)}):
        rows = [list(column) for column in zip(*rows, strict=True)]
    return build_flow_shop(source.name, rows, where=source.where)


def _job_shop(source: Source, times: list[list[Time]], routes: list[list[Time]], where: str) -> Instance:
    if (len(times), len(times[0])) != (len(routes), len(routes[0])):
        raise InputError("the machines and the times differ in shape; give a row for each job in both", where)
    if source.hint("transpose", not _are_routes(routes) and _are_routes([*map(list, zip(*routes, strict=True))])):
        times, routes = ([list(column) for column in zip(*rows, strict=True)] for rows in (times, routes))
    names, base = _machines([machine for row in routes for machine in row], where)
    jobs = [[{int(m): time} for m, time in zip(*rows, strict=True)] for rows in zip(routes, times, strict=True)]
    return build_shop(source.name, "jobshop", names, operation_rows(jobs, base), where=source.where)


def _machines(used: list[Time], where: str) -> tuple[tuple[str, ...], int]:
    """Returns the machines' names, and the number that the file gives to the first: 0 or 1."""
    if not used or not all(isinstance(machine, int) and machine <= limits.MACHINES for machine in used):
        raise InputError(f"machines are whole numbers up to {limits.MACHINES:,}", where)
    base = 0 if 0 in used else 1
    return numbered("M", int(max(used)) + 1 - base), base


def _flexible(
    source: Source, tasks: _Variable, options: _Variable, machines: _Variable, durations: _Variable
) -> Instance:
    used, times = machines.numbers(), durations.numbers()
    if len(used) != len(times):
        raise InputError(f"give a duration for each of the {len(used)} options", durations.where)
    names, base = _machines(used, machines.where)
    choices = [{int(used[option]): times[option] for option in own} for own in options.sets(len(times))]
    jobs = [[choices[task] for task in own] for own in tasks.sets(len(choices))]
    return build_shop(source.name, "jobshop", names, operation_rows(jobs, base), where=source.where)
