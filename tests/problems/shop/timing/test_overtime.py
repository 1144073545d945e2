"""The checker, the solvers' Python and the kernels each have their own calendar. With overtime they must agree."""

import random

import pytest

import gsched
from gsched.problems.shop.model.checker.open_time import OpenTime
from gsched.problems.shop.model.working_time import WorkingTime
from tests.floors import FloorBruteForce
from tests.plants import SHIFTS

MONDAY = {"start": "2026-03-02 06:00", "unit": "hours", "machines": ["A", "B"]}
SATURDAY = ["2026-03-07 06:00", "2026-03-07 12:00"]


@pytest.mark.parametrize("seed", range(12))
def test_all_agree_with_counting_the_hours(seed):
    rng = random.Random(seed)
    spans = [[begin, begin + rng.randint(1, 40)] for begin in rng.sample(range(400), 7)]
    calendar = {"shifts": rng.sample(SHIFTS, 2), "open": spans[:4], "closed": spans[4:]}
    work = rng.randint(1, 300)
    content = MONDAY | {"calendars": [calendar], "tasks": [{"name": "T", "times": {"A": work}}]}
    brute, own = FloorBruteForce(content), gsched.read(content).calendars[0]
    hours, checker, solver = [hour for hour in range(3000) if brute.is_open("A", hour)], OpenTime(own), WorkingTime(own)
    zero = checker.until(0)
    for count, hour in enumerate(hours):
        assert (checker.until(hour) - zero, checker.resumes(zero + count), checker.done(zero + count + 1)) == (
            count,
            hour,
            hour + 1,
        )
        assert (solver.work(hour), solver.time(count)) == (count, hour)
    for algorithm in ("greedy", "exact"):
        assert gsched.solve(content, algorithm).objective == hours[work - 1] + 1


@pytest.mark.parametrize(
    ("calendars", "machine", "end"),
    [
        ([{"open": [SATURDAY]}], "A", 124),
        ([{"open": [SATURDAY], "closed": ["2026-03-07"]}], "A", 172),
        ([{"open": [SATURDAY]}, {"machines": ["A"], "shifts": []}], "B", 124),
        ([{"machines": ["A"], "shifts": [], "open": [[0, 44]]}], "A", 44),
    ],
)
def test_a_saturday(calendars, machine, end):
    content = MONDAY | {"calendars": [{"shifts": ["Mon-Fri 06:00-14:00"]}, *calendars]}
    (row,) = gsched.solve(content | {"tasks": [{"times": [44, 44]}]}, "greedy").schedule
    assert (row.machine, row.end) == (machine, end)
