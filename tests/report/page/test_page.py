"""What the plan's page holds and what its script does. It runs under the Node.js that comes with Playwright."""

import json
import re
import subprocess
from pathlib import Path
from types import SimpleNamespace

import playwright
import pytest

import gsched
from gsched.core.system.names import printable
from gsched.report.page import plan_page
from gsched.report.plan.plan import PlanView
from tests.report.plants import HOSTILE, KILN, OFF_MACHINE, PROJECT, forge, hostile_plant, planned, random_plant

NODE = next(Path(playwright.__file__).with_name("driver").glob("node*"))
STAND_IN = Path(__file__).with_name("stand_in.js").read_text(encoding="utf-8")
SAW, MILL = 100, 190  # how far down the forge's rows lie


def scripts(page):
    return re.findall(r"<script[^>]*>(.*?)</script>", page, re.DOTALL)


def shown(plan, *actions):
    """What the page shows at first, and after each action of the stand-in's `user`."""
    data, script = scripts(page := plan_page(plan))
    given = json.dumps({"data": data, "ids": re.findall(r' id="([\w-]+)"', page)})
    steps = "".join(f"user.{action}; look();" for action in actions)
    program = f"const given = {given};\n{STAND_IN}\n{{{script}}}\nlook(); {steps}"
    done = subprocess.run([NODE, "--input-type=module"], input=program, capture_output=True, encoding="utf-8")
    assert done.stderr == ""
    return [SimpleNamespace(**json.loads(line)) for line in done.stdout.split("\n")[:-1]]


def test_details_and_where_the_time_went():
    plain, closed, bar, lit, cleared = shown(
        forge(), f"point(800, {SAW})", f"point(800, {MILL})", "click(0)", "press('Escape')"
    )
    assert closed.tooltip == "Closed When Mon 2 Mar 14:00 \u2013 Tue 3 Mar 06:00"
    assert "Bolt, step 2 Machine Mill When Mon 2 Mar 13:00" in bar.tooltip
    assert "Takes 1 h 40 min Paused 16 h" in bar.tooltip
    assert lit.picture != bar.picture == cleared.picture != plain.picture
    for part in ("6 h 40 min late", "Due Mon 2 Mar 24:00", "Working 2 h 40 min Closed 16 h", "Waiting for Saw 2 h"):
        assert part in " ".join(lit.story.split())


def test_search():
    plain, steel, _, by_order, _, nothing = shown(
        forge(), "type('STEEL')", "choose('orders')", "point(180, 60)", "type('no such thing')", "enter()"
    )
    assert (plain.listed, steel.listed, steel.count) == (["Bolt", "Axle"], ["Axle"], "1 of 2 found")
    assert steel.picture != plain.picture
    assert "Axle, step 1 Machine Saw" in by_order.tooltip
    assert (nothing.count, nothing.story) == ("0 of 2 found", "")


def test_the_view_by_worker_and_a_load():
    _, upper, lower, _, stretch, lit = shown(
        planned(KILN), "point(300, 155)", "point(300, 185)", "choose('workers')", "point(600, 75)", "click(-1)"
    )
    assert "WO1002, step 1 Machine Oven" in upper.tooltip
    assert "Load WO1002, WO1003: 2 of 3" in upper.tooltip
    assert "WO1003, step 1" in lower.tooltip
    assert "WO1001, step 1 Machine Mill When 3 \u2013 5 Takes 2 Workers Ann, Ben" in stretch.tooltip
    assert "Waiting for a setter 2" in " ".join(lit.story.split())


def test_loads():
    _, _, *rows = shown(forge(), "choose('load')", *(f"point(180, {y})" for y in (80, 160, 250, 310)))
    loads = [re.match(r"(.*) When .* Load (\S+)", row.tooltip).groups() for row in rows]
    assert loads == [("operator (1)", "100%"), ("Saw", "100%"), ("Mill", "0%"), ("All machines", "50%")]


