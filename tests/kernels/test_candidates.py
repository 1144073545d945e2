from collections import Counter

import numpy as np
import pytest

from gsched.kernels.candidates import bias_table, pick_by_rank, restrict
from gsched.kernels.jit import kernel

# The first step of the worked example in Prabhaharan et al. (2006).
COMPLETIONS = np.array([30, 21, 17, 22, 24])


@kernel
def listed(costs, alpha, slack, chosen):
    return restrict(costs, alpha, slack, chosen)


@kernel
def draw_many(stream, costs, table, scratch, drawn):
    for index in range(len(drawn)):
        drawn[index] = pick_by_rank(stream, costs, 0.5, 0, table, scratch)


@pytest.mark.parametrize(
    ("alpha", "slack", "jobs"), [(0.5, 0, [2, 3, 4]), (0.0, 0, [3]), (1.0, 0, [1, 2, 3, 4, 5]), (0.5, 1, [2, 3, 4, 5])]
)
def test_the_candidate_list_holds_what_is_within_its_width(alpha, slack, jobs):
    chosen = np.zeros(5, np.int64)
    assert list(chosen[: listed(COMPLETIONS, alpha, slack, chosen)] + 1) == jobs


@pytest.mark.parametrize(
    ("bias", "weight"),
    [
        ("random", lambda r: 1),
        ("linear", lambda r: 1 / r),
        ("log", lambda r: 1 / np.log(r + 1)),
        ("exponential", lambda r: np.exp(-r)),
        ("polynomial", lambda r: r**-2),
    ],
)
def test_ranks_are_drawn_as_their_bias_says(bias, weight):
    drawn = np.zeros(40_000, np.int64)
    draw_many(np.ones(1, np.uint64), COMPLETIONS, bias_table(bias, 5), np.zeros(5, np.int64), drawn)
    counts, weights = Counter(drawn.tolist()), np.array([weight(rank) for rank in (1, 2, 3)])
    assert [counts[index] / len(drawn) for index in (2, 1, 3)] == pytest.approx(weights / weights.sum(), abs=0.01)
