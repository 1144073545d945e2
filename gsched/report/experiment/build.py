"""Writes every derived file of an experiment from its store, without solving anything."""

from collections.abc import Iterator
from pathlib import Path

from matplotlib.axes import Axes

from gsched.core.schedule import Entry
from gsched.core.system.files import file_name, remove_file, write_file
from gsched.experiment.analysis import standard_tables
from gsched.experiment.analysis.declared_tables import declared_table
from gsched.experiment.analysis.study import FLAWS, Study
from gsched.experiment.running.store import read_run
from gsched.problems.outline import InstanceOutline
from gsched.report.charts.canvas import render
from gsched.report.charts.schedule import chart
from gsched.report.experiment import figures
from gsched.report.experiment.files import FIGURES_FOLDER, INDEX_FILE, PAGE_FILE, RUNS_FILE, table_file
from gsched.report.experiment.markup import MARKUPS, as_csv
from gsched.report.experiment.page import Contents, Picture, page
from gsched.report.plan.wording import number_text

MOST_BLOCKS_DRAWN = 4


def build_report(study: Study) -> Contents:
    written = []

    def write(name: str, content: str | bytes) -> None:
        write_file(study.folder / name, content)
        written.append(name)

    write(RUNS_FILE, as_csv(standard_tables.runs_table(study)))
    declared = [declared_table(study, entry) for entry in study.plan.tables]
    statistics = [standard_tables.algorithms_table(study), standard_tables.comparisons_table(study)]
    summary = standard_tables.summary_table(study)
    for table in (*declared, *statistics, summary):
        for suffix, markup in MARKUPS.items():
            write(table_file(table.name, suffix), markup(table))
    plots = {
        table.name: _picture(table.name, figures.table_plot(table, entry.plot), table.cautions)
        for table, entry in zip(declared, study.plan.tables, strict=True)
        if entry.plot
    }
    contents = Contents(declared, plots, statistics, summary, list(_figures(study)), list(_charts(study)))
    for picture in (*plots.values(), *contents.figures, *contents.charts):
        write(f"{FIGURES_FOLDER}/{file_name(picture.name)}.png", picture.png)
    write(PAGE_FILE, page(study, contents))
    _remove_leftovers(study.folder, written)
    return contents


def _picture(name: str, axes: Axes, cautions: list[str]) -> Picture:
    if cautions:
        figures.add_footnote(axes, cautions)
    picture = Picture(name, " ".join([axes.get_title("left"), *cautions]), render(axes))
    axes.figure.clear()
    return picture


def _figures(study: Study) -> Iterator[Picture]:
    for number, block in enumerate(study.blocks[:MOST_BLOCKS_DRAWN], 1):
        labels, cautions = figures.leading_labels(study, block), study.hole_notes(block.cells_of(*block.labels))
        if study.common_part(block).cells:
            yield _picture(f"gaps-{number}", figures.gap_distribution(study, block, labels), cautions)
            yield _picture(f"convergence-{number}", figures.convergence(study, block, labels), cautions)
        if labels:
            yield _picture(f"profile-{number}", figures.performance_profile(study, block, labels), cautions)


def _charts(study: Study) -> Iterator[Picture]:
    for number, (name, outline) in enumerate(study.plan.backdrops.items(), 1):
        cells = [cell for cell in study.plan.cells if cell.instance == name]
        runs = [(run, cell) for cell in cells if cell.objective == cells[0].objective for run in study.runs(cell)]
        if runs:
            run, cell = min(runs, key=lambda pair: pair[0].objective)
            schedule = [Entry(*row) for row in read_run(study.folder, run)["schedule"]]
            title = f"{name}: {number_text(run.objective)} by {cell.label}"
            title += f" ({run.status})" if run.status in FLAWS else ""
            axes = chart(schedule, InstanceOutline(**outline), title)
            yield _picture(f"schedule-{number}-{name}", axes, study.hole_notes(cells))


def _remove_leftovers(folder: Path, written: list[str]) -> None:
    """A table that the config no longer declares must not pass for a current one."""
    index = folder / INDEX_FILE
    earlier = set(index.read_text(encoding="utf-8").splitlines()) if index.is_file() else set()
    for path in [*folder.iterdir(), *(folder / FIGURES_FOLDER).glob("*.png")]:
        if (name := path.relative_to(folder).as_posix()) in earlier and name not in written:
            remove_file(path)
    write_file(index, "\n".join(written) + "\n")
