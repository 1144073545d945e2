"""`make records`: checks each schedule in results/records, named after its instance, and sets it beside the list."""

from graphlib import TopologicalSorter
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from gsched import GschedError, catalog, problems
from gsched.cli.console import print_rows
from gsched.core.schedule import Schedule
from gsched.experiment.outside.exchange import read_answer
from gsched.formats import Hints
from gsched.problems.shop.model.solution import to_schedule

FOLDER = Path(__file__).parents[1] / "results" / "records"
BELOW = "valid, and below the list"


def read_machine_orders(path: Path, shop: Any) -> Schedule:
    """A classic job shop's jobs in order, by number, in a line for each machine. Times would give the instance away."""
    node_of = {pair: node for node, pair in enumerate(zip(shop.option_machines, shop.operation_jobs + 1, strict=True))}
    before: dict[int, list[int]] = {node: [] for node in node_of.values()}
    for first, second, _ in shop.arcs.tolist():
        before[second].append(first)
    for machine, line in enumerate(path.read_text("utf-8").splitlines()):
        for first, second in pairwise(node_of[machine, int(job)] for job in line.split()):
            before[second].append(first)
    starts = np.zeros(len(before), np.int64)
    for node in TopologicalSorter(before).static_order():
        starts[node] = max((starts[other] + shop.option_times[other] for other in before[node]), default=0)
    return to_schedule(shop, np.stack([np.arange(len(starts)), starts]))


def examine(path: Path) -> list[str]:
    """The instance, our value, the listed value with its source and date, and the verdict."""
    try:
        loaded = catalog.load(path.stem, Hints())
        read = read_machine_orders if path.suffix == ".orders" else read_answer
        verdict = problems.check(loaded.instance, read(path, loaded.instance))
    except GschedError as error:
        return [path.stem, "", "", "", "", f"NOT CHECKED: {error}"]
    if not (listed := loaded.best_known):
        return [path.stem, str(verdict.objective), "", "", "", "NO LISTED VALUE"]
    outcome = BELOW if verdict.objective < listed.value else "NOT BELOW THE LIST"
    figures = [str(verdict.objective), str(listed.value), listed.source, listed.date or "undated"]
    return [path.stem, *figures, outcome if verdict else f"INVALID: {verdict.violations[0]}"]


def main(folder: Path = FOLDER) -> int:
    rows = [examine(path) for path in sorted(folder.glob("*.*")) if path.suffix != ".md"]
    header = ["instance", "ours", "listed", "source", "date", "verdict"]
    print_rows("", header, rows, [heading not in ("ours", "listed") for heading in header])
    return int(any(row[-1] != BELOW for row in rows))


if __name__ == "__main__":
    raise SystemExit(main())
