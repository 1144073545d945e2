"""The common look of all figures, and saving them. No pyplot: nothing opens a window or keeps global state."""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from gsched.core.system.files import write_file
from gsched.core.system.names import printable

STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # names are text, whatever dollar signs they hold
    "text.usetex": False,
    "font.size": 9,
    "axes.titlesize": 11,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "gsched",
}
DPI = 110
LONGEST_LABEL = 36
MARKERS = "os^Dv<>Ph*"


@contextmanager
def canvas(title: str, width: float = 7.0, height: float = 4.0) -> Iterator[Axes]:
    with canvases([title], width, height) as (axes,):
        yield axes


@contextmanager
def canvases(titles: Sequence[str], width: float, height: float) -> Iterator[list[Axes]]:
    """One under the other in one figure, each of that size."""
    with matplotlib.rc_context(STYLE):
        figure = Figure((width, height * len(titles)), layout="constrained")
        every = [figure.add_subplot(len(titles), 1, row + 1) for row in range(len(titles))]
        for axes, title in zip(every, titles, strict=True):
            axes.set_title(
                textwrap.fill(printable(title), int(10 * width))
            )  # matplotlib's own wrapping parses mathtext
        yield every


def short(name: str) -> str:
    name = printable(" ".join(name.split()))
    return name if len(name) <= LONGEST_LABEL else f"{name[: LONGEST_LABEL - 1]}…"


def add_legend(axes: Axes, handles: list[Any], labels: list[str], rows: int = 25, shorten: bool = True) -> None:
    """Beside the plot. Labels are passed by hand, since matplotlib hides those that start with an underscore."""
    if handles:
        legend = axes.legend(
            handles, ["x"] * len(labels), loc="upper left", bbox_to_anchor=(1.01, 1), ncols=-(-len(labels) // rows)
        )
        for text, label in zip(legend.get_texts(), labels, strict=True):
            text.set_text(short(label) if shorten else label)


def render(axes: Axes, kind: str = "png") -> bytes:
    content = io.BytesIO()
    with matplotlib.rc_context(STYLE), warnings.catch_warnings(action="ignore"):  # such as glyphs that the font lacks
        axes.figure.savefig(content, format=kind, dpi=DPI)  # type: ignore[union-attr]
    return content.getvalue()


def save(axes: Axes, path: Path) -> None:
    write_file(path, render(axes, path.suffix.lower().lstrip(".")))
