import _thread
import threading
import time

import numpy as np
import pytest

from gsched.core.search.budget import Budget
from gsched.core.search.driver import drive
from gsched.core.search.run import Run
from gsched.core.system.clock import checkpoint, off_the_clock


def idle_until_stopped(run):
    while not run.halt[0]:
        time.sleep(0.001)


def test_the_time_limit_stops_a_search_that_would_go_on():
    run = Run(Budget(seconds=0.02))
    assert not drive(lambda: (run.offer(5, np.zeros(1)), idle_until_stopped(run)), run)
    assert run.value == 5


def test_compiling_is_not_counted():
    run, seen = Run(Budget(seconds=60)), []

    def search():
        with off_the_clock():
            seen.append(run.clock.seconds())
            time.sleep(0.02)
            seen.append(run.clock.seconds())

    drive(search, run)
    assert seen[0] == seen[1]


def test_ctrl_c_keeps_the_best_solution():
    run = Run(Budget())
    assert drive(lambda: (run.offer(7, np.ones(1)), _thread.interrupt_main(), idle_until_stopped(run)), run)
    assert (run.value, list(run.solution)) == (7, [1])


def test_ctrl_c_before_any_solution_is_raised():
    run = Run(Budget())
    with pytest.raises(KeyboardInterrupt):
        drive(lambda: (_thread.interrupt_main(), idle_until_stopped(run)), run)


def test_a_fault_on_another_core_stops_the_rest_and_is_raised():
    run = Run(Budget(), cores=2)
    with pytest.raises(ZeroDivisionError):
        drive(lambda: run.on_every_core(lambda core: 1 / 0 if core else idle_until_stopped(run)), run)


def test_meeting_the_bound_stops_the_run():
    run = Run(Budget())
    run.prove("simple", 4)
    run.offer(5, np.zeros(1))
    assert run.going()
    run.offer(4, np.zeros(1))
    assert not run.going()


def test_a_search_that_is_slow_to_stop_is_waited_for():
    run, before = Run(Budget(seconds=0.01)), set(threading.enumerate())

    def search():
        run.offer(5, np.zeros(1))
        idle_until_stopped(run)
        time.sleep(0.3)
        run.offer(4, np.zeros(1))

    drive(search, run)
    assert run.value == 4 and set(threading.enumerate()) <= before


@pytest.mark.parametrize("seconds", [0.01, None])
def test_a_request_to_stop_is_repeated_for_a_solver_that_missed_it(seconds):
    run, requests = Run(Budget(seconds)), threading.Semaphore(0)

    def search():
        with run.stopping(requests.release):
            run.offer(5 if seconds else 0, np.zeros(1))  # 0 meets the bound
            assert all(requests.acquire(timeout=30) for _ in range(4))

    drive(search, run)


@pytest.mark.parametrize("has_solution", [False, True])
def test_ctrl_c_ends_work_that_is_off_the_clock(has_solution):
    run, before = Run(Budget(seconds=60)), set(threading.enumerate())

    def search():
        if has_solution:
            run.offer(5, np.zeros(1))
        with off_the_clock():
            _thread.interrupt_main()
            for _ in range(30_000):
                checkpoint()
                time.sleep(0.001)
        run.count(1)

    if has_solution:
        assert drive(search, run)
    else:
        with pytest.raises(KeyboardInterrupt):
            drive(search, run)
    assert not run.iterations and set(threading.enumerate()) <= before
