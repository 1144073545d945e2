"""Random shops in each layout, disguised. Each reads as itself, or is refused with flags that then give it."""

import itertools
import random
import re
import shlex
from pathlib import Path

import pytest

import gsched
from gsched.formats import Hints, read_file
from tests.formats.files import routes

KNOWN = {
    "job": ["job", "Order", "Part"],
    "operation": ["operation", "Seq"],
    "machine": ["machine"],
    "duration": ["time"],
}
UNKNOWN = ["Zork", "Quux", "Blim", "Frob", "Wug", "Dax", "Toma"]
MACHINES = [["Saw", "Mill", "Drill", "Lathe"], ["M1", "M2", "M3", "M4"], ["Ada", "Bert", "Cleo", "Dirk"], list("1234")]
LAYOUTS = ("planner", "rows", "wide", "in turn", "pairs", "turned")


def random_shop(rng, layout):
    """Three jobs or more, since two rows show nothing of what a column holds."""
    machines = rng.choice(MACHINES[:3] if layout in ("wide", "in turn", "turned") else MACHINES)[: rng.randint(3, 4)]
    names = rng.choice([["A17", "B20", "C05", "D11", "E2"], ["shaft", "cover", "axle", "hub", "gear"]])
    shop = {}
    for job in names[: rng.randint(3, 5)]:
        route = machines if layout in ("in turn", "turned") else rng.sample(machines, len(machines))
        if layout in ("planner", "wide"):
            route = [rng.sample(machines, rng.randint(1, 2)) for _ in range(rng.randint(2, 3))]
        shop[job] = [{m: rng.randint(10, 40) for m in ([own] if isinstance(own, str) else own)} for own in route]
    return machines, shop


def columns_of(rng, layout, machines, shop):
    """Each as its role or heading, and its cells; and the options that the layout always needs."""
    stride = rng.choice([1, 10])
    steps = [(job, stride * k, times) for job, route in shop.items() for k, times in enumerate(route, 1)]
    if layout in ("planner", "rows"):
        rows = [(job, step, *option) for job, step, times in steps for option in times.items()]
        if layout == "planner" and rng.random() < 0.3:
            rng.shuffle(rows)
        columns = dict(zip(KNOWN, zip(*rows, strict=True), strict=True))
        if layout == "rows":
            del columns["operation"]
    elif layout == "wide":
        columns = {"job": [job for job, _, _ in steps], "operation": [step for _, step, _ in steps]}
        columns |= {machine: [times.get(machine, "") for _, _, times in steps] for machine in machines}
    elif layout == "pairs":
        columns = {"job": list(shop)}
        for k in range(len(machines)):
            columns[f"machine {k + 1}"], columns[f"time {k + 1}"] = zip(
                *(next(iter(r[k].items())) for r in shop.values()), strict=True
            )
    elif layout == "turned":
        columns = {"Machine": machines} | {job: [sum(times.values()) for times in route] for job, route in shop.items()}
    else:
        columns = {"job": list(shop)} | {m: [route[k][m] for route in shop.values()] for k, m in enumerate(machines)}
    return list(columns.items()), {} if layout in ("planner", "wide") else {"problem": "jobshop"}


def disguised(rng, layout, columns):
    unknown, count = rng.sample(UNKNOWN, len(UNKNOWN)), len(columns[0][1])
    columns = [
        ((unknown.pop() if rng.random() < 0.3 else rng.choice(KNOWN[name])) if name in KNOWN else name, cells)
        for name, cells in columns
    ]
    if layout in ("planner", "rows", "wide"):
        rng.shuffle(columns)
    extras = [
        ("Customer", [rng.choice(["Acme", "Bolt"]) for _ in range(count)]),
        ("Qty", [rng.randint(1, 40) for _ in range(count)]),
        (unknown.pop(), [rng.choice(["red", "green", "blue"]) for _ in range(count)]),
        (unknown.pop(), [rng.randint(200, 900) for _ in range(count)]),
    ]
    for extra in rng.sample(extras, rng.randint(0, 2)) if layout != "turned" else ():
        columns.insert(rng.randint(0, len(columns)), extra)
    rows = zip(*([heading, *cells] for heading, cells in columns), strict=True)
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def with_flags(options, flags):
    words, options = shlex.split(flags), dict(options)
    for flag, value in zip(words[::2], words[1::2], strict=True):
        options[flag[2:]] = [*options.get(flag[2:], []), value] if flag in ("--column", "--ignore") else value
    return options


def readings(text, options, depth=3):
    """What the file gives, by any of the flags that its refusals offer."""
    try:
        yield routes(read_file(Path("a.csv"), Hints.parse(options), text.encode())[0])
    except gsched.InputError as error:
        offers = [re.findall(r"(?:add|or) (--.*?) if ", line) for line in str(error).splitlines()]
        for chosen in itertools.product(*filter(None, offers)) if depth and any(offers) else ():
            yield from readings(text, with_flags(options, " ".join(chosen)), depth - 1)


def holds(layout, seed):
    rng = random.Random(seed)
    machines, shop = random_shop(rng, layout)
    columns, options = columns_of(rng, layout, machines, shop)
    text = disguised(rng, layout, columns)
    assert shop in readings(text, options), text


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_same_instance_or_a_flag_that_gives_it(layout):
    for seed in range(100):
        holds(layout, seed)
