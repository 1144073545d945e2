"""The Gantt chart: a row for each machine, a colour for each job, and maintenance hatched over its window."""

import colorsys

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from gsched.core.instance import Array
from gsched.core.schedule import MAINTENANCE, OPERATION, Entry, Schedule
from gsched.problems.backdrop import Backdrop
from gsched.report.charts.canvas import add_legend, canvas, short

HALF_BAR = 0.32
MOST_JOBS_IN_LEGEND = 24
MOST_LABELLED = 1500
MOST_AS_VECTORS = 20_000
MOST_MACHINE_NAMES = 70
CHARACTER_INCHES = 0.062  # at the size of the bars' labels
STOP_STYLE = {"facecolor": "#d9d9d9", "edgecolor": "#444444", "hatch": "/////", "linewidth": 0.6}
GOLDEN_RATIO = 0.6180339887


def job_colour(index: int) -> tuple[float, float, float]:
    """Light enough for black text; neighbours in the order are far apart in hue."""
    return colorsys.hls_to_rgb((0.58 + index * GOLDEN_RATIO) % 1, (0.72, 0.62, 0.80)[index % 3], 0.62)


def gantt(schedule: Schedule, backdrop: Backdrop, title: str) -> Axes:
    rows = {machine: row for row, machine in enumerate(backdrop.machines)}
    operations = [entry for entry in schedule if entry.kind == OPERATION]
    stops = [entry for entry in schedule if entry.kind == MAINTENANCE]
    jobs = {job: index for index, job in enumerate(dict.fromkeys(entry.job for entry in operations))}
    makespan = max(entry.end for entry in schedule if entry.kind != MAINTENANCE)
    # Maintenance long after the last job would squeeze the jobs into a corner.
    horizon = max([makespan, *(entry.end for entry in stops if entry.end <= 1.5 * makespan)]) or 1
    width, height = float(np.clip(8 + len(operations) / 60, 9, 16)), float(np.clip(1.4 + 0.42 * len(rows), 2.6, 13))
    with canvas(title, width, height) as axes:
        colours = [job_colour(index) for index in jobs.values()]
        bars = PolyCollection(
            _boxes(operations, rows),  # type: ignore[arg-type]
            facecolors=[colours[jobs[entry.job]] for entry in operations],
            edgecolors="#333333",
            linewidths=0.4 if len(operations) <= MOST_LABELLED else 0,
            rasterized=len(operations) > MOST_AS_VECTORS,
        )
        axes.add_collection(bars, autolim=False)
        axes.axvline(makespan, color="#555555", linestyle="--", linewidth=0.8)
        axes.set(xlim=(0, horizon * 1.01), ylim=(len(rows) - 0.4, -0.6), xlabel="time")
        axes.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10], integer=isinstance(makespan, int)))
        step = 1 + len(rows) // MOST_MACHINE_NAMES
        axes.set_yticks(range(0, len(rows), step), [short(name) for name in backdrop.machines[::step]])
        axes.grid(axis="x")
        listed = list(jobs) if len(jobs) <= min(MOST_JOBS_IN_LEGEND, 5 * height - 5) else []
        handles: list[object] = [
            Patch(facecolor=colours[jobs[job]], edgecolor="#333333", linewidth=0.4) for job in listed
        ]
        labels = [str(job) for job in listed]
        if stops:
            _draw_maintenance(axes, stops, backdrop, rows)
            handles += [Patch(**STOP_STYLE), Line2D([], [], color="#222222", marker="|", linewidth=1)]  # type: ignore[arg-type]
            labels += ["maintenance", "its window"]
        add_legend(axes, handles, labels)
        if len(operations) <= MOST_LABELLED:
            _label(axes, operations, rows, (width - (3 if labels else 1)) / horizon, backdrop.problem == "jobshop")
        return axes


def _boxes(entries: list[Entry], rows: dict[str, int]) -> Array:
    start, end, row = np.array([(entry.start, entry.end, rows[entry.machine]) for entry in entries], float).T
    low, high = row - HALF_BAR, row + HALF_BAR
    return np.array([(start, low), (end, low), (end, high), (start, high)]).transpose(2, 0, 1)


def _draw_maintenance(axes: Axes, stops: list[Entry], backdrop: Backdrop, rows: dict[str, int]) -> None:
    axes.add_collection(PolyCollection(_boxes(stops, rows), **STOP_STYLE), autolim=False)  # type: ignore[arg-type]
    for machine, earliest, latest in backdrop.windows:
        level = rows[machine] + HALF_BAR + 0.12
        axes.plot([earliest, latest], [level, level], color="#222222", marker="|", markersize=4, linewidth=0.9)


def _label(axes: Axes, operations: list[Entry], rows: dict[str, int], inches_per_unit: float, numbered: bool) -> None:
    """The longest form of its name that fits into each bar."""
    for entry in operations:
        room, name = (entry.end - entry.start) * inches_per_unit / CHARACTER_INCHES, short(entry.job or "")
        forms = [f"{name} ({entry.operation})", name] if numbered else [name]
        if text := next(
            (form for form in forms if len(form) <= room), f"{name[: int(room) - 1]}…" if room >= 7 else ""
        ):
            middle = (entry.start + entry.end) / 2
            axes.text(middle, rows[entry.machine], text, ha="center", va="center", fontsize=7, in_layout=False)
