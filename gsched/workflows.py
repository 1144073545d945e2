"""An experiment or a tuning, from its plan to its report, for the commands and the Python interface alike."""

import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from gsched.core.system.files import file_name, write_file
from gsched.core.system.notices import held_notices
from gsched.experiment.analysis.results import ExperimentResults, ResultTable
from gsched.experiment.planning.preparation import Experiment, experiment_of, require_trust
from gsched.experiment.running.runner import RunCounts, Runner, explain_repeats, open_runner, pending, tasks_of
from gsched.experiment.tuning.preparation import TuningPlan
from gsched.experiment.tuning.space import Setting
from gsched.report.experiment.files import require_room, table_files, write_table

if TYPE_CHECKING:
    from gsched.experiment.tuning.search import Trial
    from gsched.report.experiment.build import ReportContents


class RunOptions(NamedTuple):
    """Where and how the runs are done."""

    out: str | os.PathLike[str] | None = None
    jobs: int | None = None
    cluster: str | None = None
    trust: bool = False

    def folder(self, name: str) -> Path:
        return Path("results", file_name(name)) if self.out is None else Path(self.out)


class FinishedExperiment(NamedTuple):
    folder: Path
    counts: RunCounts
    contents: "ReportContents"


class FinishedTuning(NamedTuple):
    test: FinishedExperiment
    config: Path
    settings: dict[str, Setting]  # by label
    tables: list[ResultTable]


def run_experiment(
    experiment: Experiment, how: RunOptions, watch: Callable[[RunCounts], None] = lambda counts: None
) -> FinishedExperiment:
    require_trust(experiment.solvers.values(), how.trust)
    require_room(experiment.plan, folder := how.folder(experiment.plan.name))
    with open_runner(folder, how.jobs, how.cluster) as runner:
        return _run_and_report(experiment, runner, watch)


def tune(
    tuning: TuningPlan,
    how: RunOptions,
    watch_search: "Callable[[str, list[Trial]], None]" = lambda label, trials: None,
    watch_test: Callable[[RunCounts], None] = lambda counts: None,
) -> FinishedTuning:
    from gsched.experiment.tuning import outcome
    from gsched.experiment.tuning.search import ParameterSearch, best_of

    require_trust((variant.solver for variant in tuning.variants if variant.solver), how.trust)
    folder = how.folder(tuning.file.name)
    defaults = {space.variant.label: space.default for space in tuning.spaces}
    with held_notices():  # the config's notices have been given
        untuned = experiment_of(outcome.tuned_config(tuning, defaults, folder))
    require_room(untuned.plan, folder, [outcome.CONFIG_FILE, *table_files(outcome.TABLES)])
    with open_runner(folder, how.jobs, how.cluster) as runner:
        trials = {}
        for space in tuning.spaces:
            search = ParameterSearch(space, tuning.keys, tuning.training, runner)
            trials[space.variant.label] = search.run(partial(watch_search, space.variant.label))
        settings = {label: best.setting for label, own in trials.items() if (best := best_of(own))}
        config = outcome.tuned_config(tuning, settings, folder)
        write_file(config.path, config.document.text)
        with held_notices():
            experiment = experiment_of(config)
        test = _run_and_report(experiment, runner, watch_test)
        results = ExperimentResults(folder, experiment.plan)
        tables = [outcome.tuning_table(tuning, trials, results), outcome.trials_table(trials)]
        for table in tables:
            write_table(folder, table)
    return FinishedTuning(test, config.path, settings, tables)


def _run_and_report(experiment: Experiment, runner: Runner, watch: Callable[[RunCounts], None]) -> FinishedExperiment:
    tasks = list(tasks_of(experiment))
    explain_repeats(runner.folder, pending(tasks, runner.objectives)[0])
    experiment.plan.save(runner.folder)
    counts = runner.complete(tasks, watch)
    from gsched.report.experiment.build import build_report  # scipy and matplotlib load only now, and in no worker

    return FinishedExperiment(runner.folder, counts, build_report(ExperimentResults(runner.folder, experiment.plan)))
