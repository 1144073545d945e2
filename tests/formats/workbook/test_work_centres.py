"""The ways in which exports say which machines can do a step."""

import pytest

import gsched
from tests.formats.files import routes, workbook

STEPS = "Order,Step,{0},Duration\nA,10,{1},2\nA,20,{2},13\nB,10,{2},5"


@pytest.fixture
def read(write):
    return lambda **sheets: gsched.read(write("a.xlsx", workbook(**sheets)))


@pytest.mark.parametrize(
    ("named", "machines"),
    [
        (("Machine group", 10, 20), "Machine,Machine group\nS1,10\nM1,20\nM2,20"),
        (("Work centre", "Cut", "Milling"), "Work centre,Machines\nCut,S1\nMilling,M1; M2"),
        (("Process", "Cut", "Milling"), "Machine,Capabilities\nS1,Cut\nM1,Milling|Drilling\nM2,Milling"),
        (("Process", "Cut", "Milling"), "Machine,Cut,Milling\nS1,x,\nM1,,x\nM2,no,yes"),
    ],
)
def test_a_step_runs_on_the_machines_of_its_kind(read, named, machines):
    shop = read(Operations=STEPS.format(*named), Machines=machines)
    assert routes(shop)["A"] == [{"S1": 2}, {"M1": 13, "M2": 13}]


def test_machines_and_their_types_may_both_be_numbered_from_one(read):
    shop = read(Operations=STEPS.format("Machine type", 1, 2), Machines="Machine ID,Machine type\n1,2\n2,1\n3,2")
    assert routes(shop)["A"] == [{"2": 2}, {"1": 13, "3": 13}]


def test_a_count_beside_the_machines_themselves_must_agree_with_them(read):
    sheets = {"Operations": STEPS.format("Work centre", "Mill", "Mill"), "Machines": "Machine,Group\nM1,Mill\nM2,Mill"}
    assert read(**sheets, Workstations="Work centre,Number of machines\nMill,2").machines == ("M1", "M2")
    with pytest.raises(gsched.InputError, match="2 machines of this group have rows"):
        read(**sheets, Workstations="Work centre,Number of machines\nMill,3")


def test_slips_in_the_plant_workbook_get_a_notice(read, caplog):
    read(
        Settings="unit,minutes",
        Orders="order,product,quantity\nA,Shaft,\nB,Shaft,3",
        Routings="product,step,machine,per piece\nShaft,10,Mills,2\nShaftt,20,Mills,1",
        Machines="machine,group\nM1,Mills\nM2,Mils",
    )
    for slip in ("planned one piece for A", "no order is for 'Shaftt'", "no step names the group 'Mils'"):
        assert slip in caplog.text
