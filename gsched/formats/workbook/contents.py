"""A shop as the rows of the workbook's sheets."""

import re
from collections.abc import Callable, Iterator, Mapping
from datetime import date, datetime, time, timedelta
from typing import Any

from gsched.formats.decoding.xlsx import FIRST_YEAR
from gsched.formats.native.shop_writer import shop_content
from gsched.formats.tables.plant_columns import NOTE
from gsched.formats.tables.roles.steps import in_order, plain_label
from gsched.formats.workbook import layout
from gsched.problems.shop.model.instance import Shop

Cells = dict[str, Any]  # by heading


def sheet_rows(shop: Shop, name: str | None) -> dict[str, list[Cells]]:
    """By the sheet's title. The settings are a single row."""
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
        layout.MACHINES.title: [
            {
                "machine": machine,
                "shifts": shifts.get(machine),
                "set up for": content.get("set_up_for", {}).get(machine),
            }
            for machine in shop.machines
        ],
        layout.CLOSED.title: [
            {"machine": machine, "from": _moment(begin), "to": _closed_to(_moment(begin), _moment(end))}
            for entry in calendars
            for machine in entry.get("machines", [None])
            for begin, end in entry.get("closed", ())
        ],
        layout.SETUPS.title: [rule for rule in rules if "time" in rule],
        layout.MATRIX_TITLE: [
            {"machine": rule.get("machine"), "from": before}
            | {(to,): t for to, t in zip(rule["families"], row, strict=True)}
            for rule in rules
            for before, row in zip(rule.get("families", ()), rule.get("times", ()), strict=True)
        ],
        layout.RESOURCES.title: [{"resource": key, "capacity": n} for key, n in content.get("resources", {}).items()],
        layout.MAINTENANCE.title: [
            {"machine": stop["machine"], "duration": stop["duration"]}
            | {"earliest end": _moment(stop["earliest_end"]), "latest end": _deadline(stop["latest_end"])}
            for stop in content.get("maintenance", ())
        ],
    }


def _moment(value: Any) -> Any:
    """A date cell, where one holds it exactly."""
    if not isinstance(value, str):
        return value
    moment = datetime.fromisoformat(value)
    if moment.microsecond or moment.year < FIRST_YEAR:
        return value
    return moment.date() if moment.time() == time() else moment


def _deadline(value: Any) -> Any:
    """As a deadline, a date with no time is the end of that day."""
    return moment - timedelta(days=1) if type(moment := _moment(value)) is date else moment


def _closed_to(begin: Any, end: Any) -> Any:
    """A date with no time would leave the planner in doubt whether that day is closed."""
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
    cells = {"order": job["name"], "due": _deadline(job.get("due")), "release": _moment(job.get("release"))}
    return cells | {key: job.get(key) for key in ("weight", "family")} | _details(job, layout.ORDERS.gives_a_role)


def _as_operation(task: Cells) -> Cells:
    return {key: value for key, value in task.items() if key not in ("release", "family", "details")}


def _steps(job: Cells) -> list[Cells]:
    """Each with what stands under `step`: its own label, if the labels give the steps' order."""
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
        return layout.bears_on_operations(heading) or is_resource or heading == layout.STEP_LABEL

    for job, steps in routes.items():
        for step in steps:
            times, after = step["times"], step.get("after", [])
            times = times if isinstance(times, dict) else dict(zip(shop.machines, times, strict=True))
            after = after if isinstance(after, dict) else dict.fromkeys(after)
            needs = [
                name if count == 1 and name.isalpha() else f"{name}: {count}"
                for name, count in step.get("needs", {}).items()
            ]
            cells = {key: step.get(key) for key in ("step", "family", "setup", "wait", layout.STEP_LABEL)}
            cells |= {"order": job, "needs": _listed(needs)}
            cells |= {"pause": "no" if "pause" in step else None, "release": _moment(step.get("release"))}
            cells |= {"after": _listed([predecessor(*pair) for pair in after.items()])} | _details(step, has_a_role)
            yield from (cells | {"machine": name, "duration": t} for name, t in times.items() if t is not None)
