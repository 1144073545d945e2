"""The temperature of a plant's annealing over part of a run's budget: found by trial, then lowered geometrically."""

import math
from collections.abc import Callable
from typing import NamedTuple

from gsched.core.search.run import Run

MOVES_PER_ITERATION = 100
CALIBRATION_SHARE = 0.05  # of the part, to find the first temperature: more finds it better, and leaves less to cool
HOTTEST = 20  # times the first guess: where most moves cost nothing, no temperature would give the wanted share
LEAST_STEPS = 20  # a short budget takes shorter steps, so that it still cools gradually


class CoolingSchedule(NamedTuple):
    worsening_share: float  # of all moves, accepted at the start though they cost more
    drop: float  # the factor from the first temperature to the last
    step: int = 20  # iterations at one temperature

    def scaled(self, factor: float) -> "CoolingSchedule":
        return self._replace(worsening_share=factor * self.worsening_share)


class AnnealingStep(NamedTuple):
    """What some iterations at one temperature gave."""

    worsening_share: float
    mean_cost: float
    best_value: float  # the least objective since the annealer loaded its list


class AdaptiveTemperature:
    """Finds the first temperature, which gives the schedule's worsening share, and keeps it for the next cooling."""

    def __init__(self, run: Run, schedule: CoolingSchedule, guess: float) -> None:
        self.run, self.schedule, self.initial, self.limits = run, schedule, guess, (guess / 1000, guess * HOTTEST)
        self.cooled = 0.0  # the share of the cooling under way that is done

    def cool(
        self,
        anneal: Callable[[int, float], AnnealingStep],
        until: float,
        max_iterations: float = math.inf,
        min_iterations: int = 0,
    ) -> None:
        """Calls `anneal(iterations, temperature)` until that share of the budget is spent, or the iterations are."""
        run, began, done, (wanted, drop, step) = self.run, self.run.progress, 0, self.schedule
        expected = min(max_iterations, max(min_iterations, run.allowance(2**62, until)))
        step = max(1, min(step, int(expected) // LEAST_STEPS))
        while done < max_iterations and run.going(until if done >= min_iterations else 1):
            share = max((run.progress - began) / max(until - began, 1e-9), done / max_iterations)
            self.cooled = min(share, done / min_iterations) if min_iterations else share
            temperature = self.initial * drop ** -max(0.0, (self.cooled - CALIBRATION_SHARE) / (1 - CALIBRATION_SHARE))
            worsening = anneal(iterations := run.allowance(step), temperature).worsening_share
            run.count(iterations)
            done += iterations
            if self.cooled < CALIBRATION_SHARE:
                factor = (wanted / max(worsening, wanted / 4)) ** 0.3
                self.initial = min(max(self.initial * factor, self.limits[0]), self.limits[1])
