"""Plants within the limits, on which the work or the memory must not run away."""

import random
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import pytest

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.core.spans import outside
from gsched.core.system.clock import Abandoned
from gsched.problems.outline import outline_of
from gsched.problems.shop.bounds.objective import find_bounds
from gsched.problems.shop.bounds.setups import least_setup_time, least_setups
from gsched.problems.shop.model.arrays import prepare
from gsched.problems.shop.model.working_time import WorkingTime
from gsched.problems.shop.timing.open_time import open_time_of
from gsched.report.plan import spans
from gsched.report.plan.plan import PlanView

WEEK, FAR = 7 * 24 * 60, 200 * 365 * 24 * 60
SHIFTS = ["Mon-Fri 06:00-08:00", "Mon-Fri 08:15-10:00", "Mon-Fri 10:30-12:00", "Mon-Fri 12:15-14:00"]


def plant(machines, closed=(), first_job=(), **keys):
    """No two machines have the same calendar."""
    names = [f"M{number}" for number in range(1, machines + 1)]
    jobs = [{"due": 100, "operations": [{"times": {name: 30 + index}}]} for index, name in enumerate(names)]
    jobs[0] |= dict(first_job)
    own = [{"machines": [name], "closed": [[index, index + 5]]} for index, name in enumerate(names)]
    calendars = [{"shifts": SHIFTS, "closed": list(closed)}, *own]
    dated = {"start": "2026-03-02 06:00", "unit": "minutes", "calendars": calendars}
    return {"problem": "jobshop", "machines": names, "jobs": jobs, "objective": "tardiness"} | dated | keys


def megabytes(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "keys",
    [
        {"closed": ["2226-12-25"]},
        {"closed": [[10, FAR]]},
        {"first_job": {"release": FAR}},
        {"first_job": {"due": FAR}},
        {"first_job": {"operations": [{"times": {"M1": FAR}}]}},
        {"maintenance": [{"machine": "M1", "duration": 5, "earliest_end": FAR, "latest_end": FAR}]},
    ],
)
def test_a_far_date_takes_no_room(keys):
    gsched.solve(content := plant(3, **keys), "greedy")  # loads the kernels
    assert megabytes(lambda: gsched.solve(content, "greedy")) < 10


def test_a_far_now_takes_no_room():
    old = gsched.solve(plant(3), "greedy").schedule[:1]
    assert gsched.solve(plant(3), "greedy", start=old, now=FAR).metrics["makespan"] > FAR
    assert megabytes(lambda: gsched.solve(plant(3), "greedy", start=old, now=FAR)) < 10


def test_a_plant_that_can_be_solved_can_be_planned_again():
    """One calendar becomes one for each machine, and the horizon has a week for each job that may not pause."""
    jobs = [{"operations": [{"times": {f"M{1 + job % 100}": 1 + job % 100}, "pause": False}]} for job in range(3000)]
    content = plant(100, jobs=jobs, calendars=[{"shifts": SHIFTS}], objective="makespan")
    old = gsched.solve(content, "greedy")
    assert gsched.solve(content, "greedy", start=old, now=1).objective <= old.objective


def test_the_tables_of_many_calendars_share_one_allowance():
    few, many = (len(open_time_of(gsched.read(plant(count)).calendars).begins) for count in (50, 500))
    assert many < 1.1 * few


def test_a_far_closed_time_leaves_the_near_ones_their_buckets():
    closed = [[time, time + 5] for time in range(0, 10_000, 10)] + [[FAR, FAR + 1]]
    table = open_time_of(gsched.read(plant(1, calendars=[{"closed": closed}])).calendars)
    assert len(set(table.buckets.tolist())) > 1000


def test_a_chart_of_centuries_lists_few_shifts_and_adds_up():
    shop = gsched.read(plant(2, closed=[[FAR // 3, FAR // 2]]))
    moments = sorted(random.Random(0).sample(range(FAR), 10))
    closed, clock = outline_of(shop).closed_times(FAR, moments)["M2"], WorkingTime(shop.calendars[1])
    assert len(closed) < 2000
    for time in (moment + offset for moment in moments for offset in (-WEEK, 0, 1000)):
        assert spans.length(outside(closed, 0, time)) == clock.work(time)


def test_a_far_release_leaves_the_outputs_few_shifts_and_true_loads():
    shop = gsched.read(plant(2, first_job={"release": FAR}))
    plan = PlanView(shop, gsched.solve(shop, "greedy"))
    assert len(plan.closed["M1"]) < 2000
    assert plan.machine_loads[0][:3] == ("M1", 30, WorkingTime(shop.calendars[0]).work(plan.makespan))


def test_the_bound_on_set_ups_needs_no_table_of_families_by_operations():
    tasks = [{"times": [1], "family": f"F{index % 500}"} for index in range(10_000)]
    shop = gsched.read({"problem": "tasks", "machines": 1, "tasks": tasks, "setups": [{"time": 15}]})
    assert least_setup_time(shop, least_setups(shop)) == 500 * 15
    assert megabytes(lambda: least_setups(shop)) < 10


def test_machines_joined_through_others_share_one_set_up():
    """Each chain of machines is one group, in whatever order its links come."""
    names = [f"M{number}" for number in random.Random(0).sample(range(1, 301), 300)]
    links = [names[index : index + 2] for index in range(299) if index % 100 != 99]
    tasks = [{"times": dict.fromkeys(link, 1), "family": "steel"} for link in links * 2]
    shop = gsched.read({"problem": "tasks", "machines": 300, "tasks": tasks, "setups": [{"time": 7}]})
    assert least_setup_time(shop, least_setups(shop)) == 3 * 7


def test_the_bounds_do_not_ask_each_of_many_calendars_each_time(monkeypatch):
    calls, work = [], WorkingTime.work
    monkeypatch.setattr(WorkingTime, "work", lambda *arguments: (calls.append(None), work(*arguments))[1])
    assert gsched.solve(plant(300), "greedy").lower_bound > 0
    assert len(calls) < 10 * 300


@pytest.mark.parametrize("keys", [{}, {"calendars": [], "setups": [{"time": 1}], "first_job": {"family": "steel"}}])
def test_the_bounds_give_way_to_ctrl_c(keys):
    shop, run = gsched.read(plant(3, **keys)), Run(Budget())
    arrays = prepare(shop, run)
    run.clock.abandon()
    with ThreadPoolExecutor(1, initializer=run.clock.adopt_thread) as pool, pytest.raises(Abandoned):
        pool.submit(find_bounds, shop, arrays, run).result()


def test_bounds_that_run_out_of_time_are_weaker_and_still_valid(monkeypatch):
    tasks = [{"times": {machine: 1}, "family": "steel"} for machine in ("M1", "M2", "M3")]
    content = {"problem": "tasks", "machines": 3, "tasks": tasks, "setups": [{"time": 5}], "objective": "setup_time"}
    shop, run, found = gsched.read(content), Run(Budget(seconds=3600)), []
    monkeypatch.setattr("gsched.problems.shop.bounds.objective.LEAST_SECONDS", 0)
    for looks in range(4):
        monkeypatch.setattr(run, "going", lambda _, answers=iter([True] * looks): next(answers, False))  # noqa: B008
        found.append(find_bounds(shop, prepare(shop, run), run).best["setup_time"])
    assert found == [0, 5, 10, 15]
