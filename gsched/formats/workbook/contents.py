"""A shop as the rows of the workbook's sheets."""

import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import partial
from itertools import product as pairs_of
from typing import Any

from gsched.formats.decoding.xlsx import FIRST_YEAR
from gsched.formats.native.routes import is_in_full
from gsched.formats.native.shop_writer import shop_content
from gsched.formats.tables.fields import NOTE
from gsched.formats.tables.names import in_order, plain_label
from gsched.formats.tables.shop_layouts import NONE
from gsched.formats.workbook import layout
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.fields import Kind, TableSpec
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.tables import MachineRow

_ORDER_KEYS = {field.key for field in tables.ORDERS.fields}

Cells = dict[str, Any]  # by heading


def sheet_rows(shop: Shop, name: str | None) -> dict[str, list[Cells]]:
    """Returns the rows of each sheet, by the sheet's title. The settings are a single row."""
    content = shop_content(shop)
    jobs, products = content.get("jobs") or list(map(_as_job, content["tasks"])), content.get("products", [])
    routes = {product["name"]: _steps(product) for product in products}
    own = {job["name"]: routes[job["product"]] if "product" in job else _steps(job) for job in jobs}
    calendars, rules, workers = (content.get(key, []) for key in ("calendars", "setups", "workers"))
    shifts = {
        machine: _shifts(entry) for entry in calendars if "shifts" in entry for machine in entry.get("machines", [None])
    }
    objective = content.get("objective")
    settings = {
        "start": _moment(content.get("start")),
        "unit": shop.unit,
        "objective": _weighted(objective) if isinstance(objective, Mapping) else objective,
        "shifts": shifts.get(None),
        "change cost": content.get("change_cost"),
        "name": name,
        "problem": "jobshop" if shop.problem == "jobshop" and len(shop.operations) == len(jobs) else None,
    }
    return {
        layout.SETTINGS.title: [settings],
        layout.ORDERS.title: [_labelled(layout.ORDERS, job) | _after(job, own) for job in jobs],
        layout.PRODUCTS.title: [_labelled(layout.PRODUCTS, product) for product in products],
        layout.ROUTINGS.title: list(_operations(shop, "product", routes, routes)),
        layout.OPERATIONS.title: list(
            _operations(shop, "order", {j["name"]: own[j["name"]] for j in jobs if "product" not in j}, own)
        ),
        tables.PROGRESS.title: [_cells(tables.PROGRESS, _with_step(row, own)) for row in content.get("progress", ())],
        tables.MACHINES.title: _machines(shop, content, shifts),
        tables.WORKERS.title: [
            _cells(tables.WORKERS, worker) | {"shifts": _shifts(worker) if "shifts" in worker else None}
            for worker in workers
        ],
        tables.CLOSED.title: list(_spans("closed", calendars, workers)),
        tables.OVERTIME.title: list(_spans("open", calendars, workers)),
        tables.SETUPS.title: [rule for rule in rules if "time" in rule],
        layout.MATRIX_TITLE: [
            {"machine": rule.get("machine"), "from": before}
            | {(to,): t for to, t in zip(rule["families"], row, strict=True)}
            for rule in rules
            for before, row in zip(rule.get("families", ()), rule.get("times", ()), strict=True)
        ],
        tables.RESOURCES.title: [{"resource": key, "capacity": n} for key, n in content.get("resources", {}).items()],
        tables.MAINTENANCE.title: [_cells(tables.MAINTENANCE, stop) for stop in content.get("maintenance", ())],
    }


def _with_step(report: Cells, routes: Mapping[str, list[Cells]]) -> Cells:
    step = routes[report["job"]][report["operation"] - 1] if "operation" in report else {}
    return report | {"step": step.get(layout.STEP_LABEL) or step.get("step")}


def _shifts(entry: Cells) -> str:
    return "; ".join(entry["shifts"]) or layout.NEVER


def _spans(key: str, calendars: list[Cells], workers: list[Cells]) -> Iterator[Cells]:
    for entry in (*calendars, *(worker | {"workers": [worker["name"]]} for worker in workers)):
        owners = [{column: name} for column in ("machine", "worker") for name in entry.get(f"{column}s", ())]
        for owner, span in pairs_of(owners or [{}], entry.get(key, ())):
            yield owner | {"from": (begin := _moment(span[0])), "to": _closed_to(begin, _moment(span[1]))}


def _cells(table: TableSpec, content: Mapping[str, Any]) -> Cells:
    """Converts a row of native content to cells by heading."""
    return {field.heading: _cell(field.kind, content[field.key]) for field in table.fields if field.key in content}


def _cell(kind: Kind, value: Any) -> Any:
    match kind:
        case Kind.MOMENT:
            return _moment(value)
        case Kind.DEADLINE:  # a date with no time is the end of that day
            return moment - timedelta(days=1) if type(moment := _moment(value)) is date else moment
        case Kind.SWITCH:
            return "yes" if value else "no"
        case Kind.SKILLS:
            return _listed(value)
        case Kind.NEEDS | Kind.STAFF:
            return _listed(
                [name if n == 1 and name.isalpha() else f"{name}: {Decimal(str(n)):f}" for name, n in value.items()]
            )
    return value


def _moment(value: Any) -> Any:
    """Converts a point in time to a date, if a date cell can hold it exactly."""
    if not isinstance(value, str):
        return value
    moment = datetime.fromisoformat(value)
    if moment.microsecond or moment.year < FIRST_YEAR:
        return value
    return moment.date() if moment.time() == time() else moment


