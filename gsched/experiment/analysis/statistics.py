"""Statistics on one value per instance and algorithm. Seeds are averaged first: runs on one instance are not pairs."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from gsched.core.instance import Array

SIGNIFICANCE = 0.05
LEAST_FOR_INTERVAL = 5
LEAST_FOR_WILCOXON = 6  # with fewer differences no two-sided test can reach p < 0.05
MOST_FOR_EXACT_WILCOXON = 600  # its cost grows with the cube
LEAST_FOR_FRIEDMAN = 6
RESAMPLES = 2000
DIGITS = 9  # closer values are ties


class PairedTest(NamedTuple):
    wins: int
    ties: int
    losses: int
    p: float | None  # None: too little data

    @property
    def least_p(self) -> float:
        """What p would be, had every difference gone the same way."""
        return 2 * 0.5 ** (self.wins + self.losses)


class CorrectedTest(NamedTuple):
    p: float | None  # corrected for the number of comparisons
    verdict: str


def mean_interval(values: Sequence[float]) -> tuple[float, float] | None:
    """The 95% interval of the mean; None where the values are too few, or show no spread to judge by.

    Each end is the wider of Student's and the bootstrap-t's (Efron and Tibshirani, 1993, ch. 12). The first fails on
    skewed values, which deviations are; the second on a few values with ties.
    """
    sample, count = np.asarray(values, float), len(values)
    if count < LEAST_FOR_INTERVAL or np.ptp(np.round(sample, DIGITS)) == 0:
        return None
    mean, spread, random = sample.mean(), sample.std(ddof=1), np.random.default_rng(0)
    batches = math.ceil(RESAMPLES * count / 10**6)
    pivots = np.concatenate(
        [_pivots(random.choice(sample, (RESAMPLES // batches + 1, count)), mean, spread) for _ in range(batches)]
    )
    low, high = np.quantile(pivots, [SIGNIFICANCE / 2, 1 - SIGNIFICANCE / 2])
    student = stats.t.ppf(1 - SIGNIFICANCE / 2, count - 1) / math.sqrt(count)
    return float(mean - max(high, student) * spread), float(mean + max(-low, student) * spread)


def _pivots(resamples: Array, mean: float, spread: float) -> Array:
    """A resample of nearly equal values would put the interval's end at infinity; its spread gets a floor."""
    return (resamples.mean(axis=1) - mean) / np.maximum(resamples.std(axis=1, ddof=1), spread / 10)


def paired_test(first: Sequence[float], second: Sequence[float]) -> PairedTest:
    """How often the first is lower, equal and higher, and the two-sided Wilcoxon signed-rank test without the ties."""
    differences = np.round(np.subtract(first, second), DIGITS)
    unequal = differences[differences != 0]
    p = _signed_rank_p(unequal) if len(unequal) >= LEAST_FOR_WILCOXON else None
    return PairedTest(int((differences < 0).sum()), len(differences) - len(unequal), int((differences > 0).sum()), p)


def is_behind(first: Sequence[float], second: Sequence[float]) -> bool:
    """Whether the signed ranks lean towards the first being higher."""
    differences = np.round(np.subtract(first, second), DIGITS)
    unequal = differences[differences != 0]
    return bool(np.sign(unequal) @ stats.rankdata(abs(unequal)) > 0)


def _signed_rank_p(differences: Array) -> float:
    """Exact also where differences are equally large, which scipy's is not: it counts all ways to sign the ranks."""
    if len(differences) > MOST_FOR_EXACT_WILCOXON:
        return float(stats.wilcoxon(differences, method="asymptotic", correction=True).pvalue)
    ranks = (2 * stats.rankdata(abs(differences))).astype(int)  # doubled, so that shared ranks are whole
    lesser_sum = min(ranks[differences < 0].sum(), ranks[differences > 0].sum())
    ways = np.zeros(lesser_sum + 1)  # to reach each sum
    ways[0] = 1
    for rank in ranks:
        ways[rank:] = ways[rank:] + ways[:-rank]
    return min(1.0, 2 * float(ways.sum()) * 0.5 ** len(ranks))


def correct_tests(tests: Sequence[PairedTest], unseen: int = 0) -> list[CorrectedTest]:
    """The verdicts of a family of tests. `unseen` further pairs were passed over after a look at the data."""
    observed = [test.p for test in tests]
    corrected = []
    for index, (test, p) in enumerate(zip(tests, holm(observed, unseen), strict=True)):
        at_best = holm([*observed[:index], test.least_p, *observed[index + 1 :]], unseen)[index] or 0.0
        if p is None or at_best >= SIGNIFICANCE:
            corrected.append(CorrectedTest(p, "too little data"))
        else:
            corrected.append(CorrectedTest(p, "differ" if p < SIGNIFICANCE else "no clear difference"))
    return corrected


def holm(p_values: Sequence[float | None], unseen: int = 0) -> list[float | None]:
    """Holm's step-down correction, over the tests that could be made."""
    tested = sorted((p, index) for index, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    running = 0.0
    for rank, (p, index) in enumerate(tested):
        adjusted[index] = running = max(running, min(1.0, (len(tested) + unseen - rank) * p))
    return adjusted


def friedman(values: Array) -> tuple[Array, float | None]:
    """From a row per instance and a column per algorithm: the mean ranks, and the test's p if it can be made."""
    values = np.round(values, DIGITS)
    ranks, telling = stats.rankdata(values, axis=1).mean(axis=0), np.count_nonzero(np.ptp(values, axis=1))
    if telling < LEAST_FOR_FRIEDMAN or values.shape[1] < 3:
        return ranks, None
    return ranks, float(stats.friedmanchisquare(*values.T).pvalue)
