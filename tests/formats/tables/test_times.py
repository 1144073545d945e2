"""What a table's numbers mean: times per piece, rates, units, days, colons, and routes in a cell."""

import pytest

import gsched
from tests.formats.files import routes

SHIFTS = {"begin": "2026-03-02 08:00", "unit": "hours", "shifts": "Mon-Fri 08:00-16:00"}


@pytest.fixture
def read(write):
    return lambda text, **options: gsched.read(write("a.csv", text), **options)


def first(shop):
    return next(iter(routes(shop).values()))[0]["Saw"]


@pytest.mark.parametrize(
    ("headings", "cells", "time"),
    [
        ("Run time per piece (min)", "1.5", 300),
        ("time (s/pc)", "30", 100),
        ("Hours per 100 pcs", "2", 240),
        ("Pieces per hour", "300", 40),
        ("Rate (pcs/min)", "3", 66.67),
        ("run_time_per_unit_min", "1.5", 300),
        ("Run Rate (Min/Unit)", "1.5", 300),
        ("Cases per hour", "300", 40),
        ("Pcs/Mch Hr", "300", 40),
        ("Duration", "7", 7),
        ("Total time", "7", 7),
        ("Duration,Time per piece", "310,1.5", 310),
        ("Fixed time,Time per piece", "10,1.5", 310),
        ("Duration,Cost per hour", "7,50", 7),
    ],
)
def test_the_heading_says_whether_the_quantity_counts(read, headings, cells, time):
    assert first(read(f"Order,Machine,Qty,{headings}\nA,Saw,200,{cells}\n", unit="minutes")) == time


@pytest.mark.parametrize(
    ("text", "flag"),
    [
        ("Order,Machine,Qty,Run time\nA,Saw,200,2", "--column quantity=Qty"),
        ("Order,Machine,Volume,Pieces per hour\nA,Saw,200,2", "--column quantity=Volume"),
        ("Order,Machine,Qty,Duration,Time per piece\nA,Saw,200,10,2", "--column 'per_piece=Time per piece'"),
        ("Order,Item,Machine,Qty,Duration\nA,Pin,Saw,200,2\nB,Pin,Saw,50,2", "--column quantity=Qty"),
        ("Order,Machine,Duration,Number of machines\nA,Saw,2,3\nB,Saw,4,3", "--column 'count=Number of machines'"),
        ("Order,Machine,Duration,Tool setup hours\nA,Saw,2,3", "--column 'setup=Tool setup hours'"),
        ("Order,Step,Machine,Duration,Lag\nA,1,Saw,2,3\nA,2,Mill,2,0", "--column wait=Lag"),
        ("Order,Machine,Duration (min)\nA,Saw,45:00", "--colon mm:ss"),
        ("Order,Step,Machine,Duration\nA,1,Saw,2\nA,2,,3", "--no-machine"),
        ('Order,Machines\nA,"Saw(2), Mill(3)"', "--problem jobshop"),
    ],
)
def test_a_doubt_is_asked_about(read, text, flag):
    with pytest.raises(gsched.InputError, match=flag):
        read(text)


def test_quantities_may_differ_from_step_to_step(read):
    shop = read("Order,Step,Machine,Qty,Time per piece\nA,1,Saw,10,2\nA,2,Saw,8,3\nB,1,Saw,5,1\nB,2,Saw,,2")
    assert routes(shop) == {"A": [{"Saw": 20}, {"Saw": 24}], "B": [{"Saw": 5}, {"Saw": 10}]}


@pytest.mark.parametrize(
    ("heading", "cells", "options", "time"),
    [
        ("Duration (min)", ["45:00"], {"colon": "mm:ss"}, 45),
        ("Duration (min)", ["1:30"], {"colon": "h:mm"}, 90),
        ("Duration (min)", ["1:30", "0:45:10"], {}, 90),
        ("Duration (h:mm)", ["1:30"], {"unit": "minutes"}, 90),
        ("Duration", ["2d"], SHIFTS | {"day": 8}, 16),
        ("Days", ["2"], SHIFTS | {"day": 7.5}, 15),
        ("Duration", ["2d"], SHIFTS | {"shifts": ["Mon-Fri 00:00-12:00", "Mon-Fri 12:00-24:00"]}, 48),
        ("Duration", ["2d"], {"unit": "hours"}, 48),
        ("Duration", ["4h", "2d"], {"unit": "days", "day": 8}, 0.5),
    ],
)
def test_colons_and_days(read, heading, cells, options, time):
    rows = "".join(f"J{number},Saw,{cell}\n" for number, cell in enumerate(cells))
    assert first(read(f"Order,Machine,{heading}\n{rows}", **options)) == time


