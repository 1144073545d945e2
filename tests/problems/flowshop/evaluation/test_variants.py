import random

import numpy as np
import pytest

import gsched
from gsched.kernels.jit import kernel
from gsched.problems.flowshop.evaluation.choice import evaluations
from gsched.problems.flowshop.model.solution import value_of
from tests.flow_shops import COMBINATIONS, all_costs, cost, label, random_flow_shop

NO_HALT = np.zeros(1, np.int32)


@kernel
def try_out(evaluation, order, job, stream, halt, inserted):
    evaluation.order.assign(order)
    evaluation.insert_best(job, True)
    for place in range(len(inserted)):
        inserted[place] = evaluation.order.jobs[place]
    return evaluation.value(), evaluation.descend(stream, halt)


def assert_equals_brute_force(content, rng):
    """On partial and whole orders: the insertion is the best one, and the descent knows the value that it leaves."""
    instance, jobs = gsched.read(content), len(content["times"])
    evaluation, divisor = evaluations(instance, NO_HALT)(), instance.whole_weights()[1]

    def best_with(job, others):
        return divisor * min(cost(content, [*others[:at], job, *others[at:]]) for at in range(len(others) + 1))

    for length in (jobs, rng.randint(1, jobs)):
        job, *others = rng.sample(range(jobs), length)
        inserted, stream = np.zeros(length, np.uint32), np.array([length], np.uint64)
        first, last = try_out(evaluation, np.array(others, np.uint32), np.uint32(job), stream, NO_HALT, inserted)
        order = evaluation.order.jobs[:length].tolist()
        constant = first - divisor * cost(content, inserted.tolist())  # from the absent jobs' due dates and releases
        assert sorted(order) == sorted([job, *others])
        assert first - constant == best_with(job, others)
        assert first >= last == divisor * cost(content, order) + constant
        assert length < jobs or (constant, last) == (0, value_of(instance, np.array(order)))
    return evaluation


@pytest.mark.parametrize(("objective", "rules"), COMBINATIONS, ids=label)
def test_insertions_and_descents_equal_a_plain_evaluation(objective, rules):
    rng = random.Random(f"{objective}{rules}")
    for jobs in (1, 2, 3, 7, 15, 16, 17, 32, 35):
        assert_equals_brute_force(random_flow_shop(rng, objective, rules, jobs, rng.randint(1, 5)), rng)


EDGES = [(2**16 - 2, np.uint16), (2**16 - 1, np.uint32), (2**32 - 2, np.uint32), (2**32 - 1, np.uint64)]


@pytest.mark.parametrize(("ceiling", "lane"), EDGES)
@pytest.mark.parametrize(
    ("objective", "rules"),
    [
        ("makespan", ["setups"]),
        ("makespan", ["blocking"]),
        ("makespan", ["setups", "blocking"]),
        ("flow_time", ["no_wait"]),
    ],
    ids=label,
)
def test_each_side_of_the_edges_of_the_lanes_for_times(objective, rules, ceiling, lane):
    setups = [[[0, 4, 0], [0, 0, 5], [0, 0, 0]], [[0] * 3] * 3] if "setups" in rules else None
    content = {"problem": "flowshop", "objective": objective} | {
        rule: setups if rule == "setups" else True for rule in rules
    }
    content["times"] = [[ceiling - 3 - 9 * bool(setups), 0], [1, 0], [0, 2]]
    assert cost(content | {"objective": "makespan"}, [0, 1, 2]) == gsched.read(content).ceiling == ceiling
    assert assert_lanes_hold(content).timing.times.dtype == lane


@pytest.mark.parametrize(("ceiling", "lane"), EDGES[2:])
@pytest.mark.parametrize("objective", ["flow_time", "tardiness"])
def test_each_side_of_the_edge_of_the_lanes_for_sums(objective, ceiling, lane):
    weight = 2 + ceiling % 2  # it divides the ceiling
    content = {
        "problem": "flowshop",
        "objective": objective,
        "times": [[ceiling // weight], [0]],
        "weights": [weight - 1, 1],
        "due": [0, 0],
    }
    assert cost(content, [0, 1]) == gsched.read(content).cost_ceiling == ceiling
    assert assert_lanes_hold(content).prefix_costs.dtype == lane


def assert_lanes_hold(content):
    rng = random.Random(0)
    assert gsched.solve(content, "beam", iterations=1000).objective == min(all_costs(content))
    return [assert_equals_brute_force(content, rng) for _ in range(8)][-1]
