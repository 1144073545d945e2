"""The picture of one schedule: a Gantt chart, or the executors' routes on their map."""

import numpy as np
from matplotlib.axes import Axes

from gsched.core.schedule import Schedule
from gsched.core.units import Number
from gsched.problems.outline import InstanceOutline
from gsched.report.charts.canvas import add_legend, canvas, short
from gsched.report.charts.gantt import gantt
from gsched.report.plan.timeline import Timeline

MOST_NAMED = 60
MOST_ARROWS = 40


def _route_map(schedule: Schedule, outline: InstanceOutline, title: str) -> Axes:
    depot, points = next(iter(outline.points.values())), outline.points
    with canvas(title, 8, 6.5) as axes:
        handles, labels = [], []
        for executor in outline.machines:
            stops = [points[entry.job] if entry.job else depot for entry in schedule if entry.machine == executor]
            if not stops:
                continue
            path = np.array([depot, *stops])
            (line,) = axes.plot(*path.T, marker="o", markersize=4 if len(points) <= 200 else 1.5, linewidth=1.1)
            for index in range(0, len(stops), 1 + len(stops) // MOST_ARROWS):
                start, along = path[index], path[index + 1] - path[index]
                style = {"arrowstyle": "-|>", "color": line.get_color(), "linewidth": 0, "shrinkA": 0, "shrinkB": 0}
                style["mutation_scale"] = 16
                axes.annotate("", start + 0.55 * along, start + 0.5 * along, arrowprops=style)
            handles.append(line)
            labels.append(executor)
        handles += axes.plot(*depot, marker="s", markersize=9, color="black", linestyle="")
        for name, (x, y) in points.items() if len(points) <= MOST_NAMED else ():
            axes.annotate(short(name), (x, y), (4, 4), textcoords="offset points", fontsize=7)
        axes.set_aspect("equal", adjustable="datalim")
        add_legend(axes, handles, [*labels, "depot"])
        return axes


def chart(schedule: Schedule, outline: InstanceOutline, title: str, now: Number | None = None) -> Axes:
    """A map where there are coordinates, else a timeline."""
    return _route_map(schedule, outline, title) if outline.points else gantt(Timeline(schedule, outline, now), title)
