import numpy as np
import pytest

from gsched.experiment.analysis import statistics


def test_wilcoxon_is_exact_when_one_side_always_wins():
    assert statistics.duel([0] * 10, [1, 2, 3, 4, 5, 6, 7, 8, 0, 0]) == (8, 2, 0, 2 / 2**8)


def test_too_few_differences_give_no_test():
    assert statistics.duel([0] * 30, [1, 2, 3, 4, -5] + [0] * 25) == (4, 25, 1, None)
    assert statistics.bootstrap_interval([1, 2, 3]) is None


def test_holm_steps_down_and_never_decreases():
    assert statistics.holm([0.04, None, 0.01, 0.03, 0.6]) == pytest.approx([0.09, None, 0.04, 0.09, 0.6])


def test_friedman_by_hand():
    ranks, p = statistics.friedman(np.array([[1.0, 2, 3]] * 6))
    # The statistic is 12 on two degrees of freedom.
    assert (ranks.tolist(), p) == ([1, 2, 3], pytest.approx(np.exp(-6)))
    assert statistics.friedman(np.ones((9, 3)))[1] is None


def test_the_interval_is_near_the_normal_one():
    values = np.random.RandomState(0).normal(5, 2, 400)
    half = 1.96 * values.std() / 20
    assert statistics.bootstrap_interval(values.tolist()) == pytest.approx(
        (values.mean() - half, values.mean() + half), abs=0.02
    )


def test_pairs_are_instances_and_not_seeds(lab, no_figures):
    (row,) = lab.write(seeds=20, algorithms=["neh", "ig"], budget={"iterations": 200}).run().tables["comparisons"]
    assert [row[key] for key in ("first", "wins", "ties", "losses", "verdict")] == ["ig", 2, 0, 0, "too little data"]


def test_different_objectives_are_never_compared(lab, no_figures):
    weighted = {"name": "heft", "label": "weighted", "params": {"weights": "1,1,1"}}
    tables = lab.write(instances=["nfa-4x5"], algorithms=["heft", weighted]).run().tables
    assert tables["comparisons"] == []
    assert [row["best_known"] for row in tables["summary"]] == [12, None]
