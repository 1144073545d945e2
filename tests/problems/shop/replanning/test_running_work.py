"""What has happened by `now`, and what only stood in the old plan."""

import json
from datetime import datetime

import pytest

import gsched
from gsched.core.schedule import Entry
from gsched.formats.native.writing import native_content
from gsched.report.charts.gantt import gantt
from gsched.report.plan.plan import PlanView
from gsched.report.plan.summary import planners_facts
from tests.problems.shop.replanning.test_mornings import again, operation, shop

DAY = 1440


def plant(*jobs, start="2026-03-02 06:00", closed=()):
    calendars = [{"shifts": ["Mon-Fri 06:00-14:00"]}, {"machines": ["Mill"], "closed": list(closed)}]
    orders = [
        {"name": name, "due": "2026-03-03", "operations": [{"times": {"Mill": mill}}, {"times": {"Pack": pack}}]}
        for name, mill, pack in jobs
    ]
    keys = {"start": start, "unit": "minutes", "objective": "tardiness", "machines": ["Mill", "Pack"]}
    return keys | {"calendars": calendars, "jobs": orders}


PLAN = [operation("A", "Mill", 0, 400), operation("A", "Pack", 400, 430, 2)]
BREAKDOWN = [["2026-03-02 07:00", "2026-03-05 06:00"]]


@pytest.mark.parametrize(
    ("content", "end", "words"),
    [
        (plant(("A", 400, 30), closed=BREAKDOWN), 3 * DAY + 340, "A operation 1 at 2026-03-05 11:40, not"),
        (plant(("A", 1600, 30)), 3 * DAY + 160, "A operation 1 at 2026-03-05 08:40, not"),
    ],
    ids=["breakdown", "longer"],
)
def test_running_work_ends_when_todays_plant_has_worked_it_off(caplog, content, end, words):
    result = again(content, PLAN, "2026-03-02 07:05")
    assert result.schedule == [operation("A", "Mill", 0, end), operation("A", "Pack", end, end + 30, 2)]
    assert result.objective > 0 and words in caplog.text
    assert "must stay on Mill" in str(gsched.check(content, PLAN, start=PLAN, now=65).violations)


def test_running_work_never_ends_before_its_row(caplog):
    assert again(plant(("A", 60, 30)), PLAN, 65).schedule == PLAN and not caplog.text


def test_rows_behind_an_overrun_are_planned_again(caplog):
    old = [operation("A", "Mill", 0, 420), operation("A", "Pack", 60, 90, 2)]
    old += [operation("B", "Mill", 60, 180), operation("B", "Pack", 180, 210, 2)]
    content = plant(("A", 60, 30), ("B", 120, 30))
    assert [row[4:] for row in again(content, old, 360).schedule] == [(0, 420), (420, 450), (420, 1500), (1500, 1530)]
    assert "is not over: A operation 2, B operation 1, B operation 2" in caplog.text
    assert "before A operation 1 ends" in gsched.check(content, old, start=old, now=360).violations[0]


def test_a_late_start_takes_the_later_steps_with_it():
    old = [operation("A", "Mill", 300, 360), operation("A", "Pack", 60, 90, 2)]
    assert [row[4:] for row in again(plant(("A", 60, 30)), old, 120).schedule] == [(300, 360), (360, 390)]


def test_work_on_a_machine_that_never_opens_again_goes_elsewhere(caplog):
    content = shop(("a", [4, 6], {}), start="2026-03-02", unit="hours", calendars=[{"machines": ["saw"], "shifts": []}])
    assert again(content, [operation("a", "saw", 0, 4)], 1).schedule == [operation("a", "mill", 1, 7)]
    assert "saw never opens" in caplog.text


def test_a_running_set_up_and_running_maintenance_obey_todays_plant():
    stop = {"machine": "mill", "duration": 9, "earliest_end": 0, "latest_end": 20}
    content = shop(("a", [2, None], {"setup": 5}), calendars=[{"closed": [[2, 12]]}], maintenance=[stop])
    setup, maintenance = Entry("setup", "a", 1, "saw", 0, 5), Entry("maintenance", None, None, "mill", 0, 4)
    assert again(content, [operation("a", "saw", 5, 7), setup, maintenance], 3).schedule == [
        operation("a", "saw", 15, 17),
        maintenance._replace(end=9),
        setup._replace(end=15),
    ]


