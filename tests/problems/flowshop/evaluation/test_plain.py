import numpy as np
import pytest

from gsched.kernels.jit import kernel
from gsched.problems.flowshop.evaluation.plain import new_plain_makespan
from gsched.problems.flowshop.model.builder import build_flow_shop
from tests.samples import flow_makespan


@kernel
def evaluate(evaluation, order, first, count):
    evaluation.order.assign(order)
    evaluation.evaluate_window(first, count)


def assert_equals_plain_evaluation(times, order):
    evaluation, rows, jobs = new_plain_makespan(build_flow_shop("", times.tolist())), times.tolist(), len(order)
    width, no_job = 32 // evaluation.times.itemsize, np.iinfo(evaluation.times.dtype).max
    for first in range(0, jobs, width):
        count = min(width, jobs - first)
        evaluate(evaluation, np.array(order, np.uint32), first, count)
        for lane, place in enumerate(range(first, first + count)):
            rest = order[:place] + order[place + 1 :]
            spans = [flow_makespan(rows, [*rest[:at], order[place], *rest[at:]]) for at in range(jobs)]
            later, earlier = evaluation.lane_spans[0, lane], evaluation.lane_spans[1, count - 1 - lane]
            assert (later, earlier) == (min(spans[place + 1 :], default=no_job), min(spans[:place], default=no_job))
            assert later == no_job or spans[evaluation.lane_places[0, lane]] == later
            assert earlier == no_job or spans[jobs - 1 - int(evaluation.lane_places[1, count - 1 - lane])] == earlier
    return evaluation.times.dtype


@pytest.mark.parametrize("jobs", [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 33])
@pytest.mark.parametrize(("longest", "lane"), [(99, np.uint16), (10**7, np.uint32), (10**12, np.uint64)])
def test_lanes_equal_a_plain_evaluation(jobs, longest, lane):
    random = np.random.RandomState(jobs)
    times = random.randint(0, longest, (jobs, 1 + jobs % 5), np.int64)
    times[0, 0] = longest
    assert assert_equals_plain_evaluation(times, random.permutation(jobs).tolist()) == lane


@pytest.mark.parametrize(
    ("makespan", "lane"),
    [
        (2**16 - 2, np.uint16),
        (2**16 - 1, np.uint32),
        (2**16, np.uint32),
        (2**32 - 2, np.uint32),
        (2**32 - 1, np.uint64),
    ],
)
def test_the_edges_of_each_lane_width(makespan, lane):
    times = np.array([[makespan - 12, 3], [0, 4], [0, 5]])
    assert flow_makespan(times.tolist(), [0, 1, 2]) == build_flow_shop("", times.tolist()).ceiling == makespan
    assert assert_equals_plain_evaluation(times, [1, 0, 2]) == lane
