"""What moved, in the result, the summary, the workbook and the page."""

from datetime import datetime

import openpyxl
import pytest

import gsched
from gsched.core.dates import WallClock
from gsched.core.moves import Move
from gsched.report.outputs import write_schedule
from gsched.report.page.data import page_data
from gsched.report.plan import summary
from gsched.report.plan.plan import PlanView
from tests.report.plants import PROJECT, planned_again, saws


@pytest.mark.parametrize(
    ("old", "new", "counts"), [(0, 17.6, False), (17.6, 17.666666666666664, True), (18, 41.6, False), (-7, -6, True)]
)
def test_a_day_ends_at_midnight(old, new, counts):
    move = Move("A", 1, "Saw", "Saw", old, new)
    assert move.counts(WallClock(datetime(2026, 3, 2, 6, 20), "hours")) is counts
    assert move.counts(None)


def test_the_result_has_the_moves_that_count():
    rows = [("operation", job, 1, "Saw", start, end) for job, start, end in (("A", 0, 4), ("B", 4, 6), ("C", 6, 8))]
    result = gsched.solve(saws([0, 2]) | {"objective": "makespan"}, "greedy", start=rows, now=0)
    assert [row[4:] for row in result.schedule[:3]] == [(2, 6), (6, 8), (24, 26)]
    assert result.to_dict()["moved"] == [
        {"job": "C", "operation": 1, "old_machine": "Saw", "new_machine": "Saw", "old_start": 6, "new_start": 24}
    ]
    assert "moved" not in gsched.solve(saws(), "greedy").to_dict()


def test_the_summary_counts_them_and_names_the_orders():
    assert {fact.name: str(fact) for fact in summary.planners_facts(planned_again())[-3:]} == {
        "moved": "2 operations, 1 to another machine, 1 to another day, 1 more within their day",
        "became late": "1 order, C",
        "no longer late": "1 order, D",
    }


def test_the_workbook_lists_them(tmp_path):
    write_schedule(plan := planned_again(), path := tmp_path / "plan.xlsx")
    book, monday = openpyxl.load_workbook(path), datetime(2026, 3, 2)
    assert list(book["Changes"].iter_rows(2, values_only=True)) == [
        ("D", "1", "another machine", "Drill", "Mill", monday.replace(hour=7), monday.replace(hour=6), "1 h sooner"),
        ("C", "1", "another day", "Saw", "Saw", monday.replace(hour=10), datetime(2026, 3, 3, 6), "20 h later"),
        ("A", "1", "same day", "Saw", "Saw", monday.replace(hour=6), monday.replace(hour=8), "2 h later"),
    ]
    headings, latest, *_ = book["Orders"].iter_rows(values_only=True)
    assert (latest[0], latest[headings.index("Old completion")]) == ("C", monday.replace(hour=12))
    assert gsched.check(plan.instance, path)


def test_the_page_has_the_old_places():
    places = [bar.get("was") for bar in page_data(planned_again())["bars"]]
    assert places == [
        {"machine": "Drill", "start": 1, "end": 4, "moved": True},
        {"machine": "Saw", "row": 0, "start": 0, "end": 4, "moved": False},
        None,
        {"machine": "Saw", "row": 0, "start": 4, "end": 6, "moved": True},
    ]


def test_a_step_on_no_machine_does_not_move_with_its_row_in_the_chart(tmp_path):
    old = gsched.solve(project := gsched.read(PROJECT), "greedy")
    new = gsched.solve(project, "greedy", start=old, now=0)
    plan = PlanView(project, new, old.schedule[::-1])
    assert (new.moved, str(summary.planners_facts(plan)[-1])) == ([], "0 operations")
    write_schedule(plan, path := tmp_path / "plan.xlsx")
    assert openpyxl.load_workbook(path)["Changes"]["A1"].value == "Nothing has moved"
