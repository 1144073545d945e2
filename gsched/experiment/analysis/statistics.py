"""Statistics on one value per instance and algorithm. Seeds are averaged first: runs on one instance are not pairs."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import stats

from gsched.core.instance import Array

LEAST_FOR_INTERVAL = 5
LEAST_FOR_WILCOXON = 6  # with fewer differences no two-sided test can reach p < 0.05
LEAST_FOR_FRIEDMAN = 6
RESAMPLES = 5000
DIGITS = 9  # closer values are ties


class Duel(NamedTuple):
    wins: int
    ties: int
    losses: int
    p: float | None  # None: too little data


def bootstrap_interval(values: Sequence[float]) -> tuple[float, float] | None:
    """The 95% percentile interval of the mean."""
    if len(values) < LEAST_FOR_INTERVAL:
        return None
    if min(values) == max(values):
        return values[0], values[0]
    batch, random = max(1, 10**6 // len(values)), np.random.default_rng(0)
    found = stats.bootstrap((values,), np.mean, n_resamples=RESAMPLES, batch=batch, method="percentile", rng=random)
    return float(found.confidence_interval.low), float(found.confidence_interval.high)


def duel(first: Sequence[float], second: Sequence[float]) -> Duel:
    """How often the first is lower, equal and higher, and the two-sided Wilcoxon signed-rank test without the ties."""
    differences = np.round(np.subtract(first, second), DIGITS)
    unequal = differences[differences != 0]
    p = float(stats.wilcoxon(unequal).pvalue) if len(unequal) >= LEAST_FOR_WILCOXON else None
    return Duel(int((differences < 0).sum()), len(differences) - len(unequal), int((differences > 0).sum()), p)


def holm(p_values: Sequence[float | None]) -> list[float | None]:
    """Holm's step-down correction, over the tests that could be made."""
    tested = sorted((p, index) for index, p in enumerate(p_values) if p is not None)
    adjusted: list[float | None] = [None] * len(p_values)
    running = 0.0
    for rank, (p, index) in enumerate(tested):
        adjusted[index] = running = max(running, min(1.0, (len(tested) - rank) * p))
    return adjusted


def friedman(values: Array) -> tuple[Array, float | None]:
    """From a row per instance and a column per algorithm: the mean ranks, and the test's p if it can be made."""
    values = np.round(values, DIGITS)
    testable = len(values) >= LEAST_FOR_FRIEDMAN and values.shape[1] >= 3 and np.ptp(values, axis=1).any()
    return stats.rankdata(values, axis=1).mean(axis=0), float(
        stats.friedmanchisquare(*values.T).pvalue
    ) if testable else None
