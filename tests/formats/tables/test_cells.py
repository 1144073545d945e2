"""A cell means what was typed into it, whatever its format and its neighbours."""

import io
from datetime import date, datetime, time, timedelta

import openpyxl
import pytest
import xlsxwriter
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH

import gsched
from gsched.formats.native.writing import native_content
from gsched.formats.schedules.reading import read_schedule
from tests.formats.files import routes, workbook

HEADER = ["order", "step", "machine", "duration"]
SETTINGS = [["start", datetime(2026, 3, 2, 6)], ["unit", "minutes"]]


@pytest.mark.parametrize("other", [3, 3.5, "3,5"])
def test_no_text_changes_a_number_cell(write, other):
    rows = [[*HEADER, "value"], ["A", 1, "Saw", 2.903, "2.480,50"], ["A", 2, "Mill", other, "2.480,50"]]
    assert routes(gsched.read(write("a.xlsx", workbook(rows))))["A"][0] == {"Saw": 2.903}


def test_nor_one_in_a_matrix_or_a_schedule(write):
    matrix = workbook([["job", "M1", "M2"], ["A", 1.125, "1,5"]])
    shop = gsched.read(write("a.xlsx", matrix), problem="flowshop")
    assert native_content(shop)["times"] == [[1.125, 1.5]]
    plan = workbook([["job", "machine", "start", "end"], ["A", "M2", 1.125, "2,6"]])
    assert read_schedule(write("plan.xlsx", plan), shop)[0][4:] == (1.125, 2.6)


@pytest.mark.parametrize(
    ("row", "duration"),
    [
        ('A,1,Saw,2.903,"2.480,50"', None),
        ("A;1;Saw;2,903;1.2", None),
        ("A;1;Saw;2.903;1.2", 2.903),
        ('A,1,Saw,"2,903","1,5"', 2.903),
        ("A;1;Saw;2.903;2.480,50", 2903),
    ],
)
def test_an_unused_column_alone_makes_no_thousands(write, row, duration):
    path = write("a.csv", row[1].join([*HEADER, "price"]) + f"\n{row}")
    if duration:
        assert routes(gsched.read(path)) == {"A": [{"Saw": duration}]}
    else:
        with pytest.raises(gsched.InputError, match=r"line 2, column 'duration'.* may be 2903 or a decimal"):
            gsched.read(path)


@pytest.mark.parametrize("typed", ["Saw_x000D_\n", "_x0009_Saw", "Sa_x0002_w", "Saw_x000d_", "Saw\u202c", "S\xadaw"])
@pytest.mark.parametrize("suffix", ["xlsx", "csv"])
def test_what_cannot_be_seen_makes_no_second_machine(write, typed, suffix):
    rows = [HEADER, ["A", 1, "Saw", 5], ["B", 1, typed, 5]]
    content = workbook(rows) if suffix == "xlsx" else "\n".join(",".join(f'"{c}"' for c in row) for row in rows)
    assert gsched.read(write(f"a.{suffix}", content)).machines == ("Saw",)


def test_a_name_that_only_looks_like_an_escape_stays(write):
    with xlsxwriter.Workbook(content := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([HEADER, ["A_x000D_", 1, "Saw\r\n", 5], ["Plate_x1200_B", 1, "Saw", 5]]):
            sheet.write_row(line, 0, row)
    shop = gsched.read(write("a.xlsx", content.getvalue()))
    assert routes(shop) == {"A_x000D_": [{"Saw": 5}], "Plate_x1200_B": [{"Saw": 5}]}


def test_a_control_character_in_a_text_file_is_refused_by_its_line(write):
    with pytest.raises(gsched.InputError, match=r"line 2: .* control character '\\x02'"):
        gsched.read(write("a.csv", "order,step,machine,duration\nA,1,Saw\x02,5"))


@pytest.mark.parametrize("typed", [time(9), "9:00", "09:00:00", "9h00"])
@pytest.mark.parametrize("sheet", ["Closed", "Orders", "Maintenance"])
def test_a_time_of_day_needs_its_date(write, sheet, typed):
    rows = {
        "Closed": [["machine", "from", "to"], ["Saw", datetime(2026, 3, 2, 7), typed]],
        "Orders": [["order", "weight", "due"], ["A", 1, typed]],
        "Maintenance": [["machine", "duration", "earliest end", "latest end"], ["Saw", 5, typed, 900]],
    }
    content = workbook(Settings=SETTINGS, Operations=[HEADER, ["A", 1, "Saw", 5]], **{sheet: rows[sheet]})
    with pytest.raises(gsched.InputError, match=r"cell C2 .* has no date; write it like 2026-03-02 0?9:00"):
        gsched.read(write("a.xlsx", content))


@pytest.mark.parametrize(
    ("heading", "typed", "begin", "minutes"),
    [
        ("release", "9:00", None, 540),
        ("release", "9:00", "2026-03-02", 540),
        ("release", "36:00", "2026-03-02 06:00", 2160),
        ("release", "9 h", "2026-03-02 06:00", 540),
        ("release", "0:00", "2026-03-02 06:00", 0),
        ("release (mm:ss)", "9:00", None, 9),
    ],
)
def test_a_length_that_leaves_no_doubt_counts_from_the_start(write, heading, typed, begin, minutes):
    path = write("a.csv", f"order,step,machine,duration,{heading}\nA,1,Saw,5,{typed}")
    assert gsched.read(path, begin=begin, unit="minutes").releases.tolist() == [minutes]


def formatted(column, value, number_format, epoch=WINDOWS_EPOCH):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.epoch = epoch
    for row in ([*HEADER, "due"], ["A", 1, "Saw", 5, date(2026, 3, 3)]):
        book.active.append(row)
    book.active[f"{column}2"] = value
    book.active[f"{column}2"].number_format = number_format
    book.save(content)
    return content.getvalue()


@pytest.mark.parametrize("number_format", ["yyyy-mm-dd", "d-mmm", "dd.mm.", "m/d/yy h:mm"])
@pytest.mark.parametrize("column", ["D", "E"])
def test_a_small_number_in_a_date_cell_is_refused(write, column, number_format):
    with pytest.raises(gsched.InputError, match=f"cell {column}2 .* this date cell holds the number 303"):
        gsched.read(write("a.xlsx", formatted(column, 303, number_format)), begin="2026-03-02", unit="hours")


@pytest.mark.parametrize("number_format", ["h:mm", "[h]:mm", 'd "days" h:mm'])
@pytest.mark.parametrize("epoch", [WINDOWS_EPOCH, MAC_EPOCH])
def test_a_time_cell_may_hold_more_than_a_day(write, number_format, epoch):
    content = formatted("D", timedelta(hours=30), number_format, epoch)
    assert routes(gsched.read(write("a.xlsx", content), unit="hours")) == {"A": [{"Saw": 30}]}
