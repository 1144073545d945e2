import pytest

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems.shop.auto import choose_search
from gsched.problems.shop.model.generator.textbook import JobShopGenerator
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.search.context import SearchMethod, begin


def chosen_for(shop):
    return choose_search(begin(shop, ShopParameters(), Run(Budget(iterations=1))))


@pytest.mark.parametrize(
    ("jobs", "flexibility", "maintenance", "objective", "method"),
    [
        (24, 1, 0, "makespan", SearchMethod.TABU),
        (25, 1, 0, "makespan", SearchMethod.TABU_FROM_ANNEALED),
        (25, 1, 1, "makespan", SearchMethod.TABU),
        (79, 3, 0, "makespan", SearchMethod.TABU),
        (80, 3, 0, "makespan", SearchMethod.TABU_FROM_ANNEALED),
        (119, 1, 0, "makespan", SearchMethod.TABU_FROM_ANNEALED),
        (120, 1, 1, "makespan", SearchMethod.SOFT_ANNEALING),
        (120, 3, 0, "makespan=1,max_workload=1", SearchMethod.TABU),
        (40, 1, 0, "flow_time", SearchMethod.LIST_ANNEALING),
        (41, 1, 0, "flow_time", SearchMethod.ROLLING_HORIZON),
    ],
)
def test_the_search_changes_at_each_threshold(jobs, flexibility, maintenance, objective, method):
    generator = JobShopGenerator(
        jobs=jobs, operations=10, machines=10, flexibility=flexibility, maintenance=maintenance
    )
    assert chosen_for(generator.generate("shop", 0).with_objective(objective)) is method


def test_single_operations_go_to_the_sequences_if_those_can_price_the_objective():
    shop = gsched.read({"problem": "tasks", "machines": 1, "tasks": [{"times": [3], "due": 2}] * 3})
    assert chosen_for(shop.with_objective("tardiness")) is SearchMethod.SEQUENCE_ANNEALING
    assert chosen_for(shop.with_objective("late_jobs")) is SearchMethod.LIST_ANNEALING
