"""The one loop that owns the time limit, progress and Ctrl-C, while a search runs in its own thread."""

import math
import threading
from collections.abc import Callable

from gsched.core.search.run import Run
from gsched.core.system.clock import Abandoned

TICK_SECONDS = 0.1
REMINDER_SECONDS = 0.01


def drive(search: Callable[[], None], run: Run, watch: Callable[[], None] | None = None) -> bool:
    """Runs the search until it ends or its time is up, and says whether Ctrl-C cut it short.

    No thread is left behind. Ctrl-C before the first solution is raised as usual: there is nothing to return.
    """
    finished = threading.Event()
    failures: list[BaseException] = []

    def work() -> None:
        run.clock.adopt_thread()
        try:
            search()
        except Abandoned:
            pass
        except BaseException as failure:
            failures.append(failure)
        finally:
            finished.set()

    thread, interrupted = threading.Thread(target=work, name="gsched-search"), False
    try:
        thread.start()
        while not run.halt[0] and (left := (run.budget.seconds or math.inf) - run.clock.seconds()) > 0:
            if finished.wait(min(left, TICK_SECONDS)):
                break
            if watch:
                watch()
        _wind_up(run, finished)
    except BaseException as reason:
        interrupted = isinstance(reason, KeyboardInterrupt) and run.solution is not None
        run.clock.abandon()
        if thread.ident is not None:
            _wind_up(run, finished)
        if not interrupted:
            raise
    finally:
        if finished.is_set():
            thread.join()
    if failures:
        raise failures[0]
    return interrupted


def _wind_up(run: Run, finished: threading.Event) -> None:
    """Asks again and again, because CP-SAT forgets a request to stop that comes just before it starts."""
    run.stop()
    while not finished.wait(REMINDER_SECONDS):
        run.stop()
