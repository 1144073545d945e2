"""Task graphs that give one time for each task, spread over the machines that the user names."""

from decimal import Decimal

from gsched.core import limits
from gsched.core.instance import Instance, numbered
from gsched.formats.decoding.source import Source
from gsched.problems.shop.model.builder import OperationDraft, build_shop


def on_speeds(source: Source, tasks: list[OperationDraft]) -> Instance:
    """Each task comes with its time on machine 0; a machine of speed s takes 1 / s of that."""
    speeds = source.speeds()
    limits.require_at_most(len(tasks) * len(speeds), limits.OPTIONS, "processing times", source.where)
    for task in tasks:
        if task.times:
            time = task.times[0]
            task.times = {m: time if speed == 1 else Decimal(time) / speed for m, speed in enumerate(speeds)}
    problem = "tasks" if all(task.number == 1 for task in tasks) else "jobshop"
    return build_shop(source.name, problem, numbered("M", len(speeds)), tasks, where=source.where)
