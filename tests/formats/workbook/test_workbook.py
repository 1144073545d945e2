import random
from datetime import date, datetime

import openpyxl
import pytest

import gsched
from gsched.formats.native.writing import native_content
from gsched.formats.workbook.layout import SHEETS
from gsched.formats.workbook.writing import workbook_bytes
from tests.formats.files import workbook
from tests.plants import random_plant

OPERATIONS = "order,step,machine,duration,family\nA,10,Saw,3,oak\nA,20,Mill,5,oak\nB,10,Saw,4,ash"
SETTINGS = [["start", datetime(2026, 3, 2, 6)], ["unit", "hours"]]


@pytest.fixture
def read(write):
    return lambda **sheets: gsched.read(write("a.xlsx", workbook(**{"Operations": OPERATIONS} | sheets)))


@pytest.fixture
def through_a_workbook(write):
    def check(content):
        shop = gsched.read(content)
        copy = gsched.read(write("copy.xlsx", workbook_bytes(shop, "copy.xlsx")))
        assert native_content(copy) == native_content(shop)

    return check


def edited(path, changes):
    book = openpyxl.load_workbook(path)
    for place, value in changes.items():
        sheet, cell = place.split("!")
        book[sheet][cell] = value
    book.save(path)
    return path


def test_random_plants_lose_nothing(through_a_workbook):
    for seed in range(12):
        through_a_workbook(random_plant(random.Random(seed)))


@pytest.mark.parametrize("name", ["plant", "machine-shop", "workshop", "pipeline"])
def test_the_examples_lose_nothing(through_a_workbook, name):
    through_a_workbook(name)


def test_awkward_names_and_labels_lose_nothing(through_a_workbook):
    names = ["=1+1", "'=x", "007", "a, b", "A, B", "#1", "Säge; 2"]
    steps = [{"times": {name: 0.5 + k}, "step": label} for k, name in enumerate(names) for label in ("20", "010")]
    last = {"times": {"007": 0}, "after": {"a, b": 1.25, "007:2": 0}, "needs": {"x, y": 2}, "details": {"due": "soon"}}
    jobs = [{"name": name, "family": name, "operations": steps, "due": "2026-03-04"} for name in names[:4]]
    matrix = {"machine": "#1", "families": [*names[:4], "to", "time", "h"], "times": [list(range(7))] * 7}
    content = {"start": "2026-03-02", "unit": "hours", "machines": names, "resources": {"x, y": 2}, "setups": [matrix]}
    through_a_workbook(
        content | {"jobs": [*jobs, {"name": "last", "operations": [last], "details": {"weight": "9 kg"}}]}
    )


def test_a_text_too_long_for_its_cell_is_refused():
    shop = gsched.read({"machines": 1, "tasks": [{"times": [1], "details": {"remark": "x" * 32_768}}]})
    with pytest.raises(gsched.InputError, match=r"sheet 'Orders', cell I2: .* 32,767 characters"):
        workbook_bytes(shop, "a.xlsx")


def test_convert_goes_both_ways_and_refuses_other_problems(cli):
    cli("convert", "plant", "a.xlsx")
    cli("convert", "a.xlsx", "a.yaml")
    assert native_content(gsched.read("a.yaml")) == native_content(gsched.read("plant"))
    assert "--problem jobshop" in cli("convert", "ta001", "b.xlsx", status=2).stderr


def test_the_template_explains_its_columns_and_spares_a_file(cli):
    cli("template", "mine.xlsx")
    assert cli("inspect", "mine.xlsx").stderr == ""
    book = openpyxl.load_workbook("mine.xlsx")
    for part in SHEETS:
        rules = book[part.title].data_validations.dataValidation
        assert {rule.prompt for rule in rules} >= {field.help for field in part.fields if field.heading != "problem"}
    assert "Machines!$A$2" in str([rule.formula1 for rule in book["Operations"].data_validations.dataValidation])
    assert "exists" in cli("template", "mine.xlsx", status=2).stderr


def test_a_breakdown_and_a_rush_order_typed_into_the_template(cli):
    cli("template", "plant.xlsx")
    changes = {"Closed!A3": "saw", "Closed!B3": "3.3.2026 08:00", "Closed!C3": datetime(2026, 3, 3, 12)}
    changes |= {"Orders!A40": "Rush", "Orders!D40": date(2026, 3, 3)}
    changes |= {
        f"Operations!{column}400": value
        for column, value in zip("ABCDF", ["Rush", 10, "Saw", "1:30", "1 fixture"], strict=True)
    }
    content = native_content(gsched.read(edited("plant.xlsx", changes)))
    step = {"times": {"Saw": 90}, "needs": {"fixture": 1}, "step": "10"}
    assert content["jobs"][-1] == {"name": "Rush", "due": "2026-03-04 00:00", "operations": [step]}
    assert {"machines": ["Saw"], "closed": [["2026-03-03 08:00", "2026-03-03 12:00"]]} in content["calendars"]


