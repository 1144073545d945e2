"""Pins, a frozen time and the cost of a change, on small plants with all rules mixed, against brute force."""

import random
from contextlib import suppress
from datetime import datetime, timedelta

import pytest

import gsched
from gsched.core.errors import InfeasibleError, UndecidedError
from tests.floors import random_floor
from tests.problems.shop.replanning.test_properties import has_no_doubt, mornings


def day_of(content, time):
    """Without dates, every start is a day of its own."""
    return (datetime.fromisoformat(content["start"]) + timedelta(hours=time)).date() if "start" in content else time


def pushed_among_themselves(morning, chosen):
    """By node. None if maintenance has a say in that."""
    brute, facts = morning.brute, morning.facts
    begun, nodes = {row.node for row in facts}, set(chosen)
    for node in reversed(range(len(brute.steps))):
        nodes |= brute.steps[node].after.keys() - begun if node in nodes else set()
    rows = facts
    for row in (row for row in morning.rows if row.node in nodes):
        rows += (brute.place(rows, row.node, row.machine, morning.now, row.start),)
    return {row.node: row for row in rows[len(facts) :]}


def least_cost(morning, fixed, cost):
    """Of the objective and the moves together. An operation starts as soon as it can, or waits for its old day."""
    brute, old, least = morning.brute, {row.node: row for row in morning.rows}, float("inf")

    def is_moved(row):
        before = old.get(row.node)
        days = (day_of(brute.content, each.start) for each in (row, before))
        return bool(before) and row.node < len(brute.steps) and (row.machine != before.machine or len({*days}) > 1)

    def choices(rows):
        for row in brute.extensions(rows, morning.now):
            if row.node in fixed:
                row = brute.place(rows, row.node, row.machine, morning.now, fixed[row.node].start)
                yield from [row] * (row[:4] == fixed[row.node][:4])
                continue
            yield row
            if cost and is_moved(row) and row.machine == old[row.node].machine and row.start < old[row.node].start:
                day = day_of(brute.content, old[row.node].start)
                first = next(time for time in range(row.start, 10**4) if day_of(brute.content, time) == day)
                yield brute.place(rows, row.node, row.machine, morning.now, first)

    def extend(rows, latest, moves):
        nonlocal least
        if (value := brute.value(rows) + cost * moves) < least and len(rows) == brute.nodes:
            least = value
        for row in choices(rows) if value < least else ():
            if row.start >= latest:
                extend((*rows, row), row.start, moves + is_moved(row))

    extend(morning.facts, 0, 0)
    return least


def try_morning(morning, seed):
    rng, brute = random.Random(seed), morning.brute
    ahead = [row for row in morning.rows if row.node not in {fact.node for fact in morning.facts}]
    pins = [row for row in ahead if rng.random() < 0.2 and row.node < len(brute.steps)]
    freeze, cost = rng.choice([None, None, morning.now + rng.randint(1, 8)]), rng.choice([0, 0.5, 2, 7])
    frozen = [row for row in ahead if freeze and row.start < freeze]
    instants = [(row.machine, row.start) for row in morning.rows if row.start == row.end]
    if not has_no_doubt(morning) or ((pins or frozen) and (brute.stops or instants)):
        return False
    fixed = pushed_among_themselves(morning, [row.node for row in pins + frozen])
    old = [
        entry | {"pinned": row in pins} for row, entry in zip(morning.rows, brute.schedule(morning.rows), strict=True)
    ]
    options = {"start": old, "now": morning.now, "freeze": freeze}
    algorithm = rng.choice(["auto", "auto", "exact", "grasp", "greedy"])
    result = gsched.solve(morning.shop, algorithm, change_cost=cost, iterations=300, **options)
    assert gsched.check(morning.shop, result, **options).violations == []
    rows = {row[1:3]: row[3:] for row in result.schedule if row.kind == "operation"}
    key = {node: (step.job["name"], step.number) for node, step in enumerate(brute.steps)}
    assert {row[1:3] for row in result.pinned or ()} == {key[row.node] for row in pins}
    if all(rows[key[row.node]] == row[1:4] for row in morning.rows if row.node in fixed):  # as it should be if it can
        fixed = {row.node: row for row in morning.rows if row.node in fixed}
    assert {node: rows[key[node]] for node in fixed} == {node: row[1:4] for node, row in fixed.items()}
    least, total = least_cost(morning, fixed, cost), result.objective + cost * len(result.moved)
    assert total == least if algorithm in ("auto", "exact") else total >= least
    assert result.lower_bound <= least_cost(morning, fixed, 0)
    assert result.status == "feasible" or not (cost and result.moved and len(fixed) < len(ahead))
    return True


def test_the_plan_keeps_the_fixed_rows_and_reaches_the_least_cost_around_them():
    tried = 0
    for seed in range(60):
        for morning in mornings([seed], change=True):
            with suppress(InfeasibleError):
                tried += try_morning(morning, seed)
    assert tried > 20


