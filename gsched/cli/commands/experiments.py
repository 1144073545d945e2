"""Commands for experiments: run, tune and report."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from gsched.cli import options
from gsched.cli.console import INTERRUPTED, Advance, complain, print_rows, print_table, progress_bar, say
from gsched.core.errors import counted

if TYPE_CHECKING:
    from gsched.experiment.analysis.results import ResultTable
    from gsched.experiment.planning.preparation import Experiment
    from gsched.experiment.running.runner import RunCounts
    from gsched.experiment.tuning.search import Trial
    from gsched.report.experiment.build import ReportContents
    from gsched.workflows import FinishedExperiment


def _run_options(function: Callable[..., None]) -> Callable[..., None]:
    """The argument and the options that `run` and `tune` share."""
    shared = (
        click.argument("config"),
        click.option("--out", type=options.FILE, metavar="DIR", help="The results folder.  [default: results/NAME]"),
        options.jobs,
        click.option(
            "--seeds", type=click.IntRange(1), metavar="N", help="Use N seeds instead of the config's number."
        ),
        click.option("--cluster", metavar="ADDRESS", help="Send the runs to this Dask scheduler."),
        click.option("--trust", is_flag=True, help="Run the outside solvers that the config names."),
    )
    for decorate in reversed(shared):
        function = decorate(function)
    return function


@click.command()
@_run_options
@click.option("--dry-run", is_flag=True, help="List the runs to do and their expected time; store nothing.")
def run_command(config: str, seeds: int | None, dry_run: bool, **given: Any) -> None:
    """Run an experiment, or what is missing of it.

    CONFIG is a YAML file, or one that ships with gsched: tupia, prabhaharan, rajkumar, jozefczyk, taillard,
    flowshop-variants or brandimarte.
    """
    from gsched.experiment.planning.preparation import prepare_experiment
    from gsched.workflows import RunOptions, run_experiment

    how = RunOptions(**given)
    with progress_bar() as advance:
        experiment = prepare_experiment(config, seeds, partial(advance, "downloading"))
    folder = how.folder(experiment.plan.name)
    if dry_run:
        _forecast(experiment, folder, how.jobs)
        return
    with _resumable(folder), progress_bar() as advance:
        finished = run_experiment(experiment, how, _watching_runs(experiment.plan.name, advance))
    _print_report(finished.contents, folder)
    _end_with_counts(finished)


@contextmanager
def _resumable(folder: Path) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        complain(f"interrupted: the finished runs are stored in {folder}; the same command goes on from there")
        raise SystemExit(INTERRUPTED) from None


def _watching_runs(name: str, advance: Advance) -> "Callable[[RunCounts], None]":
    def watch(counts: "RunCounts") -> None:
        if not counts.done:
            complain(f"{name}: {counted(counts.planned - counts.reused, 'run')} to do; kernels compile on first use")
        advance(name, counts.done, counts.planned - counts.reused)

    return watch


def _end_with_counts(finished: "FinishedExperiment") -> None:
    folder, counts, _ = finished
    done = counts.done - counts.failed
    complain(f"{counted(counts.planned, 'run')}: {done:,} done now, {counts.reused:,} already stored")
    if counts.failed:
        complain(f"error: {counted(counts.failed, 'run')} failed; {folder / 'runs.csv'} says why; run again to retry")
        raise SystemExit(1)


def _forecast(experiment: "Experiment", folder: Path, jobs: int | None) -> None:
    from gsched.core.search.budget import core_count
    from gsched.experiment.planning.plan import lacking_sets
    from gsched.experiment.planning.preparation import described
    from gsched.experiment.running.forecast import expected_seconds
    from gsched.experiment.running.runner import explain_repeats, pending, tasks_of, warn_if_crowded
    from gsched.experiment.running.store import final_runs

    (tasks, planned), workers = pending(tasks_of(experiment), final_runs(folder)), core_count(jobs)
    explain_repeats(folder, tasks)
    warn_if_crowded(tasks, workers > core_count(None))
    seconds, rows = expected_seconds(tasks), []
    for _, pairs in groupby(zip(tasks, seconds, strict=True), key=lambda pair: id(pair[0].spec)):
        own, times = zip(*pairs, strict=True)
        spec = own[0].spec
        limits = spec.seconds and f"{spec.seconds:g} s", spec.iterations and counted(spec.iterations, "iteration")
        budget = [limit for limit in limits if limit]
        rows.append([spec.instance, spec.label, ", ".join(budget) or "to its end", str(len(own)), f"{sum(times):.2f}"])
    if rows:
        print_rows("", ["instance", "algorithm", "budget", "runs", "seconds"], rows, [True, True, True, False, False])
    infos = experiment.plan.infos
    for note in [*experiment.plan.shortfalls(infos), *lacking_sets(infos).values()]:
        complain(f"note: {note}")
    if commands := described(experiment.solvers.values()):
        complain(f"note: with --trust it would run: {commands}")
    wall = timedelta(seconds=round(max([sum(seconds) / workers, *seconds])))
    print(f"{counted(planned, 'run')}: {len(tasks):,} to do, {planned - len(tasks):,} already stored in {folder}")
    print(f"expected time: about {wall} on {counted(workers, 'core')}; less where runs prove their optimum early")


@click.command()
@_run_options
def tune_command(config: str, seeds: int | None, **given: Any) -> None:
    """Tune parameters, and test the result on other instances.

    CONFIG gives parameters as {range: [LOW, HIGH]} or {choice: [...]}, and has `tune: {trials: N, test: [instances]}`.
    The same command goes on after an interruption, or after `trials` is raised.
    """
    from gsched.experiment.tuning.preparation import prepare_tuning, setting_text
    from gsched.workflows import RunOptions, tune

    how = RunOptions(**given)
    with progress_bar() as advance:
        tuning = prepare_tuning(config, seeds, partial(advance, "downloading"))
        from gsched.experiment.tuning.search import best_of  # Optuna is known to be there only now

        def watch(label: str, trials: "list[Trial]") -> None:
            advance(f"tuning {label}", len(trials), tuning.keys.trials)
            best = best_of(trials)
            so_far = f"; the best gains {best.gain:z.2f}% with {setting_text(best.setting)}" if best else ""
            complain(f"{label}: {len(trials):,} of {tuning.keys.trials:,} trials{so_far}")

        with _resumable(how.folder(tuning.file.name)):
            tuned = tune(tuning, how, watch, _watching_runs("the test", advance))
    _print_report(tuned.test.contents, tuned.test.folder, last=tuned.tables[:1])
    say(f"config: {tuned.config}")
    _end_with_counts(tuned.test)


@click.command()
@click.argument("folder", type=options.FILE, metavar="DIR")
def report_command(folder: Path) -> None:
    """Rebuild an experiment's tables and report.

    Everything comes from the runs stored in DIR; nothing is solved.
    """
    from gsched.experiment.analysis.results import ExperimentResults
    from gsched.report.experiment.build import build_report

    _print_report(build_report(ExperimentResults(folder)), folder)


def _print_report(contents: "ReportContents", folder: Path, last: "Sequence[ResultTable]" = ()) -> None:
    from gsched.report.experiment.files import PAGE_FILE

    algorithms, comparisons = contents.statistics
    shown = [*contents.declared, algorithms] if contents.declared else [contents.summary, algorithms, comparisons]
    for table in (*shown, *last):
        if table.rows or table is algorithms:
            print_table(table)
    say(f"report: {folder / PAGE_FILE}")
