"""The tables that every experiment gets."""

from itertools import combinations
from statistics import fmean, stdev

import numpy as np

from gsched.core.errors import abridged
from gsched.experiment.analysis import statistics
from gsched.experiment.analysis.study import Block, Study, Table, Value
from gsched.experiment.running.subjects import lacking_sets
from gsched.experiment.running.table_checks import METRICS

MOST_FOR_ALL_PAIRS = 8  # with more algorithms, each is compared with the best only
SIGNIFICANCE = 0.05


def runs_table(study: Study) -> Table:
    metrics = [name for name in METRICS if any(name in (record.metrics or ()) for record in study.records.values())]
    columns = ["objective", "seconds", "lower_bound", "status", "iterations"]
    rows: list[list[Value]] = [
        [
            *(cell.instance, cell.label, seed),
            *(getattr(record, name) for name in columns),
            *((record.metrics or {}).get(name) for name in metrics),
            record.error,
        ]
        for cell in study.plan.cells
        for seed, key in enumerate(cell.run_keys)
        if (record := study.records.get(key))
    ]
    return Table("runs", "Runs", ["instance", "algorithm", "seed", *columns, *metrics, "error"], rows)


def summary_table(study: Study) -> Table:
    header = ["instance", "algorithm", "runs", "best", "mean", "std", "best_known", "deviation_percent", "seconds"]
    table = Table("summary", "Each instance", header, [], [0, 0, 0, 2, 2, 2, 2, 2, 3])
    for cell in study.plan.cells:
        runs, known = study.runs(cell), study.best_known(cell)
        values = [run.objective for run in runs]
        spread = stdev(values) if len(values) > 1 else None
        figures = [min(values), fmean(values), spread] if runs else [None] * 3
        seconds = fmean(run.seconds for run in runs) if runs else None
        table.rows.append([cell.instance, cell.label, len(runs), *figures, known, study.mean_deviation(cell), seconds])
    table.mark_holes([study.holes([cell]) for cell in study.plan.cells])
    return table


def records_beaten(study: Study) -> list[str]:
    return [
        f"{cell.label} beats the best known value of {cell.instance}: {best} against {known:.10g}"
        for cell in study.plan.cells
        if (known := study.best_known(cell)) is not None
        and (best := min((run.objective for run in study.runs(cell)), default=known)) < known
    ]


def deviations(study: Study, block: Block) -> dict[str, dict[str, float]]:
    """By label, then instance: the mean deviation in percent."""
    return {
        label: {name: d for name, cells in block.cells.items() if (d := study.mean_deviation(cells[label])) is not None}
        for label in block.labels
    }


def algorithms_table(study: Study) -> Table:
    header = ["instances", "algorithm", "count", "deviation %", "95% low", "95% high", "rank", "proved %", "seconds"]
    table, holes = Table("algorithms", "Algorithms", header, [], [0, 0, 0, 2, 2, 2, 2, 0, 3]), []
    table.notes.append(
        "Deviation: the mean over instances of the percent above the best known value, or where there is none above "
        "the best found here, with its bootstrap interval. Rank: Friedman's mean rank."
    )
    for block in study.blocks:
        by_label = deviations(study, block)
        common = [name for name in block.cells if all(name in values for values in by_label.values())]
        matrix = np.array([[by_label[label][name] for label in block.labels] for name in common])
        ranks, p = statistics.friedman(matrix) if common else (np.full(len(block.labels), None), None)
        for label, rank in zip(block.labels, ranks, strict=True):
            cells, values = [cells[label] for cells in block.cells.values()], list(by_label[label].values())
            runs = [run for cell in cells for run in study.runs(cell)]
            figures: list[Value] = [None] * 6
            if runs:
                low, high = statistics.bootstrap_interval(values) or (None, None)
                proved = 100 * fmean(run.status == "optimal" for run in runs)
                figures = [fmean(values), low, high, rank and float(rank), proved, fmean(run.seconds for run in runs)]
            table.rows.append([block.title, label, len(values), *figures])
            holes.append(study.holes(cells))
        if len(block.cells) < statistics.LEAST_FOR_INTERVAL:
            table.notes.append(f"{block.title}: too few instances for an interval or Friedman's test.")
        elif len(block.labels) > 2:
            outcome = "too little data for Friedman's test" if p is None else f"Friedman's test gives p = {p:.2g}"
            table.notes.append(f"{block.title}: {outcome}.")
    if beaten := records_beaten(study):
        table.notes.append(f"New best: {abridged(beaten)}.")
    if lacking := [subject for subject in study.plan.subjects if subject.lacking]:
        reasons = lacking_sets(lacking).values()
        table.notes.append(f"Not run: {abridged(subject.name for subject in lacking)}, because {'; '.join(reasons)}.")
    table.mark_holes(holes)
    return table


def comparisons_table(study: Study) -> Table:
    header = ["instances", "first", "second", "wins", "ties", "losses", "p", "p (Holm)", "verdict"]
    table = Table("comparisons", "Paired comparisons", header, [], [0, 0, 0, 0, 0, 0, 4, 4])
    table.notes.append(
        "Two-sided Wilcoxon signed-rank tests on each instance's mean deviation, with Holm's correction."
    )
    for block in study.blocks:
        by_label = {label: values for label, values in deviations(study, block).items() if values}
        ranked = sorted(by_label, key=lambda label: fmean(by_label[label].values()))
        pairs = (
            list(combinations(ranked, 2)) if len(ranked) <= MOST_FOR_ALL_PAIRS else [(ranked[0], b) for b in ranked[1:]]
        )
        duels = []
        for first, second in pairs:
            common = [name for name in by_label[first] if name in by_label[second]]
            duels.append(statistics.duel(*([by_label[label][name] for name in common] for label in (first, second))))
        for pair, duel, p in zip(pairs, duels, statistics.holm([duel.p for duel in duels]), strict=True):
            verdict = "too little data" if p is None else "differ" if p < SIGNIFICANCE else "no clear difference"
            table.rows.append([block.title, *pair, *duel, p, verdict])
    return table
