"""The tables that every experiment gets."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from statistics import fmean, stdev
from typing import Any, NamedTuple

import numpy as np

from gsched.core.errors import abridged
from gsched.experiment.analysis import statistics
from gsched.experiment.analysis.results import NOT_DONE, ComparisonGroup, ExperimentResults, ResultTable, Value
from gsched.experiment.planning.plan import RunSpec

MOST_FOR_ALL_PAIRS = 8  # with more algorithms, each is compared with the best only
RUNS_MISSING, RUNS_LATE = "none: runs missing", "none: runs late"  # these stand in place of a verdict
NO_VERDICT = (
    "There is no verdict where runs are missing, as they may be the bad ones; wins, ties and losses are then of the "
    "instances with all their runs. Nor is there one where an algorithm has late runs, unless it is behind even so."
)
SpecPairs = Sequence[tuple[RunSpec, RunSpec]]  # the runs of two algorithms, on each instance


class PairedComparison(NamedTuple):
    wins: int
    ties: int
    losses: int
    p: float | None
    corrected_p: float | None
    verdict: str


def runs_table(results: ExperimentResults) -> ResultTable:
    done = (run for spec in results.plan.specs for run in results.runs(spec))
    metrics = list(dict.fromkeys(name for run in done for name in run.metrics))
    columns = ["objective", "seconds", "lower_bound", "status", "iterations"]
    rows: list[list[Value]] = []
    for spec in results.plan.specs:
        for seed, key in enumerate(spec.run_keys):
            run: dict[str, Any] = record._asdict() if (record := results.records.get(key)) else {"status": NOT_DONE}
            measures = map((run.get("metrics") or {}).get, metrics)
            rows.append([spec.instance, spec.label, seed, *map(run.get, columns), *measures, run.get("error")])
    return ResultTable("runs", "Runs", ["instance", "algorithm", "seed", *columns, *metrics, "error"], rows)


def summary_table(results: ExperimentResults) -> ResultTable:
    header = ["instance", "algorithm", "runs", "best", "mean", "std", "best_known", "deviation_percent", "seconds"]
    table = ResultTable("summary", "Each instance", header, [], [0, 0, 0, 2, 2, 2, 2, 2, 3])
    for spec in results.plan.specs:
        runs, known = results.runs(spec), results.best_known(spec)
        values = [run.objective for run in runs]
        spread = stdev(values) if len(values) > 1 else None
        figures = [min(values), fmean(values), spread] if runs else [None] * 3
        seconds = fmean(run.seconds for run in runs) if runs else None
        deviation = results.mean_deviation(spec)
        table.rows.append([spec.instance, spec.label, len(runs), *figures, known, deviation, seconds])
    table.mark_holes([results.holes([spec]) for spec in results.plan.specs])
    table.notes += [*results.hole_notes(results.plan.specs), *results.coverage_notes(table.name, results.plan.infos)]
    return table


def _records_beaten(results: ExperimentResults) -> list[str]:
    return [
        f"{spec.label} beats the best known value of {spec.instance}: {best} against {known:.10g}"
        for spec in results.plan.specs
        if (known := results.best_known(spec)) is not None
        and (best := min((run.objective for run in results.runs(spec)), default=known)) < known
    ]


def algorithms_table(results: ExperimentResults) -> ResultTable:
    header = ["instances", "algorithm", "count", "deviation %", "95% low", "95% high", "rank", "proved %", "seconds"]
    table, holes = ResultTable("algorithms", "Algorithms", header, [], [0, 0, 0, 2, 2, 2, 2, 0, 3]), list[str]()
    table.notes.append(
        "Deviation: the mean over instances of the percent above the best known value, or where there is none above "
        "the best found here, with its interval if the instances differ. Rank: Friedman's mean rank."
    )
    for group in results.comparison_groups:
        common = results.common_part(group)
        by_label = {label: results.holes(group.specs_of(label)) for label in group.labels}
        complete = [label for label in group.labels if not by_label[label]]
        figures, p = _figures(results, common, complete)
        table.rows += [[group.title, label, *figures.get(label, [0, *[None] * 6])] for label in group.labels]
        holes += by_label.values()
        table.notes += [f"{group.title}: {remark}." for remark in _remarks(group, common, complete, p)]
    table.notes += results.hole_notes(results.plan.specs)
    if beaten := _records_beaten(results):
        table.notes.append(f"Below the listed value: {abridged(beaten)}.")
    if lacking := [info.name for info in results.plan.infos if info.lacking]:
        table.notes.append(f"Not run: {abridged(lacking, 5)}.")
    table.notes += [*results.zero_notes(results.plan.infos), *results.coverage_notes(table.name, results.plan.infos)]
    table.mark_holes(holes)
    return table


def _figures(
    results: ExperimentResults, group: ComparisonGroup, complete: list[str]
) -> tuple[dict[str, list[Value]], float | None]:
    """Each algorithm's figures, and the p of Friedman's test. Only the `complete` ones, without holes, are ranked."""
    if not (by_label := {label: list(values.values()) for label, values in results.deviations(group).items()}):
        return {}, None
    ranks, p = {}, None
    if complete:
        mean_ranks, p = statistics.friedman(np.array([by_label[label] for label in complete]).T)
        ranks = dict(zip(complete, mean_ranks.tolist(), strict=True))
    figures: dict[str, list[Value]] = {}
    for label, values in by_label.items():
        runs = [results.runs(spec) for spec in group.specs_of(label)]
        proved = fmean(fmean(100 * (run.status == "optimal") for run in own) for own in runs)
        seconds = fmean(fmean(run.seconds for run in own) for own in runs)
        interval = statistics.mean_interval(values) if label in ranks else None
        figures[label] = [len(values), fmean(values), *(interval or (None, None)), ranks.get(label), proved, seconds]
    return figures, p


def _remarks(group: ComparisonGroup, common: ComparisonGroup, complete: list[str], p: float | None) -> Iterator[str]:
    if len(complete) < len(group.labels):
        yield "an algorithm with missing or late runs gets no interval and no rank"
    if len(common.specs) < len(group.specs):
        share = f"{len(common.specs):,} of {len(group.specs):,}"
        yield f"figures are taken on the common instances only, the {share} where each algorithm has a result"
    if len(common.specs) < statistics.LEAST_FOR_INTERVAL:
        yield "too few instances for an interval or Friedman's test"
    elif len(complete) > 2:
        yield "too little data for Friedman's test" if p is None else f"Friedman's test gives p = {p:.2g}"


def comparisons_table(results: ExperimentResults) -> ResultTable:
    header = ["instances", "first", "second", "wins", "ties", "losses", "p", "p (Holm)", "verdict"]
    table = ResultTable("comparisons", "Paired comparisons", header, [], [0, 0, 0, 0, 0, 0, 4, 4])
    table.notes.append(
        "Exact two-sided Wilcoxon signed-rank tests on each instance's mean deviation, with Holm's correction. "
        "Too little data: even if one had won wherever they differ, the test could not have shown it."
    )
    holes = []
    for group in results.comparison_groups:
        ranked = list(dict.fromkeys([*results.ranking(group), *group.labels]))  # also those without any result
        pairs = list(combinations(ranked, 2))
        shown = pairs if len(ranked) <= MOST_FOR_ALL_PAIRS else pairs[: len(ranked) - 1]
        family = [[(own[first], own[second]) for own in group.specs.values()] for first, second in shown]
        # The best was picked by its results, so the correction counts the pairs that are not shown too.
        for pair, comparison in zip(shown, compare(results, family, len(pairs) - len(shown)), strict=True):
            table.rows.append([group.title, *pair, *comparison])
            holes.append("; ".join(results.holes_by_label(group.specs_of(*pair))))
    table.notes += [*verdict_notes(table), *results.coverage_notes(table.name, results.plan.infos)]
    table.mark_holes(holes)
    return table


def compare(results: ExperimentResults, family: Sequence[SpecPairs], unseen: int = 0) -> list[PairedComparison]:
    """Paired tests with Holm's correction, and no verdict where missing or late runs could have decided it.

    The correction counts the withheld tests too, so that one algorithm's crash makes no other verdict easier.
    """
    tested = [_paired_test(results, pairs) for pairs in family]
    tests = [test._replace(p=None) if withheld else test for test, withheld in tested]
    corrected = statistics.correct_tests(tests, unseen + sum(bool(withheld) for _, withheld in tested))
    return [
        PairedComparison(*test, p, withheld or verdict)
        for test, (_, withheld), (p, verdict) in zip(tests, tested, corrected, strict=True)
    ]


def _paired_test(results: ExperimentResults, pairs: SpecPairs) -> tuple[statistics.PairedTest, str]:
    """The test on the instances that have all their runs, and the reason, if any, to withhold its verdict."""
    whole = [pair for pair in pairs if not results.misses_runs(pair)]
    ones, others = ([results.mean_deviation(pair[side]) or 0 for pair in whole] for side in (0, 1))
    test = statistics.paired_test(ones, others)
    if len(whole) < len(pairs):
        return test, RUNS_MISSING
    for side, (own, rival) in enumerate([(ones, others), (others, ones)]):
        if results.hole_counts(pair[side] for pair in pairs) and not statistics.is_behind(own, rival):
            return test, RUNS_LATE
    return test, ""


def verdict_notes(table: ResultTable) -> list[str]:
    """Explains withheld verdicts, if the table's last column has any."""
    return [NO_VERDICT] if any(row[-1] in (RUNS_MISSING, RUNS_LATE) for row in table.rows) else []
