import csv

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gsched
from gsched.core.search.budget import Budget
from gsched.problems import algorithms, part
from gsched.problems.shop.pareto import pareto_front
from tests.samples import job_shops, maintenance_fits, task_graph_triples, task_graphs

WEIGHTS = st.sampled_from([(0, 0, 1), (0, 0, 1), (5, 3, 2), (1, 0, 0), (0, 1, 0), (0, 2, 1)])
F1, F2 = "0.5,0.3,0.2", "0.5,0.2,0.3"
OPTIMA = {"4x5": (25.3, 25.7), "8x8": (59.9, 60.1), "10x10": (34.2, 34.3), "15x10": (58, 58)}


def weighted(weights, triple):
    return sum(weight * value for weight, value in zip(weights, triple, strict=True))


@settings(max_examples=120)
@given(task_graphs(most=5) | task_graphs(most=4, stops=2), WEIGHTS)
def test_exact_and_auto_equal_brute_force(content, weights):
    if not (triples := task_graph_triples(content)):
        with pytest.raises(gsched.InfeasibleError):
            gsched.solve(content, "exact")
        return
    optimum, params = min(weighted(weights, triple) for triple in triples), {"weights": weights}
    exact = gsched.solve(content, "exact", params=params, jobs=1)
    assert (exact.objective, exact.status) == (optimum, "optimal")
    assert max(exact.bounds.values()) == optimum
    assert gsched.solve(content, params=params, iterations=2000).objective == optimum


@settings(max_examples=150)
@given(job_shops() | task_graphs(most=9, stops=4), WEIGHTS)
def test_every_algorithm_is_valid_and_none_beats_exact(content, weights):
    instance, params = gsched.read(content), {"weights": weights}
    if not maintenance_fits(content):
        for algorithm in algorithms(instance.problem):
            with pytest.raises(gsched.InfeasibleError):
                gsched.solve(instance, algorithm, iterations=1)
        return
    exact = gsched.solve(instance, "exact", params=params, jobs=1)
    assert exact.status == "optimal"
    variants = [(name, params) for name in ("greedy", "heft", "grasp", "tabu", "auto")]
    for algorithm, own in [*variants, ("grasp", params | {"local_search": False})]:
        result = gsched.solve(instance, algorithm, params=own, iterations=10)
        assert gsched.check(instance, result).valid
        assert result.lower_bound <= exact.objective <= result.objective
    assert gsched.solve(instance, "heft", params=params, start=exact).objective == exact.objective


@settings(max_examples=25)
@given(task_graphs(most=4, stops=1).filter(maintenance_fits))
def test_pareto_equals_brute_force(content):
    triples = task_graph_triples(content)
    best = [t for t in triples if not any(o != t and all(a <= b for a, b in zip(o, t, strict=True)) for o in triples)]
    front = pareto_front(gsched.read(content), Budget(60), 0, 1)
    assert front.complete
    assert [point[:3] for point in front.points] == sorted(best)


@pytest.mark.parametrize("name", OPTIMA)
@pytest.mark.parametrize("which", [0, 1])
def test_the_optima_of_rajkumar(name, which):
    params, optimum = {"weights": (F1, F2)[which]}, OPTIMA[name][which]
    assert gsched.solve(f"nfa-{name}", "grasp", params=params, iterations=500).objective == optimum
    exact = gsched.solve(f"nfa-{name}", "exact", params=params, time_limit=120)
    assert (exact.objective, exact.status) == (optimum, "optimal")


@pytest.mark.parametrize(
    ("name", "triples"),
    [
        ("4x5", [(40, 9, 13), (40, 12, 12)]),
        ("8x8", [(103, 16, 18), (105, 15, 17), (111, 16, 16)]),
        ("10x10", [(60, 8, 9), (61, 7, 8)]),
    ],
)
def test_the_fronts_of_rajkumar(name, triples):
    front = pareto_front(gsched.read(f"nfa-{name}"), Budget(120), 0, 2)
    assert (front.complete, [point[:3] for point in front.points]) == (True, triples)


