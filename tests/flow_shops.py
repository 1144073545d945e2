"""Seeded flow shops with every objective and rule, and a brute force that shares nothing with the solvers."""

from decimal import Decimal
from itertools import pairwise, permutations, product

OBJECTIVES = ["makespan", "flow_time", "tardiness", {"makespan": 2.5, "flow_time": 1, "tardiness": 3}]
RULES = [
    [],
    ["setups"],
    ["no_wait"],
    ["blocking"],
    ["setups", "no_wait"],
    ["setups", "blocking"],
    ["no_wait", "blocking"],
]
COMBINATIONS = list(product(OBJECTIVES, RULES))


def label(value):
    return "sum" if isinstance(value, dict) else value if isinstance(value, str) else "+".join(value) or "plain"


def random_flow_shop(random, objective, rules, jobs, machines, longest=20, unit=1):
    """With zero times, missing and negative due dates, zero weights, and no triangle inequality."""

    def time():
        return random.choice([0, random.randint(0, longest), random.randint(0, longest), longest]) * unit

    def table(rows, columns):
        return [[time() for _ in range(columns)] for _ in range(rows)]

    content = {"problem": "flowshop", "objective": objective, "times": table(jobs, machines)}
    if objective != "makespan":
        dues = [random.randint(-longest, longest * (jobs + machines) // 2) * unit for _ in range(jobs)]
        content["due"] = [None if job and random.random() < 0.15 else due for job, due in enumerate(dues)]
        if random.random() < 0.6:
            content["weights"] = [random.choice([0, 1, 2, 7, Decimal("0.5")]) for _ in range(jobs)]
    return content | {
        rule: [table(jobs, jobs) for _ in range(machines)] if rule == "setups" else True for rule in rules
    }


def with_releases(random, content, longest=20, unit=1):
    """Some are missing or before time 0. They lie close together, or so far apart that the shop runs empty."""
    latest = longest * random.choice([1, len(content["times"]), 3 * len(content["times"])])
    releases = [random.randint(-longest, latest) * unit for _ in content["times"]]
    return content | {"release": [None if random.random() < 0.15 else release for release in releases]}


def releases_of(content):
    return [release or 0 for release in content.get("release", [0] * len(content["times"]))]


def earliest_starts(content, order, delay=lambda: 0):
    """A row for each job of the order. It raises starts until no rule is broken."""
    times, machines, rows = content["times"], range(len(content["times"][0])), []
    releases = releases_of(content)
    for before, job in pairwise([None, *order]):
        starts = [delay() for _ in machines]
        for machine in machines if rows else ():
            held = content.get("blocking") and machine + 1 in machines
            left = rows[-1][machine + 1] if held else rows[-1][machine] + times[before][machine]
            starts[machine] += left + (content["setups"][machine][before][job] if "setups" in content else 0)
        starts[0] = max(starts[0], releases[job])
        for machine in reversed(machines[1:]) if content.get("no_wait") else ():
            starts[machine - 1] = max(starts[machine - 1], starts[machine] - times[job][machine - 1])
        for machine in machines[1:]:
            starts[machine] = max(starts[machine], starts[machine - 1] + times[job][machine - 1])
        rows.append(starts)
    return rows


def cost(content, order, starts=None):
    count, objective = len(content["times"]), content["objective"]
    weights, dues = content.get("weights", [1] * count), content.get("due", [None] * count)
    rows, releases = starts or earliest_starts(content, order), releases_of(content)
    ends = {job: row[-1] + content["times"][job][-1] for job, row in zip(order, rows, strict=True)}
    measured = {
        "makespan": max(ends.values()),
        "flow_time": sum(weights[job] * (end - releases[job]) for job, end in ends.items()),
        "tardiness": sum(weights[job] * max(0, end - dues[job]) for job, end in ends.items() if dues[job] is not None),
    }
    terms = objective if isinstance(objective, dict) else {objective: 1}
    return sum(Decimal(weight) * measured[name] for name, weight in terms.items())


def all_costs(content):
    return [cost(content, order) for order in permutations(range(len(content["times"])))]
