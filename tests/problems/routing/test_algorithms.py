from itertools import combinations, combinations_with_replacement, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gsched
from gsched.catalog.best_known import table
from gsched.catalog.sets import sets
from gsched.kernels.jit import kernel
from gsched.problems import algorithms, part
from gsched.problems.routing.model.solution import join_routes
from gsched.problems.routing.papers.annealing import swap_change
from gsched.problems.routing.search.network import prepare
from gsched.problems.routing.search.tour import TourMove, apply, move_change, new_tour, refresh
from tests.samples import latency, least_latency, routings


@kernel
def try_move(tour, move):
    before = refresh(tour, 0)
    return before, move_change(tour, move), apply(tour, move)


@kernel
def try_swap(steps, weights, route, first, second):
    return swap_change(steps, weights, route, first, second)


def routes_of(places):
    return [places[first + 1 : last].tolist() for first, last in np.flatnonzero(places == 0).reshape(-1, 2)]


@settings(max_examples=40)
@given(routings(most=6), st.randoms(use_true_random=False))
def test_every_moves_cost_equals_a_full_evaluation(content, random):
    network, routes = prepare(gsched.read(content), np.zeros(1, np.int32)), [[] for _ in content["executors"]]
    for place in random.sample(range(1, network.steps.shape[1]), network.steps.shape[1] - 1):
        random.choice(routes).append(place)
    tour, places = new_tour(network), join_routes(routes)
    ends = np.flatnonzero(places == 0).reshape(-1, 2).tolist()
    segments = [cuts for first, last in ends for cuts in combinations_with_replacement(range(first + 1, last + 1), 2)]
    for (a, b), (c, d), *turns in product(segments, segments, (False, True), (False, True)):
        if b <= c:
            tour.places[:] = places
            before, cost, after = try_move(tour, TourMove(a, b, c, d, *turns))
            assert (before, before + cost) == (latency(content, routes), after)
            assert after == latency(content, routes_of(tour.places))
            assert sorted(tour.places) == sorted(places)


@settings(max_examples=30)
@given(routings(most=6, most_executors=1))
def test_the_papers_swap_equals_a_full_evaluation(content):
    network = prepare(gsched.read(content), np.zeros(1, np.int32))
    order = list(range(1, network.steps.shape[1]))
    weights = np.arange(len(order) + 1, -1, -1) + network.returns
    for i, j in combinations(range(len(order)), 2):
        swapped = order.copy()
        swapped[i], swapped[j] = order[j], order[i]
        cost = try_swap(network.steps[0], weights, join_routes([order]), i + 1, j + 1)
        assert cost == latency(content, [swapped]) - latency(content, [order])


@settings(max_examples=60)
@given(routings(most=4) | routings(most=6, most_executors=1))
def test_against_brute_force(content):
    instance, optimum = gsched.read(content), least_latency(content)
    for algorithm in algorithms("routing"):
        if algorithm.startswith(("ea", "sa")) and len(instance.machines) > 1:
            with pytest.raises(gsched.InputError, match="one executor"):
                gsched.solve(instance, algorithm)
            continue
        result = gsched.solve(instance, algorithm, iterations=100, params={"steps": 50} if "-" in algorithm else {})
        assert result.lower_bound <= optimum <= result.objective
        assert result.trace[-1][1] == result.objective
        if algorithm in ("exact", "auto"):
            assert (result.objective, result.status) == (optimum, "optimal")


@pytest.mark.parametrize("executors", [1, 3])
def test_grasp_equals_exact_on_twelve_workstations(executors):
    for seed in range(3):
        instance = part("routing", "generator").GENERATORS["routing"](tasks=12, executors=executors).generate("r", seed)
        assert gsched.solve(instance, "grasp", iterations=1500).objective == gsched.solve(instance, "exact").objective


def test_exact_states_its_limit():
    with pytest.raises(gsched.InputError, match="up to 20 workstations"):
        gsched.solve({"problem": "routing", "coordinates": [[x, 0] for x in range(22)], "executors": [{}]}, "exact")


@pytest.mark.parametrize("name", ["dantzig42", "swiss42", "att48", "gr48", "berlin52", "brazil58", "gr96"])
def test_auto_reaches_published_optima(public, name):
    assert gsched.solve(name, iterations=4000).objective == table()[name, ""].value


def test_the_published_path_value_needs_floor(public):
    assert (
        gsched.solve(gsched.read("st70", rounding="floor", return_to_depot=False), iterations=4000).objective == 19215
    )


def test_no_bound_exceeds_a_published_value(public):
    names = [member.name for member in sets()["tsplib"].members if (member.name, "") in table()]
    assert len(names) >= 28
    for name in names:
        assert gsched.solve(name, iterations=50).lower_bound <= table()[name, ""].value
