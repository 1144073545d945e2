"""Optuna's search for one algorithm's setting, by tree-structured Parzen estimators and successive halving.

It keeps no state of its own. It is seeded and takes its runs from the store, so a search that is begun again retraces
its steps without solving, and goes on from where it stopped, on any number of workers.
"""

import math
import random
import warnings
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

import optuna

from gsched.core.errors import GschedError
from gsched.core.system.notices import silenced
from gsched.experiment.planning.config import TuneEntry
from gsched.experiment.planning.instances import InstanceCollection
from gsched.experiment.running.runner import Runner
from gsched.experiment.running.store import FAILED, LATE, STORE_FILE
from gsched.experiment.running.worker import RunTask
from gsched.experiment.tuning.space import SearchSpace, Setting

RANDOM_TRIALS = 8  # before the estimators steer
FIRST_SHARE = 1 / 8  # of the training runs, after which a setting can be dropped
COMPLETE, DROPPED = "complete", "dropped"  # a trial can also have failed, or be late


@dataclass
class Trial:
    number: int  # from 1
    setting: Setting
    state: str = COMPLETE
    runs: int = 0
    gain: float | None = None  # over the default on those runs, in percent
    holes: Counter[str] = field(default_factory=Counter)  # of those runs
    default_holes: Counter[str] = field(default_factory=Counter)  # of the default's runs, which the gain rests on too


def gain(default: float, other: float) -> float:
    """The percent by which the other is lower. It is of the higher of the two, so one bad run cannot outweigh all."""
    return 100 * (default - other) / (max(default, other) or 1)


def best_of(trials: list[Trial]) -> Trial | None:
    """The complete trial with the highest gain. One that was never late goes before any that was."""
    complete = (trial for trial in trials if trial.state == COMPLETE)
    return max(complete, key=lambda trial: (not trial.holes, trial.gain or 0), default=None)


class ParameterSearch:
    """The search for one algorithm's best setting. It sees the training instances and no others."""

    def __init__(self, space: SearchSpace, keys: TuneEntry, training: InstanceCollection, runner: Runner) -> None:
        self.space, self.keys, self.training, self.runner = space, keys, training, runner
        names = training.matching(space.variant.entry.only)
        random.Random(keys.seed).shuffle(names)  # so that the first few are of all sizes
        self.fingerprints = {name: training.instances[name].fingerprint() for name in names}
        self.cases = [(name, seed) for seed in range(space.variant.seeds) for name in names]
        self.first_stage = max(math.ceil(FIRST_SHARE * len(self.cases)), 2 if len(self.cases) > 2 else 1)
        self.references: dict[tuple[str, int], float] = {}  # the default's result, or else the first that there was
        self.default_holes: list[str] = []  # by case; empty for a run that is in order

    def run(self, watch: Callable[[list[Trial]], None]) -> list[Trial]:
        trials = list[Trial]()
        watch(trials)
        (tasks,) = self._execute([self.space.default], len(self.cases))
        self.default_holes = [self._hole(task) for task in tasks]
        self._gain(tasks)  # sets the references
        with silenced("optuna"), warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            study = self._study()
            while count := self._batch_after(len(trials)):
                racing = []
                for _ in range(count):
                    asked = study.ask()
                    setting = {each.name: each.suggest(asked) for each in self.space.dimensions}
                    trials.append(Trial(len(trials) + 1, setting))
                    racing.append((trials[-1], asked))
                self._race(study, racing)
                watch(trials)
        if not best_of(trials):
            label, store = self.space.variant.label, self.runner.folder / STORE_FILE
            raise GschedError(f"no setting of {label} worked on all the training instances in time; {store} says why")
        return trials

    def _batch_after(self, drawn: int) -> int:
        """How many trials to draw next. A batch stops at RANDOM_TRIALS, or Optuna would draw more at random."""
        end = min(RANDOM_TRIALS, self.keys.trials) if drawn < RANDOM_TRIALS else self.keys.trials
        return min(self.keys.batch, end - drawn)

    def _study(self) -> Any:
        sampler = optuna.samplers.TPESampler(
            seed=self.keys.seed, n_startup_trials=RANDOM_TRIALS, multivariate=True, constant_liar=True
        )
        pruner = optuna.pruners.SuccessiveHalvingPruner(min_resource=self.first_stage, reduction_factor=2)
        study = optuna.create_study(direction="maximize", sampler=sampler, pruner=pruner)
        usual = {each.name: each.coordinate(self.space.usual[each.name]) for each in self.space.dimensions}
        if None not in usual.values():
            study.enqueue_trial(usual)
        return study

    def _race(self, study: Any, racing: list[tuple[Trial, Any]]) -> None:
        """Successive halving: each stage doubles the runs, and drops the trials in the worse half of all so far."""
        runs = self.first_stage
        while racing:
            still_racing, last = [], runs == len(self.cases)
            done = self._execute([trial.setting for trial, _ in racing], runs)
            for (trial, asked), tasks in zip(racing, done, strict=True):
                self._assess(trial, tasks)
                asked.report(trial.gain if trial.state == COMPLETE else -math.inf, runs)
                if trial.state == COMPLETE and not last and asked.should_prune():
                    trial.state = DROPPED
                if trial.state != COMPLETE:
                    study.tell(asked, state=optuna.trial.TrialState.PRUNED)
                elif last:
                    study.tell(asked, trial.gain)
                else:
                    still_racing.append((trial, asked))
            racing, runs = still_racing, min(2 * runs, len(self.cases))

    def _execute(self, settings: list[Setting], runs: int) -> list[list[RunTask]]:
        """Runs each setting on the first `runs` pairs of instance and seed."""
        tasks = [[self._task(setting, *case) for case in self.cases[:runs]] for setting in settings]
        self.runner.complete(task for own in tasks for task in own)
        return tasks

    def _assess(self, trial: Trial, tasks: list[RunTask]) -> None:
        """A setting is out if a run fails, or is late where the default's is not: some solvers always are."""
        holes, usual = [self._hole(task) for task in tasks], self.default_holes[: len(tasks)]
        trial.runs, trial.gain = len(tasks), self._gain(tasks)
        trial.holes, trial.default_holes = Counter(filter(None, holes)), Counter(filter(None, usual))
        if FAILED in holes:
            trial.state = FAILED
        elif any(own == LATE and default != LATE for own, default in zip(holes, usual, strict=True)):
            trial.state = LATE

    def _hole(self, task: RunTask) -> str:
        return FAILED if self.runner.objectives[task.key] is None else LATE if task.key in self.runner.late else ""

    def _gain(self, tasks: list[RunTask]) -> float | None:
        """The mean gain of these runs over the default setting; None if one of them failed."""
        found = [(case, self.runner.objectives[task.key]) for case, task in zip(self.cases, tasks, strict=False)]
        each = [gain(self.references.setdefault(case, value), value) for case, value in found if value is not None]
        return fmean(each) if len(each) == len(tasks) else None

    def _task(self, setting: Setting, name: str, seed: int) -> RunTask:
        variant, instance = self.space.at(setting), self.training.instances[name]
        spec = variant.spec(self.training.infos[name], instance, self.fingerprints[name])
        return RunTask.of(spec, seed, instance, variant.solver)