def test_a_set_up_behind_a_row_that_did_not_happen_is_done_again():
    """The old one led from c to b, but the saw never got to c."""
    tasks = ("a", [None, 1], {}), ("c", [1, None], {"family": "c", "after": ["a"]}), ("b", [1, None], {"family": "b"})
    content = shop(*tasks, setups=[{"to": "b", "time": 30}, {"from": "c", "to": "b", "time": 1}])
    old = [operation("a", "mill", 0, 9), operation("c", "saw", 1, 2), operation("b", "saw", 3, 4)]
    assert again(content, [*old, Entry("setup", "b", 1, "saw", 2, 3)], 3).objective == 12


@pytest.mark.parametrize(
    ("content", "old", "words"),
    [
        (plant(("A", 400, 30), closed=BREAKDOWN), PLAN, "Mill was closed while A operation 1 ran"),
        (plant(("A", 400, 30)), [PLAN[0], PLAN[1]._replace(start=60, end=90)], "before A operation 1 ends"),
        (plant(("A", 400, 30)), [PLAN[0], PLAN[1]._replace(end=600)], "ends at 2026-03-02 16:00, when Pack is closed"),
    ],
)
def test_a_past_that_is_hard_to_believe_stays_with_a_notice(caplog, content, old, words):
    assert again(content, old, 450).schedule == old and words in caplog.text


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "json"])
def test_the_start_may_move_past_the_old_plan(cli, write, suffix):
    jobs = ("A", 120, 10), ("B", 300, 600)
    write("monday.json", json.dumps(plant(*jobs) | {"objective": "flow_time"}))
    write("tuesday.json", json.dumps(plant(*jobs, start="2026-03-03 06:00")))
    old = json.loads(cli("solve", "monday.json", "--iterations", 50, "-o", f"old.{suffix}", "--json").stdout)
    flags = "--start", f"old.{suffix}", "--now", "2026-03-03 06:00"
    outputs = "-o", "new.xlsx", "--plot", "new.html", "--json"
    new = json.loads(cli("solve", "tuesday.json", *flags, "--iterations", 5, *outputs).stdout)
    assert [row["start"] + DAY for row in new["schedule"]] == [row["start"] for row in old["schedule"]]
    assert [job["completion"] for job in new["jobs"]] == [130 - DAY, DAY + 60]
    cli("check", "tuesday.json", "new.xlsx", *flags)


def test_a_result_in_python_follows_the_start_and_the_unit():
    old = gsched.solve(plant(("A", 120, 30)), "greedy")
    content = plant(("A", 2, 0.5), start="2026-03-02 07:00") | {"unit": "hours"}
    for start in (old, old.to_dict()):
        assert [row[4:] for row in again(content, start, 0).schedule] == [(-1, 1), (1, 1.5)]


def test_a_breakdown_before_the_new_start_still_counts():
    content = plant(("A", 400, 30), start="2026-03-02 10:00", closed=[["2026-03-02 07:00", "2026-03-02 09:00"]])
    old = [row._replace(start=row.start - 240, end=row.end - 240) for row in PLAN]
    assert again(content, old, datetime(2026, 3, 2, 10)).schedule[0].end == DAY - 200
    assert native_content(gsched.read(content))["calendars"][1]["closed"] == content["calendars"][1]["closed"]


