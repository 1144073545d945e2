"""gsched pareto"""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gsched.cli import options
from gsched.cli.console import INTERRUPTED, console, print_rows
from gsched.core.errors import InputError, counted

if TYPE_CHECKING:
    from gsched.catalog import Loaded


@click.command("pareto")
@click.argument("instance")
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
def command(
    loaded: "Loaded",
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
    from gsched.core.budget import Budget, core_count
    from gsched.formats import fronts, schedules
    from gsched.problems.shop.exact.pareto import pareto_front
    from gsched.problems.shop.model.instance import Shop

    if not isinstance(instance := loaded.instance, Shop):
        raise InputError(f"pareto is for job shops and task graphs, and this is a {instance.describe()}", instance.name)
    options.require_outputs((output, schedules.SUFFIXES), (plot, options.PLOT_SUFFIXES))
    with console(errors=True).status("searching"):
        front = pareto_front(instance, Budget(time_limit), seed, core_count(jobs))
    triples = [point[:3] for point in front.points]
    state = "proved complete" if front.complete else "not proved complete"
    if output:
        fronts.write_front(instance, front, output)
    if as_json:
        print(json.dumps(fronts.front_object(instance, front)))
    else:
        rows = [[str(value) for value in (number, *triple)] for number, triple in enumerate(triples, 1)]
        print_rows(
            f"{instance.name}: {instance.describe()}",
            ["point", "total workload", "max workload", "makespan"],
            rows,
            [False] * 4,
        )
        print(f"{counted(len(rows), 'point')} in {front.seconds:.1f} s; the front is {state}")
    if plot:
        from gsched.report.charts.canvas import save
        from gsched.report.charts.front import front_plot

        save(front_plot(triples, f"{instance.name}: Pareto front, {state}"), plot)
    if front.interrupted:
        raise SystemExit(INTERRUPTED)
