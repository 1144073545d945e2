"""Many rows of no length at one instant, whose order decides the set-ups."""

import json
import random

import pytest

import gsched
from gsched.problems.shop.model.checker import ties
from tests.plants import BruteForce


def tangle(seed, count=60, families=20, maintenance=0):
    """Most changes of family take time, so few orders of a tie work."""
    rng, names = random.Random(seed), [f"f{number}" for number in range(families)]
    tasks = [{"name": f"T{n}", "times": {"M": 0}, "family": rng.choice(names)} for n in range(count)]
    for index in range(1, count, 5):
        tasks[index]["after"] = {f"T{rng.randrange(index)}": 0}
    setups = [{"from": a, "to": b, "time": 5} for a in names for b in names if rng.random() < 0.7]
    stops = [{"machine": "M", "duration": 0, "earliest_end": 0, "latest_end": 5 * n} for n in range(maintenance)]
    return {"problem": "tasks", "machines": ["M"], "tasks": tasks, "setups": setups, "maintenance": stops}


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(ties, "SPARE_STEPS", 0)
    monkeypatch.setattr(ties, "TieSearch", None)


def replayed(content, schedule):
    """Brute force places the rows in the order given, and none may start later for it."""
    brute, placed = BruteForce(content), ()
    nodes = {step.job["name"]: node for node, step in enumerate(brute.steps)}
    for row in sorted((row for row in schedule if row.kind == "operation"), key=lambda row: row.start):
        assert brute.steps[nodes[row.job]].after.keys() <= {earlier.node for earlier in placed}
        placed += (brute.place(placed, nodes[row.job], row.machine),)
        assert placed[-1].start <= row.start
    return placed


@pytest.mark.parametrize("algorithm", ["greedy", "grasp", "auto", "exact"])
def test_every_solver_states_an_order_that_works(no_search, algorithm):
    for seed in range(3):
        count = 13 if algorithm == "exact" else 60
        content = tangle(seed, count)
        assert len(replayed(content, gsched.solve(content, algorithm, iterations=3, seed=seed).schedule)) == count
        content = tangle(seed, count, maintenance=2)
        assert gsched.check(content, gsched.solve(content, algorithm, iterations=3, seed=seed))


def test_the_order_lasts_through_a_start_and_through_planning_again(no_search):
    content = tangle(0, maintenance=2) | {"objective": "flow_time"}
    old = gsched.solve(content, "greedy")
    assert gsched.solve(content, start=old, iterations=20).objective <= old.objective
    new = gsched.solve(content, start=old, now=1, iterations=20)
    assert (
        new.objective <= old.objective and gsched.check(content, new, start=old, now=1) and gsched.check(content, new)
    )


@pytest.mark.parametrize("plan", ["plan.xlsx", "plan.csv", "plan.json"])
def test_the_order_lasts_through_a_file(no_search, cli, write, plan):
    content = tangle(0, maintenance=2)
    steps = [{"times": task["times"], "family": task["family"]} for task in content.pop("tasks")]
    jobs = [{"operations": steps[first : first + 3]} for first in range(0, len(steps), 3)]
    write("shop.json", json.dumps(content | {"problem": "jobshop", "jobs": jobs}))
    cli("solve", "shop.json", "--alg", "greedy", "-o", plan)
    assert cli("check", "shop.json", plan).stdout.startswith("valid")


def test_a_large_tie_that_a_person_has_sorted_is_searched():
    content = tangle(1, count=14, families=6)
    rows = sorted(gsched.solve(content, "greedy").schedule, key=lambda row: row.job)
    assert gsched.check(content, rows) and gsched.solve(content, "greedy", start=rows)


def test_a_flow_shop_is_checked_in_the_order_of_its_rows(monkeypatch):
    monkeypatch.setattr("gsched.core.ties._path", None)
    setups = [[[int(second != first - 1) for second in range(5)] for first in range(5)]]
    result = gsched.solve({"problem": "flowshop", "times": [[0]] * 5, "setups": setups}, iterations=50)
    assert [row.job for row in result.schedule] == ["J5", "J4", "J3", "J2", "J1"]
