"""A share of a run's budget, for propagation."""

from gsched.core.search.run import Run
from gsched.problems.shop.bounds.propagation import TimeWindows, settle

WORK_PER_SECOND = 150_000_000
WORK_PER_ITERATION, MORE_FOR_AN_OPERATION = 30_000, 100  # about what a hundred moves of the tabu search cost
STEP = 2_000_000  # work between two looks at the clock


class WorkBudget:
    """From now on. Under a time limit the clock ends it too, since a machine may be slow or busy."""

    def __init__(self, run: Run, network: TimeWindows, share: float, work: float) -> None:
        self.run, self.network = run, network
        self.limit = network.state.work + share * work
        self.until = 1.0 if run.budget.iterations is not None else min(1.0, run.progress + share)

    @property
    def left(self) -> int:
        return max(0, int(self.limit - self.network.state.work)) if self.run.going(self.until) else 0

    def settle(self) -> bool:
        """Propagates to the end, or to a failure. False if the effort is spent first."""
        while not settle(self.network, min(STEP, self.left)):
            if not self.left:
                return False
        return True
