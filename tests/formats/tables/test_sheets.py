import io
import re
import zipfile
from datetime import time, timedelta

import openpyxl
import pytest

import gsched
from tests.formats.files import routes, workbook

TABLE = "job,op,machine,time\nA,1,Saw,3\nA,2,Mill,5"
ROUTES = {"A": [{"Saw": 3}, {"Mill": 5}]}


@pytest.fixture
def read(write):
    return lambda content, **options: gsched.read(write("a.xlsx", content), **options)


def edited(content, edit):
    book, saved = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    edit(book.active)
    book.save(saved)
    return saved.getvalue()


def with_stored_values(content, value, calculated):
    saved = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(saved, "w") as new:
        for name in old.namelist():
            xml = re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>%d</v>" % value, old.read(name))
            new.writestr(name, xml.replace(b'fullCalcOnLoad="1"', b"") if calculated else xml)
    return saved.getvalue()


def test_the_sheet_that_holds_the_table(read):
    assert routes(read(workbook(Rates="name,rate\nSaw,40\nMill,55", Notes="by Friday", Work=TABLE))) == ROUTES
    two = workbook(**{"Week 1": TABLE.replace("3", "9"), "Week 2": TABLE})
    with pytest.raises(gsched.InputError, match="--sheet 'Week 1', or --sheet 'Week 2'"):
        read(two)
    assert routes(read(two, sheet="week 2")) == routes(read(two, sheet=2)) == ROUTES
    with pytest.raises(gsched.InputError, match="did you mean 'Week 2'"):
        read(two, sheet="Weak 2")


@pytest.mark.parametrize(
    "sheets",
    [
        {"Route": "job,1,2\nB,Mill,Saw\nA,Saw,Mill", "Data": "job,1,2\nA,3,5\nB,4,6"},
        {"Times": "job,a,b,due\nA,3,5,9\nB,4,6,9", "Machines": "job,a,b\nA,1,2\nB,2,1"},
        {"Times": "3,5\n4,6", "Machines": "1,2\n2,1"},
        {"Sheet1": ",O1,O2\nJ1,0,1\nJ2,1,0", "Sheet2": ",O1,O2\nJ1,3,5\nJ2,4,6"},
    ],
)
def test_times_on_one_sheet_and_machines_on_another(read, sheets):
    first, second = routes(read(workbook(**sheets))).values()
    (one,), (other,) = first
    assert (first, second) == ([{one: 3}, {other: 5}], [{other: 4}, {one: 6}])


def test_merged_steps_and_hidden_rows(read, caplog):
    def edit(sheet):
        sheet.merge_cells("A2:A4")
        sheet.merge_cells("B3:B4")
        sheet.row_dimensions[3].hidden = True

    shop = read(edited(workbook(TABLE + "\nA,2,Saw,7"), edit))
    assert routes(shop) == {"A": [{"Saw": 3}, {"Mill": 5, "Saw": 7}]}
    assert "1 hidden row (3)" in caplog.text


def test_time_cells_need_a_unit(read):
    content = workbook([["task", "machine", "time"], ["A", "Saw", time(1, 30)], ["B", "Saw", timedelta(hours=26)]])
    with pytest.raises(gsched.InputError, match=r"cell C2 \(time\).*--unit"):
        read(content)
    assert routes(read(content, unit="hours")) == {"A": [{"Saw": 1.5}], "B": [{"Saw": 26}]}


def test_a_stored_zero_counts_only_if_it_was_calculated(read):
    content = workbook([["task", "machine", "time"], ["A", "Saw", "=2-2"]])
    with pytest.raises(gsched.InputError, match="formula in C2 was never calculated"):
        read(with_stored_values(content, 0, calculated=False))
    assert routes(read(with_stored_values(content, 0, calculated=True))) == {"A": [{"Saw": 0}]}
    assert routes(read(with_stored_values(content, 4, calculated=False))) == {"A": [{"Saw": 4}]}


def test_an_error_matters_only_in_a_column_that_is_used(read):
    assert routes(read(workbook("task,Saw,Mill,note\nA,1,,#N/A"))) == {"A": [{"Saw": 1}]}
    with pytest.raises(gsched.InputError, match=r"cell C2 \(Mill\).*#N/A"):
        read(workbook("task,Saw,Mill\nA,1,#N/A\nB,,2"))
