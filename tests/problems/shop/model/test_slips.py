"""What is valid but seldom meant gets one notice, and what is meant gets none."""

from datetime import date, datetime

import pytest

import gsched
from gsched.formats.native.writing import native_content
from gsched.formats.workbook.writing import workbook_bytes
from tests.formats.files import workbook

BOTH_WAYS = [{"from": "steel", "to": "brass", "time": 5}, {"from": "brass", "to": "steel", "time": 5}]


def plant(first=None, last=None, **keys):
    jobs = [
        {"name": "A", "family": "steel", "operations": [{"times": [3], "wait": 5}, {"times": [4]} | (last or {})]},
        {"name": "B", "family": "brass", "operations": [{"times": [3]} | (first or {})]},
    ]
    return {"start": "2026-03-02 06:00", "unit": "minutes", "machines": ["Saw"], "jobs": jobs} | keys


def shifts(*texts):
    return plant(calendars=[{"shifts": texts}])


def closed(*spans):
    return plant(calendars=[{"closed": spans}])


def matrix(*families):
    return plant(setups=[{"families": families, "times": [[5] * len(families)] * len(families)}])


@pytest.mark.parametrize(
    ("content", "remark"),
    [
        (shifts("Mon-Fri 8:00-4:30"), "runs 20.5 hours, past midnight; if it ends in the afternoon, write 16:30"),
        (shifts("Mon 9-5", "Tue 12:30-8"), "write 17:00 (see also Tue 12:30-8)"),
        (closed(["2026-03-02", "2026-03-03"]), "closed to 2026-03-03 leaves that day open; write 2026-03-03 24:00"),
        (closed(["2026-03-03", "2026-03-03"]), "closed to 2026-03-03 leaves that day open"),
        (plant(last={"wait": 60}), "(jobs[1].operations[2]): the wait after A operation 2 has no effect"),
        (plant(setups=[*BOTH_WAYS, {"to": "bras", "time": 9}]), "set-ups' family 'bras'; is 'brass' meant?"),
        (plant(setups=[*BOTH_WAYS, {"to": "oak", "time": 9}]), "no order has the set-ups' family 'oak'"),
        (matrix("steel", "Messing"), "no order has the set-ups' family 'Messing'"),
        (plant(last={"family": "Steel"}, setups=BOTH_WAYS), "names the family 'Steel'; is 'steel' meant?"),
        (plant(set_up_for={"Saw": "stel"}, setups=BOTH_WAYS), "names the family 'stel'; is 'steel' meant?"),
        (plant(jobs=[{"due": "1908-03-21", "operations": [[1]]}]), "J1 is due in the year 1908"),
    ],
)
def test_a_slip_gets_one_notice(caplog, content, remark):
    gsched.read(content)
    (message,) = caplog.messages
    assert remark in message


@pytest.mark.parametrize(
    "content",
    [
        shifts("Mon 22:00-6:00", "Tue 14:00-02:00", "Wed 06:00-06:00", "Fri 8:00-0:00"),
        closed("2026-03-03", ["2026-03-05", "2026-03-06 24:00"], ["2026-03-09 08:00", "2026-03-10 00:00"], [5, 9]),
        plant(first={"after": ["A"]}, last={"wait": 60}),
        matrix("steel", "brass", "oak"),
        plant(setups=[*BOTH_WAYS, {"from": "oak", "time": 9}], set_up_for={"Saw": "oak"}),
    ],
)
def test_what_is_meant_gets_none_nor_as_a_workbook(write, caplog, content):
    shop = gsched.read(content)
    copy = gsched.read(write("a.xlsx", workbook_bytes(shop, "a.xlsx")))
    assert native_content(copy) == native_content(shop)
    assert caplog.messages == []


@pytest.mark.parametrize("jobs", [2, 30])
def test_nor_does_a_generated_plant(cli, jobs):
    made = cli("generate", "plant", "--jobs", jobs, "--output", "a.yaml")
    assert "note" not in made.stderr + cli("convert", "a.yaml", "a.xlsx").stderr + cli("inspect", "a.xlsx").stderr


def test_a_workbook_names_the_row(write, caplog):
    content = workbook(
        Settings=[["start", datetime(2026, 3, 2, 6)], ["unit", "hours"]],
        Operations="order,step,machine,duration\nA,10,Saw,3",
        Closed=[["from", "to"], [date(2026, 3, 9), date(2026, 3, 9)], [date(2026, 3, 2), date(2026, 3, 3)]],
    )
    gsched.read(write("a.xlsx", content))
    (message,) = caplog.messages
    assert "sheet 'Closed', row 3: closed to 2026-03-03" in message


SATURDAY = {"open": ["2026-03-07"]}


@pytest.mark.parametrize(
    ("keys", "step", "remark"),
    [
        ({"workers": [{"name": "Ann", "skills": ["cutting"]}]}, {}, "no step needs a worker"),
        (
            {"workers": [{"name": "Ann", "skills": ["cuting"]}, {"name": "cutting"}]},
            {"staff": "cutting"},
            "is 'cutting' meant?",
        ),
        ({"workers": [{"name": "Ann"} | SATURDAY]}, {"staff": "Ann"}, "Ann has no shifts, and so is always present"),
        (
            {"workers": [{"name": "Ann", "shifts": "Mon 6-9"} | SATURDAY]},
            {"staff": "Ann"},
            "no machine is open in the overtime of Ann",
        ),
        (
            {"workers": [{"name": "Ann", "shifts": "Mon 6-9"}], "calendars": [{"shifts": "Mon 6-9"} | SATURDAY]},
            {"staff": "Ann"},
            "no worker is present in the overtime of Saw",
        ),
        ({}, {"transfer": 5}, "the order has no quantity"),
        ({"batches": {"Saw": 2}}, {"family": "Oak"}, "the families 'Oak' and 'oak' never share a load"),
    ],
)
def test_slips_with_workers_ovens_and_overlap(caplog, keys, step, remark):
    steps = [{"times": {"Saw": 1}} | step, {"duration": 1}]
    content = {"start": "2026-03-02", "unit": "hours", "machines": ["Saw"], "calendars": [{"shifts": "Mon 6-9"}]}
    gsched.read(content | {"jobs": [{"family": "oak", "operations": steps}]} | keys)
    assert remark in caplog.text
