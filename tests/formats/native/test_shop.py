import json
from datetime import date, datetime

import numpy as np
import pytest

import gsched
from gsched.formats.native.writing import native_text

DATED = {"start": "2026-03-02 06:00", "unit": "hours"}


def shop(task=(), **keys):
    return {"machines": ["saw", "mill"], "tasks": [{"name": "cut", "times": [1, 2], **dict(task)}], **keys}


@pytest.mark.parametrize(
    ("written", "due", "release"),
    [
        ("2026-03-03", 42, 18),
        (date(2026, 3, 3), 42, 18),
        (np.datetime64("2026-03-03"), 42, 18),
        ("2026-03-03T00:00", 18, 18),
        (datetime(2026, 3, 2, 7, 30), 1.5, 1.5),
        (np.datetime64("2026-03-02T06:20", "ns"), 1 / 3, 1 / 3),
        ("2026-03-01 06:00", -24, 0),
        (7, 7, 7),
    ],
)
def test_a_date_may_stand_for_a_point_in_time(written, due, release):
    read = gsched.read(shop({"due": written, "release": written}, start=datetime(2026, 3, 2, 6), unit="hours"))
    assert [read.scale.units(int(ticks[0])) for ticks in (read.dues, read.releases)] == [due, release]


def test_weighted_measures_may_stand_under_the_key_weights():
    weights = {"tardiness": 10, "setup_time": 1}
    assert dict(gsched.read(shop(weights=weights)).objective.weights) == weights


def test_a_window_of_maintenance_may_be_whole_dates():
    stop = {"machine": "saw", "duration": 2, "earliest_end": "2026-03-03", "latest_end": "2026-03-03"}
    assert gsched.read(shop(maintenance=[stop], **DATED)).maintenance[0][2:] == (18, 42)


@pytest.mark.parametrize(
    ("entries", "stretches"),
    [
        ([{"shifts": ["Sun-Mon 22:00-08:00"]}], [(0, 2), (16, 26), (160, 170)]),
        ([{"shifts": "tuesday, Thu 6 - 6"}], [(24, 48), (72, 96)]),
        ([{"shifts": ["Mon-Wed 00:00-24:00"], "closed": ["2026-03-03"]}], [(0, 18), (42, 66), (162, 234)]),
        ([{"shifts": ["Mon 06:00-07:00"]}, {"machines": ["saw"], "shifts": ["Tue 06:00-07:00"]}], [(24, 25)]),
        ([{"closed": [[1, 3]]}, {"machines": ["saw"], "closed": [[2, 4], [5, 999]]}], [(0, 1), (4, 5)]),
    ],
)
def test_calendars(entries, stretches):
    calendar = gsched.read(shop(calendars=entries, **DATED)).calendars[0]
    assert list(zip(*calendar.stretches(167), strict=True)) == stretches


