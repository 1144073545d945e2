from itertools import pairwise, product

import numpy as np
import pytest

import gsched
from gsched.catalog.best_known import table
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems.routing.bounds.clusters import find_clusters
from gsched.problems.routing.bounds.lagrangian import prove_lagrangian_bound
from gsched.problems.routing.bounds.walks import RuleValues, WalkLimits, cheapest_walks, new_walks
from gsched.problems.routing.model.solution import join_routes
from gsched.problems.routing.search.network import prepare

GOING = np.zeros(1, np.int32)


def clustered(seed, tasks, clumps=4, executors=1):
    random = np.random.default_rng(seed)
    points = random.integers(0, 5000, (clumps, 2))[random.integers(0, clumps, tasks + 1)]
    points += random.integers(0, 60, points.shape)
    return {"problem": "routing", "coordinates": points.tolist(), "executors": [{}] * executors}


def arbitrary(seed):
    """Up to nine workstations: clustered or not, one-way or not, with like or unlike executors, at any scale."""
    random = np.random.default_rng(seed)
    tasks, factor = random.integers(3, 10), random.choice([1, 1, 1000, 10**10])
    sides = random.integers(0, random.integers(1, 4), tasks + 1)

    def executor():
        travel = random.integers(0, random.choice([2, 9]), (tasks + 1, tasks + 1)) + 40 * (sides != sides[:, None])
        travel = np.minimum(travel, travel.T) if seed % 2 else travel
        service = random.integers(0, random.choice([1, 9]), tasks)
        return {"service": (service * factor).tolist(), "travel": (travel * factor + travel % 3).tolist()}

    executors = [each for _ in range(random.integers(1, 3)) for each in [executor()] * random.choice([1, 1, 2, 5])]
    return {"problem": "routing", "return_to_depot": bool(seed % 3), "executors": executors}


def bound_of(instance, best, iterations):
    network, run = prepare(instance, GOING), Run(Budget(iterations=iterations))
    run.offer(best, join_routes([range(1, len(instance.places))]))
    prove_lagrangian_bound(network.steps, network.kinds, network.returns, run, 1.0)
    return run.bound


@pytest.mark.parametrize("seed", range(8))
def test_the_cheapest_walks_are_those_of_brute_force_at_any_prices(seed):
    random, tasks, returns, kinds = np.random.default_rng(seed), 5, seed % 2, np.arange(1 + seed // 4)
    steps = random.integers(0, 20, (len(kinds), tasks + 1, tasks + 1))
    clusters = find_clusters(steps[0])
    members = {cluster: set() for cluster in range(1, len(clusters.sizes))}
    for place, tree in product(range(1, tasks + 1), range(2)):
        cluster = clusters.shared[place, place, tree]
        while cluster:
            members[cluster].add(place)
            cluster = clusters.parents[cluster]
    assert members
    assert [len(each) for each in members.values()] == clusters.sizes[1:].tolist()
    prices = RuleValues(random.integers(-50, 50, tasks + 1), random.integers(0, 30, (len(clusters.sizes), tasks)))

    def priced(kind, walk):
        path, cost = [0, *walk], returns * steps[kind, walk[-1], 0]
        for layer, (origin, place) in zip(reversed(range(len(walk))), pairwise(path), strict=True):
            cost += (layer + 1 + returns) * steps[kind, origin, place] - prices.visits[place]
            for cluster, inside in members.items():
                window = prices.stays[cluster, max(0, layer + 1 - len(inside)) : layer + 1].sum()
                cost += (place in inside) * (prices.stays[cluster, layer] - (origin not in inside) * window)
        return cost

    def least(kind, stops):
        every = product(range(1, tasks + 1), repeat=stops)
        allowed = (walk for walk in every if all(place not in walk[at + 1 : at + 3] for at, place in enumerate(walk)))
        return min(priced(kind, walk) for walk in allowed) if stops else 0

    shares = (each for each in product(range(tasks + 1), repeat=len(kinds)) if sum(each) == tasks)
    expected = min(sum(map(least, kinds, each)) for each in shares) + prices.visits[1:].sum()
    violations, walks = RuleValues(*map(np.zeros_like, prices)), new_walks(steps, kinds, returns, clusters, tasks)
    assert cheapest_walks(walks, prices, violations, WalkLimits(tasks, tasks), GOING) == expected


def test_it_never_passes_the_optimum_and_mostly_meets_it():
    met = 0
    for seed in range(40):
        instance = gsched.read(arbitrary(seed))
        optimum = gsched.solve(instance, "exact").objective
        bound = bound_of(instance, optimum + 1 + optimum * (seed % 4) // 5, 4000)
        assert bound <= optimum
        met += bound >= 0.99 * optimum
    assert met >= 34


@pytest.mark.parametrize("executors", [1, 3])
def test_clusters_are_bounded_closely_and_the_same_each_time(executors):
    first, again = (gsched.solve(clustered(1, 30, executors=executors), iterations=8000) for _ in range(2))
    assert first.bounds["steps"] < 0.9 * first.objective
    assert first.bounds["walks"] > 0.97 * first.objective
    assert (first.bounds, first.schedule, first.iterations) == (again.bounds, again.schedule, again.iterations)


def test_it_ends_the_run_when_it_meets_the_best_and_leaves_the_search_as_it_was():
    content = clustered(2, 24)
    result = gsched.solve(content, iterations=10**7)
    assert (result.status, result.lower_bound) == ("optimal", result.bounds["walks"])
    assert result.iterations < 10**5
    assert result.schedule == gsched.solve(content, "grasp", iterations=result.iterations).schedule


def test_a_short_budget_goes_to_the_search_alone():
    assert list(gsched.solve(clustered(0, 150), iterations=50).bounds) == ["steps"]


def test_a_halted_pass_proves_nothing():
    steps = prepare(gsched.read(clustered(0, 9)), GOING).steps.astype(np.int64)
    clusters = find_clusters(steps[0])
    prices, violations = (RuleValues(np.ones(10, int), np.zeros((len(clusters.sizes), 9), int)) for _ in range(2))
    walks = new_walks(steps, np.arange(1), 1, clusters, 9)
    assert cheapest_walks(walks, prices, violations, WalkLimits(9, 9), GOING) > 0
    assert cheapest_walks(walks, prices, violations, WalkLimits(9, 9), GOING + 1) == 0


@pytest.mark.parametrize("name", ["dantzig42", "brazil58", "pr107"])
def test_it_is_near_published_optima(public, name):
    optimum = int(table()[name, ""].value)
    assert 0.9 * optimum <= bound_of(gsched.read(name), optimum * 11 // 10, 3000) <= optimum
