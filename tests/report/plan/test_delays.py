from collections import Counter

import pytest

from gsched.report.plan.delays import DelayAnalysis
from tests.report.plants import OFF_MACHINE, PLANT, PROJECT, forge, planned, random_plant


def spent(plan, order):
    return {cause.words: length for cause, length in DelayAnalysis(plan).of(order)}


def test_a_late_order_by_hand():
    assert spent(forge(), "Bolt") == {
        "Working": 160,
        "Closed": 960,
        "Waiting for operator": 160,
        "Waiting for Saw": 120,
        "Required waits and transport": 30,
        "Maintenance of Mill": 30,
        "Its set-ups": 20,
    }


def test_an_operation_that_may_not_pause_waits_for_the_next_shift():
    jobs = [{"name": "A", "release": 400, "operations": [{"times": {"Saw": 100}, "pause": False}]}]
    plant = {key: PLANT[key] for key in ("problem", "start", "unit", "machines", "calendars")} | {"jobs": jobs}
    assert spent(planned(plant), "A") == {"Working": 100, "Closed": 960, "Waiting for a shift long enough": 80}


def test_an_order_that_waits_for_another():
    tasks = [{"name": "A", "times": [5]}, {"name": "B", "times": [2], "after": ["A"]}]
    assert spent(planned({"problem": "tasks", "machines": 1, "tasks": tasks}), "B") == {
        "Working": 2,
        "Waiting for A": 5,
    }


def is_open(machine, minute):
    """Of a random plant, whose time 0 is a Monday at 06:00."""
    day, time = divmod(minute + 360, 1440)
    if machine != "M1":
        return day % 7 < 5 and 360 <= time < 840
    return (day % 7 < 6 and time >= 1320) or (day % 7 > 0 and time < 600)


@pytest.mark.parametrize("seed", range(20))
def test_the_parts_agree_with_a_count_of_minutes(seed):
    plant = random_plant(seed)
    plan = planned(plant)
    for job in plant["jobs"]:
        parts, rows = spent(plan, job["name"]), [row for row in plan.operations if row.job == job["name"]]
        assert sum(parts.values()) == rows[-1].end - job["release"]
        if "after" in job:
            continue
        counted, ready = Counter(), job["release"]
        for row, operation in zip(rows, job["operations"], strict=True):
            counted["Working"] += operation["times"][row.machine]
            counted["Closed"] += sum(not is_open(row.machine, minute) for minute in range(ready, row.end))
            ready = row.end + operation.get("wait", 0)
        assert {words: parts.get(words, 0) for words in counted} == counted


def test_a_lag_after_another_order_is_a_required_wait():
    parts = {"Working": 30, "Required waits and transport": 120, "Waiting for Approval": 100}
    assert spent(planned(OFF_MACHINE), "Frame") == parts
    assert spent(planned(PROJECT), "3") == {"Working": 4, "Waiting for task 2": 4}
