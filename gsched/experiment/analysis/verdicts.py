"""Paired comparisons of algorithms, with no verdict where missing or late runs could have decided it."""

from collections.abc import Sequence
from typing import NamedTuple

from gsched.experiment.analysis import statistics
from gsched.experiment.analysis.study import Study
from gsched.experiment.planning.plan import Cell

RUNS_MISSING, RUNS_LATE = "none: runs missing", "none: runs late"
NO_VERDICT = (
    "There is no verdict where runs are missing, as they may be the bad ones; wins, ties and losses are then of the "
    "instances with all their runs. Nor is there one where an algorithm has late runs, unless it is behind even so."
)


class Contest(NamedTuple):
    duel: statistics.Duel
    withheld: str = ""  # what stands in place of a verdict


def contest(study: Study, first: Sequence[Cell], second: Sequence[Cell]) -> Contest:
    """From the cells of two algorithms, on the same instances in the same order."""
    whole = [pair for pair in zip(first, second, strict=True) if not study.lacks_runs(pair)]
    ones, others = ([study.mean_deviation(pair[side]) or 0 for pair in whole] for side in (0, 1))
    duel = statistics.duel(ones, others)
    if len(whole) < len(first):
        return Contest(duel._replace(p=None), RUNS_MISSING)
    for cells, own, rival in ((first, ones, others), (second, others, ones)):
        if study.flaws(cells) and not statistics.is_behind(own, rival):
            return Contest(duel._replace(p=None), RUNS_LATE)
    return Contest(duel)


def judge(contests: Sequence[Contest], unseen: int = 0) -> list[statistics.Judgement]:
    """The correction counts the withheld tests too, so that one algorithm's crash makes no other verdict easier."""
    withheld = sum(bool(each.withheld) for each in contests)
    judgements = statistics.judge([each.duel for each in contests], unseen + withheld)
    return [
        judgement._replace(verdict=each.withheld or judgement.verdict)
        for each, judgement in zip(contests, judgements, strict=True)
    ]


def notes(contests: Sequence[Contest]) -> list[str]:
    return [NO_VERDICT] if any(each.withheld for each in contests) else []
