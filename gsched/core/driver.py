"""The one loop that owns the time limit, progress and Ctrl-C, while a search runs in its own thread."""

import math
import threading
from collections.abc import Callable

from gsched.core.run import HaltedError, Run

TICK_SECONDS = 0.1
GRACE_SECONDS = 0.08  # a stopped search gets this long to hand in what it has


def drive(search: Callable[[], None], run: Run, watch: Callable[[], None] | None = None) -> bool:
    """Runs the search until it ends or its time is up, and says whether Ctrl-C cut it short.

    Ctrl-C before the first solution is raised as usual: there is nothing to return.
    """
    finished = threading.Event()
    failures: list[BaseException] = []

    def work() -> None:
        run.clock.adopt_thread()
        try:
            search()
        except HaltedError:
            pass
        except BaseException as failure:
            failures.append(failure)
        finally:
            finished.set()

    interrupted = False
    try:
        threading.Thread(target=work, name="gsched-search").start()
        while (left := (run.budget.seconds or math.inf) - run.clock.seconds()) > 0:
            if finished.wait(min(left, TICK_SECONDS)):
                break
            if watch:
                watch()
    except KeyboardInterrupt:
        if run.solution is None:
            raise
        interrupted = True
    finally:
        run.stop()
    while not finished.wait(GRACE_SECONDS) and run.solution is None:
        pass
    if failures:
        raise failures[0]
    return interrupted
