"""Planning again on small plants with all rules mixed, against brute force."""

import copy
import random
from fractions import Fraction
from typing import NamedTuple

import pytest

import gsched
from gsched.core.search.budget import Budget
from gsched.core.search.run import Run
from gsched.formats.schedules.reading import to_entries
from gsched.problems import find_facts
from gsched.problems.shop.model.solution import from_schedule, to_schedule
from gsched.problems.shop.model.workable import workable
from gsched.problems.shop.replanning.subproblem import Replanning
from tests.plants import BruteForce, facts_of, random_plant


class Morning(NamedTuple):
    brute: BruteForce  # of the plant as it is now
    shop: object
    old: list
    rows: tuple  # the old plan's, in running order
    now: int

    @property
    def facts(self):
        facts = facts_of(self.brute, self.rows, self.now)
        return tuple(facts[row.node] for row in self.rows if row.node in facts)

    def check(self, schedule):
        return gsched.check(self.shop, schedule, start=self.old, now=self.now)

    def pushed(self):
        subproblem = Replanning(find_facts(self.shop, self.old, Fraction(self.now)))
        return subproblem.schedule(subproblem.first_solution(Run(Budget())))


def disturbed(content, now, rng):
    """A breakdown, a rush order, and longer times for work that has not begun."""
    content = copy.deepcopy(content)
    jobs = content.get("jobs") or content["tasks"]
    if rng.random() < 0.6:
        closed = [[begin := now + rng.randint(0, 2), begin + rng.randint(1, 6)]]
        content.setdefault("calendars", []).append({"machines": [rng.choice(content["machines"])], "closed": closed})
    if rng.random() < 0.6:
        rush = copy.deepcopy(rng.choice(jobs)) | {"name": "rush", "due": now + 3, "after": {}}
        jobs.append(rush | ({"operations": rush["operations"][:1]} if "operations" in rush else {}))
    return content


def mornings(seeds, change):
    for seed in seeds:
        rng = random.Random(seed)
        before = BruteForce(random_plant(rng, most=6))
        if not (rows := before.any_rows(rng)):
            continue
        now = rng.choice(rows).start + rng.choice([0, 1, 1, 2])
        brute = BruteForce(disturbed(before.content, now, rng) if change else before.content)
        added = len(brute.steps) - len(before.steps)
        rows = tuple(row._replace(node=row.node + added * (row.node >= len(before.steps))) for row in rows)
        yield Morning(brute, gsched.read(brute.content), to_entries(brute.schedule(rows), str), rows, now)


def has_no_doubt(morning):
    """Whether rows alone tell the order of the facts, and which maintenance task is which."""
    instants = [(row.machine, row.start) for row in morning.facts if row.start == row.end]
    return len(set(instants)) == len(instants) and len({stop["machine"] for stop in morning.brute.stops}) == len(
        morning.brute.stops
    )


@pytest.fixture(scope="module")
def changed():
    """Without those in which a breakdown leaves no room for maintenance."""
    every = mornings(range(100), change=True)
    return [each for each in every if not each.brute.stops or each.brute.best(each.facts, each.now)]


def test_with_nothing_changed_the_old_plan_is_valid_and_is_not_pushed():
    for morning in mornings(range(100), change=False):
        bare = gsched.api._schedule(morning.old, morning.shop)
        old = to_schedule(solvable := workable(morning.shop), from_schedule(solvable, bare))  # with its set-ups
        morning = morning._replace(old=old)
        assert morning.check(old) == gsched.check(morning.shop, old), morning.brute.content
        assert sorted(morning.pushed(), key=str) == sorted(old, key=str), morning.brute.content


def test_the_old_plan_pushed_later_is_valid_and_nothing_in_it_is_earlier(changed):
    pushes = 0
    for morning in changed:
        pushed = morning.pushed()
        assert morning.check(pushed).violations == [], morning.brute.content
        rows = {row[:3]: row for row in pushed}
        for row in (row for row in morning.old if row.kind == "operation"):
            assert rows[row[:3]].machine == row.machine and rows[row[:3]].start >= row.start
            pushes += rows[row[:3]].start > row.start
    assert pushes > 20


def test_the_checker_takes_what_brute_force_builds_on_the_facts_and_no_moved_fact(changed):
    for morning in filter(has_no_doubt, changed):
        rows = morning.brute.best(morning.facts, morning.now)
        assert morning.check(morning.brute.schedule(rows)).violations == [], morning.brute.content
        for index, row in enumerate(rows):
            shift = 1 if row.start < morning.now else morning.now - 1 - row.start
            wrong = [*rows[:index], row._replace(start=row.start + shift, end=row.end + shift), *rows[index + 1 :]]
            words = "it is a fact" if row.start < morning.now else "before now"
            assert words in "\n".join(morning.check(morning.brute.schedule(wrong)).violations)


def test_the_new_plan_keeps_the_facts_beats_the_pushed_one_and_reaches_the_optimum(changed):
    for index, morning in enumerate(changed[:60]):
        algorithm = ("auto", "exact", "auto", "grasp", "greedy")[index % 5]
        result = gsched.solve(morning.shop, algorithm, start=morning.old, now=morning.now, iterations=300)
        facts = sorted(to_entries(morning.brute.schedule(morning.facts), str), key=str)
        assert sorted((row for row in result.schedule if row.start < morning.now), key=str) == facts
        verdict = morning.check(result)
        assert (verdict.violations, verdict.objective) == ([], result.objective)
        assert result.objective <= morning.check(morning.pushed()).objective
        if has_no_doubt(morning):
            optimum = morning.check(morning.brute.schedule(morning.brute.best(morning.facts, morning.now))).objective
            assert result.lower_bound <= optimum <= result.objective, morning.brute.content
            assert result.objective == optimum or algorithm not in ("auto", "exact"), morning.brute.content


def test_an_optimal_plan_stays_as_it_is():
    for morning in mornings(range(20), change=False):
        old = gsched.solve(morning.shop, "exact", iterations=1).schedule
        result = gsched.solve(morning.shop, start=old, now=morning.now, iterations=100)
        assert (sorted(result.schedule, key=str), result.changes) == (sorted(old, key=str), (0, 0))
