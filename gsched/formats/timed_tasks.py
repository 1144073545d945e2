"""Task graphs that give one time for each task, spread over the machines that the user names."""

from decimal import Decimal

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.formats.decoding.source import Source
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import OperationRow


def spread_over_speeds(source: Source, tasks: list[OperationRow]) -> list[str]:
    """Divides each task's one time by each machine's speed, in place. Returns the machines' names."""
    machines, speeds = source.hint("machines"), source.hint("speeds")
    if speeds and machines not in (None, len(speeds)):
        raise InputError(f"--machines says {machines}, but --speeds lists {len(speeds)}; give one of them")
    if not (speeds or machines):
        raise InputError("the file names no machines; add --machines N, or --speeds such as 1,1,2.5", source.where)
    speeds = speeds or [1] * machines
    limits.require_at_most(len(tasks) * len(speeds), limits.OPTIONS, "processing times", source.where)
    for task in tasks:
        if task.times:
            time = task.times[0]
            task.times = {m: time if speed == 1 else Decimal(time) / speed for m, speed in enumerate(speeds)}
    return list(numbered("M", len(speeds)))


def build_on_speeds(source: Source, tasks: list[OperationRow]) -> Instance:
    return build_shop(source.name, "tasks", spread_over_speeds(source, tasks), tasks, where=source.where)
