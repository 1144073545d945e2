"""How long the pending runs will take, for `--dry-run`."""

from collections import defaultdict

from gsched.core.errors import GschedError
from gsched.core.search.budget import Budget
from gsched.experiment.running.worker import RunTask
from gsched.problems.solving import solve

TRIAL_SECONDS = 0.2
MOST_TRIALS = 20


def expected_seconds(tasks: list[RunTask]) -> list[float]:
    """A run with a time limit counts in full. The others are scaled, by size and iterations, from one short trial."""
    by_label = len({task.spec.label for task in tasks}) <= MOST_TRIALS

    def kind(task: RunTask) -> tuple[str, str, str]:
        return task.instance.problem, task.spec.algorithm, task.spec.label if by_label else ""

    alike, scaled = defaultdict(list), [task for task in tasks if task.spec.iterations or not task.spec.seconds]
    for task in scaled:
        alike[kind(task)].append(task)
    rates = {key: _rate(sorted(group, key=_work)[len(group) // 2]) for key, group in alike.items()}
    estimates = {id(task): rates[kind(task)] * _work(task) for task in scaled}
    return [min(filter(None, (task.spec.seconds, estimates.get(id(task)))), default=0.0) for task in tasks]


def _work(task: RunTask) -> int:
    return task.instance.size["operations"] * (task.spec.iterations or 1)


def _rate(task: RunTask) -> float:
    spec = task.spec
    try:
        result = solve(task.instance, spec.algorithm, spec.parameters, Budget(TRIAL_SECONDS, spec.iterations))
    except GschedError:
        return 0.0  # it will fail as quickly
    cut_short = spec.iterations and result.seconds > 0.9 * TRIAL_SECONDS
    return result.seconds * ((spec.iterations or 1) / max(result.iterations, 1) if cut_short else 1) / _work(task)
