"""Proofs and bounds against brute force, from whole times to six decimals and 1e12 ticks.

GSCHED_TRIALS=50 makes the sweep that many times as long: run it before admitting another OR-Tools.
"""

import os
import random
from decimal import Decimal
from fractions import Fraction

import pytest

import gsched
from gsched.core.search import cpsat
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems import algorithms
from gsched.problems.shop.model.measures import PLANT_SOLVERS
from gsched.problems.shop.pareto import pareto_front
from tests.plants import BruteForce, random_plant

TRIALS = int(os.environ.get("GSCHED_TRIALS", 1))
TIMES = {"times", "due", "release", "after", "wait", "setup", "time", "duration", "earliest_end", "latest_end"}
TRIPLE = ("total_workload", "max_workload", "makespan")
# Ticks in what was a unit of time, and decimal places. The longest operations take eight units.
SIZES = [(1, 0), (1000, 2), (10**6, 6), (3 * 10**8, 6), (10**9, 0), (10**10, 6), (10**11, 3), (10**12, 6)]


class Unbounded(BruteForce):
    """For shops without calendars, where it need not count time hour by hour."""

    def __init__(self, content):
        super().__init__(content)
        self.slot, self.weights = self._slot, {name: Fraction(weight) for name, weight in self.weights.items()}
        self.retry = 0

    def after_work(self, machine, hour, work):
        return hour + work

    def _slot(self, node, machine, earliest):
        start, self.retry = max(earliest, self.retry), 0
        return start, start + self.steps[node].times[machine]

    def has_resources(self, rows, node, start, end):
        if not (free := super().has_resources(rows, node, start, end)):
            self.retry = min(row.end for row in rows if row.end > start)
        return free


def with_times(value, change, is_time=False):
    if isinstance(value, dict):
        return {key: with_times(item, change, is_time or key in TIMES) for key, item in value.items()}
    if isinstance(value, list):
        return [with_times(item, change, is_time) for item in value]
    return change(value) if is_time else value


def large_shop(rng, ticks, rules, objective):
    """In ticks, with no common divisor."""
    content = with_times(random_plant(rng, 5, rules, objective), lambda t: t and t * ticks + rng.randrange(ticks))
    for stop in content.get("maintenance", []):
        stop["latest_end"] = max(stop["latest_end"], stop["earliest_end"])
    for job in content.get("jobs") or content["tasks"]:
        job["weight"] = int(job.get("weight", 1))
    return content


def in_units(content, places):
    return gsched.read(with_times(content, lambda ticks: Decimal(ticks).scaleb(-places)))


def assert_agrees(content, places, names):
    brute = Unbounded(content)
    if "late_jobs" in brute.weights:  # the one measure that is no time
        brute.weights["late_jobs"] *= 10**places
    if (rows := brute.best()) is None:
        with pytest.raises(gsched.InfeasibleError):
            gsched.solve(in_units(content, places), "exact")
        return
    shop, optimum = in_units(content, places), float(brute.value(rows) / 10**places)
    for name in names or algorithms(shop.problem):
        result = gsched.solve(shop, name, iterations=100)
        assert max(result.lower_bound, *result.bounds.values()) <= optimum <= result.objective, (name, content)
        assert (result.status == "optimal") == (result.objective == result.lower_bound), (name, content)
        assert name != "exact" or result.status == "optimal", content


@pytest.mark.parametrize(("ticks", "places"), SIZES)
def test_every_algorithm_agrees_with_brute_force(ticks, places):
    rng = random.Random(ticks)
    for _ in range(10 * TRIALS):
        weights = rng.choice([(0, 0, 1), (0, 0, 1), (0, 1, 1), (5, 3, 2), (0, 1, 0), (31, 47, 59)])
        objective = dict(zip(TRIPLE, weights, strict=True))
        assert_agrees(large_shop(rng, ticks, ["maintenance"], objective), places, None)


@pytest.mark.parametrize(("ticks", "places"), SIZES)
def test_so_do_the_plant_solvers(ticks, places):
    rng = random.Random(ticks)
    for _ in range(6 * TRIALS):
        content = large_shop(rng, ticks, ["setups", "resources", "waits", "maintenance"], None)
        assert_agrees(content, places, PLANT_SOLVERS)


