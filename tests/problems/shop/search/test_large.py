import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems.shop import auto
from gsched.problems.shop.model.generator.textbook import JobShopGenerator
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.solution import START, to_schedule
from gsched.problems.shop.search import large
from gsched.problems.shop.search.construction.non_delay import dispatch
from gsched.problems.shop.search.context import SearchMethod, begin
from gsched.problems.shop.search.operation_list import offer_operations
from gsched.problems.shop.search.soft_annealing import annealer, tuned
from gsched.problems.shop.search.soft_annealing.graph import bonuses_for, new_soft_graph
from gsched.problems.shop.search.soft_annealing.passes import improve
from tests.samples import job_shops, maintenance_fits, task_graph_triples, task_graphs

SHOPS = job_shops(stops=0) | task_graphs(most=9)


def context_of(instance, iterations=100, cores=1):
    run = Run(Budget(iterations=iterations))
    run.cores = cores
    return begin(instance, ShopParameters(), run)


def generated(seed=0, **sizes):
    return JobShopGenerator(**{"maintenance": 0, "max_time": 99} | sizes).generate("shop", seed)


def checked_makespan(context):
    verdict = gsched.check(context.instance, to_schedule(context.instance, context.run.solution))
    assert verdict.valid
    assert verdict.exact * context.instance.scale.ticks_per_unit == context.run.value
    return verdict.objective


def soft_makespan(context, options, order, softness):
    """From a list of all paths. A path may begin and end wherever its job does."""
    shop, last_on = context.arrays, {}
    arcs = [(before, after) for before, after, _ in context.instance.arcs.tolist()]
    firsts, lasts = (set(order.tolist()) - {arc[end] for arc in arcs} for end in (1, 0))
    for node in order.tolist():
        if (machine := shop.machines[options[node]]) in last_on:
            arcs.append((last_on[machine], node))
        last_on[machine] = node

    def lengths(node):
        rests = [length for before, after in arcs if before == node for length in lengths(after)]
        return [shop.times[options[node]] + rest for rest in rests + [0] * (node in lasts)]

    return softness * math.log(sum(math.exp(length / softness) for node in firsts for length in lengths(node)))


@pytest.mark.parametrize("flexibility", [1, 3])
def test_cold_passes_never_lengthen_the_soft_makespan(flexibility):
    usual, softness, gains = 50, 0.4, []
    for seed in range(15):
        context = context_of(generated(seed, jobs=4, operations=3, machines=3, flexibility=flexibility))
        shop, run = context.arrays, context.run
        options, order = shop.first_option[:-1].copy(), np.arange(12, dtype=np.uint32)
        graph = new_soft_graph(shop, usual, np.zeros(len(shop.times)), run.stream(), 12)
        graph.bonuses[:] = bonuses_for(softness)
        values = [soft_makespan(context, options, order, softness * usual)]
        for borders in ([0, 5, 12], [3, 9], [0, 12], [0, 12]):
            improve(graph, options, order, np.array(borders), 1, run.halt)
            values.append(soft_makespan(context, options, order, softness * usual))
        gains += [before - after for before, after in pairwise(values)]
        ends = graph.nodes["length"][context.instance.first_operation[1:] - 1] / graph.scale
        assert softness * usual * np.logaddexp.reduce(ends / softness / usual) == pytest.approx(values[-1], abs=1)
    assert min(gains) > -1
    assert np.mean(gains) > 20


@settings(max_examples=60)
@given(SHOPS)
def test_no_machine_idles_while_work_waits_for_it(content):
    context = context_of(gsched.read(content))
    shop, options = context.arrays, context.arrays.first_option[:-1].copy()
    offer_operations(context, dispatch(shop, options, shop.times[options], backward=False), options)
    starts, machines = context.run.solution[START], shop.machines[options]
    ends, ready = starts + shop.times[options], shop.releases.copy()
    for before, after, delay in context.instance.arcs:
        ready[after] = max(ready[after], ends[before] + delay * (machines[before] != machines[after]))
    for node, machine in enumerate(machines):
        worked = np.clip(ends, ready[node], starts[node]) - np.clip(starts, ready[node], starts[node])
        assert worked[machines == machine].sum() == starts[node] - ready[node]
    checked_makespan(context)
    mirrored = context_of(context.instance)
    offer_operations(mirrored, dispatch(shop, options, shop.times[options], backward=True), options)
    checked_makespan(mirrored)


