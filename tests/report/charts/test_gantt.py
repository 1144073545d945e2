import json
from xml.etree import ElementTree

from matplotlib.collections import PathCollection, PolyCollection
from matplotlib.colors import to_hex

import gsched
from gsched.problems.outline import InstanceOutline, outline_of
from gsched.report.charts.canvas import render
from gsched.report.charts.gantt import CLOSED, LATE, gantt
from gsched.report.charts.schedule import chart
from gsched.report.outputs import write_plot
from gsched.report.plan.timeline import Timeline
from tests.report.plants import OFF_MACHINE, PROJECT, SCHEDULE, forge, planned


def texts(axes):
    return {element.text for element in ElementTree.fromstring(render(axes, "svg")).iter()}


def spans(axes, colour):
    boxes = [each for each in axes.collections if isinstance(each, PolyCollection)]
    paths = [path for each in boxes if to_hex(each.get_facecolor()[0]) == colour for path in each.get_paths()]
    return [tuple(path.vertices[:2, 0]) for path in paths]


def test_a_plant_shows_its_rules_and_dates():
    axes = chart(SCHEDULE, forge().outline, "", now=200)
    meanings = {"closed", "paused", "set-up", "maintenance", "due, met", "due, missed", "of a late order", "now"}
    assert {*meanings, "Bolt: 6 h 40 min late", "Mon 2026-03-02", "Tue 2026-03-03", "12:00"} <= texts(axes)
    assert spans(axes, CLOSED) == [(480, 1440)] * 2
    assert spans(axes, LATE) == [(300, 360), (420, 480), (1440, 1480)]
    assert [list(line.get_xdata()) for line in axes.lines if line.get_marker() in "D^"] == [[360], [1080]]


def test_a_flow_shop_shows_its_set_ups_blocking_and_late_jobs():
    setups = [[[0, 1], [1, 0]]] * 2
    shop = gsched.read(
        {"problem": "flowshop", "times": [[1, 5], [2, 1]], "due": [6, 7], "setups": setups, "blocking": True}
    )
    timeline = Timeline(schedule := gsched.solve(shop, "neh").schedule, outline := outline_of(shop))
    assert [bar[1:] for bar in timeline.bars if bar.kind == "blocked"] == [("J2", 1, "M1", 4, 7)]
    assert {"blocked", "set-up", "J2: 1 late"} <= texts(chart(schedule, outline, ""))


def test_work_done_keeps_its_end_and_a_machine_that_is_gone():
    facts = [SCHEDULE[0]._replace(machine="Old saw"), SCHEDULE[1]._replace(end=500)]
    assert Timeline(facts, forge().outline).pieces(facts[1]) == [(120, 500)]
    assert "Old saw" in texts(chart(facts, forge().outline, "", now=200))


def test_a_stored_backdrop_draws_the_same():
    outline = forge().outline
    stored = InstanceOutline(**json.loads(json.dumps(outline._asdict())))
    assert render(chart(SCHEDULE, stored, "")) == render(chart(SCHEDULE, outline, ""))


def test_a_backdrop_of_the_first_release_still_draws():
    outline = InstanceOutline(problem="jobshop", machines=["Saw", "Mill"], windows=[["Mill", 370, 450]], points={})
    assert {"time", "Axle", "its window"} <= texts(chart(SCHEDULE, outline, ""))


def test_a_step_on_no_machine_pauses_in_the_saved_chart(tmp_path):
    write_plot(planned(OFF_MACHINE), path := tmp_path / "plan.svg")
    assert "paused" in path.read_text(encoding="utf-8")


def test_the_rows_of_steps_on_no_machine_share_a_title():
    for content, titles in ((OFF_MACHINE, ["Saw", "No machine"]), (PROJECT, ["Tasks"])):
        assert [label.get_text() for label in gantt(planned(content), "").get_yticklabels()] == titles


def test_a_milestone_has_a_mark():
    axes = gantt(planned(OFF_MACHINE), "")
    (marks,) = (each for each in axes.collections if isinstance(each, PathCollection))
    assert marks.get_offsets()[:, 0].tolist() == [100]
    assert "milestone" in texts(axes)
