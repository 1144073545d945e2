"""Workers and loads in the summary, the workbook and the page."""

import random
from contextlib import suppress

import openpyxl
import pytest

import gsched
from gsched.core.errors import InfeasibleError, UndecidedError
from gsched.report.outputs import write_plot, write_schedule
from gsched.report.plan import summary
from gsched.report.plan.delays import DelayAnalysis
from gsched.report.plan.labels import short_forms
from tests.floors import random_floor
from tests.report.plants import KILN, planned


def rows(sheet, first):
    return [[cell for cell in row if cell is not None] for row in sheet.iter_rows(first, values_only=True)]


def test_the_lists_of_workers_and_loads(tmp_path):
    write_schedule(plan := planned(KILN), path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert book.sheetnames[2:] == ["Schedule", "Staffing", "Loads", "Mill", "Oven", "Ann", "Ben"]
    assert rows(book["Ann"], 4) == [
        [2, 3, "Mill", "set up", "WO1001", "1", 1, "\u2610"],
        [3, 5, "Mill", "run", "WO1001", "1", 2, "hand over to Ben", "\u2610"],
    ]
    assert rows(book["Loads"], 4)[:4] == [
        ["Oven, load 1: 0 to 4; 2 of 3"],
        ["Job", "Step", "Size", "Done"],
        ["WO1002", "1", 1, "\u2610"],
        ["WO1003", "1", 1, "\u2610"],
    ]
    assert gsched.check(plan.instance, path)
    book["Staffing"].delete_rows(2)
    book.save(path)
    assert "needs setting, but the staffing has no worker" in gsched.check(plan.instance, path).violations[0]


def test_only_who_leaves_hands_over(tmp_path):
    workers = [
        {"name": "Ann", "skills": ["welding"]},
        {"name": "Ben", "skills": ["lifting"], "closed": [[2, 9]]},
        {"name": "Cy", "skills": ["lifting"], "closed": [[0, 2]]},
    ]
    gate = {"name": "Gate", "operations": [{"times": {"Bay": 4}, "staff": {"welding": 1, "lifting": 1}}]}
    write_schedule(planned({"machines": ["Bay"], "workers": workers, "jobs": [gate]}), path := tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(path)
    assert rows(book["Ann"], 4)[0][-3:-1] == ["Ben", "carry on"]
    assert rows(book["Ben"], 4)[0][-3:-1] == ["Ann", "hand over to Cy"]


def test_a_csv_plan_says_what_it_lacks(tmp_path, caplog):
    write_schedule(planned(KILN), tmp_path / "plan.csv")
    assert "no room for who works when" in caplog.text


def test_where_the_time_went():
    plan = planned(KILN)
    assert {cause.words: time for cause, time in DelayAnalysis(plan).of("WO1001")} == {
        "Working": 4,
        "Waiting for a setter": 2,
        "Its set-ups": 1,
    }
    assert str(summary.busiest_worker(plan)) == "Ann, busy 100% of their hours"


def test_the_parts_of_each_orders_time_add_up(tmp_path):
    plans = []
    for seed in range(60):
        with suppress(InfeasibleError, UndecidedError):
            plans.append(plan := planned(random_floor(random.Random(seed), 10)))
            for order in plan.orders:
                spent = sum(time for _, time in DelayAnalysis(plan).of(order.name))
                assert spent == order.completion - plan.jobs[order.name].release, seed
    write_plot(max(plans, key=lambda plan: len(plan.loads)), tmp_path / "plan.svg")
    assert len(plans) > 40


@pytest.mark.parametrize(
    ("names", "forms"),
    [
        (["WO10234", "WO10244", "WO10235"], ["234", "34"]),
        (["Order 17", "Order 4", "Repair 88"], ["17"]),
        (["4101 Shaft", "4102 Shaft"], ["4101", "101", "01"]),
        (["Harbour pumps", "Harbour valves", "Harbour seals"], ["pumps", "pum\u2026", "pu"]),
    ],
)
def test_short_labels_tell_orders_apart(names, forms):
    assert short_forms(names)[names[0]] == forms