def test_days_beside_shifts_are_asked_about_and_a_wait_stays_on_the_clock(read):
    text = "Order,Step,Machine,Duration,Wait\nA,1,Saw,1d,1d\nA,2,Saw,1h,"
    with pytest.raises(gsched.InputError, match="--day HOURS"):
        read(text, **SHIFTS)
    assert read(text, **SHIFTS, day=8).waits.tolist() == [24, 0]


def test_a_unit_in_each_row(read):
    text = "Order,Machine,Time,UoM,Qty unit\nA,Saw,1.5,H,PC\nB,Saw,20,{},KG\nC,Saw,1,MIN,PC"
    assert routes(read(text.format("min"))) == {"A": [{"Saw": 90}], "B": [{"Saw": 20}], "C": [{"Saw": 1}]}
    with pytest.raises(gsched.InputError, match=r"line 3.*its unit 'PC'"):
        read(text.format("PC"))


@pytest.mark.parametrize(
    "cell", ["Saw[9] -> Mill 2[2.5]", "Saw (9), Mill 2 (2.5)", "Saw:9; Mill 2:2.5", "[('Saw', 9), ('Mill 2', 2.5)]"]
)
def test_a_route_in_one_cell(read, cell):
    shop = read(f'Order,Route,Due\nA,"{cell}",30\nB,Saw[1],40')
    assert (routes(shop), shop.due_dates()) == (
        {"A": [{"Saw": 9}, {"Mill 2": 2.5}], "B": [{"Saw": 1}]},
        [300, 400],
    )  # in tenths


@pytest.mark.parametrize(
    ("headings", "cells", "flag"),
    [
        ("Machine,Qty,Speed (bpm)", "Saw,600,100", "--column 'rate=Speed (bpm)'"),
        ("Work center,Machine,Labor", "Saw,30,10", "--column duration=Machine"),
        ("Machine,Time,Preparation time", "Saw,30,10", "--column 'setup=Preparation time'"),
        ("Machine,Duration", "Saw,45:00", "--colon mm:ss"),
    ],
)
def test_numbers_that_may_mean_something_else_are_asked_about(read, headings, cells, flag):
    with pytest.raises(gsched.InputError) as error:
        read(f"Order,Step,{headings}\nA,1,{cells}", unit="minutes")
    assert flag in str(error.value)


@pytest.mark.parametrize("cells", ["Saw-Mill 2,9-2.5", '"Saw, Mill 2","[9, 2.5]"', "Saw > Mill 2,9;2.5"])
def test_a_route_beside_a_list_of_its_times(read, cells):
    shop = read(f"Order,Route,Times\nA,{cells}\nB,Saw,1")
    assert routes(shop) == {"A": [{"Saw": 9}, {"Mill 2": 2.5}], "B": [{"Saw": 1}]}


def test_pairs_of_machine_and_time_in_json(write):
    jobs = "[[[0,3],[1,2],[2,2]],[[0,2],[2,1],[1,4]],[[1,4],[2,3]]]"
    for text in (jobs, f'{{"jobs_data": {jobs}}}'):
        assert gsched.solve(write("a.json", text), iterations=200).objective == 11  # as OR-Tools' manual gives it
    with pytest.raises(gsched.InputError):
        gsched.read(write("a.json", "[[[30,0],[20,1]],[[25,1],[40,0]]]"))


@pytest.mark.parametrize(
    ("headings", "cells", "hours"),
    [
        ("Quantity (kg),Hours per tonne", "5000,0.5", 2.5),
        ("Quantity (t),Rate (kg/h)", "5,2500", 2),
        ("Duration (h.mm)", "1.30", 1.5),
    ],
)
def test_measures_are_converted(read, headings, cells, hours):
    assert first(read(f"Order,Machine,{headings}\nA,Saw,{cells}", unit="hours")) == hours


@pytest.mark.parametrize(
    ("headings", "cells", "cause"),
    [
        ("Quantity (cases),Rate (bottles/min)", "10,300", "counts cases"),
        ("Cases,Units per case,Bottles per minute", "10,24,300", "--column quantity=Cases"),
        ("Qty,Cycle time (s),Cavities", "100,30,4", "--column base_quantity=Cavities"),
        ("Hours,Minutes", "1,30", "a time together"),
    ],
)
def test_numbers_that_go_together_are_not_read_apart(read, headings, cells, cause):
    with pytest.raises(gsched.InputError, match=cause):
        read(f"Order,Machine,{headings}\nA,Saw,{cells}")
