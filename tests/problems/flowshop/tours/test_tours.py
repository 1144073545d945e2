import random
from itertools import permutations

import numpy as np
import pytest
from ortools.sat.python import cp_model

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems.flowshop.evaluation import no_wait
from gsched.problems.flowshop.model.solution import value_of
from gsched.problems.flowshop.tours import branching
from tests.flow_shops import all_costs, cost, earliest_starts, random_flow_shop


def shortest_tour(content):
    jobs, model = len(content["times"]), cp_model.CpModel()
    lengths = {(a, b): earliest_starts(content, [a, b])[1][0] for a, b in permutations(range(jobs), 2)}
    for job in range(jobs):
        lengths |= {(jobs, job): 0, (job, jobs): int(cost(content, [job]))}
    used = {arc: model.new_bool_var("") for arc in lengths}
    model.add_circuit([(*arc, literal) for arc, literal in used.items()])
    model.minimize(sum(lengths[arc] * used[arc] for arc in used))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers, solver.parameters.linearization_level = 1, 2
    assert solver.solve(model) == cp_model.OPTIMAL
    return solver.objective_value


def branched(content):
    """From the jobs as numbered, so that the tree has to find the tour too."""
    instance, run = gsched.read(content), Run(Budget(iterations=10**6))
    run.offer(value_of(instance, order := np.arange(len(instance.jobs))), order)
    branching.TourBranchAndBound(no_wait.delay_matrix(instance, run.halt), run).search(until=1)
    assert value_of(instance, run.solution) == run.value
    return run


@pytest.mark.parametrize("rules", [["no_wait"], ["no_wait", "setups"]], ids="+".join)
@pytest.mark.parametrize("longest", [2, 99])
def test_branching_proves_what_cp_sat_does(rules, longest):
    rng = random.Random(longest)
    for jobs in (9, 14, 18):
        content = random_flow_shop(rng, "makespan", rules, jobs, 8, longest)
        run = branched(content)
        assert run.value == run.bound == shortest_tour(content)


def test_a_tree_too_deep_to_hold_proves_no_more_than_is_true(monkeypatch):
    monkeypatch.setattr(branching, "MOST_LEVELS", 0)
    rng = random.Random(0)
    contents = [random_flow_shop(rng, "makespan", ["no_wait"], 6, 8, 99) for _ in range(8)]
    runs = [branched(content) for content in contents]
    assert all(run.bound <= min(all_costs(content)) for run, content in zip(runs, contents, strict=True))
    assert any(run.bounds["assignment"] < run.bound < run.value for run in runs)


def test_too_many_jobs_for_a_matrix_are_served_without_one(monkeypatch):
    monkeypatch.setattr(no_wait, "MOST_JOBS", 3)
    content = random_flow_shop(random.Random(0), "makespan", ["no_wait", "setups"], 6, 4)
    results = [gsched.solve(content, name, iterations=3000) for name in ("auto", "ig")]
    assert [result.objective for result in results] == [min(all_costs(content))] * 2
    assert "assignment" not in results[0].bounds


@pytest.mark.parametrize(("name", "optimum"), [("ta001", 1486), ("ta051", 6129), ("ta091", 15225)])
def test_auto_proves_the_published_values(name, optimum):
    result = gsched.solve(f"no-wait-{name}", iterations=100_000)
    assert (result.objective, result.status) == (optimum, "optimal")
