import random
from itertools import product

import pytest

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems import algorithms
from gsched.problems.shop.auto import MOST_WHOLE_LIST_NODES, choose_search
from gsched.problems.shop.model.generator.plant import PlantGenerator
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.solution import to_schedule
from gsched.problems.shop.model.workable import workable
from gsched.problems.shop.search.context import SearchMethod, begin
from gsched.problems.shop.search.plant import PlantSearch
from gsched.problems.shop.search.sequence_annealing.sequences import SEQUENCE_MEASURES
from tests.plants import BruteForce, optimum, random_plant


def feasible_plants(count, most, **options):
    for seed in range(count):
        content = random_plant(random.Random(seed), most, **options)
        try:
            instance = gsched.read(content)
            yield content, instance, begin(workable(instance), ShopParameters(), Run(Budget(iterations=200), seed))
        except gsched.InfeasibleError:
            continue


def checked_objective(instance, context):
    """The checker's objective of the run's best, which must be the value that the kernels gave it."""
    verdict = gsched.check(instance, to_schedule(context.instance, context.run.solution))
    assert verdict.violations == []
    claimed = context.run.value / instance.whole_weights()[1] / instance.scale.ticks_per_unit
    ties = not instance.option_times.all() or any(not task.duration for task in instance.maintenance)
    assert verdict.objective == pytest.approx(claimed) or (ties and verdict.objective < claimed)
    return verdict.objective


def test_the_search_alone_reaches_the_optimum_of_small_plants():
    misses, count = [], 0
    for content, instance, context in feasible_plants(200, 6):
        PlantSearch(context, choose_search(context), context.run.stream()).search()
        count += 1
        if checked_objective(instance, context) != pytest.approx(float(optimum(content))):
            misses.append(content)
    # It keeps one order among a machine's maintenance tasks, so `auto` leaves the last word to CP-SAT.
    assert count > 120
    assert len(misses) <= count // 50, misses


def test_the_constructions_respect_every_rule():
    for _, instance, _ in feasible_plants(100, 14):
        results = [gsched.solve(instance, name, iterations=2) for name in ("greedy", "grasp")]
        results.append(gsched.solve(instance, "grasp", params={"local_search": False}, iterations=2))
        assert [gsched.check(instance, result).violations for result in results] == [[]] * 3


def one_operation_jobs(rng):
    machines = [f"M{number + 1}" for number in range(rng.choice([1, 1, 2, 3]))]
    jobs = [
        {"name": f"J{index}", "family": f"F{index}", "due": rng.randint(0, 25), "weight": rng.randint(0, 4)}
        | {"times": {name: rng.randint(1, 9) for name in rng.sample(machines, rng.randint(1, len(machines)))}}
        for index in range(rng.randint(1, 6 if len(machines) == 1 else 5))
    ]
    families = [job["family"] for job in jobs]
    setups = [
        {"machine": machine, "from": before, "to": after, "time": rng.randint(0, 9)}
        for machine, before, after in product(machines, families, families)
    ]
    jobs[0]["release"] = rng.choice([0, 0, 0, 7])
    objective = {name: rng.choice([1, 3]) for name in rng.sample(sorted(SEQUENCE_MEASURES), rng.choice([1, 1, 2]))}
    return {"problem": "tasks", "machines": machines, "tasks": jobs, "setups": setups, "objective": objective}


def test_the_search_on_sequences_reaches_the_optimum():
    for seed in range(60):
        instance = gsched.read(content := one_operation_jobs(random.Random(seed)))
        context = begin(workable(instance), ShopParameters(), Run(Budget(iterations=300), seed))
        assert choose_search(context) is SearchMethod.SEQUENCE_ANNEALING
        PlantSearch(context, choose_search(context), context.run.stream()).search()
        assert checked_objective(instance, context) == optimum(content), content


@pytest.mark.parametrize("objective", ["tardiness", "makespan", "late_jobs", "flow_time=1,setup_time=20"])
def test_windows_beat_dispatching_on_a_large_plant(objective):
    instance = PlantGenerator(jobs=110, tightness=0.8, maintenance=1).generate("large", 1).with_objective(objective)
    assert len(instance.operations) > MOST_WHOLE_LIST_NODES
    context = begin(workable(instance), ShopParameters(), Run(Budget(iterations=500)))
    search = PlantSearch(context, choose_search(context), context.run.stream())
    search.search()
    checked_objective(instance, context)
    assert context.run.value < search.initial_lists[0][1]
    assert context.run.iterations == 500


@pytest.mark.parametrize(("name", "least"), [("la01-twt1.3", 2299), ("I_12_4_S_1-49_1", 110), ("wt_sds_32", 0)])
def test_auto_reaches_published_optima(public, name, least):
    assert gsched.solve(name, iterations=4000).objective == least


def test_a_single_machine_comes_close_to_its_published_optimum(public):
    assert 357963 <= gsched.solve("wt_sds_104", iterations=1000).objective <= 1.01 * 357963


def test_no_time_at_all_still_gives_the_dispatched_schedule():
    instance = gsched.read("plant")
    context = begin(workable(instance), ShopParameters(), Run(Budget()))
    PlantSearch(context, choose_search(context), context.run.stream())
    assert gsched.solve(instance, time_limit=1e-6, jobs=1).objective <= checked_objective(instance, context)


def test_iterations_repeat_exactly():
    first, second = (gsched.solve("plant", iterations=60, seed=3) for _ in range(2))
    assert first.schedule == second.schedule


@pytest.mark.parametrize("options", [{}, {"rules": ("maintenance",), "objective": "makespan"}], ids=["plant", "plain"])
def test_any_valid_start_is_taken_and_never_worsened(options):
    names = algorithms("tasks") if options else ("auto", "grasp", "greedy", "exact")
    for content, instance, _ in feasible_plants(30, 6, **options):
        brute = BruteForce(content)
        if found := brute.any_rows(random.Random(1)):
            start = brute.schedule(found)
            objectives = [gsched.solve(instance, name, start=start, iterations=3).objective for name in names]
            assert max(objectives) <= gsched.check(instance, start).objective
