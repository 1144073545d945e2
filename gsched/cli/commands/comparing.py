"""The command that sets two plans side by side."""

import json
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gsched.cli import options
from gsched.cli.console import print_facts, print_rows, say, write_outputs

if TYPE_CHECKING:
    from gsched.report.comparison import Comparison
    from gsched.report.plan.difference import OrderChange

MOST_LISTED = 20  # orders


@click.command()
@click.argument("first", metavar="A", type=options.FILE)
@click.argument("second", metavar="B", type=options.FILE)
@options.as_json
@click.option("--plot", type=options.FILE, metavar="FILE", help="Draw both: .png, .svg or .pdf.")
@click.option("--dates", type=click.Choice(["dmy", "mdy"]), help="The order of day and month in a table.")
def compare_command(first: Path, second: Path, as_json: bool, plot: Path | None, dates: str | None) -> None:
    """Set two plans side by side, and say what B changes.

    A and B are .xlsx, JSON or CSV, as `solve --output` writes them. They may be of two versions of the plant.
    """
    from gsched.report import outputs
    from gsched.report.comparison import Comparison

    comparison = Comparison(first, second, dates)
    options.require_outputs((plot, outputs.CHART_SUFFIXES))
    if as_json:
        print(json.dumps(comparison.to_dict()))
    else:
        _print_measures(comparison)
        _print_orders(comparison)
    if not write_outputs((plot, partial(outputs.write_comparison, comparison))):
        raise SystemExit(1)


def _print_measures(comparison: "Comparison") -> None:
    from gsched.report.plan import spans, summary
    from gsched.report.plan.wording import number_text

    old, new, wording = comparison.old, comparison.new, comparison.new.wording
    rows = []
    if new.outline.dues:
        counts = [len(plan.late_orders) for plan in (old, new)]
        rows.append([f"late {wording.order}s", *map(str, counts), f"{counts[1] - counts[0]:+}" * (len({*counts}) > 1)])
    ends = old.makespan, new.makespan
    rows.append(["all done", *map(wording.moment, ends), wording.shift(spans.tidy(ends[1] - ends[0]))])
    for name, (a, b) in comparison.measures.items():
        change = f"{'+' * (b > a)}{number_text(spans.tidy(b - a))}" * (a != b)
        rows.append([name.replace("_", " "), number_text(a), number_text(b), change])
    title = f"times in {comparison.unit}" if comparison.unit and comparison.measures else ""
    print_rows("", [title, *comparison.names, "change"], rows, [True, False, False, False])
    say("")
    print_facts([(fact.name, fact) for fact in summary.changes(comparison)])


def _print_orders(comparison: "Comparison") -> None:
    """First those that only one plan has, then those whose lateness changes most, then those that move most."""
    wording = comparison.new.wording

    def rank(order: "OrderChange") -> tuple[object, ...]:
        return bool(order.delay), -abs((order.new_tardiness or 0) - (order.old_tardiness or 0)), -abs(order.delay)

    def outcome(end: float | None, tardiness: float | None) -> str:
        late = f", {wording.length(tardiness)} late" if tardiness else ""
        return "not in it" if end is None else wording.moment(end) + late

    def row(order: "OrderChange") -> list[str]:
        old = outcome(order.old_completion, order.old_tardiness)
        new = outcome(order.new_completion, order.new_tardiness)
        return [order.name, old, new, wording.shift(order.delay)]

    changed = [each for each in comparison.orders if each.delay or None in (each.old_completion, each.new_completion)]
    say("")
    if rows := list(map(row, sorted(changed, key=rank)[:MOST_LISTED])):
        print_rows("", [wording.order, *comparison.names, "ends"], rows, [True] * 4)
    else:
        say(f"every {wording.order} ends at the same time in both")
    if unlisted := len(changed) - len(rows):
        say(f"and {unlisted:,} more; --json lists all")
