"""gsched tune"""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gsched.cli.commands.report import print_contents
from gsched.cli.commands.run import end_with_counts, resumable, run_options, watching_runs
from gsched.cli.console import complain, say
from gsched.cli.progress import progress_bar

if TYPE_CHECKING:
    from gsched.experiment.tuning.search import Trial


@click.command("tune")
@run_options
def command(
    config: str, out: Path | None, jobs: int | None, seeds: int | None, cluster: str | None, trust: bool
) -> None:
    """Tune parameters, and test the result on other instances.

    CONFIG gives parameters as {range: [LOW, HIGH]} or {choice: [...]}, and has `tune: {trials: N, test: [instances]}`.
    The same command goes on after an interruption, or after `trials` is raised.
    """
    from gsched.experiment.tuning.preparation import prepare_tuning, setting_text
    from gsched.workflows import RunOptions, tune

    how = RunOptions(out, jobs, cluster, trust)
    with progress_bar() as advance:
        tuning = prepare_tuning(config, seeds, partial(advance, "downloading"))
        from gsched.experiment.tuning.search import best_of  # Optuna is known to be there only now

        def watch(label: str, trials: "list[Trial]") -> None:
            advance(f"tuning {label}", len(trials), tuning.keys.trials)
            best = best_of(trials)
            so_far = f"; the best gains {best.gain:z.2f}% with {setting_text(best.setting)}" if best else ""
            complain(f"{label}: {len(trials):,} of {tuning.keys.trials:,} trials{so_far}")

        with resumable(how.folder(tuning.file.name)):
            tuned = tune(tuning, how, watch, watching_runs("the test", advance))
    print_contents(tuned.test.contents, tuned.test.folder, last=tuned.tables[:1])
    say(f"config: {tuned.config}")
    end_with_counts(tuned.test)
