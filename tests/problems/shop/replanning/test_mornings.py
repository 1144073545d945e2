"""What a planner meets when planning again, case by case."""

import json
from datetime import datetime
from itertools import accumulate, repeat

import pytest

import gsched
from gsched.core.schedule import Entry


def operation(job, machine, start, end, number=1):
    return Entry("operation", job, number, machine, start, end)


def shop(*tasks, **keys):
    named = [{"name": name, "times": times, **more} for name, times, more in tasks]
    return {"machines": ["saw", "mill"], "tasks": named, **keys}


def again(content, old, now):
    result = gsched.solve(content, start=old, now=now, iterations=200)
    assert gsched.check(content, result, start=old, now=now).objective == result.objective
    return result


def test_facts_stay_though_their_length_and_machine_differ(caplog):
    content = shop(("a", [2, None], {}), ("b", [2, None], {}), ("c", [None, 1], {"after": ["b"]}))
    old = [operation("a", "mill", 0, 9), operation("b", "sold", 1, 3), operation("c", "mill", 4, 5)]
    assert again(content, old, 2).schedule == [*old[:2], operation("c", "mill", 9, 10)]
    assert "work on sold is kept, though instance has no such machine" in caplog.text


def test_rows_of_a_job_that_is_gone_are_dropped_with_a_notice(caplog):
    old = [operation("cancelled", "saw", 0, 9), operation("a", "saw", 9, 11)]
    assert again(shop(("a", [2, None], {})), old, 1).schedule == [operation("a", "saw", 1, 3)]
    assert "does not have them: cancelled" in caplog.text


def test_with_all_work_begun_nothing_is_left_to_do():
    old = [operation("a", "saw", 0, 2)]
    result = again(shop(("a", [2, None], {"due": 1, "weight": 3}), objective="tardiness"), old, 50)
    assert (result.schedule, result.objective, result.status, result.jobs) == (old, 3, "optimal", [("a", 2, 1, 1)])


@pytest.mark.parametrize("now", ["2026-03-02 10:20", datetime(2026, 3, 2, 10, 20, 0, 999), 13 / 3])
def test_now_may_fall_between_the_plants_own_times(now):
    content = shop(("a", [2, None], {}), start="2026-03-02 06:00", unit="hours")
    result = again(content, [operation("a", "saw", 8, 10)], now)
    assert (result.now, result.schedule, result.status) == (13 / 3, [operation("a", "saw", 13 / 3, 19 / 3)], "optimal")


@pytest.mark.parametrize("keys", [{"family": "steel"}, {"setup": 5}], ids=["by family", "its own"])
def test_a_set_up_that_has_begun_is_not_done_again(keys):
    content = shop(("a", [2, None], keys), setups=[{"time": 5}])
    old = [operation("a", "saw", 5, 7), Entry("setup", "a", 1, "saw", 0, 5)]
    result = again(content, old, 3)
    assert (result.schedule, result.metrics["setup_time"]) == (old, 5)
    assert again(content, old[:1], 3).schedule == [operation("a", "saw", 8, 10), Entry("setup", "a", 1, "saw", 3, 8)]


def test_a_set_up_is_stale_once_the_work_before_it_overruns():
    content = shop(("a", [2, None], {}), ("b", [1, None], {"setup": 2}))
    old = [operation("a", "saw", 0, 6), operation("b", "saw", 4, 5), Entry("setup", "b", 1, "saw", 2, 4)]
    assert again(content, old, 3).schedule == [old[0], operation("b", "saw", 8, 9), Entry("setup", "b", 1, "saw", 6, 8)]


def test_running_work_holds_its_resources_even_beyond_their_capacity():
    tasks = [(name, [1, 1], {"needs": ["jig"]}) for name in "abc"]
    old = [operation("a", "saw", 0, 4), operation("b", "mill", 0, 7)]
    assert again(shop(*tasks, resources={"jig": 1}), old, 1).objective == 8


def test_maintenance_that_overran_is_not_planned_again_and_one_that_is_too_late_is_refused():
    content = shop(
        ("a", [1, None], {}), maintenance=[{"machine": "saw", "duration": 2, "earliest_end": 2, "latest_end": 4}]
    )
    stop = Entry("maintenance", None, None, "saw", 0, 6)
    assert again(content, [stop], 1).schedule == [operation("a", "saw", 6, 7), stop]
    with pytest.raises(gsched.InfeasibleError, match="saw must start by 2, but the machine is not free until 3"):
        again(content, [operation("a", "saw", 0, 3)], 1)


