import random
from graphlib import TopologicalSorter

from gsched.problems.shop.model.precedences import arcs_of, in_order
from gsched.problems.shop.model.tables import OperationRow


def test_the_order_is_that_of_graphlib_also_where_a_task_names_a_later_one():
    for seed in range(200):
        rng = random.Random(seed)
        hidden, graph = rng.sample(range(9), 9), {}
        for node in range(9):
            earlier = hidden[: hidden.index(node)]
            graph[node] = dict.fromkeys(rng.sample(earlier, rng.randint(0, min(3, len(earlier)))), 0)
        drafts = [OperationRow(f"T{node}", 1, {0: 1}, after=after) for node, after in graph.items()]
        assert in_order("tasks", drafts, "") == list(TopologicalSorter(graph).static_order())


def test_a_stated_arc_takes_the_place_of_the_one_within_a_job():
    steps = ("A", 1, {}), ("A", 2, {3: 1}), ("A", 3, {1: 4}), ("B", 1, {})
    drafts = [OperationRow(job, number, {0: 1}, after=after) for job, number, after in steps]
    assert arcs_of(drafts, lambda time: 10 * time).tolist() == [[0, 1, 0], [3, 1, 10], [1, 2, 40]]
