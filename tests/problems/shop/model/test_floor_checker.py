"""One valid plan with workers, a load and overlap; each change to it breaks one rule, which must be named."""

from copy import deepcopy

import pytest

import gsched

SHOP = {
    "machines": ["Saw", "Mill", "Oven"],
    "batches": {"Oven": 6},
    "resources": {"tray": 2},
    "calendars": [{"machines": ["Mill"], "closed": [[20, 22]]}],
    "workers": [
        {"name": "Ann", "skills": ["mill", "set"], "closed": [[6, 30]]},
        {"name": "Ben", "skills": ["mill"]},
        {"name": "Cy"},
    ],
    "jobs": [
        {
            "name": "A",
            "quantity": 4,
            "operations": [
                {"times": {"Saw": 8}, "transfer": 1},
                {"times": {"Mill": 8}, "staff": "mill", "setup": 2, "setup_staff": "set"},
                {"times": {"Oven": 5}, "needs": {"tray": 2}, "staff": {"Cy": 0.5}},
            ],
        },
        {"name": "B", "quantity": 2, "operations": [{"times": {"Oven": 3}, "needs": {"tray": 1}}]},
        {"name": "C", "operations": [{"times": {"Saw": {"Ben": 4, "Cy": 2}}}]},
    ],
}
ROWS = {
    "A1": ("A", 1, "Saw", 0, 8),
    "A2": ("A", 2, "Mill", 2, 10),
    "A3": ("A", 3, "Oven", 10, 15),
    "B": ("B", 1, "Oven", 10, 15),
    "C": ("C", 1, "Saw", 10, 14),
}
STAFFING = {
    "set": ("Ann", "setup", "A", 2, 0, 2, 1),
    "first": ("Ann", "operation", "A", 2, 2, 6, 1),
    "second": ("Ben", "operation", "A", 2, 6, 10, 1),
    "oven": ("Cy", "operation", "B", 1, 10, 15, 0.5),
    "saw": ("Ben", "operation", "C", 1, 10, 14, 1),
}


def verdict(step=None, **changes):
    """`step` is a job's index, its step's, and keys for that. The other changes replace rows, add or remove them."""
    content, rows, staffing = deepcopy(SHOP), dict(ROWS), dict(STAFFING)
    if step:
        content["jobs"][step[0]]["operations"][step[1]] |= step[2]
    for name, row in changes.items():
        (rows if name in rows else staffing)[name] = row
    fields = ("worker", "kind", "job", "operation", "start", "end", "share")
    plan = {
        "schedule": [dict(zip((*fields[2:4], "machine", *fields[4:6]), row, strict=True)) for row in rows.values()],
        "staffing": [dict(zip(fields, row, strict=True)) for row in staffing.values() if row],
    }
    return gsched.check(content, plan)


def test_the_plan_is_valid_and_its_load_counts_once():
    assert (verdict().violations, verdict().metrics["total_workload"]) == ([], 8 + 8 + 5 + 4)


def test_a_loads_staffing_may_stand_under_each_member_and_a_stretch_may_be_cut_up():
    assert verdict(again=("Cy", "operation", "A", 3, 10, 15, 0.5))
    assert verdict(first=("Ann", "operation", "A", 2, 2, 3, 1), rest=("Ann", "operation", "A", 2, 3, 6, 1))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (dict.fromkeys(STAFFING), "the plan has no staffing"),
        ({"first": None, "second": None}, "A operation 2 needs mill, but the staffing has no worker for it"),
        ({"set": None}, "the set-up for A operation 2 needs set, but the staffing has no worker"),
        ({"set": ("Ben", "setup", "A", 2, 0, 2, 1)}, "needs set, but at 0 has Ben"),
        ({"set": ("Ann", "setup", "A", 2, 0, 1, 1)}, "is staffed for 1, but takes 2"),
        ({"set": ("Ann", "setup", "A", 2, 30, 32, 1)}, "but must lie between 0, when Mill is free, and 2"),
        ({"extra": ("Cy", "setup", "C", 1, 8, 9, 1)}, "the set-up for C operation 1 needs no staff, but has Cy"),
        ({"second": ("Cy", "operation", "A", 2, 6, 10, 1)}, "needs mill, but at 6 has Cy"),
        ({"second": ("Ben", "operation", "A", 2, 6, 10, 0.5)}, "at 6 has 0.5 of Ben"),
        ({"second": ("Ann", "operation", "A", 2, 6, 10, 1)}, "Ann is on A operation 2 at 6, but is not present"),
        ({"second": ("Dee", "operation", "A", 2, 6, 10, 1)}, "unknown worker 'Dee'"),
        ({"extra": ("Cy", "operation", "A", 9, 0, 1, 1)}, "A operation 9, which is not in the instance"),
        ({"extra": ("Cy", "operation", "A", 1, 0, 8, 1)}, "A operation 1 needs no staff, but has Cy"),
        ({"A2": ("A", 2, "Mill", 2, 9)}, "runs from 2 to 9, but its staff work from 2 to 10"),
        (
            {"first": ("Ann", "operation", "A", 2, 2, 5, 1), "second": ("Ben", "operation", "A", 2, 5, 10, 1)},
            "Ann must stay with A operation 2 at 5",
        ),
        (
            {"step": (0, 1, {"pause": False}), "second": ("Ben", "operation", "A", 2, 7, 11, 1)},
            "A operation 2 may not pause, but has no staff at 6",
        ),
        ({"second": ("Ben", "operation", "A", 2, 19, 23, 1)}, "at 20, when the calendar of Mill is closed"),
        (
            {"C": ("C", 1, "Saw", 8, 12), "saw": ("Ben", "operation", "C", 1, 8, 12, 1)},
            "the shares of the worker Ben add up to 2 at 8, on A operation 2 and C operation 1",
        ),
        ({"C": ("C", 1, "Saw", 10, 12), "saw": ("Ben", "operation", "C", 1, 10, 12, 1)}, "staffed for 2, but takes 4"),
        ({"step": (1, 0, {"size": 3})}, "has a size of 7, above the capacity of 6"),
        ({"step": (1, 0, {"family": "brass"})}, "has more than one family: none and brass"),
        ({"step": (1, 0, {"times": {"Oven": 6}})}, "is staffed for 5, but takes 6"),
        ({"step": (1, 0, {"needs": {"tray": 3}})}, "the resource 'tray' to 3"),
        ({"step": (1, 0, {"setup": 11})}, "with room for 10 of its set-up, which takes 11"),
        ({"B": ("B", 1, "Oven", 10, 13)}, "overlap on Oven, and are no batch"),
        ({"A1": ("A", 1, "Saw", 1, 9)}, "starts at 2, before the first transfer from A operation 1 arrives at 3"),
        ({"step": (0, 0, {"wait": 1})}, "runs out of pieces: the last transfer from A operation 1 arrives at 9"),
        ({"step": (0, 1, {"transfer": 1}), "A3": ("A", 3, "Oven", 5, 10)}, "before A operation 2 ends at 10"),
    ],
)
def test_each_broken_rule_is_named(changes, message):
    assert any(message in violation for violation in verdict(**changes).violations)
