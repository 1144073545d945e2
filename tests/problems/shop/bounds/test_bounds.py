import random

import numpy as np
import pytest

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.kernels import jit
from gsched.problems.shop.bounds.objective import find_bounds
from gsched.problems.shop.model.arrays import prepare
from gsched.problems.shop.model.workable import workable
from gsched.problems.shop.model.working_time import WorkingTime
from tests.plants import MEASURES, BruteForce, random_plant


def bounds_of(content):
    shop = workable(gsched.read(content))
    run = Run(Budget())
    return find_bounds(shop, prepare(shop, run), run)


def test_working_time_agrees_with_counting_the_hours():
    rng = random.Random(0)
    for _ in range(25):
        content = random_plant(rng, 1, ["calendars"], "makespan")
        clock, brute = WorkingTime(gsched.read(content).calendars[0]), BruteForce(content)
        is_open = [brute.is_open("M1", hour) for hour in range(400)]
        assert clock.work(np.arange(400)).tolist() == [*map(clock.work, range(400))] == [0, *np.cumsum(is_open)[:-1]]
        assert [*map(clock.time, range(sum(is_open)))] == np.flatnonzero(is_open).tolist()


@pytest.mark.parametrize("as_if_huge", [False, True])
@pytest.mark.parametrize("measure", MEASURES)
def test_no_bound_exceeds_the_optimum(monkeypatch, measure, as_if_huge):
    if as_if_huge:
        monkeypatch.setattr("gsched.problems.shop.bounds.setups.MOST_CHANGES", 0)
        monkeypatch.setattr("gsched.problems.shop.bounds.pools.MOST_CALENDARS", 1)
    rng = random.Random(measure)
    for _ in range(40):
        brute = BruteForce(content := random_plant(rng, 5, objective=measure))
        if rows := brute.best():
            divisor = gsched.read(content).whole_weights()[1]
            assert bounds_of(content).objective({}) <= brute.value(rows) * divisor, content


DAYS = {"start": "2026-03-02 06:00", "unit": "hours", "calendars": [{"shifts": ["Mon-Fri 06:00-14:00"]}]}
ALIKE = [{"times": [4, 4], "due": 8, "family": family, "needs": {"operator": 1}} for family in "aabbcc"]
OPERATORS = {"resources": {"operator": 6}}


@pytest.mark.parametrize(
    ("keys", "measure", "bound"),
    [
        (DAYS, "makespan", 28),  # two machines do 16 hours on Monday, and 8 on Tuesday
        (DAYS, "max_tardiness", 20),
        (DAYS, "late_jobs", 2),
        ({}, "tardiness", 6),  # from the due date on, at least 2, 2, 1 and 1 jobs are unfinished
        ({"resources": {"operator": 1}}, "makespan", 24),
        ({"setups": [{"time": 5}], "set_up_for": {"M1": "a"}}, "setup_time", 10),
    ],
)
def test_what_capacity_alone_proves(keys, measure, bound):
    bounds = bounds_of({"problem": "tasks", "machines": 2, "tasks": ALIKE, "objective": measure} | OPERATORS | keys)
    assert bounds.best[measure] == bound


def test_python_and_the_compiled_kernels_give_the_same_bounds(monkeypatch):
    found = []
    for steps in (10**18, 0):
        monkeypatch.setattr(jit, "STEPS_WORTH_COMPILING", steps)
        bounds = bounds_of("workshop")
        found.append([bounds.load, bounds.prices.tolist(), np.array(bounds.earliest).tolist()])
    assert found[0] == found[1]
