"""A plant small enough to work out by hand, with one plan for it, and random plants."""

import random
from dataclasses import replace

import gsched
from gsched.core.schedule import Entry
from gsched.report.plan.plan import PlanView

PLANT = {
    "name": "forge",
    "problem": "jobshop",
    "start": "2026-03-02 06:00",
    "unit": "minutes",
    "objective": "tardiness",
    "machines": ["Saw", "Mill"],
    "resources": {"operator": 1},
    "jobs": [
        {
            "name": "Axle",
            "due": "2026-03-02 12:00",
            "operations": [
                {"times": {"Saw": 120}, "family": "steel", "needs": {"operator": 1}},
                {"times": {"Mill": 180}, "needs": {"operator": 1}},
            ],
        },
        {
            "name": "Bolt",
            "due": "2026-03-02",
            "operations": [
                {"times": {"Saw": 60}, "family": "brass", "needs": {"operator": 1}, "wait": 30},
                {"times": {"Mill": 100}},
            ],
        },
    ],
    "setups": [{"time": 20}],
    "set_up_for": {"Saw": "steel"},
    "calendars": [{"shifts": ["Mon-Fri 06:00-14:00"]}],
    "maintenance": [{"machine": "Mill", "duration": 30, "earliest_end": 400, "latest_end": 450}],
}
SCHEDULE = [
    Entry("operation", "Axle", 1, "Saw", 0, 120),
    Entry("operation", "Axle", 2, "Mill", 120, 300),
    Entry("setup", "Bolt", 1, "Saw", 280, 300),
    Entry("operation", "Bolt", 1, "Saw", 300, 360),
    Entry("maintenance", None, None, "Mill", 390, 420),
    Entry("operation", "Bolt", 2, "Mill", 420, 1480),  # it pauses overnight, and ends 400 minutes late
]
OFF_MACHINE = {
    **{key: PLANT[key] for key in ("problem", "start", "unit", "calendars")},
    "machines": ["Saw"],
    "jobs": [
        {"name": "Plated", "operations": [{"times": {"Saw": 60}}, {"duration": 600}]},  # it pauses overnight
        {"name": "Dried", "operations": [{"duration": 900, "clock": True}]},
        {"name": "Approval", "release": 100, "operations": [{"duration": 0}]},
        {"name": "Frame", "operations": [{"times": {"Saw": 30}, "lag": {"Approval:1": 120}}]},
    ],
}
PROJECT = {
    "problem": "tasks",
    "resources": {"crew": 3},
    "tasks": [
        {"name": "1", "duration": 4, "needs": {"crew": 2}},
        {"name": "2", "duration": 0, "after": ["1"]},
        {"name": "3", "duration": 4, "needs": {"crew": 1}, "after": ["2"]},
        {"name": "4", "duration": 8},
    ],
}
KILN = {
    "machines": ["Mill", "Oven"],
    "batches": {"Oven": 3},
    "workers": [
        {"name": "Ann", "skills": ["milling", "setting"], "closed": [[0, 2], [5, 99]]},
        {"name": "Ben", "skills": ["milling"], "closed": [[0, 5], [9, 99]]},
    ],
    "jobs": [
        {
            "name": "WO1001",
            "operations": [{"times": [4, None], "staff": "milling", "setup": 1, "setup_staff": "setting"}],
        },
        {"name": "WO1002", "operations": [{"Oven": 4}]},
        {"name": "WO1003", "operations": [{"Oven": 4}]},
    ],
}
HOSTILE = [
    "=1+1",
    "</script><img src=x onerror=alert(1)>",
    "'@a",
    "[x]:*?/\\",
    "$x_$ {{7*7}}",
    "007",
    "<r><t>a</t></r>",
    "bell\x07",
    r"bell\x07",
]


def forge(now=None):
    instance = gsched.read(PLANT)
    verdict = gsched.check(instance, SCHEDULE)
    assert verdict.valid, verdict.violations
    found = gsched.solve(instance, "greedy")
    result = replace(found, schedule=SCHEDULE, objective=verdict.objective, metrics=verdict.metrics, status="feasible")
    return PlanView(instance, replace(result, now=now))


def planned(content, algorithm="greedy"):
    instance = gsched.read(content)
    return PlanView(instance, gsched.solve(instance, algorithm))


def hostile_plant():
    """Each name is a job, a machine, a family and a resource."""
    jobs = [
        {"name": name, "due": 1, "family": name, "operations": [{"times": {name: 30}, "needs": {name: 1}}]}
        for name in HOSTILE
    ]
    shared = {key: PLANT[key] for key in ("problem", "start", "unit")}
    return shared | {"name": HOSTILE[1], "machines": HOSTILE, "resources": dict.fromkeys(HOSTILE, 1), "jobs": jobs}


def random_plant(seed, orders=6, machines=3, steps=3):
    """With every rule that can delay an order."""
    draw, names = random.Random(seed), [f"M{number}" for number in range(1, machines + 1)]

    def operation():
        times = {name: draw.choice([0, 15, 40, 95, 200]) for name in draw.sample(names, 2)}
        rules = {"needs": {"operator": draw.randint(1, 2)}, "wait": draw.randint(1, 90), "pause": False}
        return {"times": times, **{key: value for key, value in rules.items() if draw.random() < 0.4}}

    jobs = [
        {
            "name": f"Order {number}",
            "release": draw.randint(0, 40 * orders),
            "due": draw.randint(-100, 150 * orders),
            "family": draw.choice("abc"),
            "operations": [operation() for _ in range(steps)],
            **({"after": ["Order 1"]} if number == 3 else {}),
        }
        for number in range(1, orders + 1)
    ]
    calendars = [*PLANT["calendars"], {"machines": ["M1"], "shifts": ["Mon-Sat 22:00-10:00"]}]
    stop = {"machine": "M2", "duration": 30, "earliest_end": 100, "latest_end": 400}
    own = {"machines": names, "jobs": jobs, "calendars": calendars, "maintenance": [stop], "set_up_for": {}}
    return PLANT | own | {"resources": {"operator": max(2, machines * 2 // 3)}}


def saws(*closed):
    """From a Monday, 06:00, eight hours a day."""
    jobs = [("A", "Saw", 4, 9), ("B", "Saw", 2, 9), ("C", "Saw", 2, 9), ("D", "Mill", 3, 3)]
    return {
        "name": "Saws",
        "start": "2026-03-02 06:00",
        "unit": "hours",
        "objective": "tardiness",
        "machines": ["Saw", "Mill"],
        "calendars": [{"shifts": ["06:00-14:00"]}, {"machines": ["Saw"], "closed": list(closed)}],
        "jobs": [{"name": name, "due": due, "operations": [{on: time}]} for name, on, time, due in jobs],
    }


def planned_again():
    """The saw is down for the first two hours. So A is a little later, C is a day later, and D leaves a lost drill."""
    places = [("A", "Saw", 0, 4), ("B", "Saw", 6, 8), ("C", "Saw", 4, 6), ("D", "Drill", 1, 4), ("Gone", "Mill", 0, 1)]
    old, instance = [Entry("operation", job, 1, *place) for job, *place in places], gsched.read(saws([0, 2]))
    new = [("A", "Saw", 2, 6), ("B", "Saw", 6, 8), ("C", "Saw", 24, 26), ("D", "Mill", 0, 3)]
    result = gsched.solve(instance, "greedy", start=old, now=0)
    rows = [Entry("operation", job, 1, *place) for job, *place in new]
    return PlanView(instance, replace(result, schedule=rows), old)
