"""The plan's workbook: what it holds, and that it reads back."""

from datetime import datetime, timedelta

import openpyxl
import pytest

import gsched
from gsched.core.system.names import printable
from gsched.formats.native.writing import native_content
from gsched.formats.schedules.reading import read_schedule
from gsched.report.first_job import first_job
from gsched.report.outputs import write_schedule
from gsched.report.plan.plan import PlanView
from gsched.report.workbook.sheets import SheetLayout, SheetRow, StyledWorkbook
from tests.office import by_libreoffice, by_openpyxl
from tests.report.plants import HOSTILE, OFF_MACHINE, PLANT, PROJECT, SCHEDULE, forge, hostile_plant, planned


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


def opened(plan, path):
    write_schedule(plan, path)
    return openpyxl.load_workbook(path)


def records(sheet, header=1):
    headings, *rows = sheet.iter_rows(header, values_only=True)
    return [dict(zip(headings, row, strict=True)) for row in rows]


def reads_back(plan, path):
    return sorted(read_schedule(path, plan.instance), key=str) == sorted(plan.schedule, key=str)


def labelled_plant(steps=("10", "20")):
    operations = [{"step": step, "times": {"Saw": 30}, "details": {"Start": "by hand"}} for step in steps]
    job = {"name": "A", "details": {"customer": "Acme", "part": "1,5"}, "operations": operations}
    return {key: PLANT[key] for key in ("problem", "start", "unit", "machines")} | {"jobs": [job]}


def fine_plant(unit, time):
    jobs = [{"name": name, "operations": [{"times": {"Saw": time}}] * 3} for name in "AB"]
    calendars = [{"shifts": ["Mon-Fri 06:20-14:10"]}]
    return labelled_plant() | {"unit": unit, "jobs": jobs, "calendars": calendars}


FINE = [("hours", 3.000001), ("days", 0.37), ("minutes", 100.000001), ("seconds", 0.000007), ("seconds", 9999.5)]


def test_the_sheets_by_hand(path):
    book = opened(forge(now=330), path)
    assert book.sheetnames == ["Summary", "Orders", "Schedule", "Saw", "Mill"]
    assert ("Late orders", "1 of 2, by 6 h 40 min") in book["Summary"].values
    assert records(book["Orders"])[0] == {
        "Order": "Bolt",
        "Due": datetime(2026, 3, 2),
        "Completion": datetime(2026, 3, 3, 6, 40),
        "Lateness (minutes)": 400,
        "Status": "6 h 40 min late",
        "Main delay": "Waiting for operator: 2 h 40 min",
    }
    saw = [(row["Order"], row["Start"].hour, row["Then to"], row["Done"]) for row in records(book["Saw"], 3)]
    assert saw == [("Axle", 6, "Mill", "done"), ("Set-up", 10, None, "done"), ("Bolt", 11, "Mill", "begun")]
    assert [row["Time (minutes)"] for row in records(book["Mill"], 3)] == [180, 30, 100]
    assert [sheet.freeze_panes for sheet in book] == ["A2", "A2", "A2", "A4", "A4"]
    assert (book["Saw"].print_title_rows, book["Saw"].sheet_properties.pageSetUpPr.fitToPage) == ("$1:$3", True)
    assert book["Schedule"].column_dimensions["E"].width > len("2026-03-02 06:00")
    assert reads_back(forge(), path)


def test_a_due_date_shows_the_day_that_was_typed(path):
    tasks = [{"times": [1], "due": due} for due in ("2026-03-05", "2026-03-05 14:00")]
    book = opened(plan := planned({"start": "2026-03-02", "unit": "hours", "machines": 1, "tasks": tasks}), path)
    for sheet, day in (("Tasks", "yyyy-mm-dd"), ("M1", "ddd d mmm")):
        (column,) = [cells for cells in book[sheet].columns if "Due" in [cell.value for cell in cells]]
        shown = {cell.value: cell.number_format for cell in column[-2:]}
        assert shown == {datetime(2026, 3, 5): f'{day} "24:00"', datetime(2026, 3, 5, 14): f"{day} hh:mm"}
    assert first_job(plan.instance).endswith("due at 2026-03-05 24:00")


def test_an_edit_reaches_the_checker(path):
    book = opened(forge(), path)
    (row,) = [row for row in book["Schedule"].iter_rows() if [cell.value for cell in row[1:3]] == ["Axle", 2]]
    row[4].value, row[5].value = "2.3.2026 8:10", row[5].value + timedelta(minutes=10)
    book["Schedule"].title = "Mine"
    book.save(path)
    assert SCHEDULE[1]._replace(start=130, end=310) in read_schedule(path, forge().instance)
    (violation,) = gsched.check(PLANT, path).violations
    assert "operator" in violation


