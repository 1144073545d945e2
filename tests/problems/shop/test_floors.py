"""Workers, batches, overlap and overtime: the solvers, the bounds and the checker against a brute force."""

import random
from contextlib import suppress
from itertools import product

import pytest

import gsched
from gsched.core.errors import InfeasibleError, InputError, UndecidedError
from gsched.core.search.budget import Budget
from gsched.problems.shop.exact import stretches
from gsched.problems.shop.model.generator.plant import PlantGenerator
from gsched.problems.shop.model.people import WHOLE, Skill, find_crew
from gsched.problems.shop.pareto import pareto_front
from tests.floors import FloorBruteForce, random_floor

WEEK = {"start": "2026-03-02 06:00", "unit": "hours"}  # a Monday
EARLY, LATE = ["Mon-Fri 06:00-14:00"], ["Mon-Fri 14:00-22:00"]
SLOW = (50, 62, 66, 172, 188)  # seeds on which the brute force takes many seconds


def shop(*tasks, **keys):
    return {"machines": ["A", "B", "C"], "tasks": list(tasks)} | WEEK | keys


def worker(name, *skills, **keys):
    return {"name": name, "skills": list(skills)} | keys


def solved(content, algorithm="auto"):
    return gsched.solve(content, algorithm, iterations=2000 if algorithm == "auto" else None, jobs=1)


@pytest.mark.parametrize("first", range(0, 200, 20))
def test_auto_reaches_the_optimum_and_no_bound_exceeds_it(first):
    for seed in sorted(set(range(first, first + 20)) - set(SLOW)):
        content = random_floor(rng := random.Random(seed), 4 + seed % 3)
        instance, brute = gsched.read(content), FloorBruteForce(content)
        try:
            result = solved(instance)
        except (InfeasibleError, UndecidedError):
            assert brute.any_plan(rng) is None, seed
            continue
        optimum, plan = brute.best(result.objective)
        assert max(result.bounds.values()) <= optimum == result.objective, seed
        for value, valid in filter(None, [(optimum, plan), brute.any_plan(rng)]):
            verdict = gsched.check(instance, valid)
            assert (verdict.violations, verdict.objective) == ([], value), seed


@pytest.mark.parametrize("algorithm", ["greedy", "grasp", "exact"])
def test_the_other_solvers_keep_every_rule(algorithm):
    checked = 0
    for seed in range(1000, 1025):
        content = random_floor(random.Random(seed), 4 if algorithm == "exact" else 14)
        with suppress(InfeasibleError, UndecidedError):
            result = gsched.solve(content, algorithm, iterations=3, jobs=1)
            checked += gsched.check(content, result.to_dict()).valid
            assert algorithm != "exact" or result.objective == FloorBruteForce(content).best(result.objective)[0]
    assert checked >= 18


@pytest.mark.parametrize("algorithm", ["heft", "tabu"])
def test_a_solver_that_would_ignore_them_refuses(algorithm):
    content = shop({"times": {"A": 1}, "staff": "cut"}, workers=[worker("Ann", "cut")], batches={"A": 2})
    with pytest.raises(InputError, match="cannot respect the workers and the batches"):
        gsched.solve(content, algorithm)


def test_a_change_of_hands_at_a_shifts_end_and_a_set_up_across_one():
    workers = [worker("Ann", "cut", "set", shifts=EARLY), worker("Ben", "cut", "set", shifts=LATE)]
    task = {"times": {"A": 9}, "setup": 9, "staff": "cut", "setup_staff": "set"}
    result = solved(shop(task, workers=workers))
    assert [row[3:] for row in result.schedule] == [("A", 9, 26), ("A", 0, 9)]
    assert [(row.worker, row.kind, row.start, row.end) for row in result.staffing] == [
        ("Ann", "setup", 0, 8),
        ("Ben", "setup", 8, 9),
        ("Ben", "operation", 9, 16),
        ("Ann", "operation", 24, 26),
    ]
    assert solved(shop(task | {"pause": False}, workers=workers)).schedule[0][4:] == (24, 33)


def test_a_worker_is_not_held_by_a_closed_machine():
    tasks = [{"times": {"A": 10}, "staff": "Ann"}, {"times": {"B": 16}, "staff": "Ann"}]
    content = shop(*tasks, workers=[worker("Ann")], calendars=[{"machines": ["A"], "shifts": EARLY}])
    assert solved(content).objective == 26


@pytest.mark.parametrize(("share", "makespan"), [(1, 18), (0.5, 12), (1 / 3, 6)])
def test_one_worker_tends_several_machines(share, makespan):
    tasks = [{"times": {machine: 6}, "staff": {"cut": share}} for machine in "ABC"]
    assert solved(shop(*tasks, workers=[worker("Ann", "cut")])).objective == makespan


