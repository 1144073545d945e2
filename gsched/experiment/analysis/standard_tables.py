"""The tables that every experiment gets."""

from collections.abc import Iterator
from itertools import combinations
from statistics import fmean, stdev
from typing import Any

import numpy as np

from gsched.core.errors import abridged
from gsched.experiment.analysis import statistics, verdicts
from gsched.experiment.analysis.study import NOT_DONE, Block, Study, Table, Value

MOST_FOR_ALL_PAIRS = 8  # with more algorithms, each is compared with the best only


def runs_table(study: Study) -> Table:
    metrics = list(dict.fromkeys(name for cell in study.plan.cells for run in study.runs(cell) for name in run.metrics))
    columns = ["objective", "seconds", "lower_bound", "status", "iterations"]
    rows: list[list[Value]] = []
    for cell in study.plan.cells:
        for seed, key in enumerate(cell.run_keys):
            run: dict[str, Any] = record._asdict() if (record := study.records.get(key)) else {"status": NOT_DONE}
            measures = map((run.get("metrics") or {}).get, metrics)
            rows.append([cell.instance, cell.label, seed, *map(run.get, columns), *measures, run.get("error")])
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
    table.notes += [*study.hole_notes(study.plan.cells), *study.coverage_notes(table.name, study.plan.subjects)]
    return table


def records_beaten(study: Study) -> list[str]:
    return [
        f"{cell.label} beats the best known value of {cell.instance}: {best} against {known:.10g}"
        for cell in study.plan.cells
        if (known := study.best_known(cell)) is not None
        and (best := min((run.objective for run in study.runs(cell)), default=known)) < known
    ]


def algorithms_table(study: Study) -> Table:
    header = ["instances", "algorithm", "count", "deviation %", "95% low", "95% high", "rank", "proved %", "seconds"]
    table, holes = Table("algorithms", "Algorithms", header, [], [0, 0, 0, 2, 2, 2, 2, 0, 3]), list[str]()
    table.notes.append(
        "Deviation: the mean over instances of the percent above the best known value, or where there is none above "
        "the best found here, with its interval if the instances differ. Rank: Friedman's mean rank."
    )
    for block in study.blocks:
        common = study.common_part(block)
        by_label = {label: study.holes(block.cells_of(label)) for label in block.labels}
        sound = [label for label in block.labels if not by_label[label]]
        figures, p = _figures(study, common, sound)
        table.rows += [[block.title, label, *figures.get(label, [0, *[None] * 6])] for label in block.labels]
        holes += by_label.values()
        table.notes += [f"{block.title}: {remark}." for remark in _remarks(block, common, sound, p)]
    table.notes += study.hole_notes(study.plan.cells)
    if beaten := records_beaten(study):
        table.notes.append(f"Below the listed value: {abridged(beaten)}.")
    if lacking := [subject.name for subject in study.plan.subjects if subject.lacking]:
        table.notes.append(f"Not run: {abridged(lacking, 5)}.")
    table.notes += [*study.zero_notes(study.plan.subjects), *study.coverage_notes(table.name, study.plan.subjects)]
    table.mark_holes(holes)
    return table


def _figures(study: Study, block: Block, sound: list[str]) -> tuple[dict[str, list[Value]], float | None]:
    """Each algorithm's figures, and the p of Friedman's test. Only the sound ones, without holes, are ranked."""
    if not (by_label := {label: list(values.values()) for label, values in study.deviations(block).items()}):
        return {}, None
    ranks, p = {}, None
    if sound:
        mean_ranks, p = statistics.friedman(np.array([by_label[label] for label in sound]).T)
        ranks = dict(zip(sound, mean_ranks.tolist(), strict=True))
    figures: dict[str, list[Value]] = {}
    for label, values in by_label.items():
        runs = [study.runs(cell) for cell in block.cells_of(label)]
        proved = fmean(fmean(100 * (run.status == "optimal") for run in own) for own in runs)
        seconds = fmean(fmean(run.seconds for run in own) for own in runs)
        interval = statistics.mean_interval(values) if label in ranks else None
        figures[label] = [len(values), fmean(values), *(interval or (None, None)), ranks.get(label), proved, seconds]
    return figures, p


def _remarks(block: Block, common: Block, sound: list[str], p: float | None) -> Iterator[str]:
    if len(sound) < len(block.labels):
        yield "an algorithm with missing or late runs gets no interval and no rank"
    if len(common.cells) < len(block.cells):
        share = f"{len(common.cells):,} of {len(block.cells):,}"
        yield f"figures are taken on the common instances only, the {share} where each algorithm has a result"
    if len(common.cells) < statistics.LEAST_FOR_INTERVAL:
        yield "too few instances for an interval or Friedman's test"
    elif len(sound) > 2:
        yield "too little data for Friedman's test" if p is None else f"Friedman's test gives p = {p:.2g}"


def comparisons_table(study: Study) -> Table:
    header = ["instances", "first", "second", "wins", "ties", "losses", "p", "p (Holm)", "verdict"]
    table = Table("comparisons", "Paired comparisons", header, [], [0, 0, 0, 0, 0, 0, 4, 4])
    table.notes.append(
        "Exact two-sided Wilcoxon signed-rank tests on each instance's mean deviation, with Holm's correction. "
        "Too little data: even if one had won wherever they differ, the test could not have shown it."
    )
    every, holes = [], []
    for block in study.blocks:
        ranked = list(dict.fromkeys([*study.ranking(block), *block.labels]))  # also those without any result
        pairs = list(combinations(ranked, 2))
        shown = pairs if len(ranked) <= MOST_FOR_ALL_PAIRS else pairs[: len(ranked) - 1]
        contests = [verdicts.contest(study, *map(block.cells_of, pair)) for pair in shown]
        # The best was picked by its results, so the correction counts the pairs that are not shown too.
        judgements = verdicts.judge(contests, len(pairs) - len(shown))
        for pair, contest, judgement in zip(shown, contests, judgements, strict=True):
            table.rows.append([block.title, *pair, *contest.duel, *judgement])
            holes.append("; ".join(study.holes_by_label(block.cells_of(*pair))))
        every += contests
    table.notes += [*verdicts.notes(every), *study.coverage_notes(table.name, study.plan.subjects)]
    table.mark_holes(holes)
    return table
