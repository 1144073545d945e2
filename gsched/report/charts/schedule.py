"""The picture of one schedule."""

from matplotlib.axes import Axes

from gsched.core.schedule import Schedule
from gsched.problems.backdrop import Backdrop
from gsched.report.charts.gantt import gantt
from gsched.report.charts.route import route_map


def chart(schedule: Schedule, backdrop: Backdrop, title: str) -> Axes:
    """A map where there are coordinates, else a timeline."""
    return (route_map if backdrop.points else gantt)(schedule, backdrop, title)
