"""`report.html`: one file with everything inside, and no script."""

import base64
from pathlib import Path
from typing import NamedTuple

import jinja2
import yaml

from gsched.experiment.analysis.study import Study, Table
from gsched.report.experiment.markup import shown_rows, text_columns

MOST_ROWS = 1000


class Picture(NamedTuple):
    name: str
    caption: str
    png: bytes

    @property
    def source(self) -> str:
        return "data:image/png;base64," + base64.b64encode(self.png).decode()


class Contents(NamedTuple):
    declared: list[Table]
    plots: dict[str, Picture]  # by the name of their table
    statistics: list[Table]
    summary: Table
    figures: list[Picture]
    charts: list[Picture]


def page(study: Study, contents: Contents) -> str:
    loader = jinja2.FileSystemLoader(Path(__file__).parent)
    environment = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    plan = study.plan
    return environment.get_template("page.html").render(
        plan=plan,
        runs=sum(len(study.runs(cell)) for cell in plan.cells),
        holes=study.holes(plan.cells),
        config=yaml.safe_dump(plan.config, sort_keys=False, allow_unicode=True, default_flow_style=None),
        shown_rows=shown_rows,
        text_columns=text_columns,
        most_rows=MOST_ROWS,
        **contents._asdict(),
    )
