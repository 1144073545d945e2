"""`gsched compare`, on plans of two versions of a plant."""

import json
from datetime import datetime, timedelta
from itertools import product
from pathlib import Path

import openpyxl
import pytest

from tests.report.plants import saws

JOB = {"name": "Rush", "due": 1, "operations": [{"Mill": 2}]}


@pytest.fixture
def plan(cli, write):
    def solved(name, content):
        write("plant.json", json.dumps(content))
        cli("solve", "plant.json", "--alg", "exact", "--output", name)
        return name

    return solved


@pytest.fixture
def compared(cli):
    return lambda *names: json.loads(cli("compare", *names, "--json").stdout)


def ends(answer, key):
    start = datetime.fromisoformat(answer["start"])
    return {job["name"]: job[key] and start + timedelta(**{answer["unit"]: job[key]}) for job in answer["jobs"]}


def one_saw(*closed, **keys):
    """B cannot start before A, and is due at the end of Monday."""
    jobs = [
        {"name": "A", "due": "2026-03-02 10:00", "operations": [{"Saw": 4}]},
        {"name": "B", "due": "2026-03-02", "after": ["A"], "operations": [{"Saw": 4}]},
    ]
    return saws(*closed) | {"jobs": jobs} | keys


@pytest.mark.parametrize(("a", "b"), list(product(["json", "xlsx"], ["json", "xlsx", "csv"])))
def test_every_kind_of_file_gives_the_same_answer(plan, compared, a, b):
    answer = compared(plan(f"a.{a}", one_saw()), plan(f"b.{b}", one_saw([4, 8])))
    assert ends(answer, "old_completion") == {"A": datetime(2026, 3, 2, 10), "B": datetime(2026, 3, 2, 14)}
    assert ends(answer, "new_completion") == {"A": datetime(2026, 3, 2, 10), "B": datetime(2026, 3, 3, 10)}
    assert [(job["old_tardiness"], job["new_tardiness"]) for job in answer["jobs"]] == [(0, 0), (0, 10)]
    assert (answer["became_late"], [move["job"] for move in answer["moved"]]) == (["B"], ["B"])
    measures = {name: tuple(own.values()) for name, own in answer["measures"].items()}
    expected = {"objective": (0, 10), "tardiness": (0, 10), "makespan": (8, 28), "late_jobs": (0, 1)}
    assert measures == {} if b == "csv" else (measures.items() >= expected.items() and len(measures) == 9)


def test_plans_with_other_starts_and_units_meet_on_one_clock(plan, cli):
    jobs = [job | {"operations": [{"Saw": 240}]} for job in one_saw()["jobs"]]
    other = one_saw(start="2026-03-01 22:00", unit="minutes", jobs=jobs)
    done = cli("compare", plan("a.json", one_saw()), plan("b.json", other))
    assert "every order ends at the same time in both" in done.stdout
    assert "moved  0 operations" in done.stdout
    assert "one plan counts in hours and the other in minutes" in done.stderr


def test_a_new_order_a_lost_one_and_a_longer_route(plan, cli):
    first = one_saw()["jobs"][0] | {"operations": [{"Mill": 1}, {"Saw": 4}]}
    done = cli("compare", plan("a.xlsx", one_saw()), plan("b.xlsx", one_saw(jobs=[first, JOB])), "--plot", "both.svg")
    lines = [" ".join(line.split()) for line in done.stdout.splitlines()]
    assert "B Mon 2026-03-02 14:00 not in it" in lines
    assert any(line.startswith("Rush not in it Mon 2026-03-02") for line in lines)
    assert "moved 0 operations" in lines
    assert "another number of steps in each plan, so no move of theirs counts: A" in done.stderr
    assert all(f">{name}<" in Path("both.svg").read_text() for name in ("a.xlsx", "b.xlsx"))


def test_an_edited_workbook_counts_by_its_rows(plan, cli):
    book = openpyxl.load_workbook(plan("a.xlsx", one_saw()))
    for cell in book["Schedule"][3][4:6]:
        cell.value += timedelta(days=1)
    book.save("b.xlsx")
    done = cli("compare", "a.xlsx", "b.xlsx")
    assert "1 order, B" in done.stdout and "makespan" not in done.stdout
    assert "changed after it was written, so its measures are left out" in done.stderr
    del book["Summary"]
    book.save("b.xlsx")
    assert "no sheet Summary" in cli("compare", "a.xlsx", "b.xlsx").stderr


@pytest.mark.parametrize("name", ["ta001", "service-round", "pipeline"])
def test_other_problems(cli, compared, name):
    for output in ("a.json", "b.xlsx"):
        cli("solve", name, "--alg", "grasp", "--iterations", 1, "--output", output)
    answer = compared("a.json", "b.xlsx")
    assert answer["moved"] == [] and all(own["old"] == own["new"] for own in answer["measures"].values())
    assert len(answer["measures"]) == 1 + len(json.loads(Path("a.json").read_text())["metrics"])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("job,machine,start,end\nA,Saw,0,4", "a.json has dates and b.csv has none"),
        ("job,machine,start,end\nZ,Saw,2026-03-02 06:00,2026-03-02 07:00", "no order in common"),
        ("job,machine,start,end\nA,Saw,2026-03-02 06:00,7", "line 2, column 'end': '7' is not a date"),
        ("job,machine,start,end\nA,Saw,0,4\nA,Saw,4,8", "A operation 1 has two rows"),
        ("job,machine,start,end\n,Saw,0,4", "no operations"),
        ("kind,job,machine,start,end\nopration,A,Saw,0,4", "unknown kind 'opration'"),
        ("job,machine,duration\nA,Saw,4", "a schedule needs the columns"),
    ],
)
def test_what_cannot_be_compared_is_refused(plan, cli, write, text, message):
    write("b.csv", text)
    assert message in cli("compare", plan("a.json", one_saw()), "b.csv", status=2).stderr
