"""Commands that search: solve and pareto, and algorithms, which lists their methods."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gsched.cli import options
from gsched.cli.console import INTERRUPTED, complain, console, print_rows, write_outputs
from gsched.core.errors import InputError, counted

if TYPE_CHECKING:
    from gsched.catalog import LoadedInstance
    from gsched.core.instance import Instance
    from gsched.problems.shop.pareto import ParetoFront
    from gsched.problems.solving import Progress


COMPILING = "compiling kernels (first use only; not counted against the time limit)"
COMPILING_TICKS = 5  # of the driver; a shorter wait needs no excuse


@click.command()
@options.instance
@click.option("--alg", "algorithm", default="auto", metavar="NAME", help="See `gsched algorithms`.  [default: auto]")
@click.option("-p", "--param", "pairs", multiple=True, metavar="KEY=VALUE", help="A parameter of the algorithm.")
@click.option(
    "--time-limit", "-t", type=float, metavar="SECONDS", help="Stop after this long.  [default: 5 for searches]"
)
@click.option("--iterations", type=int, metavar="N", help="Stop after N iterations: repeatable, on one core.")
@options.seed
@options.jobs
@click.option("--start", type=options.FILE, metavar="SCHEDULE", help="Go on from an earlier schedule.")
@options.now
@options.freeze
@click.option("--change-cost", metavar="COST", help="What it costs to move an operation to another machine or day.")
@options.as_json
@click.option("--output", "-o", type=options.FILE, metavar="FILE", help="Write the plan: .xlsx, .csv or .json.")
@click.option("--plot", type=options.FILE, metavar="FILE", help="Draw it: .html, .png, .svg or .pdf.")
@options.reads_instance
def solve_command(
    loaded: "LoadedInstance",
    algorithm: str,
    pairs: tuple[str, ...],
    time_limit: float | None,
    iterations: int | None,
    seed: int,
    jobs: int | None,
    start: Path | None,
    now: str | None,
    freeze: str | None,
    change_cost: str | None,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
) -> None:
    """Find a good schedule for one instance.

    INSTANCE is a file, several files of tables or their folder, FILE:NAME for one of several instances in a file, or
    a name from `gsched instances`.
    Ctrl-C returns the best schedule so far.
    """
    from gsched.cli.summary import print_json, print_summary
    from gsched.core.search.budget import Budget, core_count
    from gsched.formats.replanning_options import to_freeze, to_now, with_change_cost
    from gsched.formats.schedules.reading import read_schedule
    from gsched.problems.solving import solve
    from gsched.report import outputs
    from gsched.report.plan.plan import PlanView

    instance, budget, parameters = loaded.instance, Budget(time_limit, iterations), options.key_values(pairs)
    first = read_schedule(start, instance, loaded.date_order) if start else None
    moment, instance = to_now(now, instance, loaded.date_order), with_change_cost(instance, change_cost)
    frozen = to_freeze(freeze, instance, moment, loaded.date_order)
    options.require_outputs((output, outputs.SCHEDULE_SUFFIXES), (plot, outputs.PLOT_SUFFIXES))
    with _live_line() as watch:
        result = solve(instance, algorithm, parameters, budget, seed, core_count(jobs), first, watch, moment, frozen)
    plan = PlanView(instance, result, first)
    try:
        written = write_outputs(
            (output, partial(outputs.write_schedule, plan)), (plot, partial(outputs.write_plot, plan))
        )
    finally:  # not even Ctrl-C while a chart is drawn may cost the answer
        if as_json:
            print_json(plan)
        else:
            print_summary(plan, loaded.best_known, loaded.reading)
    if result.interrupted:
        complain("interrupted: this is the best schedule found so far")
        raise SystemExit(INTERRUPTED)
    if not written:
        raise SystemExit(1)


@contextmanager
def _live_line() -> Iterator["Callable[[Progress], None]"]:
    """On a terminal, a line that follows the search. Elsewhere, only a word on compiling."""
    from rich.text import Text

    from gsched.report.plan.wording import number_text

    errors, compiling_for = console(errors=True), 0
    with errors.status("") as status:

        def watch(progress: "Progress") -> None:
            nonlocal compiling_for
            compiling_for += progress.compiling
            if progress.compiling and compiling_for >= COMPILING_TICKS:
                status.update(Text(COMPILING))
                if compiling_for == COMPILING_TICKS and not errors.is_terminal:
                    complain(f"note: {COMPILING}")
            elif progress.objective is not None:
                best, bound = number_text(progress.objective), number_text(progress.lower_bound)
                status.update(Text(f"best {best}  bound {bound}  {progress.seconds:.1f} s"))

        yield watch


@click.command()
@options.instance
@click.option(
    "--time-limit", "-t", type=float, default=30, metavar="SECONDS", help="Stop after this long.  [default: 30]"
)
@options.seed
@options.jobs
@options.as_json
@click.option(
    "--output",
    "-o",
    type=options.FILE,
    metavar="FILE",
    help="Write the front: .json, or .csv with FILE-1.csv and so on for the schedules.",
)
@click.option("--plot", type=options.FILE, metavar="FILE", help="Draw it: .png, .svg or .pdf.")
@options.reads_instance
def pareto_command(
    loaded: "LoadedInstance",
    time_limit: float,
    seed: int,
    jobs: int | None,
    as_json: bool,
    output: Path | None,
    plot: Path | None,
) -> None:
    """Trade a shop's workloads against its makespan.

    Lists the non-dominated triples of total workload, maximum workload and makespan, each with its schedule.
    """
    from gsched.core.search.budget import Budget, core_count
    from gsched.formats.schedules import fronts, writing
    from gsched.problems.shop.model.instance import Shop
    from gsched.problems.shop.pareto import pareto_front
    from gsched.report.outputs import CHART_SUFFIXES

    if not isinstance(instance := loaded.instance, Shop):
        raise InputError(f"pareto is for job shops and task graphs, and this is a {instance.describe()}", instance.name)
    if not instance.machines:
        raise InputError("with no machines there are no workloads to trade; use `gsched solve`", instance.name)
    options.require_outputs((output, writing.SUFFIXES), (plot, CHART_SUFFIXES))
    if output:
        fronts.require_room(output)
    with console(errors=True).status("searching"):
        front = pareto_front(instance, Budget(time_limit), seed, core_count(jobs))
    try:
        written = write_outputs(
            (output, lambda path: fronts.write_front(instance, front, path)),
            (plot, lambda path: _draw_front(instance, front, path)),
        )
    finally:
        if as_json:
            print(json.dumps(fronts.front_object(instance, front)))
        else:
            _print_front(instance, front)
    if front.interrupted or not written:
        raise SystemExit(INTERRUPTED if front.interrupted else 1)


def _completeness(front: "ParetoFront") -> str:
    return "proved complete" if front.complete else "not proved complete"


def _print_front(instance: "Instance", front: "ParetoFront") -> None:
    from gsched.report.plan.wording import number_text

    rows = [[number_text(value) for value in (number, *point[:3])] for number, point in enumerate(front.points, 1)]
    header = ["point", "total workload", "max workload", "makespan"]
    print_rows(f"{instance.name}: {instance.describe()}", header, rows, [False] * 4)
    print(f"{counted(len(rows), 'point')} in {front.seconds:.1f} s; the front is {_completeness(front)}")


def _draw_front(instance: "Instance", front: "ParetoFront", path: Path) -> None:
    from gsched.report.charts.canvas import save
    from gsched.report.charts.front import front_plot

    save(
        front_plot([point[:3] for point in front.points], f"{instance.name}: Pareto front, {_completeness(front)}"),
        path,
    )


@click.command()
@click.argument("problem", required=False, metavar="[KIND]")
def algorithms_command(problem: str | None) -> None:
    """List the algorithms, their parameters, and the measures for --objective.

    KIND is tasks, jobshop, flowshop or routing; without it, all are listed.
    """
    from gsched.problems import MODELS, algorithms, measures

    text = click.HelpFormatter()
    for kind in [problem] if problem else MODELS:
        with text.section(kind):
            for algorithm in algorithms(kind).values():
                text.write_text(f"{algorithm.name}: {algorithm.summary}")
                rows = [
                    (f"-p {name}={default or '...'}", f"{meaning} [{allowed}]" if allowed else meaning)
                    for name, default, allowed, meaning in algorithm.parameters.describe()
                ]
                if rows:
                    with text.indentation():
                        text.write_dl(rows)
        with text.section(f"measures of {kind}"):
            text.write_dl(
                [(name, measure.summary + _only(measure.solvers)) for name, measure in measures(kind).items()]
            )
    print(text.getvalue(), end="")


def _only(solvers: tuple[str, ...] | None) -> str:
    return "" if solvers is None else f" [only {', '.join(solvers)}]"