def test_a_crew_is_matched_where_the_first_choice_would_leave_a_place_empty():
    workers = [worker("Ann", "a", "b"), worker("Ben", "a", "c"), worker("Cy", "c")]
    result = solved(shop({"times": {"A": 2}, "staff": ["a", "b", "c"]}, workers=workers), "greedy")
    assert (result.objective, len(result.staffing)) == (2, 3)


@pytest.mark.parametrize(("sizes", "makespan"), [((2, 2), 5), ((2, 3), 8), ((0, 4), 5), ((9, 0), 18)])
def test_a_full_load_and_one_piece_too_many(sizes, makespan):
    tasks = [{"times": {"A": time}, "size": size} for time, size in zip((5, 3), sizes, strict=True)]
    result = solved(shop(*tasks, batches={"A": 4}))
    assert (result.objective, result.metrics["total_workload"], result.status) == (makespan, makespan, "optimal")


def test_each_load_of_an_operation_above_the_capacity_takes_the_fixed_time_again():
    task = {"times": {"A": 5}, "per_piece": 1, "quantity": 9}
    assert solved(shop(task, batches={"A": 4}), "greedy").objective == 3 * 5 + 9


@pytest.mark.parametrize(
    ("times", "keys", "second"),
    [
        ((10, 20), {}, (3, 23)),  # a third of 10 is rounded up
        ((10, 3), {}, (8, 11)),
        ((10, 3), {"wait": 2}, (10, 13)),
        ((10, 0), {}, (10, 10)),
        ((10, 20.5), {}, (2.5, 23)),
    ],
)
def test_overlap(times, keys, second):
    steps = [{"times": {"A": times[0]}, "transfer": 1} | keys, {"times": {"B": times[1]}}]
    content = {"machines": ["A", "B"], "jobs": [{"quantity": 4, "operations": steps}]}
    assert solved(content, "greedy").schedule[1][4:] == second
    assert solved(content).status == "optimal"
    assert solved(content | {"batches": {"B": 9}}).schedule[1].start == times[0] + keys.get("wait", 0)


def test_work_that_fits_only_into_overtime():
    task, calendar = {"times": {"A": 10}, "pause": False}, {"shifts": EARLY, "open": [[32, 34]]}
    assert solved(shop(task, calendars=[calendar]), "greedy").schedule[0][4:] == (24, 34)
    with pytest.raises(UndecidedError, match=r"T2 or its set-up fits only at times that other work needs too"):
        solved(shop(task, task, calendars=[calendar]), "greedy")


@pytest.mark.parametrize("algorithm", ["greedy", "grasp", "auto"])
def test_a_machine_whose_overtime_is_used_up_is_passed_over(algorithm):
    content = shop(*[{"times": {"A": 3, "B": 5}}] * 300, calendars=[{"machines": "A", "shifts": [], "open": [[0, 4]]}])
    assert gsched.solve(content, algorithm, iterations=1, jobs=1).objective == 299 * 5


def test_a_front_has_no_plan_that_lacks_overtime():
    calendars = [{"machines": "A", "shifts": [], "open": [[0, 4]]}]
    front = pareto_front(gsched.read(shop(*[{"times": {"A": 3, "B": 5}}] * 2, calendars=calendars)), Budget(20), 0, 1)
    assert [point[:3] for point in front.points] == [(8, 5, 5)]
    with pytest.raises(UndecidedError, match="fits only at times"):
        pareto_front(gsched.read(shop(*[{"times": {"A": 3}}] * 2, calendars=calendars)), Budget(20), 0, 1)


@pytest.mark.parametrize("pool", ["needs", "staff"])
def test_a_pool_keeps_the_shift_that_runs_over_the_weeks_end(pool):
    hours = [{"shifts": ["Mon-Fri 06:00-22:00"], "open": ["2026-03-28"]}, {"shifts": ["Mon-Fri 08:00-16:00"]}]
    tasks = [{"times": {"A": 8}, pool: "R", "due": 24}, {"times": {"B": 5}, pool: "R", "due": 21}]
    calendars = [{"machines": machine} | own for machine, own in zip("AB", hours, strict=True)]
    workers = [worker(name, "R", **own) for name, own in zip(("Ann", "Ben"), hours, strict=True)]
    content = shop(*tasks, start="2026-03-02 08:00", calendars=calendars, workers=workers, resources={"R": 1})
    assert solved(content | {"objective": "late_jobs"}).objective == 0


