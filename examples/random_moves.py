"""A flow shop solver: it moves a random job to a random place, and keeps the move unless it costs too much."""

import random
import time


def makespan(times, order):
    ends = [0] * len(times[0])
    for job in order:
        ready = 0
        for machine, duration in enumerate(times[job]):
            ends[machine] = ready = max(ready, ends[machine]) + duration
    return ends[-1]


def solve(instance, seed, seconds, slack=0.002):
    """Returns the jobs in order, numbered from 1."""
    times, rng, deadline = instance["times"], random.Random(seed), time.monotonic() + seconds
    best = order = sorted(range(len(times)), key=lambda job: -sum(times[job]))
    least = makespan(times, order)
    while time.monotonic() < deadline:
        trial = order.copy()
        trial.insert(rng.randrange(len(trial)), trial.pop(rng.randrange(len(trial))))
        value = makespan(times, trial)
        if value <= least * (1 + slack):
            order = trial
        if value < least:
            best, least = trial, value
    return [job + 1 for job in best]
