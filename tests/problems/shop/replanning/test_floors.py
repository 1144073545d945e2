import random
from contextlib import suppress

import pytest

import gsched
from gsched.core.errors import InfeasibleError, UndecidedError
from tests.floors import random_floor

WORKERS = [{"name": "Ann", "skills": ["cut"]}, {"name": "Ben", "skills": ["cut"], "closed": [[0, 7]]}]
TASKS = [{"name": "T", "times": {"A": 10}, "staff": "cut"}, {"name": "U", "times": {"B": 2}, "staff": "Ben"}]


def again(content, old, now, algorithm="greedy"):
    result = gsched.solve(content, algorithm, start=old, now=now, iterations=20, jobs=1)
    assert gsched.check(content, result.to_dict(), start=old, now=now).violations == []
    return result


@pytest.mark.parametrize("first", [0, 20])
def test_with_no_news_the_plan_holds_and_with_news_it_is_valid(first):
    planned = 0
    for seed in range(first, first + 20):
        content = random_floor(rng := random.Random(seed), 8)
        with suppress(InfeasibleError, UndecidedError):
            old = gsched.solve(content, "greedy")
            now = rng.randint(0, old.metrics["makespan"])
            assert gsched.check(content, old, start=old, now=now).violations == [], seed
            same = again(content, old, now, "auto")
            assert same.objective <= old.objective, seed
            assert gsched.check(content, same), seed
            for owner in rng.sample([*content.get("workers", []), *content["calendars"], {}], 1):
                owner["closed"] = [*owner.get("closed", []), [now, now + 5]]
            planned += bool(again(content, old, now + 0.5, rng.choice(["auto", "greedy", "exact"])))
    assert planned >= 14


def test_running_work_changes_hands_when_its_worker_falls_ill(caplog):
    content = {"machines": ["A", "B"], "workers": WORKERS, "tasks": TASKS}
    old = gsched.solve(content, "greedy")
    ill = content | {"workers": [WORKERS[0] | {"closed": [[4, 99]]}, WORKERS[1]]}
    new = again(ill, old, 4)
    assert [row[:1] + row[2:3] + row[4:6] for row in new.staffing] == [
        ("Ann", "T", 0, 4),
        ("Ben", "T", 7, 13),
        ("Ben", "U", 13, 15),
    ]
    assert "T keeps its machine while it waits for cut" in caplog.text
    forgotten = new.to_dict() | {"staffing": [row._asdict() for row in new.staffing[::2]]}
    assert gsched.check(ill, forgotten, start=old, now=4).violations == [
        "T has begun, so Ben must work on it from 7 to 13"
    ]


def test_running_work_that_nobody_can_finish_is_refused():
    content = {"machines": ["A"], "workers": WORKERS[:1], "tasks": TASKS[:1]}
    old = gsched.solve(content, "greedy")
    with pytest.raises(InfeasibleError, match="T is running, and needs cut, but that crew never comes"):
        again(content | {"workers": [WORKERS[0] | {"shifts": [], "open": [[0, 4]]}]}, old, 4)


def test_a_running_load_stays_together():
    tasks = [{"times": {"A": time}, "needs": "tray"} for time in (6, 4)]
    content = {"machines": ["A"], "batches": {"A": 2}, "resources": {"tray": 1}, "tasks": tasks}
    old = gsched.solve(content, iterations=9, jobs=1)
    new = again(content | {"calendars": [{"closed": [[2, 5]]}]}, old, 3)
    assert ([row[4:] for row in new.schedule], new.metrics["total_workload"]) == ([(0, 9), (0, 9)], 6)
    overrun = [old.schedule[0]._replace(end=8), old.schedule[1]]
    assert [row[4:] for row in again(content, overrun, 7).schedule] == [(0, 8), (0, 8)]


