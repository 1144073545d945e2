"""How long the pending runs will take, for `--dry-run`."""

from collections import defaultdict

from gsched.core.errors import GschedError
from gsched.core.search.budget import Budget
from gsched.experiment.running.worker import Task
from gsched.problems.solving import solve

TRIAL_SECONDS = 0.2
MOST_TRIALS = 20


def expected_seconds(tasks: list[Task]) -> list[float]:
    """A run with a time limit counts in full. The others are scaled, by size and iterations, from one short trial."""
    alike: dict[tuple[str, str, str], list[Task]] = defaultdict(list)
    by_label = len({task.cell.label for task in tasks}) <= MOST_TRIALS

    def kind(task: Task) -> tuple[str, str, str]:
        return task.instance.problem, task.cell.algorithm, task.cell.label if by_label else ""

    for task in tasks:
        if task.cell.iterations or not task.cell.seconds:
            alike[kind(task)].append(task)
    rates = {key: _rate(sorted(group, key=_work)[len(group) // 2]) for key, group in alike.items()}
    trials = (
        rates[kind(task)] * _work(task) if task.cell.iterations or not task.cell.seconds else None for task in tasks
    )
    return [
        min(filter(None, (task.cell.seconds, trial)), default=0.0) for task, trial in zip(tasks, trials, strict=True)
    ]


def _work(task: Task) -> int:
    return task.instance.size["operations"] * (task.cell.iterations or 1)


def _rate(task: Task) -> float:
    cell = task.cell
    try:
        result = solve(task.instance, cell.algorithm, cell.parameters, Budget(TRIAL_SECONDS, cell.iterations))
    except GschedError:
        return 0.0  # it will fail as quickly
    cut_short = cell.iterations and result.seconds > 0.9 * TRIAL_SECONDS
    return result.seconds * ((cell.iterations or 1) / max(result.iterations, 1) if cut_short else 1) / _work(task)
