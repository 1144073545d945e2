"""The temperature over one stretch of a run's budget: found by trial, then lowered geometrically."""

import math
from collections.abc import Callable
from typing import NamedTuple

from gsched.core.search.run import Run

WARMING_SHARE = 0.05  # of the stretch
HOTTEST = 20  # times the first guess: where most moves cost nothing, no heat would give the share
LEAST_STEPS = 20


class CoolingSchedule(NamedTuple):
    worsening_share: float  # of all moves, accepted at the start though they cost more
    drop: float  # the factor from the first temperature to the last
    step: int = 20  # iterations at one temperature

    def scaled(self, factor: float) -> "CoolingSchedule":
        return self._replace(worsening_share=factor * self.worsening_share)


class AdaptiveTemperature:
    """Remembers the temperature that gave its regime's share, from one stretch to the next."""

    def __init__(self, run: Run, cooling: CoolingSchedule, guess: float) -> None:
        self.run, self.cooling, self.hot = run, cooling, guess
        self.limits = guess / 1000, guess * HOTTEST

    def cool(
        self, anneal: Callable[[int, float, float], float], until: float, most: float = math.inf, least: int = 0
    ) -> None:
        """Calls `anneal(iterations, temperature, share done)`, which returns its worsening share.

        It goes on up to that share of the budget, but for `least` iterations at least and for `most` at most.
        """
        run, began, done, (wanted, drop, step) = self.run, self.run.progress, 0, self.cooling
        step = max(1, min(step, int(min(most, max(least, run.allowance(2**62, until)))) // LEAST_STEPS))
        while done < most and run.going(until if done >= least else 1):
            share = max((run.progress - began) / max(until - began, 1e-9), done / most)
            share = min(share, done / least) if least else share
            temperature = self.hot * drop ** -max(0.0, (share - WARMING_SHARE) / (1 - WARMING_SHARE))
            worsening = anneal(iterations := run.allowance(step), temperature, share)
            run.count(iterations)
            done += iterations
            if share < WARMING_SHARE:
                factor = (wanted / max(worsening, wanted / 4)) ** 0.3
                self.hot = min(max(self.hot * factor, self.limits[0]), self.limits[1])
