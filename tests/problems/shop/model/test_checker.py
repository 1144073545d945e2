"""Each rule of a plant, broken by hand, and the edges of each."""

from itertools import permutations

import pytest

import gsched
from gsched.core.schedule import Entry

# Time 0 is Monday 06:00. The saw is open from 0 to 8 and from 24 to 32; the oven from 16 to 24 and from 40 to 48.
PLANT = {
    "start": "2026-03-02 06:00",
    "unit": "hours",
    "objective": {"tardiness": 10, "setup_time": 0.5},
    "machines": ["saw", "oven"],
    "resources": {"operator": 1},
    "jobs": [
        {
            "name": "axle",
            "family": "steel",
            "due": "2026-03-02 23:00",
            "weight": 1.5,
            "operations": [{"times": {"saw": 3}, "wait": 13}, {"times": {"oven": 2}, "pause": False}],
        },
        {"name": "bush", "family": "brass", "release": 1, "operations": [{"times": {"saw": 4}, "needs": ["operator"]}]},
        {"name": "cog", "due": 30, "operations": [{"times": {"oven": 1}, "setup": 1, "needs": {"operator": 1}}]},
    ],
    "setups": [{"to": "brass", "time": 2}],
    "calendars": [{"shifts": ["Mon-Fri 06:00-14:00"]}, {"machines": ["oven"], "shifts": ["Mon-Fri 22:00-06:00"]}],
}


def operation(*fields):
    return Entry("operation", *fields)


VALID = [
    operation("axle", 1, "saw", 0, 3),
    operation("axle", 2, "oven", 16, 18),
    operation("bush", 1, "saw", 5, 25),
    operation("cog", 1, "oven", 40, 41),
]


def test_every_measure_of_a_plant():
    verdict = gsched.check(PLANT, VALID)
    assert (verdict.violations, verdict.objective) == ([], 10 * 12.5 + 0.5 * 3)
    assert verdict.metrics == {
        "makespan": 41,
        "max_workload": 7,
        "total_workload": 10,
        "tardiness": 1.5 * 1 + 11,
        "late_jobs": 2.5,
        "max_tardiness": 11,
        "flow_time": 1.5 * 18 + 24 + 41,
        "setup_time": 3,
    }


@pytest.mark.parametrize(
    ("row", "start", "end", "words"),
    [
        (2, 4, 8, "room for 1 of its set-up from steel to brass, which takes 2"),
        (3, 18, 19, "room for 0 of its set-up, which takes 1"),
        (2, 8, 28, "bush operation 1 starts at 2026-03-02 14:00, when the calendar of saw is closed"),
        (2, 5, 9, "its work is done at 2026-03-03 07:00"),
        (2, 28, 48, "its work is done at 2026-03-03 14:00"),
        (1, 23, 41, "axle operation 2 may not pause"),
        (0, 0.5, 3.5, "before the wait after axle operation 1 ends at 2026-03-02 22:30"),
        (3, 20, 21, "resource 'operator' to 2, above its capacity of 1"),
    ],
)
def test_each_broken_rule_is_named(row, start, end, words):
    schedule = VALID.copy()
    schedule[row] = schedule[row]._replace(start=start, end=end)
    assert words in "\n".join(gsched.check(PLANT, schedule).violations)


@pytest.mark.parametrize(
    ("row", "start", "end"),
    [(2, 28, 32), (2, 24, 28), (2, 24 + 1 / 3, 28 + 1 / 3), (3, 119.5, 184.5)],
    ids=["ends with its shift", "starts with its shift", "at 06:20", "pauses for the weekend"],
)
def test_the_edges_of_a_shift(row, start, end):
    schedule = VALID.copy()
    schedule[row] = schedule[row]._replace(start=start, end=end)
    assert gsched.check(PLANT, schedule).violations == []


