import _thread
import random
import threading
from types import SimpleNamespace

import pytest

import gsched
from gsched.core.errors import UndecidedError
from gsched.core.search import cpsat
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.core.system.clock import off_the_clock
from gsched.problems.shop.model.maintenance import maintenance_order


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


@pytest.fixture
def pass_time(monkeypatch):
    """Time stands still, but for the seconds that the test adds."""
    now = [0.0]
    monkeypatch.setattr("gsched.core.system.clock.time", SimpleNamespace(perf_counter=lambda: sum(now)))
    return now.append


def test_a_slow_import_leaves_the_order_its_time(monkeypatch, pass_time):
    def slowly(library=cpsat.library):
        with off_the_clock():
            pass_time(60)
        return library()

    monkeypatch.setattr(cpsat, "library", slowly)
    assert gsched.solve(shop_with([(1, 5, 5), (4, 4, 6)]), "heft", time_limit=30).objective == 6


def test_many_easy_questions_do_not_add_up_to_no_schedule(monkeypatch, pass_time):
    minimise = cpsat.minimise
    monkeypatch.setattr(cpsat, "minimise", lambda *arguments: (minimise(*arguments), pass_time(20))[0])
    stops = [stop for at in (0, 10, 20) for stop in [(1, at + 5, at + 5), (4, at + 4, at + 6)]]
    assert maintenance_order(shop_with(stops), Run(Budget(30))) == [1, 0, 3, 2, 5, 4]
    # The third question begins after the time limit. The task takes the first gap, or goes last if the run has halted.
    assert gsched.solve(shop_with(stops), "heft", time_limit=30).objective in (6, 26)
