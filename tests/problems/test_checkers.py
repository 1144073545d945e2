import pytest

import gsched
from gsched.core.schedule import Entry

SHOP = {
    "problem": "tasks",
    "machines": ["saw", "mill"],
    "tasks": [
        {"name": "cut", "times": [4, 6]},
        {"name": "drill", "times": {"mill": 3}, "after": {"cut": 1}},
        {"name": "sand", "times": [2, 2], "release": 2},
    ],
    "maintenance": [{"machine": "saw", "duration": 1, "earliest_end": 5, "latest_end": 7}],
}
FLOW_SHOP = {"problem": "flowshop", "times": [[2, 3], [1, 2]]}
ROUTING = {"problem": "routing", "executors": [{"service": [4, 2], "travel": [[0, 3, 5], [3, 0, 1], [4, 1, 0]]}]}


def operation(*fields):
    return Entry("operation", *fields)


VALID = {
    "tasks": [
        operation("cut", 1, "saw", 0, 4),
        operation("drill", 1, "mill", 5, 8),
        operation("sand", 1, "mill", 2, 4),
        Entry("maintenance", None, None, "saw", 4, 5),
    ],
    "flowshop": [
        operation("J1", 1, "M1", 0, 2),
        operation("J1", 2, "M2", 2, 5),
        operation("J2", 1, "M1", 2, 3),
        operation("J2", 2, "M2", 5, 7),
    ],
    "routing": [
        operation("T1", 1, "E1", 3, 7),
        operation("T2", 1, "E1", 8, 10),
        Entry("return", None, None, "E1", 14, 14),
    ],
}


@pytest.mark.parametrize(
    ("content", "metrics"),
    [
        (SHOP, {"makespan": 8, "max_workload": 5, "total_workload": 10}),
        (FLOW_SHOP, {"makespan": 7}),
        (ROUTING, {"total_completion_time": 31, "makespan": 14}),
    ],
)
def test_valid_schedules_are_measured(content, metrics):
    verdict = gsched.check(content, VALID[content["problem"]])
    assert (verdict.violations, verdict.metrics) == ([], metrics)


@pytest.mark.parametrize(
    ("content", "row", "edit", "words"),
    [
        (SHOP, 0, {"end": 3}, "cut lasts 3 on saw, but takes 4"),
        (SHOP, 0, {"start": -1, "end": 3}, "before time 0"),
        (SHOP, 0, {"machine": "lathe"}, "'lathe', which the instance does not have"),
        (SHOP, 0, {"job": "weld"}, "weld is not in the instance"),
        (SHOP, 1, {"machine": "saw"}, "cannot run it"),
        (SHOP, 1, {"start": 4, "end": 7}, "before the data of cut arrives at 5"),
        (SHOP, 1, {"start": 4.999, "end": 7.999}, "starts at 4.999"),
        (SHOP, 2, {"start": 1, "end": 3}, "before its release at 2"),
        (SHOP, 2, {"start": 4, "end": 6}, "overlap on mill"),
        (SHOP, 2, {"machine": "saw", "start": 4, "end": 6}, "overlap on saw"),
        (SHOP, 3, {"start": 7, "end": 8}, "ends outside its window"),
        (SHOP, 3, {"end": 6}, "matches no maintenance task"),
        (SHOP, 3, {"kind": "return"}, "which this problem does not have"),
        (FLOW_SHOP, 1, {"start": 1, "end": 4}, "before J1 operation 1 ends at 2"),
        (FLOW_SHOP, 1, {"start": 7, "end": 10}, "J2 overtakes J1 on M2"),
        (FLOW_SHOP, 2, {"start": 1, "end": 2}, "overlap on M1"),
        (FLOW_SHOP, 3, {"end": 8}, "lasts 3 on M2"),
        (FLOW_SHOP, 3, {"machine": "M1"}, "belongs on M2"),
        (ROUTING, 0, {"start": 2, "end": 6}, "before E1 can be there at 3"),
        (ROUTING, 1, {"start": 7, "end": 9}, "before E1 can be there at 8"),
        (ROUTING, 1, {"end": 9}, "lasts 1"),
        (ROUTING, 2, {"start": 13, "end": 13}, "before E1 can be there at 14"),
    ],
)
def test_each_kind_of_fault_is_named(content, row, edit, words):
    schedule = VALID[content["problem"]].copy()
    schedule[row] = schedule[row]._replace(**edit)
    assert words in "\n".join(gsched.check(content, schedule).violations)


@pytest.mark.parametrize("content", [SHOP, FLOW_SHOP, ROUTING])
def test_no_row_may_be_missing_or_doubled(content):
    schedule = VALID[content["problem"]]
    for index, row in enumerate(schedule):
        assert not gsched.check(content, schedule[:index] + schedule[index + 1 :])
        assert not gsched.check(content, [*schedule, row])


def test_a_schedule_finer_than_its_instance_is_valid_and_can_start_a_search():
    later = [row._replace(start=row.start + 0.25, end=row.end + 0.25) for row in VALID["tasks"]]
    assert gsched.check(SHOP, later).objective == 8.25
    assert gsched.solve(SHOP, "heft", start=later).objective == 8


@pytest.mark.parametrize("plain", [tuple, list])
def test_a_row_may_be_a_plain_sequence_of_its_six_fields(plain):
    shop = {"problem": "tasks", "machines": 1, "tasks": [{"name": "a", "times": [3]}]}
    assert gsched.check(shop, [plain(("operation", "a", 1, "M1", 2, 5))]).objective == 5
    with pytest.raises(gsched.InputError, match="a row has the fields kind, job, operation, machine, start and end"):
        gsched.check(shop, [plain(("a", "M1", 2, 5))])
