"""The picture of one schedule."""

from matplotlib.axes import Axes

from gsched.core.schedule import Schedule
from gsched.core.units import Number
from gsched.problems.outline import InstanceOutline
from gsched.report.charts.gantt import gantt
from gsched.report.charts.route import route_map
from gsched.report.plan.timeline import Timeline


def chart(schedule: Schedule, outline: InstanceOutline, title: str, now: Number | None = None) -> Axes:
    """A map where there are coordinates, else a timeline."""
    return route_map(schedule, outline, title) if outline.points else gantt(Timeline(schedule, outline, now), title)
