import random
from decimal import Decimal

import pytest

import gsched
from tests.flow_shops import OBJECTIVES, label, random_flow_shop

TIMES = {"problem": "flowshop", "times": [[2, 3], [1, 2], [4, 1]]}


@pytest.mark.parametrize("unit", [1, Decimal("0.1")])
@pytest.mark.parametrize("objective", OBJECTIVES, ids=label)
def test_a_flow_shop_taken_as_a_job_shop_keeps_its_objective_and_set_ups(objective, unit):
    content = random_flow_shop(random.Random(2), objective, ["setups"], 5, 3, unit=unit)
    content["times"] = [[time + unit for time in row] for row in content["times"]]
    shop, result = gsched.read(content, problem="jobshop"), gsched.solve(content, "neh")
    verdict = gsched.check(shop, result)
    assert (verdict.violations, verdict.objective) == ([], result.objective)
    hurried = gsched.solve({key: value for key, value in content.items() if key != "setups"}, "neh")
    assert "set-up" in gsched.check(shop, hurried).violations[0]


def test_a_flow_shop_taken_as_a_job_shop_keeps_its_releases():
    content = TIMES | {"objective": "flow_time", "weights": [1, 2, 3]}
    released = content | {"release": [-2, 7.5, None]}
    shop, result = gsched.read(released, problem="jobshop"), gsched.solve(released, "neh")
    verdict = gsched.check(shop, result)
    assert (verdict.violations, verdict.objective) == ([], result.objective)
    assert "its release at 7.5" in gsched.check(shop, gsched.solve(content, "neh")).violations[0]


@pytest.mark.parametrize("rule", ["no_wait", "blocking"])
def test_a_rule_of_flow_shops_is_never_dropped(rule):
    assert gsched.read(TIMES, **{rule: True}).fingerprint() == gsched.read(TIMES | {rule: True}).fingerprint()
    assert gsched.read(TIMES | {rule: True}, problem="jobshop", **{rule: False}).problem == "jobshop"
    for content, options in ((TIMES | {rule: True}, {}), (TIMES, {rule: True}), ("nfa-4x5", {rule: True})):
        with pytest.raises(gsched.InputError, match=f"{rule.replace('_', '-')}.*leave"):
            gsched.read(content, problem="jobshop", **options)


def test_a_table_with_a_rule_of_flow_shops_is_one_and_keeps_its_due_dates_and_weights(write):
    path = write("jobs.csv", "job,due,weight,M1,M2\nJ1,4,2.5,2,3\nJ2,,1,1,2\nJ3,9,1,4,1\n")
    content = TIMES | {"due": [4, None, 9], "weights": [2.5, 1, 1], "blocking": True}
    assert gsched.read(path, blocking=True).fingerprint() == gsched.read(content).fingerprint()