def test_the_arrows_walk_from_bar_to_bar():
    keys = ("ArrowRight", "ArrowRight", "ArrowRight", "ArrowDown", "ArrowRight", "ArrowLeft", "Enter")
    _, *visited, _, lit = shown(forge(), *(f"press('{key}')" for key in keys))
    titles = [each.tooltip.partition(" Machine")[0] for each in visited]
    assert titles == ["Axle, step 1", "Set-up: Bolt, step 1", "Bolt, step 1", "Axle, step 2", "Maintenance"]
    assert "All orders Axle" in lit.story


def test_the_keys_zoom_and_pan():
    whole, zoomed, panned, fitted = shown(forge(), "press('+')", "press('ArrowRight', true)", "press('0')")
    assert whole.period.startswith("Mon 2 Mar 06:00 \u2013 Tue 3 Mar 06:5")
    assert whole.period == fitted.period < zoomed.period < panned.period  # later on the same day


def test_the_line_of_now():
    assert ["--now" in shown(plan)[0].picture for plan in (forge(), forge(now=200))] == [False, True]


def test_hostile_names_stay_text():
    assert (len(scripts(page := plan_page(plan := planned(hostile_plant())))), page.count("<img")) == (2, 0)
    assert [machine["name"] for machine in json.loads(scripts(page)[0])["machines"]] == list(map(printable, HOSTILE))
    assert sorted(shown(plan)[0].listed) == sorted(map(printable, HOSTILE))


def test_it_asks_for_nothing_else():
    assert re.findall(r"""(?:src|href)="[^"]*"|url\(|@import|\bimport\b|fetch\(""", plan_page(forge())) == [
        'href="data:,"'
    ]


def test_five_thousand_operations():
    plan = planned(random_plant(1, orders=1000, machines=40, steps=5))
    searching = ("type('order 77')", "enter()", "type('')")
    first, more, found, lit, *views = shown(plan, "click(-1)", *searching, "choose('orders')", "choose('load')")
    assert len(first.listed) < len(more.listed) < 1000  # the rest come on request
    assert found.count == "11 of 1,000 found"
    assert ("All orders Order 77 " in lit.story, lit.story.count(" · M")) == (True, 5)
    assert len({view.picture for view in views}) == 3


@pytest.mark.parametrize("name", ["workshop", "pipeline", "bindery", "service-round"])
def test_every_problem_has_a_page(name):
    instance = gsched.read(name)
    plan = PlanView(instance, gsched.solve(instance, "grasp", iterations=1))
    first, lit, *views = shown(plan, "click(0)", "choose('orders')", "choose('load')")
    assert sorted(first.listed) == sorted(instance.job_names)
    assert first.listed[0] in lit.story
    assert len({each.picture for each in (first, lit, *views)}) == 4


def test_rows_that_are_no_machines_have_no_load():
    plan = planned(OFF_MACHINE)
    first, loads, whole = shown(plan, "choose('load')", "point(600, 140)")
    assert (first.picture.count("No machine"), first.picture.count('%"')) == (1, 2)  # of the saw, and of all machines
    assert "No machine" not in loads.picture
    assert re.fullmatch("All machines When .* Load closed", whole.tooltip)


def test_a_project_says_nothing_of_machines():
    actions = ("point(20, 80)", "point(300, 80)", "click(0)", "choose('orders')", "choose('load')")
    for view in shown(plan := planned(PROJECT), *actions):
        assert "machine" not in (view.picture + view.tooltip + view.story).lower()
    assert "By machine" not in plan_page(plan)
    assert 'value="load"' not in plan_page(planned({"problem": "tasks", "tasks": [{"duration": 1}]}))


def test_a_milestone_between_two_bars_is_drawn_and_can_be_pointed_at():
    tasks = PROJECT["tasks"][:3]
    first, *pointed = shown(plan := planned(PROJECT | {"tasks": tasks}), "point(558, 80)", "point(565, 80)")
    assert '["fill",' in first.picture  # bars are rectangles, and only its head is a path
    assert [each.tooltip.strip() for each in pointed] == ["Milestone: 2 When 4"] * 2
    assert ["</i>Milestone" in plan_page(each) for each in (plan, forge())] == [True, False]
