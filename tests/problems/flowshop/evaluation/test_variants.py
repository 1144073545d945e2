import random

import numpy as np
import pytest

import gsched
from gsched.kernels.jit import kernel
from gsched.problems.flowshop.evaluation.choice import evaluations
from gsched.problems.flowshop.model.solution import value_of
from tests.flow_shops import COMBINATIONS, cost, label, random_flow_shop

NO_HALT = np.zeros(1, np.int32)


@kernel
def try_out(evaluation, order, job, stream, halt, inserted):
    evaluation.order.assign(order)
    evaluation.insert_best(job, True)
    for place in range(len(inserted)):
        inserted[place] = evaluation.order.jobs[place]
    return evaluation.value(), evaluation.descend(stream, halt)


def assert_equals_brute_force(content, rng):
    """On partial and whole orders: the insertion is the best one, and no move improves what the descent leaves."""
    instance, jobs = gsched.read(content), len(content["times"])
    evaluation, divisor = evaluations(instance, NO_HALT)(), instance.whole_weights()[1]

    def best_with(job, others):
        return divisor * min(cost(content, [*others[:at], job, *others[at:]]) for at in range(len(others) + 1))

    for length in (jobs, rng.randint(1, jobs)):
        job, *others = rng.sample(range(jobs), length)
        inserted, stream = np.zeros(length, np.uint32), np.array([length], np.uint64)
        first, last = try_out(evaluation, np.array(others, np.uint32), np.uint32(job), stream, NO_HALT, inserted)
        order = evaluation.order.jobs[:length].tolist()
        constant = first - divisor * cost(content, inserted.tolist())  # what the absent jobs are overdue at time 0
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
