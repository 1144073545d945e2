"""Tables as MS Project exports them."""

import pytest

import gsched
from gsched.formats.native.writing import native_content
from tests.formats.files import workbook

HOUSE = """ID,Name,Duration,Predecessors,Resource Names,Outline Level
0,House,20 days,,,0
1,Phase 1,10 days,,,1
2,Design,1 wk,,"Ann,Ben[50%]",2
3,Review,2 days?,2FS+1 day,Ben[50%],2
4,Phase 2,10 days,1,,1
5,Build,4 days,,"Fitter[200%],Concrete[3 t]",2
6,Review,1 day,5FS+50%,Ann,2
7,Done,0 days,4,,1
"""


def test_summary_rows_lags_shares_and_a_milestone(write):
    content = native_content(shop := gsched.read(write("a.csv", HOUSE)))
    first = ["2 / Design", "3 / Review"]
    assert content["resources"] == {"Ann": 1, "Ben": 2, "Fitter": 2}
    assert content["tasks"] == [
        {"name": "2 / Design", "duration": 5, "needs": {"Ann": 1, "Ben": 1}},
        {"name": "3 / Review", "duration": 2, "needs": {"Ben": 1}, "lag": {"2 / Design": 1}},
        {"name": "5 / Build", "duration": 4, "needs": {"Fitter": 2}, "after": first},
        {"name": "6 / Review", "duration": 1, "needs": {"Ann": 1}, "lag": {"5 / Build": 2}, "after": first},
        {"name": "7 / Done", "duration": 0, "clock": True, "after": ["5 / Build", "6 / Review"]},
    ]
    assert gsched.solve(shop, "greedy").objective == 15


def test_a_table_of_resources_gives_their_units(write):
    paths = [write("tasks.csv", HOUSE), write("resources.csv", "Name,Max Units\nAnn,100%\nFitter,300%")]
    assert native_content(gsched.read(paths))["resources"] == {"Ann": 1, "Ben": 2, "Fitter": 3}


def test_an_outline_by_numbers_hands_down_its_dates(write):
    text = "WBS,Task,Duration,Release,Due\n1,Phase,9,3,20\n1.1,Dig,4,,\n1.2,Pour,5,6,12\n2,Fence,1,,"
    shop = gsched.read(write("a.csv", text), no_machine=True)
    assert (shop.job_names, shop.releases.tolist(), shop.due_dates()) == (
        ("Dig", "Pour", "Fence"),
        [3, 6, 0],
        [20, 12, None],
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("2FS+1 day", "2SS", "line 5.*lets two tasks overlap"),
        ("2FS+1 day", "2FS-1 day", "lets two tasks overlap"),
        ("4 days", "4 hrs", "beside hours: add --day HOURS"),
        ("4 days", "4 edays", "line 7.*on the clock"),
    ],
)
def test_what_cannot_be_planned_is_refused(write, old, new, message):
    with pytest.raises(gsched.InputError, match=message):
        gsched.read(write("a.csv", HOUSE.replace(old, new)), unit="days")


@pytest.mark.parametrize(
    ("heading", "marks", "options"),
    [
        ("Summary", "Yes No No", {}),
        ("Level", "1 2 2", {"column": "outline_level=Level"}),
        ("WBS", "1 1.1 1.2", {}),
        ("Parent ID", "- 1 1", {}),
    ],
)
def test_a_summary_row_is_no_task_however_it_is_marked(write, heading, marks, options):
    rows = zip(("1,Ground,8,", "2,Dig,3,", "3,Pour,5,2"), marks.split(), strict=True)
    path = write("a.csv", "\n".join([f"ID,Task Name,Duration,Predecessors,{heading}", *map(",".join, rows)]))
    if options:
        with pytest.raises(gsched.InputError, match="outline_level=Level"):
            gsched.read(path, machines=1)
    assert gsched.read(path, machines=1, **options).job_names == ("Dig", "Pour")


def test_a_workbook_with_assignments_and_an_inactive_task(write):
    sheets = workbook(
        Task_Table="ID,Active,Name,Duration,Predecessors,Outline Level\n"
        "1,Yes,Dig,3 days,,1\n2,Yes,Pour,2 days,1,1\n3,No,Pool,20 days,1,1\n4,Yes,Fence,4 days,3,1",
        Resource_Table="ID,Name,Max Units\n1,Ann,100%\n2,Ben,100%",
        Assignment_Table="Task Name,Resource Name,Work,Units\nDig,Ann,24 hrs,1\nPour,Ben,16 hrs,1\nFence,Ben,32 hrs,1",
    )
    assert gsched.solve(write("a.xlsx", sheets), "greedy").objective == 3 + 2 + 4
