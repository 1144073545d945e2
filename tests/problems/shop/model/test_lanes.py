"""Steps on no machine, and lags. `tests.plants` mixes them with every rule; these are the cases to read."""

import random

import pytest

import gsched
from gsched.problems.shop.model.workable import workable
from tests.plants import optimum, random_plant

WEEK = {"start": "2026-03-06 06:00", "unit": "hours", "calendars": [{"shifts": ["Mon-Fri 06:00-14:00"]}]}  # a Friday


def rows(content, algorithm="greedy"):
    return {row.job: row[3:] for row in gsched.solve(content, algorithm, iterations=5).schedule}


def test_any_number_run_at_once_as_far_as_resources_allow():
    tasks = [{"name": name, "duration": 4, "needs": {"crane": int(name in "ab")}} for name in "abcd"]
    found = rows({"resources": {"crane": 1}, "tasks": tasks})
    assert sorted(found.values()) == [(None, 0, 4)] * 3 + [(None, 4, 8)]


def test_they_go_by_the_open_time_for_all_machines_or_by_the_clock():
    tasks = [{"name": "a", "duration": 10}, {"name": "b", "duration": 10, "clock": True}]
    tasks.append({"name": "c", "times": [1], "lag": {"b": 3}})
    always = {"machines": ["M1"], "shifts": ["00:00-24:00"]}
    found = rows(WEEK | {"machines": 1, "calendars": [*WEEK["calendars"], always], "tasks": tasks})
    assert found == {"a": (None, 0, 74), "b": (None, 0, 10), "c": ("M1", 75, 76)}


def test_a_wait_runs_side_by_side_with_a_lag():
    tasks = [{"name": "a", "duration": 1, "wait": 4}, {"name": "b", "duration": 1, "lag": {"a": 3}}]
    assert rows({"tasks": [*tasks, {"name": "c", "duration": 1, "lag": {"a": 6}}]})["b"] == (None, 5, 6)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (("a", 1, None, 0, 3), "lasts 3, but takes 2"),
        (("a", 1, "M1", 0, 2), "on M1, which cannot run it"),
        (("b", 1, None, 5, 6), "b has no machine"),
        (("b", 1, "M1", 4, 5), "only 2 of its lag of 3 after a"),
    ],
)
def test_the_checker_names_what_is_broken(row, words):
    content = {"machines": 1, "tasks": [{"name": "a", "duration": 2}, {"name": "b", "times": [1], "lag": {"a": 3}}]}
    valid = {"a": ("operation", "a", 1, None, 0, 2), "b": ("operation", "b", 1, "M1", 5, 6)}
    assert gsched.check(content, valid.values()).metrics == {"makespan": 6, "max_workload": 1, "total_workload": 1}
    assert words in "\n".join(gsched.check(content, (valid | {row[0]: ("operation", *row)}).values()).violations)


@pytest.mark.parametrize("algorithm", ["tabu", "heft"])
def test_the_solvers_for_plain_shops_take_them_too(algorithm):
    objectives = ["makespan", {"makespan": 1, "max_workload": 2, "total_workload": 1}]
    plants = [random_plant(random.Random(seed), 6, ["no machine"], objectives[seed % 2]) for seed in range(60)]
    plants = [content for content in plants if gsched.read(content).needs_lanes]
    results = [(gsched.solve(content, algorithm, iterations=50), optimum(content)) for content in plants]
    assert len(results) > 15 and all(result.lower_bound <= best <= result.objective for result, best in results)
    assert algorithm == "heft" or all(result.objective == best for result, best in results)


def test_the_steps_of_one_route_share_a_lane():
    route = [{"duration": 1}, {"times": [1]}, {"duration": 1, "lag": {"J1:2": 1}}]
    assert workable(gsched.read({"machines": 1, "jobs": [{"operations": route}]})).lanes == 1


def test_shifts_that_never_open_are_refused_by_name():
    with pytest.raises(gsched.InfeasibleError, match="shifts for all machines"):
        gsched.solve(WEEK | {"calendars": [{"shifts": []}], "tasks": [{"duration": 1}]})
