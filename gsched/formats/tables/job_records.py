"""Plain lists of jobs in JSON or YAML, laid out as a table with a row for each operation and machine."""

from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from gsched.core.declaration import KeyPath
from gsched.core.errors import InputError
from gsched.formats.decoding.numbers import looks_numeric
from gsched.formats.decoding.vocabulary import heading_key, means, names_a_job
from gsched.formats.documents.parsing import Document
from gsched.formats.tables.names import spelling_key

Keys = dict[str, Any]
# Keys that the vocabulary lacks, as `heading_key` gives them.
_ROUTES = "ops route processes activities operationlist schritte arbeitsgange vorgange operaciones operazioni".split()
_OPTIONS = ("options", "modes", "choices", "machineoptions", "alternativemachines")


class ListedOption(NamedTuple):
    """One row. In a list whose jobs have no lists of operations, `job` is empty and `step` is 0."""

    path: KeyPath
    job: Keys
    step: int
    operation: Keys


def key_meaning(keys: Keys, *meanings: str) -> str | None:
    """The key with the earliest of the meanings that any key has."""
    return _key_meaning(tuple(keys), meanings)


@lru_cache(maxsize=2**10)
def _key_meaning(keys: tuple[str, ...], meanings: tuple[str, ...]) -> str | None:
    return next((key for meaning in meanings for key in keys if means(key, meaning)), None)


def are_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(item, dict) for item in value)


def find_jobs(value: Any) -> list[tuple[KeyPath, Any]]:
    """Returns each job with its path. Jobs stand in a list, or in a map by name."""
    path: KeyPath = ()
    if isinstance(value, dict):
        filled = {key: each for key, each in value.items() if isinstance(each, list | dict)}
        if key := key_meaning(filled, "job", "task", "operation") or ("jobs_data" in filled and "jobs_data"):
            path, value = (key,), value[key]
        elif not all(map(names_a_job, value)):
            return []
    entries = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [((*path, part), job) for part, job in entries]


def route_of(job: Any) -> tuple[KeyPath, list[Any]] | None:
    """Returns a job's list of operations, and the path to it."""
    if not isinstance(job, dict):
        return ((), list(map(_as_record, job))) if isinstance(job, list) else None
    lists = {key: value for key, value in job.items() if isinstance(value, list)}
    key = key_meaning(lists, "operation", "task", "sequence") or next(
        (key for key in lists if heading_key(key) in _ROUTES), None
    )
    return ((key,), list(map(_as_record, job[key]))) if key else None


class Pair(dict[str, Any]):
    """An operation that was given as [machine, time], as in the examples of OR-Tools."""


def _as_record(step: Any) -> Any:
    is_pair = isinstance(step, list) and len(step) == 2 and all(isinstance(part, str) for part in step)
    return Pair(machine=step[0], duration=step[1]) if is_pair else step


def lead_with_machines(pairs: list[Pair]) -> bool:
    """Whether their first parts are names, or numbers that count the machines with none left out."""
    firsts = {pair["machine"] for pair in pairs}
    if not any(map(looks_numeric, firsts)):
        return True
    return any(firsts == {str(number) for number in range(first, first + len(firsts))} for first in (0, 1))


def options_of(operation: Keys) -> list[Keys]:
    """Returns the operation once for each machine that it lists with a time of that machine's own."""
    for key, value in operation.items():
        if isinstance(value, list | dict) and (
            means(key, "machine", "duration", "alternative") or heading_key(key) in _OPTIONS
        ):
            rest = {other: each for other, each in operation.items() if other != key}
            listed = key_meaning(rest, "machine", "station")
            if listed and isinstance(value, dict) and rest[listed] == list(value) and means(key, "duration"):
                del rest[listed]  # the map of times names them again
            if key_meaning(rest, "machine", "station") or means(key, "resource"):
                continue
            if are_records(value):
                return [rest | {f"machine {k}" if k in ("id", "name") else k: v for k, v in o.items()} for o in value]
            if isinstance(value, dict) and any(value.values()) and not key_meaning(rest, "duration"):
                return [rest | {"machine": name, "duration": time} for name, time in value.items() if time is not None]
    return [operation]


def listed_options(document: Document, jobs: list[tuple[KeyPath, Any]]) -> Iterator[ListedOption]:
    has_routes, names = any(route_of(job) for _, job in jobs), set[str]()
    for number, (path, job) in enumerate(jobs, 1):
        keys = ({"job": path[-1]} if isinstance(path[-1], str) else {}) | (job if isinstance(job, dict) else {})
        if not has_routes:
            if not isinstance(job, dict):
                raise InputError("expected keys such as 'name' and 'duration'; add them", document.locate(path))
            yield ListedOption(path, {}, 0, keys)
            continue
        within, route = route_of(job) or ((), [])
        if not are_records(route):
            raise InputError("give this job a list of operations with a machine and a duration", document.locate(path))
        naming = _naming_key(keys)
        name = keys[naming].strip() if naming else f"J{number}"
        keys = {key: value for key, value in keys.items() if key not in (*within, naming)}
        if spelling_key(name) in names:
            raise InputError(f"an earlier job is called '{name}' too; give each its own name", document.locate(path))
        names.add(spelling_key(name))
        for index, operation in enumerate(route):
            for option in options_of(operation):
                yield ListedOption((*path, *within, index), keys | {"job": name}, index + 1, option)


def _naming_key(job: Keys) -> str | None:
    """An id comes before a name, which may repeat, and before 'order', which several jobs may belong to."""
    names = {key: value for key, value in job.items() if isinstance(value, str) and value.strip()}
    plain = (key for wanted in ("job", "jobid", "id") for key in names if heading_key(key) == wanted)
    return next(plain, None) or key_meaning(names, "job", "name", "task", "identifier")
