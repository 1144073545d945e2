"""gsched pareto"""

import json
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gsched.cli import options
from gsched.cli.console import INTERRUPTED, console, print_rows, write_outputs
from gsched.core.errors import InputError, counted

if TYPE_CHECKING:
    from gsched.catalog import LoadedInstance
    from gsched.core.instance import Instance
    from gsched.problems.shop.exact.pareto import ParetoFront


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
    from gsched.problems.shop.exact.pareto import pareto_front
    from gsched.problems.shop.model.instance import Shop
    from gsched.report.outputs import CHART_SUFFIXES

    if not isinstance(instance := loaded.instance, Shop):
        raise InputError(f"pareto is for job shops and task graphs, and this is a {instance.describe()}", instance.name)
    options.require_outputs((output, writing.SUFFIXES), (plot, CHART_SUFFIXES))
    if output:
        fronts.require_room(output)
    with console(errors=True).status("searching"):
        front = pareto_front(instance, Budget(time_limit), seed, core_count(jobs))
    try:
        written = write_outputs(
            (output, lambda path: fronts.write_front(instance, front, path)),
            (plot, lambda path: _draw(instance, front, path)),
        )
    finally:
        if as_json:
            print(json.dumps(fronts.front_object(instance, front)))
        else:
            _print(instance, front)
    if front.interrupted or not written:
        raise SystemExit(INTERRUPTED if front.interrupted else 1)


def _state(front: "ParetoFront") -> str:
    return "proved complete" if front.complete else "not proved complete"


def _print(instance: "Instance", front: "ParetoFront") -> None:
    from gsched.report.plan.wording import number_text

    rows = [[number_text(value) for value in (number, *point[:3])] for number, point in enumerate(front.points, 1)]
    header = ["point", "total workload", "max workload", "makespan"]
    print_rows(f"{instance.name}: {instance.describe()}", header, rows, [False] * 4)
    print(f"{counted(len(rows), 'point')} in {front.seconds:.1f} s; the front is {_state(front)}")


def _draw(instance: "Instance", front: "ParetoFront", path: Path) -> None:
    from gsched.report.charts.canvas import save
    from gsched.report.charts.front import front_plot

    save(front_plot([point[:3] for point in front.points], f"{instance.name}: Pareto front, {_state(front)}"), path)
