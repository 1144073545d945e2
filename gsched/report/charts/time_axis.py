"""A chart's time axis. It always counts in the instance's unit; only its ticks are placed and named by date."""

from datetime import datetime, time

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, num2date
from matplotlib.ticker import MaxNLocator

from gsched.report.plan.timeline import Timeline
from gsched.report.plan.wording import WEEKDAYS


def set_time_axis(axes: Axes, timeline: Timeline) -> None:
    wording = timeline.wording
    if wording.clock and (end := wording.date(timeline.horizon)):
        locator = AutoDateLocator(minticks=4, maxticks=int(axes.figure.bbox_inches.width) + 1)  # type: ignore[union-attr]
        ticks = [num2date(tick).replace(tzinfo=None) for tick in locator.tick_values(wording.clock.start, end)]
        ticks = [tick for tick in ticks if wording.clock.start <= tick <= end]
        axes.set_xticks([float(wording.clock.time_of(tick)) for tick in ticks], _names(ticks))
    else:
        whole = isinstance(timeline.makespan, int)
        axes.xaxis.set_major_locator(MaxNLocator(12, steps=[1, 2, 5, 10], integer=whole))
        axes.set_xlabel(wording.unit or "time")
    axes.set_xlim(0, timeline.horizon)
    axes.grid(axis="x")


def _names(ticks: list[datetime]) -> list[str]:
    """The weekday over the date; or the time of day, over the date where that changes."""
    if all(tick.time() == time() for tick in ticks):
        return [f"{WEEKDAYS[tick.weekday()]}\n{tick.date()}" for tick in ticks]
    precision = "seconds" if any(tick.second for tick in ticks) else "minutes"
    days = [tick.date() for tick in ticks]
    return [
        tick.time().isoformat(precision) + (f"\n{WEEKDAYS[day.weekday()]} {day}" if days.index(day) == index else "")
        for index, (tick, day) in enumerate(zip(ticks, days, strict=True))
    ]
