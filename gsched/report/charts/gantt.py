"""The Gantt chart: a row for each machine and a colour for each job, over closed times and under due dates."""

import colorsys
from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime, time
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.dates import AutoDateLocator, num2date
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from gsched.core.schedule import MAINTENANCE, SETUP, Entry
from gsched.core.system.names import printable
from gsched.core.units import Number
from gsched.report.charts.canvas import add_legend, canvas, canvases, short
from gsched.report.plan.difference import Difference
from gsched.report.plan.labels import short_forms
from gsched.report.plan.rows import row_of
from gsched.report.plan.timeline import BLOCKED, Timeline
from gsched.report.plan.wording import WEEKDAYS

HALF_BAR = 0.32
DUE_ROW = -1
MOST_JOBS_IN_LEGEND = 30
MOST_COLOURS = 40  # with more jobs, and due dates, colour tells only late from on time
MOST_LABELLED = 1500
MOST_AS_VECTORS = 20_000
MOST_MACHINE_NAMES = 70
CHARACTER_INCHES = 0.062  # at the size of the bars' labels
GOLDEN_RATIO = 0.6180339887
INK, LATE, LATE_SOFT, CALM, CLOSED, NOW = "#333333", "#b3261e", "#f5a58f", "#9dbde4", "#e7eaf0", "#0b7a5c"
MOVED = "#1f5fae"
# Of all that is not an operation: its name in the legend, half its height, and its style.
LOOKS: dict[str, tuple[str, float, dict[str, Any]]] = {
    SETUP: ("set-up", 0.2, {"facecolor": "#ffe2a1", "edgecolor": "#b97800", "hatch": "//////", "linewidth": 0.3}),
    BLOCKED: ("blocked", 0.13, {"facecolor": "white", "edgecolor": "#666666", "hatch": "//////", "linewidth": 0.4}),
    MAINTENANCE: (
        "maintenance",
        HALF_BAR,
        {"facecolor": "#d9d9d9", "edgecolor": "#444444", "hatch": "xxxx", "linewidth": 0.6},
    ),
}
Box = tuple[Number, Number, int]  # start, end and row


def job_colour(index: int) -> tuple[float, float, float]:
    """Light enough for black text; neighbours in the order are far apart in hue."""
    return colorsys.hls_to_rgb((0.58 + index * GOLDEN_RATIO) % 1, (0.72, 0.62, 0.80)[index % 3], 0.62)


def gantt(timeline: Timeline, title: str) -> Axes:
    with canvas(title, *(size := _size(timeline))) as axes:
        _GanttDrawing(axes, timeline, [order.name for order in timeline.orders]).draw(*size)
        return axes


def two_gantts(difference: Difference, titles: Sequence[str]) -> Axes:
    """One under the other, with the same times and colours. What moved is framed in both."""
    plans, moved = (difference.old, difference.new), {move[:2] for move in difference.moves}
    difference.old.horizon = difference.new.horizon = max(plan.horizon for plan in plans)
    with canvases(titles, *(size := _size(difference.new))) as every:
        for axes, plan in zip(every, plans, strict=True):
            drawing = _GanttDrawing(axes, plan, [order.name for order in difference.orders])
            drawing.moves([bar for bar in plan.operations if bar[1:3] in moved])
            drawing.draw(*size)
        return every[0]


def _size(timeline: Timeline) -> tuple[float, float]:
    rows = len(timeline.outline.machines) + bool(timeline.outline.dues)
    is_wordy = bool(timeline.outline.calendars or timeline.outline.start)  # dates are long labels
    width = float(np.clip(8 + len(timeline.operations) / 60 + 3 * is_wordy, 9, 16))
    return width, float(np.clip(1.4 + 0.42 * rows, 3.4 if timeline.outline.dues else 2.6, 13))


def _fitting(forms: list[str], letters: float) -> str:
    """The longest form of a bar's name that has room."""
    return next((form for form in forms if len(form) <= letters), "")


