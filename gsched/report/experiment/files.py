"""The files of a results folder. This loads nothing heavy: their names are checked before any run."""

from collections.abc import Iterable
from pathlib import Path

from gsched.core.system.files import file_name, require_not_input, require_writable, write_file
from gsched.experiment.analysis.results import ResultTable
from gsched.experiment.planning.plan import PLAN_FILE, ExperimentPlan
from gsched.experiment.planning.table_checks import STANDARD_TABLES
from gsched.experiment.running.store import LOCK_FILE, STORE_FILE, exclusively
from gsched.report.experiment.markup import MARKUPS

PAGE_FILE = "report.html"
RUNS_FILE = "runs.csv"
FIGURES_FOLDER = "figures"
INDEX_FILE = ".derived"  # what the last report wrote, so that only our own leftovers are ever removed


def table_files(tables: Iterable[str]) -> list[str]:
    return [f"{file_name(table)}.{suffix}" for table in tables for suffix in MARKUPS]


def write_table(folder: Path, table: ResultTable) -> None:
    for name, markup in zip(table_files([table.name]), MARKUPS.values(), strict=True):
        write_file(folder / name, markup(table))


def require_room(plan: ExperimentPlan, folder: Path, others: Iterable[str] = ()) -> None:
    """Refuses a folder where the results would overwrite an input, or cannot be written."""
    tables = [*STANDARD_TABLES, *(entry.name for entry in plan.tables)]
    names = [PLAN_FILE, RUNS_FILE, PAGE_FILE, INDEX_FILE, *table_files(tables), *others]
    for path in (folder / STORE_FILE, folder / LOCK_FILE, *(folder / name for name in names)):
        require_not_input(path)
    for path in (folder / FIGURES_FOLDER).glob("*.png"):  # which of them are drawn depends on the results
        require_not_input(path)
    with exclusively(folder):  # trying a file that does not exist yet must not disturb another run
        require_writable(*(folder / name for name in names), folder / FIGURES_FOLDER / "figure.png")
