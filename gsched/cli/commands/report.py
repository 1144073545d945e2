"""gsched report"""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from gsched.cli import options
from gsched.cli.console import print_table, say

if TYPE_CHECKING:
    from gsched.experiment.analysis.results import ResultTable
    from gsched.report.experiment.build import ReportContents


@click.command("report")
@click.argument("folder", type=options.FILE, metavar="DIR")
def command(folder: Path) -> None:
    """Rebuild an experiment's tables and report.

    Everything comes from the runs stored in DIR; nothing is solved.
    """
    from gsched.experiment.analysis.results import ExperimentResults
    from gsched.report.experiment.build import build_report

    print_contents(build_report(ExperimentResults(folder)), folder)


def print_contents(contents: "ReportContents", folder: Path, last: "Sequence[ResultTable]" = ()) -> None:
    from gsched.report.experiment.files import PAGE_FILE

    algorithms, comparisons = contents.statistics
    for table in [*contents.declared, algorithms] if contents.declared else [contents.summary, algorithms, comparisons]:
        if table.rows or table is algorithms:
            print_table(table)
    for table in last:
        print_table(table)
    say(f"report: {folder / PAGE_FILE}")
