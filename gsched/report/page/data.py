"""The plan as the page's script and map take it. Times are in the instance's unit; what is absent has no key."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from typing import Any

import numpy as np

from gsched.core.dates import UNIT_SECONDS
from gsched.core.schedule import MAINTENANCE, OPERATION, Entry
from gsched.core.spans import outside
from gsched.core.system.names import printable
from gsched.report.plan.delays import DelayAnalysis
from gsched.report.plan.labels import short_forms
from gsched.report.plan.people import bands
from gsched.report.plan.plan import PlanView, key_of
from gsched.report.plan.rows import NO_MACHINE, row_of

SIZE, MARGIN = 900, 60  # of the map, in its own units
MOST_NAMED = 60  # places on the map
COLOURS = ("#1f5fae", "#c2610c", "#0b7a5c", "#8a3fb0", "#b3261e")
DASHES = ("none", "10 5", "2 5", "12 4 2 4")  # so that colour is not all that tells routes apart

JsonObject = dict[str, Any]


def page_data(plan: PlanView) -> JsonObject:
    wording, clock = plan.wording, plan.wording.clock
    dated = clock and wording.date(plan.reach)
    every = [*map(plan.closed.get, plan.outline.machines), *map(plan.workforce.away.get, plan.workforce.names)]
    calendars = list({id(closed): closed for closed in every}.values())
    numbers = {id(closed): index for index, closed in enumerate(calendars)}
    offered = sum(load.offered for load in plan.machine_loads)
    busy = sum(load.used for load in plan.machine_loads) / (offered or 1)
    return _present(
        words={
            "order": wording.order.capitalize(),
            "orders": f"{wording.order.capitalize()}s",
            "machine": wording.machine.capitalize(),
        },
        numbered=wording.numbered,
        origin=(clock.start - datetime(1970, 1, 1)) / timedelta(milliseconds=1) if clock and dated else None,
        unit=wording.unit and 1000 * UNIT_SECONDS[wording.unit],
        horizon=plan.horizon,
        reach=plan.reach,
        now=plan.now,
        calendars=calendars,
        closed=plan.all_closed,
        whole={"name": f"All {wording.machine}s", "busy": busy} if plan.machine_loads else None,
        machines=_machines(plan, numbers),
        workers=_workers(plan, numbers),
        resources=_resources(plan),
        orders=_orders(plan),
        bars=_bars(plan),
    )


def _present(**values: Any) -> JsonObject:
    return {key: value for key, value in values.items() if value is not None}


def _notes(notes: Mapping[str, str]) -> list[list[str]] | None:
    return [[printable(heading), printable(text)] for heading, text in notes.items()] or None


def _machines(plan: PlanView, calendars: dict[int, int]) -> list[JsonObject]:
    """The chart's rows. Those of steps on no machine come last, and have no load."""
    machines = [
        _present(
            name=printable(load.name),
            busy=load.share,
            bottleneck=load is plan.bottleneck and plan.outline.problem != "routing",
            calendar=calendars[id(plan.closed[load.name])],
            unavailable=plan.unavailable[load.name] if plan.outline.windows else None,
        )
        for load in plan.machine_loads
    ]
    return machines + [
        {"name": NO_MACHINE, "title": plan.title_of(row), "off": True, "calendar": calendars[id(plan.closed[row])]}
        for row in plan.off_machine
    ]


def _workers(plan: PlanView, calendars: dict[int, int]) -> list[JsonObject]:
    """Each stretch is an index of the bars, its start and end, and its band in the worker's row."""
    bars = {id(each): index for index, bar in enumerate(plan.bars) for each in plan.staffing_of(bar)}
    workers = []
    for load in plan.worker_loads:
        own = [each for each in plan.workforce.stretches[load.name] if id(each) in bars]
        stretches = [(bars[id(each)], *each[4:6], top, each.share) for each, top in zip(own, bands(own), strict=True)]
        calendar = calendars[id(plan.workforce.away[load.name])]
        workers.append({"name": printable(load.name), "busy": load.share, "calendar": calendar, "stretches": stretches})
    return workers


def _resources(plan: PlanView) -> list[JsonObject]:
    """The resources, the busiest first, since only the first few stay in sight under the chart."""
    return [
        {
            "name": f"{printable(load.name)} ({plan.capacities[load.name]})",
            "busy": load.share,
            "capacity": plan.capacities[load.name],
            "periods": [
                (*piece, level)
                for period, level in plan.resource_levels[load.name]
                for piece in outside(plan.all_closed, *period)
            ],
        }
        for load in sorted(plan.resource_loads, key=lambda load: -load.share)
    ]


