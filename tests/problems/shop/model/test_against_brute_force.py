import json
import random

import numpy as np
import pytest

import gsched
from gsched.formats.native.writing import native_text
from gsched.problems.shop.model.solution import from_schedule, running_order, to_schedule
from gsched.problems.shop.model.workable import workable
from tests.plants import BruteForce, random_plant

SEEDS = range(250)


def samples(seeds=SEEDS):
    for seed in seeds:
        rng = random.Random(seed)
        brute = BruteForce(random_plant(rng))
        if rows := brute.any_rows(rng):
            yield rng, brute, gsched.read(brute.content), rows


@pytest.fixture(scope="module")
def cases():
    return list(samples())


def has_ties(rows):
    instants = [(row.machine, row.start) for row in rows if row.start == row.end]
    return len(set(instants)) < len(instants)


def test_the_checker_accepts_and_measures_what_brute_force_builds_in_any_row_order(cases):
    for rng, brute, shop, rows in cases:
        verdict, expected = gsched.check(shop, brute.schedule(rows)), brute.measures(rows)
        assert verdict.violations == [], brute.content
        assert gsched.check(shop, brute.schedule(rng.sample(rows, len(rows)))) == verdict
        assert max(row.end for row in rows) <= shop.horizon
        if has_ties(rows):  # another order of them may need less
            assert verdict.metrics.get("setup_time", 0) <= expected.pop("setup_time")
        else:
            assert verdict.objective == brute.value(rows)
        assert all(verdict.metrics.get(name, value) == value for name, value in expected.items()), brute.content


def test_no_schedule_that_the_checker_accepts_beats_brute_force(cases):
    """Each row of an optimum is tried earlier: whatever is still valid cannot be better."""
    refused = 0
    for _, brute, shop, _ in cases[:70]:
        best = brute.best()
        for index, row in enumerate(best):
            for start in range(max(0, row.start - 3), row.start):
                is_step = row.node < len(brute.steps)
                time = brute.steps[row.node].times[row.machine] if is_step else row.end - row.start
                end = brute.after_work(row.machine, start, time) if is_step else start + time
                rows = [*best[:index], row._replace(start=start, end=end), *best[index + 1 :]]
                verdict = gsched.check(shop, brute.schedule(rows))
                assert not verdict or verdict.objective >= brute.value(best), brute.content
                refused += not verdict
    assert refused > 300


def test_a_solution_becomes_the_same_rows_with_their_set_ups(cases):
    for _, brute, shop, rows in cases:
        given = gsched.api._schedule(brute.schedule(rows), shop)
        solution = from_schedule(workable(shop), given)
        schedule = to_schedule(workable(shop), solution)
        assert sorted(map(str, given)) == sorted(str(row) for row in schedule if row.kind != "setup")
        starts, total = {(row.job, row.operation): row.start for row in given}, 0
        for row in (row for row in schedule if row.kind == "setup"):
            hours = [brute.is_open(row.machine, hour) for hour in range(row.start, starts[row.job, row.operation])]
            assert hours[0] and hours[row.end - row.start - 1] and not any(hours[row.end - row.start :])
            total += sum(hours)
        assert total == gsched.check(shop, schedule).metrics.get("setup_time", 0)


def test_the_running_order_rebuilds_a_schedule_with_nothing_later(cases):
    for _, brute, shop, rows in cases:
        if len(brute.stops) < 2:  # or rows and tasks might be matched another way
            solution = from_schedule(solvable := workable(shop), gsched.api._schedule(brute.schedule(rows), shop))
            old, new = {row.node: row for row in rows}, ()
            stand_ins = range(len(shop.operations), len(solvable.operations))
            for node in (node for node in running_order(solvable, solution).tolist() if node not in stand_ins):
                node -= len(stand_ins) * (node >= len(shop.operations))
                new += (brute.place(new, node, old[node].machine),)
                assert new[-1].start <= old[node].start, brute.content


def test_the_table_of_set_ups_and_the_open_stretches_follow_the_rules(cases):
    for _, brute, shop, _ in cases:
        for index, machine in enumerate(shop.machines):
            table = shop.setups.tables[shop.setups.layers[index]][:, shop.families]
            times = [
                [brute.setup(machine, f or None, n) for n in range(len(brute.steps))] for f in shop.setups.families
            ]
            assert np.where(table < 0, shop.own_setups, table).tolist() == times
            begins, ends = shop.calendars[index].stretches(200)
            hours = [hour for begin, end in zip(begins, ends, strict=True) for hour in range(begin, min(end, 200))]
            assert hours == [hour for hour in range(200) if brute.is_open(machine, hour)]
            assert (begins[1:] > ends[:-1]).all()


def test_converting_loses_nothing(cases):
    for _, _, shop, _ in cases:
        text = native_text(shop, as_json=True)
        again = gsched.read(json.loads(text))
        assert (again.fingerprint(), native_text(again, as_json=True)) == (shop.fingerprint(), text)
