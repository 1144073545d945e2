import itertools
import random
import sys
from functools import cache

import numpy as np
import pytest

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems.shop.bounds.one_machine import one_machine_bound
from gsched.problems.shop.bounds.propagation import CELLS, HEAD, TAIL, new_windows, reach_fixpoint, set_target
from gsched.problems.shop.bounds.refutation import WORK_PER_SECOND, DestructiveBound
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.workable import workable
from gsched.problems.shop.search.context import begin
from tests.plants import RULES, optimum, random_plant


def context_of(content, iterations=10**6):
    return begin(workable(gsched.read(content)), ShopParameters(), Run(Budget(iterations=iterations)))


def refuted(content, iterations=10**6):
    """The run's bound at first, after propagation and after shaving. No schedule is there to cap it."""
    shop, arrays, _, bounds, run = context_of(content, iterations)
    refuter, stages = DestructiveBound(shop, arrays, bounds, run), [run.bound]
    for stage in (refuter.propagate, refuter.shave):
        stage(1.0)
        stages.append(run.bound)
    return stages


def job_shop(seed, jobs, machines, choices=1, unit=1):
    """Jobs may come back to a machine, and some operations take no time."""
    rng, names = random.Random(seed), [f"M{number + 1}" for number in range(machines)]

    def operation():
        eligible = rng.sample(names, rng.choice([1, 1, choices]))
        return {"times": {name: unit * rng.choice([0, *range(1, 30)]) for name in eligible}}

    return {
        "problem": "jobshop",
        "machines": names,
        "jobs": [{"operations": [operation() for _ in range(machines)]} for _ in range(jobs)],
    }


@cache
def optimum_of_cp_sat(seed, choices):
    result = gsched.solve(job_shop(seed, 7, 6, choices), "exact", jobs=1, iterations=100)
    assert result.status == "optimal"
    return result.objective


def one_machine(triples):
    """Each job has a release, a time on the shared machine, and then one on its own."""
    names = [f"M{number}" for number in range(len(triples) + 1)]
    jobs = [
        {"release": head, "operations": [{"times": {"M0": time}}, {"times": {own: tail}}]}
        for own, (head, time, tail) in zip(names[1:], triples, strict=True)
    ]
    return {"problem": "jobshop", "machines": names, "jobs": jobs}


def test_the_one_machine_bound_is_that_of_the_worst_subset():
    rng = random.Random(0)
    for _ in range(40):
        triples = [(rng.randint(0, 20), rng.randint(0, 9), rng.randint(0, 20)) for _ in range(rng.randint(2, 8))]
        subsets = (np.array(each) for size in range(len(triples)) for each in itertools.combinations(triples, size + 1))
        worst = max(each[:, 0].min() + each[:, 1].sum() + each[:, 2].min() for each in subsets)
        context = context_of(one_machine(triples))
        assert one_machine_bound(context.instance, context.bounds.earliest, context.run.halt) == worst


@pytest.mark.parametrize("count", [5, 17, 70])
def test_windows_keep_a_schedule_that_was_planted_in_them(count):
    rng, narrowed = random.Random(count), 0
    for _ in range(20):
        times = [rng.randint(1, 9) for _ in range(count)]
        ends = np.cumsum([time + (rng.random() < 0.1) for time in times])
        heads, tails = ends - times, ends[-1] - ends
        spread = rng.choice([5, 15, 60])
        loose = [[max(0, int(value) - rng.randint(0, spread)) for value in side] for side in (heads, tails)]
        context = context_of(one_machine(list(zip(loose[0], times, loose[1], strict=True))))
        windows = new_windows(context.instance, context.bounds.earliest, int(ends[-1]), context.run.halt)
        set_target(windows, windows.cells.copy(), int(ends[-1]))
        assert reach_fixpoint(windows, 10**9) and not windows.state.failed
        shared = windows.cells.reshape(-1, CELLS)[::2]
        assert (shared[:, HEAD] <= heads).all() and (shared[:, TAIL] <= tails).all()
        narrowed += (shared[:, HEAD] > loose[0]).sum()
    assert narrowed > 2 * count


@pytest.mark.parametrize("objective", ["makespan", {"makespan": 3, "total_workload": 1, "tardiness": 2}])
def test_no_bound_exceeds_the_optimum_of_brute_force(objective):
    rng, raised = random.Random(0), 0
    for rules in 20 * [(), ("waits", "maintenance"), RULES]:
        content = random_plant(rng, 5, rules, objective)
        if (best := optimum(content)) is not None:
            first, _, last = refuted(content)
            assert last <= best * gsched.read(content).whole_weights()[1], content
            raised += last > first
    assert raised


@pytest.mark.parametrize("choices", [1, 2])
def test_shaving_reaches_most_optima_of_cp_sat_and_passes_none(choices):
    short = np.array(
        [optimum_of_cp_sat(seed, choices) - np.array(refuted(job_shop(seed, 7, 6, choices))) for seed in range(8)]
    )
    assert short.min() == 0 and np.count_nonzero(short[:, 2]) <= 4
    assert short[:, 0].sum() > short[:, 1].sum() > short[:, 2].sum()


def test_branching_proves_an_optimum_and_nothing_above_it():
    proved = 0
    for choices, seed in itertools.product([1, 2], range(4, 8)):
        content = job_shop(seed, 7, 6, choices)
        best = optimum_of_cp_sat(seed, choices)
        for value in (best, best + 1):
            shop, arrays, _, bounds, run = context_of(content)
            run.value, refuter = value, DestructiveBound(shop, arrays, bounds, run)
            refuter.propagate(1.0)
            refuter.close(1.0, lambda heads: None)
            assert run.bound <= best
            proved += value == run.bound
    assert proved >= 6  # not all: operations of no length are free to lie inside others


def test_huge_times_give_the_same_bound():
    plain, unit = refuted(job_shop(5, 7, 6)), 10**12
    assert plain[0] < plain[2]
    assert (plain[2] - 1) * unit < refuted(job_shop(5, 7, 6, unit=unit))[2] <= plain[2] * unit


def test_a_budget_of_iterations_ends_the_work_at_the_same_point():
    shop = job_shop(3, 12, 12)
    stages = refuted(shop, 65)
    assert stages == refuted(shop, 65)
    assert stages[1] < stages[2] < refuted(shop, 325)[2]


@pytest.mark.parametrize(("name", "best"), [("ft10", 930), ("edata-la21", 1009), ("mt10c1", 927)])
def test_published_optima_are_near_and_never_passed(public, name, best):
    assert 0.93 * best <= refuted(name)[2] <= best


def test_the_tighter_of_two_limits_sets_the_work():
    def work(**limits):
        return 0.5 * Budget(**limits).work(WORK_PER_SECOND, 40_000)

    assert work(seconds=2, iterations=10**12) == work(seconds=2) == WORK_PER_SECOND
    assert work(seconds=1000, iterations=10) == work(iterations=10)


def test_the_longest_time_limit_is_no_harm():
    shop, arrays, _, bounds, run = context_of(job_shop(5, 7, 6))
    run.budget = Budget(seconds=sys.float_info.max)
    DestructiveBound(shop, arrays, bounds, run).propagate(1.0)
    assert run.bound == refuted(job_shop(5, 7, 6))[1]
