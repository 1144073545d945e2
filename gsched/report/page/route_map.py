"""Executors' routes as shapes for the page's map."""

from typing import Any

import numpy as np

from gsched.report.plan.plan import PlanView

SIZE, MARGIN = 900, 60  # of the drawing, in its own units
MOST_NAMED = 60
COLOURS = ("#1f5fae", "#c2610c", "#0b7a5c", "#8a3fb0", "#b3261e")
DASHES = ("none", "10 5", "2 5", "12 4 2 4")  # so that colour is not all that tells routes apart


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
        paths[entry.machine].append(places[entry.job] if entry.job else depot)
        if entry.job:
            places[entry.job]["name"] = f"{len(paths[entry.machine]) - 1}. {entry.job}"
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