@pytest.mark.parametrize(("ticks", "places"), SIZES[2:])
def test_so_does_the_front(ticks, places):
    rng = random.Random(ticks)
    for _ in range(3 * TRIALS):
        content = large_shop(rng, ticks, rng.choice([[], ["setups", "resources", "waits"]]), "makespan")
        brute, partial, triples = Unbounded(content), [()], set()
        while partial:
            rows = partial.pop()
            partial += [(*rows, row) for row in brute.extensions(rows) if not rows or row.start >= rows[-1].start]
            if len(rows) == brute.nodes:
                triples.add(tuple(brute.measures(rows)[name] / 10**places for name in TRIPLE))
        best = [t for t in triples if not any(o != t and all(map(float.__le__, o, t)) for o in triples)]
        front = pareto_front(in_units(content, places), Budget(120), 0, 1)
        assert (front.complete, [point[:3] for point in front.points]) == (True, sorted(best)), content


@pytest.mark.parametrize(("ticks", "places"), SIZES[3:])
def test_so_does_exact_where_most_machines_can_run_each_operation(ticks, places):
    rng = random.Random(ticks)

    def operation():
        machines = rng.sample(["M1", "M2", "M3"], rng.choice([2, 3, 3]))
        return {"times": {machine: rng.randrange(ticks, 8 * ticks) for machine in machines}}

    for _ in range(4 * TRIALS):
        jobs = [{"name": name, "operations": [operation() for _ in range(3)]} for name in "AB"]
        assert_agrees({"problem": "jobshop", "machines": ["M1", "M2", "M3"], "jobs": jobs}, places, ["exact"])


SIX_DECIMALS = [
    [[5618.972101, None, 1799.40306], [3871.347766, 4829.972803, None], [6912.81415, None, 5281.17869]],
    [
        [1068.227288, 4404.377975, 2533.412471],
        [4795.338197, 6664.853079, 5198.513656],
        [1589.782601, 4467.938301, 3542.683998],
    ],
]


def job_shop(jobs):
    return {"problem": "jobshop", "machines": 3, "jobs": [{"operations": operations} for operations in jobs]}


def test_a_shop_on_which_the_default_presolve_cuts_off_the_optimum():
    result = gsched.solve(job_shop(SIX_DECIMALS), "exact", jobs=1)
    assert (result.objective, result.status) == (10951.929516, "optimal")


def test_a_proof_with_six_decimals_does_not_creep_tick_by_tick():
    jobs = [
        [[2.888385, 1.825328, 4.168466], [2.239778, 1.532121, 4.212728], [8.34364, 7.403619, 7.121301]],
        [[2.775425, 5.29344, 3.213461], [2.381316, 1.849466, 2.715203], [8.419805, 7.63136, 7.453219]],
        [[7.403583, 2.547485, 3.4788], [6.015805, 6.855158, 7.837187], [8.040406, 1.693746, 5.846815]],
    ]
    result = gsched.solve(job_shop(jobs), "exact", params={"weights": "0,1,1"}, iterations=1)
    assert (result.objective, result.status) == (25.321106, "optimal")


def test_beyond_the_trusted_size_solutions_are_taken_and_proofs_are_not(monkeypatch, caplog):
    monkeypatch.setattr(cpsat, "LARGEST_TRUSTED", 10**9)
    shop = gsched.read("workshop")
    assert gsched.solve(shop, "exact", jobs=1).bounds["cp_sat"] == 10.5
    monkeypatch.setattr(cpsat, "LARGEST_TRUSTED", 100)
    result = gsched.solve(shop, "exact", jobs=1)
    assert (result.objective, result.status, result.bounds["cp_sat"]) == (10.5, "feasible", 0)
    assert "too large to trust" in caplog.text
    assert not pareto_front(gsched.read(job_shop(SIX_DECIMALS)), Budget(120), 0, 1).complete


def test_an_invalid_model_is_reported(caplog):
    model = cpsat.library().CpModel()
    model.minimize(sum(model.new_int_var(0, 2**61, "") for _ in range(9)))
    assert cpsat.minimise(model, 0, Run(Budget()), 1, 1, print) == (False, False, 0)
    assert "CP-SAT calls its model invalid" in caplog.text
