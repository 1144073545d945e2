import random
from itertools import pairwise, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import gsched
from gsched.core.schedule import Entry


def instant_stops(travel, ends):
    content = {"problem": "routing", "return_to_depot": False, "executors": [{"travel": travel}]}
    return gsched.read(content), [Entry("operation", f"T{i}", 1, "E1", end, end) for i, end in enumerate(ends, 1)]


@settings(max_examples=120)
@given(st.data(), st.integers(2, 5))
def test_tied_stops_are_valid_exactly_if_some_order_is(data, count):
    def several(items, size):
        return st.lists(items, min_size=size, max_size=size)

    travel = data.draw(several(several(st.sampled_from([0, 0, 1, 3]), count + 1), count + 1))
    at = [0, *data.draw(several(st.integers(0, 2), count))]
    possible = any(
        all(at[a] + travel[a][b] <= at[b] for a, b in pairwise((0, *order)))
        for order in permutations(range(1, count + 1))
    )
    instance, rows = instant_stops(travel, at[1:])
    shuffled = data.draw(st.permutations(rows))
    assert gsched.check(instance, shuffled) == gsched.check(instance, rows)
    assert gsched.check(instance, rows).valid == possible
    if possible:
        assert gsched.solve(instance, "sa", iterations=1, start=shuffled).objective <= sum(at)


@pytest.mark.parametrize("broken", [False, True])
def test_a_long_chain_of_tied_stops_is_untangled(broken):
    count = 60
    travel = [[int(b > a + 1 or (broken and b == 31 and a < b)) for b in range(count + 1)] for a in range(count + 1)]
    instance, rows = instant_stops(travel, [0] * count)
    random.Random(0).shuffle(rows)
    assert gsched.check(instance, rows).valid != broken
