from fractions import Fraction

import pytest

from gsched import InputError
from gsched.core.objective import MAKESPAN, Measure, Objective

MEASURES = {
    "makespan": Measure(""),
    "tardiness": Measure("", by_job_weight=True),
    "late_jobs": Measure("", is_time=False, by_job_weight=True),
}


@pytest.mark.parametrize(
    "value",
    ["tardiness=10,makespan=0.5", " Makespan = .5, tardiness=1e1,late-jobs=0", {"makespan": 0.5, "tardiness": 10}],
)
def test_every_spelling_gives_one_objective(value):
    objective = Objective.parse(value, MEASURES)
    assert objective.weights == {"makespan": Fraction(1, 2), "tardiness": 10}
    assert Objective.parse(str(objective), MEASURES) == Objective.parse(objective.native(), MEASURES) == objective


def test_a_stated_makespan_equals_the_default_but_is_known_to_be_stated():
    stated = Objective.parse("makespan", MEASURES)
    assert (stated, stated.stated, MAKESPAN.stated) == (MAKESPAN, True, False)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("tardyness", "did you mean 'tardiness'"),
        ("", "unknown measure"),
        ("makespan,makespan=2", "twice"),
        ("makespan=0", "above 0"),
        ({}, "above 0"),
        ("makespan=-1", "weight of makespan is '-1'"),
        ("makespan=nan", "weight of makespan"),
        ("makespan=1e-9", "weight of makespan"),
        (["makespan"], "a measure's name"),
    ],
)
def test_a_faulty_objective_is_refused(value, words):
    with pytest.raises(InputError, match=words):
        Objective.parse(value, MEASURES)


def test_whole_weights_put_counts_and_times_on_one_scale():
    objective = Objective.parse("makespan=0.3,tardiness=2,late_jobs=7", MEASURES)
    weights, divisor = objective.whole_weights(MEASURES, ticks_per_unit=100, job_weight_divisor=4)
    # A makespan of 12.5, and one job of weight 0.75 that is 2.25 late.
    whole = weights["makespan"] * 1250 + weights["tardiness"] * 3 * 225 + weights["late_jobs"] * 3
    assert Fraction(whole, divisor * 100) == 3.75 + 2 * 0.75 * 2.25 + 7 * 0.75
