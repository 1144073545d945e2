import random

import pytest

import gsched
from gsched.core.budget import Budget
from gsched.core.run import Run
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.solution import to_schedule
from gsched.problems.shop.plant.search import PlantSearch
from gsched.problems.shop.search.context import begin
from tests.plants import optimum, random_plant


def feasible_plants(count, most, **options):
    for seed in range(count):
        content = random_plant(random.Random(seed), most, **options)
        try:
            instance = gsched.read(content)
            yield content, instance, begin(instance.workable(), ShopParameters(), Run(Budget(iterations=200), seed))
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
        PlantSearch(context, context.run.stream()).search()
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
