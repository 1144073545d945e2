"""The temperature over one stretch of a run's budget: found by trial, then lowered geometrically."""

from collections.abc import Callable

from gsched.core.run import Run

WARMING_SHARE = 0.05  # of the stretch
LEAST_STEPS = 20


class Thermostat:
    """Remembers the temperature at which that share of all moves is accepted though it costs more."""

    def __init__(self, run: Run, hot: float, worsening_share: float, drop: float, step: int) -> None:
        self.run, self.hot, self.worsening_share, self.drop, self.step = run, hot, worsening_share, drop, step
        self.limits = hot / 1000, hot * 100

    def cool(
        self, anneal: Callable[[int, float, float], float], until: float, most: float = 2.0**62, least: int = 0
    ) -> None:
        """Calls `anneal(iterations, temperature, share done)` up to that share of the budget, or `most` iterations."""
        run, began, done = self.run, self.run.progress, 0
        while (run.going(until) or (done < least and run.going())) and done < most:
            share = max((run.progress - began) / max(until - began, 1e-9), done / most)
            share = min(share, done / least) if least else share
            iterations = max(
                1, min(self.step, int(min(most, max(least, run.allowance(2**62, until) + done))) // LEAST_STEPS)
            )
            temperature = self.hot * self.drop ** -max(0.0, (share - WARMING_SHARE) / (1 - WARMING_SHARE))
            worsening = anneal(iterations, temperature, share)
            run.count(iterations)
            done += iterations
            if share < WARMING_SHARE:
                factor = (self.worsening_share / max(worsening, self.worsening_share / 4)) ** 0.3
                self.hot = min(max(self.hot * factor, self.limits[0]), self.limits[1])