def test_the_outputs_tell_the_truth_of_work_before_the_start():
    """It ran on Monday and Tuesday, less a breakdown, and was in time. Today is Thursday."""
    content = plant(("A", 500, 30), start="2026-03-05 06:00", closed=[["2026-03-02 07:00", "2026-03-02 08:00"]])
    old = [operation("A", "Mill", -3 * DAY, 80 - 2 * DAY), operation("A", "Pack", 80 - 2 * DAY, 110 - 2 * DAY, 2)]
    plan = PlanView(gsched.read(content), again(content, old, 0))
    assert [end - start for start, end in plan.pieces(old[0])] == [60, 360, 80]
    facts = {fact.name: str(fact) for fact in planners_facts(plan)}
    assert facts["late orders"].startswith("0 of 1") and facts["all done"] == "Tue 2026-03-03 07:50, before the start"
    assert not gantt(plan, "").texts


def test_with_all_work_before_the_start_the_makespan_is_zero():
    result = again(shop(("a", [2, None], {})), [operation("a", "saw", -5, -3)], 0)
    assert (result.objective, result.status) == (0, "optimal")


def test_last_weeks_maintenance_is_not_this_weeks():
    stop = {"machine": "saw", "duration": 2, "earliest_end": 3, "latest_end": 9}
    old = [Entry("maintenance", None, None, "saw", -50, -48)]
    rows = again(shop(("a", [None, 1], {}), maintenance=[stop]), old, 4).schedule
    assert [row[4:] for row in rows if row.kind == "maintenance"] == [(-50, -48), (4, 6)]


@pytest.mark.parametrize(
    ("tasks", "first", "later", "now", "makespan"),
    [([(2, 2, 3), (3, 3, 30)], (0, 3), (20, 23), 4, 6), ([(6, 2, 9), (2, 2, 30)], (0, 2), (20, 22), 1, 8)],
    ids=["overrun", "made longer"],
)
def test_a_row_of_maintenance_leaves_a_task_to_the_row_that_needs_it(tasks, first, later, now, makespan):
    stops = [dict(zip(("duration", "earliest_end", "latest_end"), task, strict=True), machine="saw") for task in tasks]
    old = [Entry("maintenance", None, None, "saw", *span) for span in (first, later)]
    assert again(shop(("a", [2, None], {}), maintenance=stops), old, now).objective == makespan


def test_a_set_up_stays_though_its_operation_could_not_start():
    content = shop(("a", [None, 3], {}), ("b", [2, None], {"setup": 4, "after": ["a"]}))
    old = [operation("a", "mill", 0, 6), Entry("setup", "b", 1, "saw", 0, 4), operation("b", "saw", 4, 6)]
    assert again(content, old, 5).objective == 8


def test_of_two_set_ups_at_once_the_first_stays():
    content = shop(("a", [2, None], {"setup": 4}), ("b", [2, None], {"setup": 4}))
    setups = [Entry("setup", "a", 1, "saw", 0, 4), Entry("setup", "b", 1, "saw", 1, 8)]
    assert [row[4:] for row in again(content, setups, 2).schedule] == [(4, 6), (10, 12), (0, 4), (6, 10)]


def test_a_set_up_that_a_breakdown_cut_short_is_finished_after_it():
    content = shop(("a", [2, None], {"setup": 4}), calendars=[{"closed": [[1, 20]]}])
    assert again(content, [Entry("setup", "a", 1, "saw", 0, 4), operation("a", "saw", 4, 6)], 4).objective == 25


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (operation("A", "Mill", 90, 150), "A operation 1 started at 2026-03-02 07:30, when Mill was closed"),
        (operation("A", "Pack", 90, 150), "A operation 1 runs on Pack, which cannot do it"),
        (operation("A", "Mil", 90, 150), "no such machine; did you mean 'Mill'?"),
    ],
)
def test_running_work_that_may_be_a_slip_gets_a_notice(caplog, row, words):
    assert again(plant(("A", 60, 30), closed=BREAKDOWN), [row], 100).schedule[0][:5] == row[:5]
    assert words in caplog.text


def test_a_time_of_day_in_the_old_plan_needs_its_date(write):
    old = write("old.csv", "job,operation,machine,start,end\nA,1,Mill,2026-03-02 06:00,15:00\n")
    with pytest.raises(gsched.InputError, match="15:00 has no date; write it like 2026-03-02 15:00"):
        gsched.solve(plant(("A", 60, 30)), start=old, now=60)
