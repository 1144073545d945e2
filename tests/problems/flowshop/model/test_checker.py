import random
from itertools import permutations

import pytest

import gsched
from gsched.core.schedule import Entry

TIMES = {"problem": "flowshop", "times": [[1, 4, 1], [1, 1, 1], [2, 1, 1]]}
STARTS = [[0, 1, 5], [1, 5, 6], [2, 6, 7]]  # J2 waits for M2 from 2 to 5
NONE, SOME = [[0] * 3] * 3, [[0, 0, 9], [9, 0, 1], [9, 9, 0]]


def rows(starts, times=TIMES["times"]):
    return [
        Entry("operation", f"J{job + 1}", machine + 1, f"M{machine + 1}", start, start + times[job][machine])
        for job, row in enumerate(starts)
        for machine, start in enumerate(row)
    ]


@pytest.mark.parametrize(
    ("rules", "starts", "words"),
    [
        ({}, STARTS, None),
        ({"no_wait": True}, STARTS, "J2 waits from 2 to 5 between M1 and M2"),
        ({"no_wait": True}, [[0, 1, 5], [4, 5, 6], [5, 7, 8]], None),
        ({"blocking": True}, STARTS, "J3 operation 1 starts at 2, before J2, which blocks M1, leaves it at 5"),
        ({"blocking": True}, [[0, 1, 5], [1, 5, 6], [5, 7, 8]], None),
        ({"setups": [SOME, NONE, NONE]}, STARTS, "starts at 2, before the set-up of M1 after J2 can end at 3"),
        ({"setups": [SOME, NONE, NONE]}, [[0, 1, 5], [1, 5, 6], [3, 6, 7]], None),
        ({"setups": [SOME, NONE, NONE], "blocking": True}, [[0, 1, 5], [1, 5, 6], [5, 7, 8]], "can end at 6"),
        ({"setups": [SOME, NONE, NONE], "blocking": True}, [[0, 1, 5], [1, 5, 6], [6, 8, 9]], None),
    ],
)
def test_each_rule_is_held(rules, starts, words):
    violations = gsched.check(TIMES | rules, rows(starts)).violations
    assert words in violations[0] if words else violations == []


def test_measures():
    content = TIMES | {"due": [-2, None, 7], "weights": [0.5, 3, 2], "objective": "tardiness"}
    verdict = gsched.check(content, rows(STARTS))
    assert (verdict.objective, verdict.metrics) == (6, {"makespan": 8, "flow_time": 40, "tardiness": 6})
    assert [job.due for job in gsched.solve(content, "neh").jobs] == [-2, None, 7]


def test_set_up_rows_lie_right_before_their_operation_and_may_be_stale():
    content = {"problem": "flowshop", "times": [[1, 1], [5, 1]], "setups": [[[0, 0], [9, 0]], [[0, 2], [9, 0]]]}
    result = gsched.solve(content, "neh")
    (setup,) = [row for row in result.schedule if row.kind == "setup"]
    assert setup == Entry("setup", "J2", 2, "M2", 4, 6)
    operations = [row for row in result.schedule if row != setup]
    assert gsched.check(content, operations)
    assert gsched.check(content, [*operations, setup._replace(start=0, end=99)]).objective == 7


def test_jobs_of_no_length_that_tie_are_valid_exactly_if_some_order_is():
    rng, verdicts = random.Random(0), set()
    for _ in range(25):
        setups = [[[int(rng.random() < 0.35) for _ in range(4)] for _ in range(4)] for _ in range(2)]
        content = {"problem": "flowshop", "times": [[0, 0]] * 4, "setups": setups}
        possible = any(
            not any(matrix[order[k]][order[k + 1]] for matrix in setups for k in range(3))
            for order in permutations(range(4))
        )
        assert gsched.check(content, rows([[0, 0]] * 4, content["times"])).valid == possible
        verdicts.add(possible)
    assert verdicts == {True, False}