def test_maintenance_that_cannot_fit_names_the_machine_and_only_the_tasks_at_fault():
    def stop(duration, earliest, latest):
        return {"machine": "saw", "duration": duration, "earliest_end": earliest, "latest_end": latest}

    shop = {"problem": "tasks", "machines": ["saw"], "tasks": [{"times": [1]}]}
    with pytest.raises(
        gsched.InfeasibleError, match=r"on saw, maintenance task 1 \(length 3.*task 3 \(length 2"
    ) as error:
        gsched.solve(shop | {"maintenance": [stop(3, 4, 4), stop(1, 1, 30), stop(2, 3, 5)]})
    assert "task 2" not in str(error.value)
    # Earliest deadline first fails here, and the other order fits.
    assert gsched.solve(shop | {"maintenance": [stop(1, 5, 5), stop(3, 3, 6)]}, "greedy").objective == 1


def test_hefts_own_example(data):
    example = data / "tasks/heft/canonicalgraph_task_exe_time.csv"
    assert [gsched.solve(example, name, iterations=500).objective for name in ("heft", "exact", "auto")] == [80, 73, 73]


def test_heft_fills_a_gap_and_greedy_takes_the_soonest_end():
    tasks = [{"times": [4, None]}, {"times": [None, 5], "after": "T1"}, {"times": [None, 3]}]
    for algorithm in ("heft", "greedy"):
        schedule = gsched.solve({"problem": "tasks", "machines": 2, "tasks": tasks}, algorithm).schedule
        assert [entry.start for entry in schedule] == [0, 4, 0]


def test_theta_widens_the_choice_of_machine():
    shop = {"problem": "tasks", "machines": 3, "tasks": [{"times": [10, 14, 20]}]}

    def machines(theta):
        params = {"theta": theta, "local_search": False}
        return {gsched.solve(shop, "grasp", params=params, iterations=1, seed=s).schedule[0].machine for s in range(30)}

    assert [machines(theta) for theta in (0, 0.4, 1)] == [{"M1"}, {"M1", "M2"}, {"M1", "M2", "M3"}]


def test_the_assignment_bound_ignores_precedence():
    tasks = [{"times": [3, 3]}, {"times": [3, 3], "after": "T1"}, {"times": [3, 3], "after": "T2"}]
    bounds = gsched.solve({"problem": "tasks", "machines": 2, "tasks": tasks}, "exact").bounds
    assert (bounds["assignment"], bounds["critical_path"]) == (6, 9)


def test_no_bound_exceeds_a_published_value(data):
    with (data / "jobshop/best-known.csv").open() as shops, (data / "tasks/best-known.csv").open() as graphs:
        known = [(gsched.read(row["instance"]), int(row["upper_bound"])) for row in csv.DictReader(shops)]
        for row in csv.DictReader(graphs):
            if (path := data / "tasks" / row["instance"]).is_file():
                machines = int(row["machines"]) if path.suffix == ".stg" else None
                known.append((gsched.read(path, machines=machines), int(row["value"])))
    assert len(known) > 140
    for instance, value in known:
        assert gsched.solve(instance, iterations=30).lower_bound <= value, instance


@pytest.mark.parametrize(
    ("name", "optimum"), [("ft06", 55), ("ft10", 930), ("mk01", 40), ("DAFJS01", 257), ("YFJS03", 347)]
)
def test_tabu_reaches_published_optima(public, name, optimum):
    assert gsched.solve(name, "tabu", iterations=10_000 if name == "ft10" else 1000).objective == optimum


@pytest.mark.parametrize(("flexibility", "maintenance"), [(1, 0), (2, 0), (2, 1)])
def test_tabu_reaches_the_proved_optimum_beyond_brute_force(flexibility, maintenance):
    generator = part("jobshop", "generator").GENERATORS["jobshop"]
    settings = generator(jobs=7, operations=5, machines=5, flexibility=flexibility, maintenance=maintenance)
    shop = settings.generate("s", 1)
    exact = gsched.solve(shop, "exact", jobs=1)
    assert (gsched.solve(shop, "tabu", iterations=1000).objective, "optimal") == (exact.objective, exact.status)


def test_generated_maintenance_always_fits():
    generator = part("jobshop", "generator").GENERATORS["jobshop"]
    for seed in range(20):
        shop = generator(jobs=1 + seed, operations=2, machines=3, maintenance=seed % 7).generate("shop", seed)
        assert len(gsched.solve(shop, "heft").schedule) == 2 * (1 + seed) + 3 * (seed % 7)
