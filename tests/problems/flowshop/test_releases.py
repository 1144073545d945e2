"""Release dates with every objective and rule, against brute force."""

import random
from decimal import Decimal

import pytest

import gsched
from gsched.problems.flowshop.bounds import lower_bounds
from gsched.problems.flowshop.evaluation.timing import new_timing
from gsched.problems.flowshop.search.neh import by_priority
from tests.flow_shops import all_costs, random_flow_shop, with_releases
from tests.problems.flowshop.evaluation.test_variants import EDGES, assert_equals_brute_force
from tests.problems.flowshop.test_variants import assert_agrees_with_brute_force, every_combination

TIMES = {"problem": "flowshop", "times": [[2, 3], [1, 2], [4, 1]]}


def released_flow_shop(rng, objective, rules, jobs):
    return with_releases(rng, random_flow_shop(rng, objective, rules, jobs, rng.randint(1, 4)))


@every_combination
def test_every_algorithm_reaches_the_optimum_with_no_bound_above_it(objective, rules):
    rng = random.Random(f"{objective}{rules}")
    names = [
        "auto",
        "neh",
        "ig",
        "beam",
        *["grasp"] * (objective == "makespan"),
    ]  # each kernel takes seconds to compile
    for jobs in (1, 3, 6):
        assert_agrees_with_brute_force(released_flow_shop(rng, objective, rules, jobs), names)


@every_combination
def test_insertions_and_descents_equal_a_plain_evaluation(objective, rules):
    rng = random.Random(f"{objective}{rules}")
    for jobs in (2, 7, 17, 33):
        assert_equals_brute_force(released_flow_shop(rng, objective, rules, jobs), rng)


@every_combination
def test_the_checker_rejects_a_start_before_the_release(objective, rules):
    rng = random.Random(f"{objective}{rules}")
    content = released_flow_shop(rng, objective, rules, 4)
    schedule = gsched.solve(content, "neh").schedule
    start = next(row.start for row in schedule if (row.kind, row.job, row.operation) == ("operation", "J2", 1))
    content["release"][1] = start
    assert gsched.check(content, schedule)
    content["release"][1] = start + Decimal("0.5")
    fault = f"J2 operation 1 starts at {start}, before its release at {start}.5"
    assert gsched.check(content, schedule).violations == [fault]


def test_a_set_up_may_be_done_before_the_job_arrives():
    content = {"problem": "flowshop", "times": [[1], [2]], "setups": [[[0, 4], [4, 0]]], "release": [None, 6]}
    rows = [(row.kind, row.start, row.end) for row in gsched.solve(content, "neh").schedule]
    assert rows == [("operation", 0, 1), ("setup", 2, 6), ("operation", 6, 8)]


def test_a_release_before_time_0_counts_only_for_flow_time():
    instance, plain = gsched.read(TIMES | {"release": [-5, None, 0]}), gsched.solve(TIMES, "neh")
    assert gsched.solve(instance, "neh").schedule == plain.schedule
    from_0 = gsched.check(TIMES | {"objective": "flow_time"}, plain).objective
    assert gsched.check(instance, plain).metrics["flow_time"] == from_0 + 5


@pytest.mark.parametrize("release", [-1, 1])
def test_releases_are_described(release):
    instance = gsched.read(TIMES | {"release": [release, None, 0], "blocking": True})
    assert instance.describe() == "flow shop, 3 jobs, 2 machines, blocking, releases"
    assert not gsched.read(TIMES | {"release": [release, None, 0]}).is_textbook


def test_the_bound_sees_the_jobs_that_come_late():
    content = TIMES | {"release": [50, 0, 50]}
    assert lower_bounds(gsched.read(content)) == {"taillard": min(all_costs(content | {"objective": "makespan"}))}


@pytest.mark.parametrize(("ceiling", "lane"), EDGES)
def test_a_late_release_widens_the_lanes(ceiling, lane):
    content = {"problem": "flowshop", "objective": "makespan", "times": [[1], [2]], "release": [ceiling - 3, 0]}
    assert new_timing(gsched.read(content)).times.dtype == lane


def test_neh_takes_a_job_later_if_it_is_not_released_by_its_turn():
    assert by_priority(gsched.read(TIMES)).tolist() == [0, 2, 1]
    assert by_priority(gsched.read(TIMES | {"release": [3, 0, 0]})).tolist() == [2, 0, 1]


def test_releases_beyond_whole_numbers_are_refused():
    with pytest.raises(gsched.InputError, match="too large to be exact"):
        gsched.solve(TIMES | {"objective": "flow_time", "release": [-(10**14), 0, 0], "weights": [10**6, 1, 1]})


@pytest.mark.parametrize(
    ("keys", "fingerprint"),
    [
        ({}, "a1d590bb877e0e7cacd56dd5"),
        ({"blocking": True}, "22c04df635f776037dd34766"),
        ({"objective": "tardiness", "due": [4, None, -1], "weights": [1, 2.5, 1]}, "cf6947e78a0fca3f59850656"),
        (
            {"objective": "flow_time", "no_wait": True, "setups": [[[0, 1, 2], [3, 0, 4], [5, 6, 0]]] * 2},
            "aea06b478f47a9e813e67d2f",
        ),
    ],
)
def test_only_releases_change_the_fingerprint_of_stored_runs(keys, fingerprint):
    for nothing in ({}, {"release": [0, None, 0]}):
        assert gsched.read(TIMES | keys | nothing).fingerprint() == fingerprint
    others = {gsched.read(TIMES | keys | {"release": [time, 0, 0]}).fingerprint() for time in (-1, 1, 2)}
    assert len(others - {fingerprint}) == 3
