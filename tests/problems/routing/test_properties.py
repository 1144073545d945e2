"""What holds for every routing algorithm: proofs are true, a start is never lost, and a stop is obeyed."""

from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gsched
from gsched.core.schedule import Entry
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.core.system.clock import Abandoned
from gsched.problems import algorithms, part
from gsched.problems.routing.model.solution import value_of
from tests.samples import least_latency, routings

IDLE_EXECUTOR = {
    "problem": "routing",
    "coordinates": [[4, 18], [2, 8], [3, 15], [14, 15]],
    "executors": [{"service": [500, 500, 500]}, {"service": [1, 1, 1]}],
}


def results(content, **options):
    instance = gsched.read(content)
    for name in algorithms("routing"):
        if len(instance.machines) == 1 or not name.startswith(("ea", "sa")):
            params = {"steps": 20, "population": 6} if "-" in name else {}
            yield gsched.solve(instance, name, params=params, iterations=40, **options)


@st.composite
def rescaled(draw):
    """Up to 1e12 ticks, whole or with six decimals, and so close together that one tick decides."""
    content = draw(routings(most=4) | routings(most=5, most_executors=1))
    factor, unit = draw(st.sampled_from([1, 10**6, 2**31 // 9, 10**11])), draw(st.sampled_from([1, Decimal("1e-6")]))

    def scaled(times):
        return [(time * factor + draw(st.integers(0, 2))) * unit for time in times]

    executors = [
        {"service": scaled(each["service"]), "travel": [scaled(row) for row in each["travel"]]}
        for each in content["executors"]
    ]
    return content | {"executors": executors}


@settings(max_examples=50)
@given(rescaled())
def test_proofs_and_bounds_agree_with_brute_force_at_every_scale(content):
    optimum = float(least_latency(content))
    for result in results(content):
        assert max(result.lower_bound, *result.bounds.values()) <= optimum <= result.objective
        assert result.status == "feasible" or result.objective == optimum
        assert result.status == "optimal" or result.algorithm not in ("exact", "auto")


@settings(max_examples=60)
@given(routings(most=7, most_executors=4), st.randoms(use_true_random=False))
def test_any_valid_start_is_accepted_and_never_worsened(content, random):
    count, start = len(content["executors"][0]["service"]), []
    owners = {place: random.randrange(len(content["executors"])) for place in random.sample(range(1, count + 1), count)}
    for number, executor in enumerate(content["executors"]):
        route, clock, here = [place for place, owner in owners.items() if owner == number], 0, 0
        for place in route + [0] * (bool(route) and content["return_to_depot"]):
            arrival = clock + executor["travel"][here][place] + random.choice([0, 0, 0, 0.25, 3])
            clock, here = arrival + [0, *executor["service"]][place], place
            what = ("operation", f"T{place}", 1) if place else ("return", None, None)
            start.append(Entry(*what, f"E{number + 1}", arrival, clock))
    random.shuffle(start)
    for result in results(content, start=start):
        assert result.objective <= sum(row.end for row in start)


def test_a_start_that_leaves_the_first_executor_idle():
    first = gsched.solve(IDLE_EXECUTOR)
    assert {row.machine for row in first.schedule} == {"E2"}
    assert gsched.solve(IDLE_EXECUTOR, "grasp", start=first, iterations=100).objective == 80


@pytest.mark.parametrize("name", algorithms("routing"))
def test_a_stopped_run_prepares_nothing_and_still_has_routes(name):
    instance = part("routing", "generator").GENERATORS["routing"](tasks=18, layout="plane").generate("r", 0)
    algorithm, run = algorithms("routing")[name], Run(Budget(seconds=1000))
    run.stop()
    with pytest.raises(Abandoned):
        algorithm.search(instance, algorithm.parameters(), run)
    assert (run.value, run.bounds) == (value_of(instance, run.solution), {})
