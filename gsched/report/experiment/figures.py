"""An experiment's figures: gap distributions, convergence, performance profiles, and plots of declared tables."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from gsched.core.system.names import printable
from gsched.experiment.analysis.results import ComparisonGroup, ExperimentResults, ResultTable
from gsched.experiment.planning.config import Plot
from gsched.experiment.running.store import read_run
from gsched.formats.decoding.numbers import looks_numeric
from gsched.report.charts.canvas import MARKERS, add_legend, canvas, short

MOST_ALGORITHMS = 10  # in one figure: the best
MOST_TRACES = 200  # for each algorithm
MARK = "*"  # after the name of whatever has missing or late runs
DEVIATION = "deviation from the best (%)"


def leading_labels(results: ExperimentResults, group: ComparisonGroup) -> list[str]:
    best = results.ranking(group)[:MOST_ALGORITHMS]
    return [label for label in group.labels if label in best]


def add_footnote(axes: Axes, notes: list[str]) -> None:
    """Writes the notes inside the picture, which may be shown without its tables."""
    figure: Any = axes.figure
    text = textwrap.fill(printable(" ".join([MARK, *notes])), int(14 * figure.get_figwidth()))
    figure.supxlabel(text, x=0.01, ha="left", fontsize=8, color="#9a4a00", parse_math=False, usetex=False)


def _marked(name: str, holes: object) -> str:
    return short(name) + (f" {MARK}" if holes else "")


def _names(results: ExperimentResults, group: ComparisonGroup, labels: list[str]) -> list[str]:
    return [_marked(label, results.holes(group.specs_of(label))) for label in labels]


def _title(figure: str, group: ComparisonGroup) -> str:
    return figure if group.title == "all" else f"{figure}: {group.title}"


def gap_distribution(results: ExperimentResults, group: ComparisonGroup, labels: list[str]) -> Axes:
    common = results.common_part(group)
    samples = [
        [
            results.deviation(specs[label], run.objective)
            for specs in common.specs.values()
            for run in results.runs(specs[label])
        ]
        for label in labels
    ]
    with canvas(_title("Gaps of all runs", group)) as axes:
        style: dict[str, Any] = {"medianprops": {"color": "black"}, "flierprops": {"markersize": 3}, "widths": 0.6}
        axes.boxplot(samples, orientation="horizontal", patch_artist=True, **style)
        for index, box in enumerate(axes.patches):
            box.set_facecolor((f"C{index}", 0.6))
        axes.set_yticks(range(1, len(labels) + 1), _names(results, group, labels))
        axes.invert_yaxis()
        axes.set_xlabel(DEVIATION)
        axes.grid(axis="x")
        return axes


def convergence(results: ExperimentResults, group: ComparisonGroup, labels: list[str]) -> Axes:
    """Each curve starts when all its runs have a solution, so that every point is a mean over the same runs."""
    with canvas(_title("Convergence", group)) as axes:
        handles, common = [], results.common_part(group)
        for label in labels:
            runs = [(spec, run) for spec in common.specs_of(label) for run in results.runs(spec)]
            runs = runs[:: 1 + len(runs) // MOST_TRACES]
            traces = [np.array(read_run(results.folder, run)["trace"]) for _, run in runs]
            first = max(1e-5, *(trace[0, 0] for trace in traces))
            times = np.geomspace(first, max(first, *(run.seconds for _, run in runs)), 80) * (1 + 1e-9)
            gaps = [
                results.deviation(spec, trace[np.searchsorted(trace[:, 0], times, "right") - 1, 1])
                for (spec, _), trace in zip(runs, traces, strict=True)
            ]
            handles += axes.plot(
                times, np.mean(gaps, axis=0), drawstyle="steps-post", marker="o", markevery=[-1], markersize=4
            )
        axes.set(xscale="log", xlabel="seconds", ylabel=f"mean {DEVIATION}")
        plain_log_labels(axes)
        axes.grid()
        add_legend(axes, handles, _names(results, group, labels), shorten=False)
        return axes


def plain_log_labels(axes: Axes) -> None:
    """matplotlib writes powers of ten as mathtext, which is switched off."""
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    low, high = axes.get_xlim()
    if high > 3 * low:  # every minor tick would crowd its neighbours
        axes.xaxis.set_minor_locator(LogLocator(subs=(2, 3, 5)))
    plain = FuncFormatter(lambda value, _: f"{value:.3g}")
    axes.xaxis.set_minor_formatter(plain if high < 100 * low else NullFormatter())


def performance_profile(results: ExperimentResults, group: ComparisonGroup, labels: list[str]) -> Axes:
    """Dolan and Moré (2002), on each instance's mean objective. An instance without a result is never reached."""
    by_label = results.deviations(group)
    values = np.array([[100 + by_label[label].get(name, np.inf) for name in group.specs] for label in labels])
    values = values[:, np.isfinite(values).any(axis=0)]
    ratios = np.sort(values / np.maximum(values.min(axis=0), 1e-9), axis=1)
    end = max(1.001, 1 + 1.05 * (ratios[np.isfinite(ratios)].max() - 1))
    with canvas(_title("Performance profile", group)) as axes:
        handles = []
        for row in ratios:
            steps = np.array([1, *row[np.isfinite(row)], end])
            handles += axes.step(steps, 100 * np.searchsorted(row, steps, "right") / len(row), where="post")
        axes.set(
            xlabel="factor above the best algorithm's objective",
            ylabel="instances within that factor (%)",
            ylim=(-2, 102),
        )
        axes.grid()
        add_legend(axes, handles, _names(results, group, labels), shorten=False)
        return axes


def table_plot(table: ResultTable, plot: Plot) -> Axes:
    rows = [row for row in table.rows if row[0] != "mean"]
    titles = [str(row[0]) for row in rows]
    numeric = all(looks_numeric(title) and "," not in title and title.count(".") < 2 for title in titles)
    with canvas(table.title) as axes:
        positions, handles = [float(title) for title in titles] if numeric else list(range(len(titles))), []
        for index, column in enumerate(plot.columns):
            values = np.array([row[table.header.index(column, 1)] for row in rows], float)
            handles += axes.plot(positions, values, marker=MARKERS[index % len(MARKERS)], markersize=4)
        names = [_marked(str(row[0]), table.cautions and row[-1]) for row in rows]
        axes.set_xticks(positions, names, rotation=0 if numeric else 45)
        axes.set(xlabel=table.header[0], ylabel=plot.label)
        axes.grid()
        add_legend(axes, handles, plot.columns)
        return axes