class _GanttDrawing:
    def __init__(self, axes: Axes, timeline: Timeline, names: list[str]) -> None:
        """The orders get their colours in the order of `names`."""
        self.axes, self.timeline = axes, timeline
        self.rows = {machine: row for row, machine in enumerate(timeline.outline.machines)}
        self.late = {order.name for order in timeline.late_orders}
        self.key: dict[str, Any] = {}  # the legend's handles by meaning, jobs apart
        self.colours: dict[Any, Any] = {name: job_colour(index) for index, name in enumerate(names)}
        if timeline.outline.dues and len(names) > MOST_COLOURS:
            self.colours = {name: LATE_SOFT if name in self.late else CALM for name in names}

    def draw(self, width: float, height: float) -> None:
        self.frame()
        self.closed_times()
        self.operations()
        self.milestones()
        self.other_bars()
        self.due_dates()
        self.legend(room=int(5 * height - 5))
        if len(self.timeline.operations) <= MOST_LABELLED:
            rows, margin = len(self.rows) + bool(self.timeline.outline.dues), 3.8 if self.axes.get_legend() else 1
            self.labels((width - margin) / self.timeline.horizon, 2 * HALF_BAR * (height - 0.8) / rows)

    def moves(self, bars: list[Entry]) -> None:
        style: dict[str, Any] = {"facecolor": "none", "edgecolor": MOVED, "linewidth": 1.3}
        if boxes := [box for bar in bars for box in self._boxes(bar)]:
            self._add(boxes, HALF_BAR + 0.05, zorder=2, **style)
            self.key["moved"] = Patch(**style)

    def frame(self) -> None:
        axes, timeline = self.axes, self.timeline
        names = [(title, row) for name, row in self.rows.items() if (title := timeline.title_of(name))]
        names = names[:: 1 + len(names) // MOST_MACHINE_NAMES]
        names = [("due dates", DUE_ROW)] * bool(timeline.outline.dues) + names
        axes.set_yticks([row for _, row in names], [short(name) for name, _ in names])
        axes.set_ylim(len(self.rows) - 0.4, names[0][1] - 0.6)
        if timeline.own_machines and timeline.off_machine:
            axes.axhline(len(self.rows) - len(timeline.off_machine) - 0.5, color="#999999", linewidth=0.6)
        _set_time_axis(axes, timeline)
        axes.axvline(timeline.makespan, color="#555555", linestyle="--", linewidth=0.8)
        if timeline.now is not None:
            self.key["now"] = axes.axvline(timeline.now, color=NOW, linewidth=1.6, zorder=4)

    def closed_times(self) -> None:
        closed = [(*span, row) for machine, row in self.rows.items() for span in self.timeline.closed[machine]]
        if boxes := [box for box in closed if box[0] < self.timeline.horizon and box[1] > 0]:
            self._add(boxes, 0.5, facecolor=CLOSED, linewidth=0, zorder=0, antialiased=False)
            self.key["closed"] = Patch(facecolor=CLOSED)

    def operations(self) -> None:
        points = set(self.timeline.milestones)
        pieces = [(bar, box) for bar in self.timeline.operations if bar not in points for box in self._boxes(bar)]
        edge = 0.4 if len(self.timeline.operations) <= MOST_LABELLED else 0
        colours = [self.colours[bar.job] for bar, _ in pieces]
        tops, shares = np.array([self.timeline.band(bar) for bar, _ in pieces]).reshape(-1, 2).T
        boxes = np.array([box for _, box in pieces], float).reshape(-1, 3)
        boxes[:, 2] += HALF_BAR * (2 * tops + shares - 1)
        self._add(boxes, HALF_BAR * shares, facecolors=colours, edgecolors=INK, linewidths=edge * (shares == 1))
        if loads := [box for load in self.timeline.loads.values() if load[1:] for box in self._boxes(load[0])]:
            self._add(loads, HALF_BAR, facecolor="none", edgecolor=INK, linewidth=2 * edge)
        if (is_late := np.array([bar.job in self.late for bar, _ in pieces])).any():
            boxes[:, 2] += (HALF_BAR - 0.05) * shares
            self._add(boxes[is_late], 0.05 * shares[is_late], facecolor=LATE, linewidth=0)
            self.key[f"of a late {self.timeline.wording.order}"] = Line2D([], [], color=LATE, linewidth=2.5)
        if paused := [bar for bar in self.timeline.bars if len(self.timeline.pieces(bar)) > 1]:
            lines = [[(bar.start, self.rows[row_of(bar)]), (bar.end, self.rows[row_of(bar)])] for bar in paused]
            style: dict[str, Any] = {"color": INK, "linewidth": 0.8, "linestyle": ":"}
            self.axes.add_collection(LineCollection(lines, zorder=0.9, **style), autolim=False)
            self.key["paused"] = Line2D([], [], **style)

    def milestones(self) -> None:
        """On the upper edge of the bars, where they hide no label."""
        if steps := [step for step in self.timeline.milestones if step.end >= 0]:
            times, levels = [step.end for step in steps], [self.rows[row_of(step)] - HALF_BAR for step in steps]
            colours = [self.colours[step.job] for step in steps]
            edges = [LATE if step.job in self.late else INK for step in steps]
            self.axes.scatter(times, levels, 55, colours, marker="v", edgecolors=edges, zorder=5, clip_on=False)
            self.axes.vlines(times, levels, np.add(levels, 2 * HALF_BAR), edges, linewidth=1.2, clip_on=False)
            self.key["milestone"] = Line2D([], [], marker="v", linestyle="", color=INK, markerfacecolor=CALM)

    def other_bars(self) -> None:
        for kind, (meaning, half, style) in LOOKS.items():
            if boxes := [box for bar in self.timeline.bars if bar.kind == kind for box in self._boxes(bar)]:
                self._add(boxes, half, **style | ({"hatch": None} if len(boxes) > MOST_LABELLED else {}))
                self.key[meaning] = Patch(**style)
        for machine, *window in self.timeline.outline.windows:
            level = self.rows[machine] + HALF_BAR + 0.12
            (self.key["its window"],) = self.axes.plot(
                window, [level] * 2, "|-", color=INK, markersize=4, linewidth=0.9
            )

    def due_dates(self) -> None:
        """Marks the due dates in a row of their own; one before time 0 is marked at 0."""
        looks = {"due, met": ("D", "white", INK), "due, missed": ("^", LATE, LATE)}
        times: dict[str, list[Number]] = defaultdict(list)
        for order in self.timeline.orders:
            if order.due is not None and order.due <= self.timeline.horizon:
                times["due, missed" if order.tardiness else "due, met"].append(max(0, order.due))
        for meaning, (marker, face, edge) in looks.items():
            if own := times[meaning]:
                style: dict[str, Any] = {"markerfacecolor": face, "markeredgecolor": edge, "markersize": 5}
                (self.key[meaning],) = self.axes.plot(own, [DUE_ROW] * len(own), marker, clip_on=False, **style)

    def legend(self, room: int) -> None:
        """Late jobs say by how much. Where not all jobs fit, the latest stand for them."""
        orders, length = self.timeline.orders, self.timeline.wording.length
        if len(orders) > min(MOST_JOBS_IN_LEGEND, 2 * room - len(self.key)):
            orders = self.timeline.late_orders[: max(0, min(10, room - len(self.key)))]
        handles = [Patch(facecolor=self.colours[order.name], edgecolor=INK, linewidth=0.4) for order in orders]
        names = [short(o.name) + (f": {length(o.tardiness)} late" if o.tardiness else "") for o in orders]
        add_legend(self.axes, [*handles, *self.key.values()], [*names, *self.key], room, shorten=False)

    def labels(self, inches_per_unit: float, bar_inches: float) -> None:
        """The longest form of its name that fits into each bar: across it, or else upright."""
        outline, shorter = self.timeline.outline, short_forms([order.name for order in self.timeline.orders])
        for bar in (bar for bar in self.timeline.operations if bar.end >= 0):
            start, end, row = max(self._boxes(bar), key=lambda box: box[1] - box[0])
            room, (top, share) = (end - start) * inches_per_unit / CHARACTER_INCHES, self.timeline.band(bar)
            forms = [printable(form) for form in (str(bar.job), *shorter[str(bar.job)])]
            stepped = [f"{forms[0]} ({outline.step_label(bar)})"] * (outline.problem == "jobshop")
            level, tall = row + HALF_BAR * (2 * top + share - 1), share * bar_inches / CHARACTER_INCHES
            across = _fitting(stepped + forms, room) if share == 1 or tall >= 1.4 else ""
            upright = _fitting(forms, tall) if room >= 1.7 else ""
            if text := across or upright:
                style: dict[str, Any] = {"ha": "center", "va": "center", "fontsize": 7, "in_layout": False}
                self.axes.text((start + end) / 2, level, text, rotation=0 if across else 90, **style)

    def _boxes(self, bar: Entry) -> list[Box]:
        """The chart begins at time 0, though work may have been done before it."""
        return [(max(start, 0), end, self.rows[row_of(bar)]) for start, end in self.timeline.pieces(bar) if end >= 0]

    def _add(self, boxes: Any, half_height: Any, **style: Any) -> None:
        start, end, row = np.array(boxes, float).reshape(-1, 3).T
        low, high = row - half_height, row + half_height
        corners: Any = np.array([(start, low), (end, low), (end, high), (start, high)]).transpose(2, 0, 1)
        self.axes.add_collection(
            PolyCollection(corners, rasterized=len(boxes) > MOST_AS_VECTORS, **style), autolim=False
        )


def _set_time_axis(axes: Axes, timeline: Timeline) -> None:
    """The axis always counts in the instance's unit; only its ticks are placed and named by date."""
    wording = timeline.wording
    if wording.clock and (end := wording.date(timeline.horizon)):
        locator = AutoDateLocator(minticks=4, maxticks=int(axes.figure.bbox_inches.width) + 1)  # type: ignore[union-attr]
        ticks = [num2date(tick).replace(tzinfo=None) for tick in locator.tick_values(wording.clock.start, end)]
        ticks = [tick for tick in ticks if wording.clock.start <= tick <= end]
        axes.set_xticks([float(wording.clock.time_of(tick)) for tick in ticks], _tick_names(ticks))
    else:
        whole = isinstance(timeline.makespan, int)
        axes.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10], integer=whole))
        axes.set_xlabel(wording.unit or "time")
    axes.set_xlim(0, timeline.horizon)
    axes.grid(axis="x")


def _tick_names(ticks: list[datetime]) -> list[str]:
    """The ticks' labels: the weekday over the date; or the time of day, over the date where that changes."""
    if all(tick.time() == time() for tick in ticks):
        return [f"{WEEKDAYS[tick.weekday()]}\n{tick.date()}" for tick in ticks]
    precision = "seconds" if any(tick.second for tick in ticks) else "minutes"
    days = [tick.date() for tick in ticks]
    return [
        tick.time().isoformat(precision) + (f"\n{WEEKDAYS[day.weekday()]} {day}" if days.index(day) == index else "")
        for index, (tick, day) in enumerate(zip(ticks, days, strict=True))
    ]
