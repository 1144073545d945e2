from itertools import combinations

import numpy as np
import pytest
from scipy import stats

from gsched.experiment.analysis import statistics


def test_wilcoxon_is_exact_when_one_side_always_wins():
    assert statistics.paired_test([0] * 10, [1, 2, 3, 4, 5, 6, 7, 8, 0, 0]) == (8, 2, 0, 2 / 2**8)


def test_too_few_differences_give_no_test():
    assert statistics.paired_test([0] * 30, [1, 2, 3, 4, -5] + [0] * 25) == (4, 25, 1, None)
    assert statistics.mean_interval([1, 2, 3]) is statistics.mean_interval([2] * 9) is None


def test_holm_steps_down_and_never_decreases():
    assert statistics.holm([0.04, None, 0.01, 0.03, 0.6]) == pytest.approx([0.09, None, 0.04, 0.09, 0.6])


def test_friedman_by_hand():
    ranks, p = statistics.friedman(np.array([[1.0, 2, 3]] * 6))
    # The statistic is 12 on two degrees of freedom.
    assert (ranks.tolist(), p) == ([1, 2, 3], pytest.approx(np.exp(-6)))
    assert statistics.friedman(np.ones((9, 3)))[1] is None


@pytest.mark.parametrize("seed", range(12))
def test_wilcoxon_with_ties_agrees_with_counting_every_way_to_sign(seed):
    differences = np.random.default_rng(seed).choice([-2, -1, 1, 2, 3, 3], 6 + seed)
    ranks = stats.rankdata(abs(differences))
    sums = (np.arange(2 ** len(ranks))[:, None] >> np.arange(len(ranks)) & 1) @ ranks
    extreme = abs(sums - ranks.sum() / 2) >= abs(ranks[differences > 0].sum() - ranks.sum() / 2)
    assert statistics.paired_test(differences, 0 * differences).p == pytest.approx(extreme.mean())


def test_equally_large_differences_make_it_the_sign_test():
    assert statistics.paired_test([1] * 11 + [-1] * 3, [0] * 14).p == pytest.approx(
        stats.binomtest(3, 14).pvalue
    )  # 0.057


def test_wilcoxon_does_not_jump_where_it_stops_being_exact():
    differences = np.random.default_rng(0).normal(0.1, 1, statistics.MOST_FOR_EXACT_WILCOXON).round(1) + 0.05
    approximate = stats.wilcoxon(differences, method="asymptotic").pvalue
    assert statistics.paired_test(differences, 0 * differences).p == pytest.approx(approximate, abs=1e-3)


def test_a_verdict_that_no_outcome_could_have_changed_says_so():
    always, mostly = (
        statistics.paired_test([0] * 6, range(1, 7)),
        statistics.paired_test([0] * 9, [1, 2, 3, 4, 5, 6, -7, -8, 9]),
    )
    assert [each.verdict for each in statistics.correct_tests([always])] == ["differ"]
    assert [each.verdict for each in statistics.correct_tests([always, always])] == ["too little data"] * 2
    assert [each.verdict for each in statistics.correct_tests([always, mostly])] == [
        "too little data",
        "no clear difference",
    ]


DRAWS = {
    "normal": lambda random, shape: random.normal(1, 1, shape),
    "exponential": lambda random, shape: random.exponential(1, shape),
    "uniform": lambda random, shape: random.uniform(0, 2, shape),
    "half zeros": lambda random, shape: random.exponential(2, shape) * random.integers(2, size=shape),
    "three values": lambda random, shape: random.integers(3, size=shape).astype(float),
}  # each with a mean of 1


@pytest.mark.parametrize("count", [5, 20])
@pytest.mark.parametrize("kind", DRAWS)
def test_the_interval_covers_the_mean(kind, count):
    intervals = [*filter(None, map(statistics.mean_interval, DRAWS[kind](np.random.default_rng(1), (300, count))))]
    assert np.mean([low <= 1 <= high for low, high in intervals]) >= 0.92


def test_the_interval_is_near_the_normal_one_for_many_values():
    values = np.random.RandomState(0).normal(5, 2, 900)
    half = 1.96 * values.std() / 30
    assert statistics.mean_interval(values) == pytest.approx((values.mean() - half, values.mean() + half), abs=0.02)


@pytest.mark.parametrize("count", [7, 16])
@pytest.mark.parametrize("kind", ["exponential", "three values"])
def test_equal_algorithms_are_seldom_said_to_differ(kind, count):
    trials = DRAWS[kind](np.random.default_rng(2), (400, 3, count))
    single = [statistics.correct_tests([statistics.paired_test(a, b)]) for a, b, _ in trials]
    family = [
        statistics.correct_tests([statistics.paired_test(a, b) for a, b in combinations(trial, 2)]) for trial in trials
    ]
    for judged in (single, family):
        assert np.mean([any(each.verdict == "differ" for each in trial) for trial in judged]) <= 0.07
    assert np.mean([(statistics.friedman(trial.T)[1] or 1) < 0.05 for trial in trials]) <= 0.07


def test_the_luckiest_of_many_equal_algorithms_is_seldom_said_to_differ():
    def any_differs(trial, unseen):
        best, *others = sorted(trial, key=np.mean)
        return any(
            each.verdict == "differ"
            for each in statistics.correct_tests([statistics.paired_test(best, o) for o in others], unseen)
        )

    trials = np.random.default_rng(3).normal(size=(150, 10, 20))
    assert np.mean([any_differs(trial, 45 - 9) for trial in trials]) <= 0.07
    assert np.mean([any_differs(trial, 0) for trial in trials]) > 0.07


def test_a_real_difference_is_found():
    trials = np.random.default_rng(4).normal(1, 1, (100, 15))
    assert np.mean([statistics.paired_test(trial, 0 * trial).p < 0.05 for trial in trials]) > 0.85


def test_pairs_are_instances_and_not_seeds(lab, no_figures):
    (row,) = lab.write(seeds=20, algorithms=["neh", "ig"], budget={"iterations": 200}).run().tables["comparisons"]
    assert [row[key] for key in ("first", "wins", "ties", "losses", "verdict")] == ["ig", 2, 0, 0, "too little data"]


def test_different_objectives_are_never_compared(lab, no_figures):
    weighted = {"name": "heft", "label": "weighted", "params": {"weights": "1,1,1"}}
    tables = lab.write(instances=["nfa-4x5"], algorithms=["heft", weighted]).run().tables
    assert tables["comparisons"] == []
    assert [row["best_known"] for row in tables["summary"]] == [12, None]