@pytest.mark.parametrize(("count", "staff"), [(1500, {"a": 1200}), (12, dict.fromkeys("abcdefgh", 0.6))])
def test_large_crews(count, staff):
    content = shop({"times": {"A": 1}, "staff": staff}, workers=[worker("W", *"abcdefgh", count=count)])
    assert len({row.worker for row in solved(content, "greedy").staffing}) == max(len(staff), staff["a"])


def test_a_crew_is_found_whenever_there_is_one():
    rng, found = random.Random(0), 0
    for _ in range(400):
        room = {worker: rng.choice([WHOLE, WHOLE, WHOLE // 2]) for worker in range(4)}
        skills = (Skill(name, tuple(rng.sample(range(4), rng.randint(1, 4)))) for name in "abc")
        crew = tuple((skill, rng.choice([3, 5, 6, 10, 10, 15]) * WHOLE // 10) for skill in skills)
        places = [
            (skill, share)
            for skill, amount in crew
            for share in [WHOLE] * (amount // WHOLE) + [amount % WHOLE]
            if share
        ]
        ways = (
            sorted(zip(way, (share for _, share in places), strict=True))
            for way in product(*(skill.workers for skill, _ in places))
        )
        fitting = [way for way in ways if all(sum(n for other, n in way if other == w) <= room[w] for w in room)]
        chosen = find_crew(crew, room)
        assert sorted(chosen) in fitting if fitting else chosen is None
        found += bool(fitting)
    assert 100 < found < 300


def test_a_lag_beyond_the_overtime_is_named():
    calendars = [{"shifts": [], "open": [[0, 4]]}, {"machines": "A", "shifts": EARLY}]
    with pytest.raises(InfeasibleError, match="the lag before T2 is longer than all the open time"):
        gsched.solve(shop({"times": {"A": 1}}, {"times": {"A": 1}, "lag": {"T1": 5}}, calendars=calendars))


@pytest.mark.parametrize(
    ("task", "workers", "message"),
    [
        ({"staff": {"cut": 2}}, [worker("Ann", "cut")], "only 1 worker can do 'cut'"),
        ({"staff": "cut"}, [worker("Ann", "cut", count=0)], "nobody has 'cut'"),
        ({"staff": ["cut", "set"]}, [worker("Ann", "cut", "set")], "at once, which is too much for Ann"),
        (
            {"staff": ["Ann", "Ben"]},
            [worker("Ann", shifts=EARLY), worker("Ben", shifts=LATE)],
            "that crew is never there together; change the shifts of Ann, Ben",
        ),
        ({"staff": "Ben"}, [worker("Ben", shifts=LATE)], "Ben is never there for it while A is open"),
        ({"times": {"A": {"Ben": 1}}}, [worker("Ben", shifts=LATE)], "Ben is never there for it while A is open"),
        ({"setup": 1, "setup_staff": "Ben"}, [worker("Ben", shifts=LATE)], "the set-up of T1 needs Ben, but Ben is"),
        ({"staff": "Ben", "pause": False}, [worker("Ben", shifts=["06:00-08:00"])], "at a time; let it pause"),
        ({"staff": "Ben"}, [worker("Ben", shifts=[], open=[[0, 2]])], "for longer than they are at A"),
    ],
)
def test_an_impossible_plant_is_refused_by_name(task, workers, message):
    content = shop({"times": {"A": 3}} | task, workers=workers, calendars=[{"shifts": EARLY}])
    with pytest.raises(InfeasibleError, match=message):
        gsched.solve(content)


def test_exact_says_when_changes_of_hands_are_too_many(monkeypatch, caplog):
    monkeypatch.setattr(stretches, "MOST_CHOICES", 3)
    tasks = [{"times": {machine: 5}, "staff": "cut", "pause": False} for machine in "AABC"]
    workers = [worker("Ann", "cut", shifts=EARLY), worker("Ben", "cut", shifts=LATE)]
    result = gsched.solve(shop(*tasks, workers=workers, objective="flow_time"), "exact")
    assert "changes of hands" in caplog.text
    assert "cp_sat" not in result.bounds


@pytest.mark.parametrize("jobs", [25, 110])
def test_the_search_improves_on_dispatching(jobs):
    instance = PlantGenerator(jobs=jobs, workers=6, ovens=1, overlap=0.3, tightness=0.8, maintenance=1).generate("a", 1)
    result = gsched.solve(instance, iterations=500, jobs=1)
    assert result.objective < 0.9 * result.trace[0][1]
    assert gsched.solve(instance, "greedy", start=result).objective <= result.objective