def test_all_faults_come_at_once_by_sheet_and_cell(cli):
    cli("template", "plant.xlsx")
    faults = {
        "Settings!B4": "tardyness",
        "Orders!D3": "31.2.2026",
        "Orders!E3": -1,
        "Orders!B4": "Flansch",
        "Orders!C5": "many",
        "Routings!E2": -2,
        "Machines!D2": 0,
        "Orders!A40": "Rush",
        "Operations!C2": "Sew",
        "Operations!D2": "soon",
        "Operations!F3": "operater",
        "Routings!H4": "perhaps",
        "Operations!K3": "Order 9",
        "Machines!E2": "Mon-Fry 06:00-14:00",
        "Closed!A2": "Mill 3",
        "Closed!C2": date(2026, 3, 1),
        "Setups!D3": None,
        "Resources!B2": 1.5,
        "Maintenance!D2": date(2026, 3, 1),
    }
    message = cli("inspect", edited("plant.xlsx", faults), status=2).stderr
    assert f"{len(faults)} faults" in message and "did you mean 'Saw'" in message
    assert [place for place in faults if "sheet '{}', cell {}".format(*place.split("!")) not in message] == []
    edited("plant.xlsx", {f"Routings!D{row}": "x" for row in range(2, 25)})
    assert cli("inspect", "plant.xlsx", status=2).stderr.count(", cell ") == 20


@pytest.mark.parametrize(
    ("sheet", "rows"),
    [
        ("Set-ups", "machine,from,to,time\nSaw,oak,ash,2\nSaw,ash,oak,7"),
        ("Setups Saw", "from / to,oak,ash\noak,,2\nash,7,-"),
        ("Changeovers", "Saw,ash,oak\noak,2,\nash,,7"),
        ("Setup matrix", "machine,from,oak,ash\nSaw,oak,,2\nSaw,ash,7,"),
    ],
)
def test_set_ups_as_a_list_or_a_matrix(read, sheet, rows):
    assert native_content(read(**{sheet: rows}))["setups"] == [
        {"machine": "Saw", "from": "ash", "to": "oak", "time": 7},
        {"machine": "Saw", "from": "oak", "to": "ash", "time": 2},
    ]


def test_a_workbook_made_by_hand(read):
    shop = read(
        Settings=SETTINGS,
        Operations="Job,Operation,Machine,Time (min),Operator\nA,1,Saw,90,1",
        Jobs="Job,Due date,Customer\nA,13/3/2026,Acme",
        Holidays="Date,Reason\n3/4/2026,Easter",
        Resources="Name,Count\noperator,2",
    )
    content = native_content(shop)
    assert content["calendars"] == [{"closed": [["2026-04-03 00:00", "2026-04-04 00:00"]]}]
    step = {"times": [1.5], "needs": {"operator": 1}, "details": {"Customer": "Acme"}}
    assert content["tasks"] == [{"name": "A", "due": "2026-03-14 00:00"} | step]


def test_other_sheets_beside_a_table_need_no_flag(read, caplog):
    shop = read(Machines="machine,rate\nMill,40\nPress,9", Orders=[["order", "due"], ["A", date(2026, 3, 4)]])
    assert (shop.machines, shop.has_due_dates) == (("Saw", "Mill"), False)
    assert "--begin" in caplog.text and "and not 'Machines'" in caplog.text


def test_a_part_may_fill_several_sheets_and_say_all_for_a_blank(read):
    sheets = {"Machines": "machine\nSaw\nMill", "Shifts": "machine,shifts\n,Mon 06:00-14:00\nMill,Tue 06:00-14:00"}
    sheets |= {"Holidays": "machine,from,to\nall,1,2", "Downtime": "machine,from,to\n*,3,4"}
    content = native_content(read(Settings=SETTINGS, Setups="machine,from,to,time\nany,*,oak,2", **sheets))
    assert content["setups"] == [{"to": "oak", "time": 2}]
    closed = [["2026-03-02 07:00", "2026-03-02 08:00"], ["2026-03-02 09:00", "2026-03-02 10:00"]]
    own = {"machines": ["Mill"], "shifts": ["Tue 06:00-14:00"]}
    assert content["calendars"] == [{"shifts": ["Mon 06:00-14:00"], "closed": closed}, own]
