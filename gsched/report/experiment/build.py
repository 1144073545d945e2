"""Writes every derived file of an experiment from its store, without solving anything."""

import base64
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import yaml
from matplotlib.axes import Axes

from gsched.core.schedule import Entry, Stretch, staffed
from gsched.core.system.files import file_name, remove_file, write_file
from gsched.experiment.analysis import standard_tables
from gsched.experiment.analysis.declared_tables import declared_table
from gsched.experiment.analysis.results import HOLE_STATUSES, ExperimentResults, ResultTable
from gsched.experiment.running.store import read_run
from gsched.problems.outline import InstanceOutline
from gsched.report.charts.canvas import render
from gsched.report.charts.schedule import chart
from gsched.report.experiment import figures
from gsched.report.experiment.files import FIGURES_FOLDER, INDEX_FILE, PAGE_FILE, RUNS_FILE, table_files, write_table
from gsched.report.experiment.markup import as_csv, shown_rows, text_columns
from gsched.report.plan.wording import number_text
from gsched.report.templates import render_template

MOST_ROWS = 1000  # of a table on the page
MOST_GROUPS_DRAWN = 4


class Picture(NamedTuple):
    name: str
    caption: str
    png: bytes

    @property
    def source(self) -> str:
        return "data:image/png;base64," + base64.b64encode(self.png).decode()


class ReportContents(NamedTuple):
    declared: list[ResultTable]
    plots: dict[str, Picture]  # by the name of their table
    statistics: list[ResultTable]
    summary: ResultTable
    figures: list[Picture]
    charts: list[Picture]


def _page(results: ExperimentResults, contents: ReportContents) -> str:
    """`report.html`: one file with everything inside, and no script."""
    plan = results.plan
    return render_template(
        Path(__file__).with_name("page.html"),
        plan=plan,
        runs=sum(len(results.runs(spec)) for spec in plan.specs),
        holes=results.holes(plan.specs),
        config=yaml.safe_dump(plan.config, sort_keys=False, allow_unicode=True, default_flow_style=None),
        shown_rows=shown_rows,
        text_columns=text_columns,
        most_rows=MOST_ROWS,
        **contents._asdict(),
    )


def build_report(results: ExperimentResults) -> ReportContents:
    folder = results.folder
    write_file(folder / RUNS_FILE, as_csv(standard_tables.runs_table(results)))
    declared = [declared_table(results, entry) for entry in results.plan.tables]
    statistics = [standard_tables.algorithms_table(results), standard_tables.comparisons_table(results)]
    summary = standard_tables.summary_table(results)
    for table in (tables := [*declared, *statistics, summary]):
        write_table(folder, table)
    plots = {
        table.name: _picture(table.name, figures.table_plot(table, entry.plot), table.cautions)
        for table, entry in zip(declared, results.plan.tables, strict=True)
        if entry.plot
    }
    contents = ReportContents(declared, plots, statistics, summary, list(_figures(results)), list(_charts(results)))
    written = [RUNS_FILE, *table_files(table.name for table in tables)]
    for picture in (*plots.values(), *contents.figures, *contents.charts):
        written.append(name := f"{FIGURES_FOLDER}/{file_name(picture.name)}.png")
        write_file(folder / name, picture.png)
    write_file(folder / PAGE_FILE, _page(results, contents))
    _remove_leftovers(folder, [*written, PAGE_FILE])
    return contents


def _picture(name: str, axes: Axes, cautions: list[str]) -> Picture:
    if cautions:
        figures.add_footnote(axes, cautions)
    picture = Picture(name, " ".join([axes.get_title("left"), *cautions]), render(axes))
    axes.figure.clear()
    return picture


def _figures(results: ExperimentResults) -> Iterator[Picture]:
    for number, group in enumerate(results.comparison_groups[:MOST_GROUPS_DRAWN], 1):
        labels, cautions = figures.leading_labels(results, group), results.hole_notes(group.specs_of(*group.labels))
        if results.common_part(group).specs:
            yield _picture(f"gaps-{number}", figures.gap_distribution(results, group, labels), cautions)
            yield _picture(f"convergence-{number}", figures.convergence(results, group, labels), cautions)
        if labels:
            yield _picture(f"profile-{number}", figures.performance_profile(results, group, labels), cautions)


def _charts(results: ExperimentResults) -> Iterator[Picture]:
    for number, (name, outline) in enumerate(results.plan.outlines.items(), 1):
        specs = [spec for spec in results.plan.specs if spec.instance == name]
        runs = [(run, spec) for spec in specs if spec.objective == specs[0].objective for run in results.runs(spec)]
        if runs:
            run, spec = min(runs, key=lambda pair: pair[0].objective)
            stored = read_run(results.folder, run)
            schedule = staffed(
                [Entry(*row) for row in stored["schedule"]], [Stretch(*row) for row in stored.get("staffing", ())]
            )
            title = f"{name}: {number_text(run.objective)} by {spec.label}"
            title += f" ({run.status})" if run.status in HOLE_STATUSES else ""
            axes = chart(schedule, InstanceOutline(**outline), title)
            yield _picture(f"schedule-{number}-{name}", axes, results.hole_notes(specs))


def _remove_leftovers(folder: Path, written: list[str]) -> None:
    """Removes what the last report wrote and this one did not, such as a table that is no longer declared."""
    index = folder / INDEX_FILE
    earlier = set(index.read_text(encoding="utf-8").splitlines()) if index.is_file() else set()
    for path in [*folder.iterdir(), *(folder / FIGURES_FOLDER).glob("*.png")]:
        if (name := path.relative_to(folder).as_posix()) in earlier and name not in written:
            remove_file(path)
    write_file(index, "\n".join(written) + "\n")
