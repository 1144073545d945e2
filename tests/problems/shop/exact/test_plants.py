"""`exact`, `auto` and the bounds against brute force, on small shops with all rules mixed."""

import random

import pytest

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems.shop.exact import formulation, solver
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.pareto import pareto_front
from gsched.problems.shop.search.context import begin
from tests.plants import BruteForce, optimum, random_plant


def assert_solved(content, best, algorithms=("exact", "auto")):
    shop = gsched.read(content)
    for algorithm in algorithms:
        if best is None:
            with pytest.raises(gsched.InfeasibleError):
                gsched.solve(shop, algorithm, iterations=1)
            continue
        result = gsched.solve(shop, algorithm, iterations=2000)
        assert (result.objective, result.status) == (best, "optimal"), (algorithm, content)
        assert max(result.bounds.values()) == best, (algorithm, content)


@pytest.mark.parametrize(("most", "count"), [(4, 120), (5, 80), (7, 40)])
def test_exact_and_auto_reach_the_optimum_and_no_bound_exceeds_it(most, count):
    rng = random.Random(most)
    for _ in range(count):
        content = random_plant(rng, most)
        assert_solved(content, optimum(content))


def test_calendars_hold_at_six_decimals():
    """A closed time long after the last job sets the scale, and changes nothing else."""
    rng = random.Random(0)
    for _ in range(25):
        if "calendars" in (content := random_plant(rng, 4, objective={"flow_time": 1, "makespan": 1})):
            best = optimum(content)
            content["calendars"].append({"closed": [[9000, 9000.000001]]})
            assert_solved(content, best, ["exact"])


def one_machine(*tasks, **keys):
    named = [{"name": f"J{number}", **task, "times": {"M": task["times"]}} for number, task in enumerate(tasks, 1)]
    return {"problem": "tasks", "machines": ["M"], "tasks": named, **keys}


def shifts(*spans):
    return {"start": "2026-03-02 06:00", "unit": "hours", "calendars": [{"shifts": list(spans)}]}


DAY, NIGHT = shifts("Mon-Fri 06:00-14:00"), shifts("Mon-Fri 22:00-06:00")
DETOUR = {"setups": [{"time": 9}, {"from": "a", "to": "b", "time": 0}, {"from": "b", "to": "c", "time": 0}]}
DETOUR |= {"set_up_for": {"M": "a"}}
STOP = {"maintenance": [{"machine": "M", "duration": 1, "earliest_end": 1, "latest_end": 30}]}
BRIEF = {"times": 0}
EDGES = {
    "an end on a shift's edge": (one_machine({"times": 8, "pause": False}, **DAY), 8),
    "one tick more": (one_machine({"times": 9}, **DAY), 25),
    "no length, but no start on a shift's end": (one_machine({"times": 8}, BRIEF | {"after": {"J1": 0}}, **DAY), 24),
    "a night shift": (one_machine({"times": 10}, **NIGHT), 42),
    "no pause": (one_machine({"times": 5, "pause": False}, {"times": 5, "pause": False}, **DAY), 29),
    "a set-up that pauses": (one_machine({"times": 1, "setup": 10}, **DAY), 27),
    "a wait over the weekend": (one_machine({"times": 40, "wait": 50}, {"times": 1, "after": {"J1": 0}}, **DAY), 169),
    "a detour beats the direct set-up": (
        one_machine({"times": 1, "family": "c"}, BRIEF | {"family": "b"}, **DETOUR),
        1,
    ),
    "unless precedence forbids it": (
        one_machine(BRIEF | {"family": "c"}, BRIEF | {"family": "b", "after": {"J1": 0}}, **DETOUR),
        18,
    ),
    "maintenance as a short cut": (
        one_machine({"times": 1, "family": "c"}, setups=[{"from": "a", "time": 9}], set_up_for={"M": "a"}, **STOP),
        2,
    ),
    "many weeks": (one_machine({"times": 300}, {"times": 7, "pause": False, "release": 700}, **DAY), 1255),
}


@pytest.mark.parametrize("edge", EDGES)
def test_the_edges(edge):
    content, best = EDGES[edge]
    assert BruteForce(content).value(BruteForce(content).best()) == best
    assert_solved(content, best)


def test_a_year_of_shifts_makes_the_model_no_larger_than_a_month():
    def variables(hours):
        context = begin(gsched.read(one_machine(*[{"times": hours}] * 10, **DAY)), ShopParameters(), Run(Budget()))
        return len(formulation.ShopModel(context, 2**59).model.proto.variables)

    assert variables(208) == variables(20)


def test_a_plant_too_large_to_model_gets_a_schedule_and_a_notice(monkeypatch, caplog):
    monkeypatch.setattr(solver, "MOST_NEIGHBOURS", 10)
    result = gsched.solve("plant", "exact", iterations=1)
    assert result.status == "feasible" and "cp_sat" not in result.bounds
    assert "exact proves nothing" in caplog.text


def test_no_job_is_left_idle_where_that_would_cost_nothing():
    rng = random.Random(1)
    for _ in range(30):
        brute = BruteForce(content := random_plant(rng, 5, ["calendars", "waits"], "late_jobs"))
        if brute.best() and all(min(step.times.values()) for step in brute.steps):
            rows, schedule = (), gsched.solve(content, "exact", iterations=100).schedule
            for node, entry in sorted(enumerate(schedule), key=lambda item: item[1].start):
                rows += (brute.place(rows, node, entry.machine),)
                assert rows[-1].start == entry.start, content


def test_the_front_of_a_plant_keeps_its_rules_and_says_what_it_ignores(caplog):
    plant = gsched.read("plant")
    front = pareto_front(plant, Budget(0.5), 0, 1)
    assert front.points and all(gsched.check(plant, point.schedule) for point in front.points)
    assert "ignores" in caplog.text and "tardiness" in caplog.text
