"""Runs the commands and code of the README and the manual, each page in a folder of its own."""

import re
import shlex
from pathlib import Path

import pytest

import gsched
from gsched.formats.registry import FORMATS
from gsched.problems import MODELS, algorithms, part
from tests import reference

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page):
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def shortened(arguments):
    """Of a flag that is given twice, the last counts."""
    if arguments == ["run", "tupia"]:  # the wheel check runs it in full
        return [*arguments, "--dry-run"]
    if arguments[0] == "solve" and "--iterations" not in arguments:
        return [*arguments, "--time-limit", "0.1"]
    return [*arguments, "--seeds", "1"] if arguments[0] == "run" else arguments


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_run_and_the_links_hold(page, cli, no_figures, monkeypatch):
    targets = re.findall(r"^([\w -]+):", (ROOT / "Makefile").read_text().replace("$(PAPERS)", "tupia"), re.MULTILINE)
    for language, note, text in blocks(page):
        if note == "cluster":  # needs other machines; tests/experiment has the same on loopback
            continue
        if note.startswith("file="):
            Path(name := note.removeprefix("file=")).write_text(text, encoding="utf-8")
            if "algorithms:" not in text and language not in ("csv", "python"):
                assert gsched.solve(name, "grasp", iterations=1).schedule
        elif language == "python":
            exec(text, scope := {})
            if new := scope.get("SHUFFLE"):
                monkeypatch.setitem(part("flowshop", "algorithms").ALGORITHMS, "flowshop", [new])
                assert gsched.solve("ta001", new.name, iterations=3).iterations == 3
        elif language == "sh":
            for program, *arguments in filter(None, (shlex.split(line, comments=True) for line in text.splitlines())):
                if program == "gsched":
                    cli(*shortened(arguments))
                elif program == "make":
                    assert arguments[0] in " ".join(targets).split()
    for link in re.findall(r"\]\((?!http)([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / link).exists(), link


def test_the_readme_lists_every_page():
    readme, *manual = PAGES
    assert [page.name for page in manual if f"](docs/{page.name}) |" not in readme.read_text(encoding="utf-8")] == []


def test_every_algorithm_and_format_is_documented():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    names = {*FORMATS, *(name for problem in MODELS for name in algorithms(problem))}
    assert [name for name in names if f"`{name}`" not in text] == []


def test_the_reference_of_a_plants_tables_is_current():
    assert reference.PAGE.read_text(encoding="utf-8") == reference.reference(), "run python -m tests.reference"


def test_the_architecture_names_only_files_that_exist():
    files = [path.as_posix() for folder in ("gsched", "tests") for path in (ROOT / folder).rglob("*.*")]
    named = set(
        re.findall(r"`([\w/]+\.(?:py|toml|csv))`", (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8"))
    )
    missing = {name for name in named if not any(file.endswith(f"/{name}") for file in files)}
    assert missing == {"problems/flowshop/search/shuffle.py", "pyproject.toml"}