def test_set_up_rows_may_be_stale():
    stale = [Entry("setup", "bush", 1, "saw", 0, 99), Entry("setup", None, None, "gone", -1, 0)]
    assert gsched.check(PLANT, VALID + stale) == gsched.check(PLANT, VALID)


def one_machine(*tasks, **keys):
    named = [{"name": name, "times": [time], "family": name[0], **more} for name, time, more in tasks]
    return {"machines": 1, "tasks": named, "objective": "setup_time", **keys}


def test_the_most_specific_rule_wins_whatever_the_order():
    keys = [("machine", "from", "to"), ("from", "to"), ("machine", "to"), ("to",), ("machine", "from"), ("from",)]
    values = {"machine": "M1", "from": "a", "to": "b"}
    rules = [{key: values[key] for key in own} | {"time": time} for time, own in enumerate([*keys, ("machine",), ()])]
    for first in range(len(rules) + 1):
        for given in (rules[first:], rules[first:][::-1]):
            shop = one_machine(("b", 1, {"setup": 8}), setups=given, set_up_for={"M1": "a"})
            assert gsched.check(shop, [operation("b", 1, "M1", 9, 10)]).objective == first


def test_a_machine_is_set_up_for_nothing_after_maintenance():
    stop = {"machine": "M1", "duration": 1, "earliest_end": 0, "latest_end": 20}
    shop = one_machine(("a1", 1, {}), ("a2", 1, {}), setups=[{"time": 3}], maintenance=[stop])
    first = operation("a1", 1, "M1", 3, 4)
    after = [first, operation("a2", 1, "M1", 4, 5), Entry("maintenance", None, None, "M1", 5, 6)]
    between = [first, Entry("maintenance", None, None, "M1", 4, 5), operation("a2", 1, "M1", 8, 9)]
    assert [gsched.check(shop, rows).objective for rows in (after, between)] == [3, 6]


FREE_ONE_WAY = [{"time": 9}, *({"from": a, "to": b, "time": 0} for a, b in ("ac", "cb", "bd"))]
THROUGH_THE_TIE = [operation(*row) for row in (("a", 1, "M1", 0, 1), ("b", 1, "M1", 1, 1), ("c", 1, "M1", 1, 1))]


@pytest.mark.parametrize(("after", "valid"), [([], True), (["b"], False)])
def test_rows_of_no_length_take_any_order_that_precedence_allows(after, valid):
    """From a to d takes 9, but nothing by way of c and then b."""
    tasks = ("a", 1, {}), ("b", 0, {}), ("c", 0, {"after": after}), ("d", 1, {})
    shop = gsched.read(one_machine(*tasks, setups=FREE_ONE_WAY, set_up_for={"M1": "a"}))
    verdicts = [gsched.check(shop, rows) for rows in permutations([*THROUGH_THE_TIE, operation("d", 1, "M1", 1, 2)])]
    assert all(verdict == verdicts[0] for verdict in verdicts)
    assert verdicts[0].valid == valid


def test_maintenance_of_no_length_may_tie_on_either_side():
    stop = {"machine": "M1", "duration": 0, "earliest_end": 0, "latest_end": 0}
    shop = one_machine(("a", 0, {}), setups=[{"time": 3}], set_up_for={"M1": "a"}, maintenance=[stop])
    rows = [Entry("maintenance", None, None, "M1", 0, 0), operation("a", 1, "M1", 0, 0)]
    assert gsched.check(shop, rows).valid and gsched.check(shop, rows[::-1]).valid


def test_a_large_tie_is_ordered():
    names = [f"{letter}{number}" for letter in "zyxwvutsrqponmlkjihg" for number in range(10)]
    chain = [{"from": a[0], "to": b[0], "time": 0} for a, b in zip(names[10::10], names[::10], strict=False)]
    shop = one_machine(*((name, 0, {}) for name in names), setups=[{"time": 1}, *chain])
    verdict = gsched.check(shop, [operation(name, 1, "M1", 1, 1) for name in names])
    assert (verdict.violations, verdict.objective) == ([], 1)
