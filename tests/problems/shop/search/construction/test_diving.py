import random
from bisect import bisect_left
from functools import partial
from itertools import pairwise

import numpy as np
import pytest

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.problems.shop.bounds.refutation import DestructiveBound
from gsched.problems.shop.model.objective import ShopParameters
from gsched.problems.shop.model.solution import to_schedule
from gsched.problems.shop.search.construction.diving import dive, offer_starts
from gsched.problems.shop.search.context import begin

SPAN = 10_000


def tight_shop(seed, machines, each, rest=0):
    """A schedule with no idle time, cut up and chained into jobs, as by Da Col and Teppan (2022). Its optimum is SPAN.

    A job rests for at least so long between two operations, which loosens the shop.
    """
    rng, names = random.Random(seed), [f"M{number + 1}" for number in range(machines)]
    cuts = {name: [0, *sorted(rng.sample(range(1, SPAN), each - 1)), SPAN] for name in names}
    pieces = [(start, end, name) for name in names for start, end in pairwise(cuts[name])]
    firsts, following = sorted(pieces), {}
    for piece in rng.sample(pieces, len(pieces)):
        if (place := bisect_left(firsts, (piece[1] + rest,))) < len(firsts):
            following[piece] = firsts.pop(place)

    def operations(piece):
        while piece:
            yield {"times": {piece[2]: piece[1] - piece[0]}}
            piece = following.get(piece)

    rng.shuffle(firsts)
    return {"problem": "jobshop", "machines": names, "jobs": [{"operations": [*operations(each)]} for each in firsts]}


def dived(content):
    context = begin(gsched.read(content), ShopParameters(), Run(Budget(iterations=1000)))
    refuter = DestructiveBound(context.instance, context.arrays, context.bounds, context.run)
    refuter.propagate(1.0)
    dive(context, refuter, 1.0)
    return context


@pytest.mark.parametrize("rest", [0, 30, 100])
def test_a_dive_finds_the_schedule_with_no_idle_time(rest):
    for seed in range(3):
        shop, *_, run = dived(tight_shop(seed, 15, 30, rest))
        assert run.value == run.bound == SPAN
        assert gsched.check(shop, to_schedule(shop, run.solution)).objective == SPAN


def test_branching_improves_a_poor_schedule_until_it_is_optimal():
    content = tight_shop(0, 6, 7, rest=200)
    shop, arrays, _, bounds, run = context = begin(gsched.read(content), ShopParameters(), Run(Budget(iterations=9999)))
    offer_starts(context, np.arange(arrays.operations)[::-1])  # against every arc
    assert gsched.check(shop, to_schedule(shop, run.solution)).objective == run.value > SPAN
    refuter = DestructiveBound(shop, arrays, bounds, run)
    refuter.propagate(1.0)
    assert refuter.close(1.0, partial(offer_starts, context))
    assert gsched.check(shop, to_schedule(shop, run.solution)).objective == SPAN


def test_a_loose_shop_gets_no_dive():
    assert dived(tight_shop(0, 5, 60, rest=SPAN // 3)).run.solution is None


def test_auto_ends_as_optimal_on_a_tight_shop():
    result = gsched.solve(tight_shop(0, 30, 40), iterations=200)
    assert (result.objective, result.status) == (SPAN, "optimal")


def test_a_dive_that_ignores_maintenance_still_gives_a_valid_schedule():
    stop = {"machine": "M1", "duration": 50, "earliest_end": 4000, "latest_end": 4100}
    shop, *_, run = dived(tight_shop(0, 15, 30) | {"maintenance": [stop]})
    assert gsched.check(shop, to_schedule(shop, run.solution)).objective == run.value >= SPAN + 50