@pytest.mark.parametrize(("now", "second"), [(1, (8, 16)), (3, (2, 15))])
def test_a_step_waits_for_the_pieces_of_running_work(now, second):
    steps = [{"times": {"A": 8}, "transfer": 1}, {"times": {"B": 8}}]
    content = {"machines": ["A", "B"], "jobs": [{"quantity": 4, "operations": steps}]}
    old = gsched.solve(content, "greedy")
    broken = content | {"calendars": [{"machines": ["A"], "closed": [[now, now + 5 + (now == 1)]]}]}
    assert again(broken, old, now).schedule[1][4:] == second


@pytest.mark.parametrize("now", [1, 2.5])
@pytest.mark.parametrize("algorithm", ["greedy", "auto", "exact"])
@pytest.mark.parametrize("keys", [{}, {"setup_staff": "Ann"}, {"family": "x"}])
def test_a_set_up_that_has_begun_serves_the_whole_load(keys, algorithm, now):
    tasks = [{"times": {"O": 4}, "setup": setup, "release": 3} | keys for setup in (1, 2, 2)]
    content = {"machines": ["O"], "batches": {"O": 3}, "workers": WORKERS, "tasks": tasks}
    old = gsched.solve(content, "exact")
    new = again(content, old, now, algorithm)
    assert (new.objective, new.metrics["setup_time"]) == (7, 2)
    assert gsched.check(content, old, start=old, now=now)


def test_the_last_pieces_of_running_work_wait_for_its_worker():
    steps = [{"times": {"A": 4}, "transfer": 1}, {"times": {"B": 4}, "staff": "Ann"}, {"times": {"B": 1}}]
    workers, job = [{"name": "Ann", "closed": [[8, 24]]}], {"quantity": 4, "operations": steps}
    content = {"machines": ["A", "B"], "workers": workers, "jobs": [job]}
    broken = content | {"calendars": [{"machines": "A", "closed": [[3, 12]]}]}
    new = again(broken, gsched.solve(content, "greedy"), 2)
    assert [row.end for row in new.schedule] == [13, 25, 26]
    assert new.staffing[-1][4:6] == (24, 25)


@pytest.mark.parametrize("away", [[[0, 96]], []])
def test_an_old_plan_without_staffing_keeps_the_worker_whose_time_it_has(away):
    workers = [{"name": "Ann", "closed": away}, {"name": "Ben"}]
    content = {"machines": ["A"], "workers": workers, "tasks": [{"times": {"A": {"Ann": 4, "Ben": 6}}}]}
    new = again(content, [("operation", "T1", 1, "A", 0, 6)], 3)
    assert (new.objective, {row.worker for row in new.staffing}) == (6, {"Ben"})


def test_an_overrun_that_nobody_is_free_for_is_mentioned(caplog):
    tasks = [{"times": {machine: 4}, "staff": "Ann"} for machine in "AB"]
    content = {"machines": ["A", "B"], "workers": WORKERS, "tasks": tasks}
    old = gsched.solve(content, "greedy").to_dict()
    old["schedule"][0]["end"] = 7
    again(content, old, 5)
    assert "T1 needs Ann until its end, but has nobody from 4" in caplog.text


def test_running_staffing_may_be_cut_into_other_rows_and_stand_under_any_member():
    workers = [{"name": "Ann", "skills": ["cut", "set"]}]
    tasks = [{"times": {"O": time}, "staff": {"cut": 0.5, "set": 0.25}} for time in (3, 4)]
    content = {"machines": ["O"], "batches": {"O": 2}, "workers": workers, "tasks": tasks}
    old = gsched.solve(content, "exact").to_dict()
    assert [(row["job"], row["share"]) for row in old["staffing"]] == [("T2", 0.25), ("T2", 0.5)]
    assert gsched.check(content, old, start=old, now=1)
    less = old | {"staffing": old["staffing"][:1]}
    assert "so Ann must work on it" in gsched.check(content, less, start=old, now=1).violations[0]
