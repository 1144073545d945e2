"""The timing rule at sizes that brute force cannot reach. `solve` has the checker judge each schedule."""

import random
from contextlib import suppress

import pytest

import gsched
from gsched.problems.shop.timing import open_time
from gsched.problems.shop.timing.open_time import MOST_WEEKS
from tests.plants import random_plant

WEEK = 168


@pytest.mark.parametrize("weeks", [0, *range(MOST_WEEKS - 2, MOST_WEEKS + 2), 5000, 10**9])
def test_shifts_repeat_past_the_listed_weeks(weeks):
    tasks = [
        {"name": "pauses", "times": [20], "release": weeks * WEEK + 4 * 24 + 12},
        {"name": "whole", "times": [8], "after": "pauses", "pause": False},
        {"name": "instant", "times": [0], "after": "whole"},
    ]
    plant = {"problem": "tasks", "start": "2026-03-02 00:00", "unit": "hours", "machines": 1, "tasks": tasks}
    rows = gsched.solve(plant | {"calendars": [{"shifts": ["Mon-Fri 06:00-14:00"]}]}, "greedy").schedule
    # Friday noon to Wednesday 08:00, all Thursday's shift, and Friday's opening.
    assert [(row.start - weeks * WEEK, row.end - weeks * WEEK) for row in rows] == [(108, 224), (246, 254), (270, 270)]


@pytest.mark.parametrize(("limit", "low"), [("MOST_WEEKS", 0), ("MOST_WEEKS", 1), ("MOST_CALENDARS", 1)])
def test_times_that_are_not_listed_give_the_same_schedules(monkeypatch, limit, low):
    rng, schedules = random.Random(f"{limit} {low}"), []
    plants = [random_plant(rng, 12, ["calendars", "setups"], "tardiness") for _ in range(24)]
    for most in (getattr(open_time, limit), low):
        monkeypatch.setattr(open_time, limit, most)
        schedules.append([])
        for plant in plants:
            with suppress(gsched.InfeasibleError):
                schedules[-1].append(gsched.solve(plant, "greedy").schedule)
    assert len(schedules[0]) > 12 and schedules[0] == schedules[1]


@pytest.mark.parametrize("capacity", [3, 7, 1000])
def test_a_pool_serves_needs_of_any_size(capacity):
    rng = random.Random(capacity)
    tasks = [
        {"times": {f"M{rng.randint(1, 4)}": rng.randint(1, 9)}, "needs": {"power": rng.randint(1, capacity)}}
        for _ in range(60)
    ]
    plant = {"problem": "tasks", "machines": 4, "resources": {"power": capacity}, "tasks": tasks}
    result = gsched.solve(plant, iterations=300)
    assert gsched.check(plant, result).valid
    energy = sum(sum(task["times"].values()) * task["needs"]["power"] for task in tasks)
    assert energy / capacity <= result.objective <= 1.25 * energy / capacity
