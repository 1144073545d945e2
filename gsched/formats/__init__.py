"""Reading and writing files. `read_file` takes an instance in any format; docs/formats.md lists them."""

from pathlib import Path

from gsched.core import limits
from gsched.core.errors import InputError, suggestion
from gsched.core.garbage import no_garbage_collection
from gsched.core.instance import Instance
from gsched.core.notices import notice
from gsched.formats.decoding.source import Hints, Source
from gsched.formats.detection import FORMATS, read_source
from gsched.formats.reinterpretation import as_problem
from gsched.problems import MODELS
from gsched.problems.routing.model.metrics import ROUNDINGS

__all__ = ["Hints", "read_file", "require_valid"]


def read_file(path: Path, hints: Hints, data: bytes | None = None) -> list[Instance]:
    """All the instances in a file, or in `data` as if that were the file."""
    require_valid(hints)
    source = Source(path, hints, data)
    with no_garbage_collection():
        instances = [as_problem(instance, hints.problem, source.where) for instance in read_source(source)]
    for key, value in vars(hints).items():
        if value is not None and key not in source.used_hints:
            notice(f"{source.where}: the option '{key}' does not apply to this file, and is ignored")
    return instances


def require_valid(hints: Hints) -> None:
    for key, choices in (("problem", MODELS), ("format", FORMATS), ("rounding", ROUNDINGS)):
        if (value := getattr(hints, key)) is not None and value not in choices:
            raise InputError(f"unknown {key} '{value}'; {suggestion(str(value), choices)}")
    if hints.machines is not None and not (isinstance(hints.machines, int) and 1 <= hints.machines <= limits.MACHINES):
        raise InputError(f"the number of machines must be a whole number from 1 to {limits.MACHINES:,}")
    if hints.speeds is not None and not (0 < len(hints.speeds) <= limits.MACHINES and min(hints.speeds) > 0):
        raise InputError("the speeds must be numbers above 0, one for each machine")
