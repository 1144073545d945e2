"""Plants and old plans edited at random. All work after `now` must obey today's plant, as brute force reads it."""

import copy
import random
from collections import Counter
from datetime import datetime, timedelta
from itertools import pairwise

import gsched
from tests.plants import BruteForce, Row, facts_of, random_plant


def edited_plant(content, now, rng):
    """Closed times before and after now, and other lengths."""
    content = copy.deepcopy(content)
    for _ in range(rng.randint(0, 2)):
        closed = [[begin := max(0, now + rng.randint(-4, 2)), begin + rng.randint(1, 30)]]
        content.setdefault("calendars", []).append({"machines": [rng.choice(content["machines"])], "closed": closed})
    for step in BruteForce(content).steps:
        if rng.random() < 0.3:
            step.times.update({machine: max(0, time + rng.randint(-2, 4)) for machine, time in step.times.items()})
    return content


def with_start_moved(content, hours):
    """The same plant, told from a later start."""
    content, start = copy.deepcopy(content), datetime.fromisoformat(content["start"])
    content["start"] = start + timedelta(hours=hours)
    for entry in content.get("calendars", []):
        entry["closed"] = [[start + timedelta(hours=time) for time in span] for span in entry["closed"]]
    for entry in [*content.get("jobs", content.get("tasks")), *content.get("maintenance", [])]:
        points = entry.keys() & {"due", "release", "earliest_end", "latest_end"}
        entry.update({key: start + timedelta(hours=entry[key]) for key in points})
    return content


def mornings(seeds):
    for seed in seeds:
        rng = random.Random(seed)
        content = {"start": "2026-03-02 06:00", "unit": "hours"} | random_plant(rng, most=6)
        del content.get("maintenance", [])[1:]  # or rows and tasks might be matched another way
        if not (rows := BruteForce(content).any_rows(rng)):
            continue
        now, brute = rng.choice(rows).start + rng.choice([0, 1, 1, 2, 5]), BruteForce(content)
        overrun = {row.node for row in rows if row.start < now and row.node < len(brute.steps) and rng.random() < 0.3}
        rows = [row._replace(end=row.end + rng.randint(1, 9) * (row.node in overrun)) for row in rows]
        moved = min([rng.choice([0, rng.randint(0, now), now]), *(stop["latest_end"] for stop in brute.stops)])
        yield BruteForce(edited_plant(content, now, rng)), rows, now, moved


def assert_obeys(brute, rows, facts, now):
    assert sorted(rows) == list(range(brute.nodes))
    assert [rows[node][:4] for node in facts] == [row[:4] for row in facts.values()], brute.content
    for node, row in rows.items():
        if node in facts:
            continue
        others = [other for other in rows.values() if other is not row]
        assert row.start >= now and brute.has_resources(others, node, row.start, row.end)
        assert not row.machine or not any(
            o.machine == row.machine and o.start < row.end and row.start < o.end for o in others
        )
        if node >= len(brute.steps):
            assert brute.stops[0]["earliest_end"] <= row.end <= brute.stops[0]["latest_end"]
            continue
        step = brute.steps[node]
        assert brute.slot(node, row.machine, row.start) == (row.start, row.end)
        assert row.start >= step.job.get("release", 0)
        for before, delay in step.after.items():
            wait = max(
                brute.steps[before].keys.get("wait", 0),
                delay * (rows[before].machine != row.machine or not row.machine),
            )
            assert row.start >= brute.after_work(None, rows[before].end, step.lags.get(before, 0))
            assert row.start >= rows[before].end + wait
    for machine in brute.content["machines"]:
        own = sorted((row for row in rows.values() if row.machine == machine), key=lambda row: row[2:4])
        if len({row[2:4] for row in own}) < len(own):
            continue  # a tie may run in either order
        for last, row in pairwise([None, *own]):
            if row.node not in facts and row.node < len(brute.steps):
                family = brute.steps[last.node].family if last and last.node < len(brute.steps) else None
                setup = brute.setup(
                    machine, family if last else brute.content.get("set_up_for", {}).get(machine), row.node
                )
                assert brute.after_work(machine, max(now, last.end if last else 0), setup) <= row.start


def test_all_work_after_now_obeys_todays_plant():
    seen = Counter()
    for index, (brute, old, now, moved) in enumerate(mornings(range(220))):
        facts, plant = facts_of(brute, old, now), with_start_moved(brute.content, moved)
        start = brute.schedule(row._replace(start=row.start - moved, end=row.end - moved) for row in old)
        try:
            algorithm = ("auto", "greedy", "grasp", "greedy")[index % 4]
            result = gsched.solve(plant, algorithm, start=start, now=now - moved, iterations=20)
        except gsched.InfeasibleError:
            assert brute.best(facts.values(), now) is None, brute.content
            continue
        nodes = {(step.job["name"], step.number): node for node, step in enumerate(brute.steps)}
        rows = [
            Row(nodes.get(row[1:3], len(nodes)), row.machine, row.start + moved, row.end + moved, 0)
            for row in result.schedule
            if row.kind != "setup"
        ]
        assert_obeys(brute, {row.node: row for row in rows}, facts, now)
        assert gsched.check(plant, result, start=start, now=now - moved).violations == []
        prolonged = any(facts[row.node] != row for row in old if row.node in facts)
        void = any(row.start < now and row.node not in facts for row in old)
        if prolonged or void:
            assert not gsched.check(plant, start, start=start, now=now - moved)
        seen.update(prolonged=prolonged, void=void, before_start=any(row.start < moved for row in old), solved=1)
    assert min(seen.values()) >= 15, seen
