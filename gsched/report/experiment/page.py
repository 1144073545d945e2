"""`report.html`: one file with everything inside, and no script."""

import base64
from pathlib import Path
from typing import NamedTuple

import yaml

from gsched.experiment.analysis.results import ExperimentResults, ResultTable
from gsched.report.experiment.markup import shown_rows, text_columns
from gsched.report.templates import render_template

MOST_ROWS = 1000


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


def page(results: ExperimentResults, contents: ReportContents) -> str:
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
