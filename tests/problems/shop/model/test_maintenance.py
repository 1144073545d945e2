import _thread
import random
import threading

import pytest

import gsched
from gsched.core.errors import UndecidedError


def shop_with(stops):
    maintenance = [
        {"machine": "M1", "duration": duration, "earliest_end": earliest, "latest_end": latest}
        for duration, earliest, latest in stops
    ]
    return gsched.read({"problem": "tasks", "machines": 1, "tasks": [{"times": [1]}], "maintenance": maintenance})


def packing(durations, gaps, width):
    """Fixed tasks cut the time into gaps of one width, into which the other tasks must be packed."""
    fixed = [(1, end, end) for end in range(width + 1, gaps * (width + 1), width + 1)]
    return shop_with(fixed + [(duration, duration, gaps * (width + 1) - 1) for duration in durations])


def hard_packing():
    """Any three tasks fit in a gap and no four do, and there is one too many."""
    return packing(random.Random(0).sample(range(260, 330), 37), 12, 1000)


def test_many_equal_tasks_that_cannot_fit_are_refused():
    with pytest.raises(gsched.InfeasibleError, match="on M1"):
        gsched.solve(packing([3] * 15, 7, 7), iterations=1)
    assert gsched.solve(packing([3] * 14, 7, 7), "heft").schedule


@pytest.mark.parametrize("budget", [{"time_limit": 0.1}, {"iterations": 1}])
def test_a_question_that_the_budget_cannot_settle_says_so(budget):
    with pytest.raises(UndecidedError, match="48 maintenance tasks on M1"):
        gsched.solve(hard_packing(), **budget)


def test_ctrl_c_ends_the_search_for_an_order(monkeypatch):
    from ortools.sat.python.cp_model import CpSolver

    solve, before = CpSolver.solve, set(threading.enumerate())
    monkeypatch.setattr(CpSolver, "solve", lambda *arguments: (_thread.interrupt_main(), solve(*arguments))[1])
    with pytest.raises(KeyboardInterrupt):
        gsched.solve(hard_packing(), time_limit=3600)
    assert set(threading.enumerate()) <= before


def test_a_start_schedule_settles_the_order(monkeypatch):
    shop = shop_with([(1, 5, 5), (3, 3, 6)])
    first = gsched.solve(shop, "heft")
    monkeypatch.setattr("gsched.core.search.cpsat.minimise", None)
    assert gsched.solve(shop, "heft", start=first).objective == first.objective