def try_floor(seed):
    content = random_floor(rng := random.Random(seed), 8)
    old = gsched.solve(content, "greedy").to_dict()
    now = rng.randint(0, old["metrics"]["makespan"] // 2)
    for row in old["schedule"]:
        row["pinned"] = row["kind"] != "setup" and rng.random() < 0.2
    options = {"start": old, "now": now, "freeze": rng.choice([None, now + 6])}
    new = gsched.solve(content, change_cost=rng.choice([0, 1]), iterations=30, **options).to_dict()
    fixed = [row for row in old["schedule"] if row["pinned"] or row["start"] < (options["freeze"] or 0)]
    places = [[*row.values()][:5] for row in new["schedule"]]
    assert all([*row.values()][:5] in places for row in fixed if row["kind"] != "setup")
    assert not gsched.solve(content, change_cost=10**5, iterations=30, **options).moved
    owner = rng.choice([*content.get("workers", []), *content["calendars"], {}])
    owner["closed"] = [*owner.get("closed", []), [now, now + 5]]
    result = gsched.solve(content, rng.choice(["auto", "greedy", "exact"]), change_cost=1, iterations=30, **options)
    assert gsched.check(content, result.to_dict(), **options).violations == []


def solvable(trial, seeds):
    """How many of the seeds give a floor that has a plan, and so a whole trial."""
    tried = 0
    for seed in seeds:
        with suppress(InfeasibleError, UndecidedError):
            trial(seed)
            tried += 1
    return tried


def test_on_a_floor_fixed_rows_stay_with_no_news_and_the_plan_is_valid_with_news():
    assert solvable(try_floor, range(10)) > 5


SAW = {"machines": ["Saw", "Mill"], "tasks": [{"name": name, "times": {"Saw": 4}} for name in "ABC"]}


def plan(*starts, pinned=""):
    return [
        {"job": job, "machine": "Saw", "start": start, "end": start + 4, "pinned": job in pinned}
        for job, start in zip("ABC", starts, strict=True)
    ]


def starts(result):
    return [row.start for row in result.schedule]


@pytest.mark.parametrize("algorithm", ["auto", "greedy", "exact"])
def test_a_row_moved_by_hand_stays_and_the_rest_fills_the_time_before_it(algorithm):
    result = gsched.solve(SAW, algorithm, start=plan(6, 4, 8, pinned="A"), iterations=50)
    assert (starts(result)[0], sorted(starts(result)[1:])) == (6, [0, 10]) or algorithm == "greedy"
    assert starts(result)[0] == 6
    assert starts(gsched.solve(SAW, start=result.to_dict(), now=1, iterations=50))[0] == 6


def test_pins_that_collide_are_pushed_with_a_notice(caplog):
    assert starts(gsched.solve(SAW, start=plan(5, 7, 20, pinned="AB"), iterations=50)) == [5, 9, 0]
    assert "fixed work cannot start as in the old plan: B at 9, not 7" in caplog.text


@pytest.mark.parametrize("wrong", [(4, 0, 8), (0, 5, 9), (0, 8, 4)])
def test_check_names_a_frozen_row_that_has_moved(wrong):
    assert gsched.check(SAW, plan(0, 4, 9), start=plan(0, 4, 8), freeze=5)
    assert gsched.check(SAW, plan(*wrong), start=plan(0, 4, 8), now=0)
    assert "is pinned or frozen" in gsched.check(SAW, plan(*wrong), start=plan(0, 4, 8), freeze=5).violations[0]


@pytest.mark.parametrize(("freeze", "frozen"), [("2h", 1), ("390 min", 2), (timedelta(days=1), 3), (21, 3)])
def test_a_length_is_frozen_from_now_on(freeze, frozen):
    result = gsched.solve(SAW | {"unit": "hours"}, start=plan(10, 15, 20), now=9, freeze=freeze, iterations=50)
    assert sum(new == old for new, old in zip(starts(result), (10, 15, 20), strict=True)) == frozen


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"freeze": 5}, "`freeze` needs the plan that was being followed"),
        ({"start": plan(0, 4, 8), "freeze": "1d"}, "1d needs the unit of the plant's times"),
        ({"start": plan(0, 4, 8), "now": "today"}, "'today' needs the date of time 0"),
        ({"start": plan(0, 4, 8), "change_cost": -1}, "change_cost: expected a number from 0"),
        ({"start": [plan(0, 4, 8, pinned="A")[0] | {"machine": "Mill"}]}, "A is pinned to Mill, which cannot do it"),
    ],
)
def test_what_cannot_be_fixed_is_refused(options, words):
    with pytest.raises(gsched.InputError, match=words):
        gsched.solve(SAW, iterations=1, **options)
