"""A shop as the rows of the workbook's sheets."""

import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from functools import partial
from typing import Any

from gsched.formats.decoding.xlsx import FIRST_YEAR
from gsched.formats.native.shop_writer import shop_content
from gsched.formats.tables.fields import NOTE
from gsched.formats.tables.names import in_order, plain_label
from gsched.formats.workbook import layout
from gsched.problems.shop.model import tables
from gsched.problems.shop.model.fields import Kind, TableSpec
from gsched.problems.shop.model.instance import Shop

_ORDER_KEYS = {field.key for field in tables.ORDERS.fields}

Cells = dict[str, Any]  # by heading


def sheet_rows(shop: Shop, name: str | None) -> dict[str, list[Cells]]:
    """Returns the rows of each sheet, by the sheet's title. The settings are a single row."""
    content = shop_content(shop)
    jobs = content.get("jobs") or [task | {"operations": [_as_operation(task)]} for task in content["tasks"]]
    calendars, rules = content.get("calendars", []), content.get("setups", [])
    shifts = {
        machine: "; ".join(entry["shifts"]) or layout.NEVER
        for entry in calendars
        if "shifts" in entry
        for machine in entry.get("machines", [None])
    }
    objective = content.get("objective")
    settings = {
        "start": _moment(content.get("start")),
        "unit": shop.unit,
        "objective": _weighted(objective) if isinstance(objective, Mapping) else objective,
        "shifts": shifts.get(None),
        "name": name,
        "problem": "jobshop" if shop.problem == "jobshop" and len(shop.operations) == len(jobs) else None,
    }
    return {
        layout.SETTINGS.title: [settings],
        layout.ORDERS.title: [_order(job) for job in jobs],
        layout.OPERATIONS.title: list(_operations(shop, jobs)),
        tables.MACHINES.title: [
            {
                "machine": machine,
                "shifts": shifts.get(machine),
                "set up for": content.get("set_up_for", {}).get(machine),
            }
            for machine in shop.machines
        ],
        tables.CLOSED.title: [
            {"machine": machine, "from": _moment(begin), "to": _closed_to(_moment(begin), _moment(end))}
            for entry in calendars
            for machine in entry.get("machines", [None])
            for begin, end in entry.get("closed", ())
        ],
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
        case Kind.NEEDS:
            return _listed([name if n == 1 and name.isalpha() else f"{name}: {n}" for name, n in value.items()])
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


def _order(job: Cells) -> Cells:
    return _cells(layout.ORDERS, job) | _details(job, partial(layout.gives_a_role, layout.ORDERS))


def _as_operation(task: Cells) -> Cells:
    return {key: value for key, value in task.items() if key not in _ORDER_KEYS}


def _steps(job: Cells) -> list[Cells]:
    """Returns a job's operations, each with a `step`: its own label if the labels are in order, else its number."""
    steps = [
        step if isinstance(step, dict) and isinstance(step.get("times"), dict | list) else {"times": step}
        for step in job["operations"]
    ]
    labels = [step.get("step", str(number)) for number, step in enumerate(steps, 1)]
    plain = list(map(plain_label, labels))
    if in_order(plain) == plain and all(re.fullmatch(r"[^:;\n]*\w[^:;\n]*", label) for label in labels):
        return [step | {"step": label} for step, label in zip(steps, labels, strict=True)]
    return [step | {"step": str(k), layout.STEP_LABEL: step.get("step")} for k, step in enumerate(steps, 1)]


def _listed(names: list[str]) -> str:
    return ("\n" if any(re.search("[;|,]", name) for name in names) else "; ").join(names)


def _operations(shop: Shop, jobs: list[Cells]) -> Iterator[Cells]:
    routes = {job["name"]: _steps(job) for job in jobs}

    def predecessor(name: str, delay: Any) -> str:
        if shop.problem != "tasks":
            job, _, number = name.rpartition(":")
            name = job if int(number) == len(routes[job]) else f"{job}:{routes[job][int(number) - 1]['step']}"
        return f"{name} (+{f'{delay:f}'.rstrip('0').rstrip('.')})" if delay else name

    def has_a_role(heading: str) -> bool:
        is_resource = heading.casefold() in map(str.casefold, shop.resources)
        return layout.has_role_in_operations(heading) or is_resource or heading == layout.STEP_LABEL

    for job, steps in routes.items():
        for step in steps:
            times, after = step["times"], step.get("after", [])
            times = times if isinstance(times, dict) else dict(zip(shop.machines, times, strict=True))
            after = after if isinstance(after, dict) else dict.fromkeys(after)
            cells = _cells(layout.OPERATIONS, step) | {"order": job, layout.STEP_LABEL: step.get(layout.STEP_LABEL)}
            cells |= {"after": _listed([predecessor(*pair) for pair in after.items()])} | _details(step, has_a_role)
            yield from (cells | {"machine": name, "duration": t} for name, t in times.items() if t is not None)