def test_shifts_are_exact_in_a_unit_that_makes_them_thirds():
    read = gsched.read(shop(calendars=[{"shifts": ["06:00-14:00"]}], start="2026-03-02 06:00", unit="days"))
    row = {"job": "cut", "machine": "saw", "start": 0, "end": 2 + 1 / 3}
    assert gsched.check(read, [row]).violations == []
    assert gsched.read(json.loads(native_text(read, as_json=True))).fingerprint() == read.fingerprint()


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (shop({"due": "2026-03-03"}), r"tasks\[1\].*needs the date of time 0"),
        (shop(start="2026-03-02"), "`start` needs the `unit`"),
        (shop(unit="minuets"), "did you mean 'minutes'"),
        (shop(start="2026-02-30", unit="days"), "no such date"),
        (shop({"due": "2026-03-03 10:00+01:00"}, **DATED), "time zone"),
        (shop({"due": "3/4/2026"}, **DATED), "two readings; write it with the year first"),
        (shop({"weight": -1}), "weight -1 is outside"),
        (shop({"needs": {"jig": 1}}), "'jig' has no capacity"),
        (shop({"needs": {"jigg": 1}}, resources={"jig": 1}), "did you mean 'jig'"),
        (shop({"needs": {"jig": 0.5}}, resources={"jig": 1}), "whole number"),
        (shop(objective="makespan", weights={"makespan": 1}), "gives a second objective"),
        (shop(objective="lateness"), r"\(objective\): unknown measure 'lateness'"),
        (shop(setups=[{"to": "a", "time": 1}, {"to": "a", "time": 1}]), r"setups\[2\].*two set-up rules"),
        (shop(setups=[{"from": "a", "to": "a", "time": 1}, {"families": ["a"], "times": [[2]]}]), "two set-up rules"),
        (shop(setups=[{"families": ["a", "b"], "times": [[0, 1]]}]), "2 rows of 2 times"),
        (shop(setups=[{"form": "a", "time": 1}]), "unknown key 'form'; did you mean 'from'"),
        (shop(setups=[{"to": "a"}]), "'time' is missing"),
        (shop(set_up_for={"sow": "a"}), "unknown machine 'sow'"),
        (shop(calendars=[{"shifts": ["Mon 06:00-14:00"]}]), "shifts need the date of time 0"),
        (shop(calendars=[{"shifts": ["Mon-Fry 06:00-14:00"]}], **DATED), "unknown day 'fry'"),
        (shop(calendars=[{"shifts": ["Mon 06:00-25:00"]}], **DATED), "an hour that no day has"),
        (shop(calendars=[{"shifts": ["early"]}], **DATED), "is not a shift"),
        (shop(calendars=[{"closed": [10, 20]}]), r"write \[\[from, to\]\]"),
        (shop(calendars=[{"closed": [[20, 10]]}]), "before it begins"),
        (shop(calendars=[{"closed": ["2026-03-03 08:00"]}], **DATED), "until when"),
    ],
)
def test_a_faulty_plant_gets_one_clear_message(content, words):
    with pytest.raises(gsched.InputError, match=words):
        gsched.read(content)


def test_converting_the_example_keeps_its_rules_dates_and_labels(cli):
    cli("convert", "plant", "-o", "plant.yaml")
    first, second = gsched.read("plant"), gsched.read("plant.yaml")
    assert second.labels.steps[1] == "20" and second.labels.job_details[0]["part"] == "Drive shaft"
    assert (first.fingerprint(), first.labels, first.wall_clock) == (
        second.fingerprint(),
        second.labels,
        second.wall_clock,
    )


def test_a_shop_without_the_rules_of_a_plant_keeps_the_fingerprint_under_which_runs_are_stored():
    assert gsched.read("nfa-4x5").fingerprint() == "8f515497bdc7559d4568f97e"
    labelled = shop({"step": 10, "details": {"customer": "a"}}, objective="makespan", **DATED)
    assert gsched.read(labelled).fingerprint() == gsched.read(shop()).fingerprint()


def test_every_rule_changes_the_fingerprint():
    tasks = [{}, {"due": 1}, {"weight": 2}, {"setup": 1}, {"wait": 1}, {"needs": ["jig"]}, {"setup": 1, "family": "a"}]
    variants = [shop(task, resources={"jig": 1}) for task in tasks] + [shop(objective="flow_time")]
    variants += [shop(calendars=[{"closed": [[0, end]]}]) for end in (1, 2)]
    variants += [shop({"family": "a"}, setups=[{"time": time}]) for time in (1, 2)]
    assert len({gsched.read(variant).fingerprint() for variant in variants}) == len(variants)


def test_the_objective_is_an_option_of_reading_and_excludes_the_parameter_weights(cli, write):
    write("shop.json", json.dumps(shop({"due": -1, "weight": 3})))
    write("plan.csv", "job,machine,start,end\ncut,mill,0,2\n")
    verdict = cli("check", "shop.json", "plan.csv", "--objective", "tardiness=2,makespan=0.5", "--json")
    assert json.loads(verdict.stdout)["objective"] == 2 * 3 * 3 + 1
    assert gsched.check(gsched.read("shop.json", objective={"late_jobs": 1}), "plan.csv").objective == 3
    assert "drop one" in cli("solve", "shop.json", "--objective", "makespan", "-p", "weights=1,1,1", status=2).output