@pytest.fixture
def small_windows(monkeypatch):
    for name, value in {"LEAST_WINDOW": 4, "MOST_WINDOW": 4, "LEAST_STRETCH": 2}.items():
        monkeypatch.setattr(tuned, name, value)


def test_every_round_is_valid_with_small_windows_on_three_cores(small_windows, monkeypatch):
    def check_round(context, order, options):
        alone = context_of(context.instance)
        offer_operations(alone, order, options)
        checked_makespan(alone)
        assert sorted(order) == list(range(len(order)))
        return offer_operations(context, order, options)

    @settings(max_examples=60)
    @given((job_shops() | task_graphs(most=9, stops=3)).filter(maintenance_fits))
    def run_on(content):
        context = context_of(gsched.read(content), iterations=6, cores=3)
        context.run.bound = -1  # so that it goes on at the optimum
        large.offer_constructions(context)
        annealer.SoftAnnealer(context).anneal(1.0)
        assert context.run.iterations == 6

    monkeypatch.setattr(annealer, "offer_operations", check_round)
    run_on()


def test_auto_equals_brute_force_where_every_shop_counts_as_large(small_windows, monkeypatch):
    @settings(max_examples=30)
    @given(task_graphs(most=5))
    def run_on(content):
        optimum = min(makespan for _, _, makespan in task_graph_triples(content))
        assert gsched.solve(content, iterations=300).objective == optimum

    monkeypatch.setattr(auto, "LARGE_OPERATIONS", 1)
    run_on()


@pytest.mark.parametrize("flexibility", [1, 2])
def test_annealing_alone_comes_near_the_optimum(flexibility):
    shop = generated(jobs=7, operations=6, machines=6, flexibility=flexibility)
    exact, context = gsched.solve(shop, "exact", jobs=1), context_of(shop, iterations=300)
    large.offer_constructions(context)
    annealer.SoftAnnealer(context).anneal(1.0)
    assert exact.status == "optimal"
    assert exact.objective <= checked_makespan(context) <= 1.02 * exact.objective


def test_a_large_shop_repeats_exactly_and_beats_the_tabu_search():
    shop = generated(jobs=60, operations=50, machines=50, flexibility=2)
    first, second = (gsched.solve(shop, iterations=30) for _ in range(2))
    assert (first.schedule, first.iterations) == (second.schedule, 30)
    assert first.objective < 0.98 * gsched.solve(shop, "tabu", iterations=30).objective


def test_it_cools_within_a_time_limit_that_comes_long_before_the_last_iteration():
    shop = generated(jobs=20, operations=20, machines=20, flexibility=1)
    context = context_of(shop)
    context.run.budget, context.run.bound = Budget(seconds=0.2, iterations=10**9), -1  # no driver watches the clock
    large.offer_constructions(context)
    large.anneal(context)
    assert context.run.iterations < 1000
    assert checked_makespan(context) <= 1.02 * gsched.solve(shop, "tabu", iterations=100).objective


def test_workloads_are_left_to_the_tabu_search():
    sizes = {"jobs": 100, "operations": 30}
    weighted = ShopParameters(weights=(1, 0, 1)).applied_to(generated(**sizes))
    shops = generated(**sizes), generated(**sizes, maintenance=1), weighted
    assert [auto.choose_search(context_of(shop)) is SearchMethod.SOFT_ANNEALING for shop in shops] == [
        True,
        True,
        False,
    ]
