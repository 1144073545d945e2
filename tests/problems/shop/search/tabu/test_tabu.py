import random
from itertools import pairwise

import numpy as np
import pytest

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.solution import OPTION, START
from gsched.problems.shop.search.construction.list_scheduling import by_johnsons_rule, offer_first_schedules, stages_of
from gsched.problems.shop.search.context import begin
from gsched.problems.shop.search.tabu.population import TabuPopulation
from gsched.problems.shop.search.tabu.search import TabuParameters, TabuSearch


def job_shop(routes, machines, releases=None):
    """A route is a list of operations, each a list of (machine, time)."""
    jobs = [
        {
            "operations": [{f"M{machine + 1}": time for machine, time in options} for options in route],
            "release": release,
        }
        for route, release in zip(routes, releases or [0] * len(routes), strict=True)
    ]
    return gsched.read({"problem": "jobshop", "machines": machines, "jobs": jobs})


def tangled_shop(seed):
    """Jobs come back to a machine, some times are 0, and every other shop has a choice of machines."""
    rng = random.Random(seed)

    def operation():
        return [
            (machine, rng.choice([0, *range(1, 30)])) for machine in rng.sample(range(4), rng.randint(1, 1 + seed % 2))
        ]

    routes = [[operation() for _ in range(rng.randint(1, 6))] for _ in range(7)]
    return job_shop(routes, 4, [rng.choice([0, 0, 25]) for _ in routes])


def context_of(shop):
    return begin(shop, ShopParameters(), Run(Budget(iterations=10**6)))


def makespan_of(shop, options, order):
    """Fails unless the order is topological."""
    ends, free = {}, {}
    for node in order.tolist():
        machine = shop.option_machines[options[node]]
        ready = [ends[before] for before, after, _ in shop.arcs.tolist() if after == node]
        start = max(shop.releases[node], free.get(machine, 0), *ready)
        ends[node] = free[machine] = start + shop.option_times[options[node]]
    return max(ends.values())


@pytest.mark.parametrize("seed", range(12))
def test_each_member_has_the_value_that_it_claims(seed):
    shop = tangled_shop(seed)
    context = context_of(shop)
    context.run.bound = 0  # so that nothing ends the search early
    offer_first_schedules(context)
    tabu = TabuSearch(context, TabuParameters(patience=1 + 5 * seed), TabuPopulation(context.run, 4), 0)
    context.run.halt[0] = 0
    for iterations in range(1, 40):
        tabu.evolve(iterations / 10**6)
        for best, _, _ in tabu.population.members:
            assert best.value == makespan_of(shop, best.options, best.order) >= context.run.value
    assert len(tabu.population.members) == 4


@pytest.mark.parametrize("seed", range(6))
def test_tabu_reaches_the_optimum_of_cp_sat(seed):
    exact = gsched.solve(shop := tangled_shop(seed), "exact", jobs=1)
    assert exact.status == "optimal"
    assert gsched.solve(shop, "tabu", iterations=300).objective == exact.objective


def test_johnsons_rule_orders_a_two_machine_flow_as_johnson_did():
    times = [(400, 900), (1000, 300), (100, 600), (800, 700), (600, 100)]
    shop = job_shop([[[(0, first)], [(1, second)]] for first, second in times], 2)
    context = context_of(shop)
    solution = by_johnsons_rule(context, stages_of(shop), np.random.RandomState(0), np.zeros(10))
    ends = solution[START] + shop.option_times[solution[OPTION]]
    assert ends.max() == gsched.solve(shop, "exact", jobs=1).objective == 3000
    assert all(ends[2 * one] < ends[2 * other] for one, other in pairwise([2, 0, 3, 1, 4]))


def test_random_routes_have_no_stages():
    rng = random.Random(0)
    assert stages_of(job_shop([[[(m, 5)] for m in rng.sample(range(10), 10)] for _ in range(20)], 10)) is None
