"""A task graph or a job shop as the content of gsched's own YAML or JSON."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from gsched.core.dates import iso_text
from gsched.core.instance import Array
from gsched.core.objective import MAKESPAN
from gsched.core.progress import Report
from gsched.core.spans import union
from gsched.core.units import shown
from gsched.formats.native.factory_writer import by_group, factory_content, order_content, times_content
from gsched.formats.native.keys import Content, filled, machine_names
from gsched.problems.shop.model.calendars import Calendar
from gsched.problems.shop.model.columns import blank, columns_of
from gsched.problems.shop.model.fields import Kind, TableSpec
from gsched.problems.shop.model.instance import Shop
from gsched.problems.shop.model.people import WHOLE
from gsched.problems.shop.model.setups import NO_RULE
from gsched.problems.shop.model.tables import MAINTENANCE, OPERATIONS, ORDERS

MOST_RULES_TO_LIST = 30  # between families on one machine; more go into a matrix, if they fill a tenth of it


def shop_content(shop: Shop) -> Content:
    jobs, families, stated = list(_jobs(shop)), shop.setups.families, shop.objective.stated
    first, factory = zip(shop.machines, shop.set_up_for.tolist(), strict=True), shop.labels.factory
    workers, of_single_workers = _workers(shop)
    return filled(
        start=shop.start and iso_text(shop.start),
        unit=shop.unit,
        objective=shop.objective.native() if stated or shop.objective != MAKESPAN else None,
        change_cost=shown(shop.change_cost),
        **(factory_content(factory, shop.machines) if factory else {"machines": machine_names(shop)}),
        workers=workers,
        resources=dict(zip(shop.resources, shop.capacities.tolist(), strict=True)),
        **{"tasks" if shop.problem == "tasks" else "jobs": jobs},
        maintenance=[
            {field.key: _native_value(shop, field.kind, getattr(task, field.name)) for field in MAINTENANCE.fields}
            for task in shop.maintenance
        ],
        setups=list(_setups(shop)),
        set_up_for={machine: families[family] for machine, family in first if family},
        calendars=[*_calendars(shop), *of_single_workers],
        progress=[_progress(shop, report) for report in shop.progress],
    )


def _progress(shop: Shop, report: Report) -> Content:
    content = report.to_dict()
    return content | {
        key: shop.moment(shop.scale.exact_ticks(content[key])) for key in ("start", "end") if key in content
    }


def _jobs(shop: Shop) -> Iterator[Content]:
    steps, details = _operations(shop), shop.labels.job_details
    jobs = _with_plain_fields(shop, ORDERS, [{"name": name} for name in shop.job_names])
    for index, (job, (first, end)) in enumerate(zip(jobs, pairwise(shop.first_operation.tolist()), strict=True)):
        own = steps[first:end]
        if shop.job_releases[index] == shop.releases[first]:
            own[0].pop("release", None)
        if "release" in own[0]:  # or the job would take its first operation's
            job.setdefault("release", shop.moment(0))
        if factory := shop.labels.factory:
            job |= order_content(factory, job["name"])
        if "product" in job:
            links = {key: own[0][key] for key in ("after", "lag") if key in own[0]}
            yield job | filled(details=dict(details.get(index, {}))) | links
            continue
        if "family" in own[0] and len({step.get("family") for step in own}) == 1:
            job["family"] = {step.pop("family") for step in own}.pop()
        if shop.problem == "tasks":
            yield job | own[0] | filled(details={**details.get(index, {}), **own[0].get("details", {})})
        else:
            operations = [step["times"] if _may_be_bare(step) else step for step in own]
            yield job | filled(details=dict(details.get(index, {})), operations=operations)


def _may_be_bare(step: Content) -> bool:
    return step.keys() == {"times"} and {"duration", "per_piece"}.isdisjoint(step["times"])


def _operations(shop: Shop) -> list[Content]:
    units, factory, steps = shop.scale.units, shop.labels.factory, list[Content]()
    for operation, times in enumerate(shop.times_by_machine()):
        if factory:
            steps.append(times_content(factory, row) if (row := factory.operations.get(operation)) else {})
        elif shop.no_machine in times:
            steps.append({"duration": units(times[shop.no_machine])})
        else:
            named = {shop.machines[machine]: units(time) for machine, time in times.items()}
            as_list = 2 * len(times) > len(shop.machines)
            steps.append({"times": [named.get(machine) for machine in shop.machines] if as_list else named})
    _with_plain_fields(shop, OPERATIONS, steps)
    lags = {(before, after): lag for before, after, lag in shop.lags.tolist()}
    for before, after, delay in shop.arcs.tolist():
        job, number = shop.operations[before]
        name = job if shop.problem == "tasks" else f"{job}:{number}"
        if lag := lags.get((before, after)):
            steps[after].setdefault("lag", {})[name] = units(lag)
        if delay or (not lag and (before != after - 1 or shop.operations[after][1] == 1)):
            steps[after].setdefault("after", {})[name] = units(delay)
    for operation, step in enumerate(steps):
        if "after" in step and not any(step["after"].values()):
            step["after"] = list(step["after"])
        details = shop.labels.operation_details.get(operation, {})
        step |= filled(step=shop.labels.steps.get(operation), details=dict(details))
    return steps


def _with_plain_fields(shop: Shop, table: TableSpec, rows: list[Content]) -> list[Content]:
    for field, values in columns_of(shop, table):
        for row in np.unique((values != blank(shop, field)).nonzero()[0]).tolist():
            rows[row][field.key] = _native_value(shop, field.kind, values[row].tolist())
    return rows


def _native_value(shop: Shop, kind: Kind, value: Any) -> Any:
    match kind:
        case Kind.DURATION:
            return shop.scale.units(value)
        case Kind.MOMENT | Kind.DEADLINE:
            return shop.moment(value)
        case Kind.WEIGHT:
            return shown(Fraction(value, shop.job_weight_divisor))
        case Kind.MACHINE:
            return shop.machines[value]
        case Kind.FAMILY:
            return shop.setups.families[value]
        case Kind.STAFF:
            return {skill.name: shown(Fraction(amount, WHOLE)) for skill, amount in shop.people.crews[value]}
        case Kind.NEEDS:
            return filled(**dict(zip(shop.resources, value, strict=True)))
    return value


def _setups(shop: Shop) -> Iterator[Content]:
    yield from _rules(shop, shop.setups.rules[0])
    layers = dict(zip(shop.machines, shop.setups.layers.tolist(), strict=True))
    for machine, layer in by_group(shop.labels.factory, layers).items():
        if layer:
            yield from ({"machine": machine} | rule for rule in _rules(shop, shop.setups.rules[layer]))


def _rules(shop: Shop, rules: Array) -> Iterator[Content]:
    families, listed = shop.setups.families, rules != NO_RULE
    pairs = listed[1:, 1:]
    named = 1 + np.flatnonzero(pairs.any(axis=0) | pairs.any(axis=1))
    if pairs.sum() > max(MOST_RULES_TO_LIST, len(named) ** 2 / 10):
        matrix, listed[1:, 1:] = rules[np.ix_(named, named)], False
        words = {time: shop.scale.units(time) for time in np.unique(matrix).tolist() if time != NO_RULE}
        times = [list(map(words.get, row)) for row in matrix.tolist()]
        yield {"families": [families[family] for family in named], "times": times}
    for before, after in np.argwhere(listed).tolist():
        keys = filled(**{"from": families[before], "to": families[after]})
        yield keys | {"time": shop.scale.units(int(rules[before, after]))}


def _calendars(shop: Shop) -> Iterator[Content]:
    """Yields one entry for what all machines have in common, then one for each group that differs."""
    spans_of = {calendar: _exceptions(calendar) for calendar in {*shop.calendars, shop.common_calendar}}
    patterns = [_shifts(calendar) for calendar in shop.calendars]
    if shop.needs_lanes or shop.labels.factory:  # steps on no machine go by the first entry
        common, shifts = spans_of[shop.common_calendar], _shifts(shop.common_calendar)
    else:
        common = frozenset.intersection(*(spans_of[calendar] for calendar in set(shop.calendars)))
        shifts = None if None in patterns else max(dict.fromkeys(patterns), key=patterns.count)
    groups: dict[tuple[Any, ...], list[str]] = {}
    for machine, calendar, own in zip(shop.machines, shop.calendars, patterns, strict=True):
        is_left_out = own == () and any(key == "open" for key, _, _ in common)  # of the overtime for all
        spans = frozenset(
            each for each in spans_of[calendar] if each not in common or (is_left_out and each[0] == "open")
        )
        groups.setdefault((None if own == shifts and not is_left_out else own, spans), []).append(machine)
    for (wording, spans), machines in [((shifts, common), []), *groups.items()]:
        if wording is not None or spans:
            yield filled(machines=list(by_group(shop.labels.factory, dict.fromkeys(machines)))) | _hours(
                shop, wording, spans
            )


def _workers(shop: Shop) -> tuple[list[Content], list[Content]]:
    """The entries under `workers`; and under `calendars`, for one of several who has times of their own."""
    calendars, entries, singles = dict(zip(shop.people.workers, shop.people.calendars, strict=True)), [], []
    for row in shop.people.rows:
        spans = {name: _exceptions(calendars[name]) for name in row.made_workers}
        common = frozenset.intersection(*spans.values()) if spans else frozenset()
        entry = (
            {"name": row.name} | ({} if row.count is None else {"count": row.count}) | filled(skills=list(row.skills))
        )
        entries.append(entry | _hours(shop, _shifts(calendars[min(spans)]) if spans else None, common))
        singles += [
            {"workers": [name]} | _hours(shop, None, own - common) for name, own in spans.items() if own != common
        ]
    return entries, singles


def _exceptions(calendar: Calendar) -> frozenset[tuple[str, int, int]]:
    closed = union(calendar.closed_before + calendar.closed)
    return frozenset([*(("closed", *span) for span in closed), *(("open", *span) for span in calendar.opened)])


def _hours(shop: Shop, shifts: tuple[str, ...] | None, spans: Iterable[tuple[str, int, int]]) -> Content:
    content: Content = {} if shifts is None else {"shifts": list(shifts)}
    for key, begin, end in sorted(spans):
        content.setdefault(key, []).append([shop.moment(begin), shop.moment(end)])
    return content


def _shifts(calendar: Calendar) -> tuple[str, ...] | None:
    return calendar.wording if calendar.wording or calendar.week else None