def test_a_rush_order_leaves_alone_what_it_need_not_move():
    """Twenty orders with time to spare: only the rush order must come first, whatever else the search shuffles."""
    tasks = [(f"t{n}", [2 + n % 3, 3], {"due": 500}) for n in range(20)]
    content = shop(*tasks, objective="tardiness")
    old = gsched.solve(content, "grasp", iterations=1).schedule
    content["tasks"].append({"name": "rush", "times": [3, 3], "due": 1})
    result = again(content, old, 1)
    assert (result.changes, result.jobs[-1].completion) == ((0, 0), min(row.end for row in old if row.start < 1) + 3)


def test_a_better_plan_leaves_alone_a_machine_that_has_no_part_in_it():
    urgent = [(f"s{n}", [1 + n, None], {"due": 1}) for n in reversed(range(6))]
    easy = [(f"m{n}", [None, 1 + n % 4], {"due": 40 + n * 7 % 11}) for n in range(12)]
    content, old = shop(*urgent, *easy, objective="tardiness"), []
    for machine, tasks in enumerate((urgent, easy)):
        ends = list(accumulate(times[machine] for _, times, _ in tasks))
        old += map(operation, (task[0] for task in tasks), repeat(content["machines"][machine]), [0, *ends], ends)
    result = again(content, old, 0)
    assert (result.objective, result.changes, result.schedule[6:]) == (50, (0, 5), old[6:])


def test_the_changes_are_counted_once_each():
    times = {"a": [1, None], "b": [1, None], "c": [1, None], "d": [9, 1]}
    content = shop(
        *((name, own, {"due": 1 if name in "cd" else 99}) for name, own in times.items()), objective="tardiness"
    )
    old = [
        *(operation(name, "saw", start, start + 1) for start, name in enumerate("abc")),
        operation("d", "saw", 3, 12),
    ]
    assert again(content, old, 0).to_dict()["changes"] == {"machine": 1, "order": 1}


JOB = {"machines": 1, "jobs": [{"name": "a", "operations": [[1], [1]]}]}


@pytest.mark.parametrize(
    ("content", "old", "now", "words"),
    [
        (JOB, None, 1, "needs the plan that was being followed"),
        (JOB, [], "soon", "now: 'soon' is not a number"),
        (JOB | {"start": "2026-03-02", "unit": "hours"}, [], "10:30", "or a date such as 2026-03-02 00:00"),
        (JOB, [], "1e30", "now is beyond the limit for the horizon"),
        (JOB, [operation("a", "M1", 0, 1e30)], 1, "a time in the old plan is beyond the limit"),
        (JOB, [], -1, "before the instance begins"),
        (JOB, [], "2026-03-02", "needs the date of time 0"),
        (JOB, [operation("a", "M1", 0, 1)] * 2, 1, "a operation 1 twice"),
        (JOB, [operation("a", "M1", 1, 0)], 2, "ends before it starts"),
        (JOB, [operation("a", "M1", 0, 1, number=2)], 1, "but a operation 1 does not"),
        ({"times": [[1]]}, [], 1, "add --problem jobshop"),
    ],
)
def test_what_cannot_be_planned_again_is_refused(content, old, now, words):
    with pytest.raises(gsched.InputError, match=words):
        gsched.solve(content, start=old, now=now)


def test_solve_and_check_take_the_same_two_flags(cli):
    cli("solve", "plant", "--alg", "greedy", "-o", "old.csv")
    flags = "--start", "old.csv", "--now", "3 Mar 2026 10:00"
    result = json.loads(cli("solve", "plant", *flags, "--iterations", 100, "-o", "new.csv", "--json").stdout)
    assert json.loads(cli("check", "plant", "new.csv", *flags, "--json").stdout)["objective"] == result["objective"]
    late = cli("check", "plant", "new.csv", *flags[:3], "2026-03-12", status=1)
    assert result["now"] == 28 * 60 and "it is a fact" in late.stdout
    assert "give the time" in cli("check", "plant", "new.csv", *flags[:2], status=2).output