def _orders(plan: PlanView) -> list[JsonObject]:
    delays = DelayAnalysis(plan) if plan.outline.problem != "routing" else None
    shorter = short_forms([order.name for order in plan.orders])
    return [
        _present(
            name=printable(order.name),
            forms=list(map(printable, shorter[order.name])),
            release=plan.jobs[order.name].release,
            due=order.due,
            completion=order.completion,
            tardiness=order.tardiness,
            weight=plan.jobs[order.name].weight,
            notes=_notes(plan.jobs[order.name].notes),
            spent=delays and [(kind, printable(words), time) for (kind, words), time in delays.of(order.name)],
        )
        for order in plan.orders
    ]


def _bars(plan: PlanView) -> list[JsonObject]:
    """The chart's bars. Their machines, orders and predecessors are indices into the page's lists."""
    machines = {name: index for index, name in enumerate(plan.outline.machines)}
    orders = {order.name: index for index, order in enumerate(plan.orders)}
    operations = {key_of(bar): index for index, bar in enumerate(plan.bars) if bar.kind == OPERATION}
    bars, places = [], _old_places(plan, machines)
    for bar in plan.bars:
        pieces, step = plan.pieces(bar), plan.step(bar)
        record = _present(
            kind=bar.kind,
            machine=machines[row_of(bar)],
            order=orders.get(bar.job or ""),
            start=bar.start,
            end=bar.end,
            pieces=pieces if pieces != [(bar.start, bar.end)] else None,
            window=_window(plan, bar) if bar.kind == MAINTENANCE else None,
            staff=printable(plan.workers_text(bar)) or None,
        )
        if bar.kind == OPERATION and bar[3:] in plan.loads:
            members = [operations[key_of(member)] for member in plan.load_of(bar)]
            record |= {"members": members, "band": plan.band(bar), "fill": plan.fill_text(bar)}
        if step:
            record |= _present(
                step=printable(plan.outline.step_label(bar)), family=step.family and printable(step.family)
            )
        if step and bar.kind == OPERATION:
            after = [operations[key] for key, _ in step.after if key in operations]
            record |= _present(after=after, needs=printable(step.needs_text) or None, notes=_notes(step.notes))
            record |= _present(was=places.get(key_of(bar)))
        bars.append(record)
    return bars


def _old_places(plan: PlanView, rows: dict[str, int]) -> dict[tuple[str, int], JsonObject]:
    """Of the operations with another machine or start. A machine that is gone has no row."""
    if not (difference := plan.difference):
        return {}
    ends, moves = {key_of(row): row.end for row in difference.old.operations}, set(difference.moves)
    return {
        move[:2]: _present(
            machine=move.old_machine and printable(move.old_machine),
            row=rows.get(move.old_machine or ""),
            start=move.old_start,
            end=ends[move[:2]],
            moved=move in moves,
        )
        for move in difference.shifts
    }


def _window(plan: PlanView, bar: Entry) -> Any:
    """The narrowest of its machine's windows that holds the maintenance."""
    around = [
        (a, b) for machine, a, b in plan.outline.windows if machine == bar.machine and a <= bar.start <= bar.end <= b
    ]
    return min(around, key=lambda window: window[1] - window[0], default=None)


def route_map(plan: PlanView) -> dict[str, Any]:
    points = np.array(list(plan.outline.points.values()), float) * [1, -1]
    points -= points.min(axis=0)
    points = (points * SIZE / (points.max() or 1)).round(1)
    places = {
        name: {"name": name, "x": x, "y": y} for name, (x, y) in zip(plan.outline.points, points.tolist(), strict=True)
    }
    depot = next(iter(places.values()))
    paths = {executor: [depot] for executor in plan.outline.machines}
    for entry in plan.schedule:
        paths[row_of(entry)].append(places[entry.job] if entry.job else depot)
        if entry.job:
            places[entry.job]["name"] = f"{len(paths[row_of(entry)]) - 1}. {entry.job}"
    routes = [
        {
            "name": executor,
            "points": " ".join(f"{place['x']},{place['y']}" for place in path),
            "colour": COLOURS[index % len(COLOURS)],
            "dashes": DASHES[index % len(DASHES)],
        }
        for index, (executor, path) in enumerate(paths.items())
    ]
    width, height = points.max(axis=0)
    return {
        "frame": f"{-MARGIN} {-MARGIN} {width + 4 * MARGIN} {height + 2 * MARGIN}",
        "routes": routes,
        "depot": depot,
        "stops": [places[order.name] for order in plan.orders],
        "named": len(places) <= MOST_NAMED,
    }