def _closed_to(begin: Any, end: Any) -> Any:
    """Writes the end of a closure at midnight as 24:00, since a bare date leaves open whether that day is closed."""
    if type(end) is not date:
        return end
    last = end - timedelta(days=1)
    return None if begin == last else f"{last} 24:00"


def _weighted(objective: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={weight}" for name, weight in sorted(objective.items(), key=lambda term: -term[1]))


def _details(owner: Cells, has_a_role: Callable[[str], bool]) -> Cells:
    return {
        NOTE * (has_a_role(key) or key.startswith(NOTE)) + key: text for key, text in owner.get("details", {}).items()
    }


def _labelled(table: TableSpec, content: Cells) -> Cells:
    return _cells(table, content) | _details(content, partial(layout.gives_a_role, table))


def _as_job(task: Cells) -> Cells:
    if "product" in task:
        return task
    own = {key: value for key, value in task.items() if key in _ORDER_KEYS}
    return own | {"operations": [{key: value for key, value in task.items() if key not in own}]}


def _machines(shop: Shop, content: Cells, shifts: Mapping[str | None, str]) -> list[Cells]:
    """Machines that a count makes share its row, where they stand together and say nothing of their own."""
    groups, efficiency, rows = content.get("groups", {}), content.get("efficiency", {}), dict[str, Cells]()
    made = {
        name: MachineRow(name, count=count).made_machines for name, count in groups.items() if isinstance(count, int)
    }
    members, batches = groups | made, content.get("batches", {})
    for name in (*shop.machines, *groups):
        within = [group for group, names in members.items() if name in names and len(made.get(group, [name])) == 1]
        cells = {"group": _listed(within), "efficiency": efficiency.get(name), "batch": batches.get(name)}
        rows[name] = cells | {"shifts": shifts.get(name), "set up for": content.get("set_up_for", {}).get(name)}
    order = list(rows)
    for name, machines in ((name, machines) for name, machines in made.items() if machines[1:]):
        rows[name]["count"], first = len(machines), order.index(machines[0])
        if order[first : first + len(machines)] == machines and not any(any(rows[each].values()) for each in machines):
            order.remove(name)
            order[first : first + len(machines)] = [name]
    return [{"machine": name} | rows[name] for name in order if name not in groups or any(rows[name].values())]


def _steps(job: Cells) -> list[Cells]:
    """Returns a job's operations, each with a `step`: its own label if the labels are in order, else its number."""
    steps = [step if is_in_full(step) else {"times": step} for step in job["operations"]]
    labels = [step.get("step", str(number)) for number, step in enumerate(steps, 1)]
    plain = list(map(plain_label, labels))
    if in_order(plain) == plain and all(re.fullmatch(r"[^:;\n]*\w[^:;\n]*", label) for label in labels):
        return [step | {"step": label} for step, label in zip(steps, labels, strict=True)]
    return [step | {"step": str(k), layout.STEP_LABEL: step.get("step")} for k, step in enumerate(steps, 1)]


def _listed(names: list[str]) -> str:
    return ("\n" if any(re.search("[;|,]", name) for name in names) else "; ").join(names)


def _after(content: Cells, routes: Mapping[str, list[Cells]]) -> Cells:
    """The cell of predecessors. It has a lag as a project plan writes it."""

    def named(name: str) -> str:
        if name in routes and not (name.rpartition(":")[0] in routes and name.rpartition(":")[2].isdigit()):
            return name
        job, _, number = name.rpartition(":")
        is_whole = int(number) == len(routes[job])
        return job if is_whole else f"{job}:{routes[job][int(number) - 1]['step']}"

    def number(time: Any) -> str:
        return f"{time:f}".rstrip("0").rstrip(".")

    after = content.get("after", [])
    delays = after if isinstance(after, dict) else dict.fromkeys(after)
    links = [f"{named(name)} (+{number(delay)})" if delay else named(name) for name, delay in delays.items()]
    return {
        "after": _listed(links + [f"{named(name)} FS+{number(lag)}" for name, lag in content.get("lag", {}).items()])
    }


def _times(shop: Shop, step: Cells) -> Iterator[Cells]:
    """A row for each machine. A dash marks one that cannot run the step, though its group can."""
    if "duration" in step:
        yield {"machine": NONE, "duration": step["duration"], "per piece": step.get("per_piece")}
        return
    times, each = step.get("times", {}), step.get("per_piece", {})
    if isinstance(times, list):
        times = {machine: time for machine, time in zip(shop.machines, times, strict=True) if time is not None}
    for name in times | each:
        is_barred = times.get(name) is None and each.get(name) is None
        by_worker = times[name] if isinstance(times.get(name), dict) else {None: "-" if is_barred else times.get(name)}
        for worker, duration in by_worker.items():
            yield {"machine": name, "duration": duration, "per piece": each.get(name), "worker": worker}


def _operations(
    shop: Shop, owner: str, routes: Mapping[str, list[Cells]], known: Mapping[str, list[Cells]]
) -> Iterator[Cells]:
    """The rows of the routes, whose predecessors are among those `known`."""

    def has_a_role(heading: str) -> bool:
        is_resource = heading.casefold() in map(str.casefold, shop.resources)
        return layout.has_role_in_operations(heading) or is_resource or heading in (layout.STEP_LABEL, owner)

    for name, steps in routes.items():
        for step in steps:
            cells = _cells(layout.OPERATIONS, step) | {owner: name, layout.STEP_LABEL: step.get(layout.STEP_LABEL)}
            cells |= {"lag": None} | _after(step, known) | _details(step, has_a_role)
            yield from (cells | times for times in _times(shop, step))
