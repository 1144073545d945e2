"""Planning again after news, with a cost on each change, against planning freely from the same old plan."""

import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from statistics import fmean
from typing import Any

import gsched
from benchmarks.common import Effort, Finding, detail, generate
from gsched.core.result import Result
from gsched.formats.native.shop_writer import shop_content

PLANTS = {300: {"jobs": 67, "machines": 12, "tightness": 0.7}, 2000: {"jobs": 445, "machines": 40, "operators": 16}}
FIRST_PLANT = 100  # the seed; the search was tuned on plants below it
OLD_SECONDS, SECONDS = 30, 10
NOW = datetime(2026, 3, 3, 10)  # the second morning
LEAST_COST = 15  # of a change, in minutes of lateness, as in the template

Plant = dict[str, Any]


def with_rush_order(plant: Plant, old: Result, seed: int) -> Plant:
    """Like one of the others, but important, and due tomorrow."""
    rush = {"name": "Rush", "weight": 10, "release": NOW, "due": NOW + timedelta(days=1)}
    return plant | {"jobs": [*plant["jobs"], random.Random(seed).choice(plant["jobs"]) | rush]}


def with_breakdown(plant: Plant, old: Result, seed: int) -> Plant:
    """Of the machine that has the most work."""
    ends = {
        machine: sum(row.end - row.start for row in old.schedule if row.machine == machine)
        for machine in plant["machines"]
    }
    closed = {"machines": [max(ends, key=ends.__getitem__)], "closed": [[NOW, NOW + timedelta(hours=4)]]}
    return plant | {"calendars": [*plant["calendars"], closed]}


def change_cost(old: Result) -> int:
    """More in a plant that is very late anyway: to move a fifth of it then costs a tenth of its tardiness."""
    return max(LEAST_COST, round(old.objective / 2 / sum(row.kind == "operation" for row in old.schedule)))


def measure(effort: Effort) -> Iterator[Finding]:
    for size, settings in PLANTS.items():
        plants = [shop_content(generate("plant", FIRST_PLANT + seed, **settings)) for seed in effort.seeds]
        olds = [gsched.solve(plant, time_limit=OLD_SECONDS * effort.factor) for plant in plants]
        for news, change in (("a rush order", with_rush_order), ("a breakdown", with_breakdown)):
            detail("seed", "tardiness", "freely", "% moved", "freely")
            shares, sums = [], [0.0, 0.0]
            for seed, plant, old in zip(effort.seeds, plants, olds, strict=True):
                options: dict[str, Any] = {
                    "start": old,
                    "now": NOW,
                    "time_limit": SECONDS * effort.factor,
                    "seed": seed,
                }
                both = [
                    gsched.solve(change(plant, old, seed), change_cost=cost, **options)
                    for cost in (change_cost(old), 0)
                ]
                ahead = sum(row.kind == "operation" and row.start >= (both[0].now or 0) for row in old.schedule)
                moved = [100 * len(result.moved or ()) / ahead for result in both]
                detail(seed, *(result.objective for result in both), *moved)
                shares.append(moved[0])
                sums = [total + result.objective for total, result in zip(sums, both, strict=True)]
            what, excess = f"{size:,} operations, {news}", 100 * (sums[0] - sums[1]) / max(sums[1], 1)
            yield Finding(
                f"{what}, moved", f"{fmean(shares):.1f}%, at most {max(shares):.1f}%", "20%", max(shares) <= 20
            )
            yield Finding(f"{what}, tardiness against planning freely", f"{excess:+.1f}%", "+5%", excess <= 5)
