"""Task graphs that give one time for each task, spread over the machines that the user names."""

from collections.abc import Mapping
from decimal import Decimal

from gsched.core import limits
from gsched.core.errors import InputError
from gsched.core.instance import Instance, numbered
from gsched.core.units import Time
from gsched.formats.decoding.source import Source
from gsched.problems.shop.model.builder import build_shop
from gsched.problems.shop.model.tables import NO_MACHINE, OperationRow


def spread_over_speeds(source: Source, tasks: list[OperationRow]) -> list[str]:
    """Divides each task's one time by each machine's speed, in place. Returns the machines' names."""
    machines, speeds = source.hint("machines"), source.hint("speeds")
    if speeds and machines not in (None, len(speeds)):
        raise InputError(f"--machines says {machines}, but --speeds lists {len(speeds)}; give one of them")
    if not (speeds or machines):
        if not source.hint("no_machine"):
            remedy = "add --machines N, or --speeds such as 1,1,2.5, or --no-machine if any number run at once"
            raise InputError(f"the file names no machines; {remedy}", source.where)
        spread_over(source, tasks, {NO_MACHINE: 1})
        return []
    spread_over(source, tasks, dict(enumerate(speeds := speeds or [1] * machines)))
    return list(numbered("M", len(speeds)))


def spread_over(source: Source, tasks: list[OperationRow], speeds: Mapping[int, Time]) -> None:
    def spread(times: dict[int, Time]) -> dict[int, Time]:
        return {
            m: time if speed == 1 else Decimal(time) / speed for time in times.values() for m, speed in speeds.items()
        }

    limits.require_at_most(len(tasks) * len(speeds), limits.OPTIONS, "processing times", source.where)
    for task in (task for task in tasks if NO_MACHINE not in task.times):
        task.times, task.per_piece = spread(task.times), task.per_piece and spread(task.per_piece)


def build_on_speeds(source: Source, tasks: list[OperationRow]) -> Instance:
    return build_shop(source.name, "tasks", spread_over_speeds(source, tasks), tasks, where=source.where)