def test_labels_and_extra_columns_are_kept_and_outlast_a_new_step(path):
    book = opened(plan := planned(labelled_plant()), path)
    own = [(row["Operation"], row["Step"], row["customer"], row["Your Start"]) for row in records(book["Schedule"])]
    assert own == [(1, "10", "Acme", "by hand"), (2, "20", "Acme", "by hand")]
    assert [(row["Step"], row["part"]) for row in records(book["Saw"], 3)] == [("10", "1,5"), ("20", "1,5")]
    assert records(book["Orders"])[0]["customer"] == "Acme"
    assert reads_back(plan, path)
    for steps, numbers in ((("10", "15", "20"), [1, 3]), (("20",), [10, 1])):
        assert [row.operation for row in read_schedule(path, gsched.read(labelled_plant(steps)))] == numbers


@pytest.mark.parametrize(
    ("texts", "cells"),
    [
        (["12", "-0.5"], [12, -0.5]),
        *((["12", other], ["12", other]) for other in ("007", "1.10", "4006381333931", "1e3", "many")),
    ],
)
def test_an_extra_column_holds_numbers_if_that_changes_none_of_its_cells(path, texts, cells):
    tasks = [{"times": [1], "details": {"qty": text}} for text in texts]
    book = opened(planned({"problem": "tasks", "machines": 1, "tasks": tasks}), path)
    for sheet, header in (("Tasks", 1), ("Schedule", 1), ("M1", 3)):
        assert {row["qty"] for row in records(book[sheet], header)} == set(cells)


def test_names_stay_text(path):
    book = opened(plan := planned(hostile_plant()), path)
    assert {cell.data_type for sheet in book for row in sheet.iter_rows() for cell in row} == {"s", "n", "d"}
    assert [sheet["A1"].value for sheet in book.worksheets[3:]] == list(map(printable, HOSTILE))
    assert reads_back(plan, path)


@pytest.mark.parametrize("count", [4, 101, 1030])
def test_every_machine_has_its_list(path, count):
    names = ["Schedule", "history", *(f"{'long ' * 7}{number}" for number in range(count - 2))]
    tasks = [{"name": f"T{number}", "times": {name: 1}} for number, name in enumerate(names[:-1])]
    book = opened(plan := planned({"problem": "tasks", "machines": names, "tasks": tasks}), path)
    assert [row[0] for sheet in book.worksheets[3:] for row in sheet.values if row[0] in names] == names
    assert sum(1 + len(sheet.row_breaks.brk) for sheet in book.worksheets[3:]) == count  # each on pages of its own
    assert reads_back(plan, path)


def test_a_text_too_long_for_its_cell_gets_a_notice(path, caplog):
    book = opened(planned({"machines": 1, "tasks": [{"times": [1], "details": {"remark": "word " * 7000}}]}), path)
    assert "32,767 characters, so the workbook lacks the end of Tasks!B2" in caplog.text
    assert book["Tasks"].row_dimensions[2].height == pytest.approx(409, abs=1)


@pytest.mark.parametrize(("rows", "columns"), [(2**20 + 1, 1), (1, 2**14 + 1)])
def test_a_table_too_large_for_its_sheet_is_refused(rows, columns):
    with pytest.raises(gsched.InputError, match=f"'Saw' needs {max(rows, columns):,}; write .csv"):
        StyledWorkbook().add_sheet("Saw", [SheetRow([1] * columns)] * rows, SheetLayout(""))


@pytest.mark.parametrize("name", ["workshop", "pipeline", "bindery", "service-round"])
def test_every_problem_has_a_workbook(path, name):
    instance = gsched.read(name)
    write_schedule(plan := PlanView(instance, gsched.solve(instance, "grasp", iterations=1)), path)
    assert reads_back(plan, path)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(("unit", "time"), FINE)
def test_dates_give_back_every_tick(path, suffix, unit, time):
    write_schedule(plan := planned(fine_plant(unit, time)), path.with_suffix(suffix))
    assert reads_back(plan, path.with_suffix(suffix))


@pytest.mark.parametrize("year", [1904, 1905])
def test_so_do_those_around_a_spreadsheets_first_year(path, year):
    write_schedule(plan := planned(labelled_plant() | {"start": f"{year}-03-02 06:00"}), path)
    assert reads_back(plan, path)


@pytest.mark.parametrize("saved_again", [by_openpyxl, by_libreoffice])
def test_plans_and_the_template_read_the_same_when_saved_again(cli, tmp_path, saved_again):
    plants = [labelled_plant(), hostile_plant(), *(fine_plant(*pair) for pair in FINE)]
    plans = {tmp_path / f"{number}.xlsx": plan for number, plan in enumerate([forge(), *map(planned, plants)])}
    for path, plan in plans.items():
        write_schedule(plan, path)
    cli("template", "plant.xlsx")
    template, *copies = saved_again(tmp_path / "plant.xlsx", *plans)
    assert list(map(reads_back, plans.values(), copies)) == [True] * len(plans)
    assert native_content(gsched.read(template)) == native_content(gsched.read(tmp_path / "plant.xlsx"))


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "json"])
@pytest.mark.parametrize("content", [OFF_MACHINE, PROJECT], ids=["plant", "project"])
def test_steps_on_no_machine_read_back(tmp_path, content, suffix):
    write_schedule(plan := planned(content), path := tmp_path / f"plan.{suffix}")
    assert set(read_schedule(path, plan.instance)) == set(plan.result.schedule)
