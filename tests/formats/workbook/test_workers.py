import random
from datetime import date, datetime

import pytest

import gsched
from gsched.core.errors import InputError
from gsched.formats.native.writing import native_content
from gsched.formats.workbook.writing import workbook_bytes
from tests.floors import random_floor
from tests.formats.files import workbook

SHEETS = {
    "Settings": [["start", datetime(2026, 3, 2, 6)], ["unit", "hours"], ["shifts", "Mon-Fri 06:00-22:00"]],
    "Workers": "worker,count,skills,shifts\nDay,3,Milling; setting,Mon-Fri 06:00-14:00\nAnn,,milling,",
}
HEADINGS = ["order", "step", "machine", "duration", "staff", "worker", "size", "transfer"]


@pytest.fixture
def read(write):
    def content(*rows, **sheets):
        sheets = {name: rows for name, rows in (SHEETS | {"Operations": [HEADINGS, *rows]} | sheets).items() if rows}
        return native_content(gsched.read(write("a.xlsx", workbook(**sheets))))

    return content


def test_random_shops_lose_nothing(write):
    for seed in (*range(8), 24):
        shop = gsched.read(random_floor(random.Random(seed), 12))
        assert gsched.read(native_content(shop)).fingerprint() == shop.fingerprint()
        assert gsched.read(write("a.xlsx", workbook_bytes(shop, "a.xlsx"))).fingerprint() == shop.fingerprint()


@pytest.mark.parametrize(
    ("cell", "staff"),
    [
        ("MILLING", {"Milling": 1}),
        ("milling: 0,5; 2 setting", {"Milling": 0.5, "setting": 2}),
        ("milling 1/3, ann", {"Milling": 0.333333, "Ann": 1}),
        ("Day 2; milling 50%", {"Day 2": 1, "Milling": 0.5}),
    ],
)
def test_a_cell_of_staff(read, cell, staff):
    assert read(["A", 10, "Mill", 2, cell])["tasks"][0]["staff"] == staff


def test_a_row_for_each_worker_whose_time_differs(read):
    rows = [["A", 10, "Mill", time, None, name] for name, time in (("Ann", 5), ("Day", 7))]
    assert read(*rows)["tasks"][0]["times"] == {"Mill": {"Ann": 5, "Day": 7}}
    with pytest.raises(InputError, match="already has a row for Mill"):
        read(rows[0], rows[0])


def test_absence_and_overtime_are_one_row_each(read):
    saturday = [datetime(2026, 3, 7, 6), datetime(2026, 3, 7, 12)]
    content = read(
        ["A", 10, "Mill", 2, "milling"],
        Closed=[["machine", "from", "to", "worker"], [None, date(2026, 3, 6), None, "day 2"]],
        Overtime=[["machine", "from", "to", "worker"], ["Mill", *saturday, "Day"]],
    )
    overtime = [["2026-03-07 06:00", "2026-03-07 12:00"]]
    assert content["workers"][0]["open"] == content["calendars"][0]["open"] == overtime
    assert content["calendars"][1:] == [{"workers": ["Day 2"], "closed": [["2026-03-06 00:00", "2026-03-07 00:00"]]}]


def test_with_no_workers_and_no_oven_such_columns_stay_labels(read):
    task = read(["A", 10, "Mill", 2, "two", "Bob", 12, "by van"], Workers=None)["tasks"][0]
    assert task["details"] == {"staff": "two", "worker": "Bob", "size": "12", "transfer": "by van"}


def test_a_skill_that_nobody_has_is_refused_by_its_cell(read):
    with pytest.raises(InputError, match=r"cell E2 \(staff\): no worker has the skill or name 'miling'; did you mean"):
        read(["A", 10, "Mill", 2, "miling"])


@pytest.mark.parametrize("heading", ["Employee", "worker", "Name", "Who"])
def test_a_set_of_files(write, heading):
    files = {
        "steps.csv": "Order,Step,Machine,Minutes,Skill\nA,1,Oven,30,firing\nB,1,Oven,20,firing",
        "machines.csv": "Machine,Batch capacity\nOven,2",
        "employees.csv": "Name,Qualifications\nAnn,firing",
        "absences.csv": f"{heading},From,To\nAnn,0,15",
    }
    assert gsched.solve([write(*file) for file in files.items()], iterations=9, jobs=1).objective == 45


def test_a_worker_named_like_a_heading_is_no_header(read):
    content = read(["A", 10, "Mill", 2, "milling"], Workers="worker,skills\nMachine,milling\nBen,milling")
    assert [worker["name"] for worker in content["workers"]] == ["Machine", "Ben"]


def test_a_capacity_with_a_unit_is_refused_and_never_dropped(read):
    assert read(["A", 10, "Oven", 2], Machines="machine,batch\nOven,150")["batches"] == {"Oven": 150}
    with pytest.raises(InputError, match=r"cell B2 \(batch\): '2 tonne' has a unit"):
        read(["A", 10, "Oven", 2], Machines="machine,batch\nOven,2 tonne")
