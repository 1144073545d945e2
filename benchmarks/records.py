"""`make records`: checks each schedule in results/records, named after its instance, and sets it beside the list."""

from pathlib import Path

from gsched import GschedError, catalog, problems
from gsched.cli.console import print_rows
from gsched.experiment.outside.answers import read_answer
from gsched.formats import Hints

FOLDER = Path(__file__).parents[1] / "results" / "records"
BELOW = "valid, and below the list"


def examine(path: Path) -> list[str]:
    """The instance, our value, the listed value with its source and date, and the verdict."""
    try:
        loaded = catalog.load(path.stem, Hints())
        verdict = problems.check(loaded.instance, read_answer(path, loaded.instance))
    except GschedError as error:
        return [path.stem, "", "", "", "", f"NOT CHECKED: {error}"]
    if not (listed := loaded.best_known):
        return [path.stem, str(verdict.objective), "", "", "", "NO LISTED VALUE"]
    outcome = BELOW if verdict.objective < listed.value else "NOT BELOW THE LIST"
    figures = [str(verdict.objective), str(listed.value), listed.source, listed.date or "undated"]
    return [path.stem, *figures, outcome if verdict else f"INVALID: {verdict.violations[0]}"]


def main(folder: Path = FOLDER) -> int:
    rows = [examine(path) for path in sorted(folder.glob("*.*")) if path.suffix != ".md"]
    header = ["instance", "ours", "listed", "source", "date", "verdict"]
    print_rows("", header, rows, [heading not in ("ours", "listed") for heading in header])
    return int(any(row[-1] != BELOW for row in rows))


if __name__ == "__main__":
    raise SystemExit(main())
