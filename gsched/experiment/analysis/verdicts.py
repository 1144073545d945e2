"""Paired comparisons of algorithms, with no verdict where missing or late runs could have decided it."""

from collections.abc import Sequence
from typing import NamedTuple

from gsched.experiment.analysis import statistics
from gsched.experiment.analysis.results import ExperimentResults
from gsched.experiment.planning.plan import RunSpec

RUNS_MISSING, RUNS_LATE = "none: runs missing", "none: runs late"
NO_VERDICT = (
    "There is no verdict where runs are missing, as they may be the bad ones; wins, ties and losses are then of the "
    "instances with all their runs. Nor is there one where an algorithm has late runs, unless it is behind even so."
)


class Contest(NamedTuple):
    paired_test: statistics.PairedTest
    withheld: str = ""  # what stands in place of a verdict


def contest(results: ExperimentResults, first: Sequence[RunSpec], second: Sequence[RunSpec]) -> Contest:
    """From the cells of two algorithms, on the same instances in the same order."""
    whole = [pair for pair in zip(first, second, strict=True) if not results.misses_runs(pair)]
    ones, others = ([results.mean_deviation(pair[side]) or 0 for pair in whole] for side in (0, 1))
    paired_test = statistics.paired_test(ones, others)
    if len(whole) < len(first):
        return Contest(paired_test._replace(p=None), RUNS_MISSING)
    for specs, own, rival in ((first, ones, others), (second, others, ones)):
        if results.hole_counts(specs) and not statistics.is_behind(own, rival):
            return Contest(paired_test._replace(p=None), RUNS_LATE)
    return Contest(paired_test)


def correct_tests(contests: Sequence[Contest], unseen: int = 0) -> list[statistics.CorrectedTest]:
    """The correction counts the withheld tests too, so that one algorithm's crash makes no other verdict easier."""
    withheld = sum(bool(each.withheld) for each in contests)
    corrected = statistics.correct_tests([each.paired_test for each in contests], unseen + withheld)
    return [
        judgement._replace(verdict=each.withheld or judgement.verdict)
        for each, judgement in zip(contests, corrected, strict=True)
    ]


def notes(contests: Sequence[Contest]) -> list[str]:
    return [NO_VERDICT] if any(each.withheld for each in contests) else []
