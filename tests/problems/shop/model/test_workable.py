import pytest

import gsched
from gsched.problems.shop.model.workable import workable

WEEKDAYS = {"start": "2026-03-02", "unit": "hours", "calendars": [{"shifts": ["Mon-Fri 06:00-14:00"]}]}


def shop(times, keys=(), **more):
    return {"machines": ["saw", "mill"], "tasks": [{"name": "cut", "times": times, **dict(keys)}], **more}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (shop([9, 10], {"pause": False}, **WEEKDAYS), "cut may not pause, and fits no shift: on saw it takes 9"),
        (shop([1, 1], {"needs": {"jig": 3}}, resources={"jig": 2}), "cut needs 3 of the resource 'jig'"),
        (shop([0, None], calendars=[{"machines": "saw", "shifts": []}]), "only on saw, whose calendar never opens"),
    ],
)
def test_an_impossible_plant_is_refused_by_name(content, words):
    with pytest.raises(gsched.InfeasibleError, match=words):
        gsched.solve(content)


def test_an_option_that_never_fits_is_hidden_from_the_solvers():
    assert workable(gsched.read(shop([9, 8], {"pause": False}, **WEEKDAYS))).times_by_machine() == [{1: 8}]


def test_shifts_that_touch_are_one_stretch():
    calendars = [{"shifts": ["Sun 14:00-22:00", "Sun 22:00-06:00", "Mon 06:00-08:00"]}]
    content = shop([18, 19], {"pause": False}, **WEEKDAYS | {"calendars": calendars})
    assert workable(gsched.read(content)).times_by_machine() == [{0: 18}]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (shop([4 * 10**14, 1], **WEEKDAYS), "the times are too large"),
        (shop([1, 1], calendars=[{"machines": "mill", "closed": [[0, 10**15]]}]), "mill is closed until"),
        (shop([1, 1], resources={f"r{n}": 1 for n in range(1001)}), "1,001 resources are more than the limit"),
        (shop([1, 1], setups=[{"to": f"f{n}", "time": 1} for n in range(4001)]), "4,001 families are more"),
        (shop([1, 1], resources={"power": 10**7}), "from 0 to 1,000,000"),
        (shop([10**12, 1], {"weight": 10**6, "due": 0}, objective="tardiness"), "too large for these weights"),
    ],
)
def test_the_limits_are_enforced(content, words):
    with pytest.raises(gsched.InputError, match=words):
        gsched.solve(content)


@pytest.mark.parametrize("algorithm", ["heft", "tabu"])
def test_an_algorithm_that_would_ignore_a_rule_names_it_and_one_that_would_not(algorithm):
    content = shop([1, 1], {"wait": 1, "due": 0}, objective="tardiness", **WEEKDAYS)
    with pytest.raises(gsched.InputError, match=r"the calendars, the waits and the objective tardiness .*; use auto, "):
        gsched.solve(content, algorithm)


def test_the_measures_are_listed_with_the_algorithms(cli):
    assert "late_jobs" in cli("algorithms", "jobshop").stdout.partition("measures of jobshop")[2]
