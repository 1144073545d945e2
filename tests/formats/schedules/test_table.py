"""Schedules in tables, as people and spreadsheets leave them."""

import json

import pytest

import gsched
from gsched.formats.schedules.reading import read_schedule

STEPS = [{"step": label, "times": {"Saw": 1}} for label in (10, 20)]
PLANT = {"problem": "jobshop", "machines": ["Saw"], "jobs": [{"name": "A", "operations": STEPS}]}
DATED = PLANT | {"start": "2026-03-02 06:00", "unit": "hours"}


@pytest.mark.parametrize(
    ("start", "time"),
    [
        ("2026-03-02 07:00", 1),
        ("2026-03-02T07:30:00", 1.5),
        ("2.3.2026 7:00", 1),
        ("2 Mar 2026 07:20", 4 / 3),
        ("Mon 2026-03-03", 18),
        ("3/13/2026 7:00 AM", 265),
        ("13/3/26 7:00", 265),
        ("2.5", 2.5),
    ],
)
def test_a_time_in_any_spelling(write, start, time):
    (row,) = read_schedule(write("plan.csv", f"job,machine,start,end\nA,Saw,{start},99\n"), gsched.read(DATED))
    assert row.start == time


@pytest.mark.parametrize(
    ("cells", "times"),
    [
        ("46083.3333333333,46083.375", (2, 3)),
        ("2026-03-02 08:00,46083.375", (2, 3)),
        ("46084,46085", (46084, 46085)),  # whole hours, with no date near them
        ("0.5,46083.375", (0.5, 46083.375)),
    ],
)
def test_a_date_cell_that_lost_its_format(write, cells, times):
    (row,) = read_schedule(write("plan.csv", f"job,machine,start,end\nA,Saw,{cells}\n"), gsched.read(DATED))
    assert row[4:] == times


def test_a_move_by_a_third_of_the_unit_keeps_the_length(write):
    rows = "A,1,Saw,2026-03-02 15:20,2026-03-02 16:20\nA,2,Saw,2026-03-06 09:40,2026-03-06 10:40\n"
    assert gsched.check(DATED, write("plan.csv", "job,operation,machine,start,end\n" + rows)).valid


@pytest.mark.parametrize(
    ("plant", "start", "words"),
    [
        (DATED, "3/4/2026 7:00", "--dates dmy"),
        (DATED, "2026-02-30 07:00", "no such date"),
        (PLANT, "2026-03-02 07:00", "needs the date of time 0"),
    ],
)
def test_a_date_that_cannot_be_placed(write, plant, start, words):
    with pytest.raises(gsched.InputError, match=f"line 2, column 'start'.*{words}"):
        gsched.check(plant, write("plan.csv", f"job,machine,start,end\nA,Saw,{start},99\n"))


def test_the_flag_settles_the_order_of_day_and_month(cli, write):
    rows = "A,1,Saw,3/4/2026 7:00,3/4/2026 8:00\nA,2,Saw,3/4/2026 8:00,3/4/2026 9:00\n"
    plan = write("plan.csv", "job,op,machine,start,end\n" + rows)
    plant = write("plant.json", json.dumps(DATED))
    results = [cli("check", plant, plan, "--dates", order, "--json") for order in ("mdy", "dmy")]
    assert [(json.loads(result.stdout)["objective"], result.stderr) for result in results] == [(51, ""), (771, "")]


def test_all_faults_come_at_once(write):
    with pytest.raises(gsched.InputError, match="3 faults"):
        gsched.check(DATED, write("plan.csv", "kind,job,machine,start,end\nopration,A,Saw,0,1\n,A,,soon,2\n"))


@pytest.mark.parametrize("heading", ["operation", "step"])
@pytest.mark.parametrize("cells", [(2, 1), (20, 10)])
def test_steps_by_number_or_by_label(write, heading, cells):
    text = f"job,{heading},machine,start,end\n" + "".join(f"A,{cell},Saw,0,1\n" for cell in cells)
    assert [row.operation for row in read_schedule(write("plan.csv", text), gsched.read(PLANT))] == [2, 1]
