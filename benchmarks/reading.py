"""Reading is linear, and absurd files are refused at once."""

import time
from collections.abc import Callable, Iterator

import gsched
from benchmarks.common import OUT, Effort, Finding, command, generate
from gsched.core import limits
from gsched.formats.native.writing import native_text


def _lines(count: int, line: Callable[[int], str]) -> str:
    return "".join(f"{line(index)}\n" for index in range(1, count + 1))


FORMATS: dict[str, Callable[[int], str]] = {
    "matrix.txt": lambda n: f"{n} 20\n" + _lines(n, lambda i: " ".join(str(1 + i * k % 99) for k in range(20))),
    "shop.fjs": lambda n: f"{n} 9 2\n" + _lines(n, lambda i: "3" + f" 2 {1 + i % 8} 7 9 4" * 3),
    "tasks.txt": lambda n: f"tasks {n} machines 3\n" + _lines(n, lambda i: f"4 - 6 : {i // 2 or ''}"),
    "planner.csv": lambda n: (
        "job,operation,machine,duration\n" + _lines(3 * n, lambda i: f"J{i // 5},{i % 5},M{i % 7},1.5")
    ),
    "unheaded-links.csv": lambda n: (
        "task,machine,duration,zork\n" + _lines(n, lambda i: f"T{i},M{i % 7},3,{f'T{i // 2}' * (i > 1)}")
    ),
    "native.yaml": lambda n: native_text(generate("tasks", tasks=n, machines=5)),
    "native.json": lambda n: native_text(generate("jobshop", jobs=n, operations=3), as_json=True),
    "places.tsp": lambda n: (
        f"DIMENSION: {n}\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n" + _lines(n, lambda i: f"{i} {i} 7")
    ),
}
ABSURD = {
    "billion.txt": "1000000000 20\n1 2 3\n",
    "billion.tsp": "DIMENSION: 1000000000\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n",
    "aliases.yaml": "a0: &a0 [1, 1]\n" + _lines(30, lambda i: f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]"),
    "deep.yaml": "times: " + "[" * 10**6,
    "operations.txt": "20000 60\n" + _lines(20_000, lambda _: "7 " * 60),
    "runs.yaml": "instances: [{generate: tasks, count: 100000}]\nalgorithms: [heft]\nseeds: 100000\n",
}


def _seconds(name: str, size: int) -> float:
    (path := OUT / name).write_text(FORMATS[name](size))
    times = []
    for _ in range(5):
        began = time.process_time()
        gsched.read(path)
        times.append(time.process_time() - began)
    return min(times)


def _orders_of_products(count: int) -> Finding:
    """The peer is the same plant with a row typed for each operation of each order."""
    steps = [[(10 * step, f"W{(product + step) % 10}", 1 + product % 7) for step in range(5)] for product in range(500)]
    orders = [(f"WO{order}", order * 7 % 500, 1 + order % 97) for order in range(count)]
    tables = {
        "orders": ["order,product,quantity", *(f"{name},P{product},{pieces}" for name, product, pieces in orders)],
        "routings": ["product,step,machine,per piece"]
        + [f"P{product},{step},{machine},{time}" for product, own in enumerate(steps) for step, machine, time in own],
        "typed": ["order,step,machine,duration"]
        + [
            f"{name},{step},{on},{time * pieces}"
            for name, product, pieces in orders
            for step, on, time in steps[product]
        ],
    }
    for name, lines in tables.items():
        (OUT / f"{name}.csv").write_text("\n".join(lines))
    seconds = []
    for names in (("orders", "routings"), ("typed",)):
        began = time.process_time()
        gsched.read([OUT / f"{name}.csv" for name in names])
        seconds.append(time.process_time() - began)
    ratio = seconds[0] / seconds[1]
    found = f"{ratio:.2f} times the typed rows ({seconds[0]:.1f} s)"
    return Finding(f"{count:,} orders of 500 products", found, "1", ratio <= 1)


def measure(effort: Effort) -> Iterator[Finding]:
    yield _orders_of_products(2000 if effort.quick else 20_000)
    size = 300 if effort.quick else 1000
    for name in FORMATS:
        small, large = _seconds(name, size), _seconds(name, 10 * size)
        yield Finding(
            f"{name}, ten times the size",
            f"{large / small:.1f} times ({large:.2f} s)",
            "about 12",
            large < 12.5 * small,
        )
    for name, text in ABSURD.items():
        (OUT / name).write_text(text)
    with (OUT / "huge.txt").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    uses = [command("run" if name == "runs.yaml" else "solve", OUT / name) for name in (*ABSURD, "huge.txt")]
    seconds, memory = max(use.seconds for use in uses), max(use.megabytes for use in uses)
    met = all(use.status == 2 for use in uses) and seconds < 2 and memory < 300
    yield Finding(
        f"refusing {len(uses)} absurd files", f"at most {seconds:.2f} s and {memory:.0f} MB", "2 s and 300 MB", met
    )
