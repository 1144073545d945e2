"""A Pareto front: makespan against total workload, with the maximum workload as colour and label."""

from collections.abc import Sequence

from matplotlib.axes import Axes

from gsched.core.units import Number
from gsched.report.charts.canvas import canvas


def front_plot(triples: Sequence[Sequence[Number]], title: str) -> Axes:
    totals, maxima, makespans = zip(*triples, strict=True)
    with canvas(title) as axes:
        dots = axes.scatter(totals, makespans, c=maxima, s=70, cmap="viridis", edgecolors="#333333")
        for total, most, makespan in triples if len(triples) <= 25 else ():
            axes.annotate(
                f"({total}, {most}, {makespan})", (total, makespan), (7, 5), textcoords="offset points", fontsize=8
            )
        axes.figure.colorbar(dots, ax=axes, label="maximum workload")
        axes.set(xlabel="total workload", ylabel="makespan")
        axes.margins(0.22)
        axes.grid()
        return axes
